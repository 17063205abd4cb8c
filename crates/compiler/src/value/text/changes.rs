//! Pads, cuts and recases text: now if it is known, and with operations if it is live.

use pixplan_plan::Align;
use pixplan_plan::model::Op;

use super::{Form, Text};
use crate::value::{Code, Estimate, Fields, Growth};

impl Text {
    /// Padded to `width` characters.
    #[must_use]
    pub fn pad(&self, width: u16, fill: char, align: Align) -> Self {
        let pad = |text: &str| {
            let spare = usize::from(width).saturating_sub(text.chars().count());
            let before = [0, spare / 2, spare][align as usize];
            let filling = |count| fill.to_string().repeat(count);
            filling(before) + text + &filling(spare - before)
        };
        self.change(Op::Pad { width, fill, align }, pad, |estimate| {
            let spare = estimate.longest().chars().count().saturating_sub(width.into());
            estimate.guessed = estimate.guessed.min(spare);
            estimate.reshape(|sample| pad(&sample));
            estimate.chars.insert(fill);
        })
    }

    /// Cut to `length` characters.
    #[must_use]
    pub fn cut(&self, length: u16) -> Self {
        let cut = |text: &str| text.chars().take(length.into()).collect::<String>();
        self.change(Op::Cut(length), cut, |estimate| {
            let open = estimate.growth == Growth::Freely;
            estimate.reshape(|sample| {
                cut(&(sample + &"0".repeat(if open { length.into() } else { 0 })))
            });
            estimate.growth = estimate.growth.min(Growth::Rarely);
            estimate.guessed =
                if open { length.into() } else { estimate.guessed.min(length.into()) };
        })
    }

    /// In upper or lower case.
    #[must_use]
    pub fn recase(&self, upper: bool) -> Self {
        let letter = |c: char| Self::recase_char(c, upper);
        let op = if upper { Op::Upper } else { Op::Lower };
        self.change(
            op,
            |text| text.chars().map(letter).collect(),
            |estimate| {
                estimate.map_chars(letter);
                estimate.recased = true;
            },
        )
    }

    /// A letter of ASCII or Latin-1 in the other case, as the runtime would have it.
    pub fn recase_char(c: char, upper: bool) -> char {
        let changed =
            if upper { c.to_uppercase().to_string() } else { c.to_lowercase().to_string() };
        changed.parse().ok().filter(|new| c <= '\u{ff}' && *new <= '\u{ff}').unwrap_or(c)
    }

    fn change(
        &self,
        op: Op,
        now: impl Fn(&str) -> String,
        later: impl FnOnce(&mut Estimate),
    ) -> Self {
        if let Some(text) = self.constant() {
            return Self::fixed(&now(text));
        }
        let missing = self.is_missing();
        if missing.is_true() {
            return Self::missing();
        }
        let mut estimate = Estimate::clone(&self.estimate);
        later(&mut estimate);
        Self::written_unless(
            missing,
            Code::constant(Op::Mark).then(1, &self.writer()).op(op),
            estimate,
        )
    }

    /// With the character `from` replaced in literals and padding.
    #[must_use]
    pub fn replace(&self, from: char, to: char) -> Self {
        let replace = |text: &str| text.replace(from, to.encode_utf8(&mut [0; 4]));
        match &self.form {
            _ if !self.estimate.chars.contains(&from) => self.clone(),
            Form::Fixed(text) => Self::fixed(&replace(text)),
            Form::Word(index, words) => {
                Self::word(index.clone(), words.iter().map(|word| replace(word)).collect())
            }
            Form::Held(_) => self.clone(),
            Form::Written(code, missing) => {
                let mut code = code.clone();
                for op in &mut code.ops {
                    match op {
                        Op::Write(text) => *text = replace(text),
                        Op::Pad { fill, .. } if *fill == from => *fill = to,
                        _ => {}
                    }
                }
                let mut estimate = Estimate::clone(&self.estimate);
                estimate.map_chars(|c| if c == from { to } else { c });
                // It may linger in a formula that this reads.
                if code.ops.iter().filter_map(Fields::read_by).any(|n| n.starts_with('$')) {
                    estimate.chars.insert(from);
                }
                Self::written_unless(missing.clone(), code, estimate)
            }
        }
    }
}
