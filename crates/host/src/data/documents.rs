//! Splitting a stream into JSON objects: one on each line, indented over many, or the items of an array.

use std::collections::VecDeque;
use std::io::BufRead;

use super::lines::{BadLine, Lines};

/// The text of one object, or of something that is in the place of one.
#[derive(Debug, Default)]
pub struct Document {
    pub text: String,
    /// How many characters come before it on its first line.
    pub indent: usize,
}

/// Each document with the number of its first line, as soon as its last line has come. One that was
/// cut short does not take the next with it.
pub struct Documents<R> {
    lines: Lines<R>,
    longest: usize,
    ready: VecDeque<(usize, Result<Document, BadLine>)>,
    open: Option<Open>,
    /// The line on which an array of documents began.
    array: Option<usize>,
}

/// A document whose end is still to come.
#[derive(Default)]
struct Open {
    document: Document,
    first_line: usize,
    last_line: usize,
    brackets: Vec<u8>,
    /// Whether one of its lines ends in an opening bracket, which shows that it is meant to span lines.
    is_spread: bool,
}

impl Open {
    /// Whether an object at the very start of the next line is a part of this one.
    fn expects_object(&self) -> bool {
        let text = &self.document.text;
        let is_in_list = self.brackets.last() == Some(&b'[');
        self.is_spread && (text.ends_with([':', '[']) || is_in_list && text.ends_with(','))
    }

    /// How much of `text` it takes to end, if it ends there.
    fn end_in(&mut self, text: &str) -> Option<usize> {
        let (mut in_string, mut escaped) = (false, false);
        for (at, byte) in text.bytes().enumerate() {
            match byte {
                b'"' if !escaped => in_string = !in_string,
                b'{' | b'[' if !in_string => self.brackets.push(byte),
                b'}' | b']' if !in_string => {
                    self.brackets.pop();
                    if self.brackets.is_empty() {
                        return Some(at + 1);
                    }
                }
                _ => {}
            }
            escaped = in_string && byte == b'\\' && !escaped;
        }
        // No string spans lines.
        in_string.then_some(text.len())
    }
}

impl<R: BufRead> Documents<R> {
    /// `longest` is in bytes, and a whole number of MiB.
    pub fn new(reader: R, longest: usize) -> Self {
        let (ready, open, array) = Default::default();
        Self { lines: Lines::new(reader, longest), longest, ready, open, array }
    }

    fn close(&mut self) {
        self.ready.extend(self.open.take().map(|open| (open.first_line, Ok(open.document))));
    }

    fn split(&mut self, number: usize, line: &str) {
        if line.starts_with('{') && self.open.as_ref().is_some_and(|open| !open.expects_object()) {
            self.close();
        }
        let (mut rest, mut counted, mut indent) = (line, 0, 0);
        loop {
            if self.open.is_none() {
                rest = self.skip_to_document(number, rest);
                if rest.is_empty() {
                    return;
                }
                let start = line.len() - rest.len();
                indent += line[std::mem::replace(&mut counted, start)..start].chars().count();
            }
            let is_stray = self.open.is_none() && !rest.trim_start().starts_with('{');
            let open = self.open.get_or_insert_with(|| Open {
                document: Document { text: String::new(), indent },
                first_line: number,
                last_line: number,
                ..Open::default()
            });
            let end = if is_stray { Some(rest.len()) } else { open.end_in(rest) };
            // Outside an array, anything after the end is a fault in this document.
            let own;
            (own, rest) = rest.split_at(end.filter(|_| self.array.is_some()).unwrap_or(rest.len()));
            let text = &mut open.document.text;
            text.extend(std::iter::repeat_n('\n', (number - open.last_line).min(self.longest)));
            text.push_str(own);
            open.last_line = number;
            open.is_spread |= own.ends_with(['{', '[']);
            if text.len() > self.longest {
                let message = format!("this object is larger than {} MiB", self.longest >> 20);
                self.ready.push_back((open.first_line, Err(BadLine::new(message))));
                self.open = None;
            } else if end.is_some() {
                self.close();
            }
            if rest.is_empty() {
                return;
            }
        }
    }

    /// Passes the brackets and commas of an array of documents.
    fn skip_to_document<'t>(&mut self, number: usize, mut text: &'t str) -> &'t str {
        if self.array.is_none() {
            let items = text.trim_start().strip_prefix('[').map(str::trim_start);
            // A log's `[INFO]` begins no array.
            match items.filter(|items| items.is_empty() || items.starts_with(['{', ']'])) {
                Some(items) => (self.array, text) = (Some(number), items),
                None => return text,
            }
        }
        text = text.trim_start_matches(|char: char| char == ',' || char.is_whitespace());
        text.strip_prefix(']').inspect(|_| self.array = None).unwrap_or(text)
    }
}

impl<R: BufRead> Iterator for Documents<R> {
    type Item = (usize, Result<Document, BadLine>);

    fn next(&mut self) -> Option<Self::Item> {
        while self.ready.is_empty() {
            match self.lines.next() {
                Some((number, Ok(line))) => self.split(number, &line),
                Some((number, Err(bad))) => {
                    self.open = None;
                    return Some((number, Err(bad)));
                }
                None if self.open.is_some() => self.close(),
                None => {
                    let message = "this array has no `]`; the file may have been cut short";
                    return Some((self.array.take()?, Err(BadLine::new(message))));
                }
            }
        }
        self.ready.pop_front()
    }
}

#[cfg(test)]
mod tests {
    use serde_json::{Value as Json, json};

    use super::*;

    fn read(text: &str) -> Vec<(usize, Option<Json>)> {
        let parse = |document: Document| serde_json::from_str(&document.text).ok();
        let documents = Documents::new(text.as_bytes(), 1 << 20);
        documents.map(|(line, document)| (line, document.ok().and_then(parse))).collect()
    }

    #[test]
    fn every_way_to_save_objects_gives_the_same_ones() {
        let objects = [json!({"a": "}\"[\\", "b": [{"c": 1}, {}]}), json!({}), json!({"é": 2})];
        let array = Json::from(&objects[..]);
        let each = |write: fn(&Json) -> String| objects.iter().map(write).collect::<String>();
        let flat = format!("{array:#}").lines().map(|it| format!("{}\r\n", it.trim())).collect();
        let (lines, indented) = (each(|it| format!("{it}\n")), each(|it| format!("{it:#}\n\n")));
        for text in [array.to_string(), format!("{array:#}"), flat, lines, indented] {
            let found: Vec<_> = read(&text).into_iter().map(|(_, it)| it.unwrap()).collect();
            assert_eq!(found, objects, "{text}");
        }
    }

    #[test]
    fn what_is_cut_short_or_stray_costs_only_itself() {
        for bad in ["{", "{\"a\":", "{\"a\": [1,", "{\"a\": \"x", "[INFO] up", "}", "{} {}"] {
            let found = read(&format!("{bad}\n{{\"b\": 1}}\n"));
            assert_eq!(found, [(1, None), (2, Some(json!({"b": 1})))], "{bad}");
        }
        assert_eq!(read("[\n{},"), [(2, Some(json!({}))), (1, None)]);
    }
}
