//! A whole plan, and the ways into and out of its two formats.

use ron::extensions::Extensions;
use ron::ser::PrettyConfig;
use serde::{Deserialize, Serialize};
use zerocopy::IntoBytes;

use super::driver::Driver;
use super::panel::Panel;
use super::{Feed, Invalid, Scene, encode};
use crate::container::{Header, MAGIC, reseal};
use crate::{FORMAT_VERSION, PlanError, Sections, Span};

/// A layout compiled for one panel.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Plan {
    /// What tools know about the panel.
    pub panel: Panel,
    /// How to talk to it.
    pub driver: Driver,
    /// What to show.
    pub scene: Scene,
    /// Where a host gets values from.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub feeds: Vec<Feed>,
}

/// The part of a binary plan that only a host reads.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Host {
    /// What tools know about the panel.
    pub panel: Panel,
    /// Where a host gets values from.
    pub feeds: Vec<Feed>,
    /// The name of each font, and the bytes that it takes.
    pub font_bytes: Vec<(String, usize)>,
    /// The name of each picture, and the bytes that it takes.
    pub picture_bytes: Vec<(String, usize)>,
}

/// A plan ready to run on a host.
#[derive(Clone, Debug, PartialEq)]
pub struct Package {
    /// The binary plan without its host part, as firmware holds it.
    pub bytes: Vec<u8>,
    /// The host part.
    pub host: Host,
}

/// Why a `.ron` plan could not be read.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RonError {
    /// From 1.
    pub line: usize,
    /// From 1.
    pub column: usize,
    /// What is wrong there.
    pub message: String,
}

/// The version comes first and stands alone, so that any release can tell a newer plan from a bad one.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct RonFile<P> {
    pixplan: u16,
    plan: P,
}

fn ron_options() -> ron::Options {
    ron::Options::default().with_default_extension(Extensions::IMPLICIT_SOME)
}

impl Plan {
    /// The readable format.
    pub fn to_ron(&self) -> Result<String, Invalid> {
        // Deep enough for a line for each node, glyph and step; more would spread them over pages.
        let config = PrettyConfig::new().depth_limit(6).indentor("  ").new_line("\n");
        let file = RonFile { pixplan: FORMAT_VERSION, plan: self };
        let text = ron_options()
            .to_string_pretty(&file, config)
            .map_err(|error| Invalid(error.to_string()))?;
        Ok(text + "\n")
    }

    /// Reads the readable format. [`Self::package`] checks what it says.
    pub fn from_ron(text: &str) -> Result<Self, RonError> {
        if let Some((line, version)) =
            stated_version(text).filter(|&(_, version)| version != FORMAT_VERSION)
        {
            let error =
                if version == 0 { PlanError::NotAPlan } else { PlanError::NewerFormat(version) };
            return Err(RonError { line, column: 1, message: error.to_string() });
        }
        let file: RonFile<Self> = ron_options().from_str(text).map_err(|error| RonError {
            line: error.span.start.line,
            column: error.span.start.col,
            message: error.code.to_string(),
        })?;
        Ok(file.plan)
    }

    /// Checks the plan and encodes it.
    pub fn package(&self) -> Result<Package, Invalid> {
        let scene = encode::scene(&self.scene)?;
        let bytes = seal([&scene.bytes, &self.driver.encode()?, &[]])?;
        let host = Host {
            panel: self.panel.clone(),
            feeds: self.feeds.clone(),
            font_bytes: scene.font_bytes,
            picture_bytes: scene.picture_bytes,
        };
        Ok(Package { bytes, host })
    }

    /// The binary format.
    pub fn to_binary(&self) -> Result<Vec<u8>, Invalid> {
        self.package()?.to_binary()
    }
}

impl Package {
    /// Reads the binary format.
    pub fn from_binary(bytes: &[u8]) -> Result<Self, Invalid> {
        let sections = Sections::open(bytes).map_err(|error| Invalid(error.to_string()))?;
        if sections.host.0.is_empty() {
            return Err(Invalid(
                "the plan was made for firmware; make one for a host with `pixplan build`".into(),
            ));
        }
        let host = ron_options()
            .from_bytes(sections.host.0)
            .map_err(|error| Invalid(format!("{} ({})", PlanError::Inconsistent, error.code)))?;
        Ok(Self { bytes: seal([sections.scene.0, sections.driver.0, &[]])?, host })
    }

    /// The binary format, host part included.
    pub fn to_binary(&self) -> Result<Vec<u8>, Invalid> {
        let sections = Sections::open(&self.bytes).map_err(|error| Invalid(error.to_string()))?;
        let host =
            ron_options().to_string(&self.host).map_err(|error| Invalid(error.to_string()))?;
        seal([sections.scene.0, sections.driver.0, host.as_bytes()])
    }
}

/// The line and the number of the first `pixplan: N`.
fn stated_version(text: &str) -> Option<(usize, u16)> {
    let (before, after) = text.split_once("pixplan:")?;
    let digits = after.trim_start().split(|c: char| !c.is_ascii_digit()).next()?;
    Some((before.matches('\n').count() + 1, digits.parse().ok()?))
}

/// Puts the scene, driver and host sections into their envelope.
fn seal(sections: [&[u8]; 3]) -> Result<Vec<u8>, Invalid> {
    let mut bytes = vec![0; size_of::<Header>()];
    let [scene, driver, host] = sections.map(|section| {
        let span = Span { start: (bytes.len() as u32).into(), len: (section.len() as u32).into() };
        bytes.extend_from_slice(section);
        span
    });
    let length =
        u32::try_from(bytes.len()).map_err(|_| Invalid("the plan is larger than 4 GiB".into()))?;
    let header = Header {
        magic: MAGIC,
        version: FORMAT_VERSION.into(),
        length: length.into(),
        checksum: 0.into(),
        scene,
        driver,
        host,
    };
    bytes[..size_of::<Header>()].copy_from_slice(header.as_bytes());
    reseal(&mut bytes);
    Ok(bytes)
}
