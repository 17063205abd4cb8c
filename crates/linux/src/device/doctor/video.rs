//! A video output, as sysfs tells of it. Opening and closing a card could bring the console back.

use std::path::{Path, PathBuf};

use pixplan_plan::model::panel::{Panel, Video};
use rustix::fs::{Access, access};

use super::placed;
use crate::device::sysfs::text;
use crate::device::video::{ENABLE, console};
use crate::{Error, Finding, board};

struct Connector {
    card: String,
    name: String,
    folder: PathBuf,
}

pub fn output(wiring: &board::Video, panel: Option<&Panel>) -> Vec<Finding> {
    examine(Path::new("/sys/class/drm"), wiring, panel.and_then(|panel| panel.video.as_ref()))
}

fn examine(class: &Path, wiring: &board::Video, timing: Option<&Video>) -> Vec<Finding> {
    let found = match usable_connector(class, wiring, timing) {
        Ok(found) => found,
        Err(error) => return vec![placed(Err(error), &wiring.place)],
    };
    let Connector { card, name, .. } = &found;
    let state = match found.fact("modes").is_empty() {
        true => format!("{card} has {name}, which lists no modes until it is first used"),
        false => format!("{card} has {name}, which is {}", found.fact("enabled")),
    };
    let warning = console::is_listed(&class.join(card)).then(|| {
        let problem = format!("the kernel's console sends video to {name} while the panel is off");
        Finding::Warning(Error::new(problem).at(&wiring.place).remedy(console::REMEDY).to_string())
    });
    [Finding::Fine(state)].into_iter().chain(warning).collect()
}

/// The connector that a start would choose, if its card may be opened.
fn usable_connector(
    class: &Path,
    wiring: &board::Video,
    timing: Option<&Video>,
) -> Result<Connector, Error> {
    let path = wiring.path.canonicalize();
    let path = path.map_err(|error| Error::opening(&wiring.path, &error, ENABLE))?;
    let searches = path.is_dir();
    let device = |it: &Connector| if searches { path.join(&it.card) } else { path.clone() };
    let mut all = connectors(class);
    all.retain(|it| device(it).ends_with(&it.card) && device(it).exists());
    let names = all.iter().map(|it| it.name.as_str()).collect::<Vec<_>>().join(", ");
    let suits = |it: &Connector| match &wiring.connector {
        Some(name) => *name == it.name,
        None => (!searches || it.is_bare()) && timing.is_none_or(|timing| it.may_show(timing)),
    };
    let found = all.into_iter().find(suits).ok_or_else(|| {
        let wanted = wiring.connector.as_deref().unwrap_or("output with a mode for the panel");
        let error = Error::new(format!("{} has no {wanted}", wiring.path.display()));
        match names.is_empty() {
            true => error.remedy(ENABLE),
            false => error.remedy(format!("name one of {names} with `connector=`")),
        }
    })?;
    access(device(&found), Access::READ_OK | Access::WRITE_OK)
        .map_err(|error| Error::opening(&device(&found), &error.into(), ENABLE))?;
    Ok(found)
}

fn connectors(class: &Path) -> Vec<Connector> {
    let mut folders: Vec<_> =
        class.read_dir().into_iter().flatten().flatten().map(|entry| entry.path()).collect();
    folders.sort();
    let connector = |folder: PathBuf| {
        let (card, name) = folder.file_name()?.to_str()?.split_once('-')?;
        Some(Connector { card: card.into(), name: name.into(), folder })
    };
    folders.into_iter().filter_map(connector).collect()
}

impl Connector {
    fn fact(&self, file: &str) -> String {
        text(self.folder.join(file)).unwrap_or_default()
    }

    /// Whether it is of a kind that a bare panel is wired to.
    fn is_bare(&self) -> bool {
        ["DPI-", "Virtual-"].iter().any(|kind| self.name.starts_with(kind))
    }

    /// Its modes are not listed until something has probed it, as a start does.
    fn may_show(&self, timing: &Video) -> bool {
        let (modes, scan) = (self.fact("modes"), if timing.interlaced { "i" } else { "" });
        // Some formats take two clocks for a pixel.
        let names = [1, 2].map(|clocks| {
            format!("{}x{}{scan}", u32::from(timing.horizontal[0]) * clocks, timing.vertical[0])
        });
        modes.lines().any(|mode| names.contains(&mode.into()))
            || modes.is_empty() && self.fact("status") != "disconnected"
    }
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    #[test]
    fn a_connector_is_found_by_its_card_its_name_or_its_kind() {
        let root = tempfile::tempdir().unwrap();
        for (file, text) in [
            ("dri/card0", ""),
            ("dri/card1", ""),
            ("dri/card2", ""),
            ("drm/card1-HDMI-A-1/status", "connected"),
            ("drm/card1/device/graphics/fb0", ""),
            ("drm/card2-DPI-1/status", "connected"),
        ] {
            let file = root.path().join(file);
            fs::create_dir_all(file.parent().unwrap()).unwrap();
            fs::write(file, text).unwrap();
        }
        for (path, name, said, count) in [
            ("dri", None, "Fine(\"card2 has DPI-1, which lists no modes", 1),
            ("dri/card1", None, "fbdev_emulation=0", 2),
            ("dri", Some("DPI-2"), "name one of HDMI-A-1, DPI-1", 1),
            ("dri/card0", None, "has no output", 1),
            ("dri/card3", None, "card3 does not exist", 1),
        ] {
            let (path, connector) = (root.path().join(path), name.map(Into::into));
            let wiring = board::Video { path, connector, place: String::new() };
            let found = examine(&root.path().join("drm"), &wiring, None);
            assert!(format!("{found:?}").contains(said) && found.len() == count, "{found:?}");
        }
    }
}
