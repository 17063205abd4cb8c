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

    /// In lower case, in any script.
    #[example("lower(\"Öl\")" => "öl")]
    fn lower(text: Text) -> Text {
        text.recase(false)
    }

    /// In upper case, in any script. `ß` and `µ` stay as they are.
    #[example("upper(\"café\")" => "CAFÉ")]
    fn upper(text: Text) -> Text {
        text.recase(true)
    }
}
