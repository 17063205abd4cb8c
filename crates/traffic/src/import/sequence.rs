//! Turns decoded init code into the statements of a `power_on` sequence.

use pixplan_bus::Event;
use pixplan_plan::model::panel::{Command, Panel, PinRole, Values};

use super::input::InitCode;
use super::levels::Setting;
use super::orientation::Orientation;
use crate::steps::{Kind, Step};
use crate::words::exact_duration;

/// The bytes on one line of a long statement.
const BYTES_PER_LINE: usize = 16;
/// Enough of an unread line to find it by.
const QUOTED_CHARACTERS: usize = 80;

pub(super) struct Statement {
    /// Empty for a line that is only a comment.
    pub(super) text: String,
    /// The same bytes without a name, in case the panel file refuses the name.
    pub(super) raw: Option<String>,
    pub(super) comment: Option<String>,
    /// Whether each refresh sends it again.
    pub(super) repeats: bool,
}

impl Statement {
    fn new(text: impl Into<String>) -> Self {
        Self { text: text.into(), raw: None, comment: None, repeats: false }
    }

    fn comment(text: String) -> Self {
        Self { comment: Some(text), ..Self::new("") }
    }
}

/// What the panel that the new file extends sends by itself.
pub(super) struct BaseTraffic<'p> {
    pub(super) panel: &'p Panel,
    pub(super) start: Vec<Step<'p>>,
    pub(super) update: Vec<Step<'p>>,
    pub(super) orientation: &'p Orientation,
}

impl<'p> BaseTraffic<'p> {
    /// Whether the driver sends this command with every picture.
    fn draws_with(&self, command: &Command) -> bool {
        // One update may touch only some of an array of registers, such as `digit[3]`.
        let family = command.name.split('[').next();
        let mut used = self.update.iter().filter_map(|step| step.kind.command());
        used.any(|own| own.name.split('[').next() == family)
    }

    fn is_pixels(&self, step: &Step) -> bool {
        match &step.kind {
            Kind::Command { command, .. } if command.name.ends_with(']') => {
                self.draws_with(command)
            }
            Kind::Command { command, bytes, .. } => {
                command.open
                    && bytes.len() > command.bytes.0.len()
                    && (self.draws_with(command) || bytes.len() > usize::from(u8::MAX))
            }
            Kind::Data { .. } => true,
            Kind::Event(event) => matches!(event.as_event(), Event::Scanout { .. }),
            Kind::Unknown(_) => false,
        }
    }

    /// The bytes with which the panel's own start-up leaves each setting.
    fn setting(&self, command: &Command) -> Option<&[u8]> {
        let step = self
            .start
            .iter()
            .rfind(|step| step.kind.command().is_some_and(|own| own.name == command.name));
        step?.kind.bytes().filter(|_| !self.draws_with(command))
    }

    /// The steps that have the last word on a setting, each with the panel's own bytes for it.
    fn final_settings(&self, steps: &[Step]) -> Vec<(usize, &[u8])> {
        let mut seen = Vec::new();
        let last = steps.iter().enumerate().rev().filter_map(|(index, step)| {
            let command = step.kind.command().filter(|command| !seen.contains(&&command.name))?;
            seen.push(&command.name);
            Some((index, self.setting(command)?))
        });
        last.collect()
    }

    /// How far `steps` leave the settings from where the panel would.
    pub(super) fn differing_bits(&self, steps: &[Step]) -> u32 {
        let settings = self.final_settings(steps).into_iter();
        let pairs = settings.flat_map(|(index, usual)| {
            usual.iter().zip(steps[index].kind.bytes().unwrap_or_default())
        });
        pairs.map(|(usual, imported)| (usual ^ imported).count_ones()).sum()
    }

    /// The numeric fields that `steps` leave otherwise than the panel would.
    pub(super) fn differing_numbers(&self, steps: &[Step]) -> Vec<Setting> {
        let mut found = Vec::new();
        for (index, usual) in self.final_settings(steps) {
            let kind = &steps[index].kind;
            let Some((command, bytes)) = kind.command().zip(kind.bytes()) else { continue };
            let differing = command.fields.iter().filter(|field| {
                matches!(field.values, Values::Range(..)) && field.get(bytes) != field.get(usual)
            });
            found.extend(differing.map(|field| Setting {
                command: command.name.clone(),
                field: field.clone(),
                wanted: field.get(bytes),
            }));
        }
        found
    }

    /// Lets a final setting follow the orientation, and notes where it differs from the panel's.
    fn relate(&self, mut statement: Statement, step: &Step, usual: &[u8]) -> Statement {
        let Some((command, bytes)) = step.kind.command().zip(step.kind.bytes()) else {
            return statement;
        };
        let Some(theirs) = command.spell(usual).filter(|_| statement.raw.is_some()) else {
            return statement;
        };
        let ours: Vec<_> = statement.text.split(' ').collect();
        let differing: Vec<_> =
            theirs.split(' ').filter(|word| word.contains('=') && !ours.contains(word)).collect();
        if !differing.is_empty() {
            statement.comment = Some(format!("{} has {}", self.panel.name, differing.join(" ")));
        }
        Statement {
            text: self.orientation.name_fields(statement.text, command, bytes, usual),
            ..statement
        }
    }

    /// Cuts the pictures out of a capture, and ends it after the commands that follow the first.
    ///
    /// It gives the place of that first picture.
    pub(super) fn drop_pictures(&self, steps: &mut Vec<Step<'p>>) -> Option<usize> {
        let first = steps.iter().position(|step| self.is_pixels(step))?;
        let draws = |step: &Step| {
            self.is_pixels(step) || step.kind.command().is_some_and(|c| self.draws_with(c))
        };
        let is_setting = |step: &Step| step.kind.bytes().is_some() && !draws(step);
        let mut rest = steps.split_off(first);
        let resumes = rest.iter().position(is_setting).unwrap_or(rest.len());
        let next_picture = rest[resumes..].iter().position(|step| self.is_pixels(step));
        rest.truncate(next_picture.map_or(rest.len(), |len| resumes + len));
        // The waits inside a picture belong to its writing, which the panel file does.
        let is_pin = |step: &Step| matches!(&step.kind, Kind::Event(e) if matches!(e.as_event(), Event::Pin { .. }));
        let kept = rest
            .into_iter()
            .enumerate()
            .filter(|(index, step)| is_pin(step) || *index >= resumes && !draws(step));
        steps.extend(kept.map(|(_, step)| step));
        Some(first)
    }
}

/// `paint_at` is the step before which the first picture goes, if not after them all.
pub(super) fn statements(
    reading: &InitCode,
    paint_at: Option<usize>,
    repeats: &[bool],
    base_traffic: &BaseTraffic,
) -> Vec<Statement> {
    let InitCode { steps, gaps } = reading;
    let (panel, settings) = (base_traffic.panel, base_traffic.final_settings(steps));
    let is_set = |pin: &str| steps.iter().any(|step| pin_of(step) == Some(pin));
    let own = |step: &Step| statement(step, panel);

    // Init code takes the supplies and often the reset for granted.
    let (before, after) =
        base_traffic.start.split_at(base_traffic.start.iter().position(is_traffic).unwrap_or(0));
    let lacks_pin = before
        .iter()
        .filter_map(pin_of)
        .any(|pin| !is_set(pin) && pin_is_needed(before, pin, panel));
    let mut all: Vec<_> = before.iter().filter(|_| lacks_pin).filter_map(own).collect();
    if !all.is_empty() {
        all.insert(
            0,
            Statement::comment(
                "The supplies and the reset, which the imported code leaves out.".into(),
            ),
        );
        all.extend([Statement::new(""), Statement::comment("The imported code.".into())]);
    }

    let mut gaps = gaps.iter().peekable();
    let gap = |(line, text): &(u64, String)| {
        Statement::comment(format!(
            "NOT READ, line {line}: {}",
            text.chars().take(QUOTED_CHARACTERS).collect::<String>()
        ))
    };
    for (index, step) in steps.iter().enumerate() {
        all.extend(std::iter::from_fn(|| gaps.next_if(|(line, _)| *line <= step.line)).map(gap));
        all.extend((paint_at == Some(index)).then(|| Statement::new("paint")));
        let statement = own(step).map(|it| Statement { repeats: repeats[index], ..it });
        all.extend(statement.map(|statement| match settings.iter().find(|(at, _)| *at == index) {
            Some((_, usual)) => base_traffic.relate(statement, step, usual),
            None => statement,
        }));
    }
    all.extend(gaps.map(gap));
    if paint_at.is_none_or(|at| at == steps.len()) {
        all.push(Statement::new("paint"));
    }
    all.extend(
        after.iter().filter(|step| pin_of(step).is_some_and(|pin| !is_set(pin))).filter_map(own),
    );
    all
}

fn is_traffic(step: &Step) -> bool {
    step.kind.bytes().is_some()
}

fn pin_of<'s>(step: &'s Step) -> Option<&'s str> {
    let Kind::Event(event) = &step.kind else { return None };
    let Event::Pin { name, .. } = event.as_event() else { return None };
    Some(name)
}

/// Whether `steps` make the pin active. One that they only hold off, such as a backlight, can wait.
fn pin_is_needed(steps: &[Step], pin: &str, panel: &Panel) -> bool {
    let on = format!("set {pin} on");
    steps.iter().filter_map(|step| statement(step, panel)).any(|statement| statement.text == on)
}

fn statement(step: &Step, panel: &Panel) -> Option<Statement> {
    let state = |name: &str, level, is_input| {
        let pin = panel
            .pins
            .iter()
            .find(|pin| pin.name == name && (pin.role == PinRole::Input) == is_input)?;
        Some(if level == pin.active_high { "on" } else { "off" })
    };
    Some(match &step.kind {
        Kind::Command { command, .. } if command.reads > 0 => {
            Statement::comment(format!("A read of {} is left out.", command.name))
        }
        Kind::Command { command, bytes, .. } => {
            let raw = with_bytes("raw", bytes);
            // A name in a bank would select that bank again, which the code did not.
            match command.spell(bytes).filter(|_| command.bank.is_none()) {
                Some(text) => Statement { raw: Some(raw), ..Statement::new(wrapped(&text)) },
                None => Statement {
                    comment: Some(crate::explain::describe_command(command, bytes)),
                    ..Statement::new(raw)
                },
            }
        }
        Kind::Unknown(bytes) => Statement::new(with_bytes("raw", bytes)),
        Kind::Data { channel, bytes } => {
            Statement::new(with_bytes(&format!("send {}", channel.name), bytes))
        }
        Kind::Event(event) => {
            let text = match event.as_event() {
                Event::Wait { nanos: 0 } => return None,
                Event::Wait { nanos } => Some(format!("wait {}", exact_duration(nanos))),
                Event::Pin { name, level } => {
                    state(name, level, false).map(|state| format!("set {name} {state}"))
                }
                Event::Await { name, level, .. } => {
                    state(name, level, true).map(|state| format!("await {name} {state}"))
                }
                _ => return None,
            };
            text.map_or_else(
                || Statement::comment(format!("{event}: this panel has no such pin.")),
                Statement::new,
            )
        }
    })
}

fn with_bytes(head: &str, bytes: &[u8]) -> String {
    wrapped(&bytes.iter().fold(head.to_owned(), |text, byte| text + &format!(" 0x{byte:02X}")))
}

fn wrapped(statement: &str) -> String {
    let words: Vec<_> = statement.split(' ').collect();
    words
        .chunks(BYTES_PER_LINE + 1)
        .map(|line| line.join(" "))
        .collect::<Vec<_>>()
        .join(" \\\n        ")
}
