//! The one entry that gives a property its name, type, default and documentation.

use std::marker::PhantomData;

use pixplan_syntax::{Expr, Node, PropertyDoc, ValueType};

use crate::eval::Evaluator;
use crate::fault::Result;
use crate::scope::Scope;

/// What a property takes.
pub trait Type: Copy {
    type Value;
    const TAKES: ValueType;
    /// Whether the value may depend on data or time.
    const LIVE: bool = false;
}

/// A type whose values are expressions.
pub trait Read: Type {
    fn read<'a>(eval: &mut Evaluator<'a>, expr: &Expr, scope: &Scope<'a>) -> Result<Self::Value>;
}

/// A type whose default can be written as an `L`.
pub trait FromLiteral<L>: Type {
    fn value(literal: L) -> Self::Value;
}

impl<T: Type<Value = bool>> FromLiteral<bool> for T {
    fn value(literal: bool) -> bool {
        literal
    }
}

impl<T: Type<Value = i32>> FromLiteral<i32> for T {
    fn value(literal: i32) -> i32 {
        literal
    }
}

/// A property that takes a `T`. `D` gives its default, if that is always the same.
#[derive(Clone, Copy)]
pub struct Property<T, D = ()> {
    pub name: &'static str,
    /// The entries that it is declared with, its own included.
    pub group: &'static [PropertyDoc],
    pub default: D,
    ty: PhantomData<T>,
}

impl<T, D> Property<T, D> {
    pub const fn new(name: &'static str, group: &'static [PropertyDoc], default: D) -> Self {
        Self { name, group, default, ty: PhantomData }
    }

    /// Its value as it is written on the statement itself, for one that no style reaches.
    pub fn on(self, node: &Node) -> Option<&Expr> {
        node.prop(self.name)
    }
}

impl<T: Read, D: OrDefault<T::Value>> Property<T, D> {
    pub fn read<'a>(
        self,
        eval: &mut Evaluator<'a>,
        expr: &Expr,
        scope: &Scope<'a>,
    ) -> Result<T::Value> {
        T::read(eval, expr, scope)
    }

    /// Reads it from the statement itself.
    pub fn read_on<'a>(
        self,
        eval: &mut Evaluator<'a>,
        node: &Node,
        scope: &Scope<'a>,
    ) -> Result<D::Output> {
        let given = self.on(node).map(|expr| T::read(eval, expr, scope)).transpose()?;
        Ok(self.default.apply(given))
    }
}

/// What reading a property gives: a value if it has a default, and an option if not.
pub trait OrDefault<V>: Copy {
    type Output;
    fn apply(self, given: Option<V>) -> Self::Output;
}

impl<V> OrDefault<V> for () {
    type Output = Option<V>;
    fn apply(self, given: Option<V>) -> Option<V> {
        given
    }
}

impl<V> OrDefault<V> for fn() -> V {
    type Output = V;
    fn apply(self, given: Option<V>) -> V {
        given.unwrap_or_else(self)
    }
}

/// An identifier as a layout spells it, which is without Rust's `r#`.
pub const fn spelling(identifier: &str) -> &str {
    match identifier.as_bytes() {
        [b'r', b'#', ..] => identifier.split_at(2).1,
        _ => identifier,
    }
}

/// Declares a group of properties.
///
/// ```text
/// properties!(OWN: Own {
///     /// Fills from the bottom.
///     vertical: Switch = false,
///     /// The colour of the empty part.
///     track: Color => "the theme's `track`",
/// });
/// ```
///
/// `OWN.vertical` is then the [`Property`] to read, and `OWN.all` describes the group. A default
/// after `=` is the value that reading gives. One after `=>` describes what the reader works out.
/// An entry that nothing reads is dead code, which the compiler reports.
macro_rules! properties {
    ($group:ident: $fields:ident {$(
        $(#[doc = $doc:literal])+
        $name:ident: $ty:ty $(= $default:literal)? $(=> $described:literal)?,
    )+}) => {
        pub struct $fields {
            pub all: &'static [pixplan_syntax::PropertyDoc],
            $(pub $name: $crate::properties::Property<$ty, properties!(@type $ty $(, $default)?)>,)+
        }

        pub const $group: $fields = {
            const ALL: &[pixplan_syntax::PropertyDoc] = &[$(pixplan_syntax::PropertyDoc {
                name: $crate::properties::spelling(stringify!($name)),
                ty: <$ty as $crate::properties::Type>::TAKES,
                live: <$ty as $crate::properties::Type>::LIVE,
                default: concat!($("`", $default, "`",)? $($described)?),
                doc: concat!($($doc),+).trim_ascii_start(),
            }),+];
            $fields {
                all: ALL,
                $($name: $crate::properties::Property::new(
                    $crate::properties::spelling(stringify!($name)),
                    ALL,
                    properties!(@default $ty $(, $default)?),
                ),)+
            }
        };
    };
    (@type $ty:ty) => { () };
    (@type $ty:ty, $default:literal) => { fn() -> <$ty as $crate::properties::Type>::Value };
    (@default $ty:ty) => { () };
    (@default $ty:ty, $default:literal) => {
        || <$ty as $crate::properties::FromLiteral<_>>::value($default)
    };
}

pub(crate) use properties;
