//! Functions that give text.

use super::arguments::Icon;
use super::entry::functions;
use crate::value::Text;

functions! {
    /// An icon, as a character for a string.
    #[example("len(icon(wifi))" => "1")]
    fn icon(name: Icon) -> Text {
        name
    }

    /// With the letters of ASCII and Latin-1 in lower case.
    #[example("lower(\"Öl\")" => "öl")]
    fn lower(text: Text) -> Text {
        text.recase(false)
    }

    /// With the letters of ASCII and Latin-1 in upper case.
    #[example("upper(\"café\")" => "CAFÉ")]
    fn upper(text: Text) -> Text {
        text.recase(true)
    }
}
