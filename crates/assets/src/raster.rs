//! One glyph's pixels.

/// A glyph with a byte of coverage for each pixel, placed relative to the pen on the baseline.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Raster {
    pub advance: i32,
    pub left: i32,
    /// From the baseline down to the top row, so usually negative.
    pub top: i32,
    pub width: usize,
    pub height: usize,
    pub coverage: Vec<u8>,
}

impl Raster {
    pub fn blank(advance: i32) -> Self {
        Self { advance, ..Self::default() }
    }

    /// A glyph that stands on the baseline and advances by its width.
    pub fn from_fn(width: usize, height: usize, mut pixel: impl FnMut(usize, usize) -> u8) -> Self {
        let coverage = (0..width * height).map(|i| pixel(i % width, i / width)).collect();
        Self { advance: width as i32, left: 0, top: -(height as i32), width, height, coverage }
    }

    pub fn at(&self, x: usize, y: usize) -> u8 {
        self.coverage[y * self.width + x]
    }

    /// Without the empty rows and columns around the ink.
    pub fn trimmed(&self) -> Self {
        let columns = extent(self.width, |x| (0..self.height).any(|y| self.at(x, y) > 0));
        let rows = extent(self.height, |y| (0..self.width).any(|x| self.at(x, y) > 0));
        let (Some((left, width)), Some((top, height))) = (columns, rows) else {
            return Self::blank(self.advance);
        };
        Self {
            advance: self.advance,
            left: self.left + left as i32,
            top: self.top + top as i32,
            ..Self::from_fn(width, height, |x, y| self.at(left + x, top + y))
        }
    }

    pub fn enlarged(self, factor: u16) -> Self {
        let (by, times) = (i32::from(factor), usize::from(factor));
        if factor == 1 {
            return self;
        }
        Self {
            advance: self.advance * by,
            left: self.left * by,
            top: self.top * by,
            ..Self::from_fn(self.width * times, self.height * times, |x, y| {
                self.at(x / times, y / times)
            })
        }
    }

    /// Centred in a new advance.
    pub fn centered(self, advance: i32) -> Self {
        Self { left: self.left + (advance - self.advance).div_euclid(2), advance, ..self }
    }

    pub fn is_smooth(&self) -> bool {
        self.coverage.iter().any(|&level| level != 0 && level != 255)
    }
}

/// The start and length of the shortest range that holds every inked index.
fn extent(count: usize, inked: impl Fn(usize) -> bool) -> Option<(usize, usize)> {
    let first = (0..count).find(|&i| inked(i))?;
    let last = (first..count).rfind(|&i| inked(i))?;
    Some((first, last + 1 - first))
}

pub fn level(lit: bool) -> u8 {
    if lit { 255 } else { 0 }
}

/// A bit for each level, the leftmost in the high bit, with rows padded to whole bytes.
pub fn pack_bits(levels: &[u8], width: usize) -> Vec<u8> {
    let byte = |eight: &[u8]| {
        eight.iter().enumerate().fold(0, |byte, (i, level)| byte | (level & 0x80) >> i)
    };
    levels.chunks(width.max(1)).flat_map(|row| row.chunks(8).map(byte)).collect()
}
