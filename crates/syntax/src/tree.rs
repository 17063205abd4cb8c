//! The tree that layout, panel and board files share.

use crate::{Span, Unit};

/// One statement: `name arguments key=value { children }`.
#[derive(Clone, Debug, PartialEq)]
pub struct Node {
    /// From the name to the last argument or property. The block is not included.
    pub span: Span,
    /// The first word, or the source text of [`literal`](Self::literal).
    pub name: Name,
    /// The number, range or string that starts a table row.
    pub literal: Option<Expr>,
    /// The type in `name: Type`.
    pub ty: Option<Type>,
    /// The value in `name = value`.
    pub value: Option<Expr>,
    /// The positional arguments.
    pub args: Vec<Expr>,
    /// The `key=value` arguments, in order and with any duplicates.
    pub props: Vec<Prop>,
    /// The `name: Type = default` arguments.
    pub decls: Vec<Decl>,
    /// The parameters in `component meter(label: text)`. The first argument is then `meter`.
    pub params: Vec<Decl>,
    /// The statements in braces, if there are braces.
    pub block: Option<Vec<Node>>,
    /// The `else` branches of an `if`, each with its condition as its only argument, or with none.
    pub branches: Vec<Node>,
}

/// A word and its place.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Name {
    /// The word, with any dots and indices.
    pub text: String,
    /// Where it stands.
    pub span: Span,
}

/// `key=value`.
#[derive(Clone, Debug, PartialEq)]
pub struct Prop {
    /// What stands before the `=`.
    pub key: Name,
    /// What stands after it.
    pub value: Expr,
}

/// `name: Type = default`.
#[derive(Clone, Debug, PartialEq)]
pub struct Decl {
    /// What is declared.
    pub name: Name,
    /// Its type.
    pub ty: Type,
    /// The value after `=`.
    pub default: Option<Expr>,
}

/// What follows a colon.
#[derive(Clone, Debug, PartialEq)]
pub struct Type {
    /// Where it stands.
    pub span: Span,
    /// Its form.
    pub kind: TypeKind,
}

/// The forms of a [`Type`].
#[derive(Clone, Debug, PartialEq)]
pub enum TypeKind {
    /// A name such as `bool`, a range such as `0..63`, or any other value.
    Value(Expr),
    /// `list 5 of text`.
    List {
        /// The most items that it holds, if stated.
        len: Option<Expr>,
        /// The type of each item.
        item: Box<Type>,
    },
    /// Choices, `{ ninth=0; seventh=1 }`, or fields, `{ day: text; high: number }`.
    Block(Vec<Node>),
}

/// A value or an expression, at most [`MAX_NESTING`](crate::limits::MAX_NESTING) levels deep.
#[derive(Clone, Debug, PartialEq)]
pub struct Expr {
    /// Where it stands, without the parentheses around it.
    pub span: Span,
    /// Its form.
    pub kind: ExprKind,
}

/// The forms of an [`Expr`].
#[derive(Clone, Debug, PartialEq)]
pub enum ExprKind {
    /// `true` or `false`.
    Bool(bool),
    /// `12`, `-3`, `0xAE`, `0b1010`.
    Int(i64),
    /// `0.5`, `1e-3`. Always finite.
    Decimal(f64),
    /// `10ms`, `50%`. Always finite.
    Quantity(f64, Unit),
    /// `132x64`.
    Size(u32, u32),
    /// `#f80`, as red, green, blue and alpha.
    Color([u8; 4]),
    /// A string. Literal parts are never empty and never adjacent.
    Text(Vec<TextPart>),
    /// One word, without dots.
    Name(String),
    /// `a.b`.
    Field(Box<Expr>, Name),
    /// `a[0]`.
    Index(Box<Expr>, Box<Expr>),
    /// `min(a, b)`.
    Call(Name, Vec<Expr>),
    /// `[a, b]`.
    List(Vec<Expr>),
    /// `{ day="Mon"; high=3 }`.
    Record(Vec<Prop>),
    /// `0..63`, with both ends included.
    Range(Box<Expr>, Box<Expr>),
    /// `-a`, `!a`.
    Unary(UnaryOp, Box<Expr>),
    /// `a + b - c`: operators of one precedence, applied from the left.
    ///
    /// It is flat so that a long sum is not a deep tree. A comparison has exactly one link.
    Chain(Box<Expr>, Vec<(BinaryOp, Expr)>),
    /// `if a { b } else { c }` or `a ? b : c`: conditions with their values, then the fallback.
    If(Vec<(Expr, Expr)>, Box<Expr>),
}

/// A piece of a string.
#[derive(Clone, Debug, PartialEq)]
pub enum TextPart {
    /// Characters, with escapes resolved.
    Literal(String),
    /// `{value:spec}`.
    Hole {
        /// What to show.
        value: Expr,
        /// The text after the colon, exactly as written.
        spec: Option<Name>,
    },
}

/// An operator before a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UnaryOp {
    /// `-`
    Negate,
    /// `!` or `not`
    Not,
    /// `~`
    BitNot,
}

/// An operator between two values.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BinaryOp {
    /// `*`
    Multiply,
    /// `/`
    Divide,
    /// `%`
    Remainder,
    /// `+`
    Add,
    /// `-`
    Subtract,
    /// `<<`
    ShiftLeft,
    /// `>>`
    ShiftRight,
    /// `&`
    BitAnd,
    /// `^`
    BitXor,
    /// `|`
    BitOr,
    /// `??`: the right side if the left is missing.
    Fallback,
    /// `==`
    Equal,
    /// `!=`
    NotEqual,
    /// `<`
    Less,
    /// `<=`
    LessOrEqual,
    /// `>`
    Greater,
    /// `>=`
    GreaterOrEqual,
    /// `&&` or `and`
    And,
    /// `||` or `or`
    Or,
}

impl BinaryOp {
    pub(crate) const SYMBOLS: [(&str, Self); 21] = [
        ("*", Self::Multiply),
        ("/", Self::Divide),
        ("%", Self::Remainder),
        ("+", Self::Add),
        ("-", Self::Subtract),
        ("<<", Self::ShiftLeft),
        (">>", Self::ShiftRight),
        ("&", Self::BitAnd),
        ("^", Self::BitXor),
        ("|", Self::BitOr),
        ("??", Self::Fallback),
        ("==", Self::Equal),
        ("!=", Self::NotEqual),
        ("<", Self::Less),
        ("<=", Self::LessOrEqual),
        (">", Self::Greater),
        (">=", Self::GreaterOrEqual),
        ("&&", Self::And),
        ("||", Self::Or),
        ("and", Self::And),
        ("or", Self::Or),
    ];

    /// How the operator is written.
    pub fn symbol(self) -> &'static str {
        Self::SYMBOLS.iter().find(|(_, op)| *op == self).map_or("", |(symbol, _)| symbol)
    }
}
