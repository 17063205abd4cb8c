//! Sines in whole numbers, which are quick enough to use while painting.

/// The sine of a right angle, in [`sine`]'s result.
pub const SINE_ONE: i32 = 1 << 15;

/// The sine of each whole degree of a quarter turn, and one more for interpolating at its end.
const SINES: [u16; 92] = {
    let mut table = [0; 92];
    let mut degree = 0;
    while degree < table.len() {
        let angle = degree as f64 * core::f64::consts::PI / 180.0;
        let (mut sum, mut term, mut power) = (0.0, angle, 1.0);
        while power < 20.0 {
            sum += term;
            term *= -angle * angle / ((power + 1.0) * (power + 2.0));
            power += 2.0;
        }
        table[degree] = (sum * SINE_ONE as f64 + 0.5) as u16;
        degree += 1;
    }
    table
};

/// The sine of an angle in thousandths of a degree.
pub fn sine(millidegrees: i32) -> i32 {
    let angle = millidegrees.rem_euclid(360_000) as u32;
    let in_half = angle % 180_000;
    let in_quarter = in_half.min(180_000 - in_half);
    let at = |degree: u32| SINES.get(degree as usize).map_or(0, |&sine| i32::from(sine));
    let (below, above) = (at(in_quarter / 1000), at(in_quarter / 1000 + 1));
    let sine = below + ((above - below) * (in_quarter % 1000) as i32 + 500) / 1000;
    if angle < 180_000 { sine } else { -sine }
}
