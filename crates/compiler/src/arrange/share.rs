//! Shares a length among several claims, in whole pixels that add up exactly.

use crate::geometry::Need;

/// One claim on a length.
#[derive(Clone, Copy)]
pub struct Claim {
    pub need: Need,
    /// Its share of spare room.
    pub weight: i32,
    /// Whether it may be left with less than it needs, so that the others are not.
    pub yields: bool,
}

impl Claim {
    pub fn rigid(length: i32) -> Self {
        Self { need: Need::exactly(length), weight: 0, yields: false }
    }
}

/// The length of each claim. They add up to `room` if any can grow, and to more if they cannot
/// shrink.
pub fn share(claims: &[Claim], room: i32) -> Vec<i32> {
    let mut sizes: Vec<i32> = claims.iter().map(|claim| claim.need.natural).collect();
    let mut excess = sizes.iter().map(|&size| i64::from(size)).sum::<i64>() - i64::from(room);
    if excess < 0 {
        grow(claims, &mut sizes, -excess);
    }
    let floors: [fn(&Claim) -> Option<i32>; 3] = [
        |claim| (claim.weight > 0).then_some(claim.need.least),
        |claim| Some(claim.need.least),
        |claim| claim.yields.then_some(0),
    ];
    for floor in floors {
        let slack =
            |(claim, size): (_, &i32)| floor(claim).map_or(0, |floor| (size - floor).max(0));
        let slack: Vec<i32> = claims.iter().zip(&sizes).map(slack).collect();
        let taken = excess.clamp(0, slack.iter().map(|&slack| i64::from(slack)).sum());
        sizes.iter_mut().zip(split(taken, &slack)).for_each(|(size, cut)| *size -= cut);
        excess -= taken;
    }
    sizes
}

/// Makes the sizes of growing claims proportional to their weights, but none smaller than it is.
fn grow(claims: &[Claim], sizes: &mut [i32], spare: i64) {
    let mut weights: Vec<i32> = claims.iter().map(|claim| claim.weight).collect();
    let mut growing: Vec<usize> = (0..claims.len()).filter(|&i| weights[i] > 0).collect();
    let mut pool = spare + growing.iter().map(|&i| i64::from(sizes[i])).sum::<i64>();
    let mut total: i64 = weights.iter().map(|&weight| i64::from(weight)).sum();
    let scaled = |size: i32, weight: i32| i64::from(size) * i64::from(weight);
    growing.sort_by(|&a, &b| scaled(sizes[b], weights[a]).cmp(&scaled(sizes[a], weights[b])));
    for i in growing {
        if i64::from(sizes[i]) * total > pool * i64::from(weights[i]) {
            pool -= i64::from(sizes[i]);
            total -= i64::from(std::mem::take(&mut weights[i]));
        }
    }
    for ((size, part), weight) in sizes.iter_mut().zip(split(pool, &weights)).zip(&weights) {
        if *weight > 0 {
            *size = part;
        }
    }
}

/// Divides `amount` in proportion to `weights`.
pub fn split(amount: i64, weights: &[i32]) -> impl Iterator<Item = i32> {
    let total = weights.iter().map(|&weight| i128::from(weight)).sum::<i128>().max(1);
    weights.iter().scan((0, 0), move |(weighed, given), &weight| {
        *weighed += i128::from(weight);
        let due = i128::from(amount) * *weighed / total;
        Some((due - std::mem::replace(given, due)) as i32)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn growing(natural: i32, weight: i32) -> Claim {
        Claim { need: Need::flexible(natural), weight, yields: true }
    }

    #[test]
    fn equal_weights_give_equal_sizes_whatever_the_content() {
        assert_eq!(share(&[growing(5, 1), Claim::rigid(20), growing(30, 1)], 101), [40, 20, 41]);
    }

    #[test]
    fn a_claim_larger_than_its_share_keeps_its_size() {
        assert_eq!(share(&[growing(5, 1), growing(70, 1), growing(5, 2)], 100), [10, 70, 20]);
    }

    #[test]
    fn growing_claims_shrink_before_others_and_rigid_ones_never_do() {
        let soft = Claim { need: Need::flexible(30), weight: 0, yields: false };
        assert_eq!(share(&[growing(30, 1), soft, Claim::rigid(30)], 70), [10, 30, 30]);
        assert_eq!(share(&[growing(30, 1), soft, Claim::rigid(30)], 10), [0, 1, 30]);
    }
}
