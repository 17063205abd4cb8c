//! Puts a line of mixed directions into the order in which it is seen.
//!
//! This is the implicit part of the Unicode bidirectional algorithm: letters, numbers, marks,
//! brackets and other neutrals, without explicit embeddings.

use pixplan_plan::compute::utf8;
use pixplan_plan::scene::{GLYPH_CHAR, GLYPH_DIGIT, GLYPH_LEFT, GLYPH_MARK, GLYPH_RIGHT, RunEntry};

use super::font::Font;

/// While a line is being ordered, each entry's position holds one of these, and then its level.
const LEFT: i16 = 0;
const RIGHT: i16 = 1;
/// A digit among right-to-left text.
const NUMBER: i16 = 2;
const NEUTRAL: i16 = 3;

const MIRRORED_PAIRS: &[u8] = b"()<>[]{}\xab\xbb";

/// A table, so that firmware whose fonts all run from left to right can leave this code out.
pub struct Bidi {
    pub(super) starts_right_to_left: fn(Font<'_>, &[u8]) -> bool,
    pub(super) reorder: fn(Font<'_>, &mut [RunEntry], bool) -> Option<i32>,
}

pub static BIDI: Bidi = Bidi { starts_right_to_left, reorder };

/// Whether the first letter of the paragraph runs from right to left.
fn starts_right_to_left(font: Font<'_>, mut text: &[u8]) -> bool {
    while let Some(char) = utf8::next(&mut text).filter(|&char| char != '\n'.into()) {
        let flags = font.find(char).map_or(0, |index| font.flags(index));
        if flags & (GLYPH_LEFT | GLYPH_RIGHT) != 0 {
            return flags & GLYPH_RIGHT != 0;
        }
    }
    false
}

/// Gives both brackets of a pair one direction, from the text in them and before them.
fn pair_brackets(font: Font<'_>, line: &mut [RunEntry], base: i16) -> Option<()> {
    let char_of = |entry: &RunEntry| font.flags(entry.number.get()) & GLYPH_CHAR;
    let mut before = base;
    for at in 0..line.len() {
        let (opener, rest) = line.get_mut(at..)?.split_first_mut()?;
        let open = char_of(opener);
        if b"([{".iter().any(|&byte| open == byte.into()) {
            // In ASCII the closer comes straight after `(`, and second after the others.
            let close = open + 1 + u32::from(open != '('.into());
            let (mut depth, mut class) = (1, NEUTRAL);
            for entry in rest {
                depth += i32::from(char_of(entry) == open) - i32::from(char_of(entry) == close);
                if depth == 0 {
                    (opener.position, entry.position) = (class.into(), class.into());
                    break;
                }
                if entry.position != NEUTRAL && class != base {
                    class = if entry.position.get().min(RIGHT) == base { base } else { before };
                }
            }
        }
        if opener.position != NEUTRAL {
            before = opener.position.get().min(RIGHT);
        }
    }
    Some(())
}

/// Reorders and places a line, and gives its width. A line that runs only left to right is left alone.
fn reorder(font: Font<'_>, line: &mut [RunEntry], right_to_left: bool) -> Option<i32> {
    let flags = |line: &[RunEntry], at: usize| {
        line.get(at).map_or(0, |entry| font.flags(entry.number.get()))
    };
    (right_to_left || (0..line.len()).any(|at| flags(line, at) & GLYPH_RIGHT != 0)).then_some(())?;
    let base = i16::from(right_to_left);

    let (mut letter, mut class) = (base, base);
    for at in 0..line.len() {
        let own = flags(line, at);
        let [after_digit, before_digit] =
            [at.wrapping_sub(1), at + 1].map(|at| flags(line, at) & GLYPH_DIGIT != 0);
        let is_in = |set: &[u8]| set.iter().any(|&byte| own & GLYPH_CHAR == byte.into());
        let in_number = (after_digit && before_digit && is_in(b".,:/+-"))
            || ((after_digit || before_digit) && is_in(b"%#$\xa3\xa5\xb0\xb1"));
        if own & (GLYPH_LEFT | GLYPH_RIGHT) != 0 {
            letter = i16::from(own & GLYPH_RIGHT != 0);
            class = letter;
        } else if own & GLYPH_DIGIT != 0 || in_number {
            class = if letter == RIGHT { NUMBER } else { LEFT };
        } else if own & GLYPH_MARK == 0 {
            class = NEUTRAL;
        }
        line.get_mut(at)?.position.set(class);
    }

    pair_brackets(font, line, base);

    let mut before = base;
    for at in 0..line.len() {
        let (entry, rest) = line.get_mut(at..)?.split_first_mut()?;
        let mut class = entry.position.get();
        if class == NEUTRAL {
            let after =
                rest.iter().map(|entry| entry.position.get()).find(|&class| class != NEUTRAL);
            class = if after.unwrap_or(base).min(RIGHT) == before { before } else { base };
        } else {
            before = class.min(RIGHT);
        }
        entry.position.set(if class == LEFT { 2 * base } else { class });
    }

    for level in [2, 1] {
        line.split_mut(|entry| entry.position.get() < level).for_each(<[_]>::reverse);
    }

    // A mark is drawn over the glyph before it, so it goes back behind its letter.
    let is_reversed_mark = |entry: &RunEntry| {
        entry.position == RIGHT && font.flags(entry.number.get()) & GLYPH_MARK != 0
    };
    line.split_inclusive_mut(|entry| !is_reversed_mark(entry)).for_each(<[_]>::reverse);

    let (mut pen, mut previous, mut previous_flags) = (0_i32, 0, 0);
    for entry in line {
        let mut index = entry.number.get();
        let side =
            MIRRORED_PAIRS.iter().position(|&byte| font.flags(index) & GLYPH_CHAR == byte.into());
        if let Some(&twin) =
            side.and_then(|side| MIRRORED_PAIRS.get(side ^ 1)).filter(|_| entry.position == RIGHT)
        {
            index = font.find(twin.into()).unwrap_or(index);
        }
        pen += font.kerning(previous, previous_flags, index);
        *entry = RunEntry { number: index.into(), position: (pen as i16).into() };
        pen = (pen + font.advance(index)).clamp(0, i16::MAX.into());
        (previous, previous_flags) = (index, font.flags(index));
    }
    Some(pen)
}
