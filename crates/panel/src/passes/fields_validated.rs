//! Guarantees that each field has bits of its own, and enough of them for all its values.

use pixplan_plan::model::panel::{self, Bits, Values};
use pixplan_syntax::{Diagnostic, Diagnostics, Expr, ExprKind, Node, Span};

use crate::eval::{Kind, Scope, Value};
use crate::limits::MAX_LIST;

const PLACE_PROPS: [&str; 4] = ["bit", "bits", "byte", "bytes"];

/// Whether a sequence may write something.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Access {
    Write,
    Read,
    Reserved,
    /// Bits that the controller does not look at.
    Ignored,
}

impl Access {
    pub fn of(node: &Node, scope: &Scope) -> Result<Self, Diagnostic> {
        let choices = [("write", Self::Write), ("read", Self::Read), ("reserved", Self::Reserved)];
        scope.choice_or_first(node.prop("access"), &choices)
    }

    pub fn adjective(self) -> &'static str {
        if self == Self::Read { "read-only" } else { "reserved" }
    }
}

#[derive(Clone, Debug)]
pub struct Field {
    pub name: String,
    pub span: Span,
    pub kind: Kind,
    /// The most significant first.
    pub bits: Vec<Bits>,
    pub default: Option<Value>,
    pub access: Access,
    /// The values that the datasheet allows, if they are fewer. Any other gets a warning.
    pub valid: Option<Kind>,
}

impl Field {
    pub fn width(&self) -> u32 {
        self.bits.iter().map(|bits| bits.width()).sum()
    }

    /// The field as tools see it.
    pub fn model(&self) -> panel::Field {
        let values = match &self.kind {
            Kind::Bool => Values::Bool,
            Kind::Range(least, most) => Values::Range(*least as u32, *most as u32),
            Kind::Among(numbers) => {
                Values::Named(numbers.iter().map(|n| (n.to_string(), *n as u32)).collect())
            }
            kind => {
                let words = kind.words().into_iter().flat_map(|words| words.iter());
                Values::Named(words.map(|(word, n)| (word.clone(), *n as u32)).collect())
            }
        };
        panel::Field { name: self.name.clone(), bits: self.bits.clone(), values }
    }
}

/// The bytes in which fields lie.
#[derive(Debug)]
pub enum Frame {
    /// Those of a command, of which so many make the opcode and so many are written out.
    Command { opcode: u16, stated: u16 },
    /// Those that hold a register's value, the most significant first.
    Register(Vec<u16>),
}

/// The fields in a command's or a register's block.
pub fn fields(nodes: &[Node], frame: &Frame, scope: &Scope, found: &mut Diagnostics) -> Vec<Field> {
    let mut fields: Vec<Field> = Vec::new();
    for node in nodes {
        let field = scope.env.spend(fields.len(), node.span).and_then(|()| {
            let field = field(node, frame, &fields, scope, found)?;
            check_alone(&field, &fields).map(|()| field)
        });
        fields.extend(found.ok(field));
        if scope.env.is_exhausted() {
            break;
        }
    }
    fields
}

fn field(
    node: &Node,
    frame: &Frame,
    earlier: &[Field],
    scope: &Scope,
    diagnostics: &mut Diagnostics,
) -> Result<Field, Diagnostic> {
    let name = node.name.text.clone();
    let (kind, access) = match (&node.ty, name.as_str()) {
        (Some(ty), _) if node.args.is_empty() && node.decls.is_empty() && node.block.is_none() => {
            node.check_props(&[&PLACE_PROPS[..], &["access", "valid"]].concat(), diagnostics);
            (Kind::of(ty, scope)?, Access::of(node, scope)?)
        }
        (None, keyword @ ("reserved" | "ignored")) => {
            node.check_shape(0, &PLACE_PROPS, false, diagnostics);
            (Kind::Any, if keyword == "reserved" { Access::Reserved } else { Access::Ignored })
        }
        _ => {
            return Err(Diagnostic::error(node.span, "expected a field")
                .help("write each as in `level: 0..15 bits=3..0`, with `;` between them"));
        }
    };
    let needed = match (kind.bounds(), &node.ty) {
        (_, None) => None,
        (Some((0.., most @ ..=0xFFFF_FFFF)), _) => Some((most.max(1) as u64).ilog2() + 1),
        (_, Some(ty)) => {
            return Err(Diagnostic::error(ty.span, "a field holds whole numbers from 0 up")
                .help("use `bool`, a range such as `0..63`, or words"));
        }
    };
    let bits = place(node, needed, frame, earlier, scope)?;
    let default = node.value.as_ref().map(|value| kind.read(&name, value, scope)).transpose()?;
    let valid = node.prop("valid").map(|values| Kind::numbers(values, scope)).transpose()?;
    let field = Field { name, span: node.span, kind, bits, default, access, valid };
    match (field.width(), needed.unwrap_or(0)) {
        (33.., _) => Err(Diagnostic::error(node.span, "a field has at most 32 bits")),
        (width, needed) if width < needed => {
            let message = format!("`{}` needs {needed} bits, but has {width}", field.name);
            Err(Diagnostic::error(node.span, message)
                .help("narrow its values, or give it more with `bits=` or `bytes=`"))
        }
        _ => Ok(field),
    }
}

/// The bits that a field's properties name. It has `needed` bits unless they say how many.
fn place(
    node: &Node,
    needed: Option<u32>,
    frame: &Frame,
    earlier: &[Field],
    scope: &Scope,
) -> Result<Vec<Bits>, Diagnostic> {
    let one_of = |a, b| match (node.prop(a), node.prop(b)) {
        (Some(_), Some(second)) => {
            Err(Diagnostic::error(second.span, format!("give `{a}=` or `{b}=`, not both")))
        }
        (first, second) => Ok(first.or(second)),
    };
    let (bits, bytes) = (one_of("bit", "bits")?, one_of("byte", "bytes")?);
    let word = match (frame, bytes) {
        (Frame::Register(_), Some(bytes)) => {
            return Err(Diagnostic::error(bytes.span, "the fields of a register have no byte")
                .help("`bits=` counts through the whole value, as in `bits=11..8`"));
        }
        (Frame::Register(word), None) => word.clone(),
        (_, Some(bytes)) => scope.ints(bytes, 0..=MAX_LIST as u16)?,
        (Frame::Command { stated, .. }, None) if bits.is_some() => vec![stated.saturating_sub(1)],
        (Frame::Command { opcode, .. }, None) => {
            let used = earlier.iter().flat_map(|field| &field.bits).map(|bits| bits.0 + 1);
            vec![used.max().unwrap_or(0).max(*opcode)]
        }
    };
    let width = word.len() as u32 * 8;
    if !(8..=32).contains(&width) {
        return Err(Diagnostic::error(node.span, "a field lies in one to four bytes"));
    }
    let (high, low) = match bits {
        None => (needed.unwrap_or(width).min(width) - 1, 0),
        Some(expr) if matches!(expr.kind, ExprKind::Text(_)) => {
            return scattered(expr, frame, &word);
        }
        Some(expr) => {
            let numbers = scope.ints(expr, 0..=width - 1)?;
            let (low, high) = (numbers.iter().min(), numbers.iter().max());
            let ends = high.zip(low).map(|(high, low)| (*high, *low));
            ends.filter(|(high, low)| (high - low) as usize + 1 == numbers.len())
                .ok_or_else(|| expr.expected("a bit, or a range such as `3..0`"))?
        }
    };
    Ok(run_of(&word, high, low))
}

/// Bits `high` to `low` of the number that the bytes `word` make.
fn run_of(word: &[u16], high: u32, low: u32) -> Vec<Bits> {
    let in_byte = |place: u32| {
        let byte = word[word.len() - 1 - place as usize];
        let within = |bit: u32| (bit.clamp(place * 8, place * 8 + 7) % 8) as u8;
        Bits(byte, within(high), within(low))
    };
    (low / 8..=high / 8).rev().map(in_byte).collect()
}

/// Reads `"0:3..0, 1:3..0"`: runs of bits, each with its byte or in the usual `word`.
fn scattered(expr: &Expr, frame: &Frame, word: &[u16]) -> Result<Vec<Bits>, Diagnostic> {
    let run = |text: &str| {
        let (word, range) = match (text.split_once(':'), frame) {
            (Some((byte, range)), Frame::Command { .. }) => {
                let byte =
                    byte.trim().parse().ok().filter(|byte| usize::from(*byte) <= MAX_LIST)?;
                (vec![byte], range)
            }
            _ => (word.to_vec(), text),
        };
        let (first, last) = range.split_once("..").unwrap_or((range, range));
        let (high, low): (u32, u32) = (first.trim().parse().ok()?, last.trim().parse().ok()?);
        (low <= high && (high as usize) < word.len() * 8).then(|| run_of(&word, high, low))
    };
    let runs: Option<Vec<_>> = expr.string()?.split(',').take(33).map(run).collect();
    runs.map(|runs| runs.concat()).ok_or_else(|| {
        Diagnostic::error(expr.span, "cannot read these bits")
            .help("write `BYTE:HIGH..LOW` for each run, as in \"0:3..0, 1:3..0\"")
    })
}

fn check_alone(field: &Field, earlier: &[Field]) -> Result<(), Diagnostic> {
    let shared =
        |a: &Bits, b: &Bits| Some(a.mask() & b.mask()).filter(|mask| a.0 == b.0 && *mask != 0);
    let name = &field.name;
    for (index, bits) in field.bits.iter().enumerate() {
        let own = field.bits[..index].iter().map(|bits| (field, bits));
        let others = earlier.iter().flat_map(|other| other.bits.iter().map(move |b| (other, b)));
        if let Some((other, mask)) =
            own.chain(others).find_map(|(f, b)| Some((f, shared(bits, b)?)))
        {
            let message = format!("`{name}` overlaps `{}` at bit {}", other.name, mask.ilog2());
            return Err(Diagnostic::error(field.span, message)
                .label(other.span, "it has that bit already")
                .help("give each field its own bits"));
        }
    }
    match earlier.iter().find(|other| other.name == *name && field.kind != Kind::Any) {
        Some(first) => Err(Diagnostic::error(field.span, format!("`{name}` is declared twice"))
            .label(first.span, "first declared here")),
        None => Ok(()),
    }
}
