//! Files as editors save them.

use std::io::{self, Read};

use pixplan_syntax::{DecodeReader, decode};

use crate::outline::outline;
use crate::tree;

const CLEAN: &str = "text \"café 𝄞\"\nrect\n";

fn saved_forms(text: &str) -> Vec<Vec<u8>> {
    let forms = |text: String| {
        let utf16 = |bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
        [utf16(u16::to_le_bytes), utf16(u16::to_be_bytes), text.clone().into_bytes()]
    };
    [text.to_owned(), format!("\u{feff}{text}")].into_iter().flat_map(forms).collect()
}

#[test]
fn every_saved_form_gives_the_clean_text() {
    for text in
        [CLEAN.replace('\n', "\r\n"), CLEAN.replace('\n', "\r"), CLEAN.replace('é', "e\u{301}")]
    {
        for bytes in saved_forms(&text) {
            assert_eq!(decode(&bytes).as_deref(), Ok(CLEAN), "{bytes:x?}");
        }
    }
}

#[test]
fn odd_spaces_separate_arguments() {
    assert_eq!(outline(&tree("\u{a0}a\tb\u{a0}c\u{3000}x=(1\u{202f}+ 2)")), "a b c x=(1+2)");
}

#[test]
fn what_is_not_unicode_text_is_refused_with_its_cause() {
    let cases: [(&[u8], _, _); 5] = [
        (b"a\r\ntext \"20\xb0C\"", (2, 9), "Windows-1252"),
        (b"text \"\xce\xc2\xb6\xc8\"", (1, 7), "GBK"),
        (b"\xff\xfea\0\n\0b", (2, 1), "cut short"),
        (b"\xff\xfe\0\0a\0\0\0", (1, 1), "UTF-32"),
        (b"\x89PNG\r\n\x1a\n\0\0", (1, 1), "binary"),
    ];
    for (bytes, position, cause) in cases {
        let error = decode(bytes).unwrap_err();
        assert_eq!(error.position(), position, "{error}");
        assert!(error.cause().contains(cause), "{error}");
    }
}

struct ByteByByte<'a>(&'a [u8]);

impl Read for ByteByByte<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(&mut buffer[..1])
    }
}

#[test]
fn a_stream_decodes_however_it_is_split() {
    for bytes in saved_forms(CLEAN) {
        assert_eq!(io::read_to_string(DecodeReader::new(ByteByByte(&bytes))).unwrap(), CLEAN);
        assert_eq!(io::read_to_string(DecodeReader::new(&bytes[..])).unwrap(), CLEAN);
    }
    assert_eq!(io::read_to_string(DecodeReader::new(&b"a"[..])).unwrap(), "a");
    assert!(io::read_to_string(DecodeReader::new(&b"\xff\xfea\0b"[..])).is_err());
}
