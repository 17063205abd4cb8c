use std::io::{self, Write};

use super::{OwnedEvent, ReadError, Reader, Writer};
use crate::{Bus, Event, Transfer};

fn rewrite(text: &[u8]) -> Result<String, ReadError> {
    Reader::new(text).map(|event| Ok(format!("{}\n", event?))).collect()
}

#[test]
fn every_kind_of_line_survives_a_round_trip() {
    let text = "pin v0_9 1\nwait 7ns\nwait 10us\nwait 2000ms\nawait busy 0\nspi\nspi aea2c8\n\
                spi 32002c00 quad ffee\nspi quad 01\nspi 7923 read 1\nspi read 2\ni2c 3c 00ae\n\
                i2c 0f 1d read 1\ni2c 0e read 1\nscanout 8 599 ff0000\nframe\n";
    assert_eq!(rewrite(text.as_bytes()).unwrap(), text);
}

#[test]
fn text_from_other_tools_is_accepted() {
    let text = b"\xef\xbb\xbf# caf\xe9\r\n\r\n\tspi\tAEa2 # off\r\nwait 1.5ms#x\nframe";
    assert_eq!(rewrite(text).unwrap(), "spi aea2\nwait 1500us\nframe\n");
}

#[test]
fn faults_name_their_place() {
    for (line, column, message) in [
        ("spy ae", 1, "`spy` is not an event"),
        ("spi aeg0", 7, "`g` is not a hex digit"),
        ("spi aeé0", 7, "`é` is not a hex digit"),
        ("spi aea", 5, "`aea` has an odd number of hex digits"),
        ("spi ae a2", 8, "`a2` was not expected here"),
        ("spi 79 read 70000", 13, "`70000` is not a count of bytes from 0 to 65535"),
        ("pin dc", 7, "the level is missing"),
        ("pin dc 2", 8, "`2` is not 0 or 1"),
        ("pin \x1b[m 1", 5, "`\u{fffd}[m` is not a pin's name"),
        ("wait 10", 6, "`10` does not end in ns, us or ms"),
        ("wait -1ms", 6, "`-1ms` is not a length of time"),
        ("wait 18446744073710ms", 6, "`18446744073710ms` is too long a wait"),
        ("i2c 80 00", 5, "`80` is above 7f, so it may include the read/write bit"),
        ("i2c 3c00ae", 5, "`3c00ae` is not an address of two hex digits"),
        ("scanout 1 +2 00", 11, "`+2` is not a row from 0 to 65535"),
        ("scanout 1 2", 12, "the hex is missing"),
        ("frame 1", 7, "`1` was not expected here"),
    ] {
        let error = rewrite(format!("frame\n# note\n{line}\n").as_bytes()).unwrap_err();
        assert_eq!((error.line, error.column, &*error.message), (3, column, message));
    }
}

#[test]
fn a_fault_in_a_megabyte_line_is_shown_briefly() {
    let hex = "a5".repeat(300_000);
    let event: OwnedEvent = format!("spi {hex}{hex}").parse().unwrap();
    assert_eq!(event.as_event().transfer().unwrap().written(), 600_000);
    let error = rewrite(format!("spi {hex}x{hex}").as_bytes()).unwrap_err();
    assert_eq!((error.column, error.width), (600_005, 1));
    assert_eq!(error.text.chars().nth(error.text_column - 1), Some('x'));
    assert!(error.text.len() < 120);
}

#[test]
fn reading_goes_on_after_a_bad_line_but_not_after_a_bad_file() {
    let good = |text: &[u8]| Reader::new(text).map(|event| event.is_ok()).collect::<Vec<_>>();
    assert_eq!(good(b"oops\nframe\n"), [false, true]);
    assert_eq!(good(b"\xff\xfef\0\n\0f\0\n\0"), [false]);
    let endless: Vec<_> = Reader::new(io::BufReader::new(io::repeat(b'0'))).collect();
    assert!(matches!(&endless[..], [Err(error)] if error.message.contains("64 MiB")));
}

#[test]
fn an_owned_event_ignores_the_split_of_a_one_lane_transfer() {
    let owned = |head, body| OwnedEvent::from(Event::Spi(Transfer::new(head, body)));
    assert_eq!(owned(&[1], &[2]), owned(&[], &[1, 2]));
}

#[test]
fn the_writer_flushes_at_each_frame() {
    struct Flushes<'a>(Vec<u8>, &'a mut Vec<String>);
    impl Write for Flushes<'_> {
        fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
            self.0.write(bytes)
        }
        fn flush(&mut self) -> io::Result<()> {
            self.1.push(String::from_utf8(std::mem::take(&mut self.0)).unwrap());
            Ok(())
        }
    }
    let mut flushed = Vec::new();
    let mut writer = Writer::new(Flushes(Vec::new(), &mut flushed));
    writer.comment("two\nlines").unwrap();
    for event in [Event::Spi(Transfer::new(&[0x2c], &[0xff])), Event::Frame, Event::Frame] {
        writer.send(event, &mut []).unwrap();
    }
    drop(writer);
    assert_eq!(flushed, ["# two\n# lines\nspi 2cff\nframe\n", "frame\n"]);
}
