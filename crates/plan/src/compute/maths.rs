//! Powers, logarithms and angles. Firmware links these only if its plan uses them.
//!
//! They come from the `libm` crate and never from the system. For these functions it uses only the
//! basic IEEE operations on every target but the x87, so each machine gives the same bits.

/// Whole exponents up to this size are multiplied out, which every runtime can do.
pub const MAX_MULTIPLIED_EXPONENT: f64 = 16.0;

/// Whether a power with this exponent is worked out by multiplying.
pub fn is_multiplied(exponent: f64) -> bool {
    exponent.abs() <= MAX_MULTIPLIED_EXPONENT && f64::from(exponent as i32) == exponent
}

/// It multiplies where the compiler would, so that a live exponent gives the bits of a constant one.
pub(super) fn power(x: f64, exponent: f64) -> f64 {
    if !is_multiplied(exponent) {
        return libm::pow(x, exponent);
    }
    let product = (0..exponent.abs() as u32).fold(1.0, |product, _| product * x);
    if exponent < 0.0 && product.is_finite() { 1.0 / product } else { product }
}

/// In degrees. Adding zero drops the sign of a zero, which a layout cannot see.
pub(super) fn angle(y: f64, x: f64) -> f64 {
    libm::atan2(y + 0.0, x + 0.0).to_degrees()
}
