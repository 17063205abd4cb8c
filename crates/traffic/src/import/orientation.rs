//! Finds the fields that turn, flip and invert the picture.
//!
//! The compiler does in software whatever a start-up does not do by name. So imported code that
//! flipped the picture with a fixed bit would have it flipped twice.

use pixplan_panel::Compiled;
use pixplan_plan::model::panel::{Command, Field, Panel, Values};

use super::base::Frame;
use crate::DryRun;
use crate::steps::decode_all;

/// Each option's resting value, another value, and the name that a panel file then finds true.
const PROBES: [(&str, &str, &str, &str); 6] = [
    ("flip_x", "false", "true", "reverse_x"),
    ("flip_y", "false", "true", "reverse_y"),
    ("bgr", "false", "true", "bgr"),
    ("invert", "false", "true", "invert"),
    ("inverted", "false", "true", "inverted"),
    ("rotate", "0", "90", "swap_xy"),
];

/// A field that follows one name, or two that cancel each other.
struct Link {
    command: String,
    field: String,
    names: Vec<&'static str>,
    off: u32,
    on: u32,
}

#[derive(Default)]
pub(super) struct Orientation(Vec<Link>);

impl Orientation {
    /// Changes one option at a time, and sees which fields change.
    pub(super) fn probe(frame: &Frame, compile: impl Fn(&Frame) -> Option<Compiled>) -> Self {
        let rest = PROBES
            .iter()
            .fold(frame.with("mirror", "false"), |frame, probe| frame.with(probe.0, probe.1));
        let fields = |frame: &Frame| {
            compile(frame).and_then(|compiled| final_fields(&compiled)).unwrap_or_default()
        };
        let (resting, mut links) = (fields(&rest), Vec::<Link>::new());
        for (option, _, value, name) in PROBES {
            for (command, field, on) in fields(&rest.with(option, value)) {
                let before = resting.iter().find(|own| own.0 == command && own.1 == field);
                let Some(&(.., off)) = before.filter(|own| own.2 != on) else { continue };
                match links.iter_mut().find(|link| link.command == command && link.field == field) {
                    // A quarter turn also reverses an axis.
                    Some(_) if option == "rotate" => {}
                    Some(link) => link.names.push(name),
                    None => links.push(Link { command, field, names: vec![name], off, on }),
                }
            }
        }
        Self(links)
    }

    /// `statement` with names for the fields that have in `bytes` what the panel gives them in `usual`.
    pub(super) fn name_fields(
        &self,
        statement: String,
        command: &Command,
        bytes: &[u8],
        usual: &[u8],
    ) -> String {
        let agreeing = command.fields.iter().filter(|field| field.get(bytes) == field.get(usual));
        agreeing.fold(statement, |statement, field| {
            let link =
                self.0.iter().find(|link| link.command == command.name && link.field == field.name);
            let Some(value) = link.and_then(|link| link.expression(field)) else {
                return statement;
            };
            let key = format!("{}=", field.name);
            let word = |word: &str| {
                if word.starts_with(&key) { format!("{key}{value}") } else { word.into() }
            };
            statement.split(' ').map(word).collect::<Vec<_>>().join(" ")
        })
    }
}

impl Link {
    fn expression(&self, field: &Field) -> Option<String> {
        let condition = self.names.join(" != ");
        Some(match (&field.values, self.on, self.names.len()) {
            (Values::Bool, 1, 1) => condition,
            (Values::Bool, 1, _) => format!("({condition})"),
            _ => format!("({condition} ? {} : {})", field.spell(self.on)?, field.spell(self.off)?),
        })
    }
}

/// The last value of each field that a start-up sets to one of a few choices.
fn final_fields(compiled: &Compiled) -> Option<Vec<(String, String, u32)>> {
    let mut fields: Vec<(String, String, u32)> = Vec::new();
    for step in decode_all(&compiled.panel, &DryRun::of(compiled).ok()?.start).iter().rev() {
        let Some((command, bytes)) = step.kind.command().zip(step.kind.bytes()) else { continue };
        if fields.iter().all(|(seen, ..)| *seen != command.name) {
            // Addresses move with a flip too, but the driver sends those itself.
            let switches = command
                .fields
                .iter()
                .filter(|field| !matches!(field.values, Values::Range(_, 2..)));
            fields.extend(
                switches.map(|field| (command.name.clone(), field.name.clone(), field.get(bytes))),
            );
        }
    }
    Some(fields)
}

/// The ways in which a module can differ from `panel`. Each list holds alternatives.
pub(super) fn variants(panel: &Panel) -> [Vec<Vec<(String, String)>>; 3] {
    let other = |name: &str, value: bool| (name.to_owned(), (!value).to_string());
    let (glass, turn) = (panel.glass, |degrees: u16| ("rotate".to_owned(), degrees.to_string()));
    let (flip_x, flip_y) = (other("flip_x", glass.flip_x), other("flip_y", glass.flip_y));
    let orientations = vec![
        vec![turn(180)],
        vec![flip_x.clone()],
        vec![flip_y],
        // After the flips, so that a quarter turn wins only if the code swaps the axes.
        vec![turn(90)],
        vec![turn(270)],
        vec![flip_x.clone(), turn(90)],
        vec![flip_x, turn(270)],
    ];
    [
        orientations,
        vec![vec![other("inverted", glass.inverted)]],
        vec![vec![other("bgr", glass.bgr)]],
    ]
}
