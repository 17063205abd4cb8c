//! What Unicode says about single characters.

use pixplan_plan::model::Direction;
use unicode_bidi::{BidiClass, bidi_class};
use unicode_linebreak::{BreakClass, break_property};

/// The name of the character's script, if its letters must be joined, reordered or stacked to be
/// read. pixplan draws one glyph for each character, so it cannot show such a script.
pub fn needs_shaping(char: char) -> Option<&'static str> {
    Some(match u32::from(char) {
        // Digits and punctuation stand alone.
        0x60c | 0x61b | 0x61c | 0x61f | 0x660..=0x66d | 0x6f0..=0x6f9 => return None,
        0x964..=0x96f | 0x9f3 | 0xe3f | 0xe50..=0xe59 => return None,
        0x600..=0x6ff | 0x750..=0x77f | 0x870..=0x8ff => "Arabic",
        0x700..=0x74f | 0x860..=0x86f => "Syriac",
        0x780..=0x7bf => "Thaana",
        0x7c0..=0x7ff => "N'Ko",
        0x840..=0x85f => "Mandaic",
        0x900..=0x97f | 0xa8e0..=0xa8ff => "Devanagari",
        0x980..=0x9ff => "Bengali",
        0xa00..=0xa7f => "Gurmukhi",
        0xa80..=0xaff => "Gujarati",
        0xb00..=0xb7f => "Odia",
        0xb80..=0xbff => "Tamil",
        0xc00..=0xc7f => "Telugu",
        0xc80..=0xcff => "Kannada",
        0xd00..=0xd7f => "Malayalam",
        0xd80..=0xdff => "Sinhala",
        0xe00..=0xe7f => "Thai",
        0xe80..=0xeff => "Lao",
        0xf00..=0xfff => "Tibetan",
        0x1000..=0x109f | 0xa9e0..=0xa9ff | 0xaa60..=0xaa7f => "Myanmar",
        0x1100..=0x11ff | 0xa960..=0xa97f | 0xd7b0..=0xd7ff => "Hangul jamo",
        0x1780..=0x17ff => "Khmer",
        0x1800..=0x18af => "Mongolian",
        0x1a20..=0x1aaf => "Tai Tham",
        0x1b00..=0x1b7f => "Balinese",
        0x1b80..=0x1bbf => "Sundanese",
        0xa980..=0xa9df => "Javanese",
        0x11000..=0x11fff => "Brahmic",
        0x1e900..=0x1e95f => "Adlam",
        _ => return None,
    })
}

/// Whether a character only steers layout, and needs no glyph.
pub fn is_invisible(char: char) -> bool {
    matches!(
        u32::from(char),
        0xad | 0x34f | 0x61c | 0x200b..=0x200f | 0x202a..=0x202e | 0x2060..=0x2069
            | 0xfe00..=0xfe0f | 0xfeff | 0xe0100..=0xe01ef
    ) || is_newline(char)
}

pub fn is_newline(char: char) -> bool {
    matches!(char, '\n'..='\r' | '\u{85}' | '\u{2028}' | '\u{2029}')
}

/// Whether a character is a space that a line may break after.
pub fn is_space(char: char) -> bool {
    char.is_whitespace() && !matches!(char, '\u{a0}' | '\u{2007}' | '\u{202f}')
}

/// A character that is drawn alike, for a font that has only the one.
pub fn lookalike(char: char) -> Option<char> {
    Some(match char {
        '\u{b5}' => '\u{3bc}',
        '\u{3bc}' => '\u{b5}',
        '\u{2126}' => '\u{3a9}',
        '\u{3a9}' => '\u{2126}',
        '\u{212a}' => 'K',
        '\u{212b}' => 'Å',
        '\u{2010}'..='\u{2013}' | '\u{2212}' => '-',
        '‘' | '’' | '′' => '\'',
        '“' | '”' | '″' => '"',
        _ if char != ' ' && char.is_whitespace() => ' ',
        _ => return None,
    })
}

pub fn direction(char: char) -> Direction {
    match bidi_class(char) {
        // Icons go with the text around them.
        _ if crate::icons::is_icon(char) => Direction::Neutral,
        BidiClass::L => Direction::Left,
        BidiClass::R | BidiClass::AL => Direction::Right,
        BidiClass::EN | BidiClass::AN => Direction::Digit,
        BidiClass::NSM => Direction::Mark,
        _ => Direction::Neutral,
    }
}

pub fn is_mark(char: char) -> bool {
    !char.is_ascii() && bidi_class(char) == BidiClass::NSM
}

/// Whether a line may break on either side, as around an ideograph.
pub fn breaks(char: char) -> bool {
    use BreakClass::*;
    let is_wide_punctuation = matches!(char, '\u{3000}'..='\u{303f}' | '\u{ff01}'..='\u{ff65}');
    is_wide_punctuation
        || matches!(
            break_property(char.into()),
            Ideographic
                | ConditionalJapaneseStarter
                | HangulLvSyllable
                | HangulLvtSyllable
                | EmojiBase
                | ZeroWidthSpace
        )
}

pub fn closes(char: char) -> bool {
    use BreakClass::*;
    is_mark(char)
        || matches!(
            break_property(char.into()),
            ClosePunctuation
                | CloseParenthesis
                | Exclamation
                | InfixSeparator
                | Inseparable
                | NonStarter
                | ConditionalJapaneseStarter
                | NonBreakingGlue
                | WordJoiner
        )
}

pub fn opens(char: char) -> bool {
    use BreakClass::*;
    matches!(break_property(char.into()), OpenPunctuation | NonBreakingGlue | WordJoiner)
}
