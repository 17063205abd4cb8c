//! The few ways in which shapes put ink on a tile.

use pixplan_driver::Tile;
use pixplan_plan::{Depth, Rect};

/// Eight pixels' coverage in a word, the leftmost in the low byte.
type Eight = u64;

const EACH_BYTE: Eight = 0x0101_0101_0101_0101;

/// The channels of an RGB565 pixel, spread over a word with five spare bits above each.
const SPREAD_565: u32 = 0x07e0_f81f;

/// Up to this many pixels, writing each is quicker than copying.
const SHORT_ROW_PIXELS: usize = 16;

/// Rows of coverage: a byte a pixel if smooth, and otherwise a bit, the leftmost high.
#[derive(Clone, Copy)]
pub struct Stencil<'s> {
    pub width: u16,
    pub height: u16,
    pub smooth: bool,
    /// May run on past the last row, which lets that be read a word at a time.
    pub data: &'s [u8],
}

/// A tile, with a clip and an ink. Positions are those of the screen.
pub struct Surface<'t> {
    tile: Tile<'t>,
    depth: Depth,
    pixel_bytes: usize,
    clip: Rect,
    ink: [u8; 3],
    opacity: u8,
}

impl<'t> Surface<'t> {
    pub fn new(tile: Tile<'t>, depth: Depth) -> Self {
        Self {
            clip: tile.area,
            tile,
            depth,
            pixel_bytes: depth.tile_bytes(),
            ink: [0; 3],
            opacity: 255,
        }
    }

    pub fn is_mono(&self) -> bool {
        self.depth == Depth::Mono
    }

    pub fn clip(&self) -> Rect {
        self.clip
    }

    /// Limits painting to `clip`, and says whether any of the tile is left.
    pub fn clip_to(&mut self, clip: Rect) -> bool {
        self.clip = clip.intersection(self.tile.area);
        !self.clip.is_empty()
    }

    /// Takes a colour as `0xTTRRGGBB`.
    pub fn set_ink(&mut self, color: u32) {
        let [transparency, red, green, blue] = color.to_be_bytes();
        self.ink = self.depth.encode([red, green, blue]);
        self.opacity = self.crisp(!transparency);
    }

    /// Rounds coverage to all or nothing on a mono panel.
    #[inline]
    fn crisp(&self, coverage: u8) -> u8 {
        if self.is_mono() { (coverage as i8 >> 7) as u8 } else { coverage }
    }

    /// Where the top left pixel of `area`, which lies in the tile, starts.
    #[inline]
    fn offset(&self, area: Rect) -> usize {
        let from_edge = |position: i16, edge: i16| (i32::from(position) - i32::from(edge)) as usize;
        from_edge(area.top, self.tile.area.top) * self.tile.stride
            + from_edge(area.left, self.tile.area.left) * self.pixel_bytes
    }

    pub fn fill(&mut self, area: Rect) {
        let area = area.intersection(self.clip);
        if area.is_empty() {
            return;
        }
        if self.opacity != 255 {
            return self.shade(area, |_, _| 255);
        }
        let (start, stride, size) = (self.offset(area), self.tile.stride, self.pixel_bytes);
        let (mut length, mut rows) = (area.width() * size, area.height());
        if length == stride {
            (length, rows) = (length * rows, 1);
        }
        let Some(pixels) = self.tile.pixels.get_mut(start..start + (rows - 1) * stride + length)
        else {
            return;
        };
        let [first, second, third] = self.ink;
        if size == 1 || (first == second && (size == 2 || first == third)) {
            for row in 0..rows {
                pixels.get_mut(row * stride..row * stride + length).unwrap_or_default().fill(first);
            }
            return;
        }
        let mut done = length.min(SHORT_ROW_PIXELS * size);
        match pixels.get_mut(..done).unwrap_or_default() {
            row if size == 2 => row.as_chunks_mut().0.fill([first, second]),
            row => row.as_chunks_mut().0.fill(self.ink),
        }
        while done < length {
            let more = done.min(length - done);
            copy_start(pixels, done, more);
            done += more;
        }
        (1..rows).for_each(|row| copy_start(pixels, row * stride, length));
    }

    /// Inks each pixel of `area` as much as `coverage` says for its column and row.
    #[inline]
    pub fn shade(&mut self, area: Rect, coverage: impl Fn(i32, i32) -> u8) {
        let area = area.intersection(self.clip);
        if area.is_empty() {
            return;
        }
        let mut row = self.offset(area);
        for y in i32::from(area.top)..area.bottom.into() {
            let (mut at, mut x) = (row, i32::from(area.left));
            while x < area.right.into() {
                let count = (i32::from(area.right) - x).min(8);
                let eight = (x..x + count)
                    .rev()
                    .fold(0, |eight, x| eight << 8 | Eight::from(coverage(x, y)));
                if eight != 0 {
                    self.put_shaded(at, eight);
                }
                (at, x) = (at + 8 * self.pixel_bytes, x + 8);
            }
            row += self.tile.stride;
        }
    }

    fn put_shaded(&mut self, at: usize, eight: Eight) {
        let mono = self.is_mono();
        self.put(at, if mono { (eight >> 7 & EACH_BYTE) * 255 } else { eight }, !mono);
    }

    /// Inks the pixels that a stencil covers.
    pub fn stencil(
        &mut self,
        x: i32,
        y: i32,
        Stencil { width, height, smooth, data }: Stencil<'_>,
    ) {
        let area = Rect::new(x, y, width.into(), height.into()).intersection(self.clip);
        if area.is_empty() {
            return;
        }
        let stride = if smooth { usize::from(width) } else { usize::from(width).div_ceil(8) };
        let first_row = (i32::from(area.top) - y) as usize * stride;
        let mut column = (i32::from(area.left) - x) as usize;
        let (end, mut top) = (column + area.width(), self.offset(area));
        // Down each strip of eight columns, so that its shift and mask are worked out once.
        while column < end {
            let skipped = if smooth { 0 } else { column % 8 };
            let count = (8 - skipped).min(end - column);
            let inside = Eight::MAX >> (64 - 8 * count);
            let (mut from, mut at) = (first_row + if smooth { column } else { column / 8 }, top);
            for _ in 0..area.height() {
                let eight = if smooth {
                    load(data, from)
                } else {
                    expand(data.get(from).map_or(0, |bits| bits << skipped))
                };
                if eight & inside != 0 {
                    self.put(at, eight & inside, smooth);
                }
                (from, at) = (from + stride, at + self.tile.stride);
            }
            (column, top) = (column + count, top + count * self.pixel_bytes);
        }
    }

    /// Inks eight pixels. Unless `smooth`, each is covered fully or not at all.
    #[inline(always)]
    fn put(&mut self, at: usize, eight: Eight, smooth: bool) {
        let Some(pixels) = self.tile.pixels.get_mut(at..) else { return };
        match pixels.first_chunk_mut::<8>() {
            Some(grays) if self.pixel_bytes == 1 && self.opacity == 255 => {
                let (under, ink) = (Eight::from_le_bytes(*grays), self.ink[0]);
                *grays = if !smooth || (ink == 255 && under == 0) {
                    under & !eight | (Eight::from(ink) * EACH_BYTE) & eight
                } else {
                    mix_eight(under, ink, eight)
                }
                .to_le_bytes();
            }
            _ => put_each(pixels, self.pixel_bytes, self.ink, self.opacity, eight),
        }
    }

    /// Copies a picture in the tile's own format, through its alpha if it has any.
    pub fn picture(
        &mut self,
        x: i32,
        y: i32,
        [width, height]: [u16; 2],
        pixels: &[u8],
        alpha: &[u8],
    ) -> Option<()> {
        let area = Some(Rect::new(x, y, width.into(), height.into()).intersection(self.clip))
            .filter(|area| !area.is_empty())?;
        let (size, length) = (self.pixel_bytes, area.width() * self.pixel_bytes);
        let mut from = (i32::from(area.top) - y) as usize * usize::from(width)
            + (i32::from(area.left) - x) as usize;
        let mut at = self.offset(area);
        for _ in 0..area.height() {
            let source = pixels.get(from.checked_mul(size)?..)?.get(..length)?;
            let row = self.tile.pixels.get_mut(at..at + length)?;
            if alpha.is_empty() && self.opacity == 255 {
                row.copy_from_slice(source);
            } else {
                for column in 0..area.width() {
                    let ink = core::array::from_fn(|channel| {
                        source.get(column * size + channel).copied().unwrap_or(0)
                    });
                    let coverage = alpha.get(from + column).copied().unwrap_or(255);
                    put_each(
                        row.get_mut(column * size..)?,
                        size,
                        ink,
                        self.opacity,
                        coverage.into(),
                    );
                }
            }
            (from, at) = (from + usize::from(width), at + self.tile.stride);
        }
        Some(())
    }
}

/// Copies the first `length` bytes to `to`, which is not among them.
fn copy_start(pixels: &mut [u8], to: usize, length: usize) {
    if let Some((before, after)) = pixels.split_at_mut_checked(to)
        && let (Some(source), Some(target)) = (before.get(..length), after.get_mut(..length))
    {
        target.copy_from_slice(source);
    }
}

#[inline(always)]
fn load(data: &[u8], from: usize) -> Eight {
    let rest = data.get(from..).unwrap_or_default();
    match rest.first_chunk() {
        Some(bytes) => Eight::from_le_bytes(*bytes),
        None => load_short(rest),
    }
}

#[cold]
fn load_short(rest: &[u8]) -> Eight {
    rest.iter().rev().fold(0, |eight, &byte| eight << 8 | Eight::from(byte))
}

/// Turns each bit into a byte of 0 or 255, the high bit into the low byte.
#[inline(always)]
fn expand(bits: u8) -> Eight {
    // The copies are nine bits apart, so each byte's top bit comes from the next lower bit.
    (Eight::from(bits).wrapping_mul(0x8040_2010_0804_0201) >> 7 & EACH_BYTE) * 255
}

/// `under` moved towards `ink` by `coverage` / 255, rounded.
#[inline(always)]
fn mix(under: u8, ink: u8, coverage: u8) -> u8 {
    let weighted = |level: u8, weight: u8| u16::from(level).wrapping_mul(weight.into());
    let sum = weighted(ink, coverage).wrapping_add(weighted(under, !coverage)).wrapping_add(128);
    (sum.wrapping_add(sum >> 8) >> 8) as u8
}

#[inline(always)]
fn mix_eight(under: Eight, ink: u8, coverage: Eight) -> Eight {
    let (under, coverage) = (under.to_le_bytes(), coverage.to_le_bytes());
    Eight::from_le_bytes(core::array::from_fn(|lane| mix(under[lane], ink, coverage[lane])))
}

/// Inks the covered ones of the first eight pixels, in any format.
fn put_each(pixels: &mut [u8], size: usize, ink: [u8; 3], opacity: u8, mut eight: Eight) {
    if opacity != 255 {
        eight = mix_eight(0, opacity, eight);
    }
    if size == 2 {
        let spread =
            |pixel: [u8; 2]| (u32::from(u16::from_be_bytes(pixel)) * 0x1_0001) & SPREAD_565;
        let over = spread([ink[0], ink[1]]);
        for pixel in pixels.as_chunks_mut().0 {
            match eight as u8 {
                0 if eight == 0 => break,
                0 => {}
                255 => *pixel = [ink[0], ink[1]],
                coverage => {
                    // All three channels in one multiplication, in 32 steps, with half a step to round.
                    let (under, weight) = (spread(*pixel), (u32::from(coverage) + 4) >> 3);
                    let sum = over
                        .wrapping_sub(under)
                        .wrapping_mul(weight)
                        .wrapping_add(under << 5)
                        .wrapping_add(0x0200_8010);
                    let mixed = sum >> 5 & SPREAD_565;
                    *pixel = ((mixed | mixed >> 16) as u16).to_be_bytes();
                }
            }
            eight >>= 8;
        }
        return;
    }
    let mut rest = pixels;
    while eight != 0
        && let Some(pixel) = rest.split_off_mut(..size)
    {
        match eight as u8 {
            0 => {}
            coverage => pixel
                .iter_mut()
                .zip(ink)
                .for_each(|(under, ink)| *under = mix(*under, ink, coverage)),
        }
        eight >>= 8;
    }
}
