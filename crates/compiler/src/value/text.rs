//! Text that may be live.

use std::rc::Rc;

use pixplan_plan::model::{Kind, Op, Program};
use pixplan_plan::scene::STACK_DEPTH;
use pixplan_plan::{Align, Operator};

use super::{Code, Look, Term};

/// Longer code becomes a formula, so that nothing grows exponentially when it is repeated.
const MAX_WEIGHT: usize = 256;

/// Leaves room on the stack for two other operands.
const MAX_DEPTH: usize = STACK_DEPTH - 3;

/// A text and what it can look like.
#[derive(Clone, Debug)]
pub struct Text {
    form: Form,
    pub look: Rc<Look>,
}

#[derive(Clone, Debug)]
enum Form {
    Fixed(Rc<str>),
    /// The word with this index.
    Word(Term, Rc<[String]>),
    /// Code that leaves the text on the stack. It may be missing.
    Held(Code),
    /// Code that writes the text.
    Written(Code),
}

impl Text {
    pub fn fixed(text: &str) -> Self {
        Self { form: Form::Fixed(text.into()), look: Look::words(Rc::from([text.into()])).into() }
    }

    pub fn missing() -> Self {
        Self::held(Code::constant(Op::Missing), Rc::default())
    }

    /// The word at `index`, which is missing if there is none.
    pub fn word(index: Term, words: Rc<[String]>) -> Self {
        if index.is_live() {
            return Self {
                look: Look::words(words.clone()).into(),
                form: Form::Word(index, words),
            };
        }
        let index = index.constant().filter(|index| *index >= 0.0);
        index.and_then(|i| words.get(i as usize)).map_or_else(Self::missing, |w| Self::fixed(w))
    }

    /// The text that `code` leaves on the stack.
    pub fn held(code: Code, look: Rc<Look>) -> Self {
        Self { form: Form::Held(code), look }.bounded()
    }

    /// The text that `code` writes.
    pub fn written(code: Code, look: Look) -> Self {
        Self { form: Form::Written(code), look: look.into() }.bounded()
    }

    fn bounded(self) -> Self {
        match &self.form {
            Form::Held(code) | Form::Written(code)
                if code.weight() > MAX_WEIGHT || code.depth > MAX_DEPTH =>
            {
                Self { form: Form::Held(self.formula()), look: self.look }
            }
            _ => self,
        }
    }

    fn formula(&self) -> Code {
        let code = self.writer();
        let Some(fields) = code.fields else { return Code::constant(Op::Missing) };
        // Its room is worked out at the end, when that of the fields that it reads is known.
        let name = fields.formula(Kind::Text { bytes: 0, keep_end: false }, code.ops);
        Code::live(Op::Field(name), &fields)
    }

    pub fn constant(&self) -> Option<&str> {
        match &self.form {
            Form::Fixed(text) => Some(text),
            _ => None,
        }
    }

    /// The index and the words, if this is one of a few known texts.
    pub fn choices(&self) -> Option<(Term, Rc<[String]>)> {
        match &self.form {
            Form::Fixed(text) => Some((0.into(), Rc::from([text.to_string()]))),
            Form::Word(index, words) => Some((index.clone(), words.clone())),
            Form::Held(code) if code.ops == [Op::Missing] => Some((Term::missing(), Rc::from([]))),
            _ => None,
        }
    }

    /// The field that this reads, if it does nothing else.
    pub fn field(&self) -> Option<&str> {
        match &self.form {
            Form::Held(code) => code.field(),
            _ => None,
        }
    }

    /// About how much work it is to copy it or to lay it out.
    pub fn weight(&self) -> usize {
        self.look.chars.len() / 8
            + self.look.fields.len()
            + match &self.form {
                Form::Fixed(text) => text.len() / 4,
                Form::Word(_, words) => words.iter().map(|word| 1 + word.len() / 4).sum(),
                Form::Held(code) | Form::Written(code) => {
                    code.weight() + self.look.longest().len() / 4
                }
            }
    }

    /// Code that writes it.
    pub fn writer(&self) -> Code {
        match &self.form {
            Form::Fixed(text) if text.is_empty() => Code::default(),
            Form::Fixed(text) => Code::default().op(Op::Write(text.to_string())),
            Form::Written(code) => code.clone(),
            _ => self.operand().op(Op::WriteText),
        }
    }

    pub fn program(&self) -> Program {
        self.writer().program()
    }

    /// Code that leaves it on the stack.
    pub fn operand(&self) -> Code {
        match &self.form {
            Form::Fixed(text) => Code::constant(Op::Text(text.to_string())),
            Form::Word(index, words) => index.code.clone().op(Op::Word(words.to_vec())),
            Form::Held(code) => code.clone(),
            Form::Written(_) => self.formula(),
        }
    }

    pub fn is_missing(&self) -> Term {
        match &self.form {
            Form::Fixed(_) | Form::Written(_) => false.into(),
            _ => self.measure(Operator::IsMissing).otherwise(true).present(),
        }
    }

    /// The number of characters.
    pub fn length(&self) -> Term {
        match self.constant() {
            Some(text) => (text.chars().count() as f64).into(),
            None => Term { whole: true, ..self.measure(Operator::TextLength) },
        }
    }

    fn measure(&self, operator: Operator) -> Term {
        number(self.operand().op(Op::Apply(operator)))
    }

    /// Applies `TextEqual` or `Contains`.
    pub fn compare(&self, operator: Operator, other: &Self) -> Term {
        match (self.constant(), other.constant()) {
            (Some(a), Some(b)) if operator == Operator::Contains => a.contains(b).into(),
            (Some(a), Some(b)) => (a == b).into(),
            _ => number(self.operand().then(1, &other.operand()).op(Op::Apply(operator))),
        }
    }

    /// The position of this text among `words`, which is missing if it is not there.
    pub fn position(&self, words: &[String]) -> Term {
        words.iter().enumerate().rev().fold(Term::missing(), |later, (index, word)| {
            self.compare(Operator::TextEqual, &Self::fixed(word)).select(index as f64, later)
        })
    }

    /// This, or `other` while this is missing.
    #[must_use]
    pub fn otherwise(&self, other: &Self) -> Self {
        match (&self.form, &other.form) {
            (Form::Held(own), Form::Fixed(_) | Form::Held(_)) if own.fields.is_some() => {
                let code = own.clone().then(1, &other.operand()).op(Op::Apply(Operator::Otherwise));
                Self::held(code, self.look.either(&other.look).into())
            }
            _ => Self::select(&self.is_missing(), other, self),
        }
    }

    /// `yes` if `condition` is true, `no` if it is false, and missing if it is missing.
    pub fn select(condition: &Term, yes: &Self, no: &Self) -> Self {
        if !condition.is_live() {
            let chosen = if condition.is_true() { yes } else { no };
            return condition.constant().map_or_else(Self::missing, |_| chosen.clone());
        }
        if let Some(((a, first), (b, second))) = yes.choices().zip(no.choices()) {
            let in_range = |index: Term, words: &[String]| match index.bounds() {
                Some((low, high)) if low >= 0.0 && high < words.len() as f64 => index,
                _ => index
                    .at_least(0)
                    .and(index.less(words.len() as f64))
                    .select(index, Term::missing()),
            };
            let index =
                condition.select(in_range(a, &first) + second.len() as f64, in_range(b, &second));
            return Self::word(index, second.iter().chain(first.iter()).cloned().collect());
        }
        let look = yes.look.either(&no.look);
        if !matches!(yes.form, Form::Written(_)) && !matches!(no.form, Form::Written(_)) {
            let code = condition.code.clone().then(1, &yes.operand()).then(2, &no.operand());
            return Self::held(code.op(Op::Apply(Operator::Select)), look.into());
        }
        let mut code = condition.code.branch(&yes.writer(), &no.writer());
        if condition.may_miss {
            code = condition.is_missing().code.branch(&Self::missing().writer(), &code);
        }
        Self::written(code, look)
    }

    /// This, followed by `next`.
    #[must_use]
    pub fn join(&self, next: &Self) -> Self {
        match (self.constant(), next.constant()) {
            (Some(first), Some(second)) => return Self::fixed(&[first, second].concat()),
            (Some(""), _) => return next.clone(),
            (_, Some("")) => return self.clone(),
            _ => {}
        }
        let mut look = Look::clone(&self.look);
        look.append(&next.look);
        Self::written(self.writer().then(0, &next.writer()), look)
    }

    /// Padded to `width` characters.
    #[must_use]
    pub fn pad(&self, width: u16, fill: char, align: Align) -> Self {
        let pad = |text: &str| {
            let spare = usize::from(width).saturating_sub(text.chars().count());
            let before = [0, spare / 2, spare][align as usize];
            let filling = |count| fill.to_string().repeat(count);
            filling(before) + text + &filling(spare - before)
        };
        self.change(Op::Pad { width, fill, align }, pad, |look| {
            let spare = look.longest().chars().count().saturating_sub(width.into());
            look.guessed = look.guessed.min(spare);
            look.reshape(|sample| pad(&sample));
            look.chars.insert(fill);
        })
    }

    /// Cut to `length` characters.
    #[must_use]
    pub fn cut(&self, length: u16) -> Self {
        let cut = |text: &str| text.chars().take(length.into()).collect::<String>();
        self.change(Op::Cut(length), cut, |look| {
            let open = look.growth == super::Growth::Freely;
            look.reshape(|sample| {
                cut(&(sample + &"0".repeat(if open { length.into() } else { 0 })))
            });
            look.growth = look.growth.min(super::Growth::Rarely);
            look.guessed = if open { length.into() } else { look.guessed.min(length.into()) };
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
            |look| {
                look.map_chars(letter);
                look.recased = true;
            },
        )
    }

    /// A letter of ASCII or Latin-1 in the other case, as the runtime would have it.
    pub fn recase_char(c: char, upper: bool) -> char {
        let changed =
            if upper { c.to_uppercase().to_string() } else { c.to_lowercase().to_string() };
        changed.parse().ok().filter(|new| c <= '\u{ff}' && *new <= '\u{ff}').unwrap_or(c)
    }

    fn change(&self, op: Op, now: impl Fn(&str) -> String, later: impl FnOnce(&mut Look)) -> Self {
        if let Some(text) = self.constant() {
            return Self::fixed(&now(text));
        }
        let mut look = Look::clone(&self.look);
        later(&mut look);
        Self::written(Code::constant(Op::Mark).then(1, &self.writer()).op(op), look)
    }

    /// With the character `from` replaced in literals and padding.
    #[must_use]
    pub fn replace(&self, from: char, to: char) -> Self {
        let replace = |text: &str| text.replace(from, to.encode_utf8(&mut [0; 4]));
        match &self.form {
            _ if !self.look.chars.contains(&from) => self.clone(),
            Form::Fixed(text) => Self::fixed(&replace(text)),
            Form::Word(index, words) => {
                Self::word(index.clone(), words.iter().map(|word| replace(word)).collect())
            }
            Form::Held(_) => self.clone(),
            Form::Written(code) => {
                let mut code = code.clone();
                for op in &mut code.ops {
                    match op {
                        Op::Write(text) => *text = replace(text),
                        Op::Pad { fill, .. } if *fill == from => *fill = to,
                        _ => {}
                    }
                }
                let mut look = Look::clone(&self.look);
                look.map_chars(|c| if c == from { to } else { c });
                // It may linger in a formula that this reads.
                if code.ops.iter().filter_map(super::Fields::read_by).any(|n| n.starts_with('$')) {
                    look.chars.insert(from);
                }
                Self::written(code, look)
            }
        }
    }
}

/// A number that is computed from text, and so is missing unless some of that text is live.
fn number(code: Code) -> Term {
    if code.fields.is_some() { Term::of(code) } else { Term::missing() }
}
