//! Splits a stream into lines without ever holding a huge one.

use std::io::{BufRead, Read};

use super::LARGEST_INPUT;

/// Each line that is not blank, with its number. A bad line does not end the stream.
pub struct Lines<R> {
    reader: Option<R>,
    number: u64,
}

impl<R: BufRead> Lines<R> {
    pub fn new(reader: R) -> Self {
        Self { reader: Some(reader), number: 0 }
    }
}

impl<R: BufRead> Iterator for Lines<R> {
    type Item = (u64, Result<String, String>);

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            let reader = self.reader.as_mut()?;
            self.number += 1;
            let mut bytes = Vec::new();
            let line = match reader.take(LARGEST_INPUT as u64 + 1).read_until(b'\n', &mut bytes) {
                Ok(0) => return None,
                Ok(length) if length > LARGEST_INPUT => {
                    if !bytes.ends_with(b"\n") {
                        let _ = reader.skip_until(b'\n');
                    }
                    Err(format!("the line is longer than {LARGEST_INPUT} bytes"))
                }
                Ok(_) => String::from_utf8(bytes).map_err(|_| "the line is not UTF-8".into()),
                Err(error) => {
                    self.reader = None;
                    Err(error.to_string())
                }
            };
            let line = line.map(|line| line.trim_start_matches('\u{feff}').trim_end().to_owned());
            if !line.as_ref().is_ok_and(String::is_empty) {
                return Some((self.number, line));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bad_lines_are_skipped_and_the_last_needs_no_newline() {
        let huge = vec![b'x'; 3 * LARGEST_INPUT];
        let input = [b"\xef\xbb\xbfa\r\n\n\xff\n", &huge[..], b"\nb"].concat();
        let lines: Vec<_> = Lines::new(&input[..]).map(|(at, line)| (at, line.ok())).collect();
        assert_eq!(lines, [(1, Some("a".into())), (3, None), (4, None), (5, Some("b".into()))]);
    }
}
