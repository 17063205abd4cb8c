//! Drawing a picture with characters.

use std::fmt::Write as _;
use std::io::{self, IsTerminal};

use crate::Picture;

/// When nothing says how wide the output is: a 128-pixel panel fits, as it does in most CI logs.
const DEFAULT_COLUMNS: u32 = 160;

/// What a terminal can show.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Terminal {
    /// How many characters fit on a line.
    pub columns: u32,
    /// How many lines the picture may take, if it must not scroll.
    pub rows: Option<u32>,
    /// Whether it takes 24-bit colour.
    pub color: bool,
}

impl Terminal {
    /// The one on stdout, or plain text if that is a file or a pipe.
    pub fn stdout() -> Self {
        let is_terminal = io::stdout().is_terminal();
        let size = terminal_size::terminal_size_of(io::stdout());
        Self {
            columns: size.map_or(DEFAULT_COLUMNS, |(width, _)| width.0.into()),
            rows: size.map(|(_, height)| u32::from(height.0).saturating_sub(2)),
            color: is_terminal && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty()),
        }
    }

    /// Lines that each end in a newline. A character is two pixels, one above the other, and a picture
    /// that is too large is shrunk by a whole factor.
    pub fn draw(self, picture: &Picture) -> String {
        let fit = |pixels: u32, room: u32| pixels.div_ceil(room.max(1));
        let is_two_level =
            picture.pixels().iter().all(|&pixel| pixel == [0; 3] || pixel == [255; 3]);
        // Shrinking ruins one-pixel strokes, so such a picture scrolls rather than shrinks, and a wide
        // one is drawn in Braille patterns, which hold eight pixels each.
        let rows = self.rows.filter(|_| !is_two_level).unwrap_or(u32::MAX / 2);
        let shrink = fit(picture.width(), self.columns).max(fit(picture.height(), 2 * rows)).max(1);
        if is_two_level && shrink == 2 {
            return braille(picture);
        }
        let (mut text, mut colors) = (String::new(), None);
        for row in 0..picture.height().div_ceil(2 * shrink) {
            for column in 0..picture.width().div_ceil(shrink) {
                let [upper, lower] = [0, 1].map(|half| {
                    average(picture, column * shrink, (2 * row + half) * shrink, shrink)
                });
                if !self.color {
                    // Thin strokes fade as they shrink, so it takes less to count as lit.
                    let is_lit = |pixel: [u8; 3]| {
                        pixel.into_iter().max() >= Some(if shrink == 1 { 128 } else { 80 })
                    };
                    text.push(
                        [' ', '▀', '▄', '█']
                            [usize::from(is_lit(upper)) + 2 * usize::from(is_lit(lower))],
                    );
                    continue;
                }
                if colors.replace((upper, lower)) != Some((upper, lower)) {
                    let ([r, g, b], [red, green, blue]) = (upper, lower);
                    _ = write!(text, "\x1b[38;2;{r};{g};{b};48;2;{red};{green};{blue}m");
                }
                text.push('▀');
            }
            text += if colors.take().is_some() { "\x1b[0m\n" } else { "\n" };
        }
        text
    }
}

fn average(picture: &Picture, left: u32, top: u32, side: u32) -> [u8; 3] {
    let square = || (0..side * side).map(|at| picture.pixel(left + at % side, top + at / side));
    std::array::from_fn(|channel| {
        (square().map(|pixel| u32::from(pixel[channel])).sum::<u32>() / (side * side)) as u8
    })
}

fn braille(picture: &Picture) -> String {
    // The column and row of each bit of a pattern, from the lowest.
    const DOTS: [(u32, u32); 8] = [(0, 0), (0, 1), (0, 2), (1, 0), (1, 1), (1, 2), (0, 3), (1, 3)];
    let mut text = String::new();
    for top in (0..picture.height()).step_by(4) {
        for left in (0..picture.width()).step_by(2) {
            let bits = DOTS.iter().rev().fold(0, |bits, &(x, y)| {
                bits << 1 | u32::from(picture.pixel(left + x, top + y) != [0; 3])
            });
            text.extend(char::from_u32(0x2800 + bits));
        }
        text.push('\n');
    }
    text
}
