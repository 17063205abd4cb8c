/// The pixels from `left` and `top` up to, but not including, `right` and `bottom`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "model", derive(serde::Serialize, serde::Deserialize))]
#[expect(missing_docs, reason = "the type's description covers its fields")]
pub struct Rect {
    pub left: i16,
    pub top: i16,
    pub right: i16,
    pub bottom: i16,
}

impl Rect {
    /// The rectangle with these edges, each clamped to what an edge can hold.
    #[inline]
    pub fn from_edges(left: i32, top: i32, right: i32, bottom: i32) -> Self {
        let clamp = |edge: i32| edge.clamp(i16::MIN.into(), i16::MAX.into()) as i16;
        Self { left: clamp(left), top: clamp(top), right: clamp(right), bottom: clamp(bottom) }
    }

    /// The rectangle with this corner and size.
    #[inline]
    pub fn new(x: i32, y: i32, width: i32, height: i32) -> Self {
        Self::from_edges(x, y, x.saturating_add(width), y.saturating_add(height))
    }

    /// The width, or 0 if the edges cross.
    #[inline]
    pub fn width(self) -> usize {
        (i32::from(self.right) - i32::from(self.left)).max(0) as usize
    }

    /// The height, or 0 if the edges cross.
    #[inline]
    pub fn height(self) -> usize {
        (i32::from(self.bottom) - i32::from(self.top)).max(0) as usize
    }

    /// The number of pixels.
    #[inline]
    pub fn area(self) -> usize {
        self.width() * self.height()
    }

    /// Whether it holds no pixel.
    #[inline]
    pub fn is_empty(self) -> bool {
        self.right <= self.left || self.bottom <= self.top
    }

    /// The same rectangle, this far to the right and down.
    #[inline]
    pub fn moved(self, [x, y]: [i16; 2]) -> Self {
        Self {
            left: self.left.saturating_add(x),
            top: self.top.saturating_add(y),
            right: self.right.saturating_add(x),
            bottom: self.bottom.saturating_add(y),
        }
    }

    /// The pixels in both.
    #[inline]
    pub fn intersection(self, other: Self) -> Self {
        Self {
            left: self.left.max(other.left),
            top: self.top.max(other.top),
            right: self.right.min(other.right),
            bottom: self.bottom.min(other.bottom),
        }
    }

    /// The smallest rectangle around both.
    #[inline]
    pub fn union(self, other: Self) -> Self {
        if self.is_empty() {
            other
        } else if other.is_empty() {
            self
        } else {
            Self {
                left: self.left.min(other.left),
                top: self.top.min(other.top),
                right: self.right.max(other.right),
                bottom: self.bottom.max(other.bottom),
            }
        }
    }
}
