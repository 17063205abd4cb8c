//! The way in for values. They are checked here, on their source's thread, so that a bad one never
//! displaces a good one.

use std::{
    collections::VecDeque,
    io::Read,
    sync::{Arc, Mutex},
};

use crate::{DataError, INPUTS, Schema, Update, parse_json};
use pixplan_plan::Input;
use pixplan_syntax::DecodeReader;
use serde_json::Value;

use super::{LARGEST_INPUT, lines::Lines, reading::Reading};
use crate::{
    Log, lock,
    log::Complaints,
    run::queue::{Mailbox, Post},
};

/// How many names keep their last value for a later plan.
const REMEMBERED: usize = 128;

/// Takes values and presses for one display or several. Clones lead to the same ones.
#[derive(Clone)]
pub struct Inlet(Arc<[Arc<Recipient>]>);

struct Recipient {
    mailbox: Mailbox,
    known: Mutex<Known>,
}

struct Known {
    schema: Schema,
    /// So that a value survives a half-written layout, and may come just before the one that declares it.
    recent: VecDeque<(String, Reading, usize)>,
}

impl Inlet {
    /// For one display whose plan declares `schema`.
    pub fn new(schema: Schema) -> Self {
        let known = Mutex::new(Known { schema, recent: VecDeque::new() });
        Self(Arc::new([Arc::new(Recipient { mailbox: Mailbox::default(), known })]))
    }

    /// For all the displays of `inlets`.
    pub(crate) fn joined<'i>(inlets: impl Iterator<Item = &'i Self>) -> Self {
        Self(inlets.flat_map(|inlet| inlet.0.iter().cloned()).collect())
    }

    pub(crate) fn is(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    /// Checks values against a new plan from now on, and returns those that the old one had no place for.
    pub fn expect(&self, schema: &Schema) -> Vec<Update> {
        let mut waiting = Vec::new();
        for recipient in self.0.iter() {
            let mut known = lock(&recipient.known);
            let old = std::mem::replace(&mut known.schema, schema.clone());
            let updates = known
                .recent
                .iter()
                .filter_map(|(name, reading, _)| check(schema, name, reading).ok());
            let kind =
                |schema: &Schema, name: &str| schema.find(name).map(|declared| declared.kind);
            let is_new = |update: &Update| kind(&old, &update.name) != kind(schema, &update.name);
            waiting.extend(updates.flatten().filter(is_new));
        }
        waiting
    }

    /// Sleeps until something comes or until `deadline`, and takes all that waits for the first display.
    pub fn collect(&self, deadline: Option<std::time::Instant>) -> Post {
        self.0.first().map(|first| first.mailbox.collect(deadline)).unwrap_or_default()
    }

    /// Ends the wait of [`Self::collect`].
    pub fn wake(&self) {
        self.0.iter().for_each(|recipient| recipient.mailbox.wake());
    }

    /// Passes on a button's press.
    pub fn press(&self, input: Input) {
        self.0.iter().for_each(|recipient| recipient.mailbox.press(input));
    }

    /// Takes JSON Lines until they end, and reports each that is bad.
    pub(crate) fn stream(&self, name: &str, stream: impl Read, log: Log) {
        let mut complaints = Complaints::new(log);
        let mut told = Vec::new();
        for (number, line) in Lines::new(DecodeReader::new(stream)) {
            let fault = match line.and_then(|line| self.offer(&members(&line)?, false)) {
                Ok(None) => continue,
                // Another program's objects have the same extra keys in every line.
                Ok(Some(unknown)) if told.contains(&unknown) || told.len() == REMEMBERED => {
                    continue;
                }
                Ok(Some(unknown)) => told.push_mut(unknown).clone(),
                Err(fault) => fault + "; the line is skipped",
            };
            complaints.note(Err(format!("{name}:{number}: {fault}")));
        }
    }

    /// Takes one JSON object. Names that no layout declares are an error, but the others are set.
    pub fn json_line(&self, line: &str) -> Result<(), String> {
        self.offer(&members(line)?, false)?.map_or(Ok(()), Err)
    }

    /// Takes `NAME=VALUE` texts: all of them or none.
    #[cfg_attr(not(unix), allow(dead_code))]
    pub(crate) fn settings(&self, settings: &[String]) -> Result<(), String> {
        let reading = |setting: &String| match setting.split_once('=') {
            Some((name, text)) => Ok((name.trim().into(), Reading::Text(text.into()))),
            None => Err(format!("expected NAME=VALUE, found `{setting}`")),
        };
        self.readings(&settings.iter().map(reading).collect::<Result<Vec<_>, _>>()?)
    }

    pub(super) fn readings(&self, readings: &[(String, Reading)]) -> Result<(), String> {
        self.offer(readings, true).map(drop)
    }

    /// Posts nothing on an error. Unless `strict`, an unknown name is not one, and is only described.
    fn offer(
        &self,
        readings: &[(String, Reading)],
        strict: bool,
    ) -> Result<Option<String>, String> {
        let mut all: Vec<_> = self.0.iter().map(|to| (to, lock(&to.known), Vec::new())).collect();
        let (mut unknown, mut pressed) = (None, None);
        for (name, reading) in readings {
            let is_declared = all.iter().any(|(_, known, _)| known.schema.has(name));
            if let Some(input) = as_press(name, reading).filter(|_| !is_declared) {
                pressed = Some(input);
                continue;
            }
            for (_, known, batch) in &mut all {
                match check(&known.schema, name, reading) {
                    Ok(updates) => batch.extend(updates),
                    Err(DataError::Unknown(_)) if is_declared => {}
                    Err(error @ DataError::Unknown(_)) if !strict => {
                        unknown.get_or_insert_with(|| error.to_string());
                    }
                    Err(error) => return Err(error.to_string()),
                }
            }
        }
        for (recipient, mut known, batch) in all {
            readings.iter().for_each(|(name, reading)| known.remember(name, reading));
            recipient.mailbox.post(batch);
        }
        pressed.into_iter().for_each(|input| self.press(input));
        Ok(unknown.map(|text| text[..text.floor_char_boundary(200)].to_owned()))
    }
}

impl Known {
    fn remember(&mut self, name: &str, reading: &Reading) {
        self.recent.retain(|(other, ..)| other != name);
        self.recent.push_back((name.into(), reading.clone(), name.len() + reading.weight()));
        while self.recent.len() > REMEMBERED
            || self.recent.iter().map(|(.., bytes)| bytes).sum::<usize>() > LARGEST_INPUT
        {
            self.recent.pop_front();
        }
    }
}

fn members(line: &str) -> Result<Vec<(String, Reading)>, String> {
    match parse_json(line).map_err(|error| error.message)? {
        Value::Object(members) => {
            Ok(members.into_iter().map(|(name, it)| (name, Reading::Json(it))).collect())
        }
        _ => Err("expected an object, such as {\"level\": 3}".into()),
    }
}

fn as_press(name: &str, reading: &Reading) -> Option<Input> {
    let (Reading::Text(word) | Reading::Json(Value::String(word))) = reading else { return None };
    INPUTS.iter().find(|(known, _)| name == "press" && word == known).map(|&(_, input)| input)
}

fn check(schema: &Schema, name: &str, reading: &Reading) -> Result<Vec<Update>, DataError> {
    match reading {
        Reading::Json(value) => schema.read(name, value),
        Reading::Text(text) => schema.read(name, &schema.argument(name, text)),
    }
}
