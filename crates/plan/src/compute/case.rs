//! Upper and lower case in every script. Firmware links the tables only if its plan needs them.

/// The last letter of Latin-1, whose capital is the one letter beyond it that every runtime knows.
const CAPITAL_Y_DIAERESIS: char = 'Ÿ';

/// A letter in one case. It stays if that takes several letters, as for `ß`, or more bytes. So does
/// `µ`, whose capital would read as mega.
pub fn of_char(letter: char, upper: bool) -> char {
    let changed = match upper {
        true if letter.to_uppercase().len() > 1 || letter == 'µ' => None,
        true => letter.to_uppercase().next(),
        // Only `İ` gives several: an `i` and a second dot.
        false => letter.to_lowercase().next(),
    };
    changed.filter(|changed| changed.len_utf8() <= letter.len_utf8()).unwrap_or(letter)
}

fn has_case(letter: char) -> bool {
    letter.is_lowercase() || letter.is_uppercase()
}

/// Whether changing its case takes the tables.
pub fn needs_tables(letter: char) -> bool {
    letter > 'ÿ'
        && letter != CAPITAL_Y_DIAERESIS
        && [true, false].iter().any(|&upper| of_char(letter, upper) != letter)
}

/// Changes the case of `text`, and gives its new length, which is never greater.
pub type Change = fn(text: &mut [u8], upper: bool) -> usize;

/// A [`Change`] of the letters of every script.
pub fn change(text: &mut [u8], upper: bool) -> usize {
    let first =
        |text: &[u8]| text.get(..text.len().min(4))?.utf8_chunks().next()?.valid().chars().next();
    let (mut read, mut written, mut in_word) = (0, 0, false);
    while let Some(letter) = text.get(read..).and_then(first) {
        read += letter.len_utf8();
        let changed = match letter {
            // Greek has another small sigma for the end of a word.
            'Σ' if !upper && in_word && !text.get(read..).and_then(first).is_some_and(has_case) => {
                'ς'
            }
            _ => of_char(letter, upper),
        };
        for (slot, byte) in
            text.iter_mut().skip(written).zip(changed.encode_utf8(&mut [0; 4]).bytes())
        {
            *slot = byte;
        }
        (written, in_word) = (written + changed.len_utf8(), has_case(letter));
    }
    written
}

/// The same [`Change`] for text in which no letter [`needs_tables`].
pub fn change_latin1(text: &mut [u8], upper: bool) -> usize {
    let mut previous = &mut 0;
    for byte in &mut *text {
        // In both ASCII and the UTF-8 of Latin-1, the cases differ in one bit of the last byte.
        let capital = *byte & !0x20;
        if capital.is_ascii_uppercase()
            || (*previous == 0xc3 && matches!(capital, 0x80..=0x96 | 0x98..=0x9e))
        {
            *byte = if upper { capital } else { capital | 0x20 };
        } else if matches!((*previous, *byte), (0xc3, 0xbf) | (0xc5, 0xb8)) {
            (*previous, *byte) = if upper { (0xc5, 0xb8) } else { (0xc3, 0xbf) };
        }
        previous = byte;
    }
    text.len()
}
