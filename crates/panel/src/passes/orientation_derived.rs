//! Guarantees that the picture shows the right way round in all eight orientations.
//!
//! The controller swaps its axes first, then mirrors across all that it scans. What it cannot do,
//! the runtime does in software.

use std::collections::BTreeSet;

use pixplan_plan::model::driver::{Piece, Turn};

use super::memory_described::Storage;
use crate::eval::Env;

/// What the controller does itself: all that the panel's start-up reads the name of.
#[derive(Clone, Copy, Debug, Default)]
pub struct Hardware {
    pub reverse: [bool; 2],
    pub swap: bool,
    pub invert: bool,
    pub inverted: bool,
    pub bgr: bool,
}

impl Hardware {
    pub fn reading(names: &BTreeSet<String>) -> Self {
        Self {
            reverse: ["reverse_x", "reverse_y"].map(|name| names.contains(name)),
            swap: names.contains("swap_xy"),
            invert: names.contains("invert"),
            inverted: names.contains("inverted"),
            bgr: names.contains("bgr"),
        }
    }
}

/// The orientation that the options ask for.
#[derive(Clone, Copy, Debug)]
pub struct Rotation {
    pub rotate: u16,
    pub mirror: bool,
}

impl Rotation {
    pub fn of(env: &Env) -> Self {
        let axes = env.int("mirror");
        // A vertical mirror is a horizontal one and half a turn.
        let half_turn = if axes & 2 != 0 { 180 } else { 0 };
        Self { rotate: (env.int("rotate") as u16 + half_turn) % 360, mirror: matches!(axes, 1 | 2) }
    }
}

/// How the work is shared between the controller and the runtime.
#[derive(Clone, Debug)]
pub struct Orientation {
    /// The picture's size as the layout sees it.
    pub size: [u16; 2],
    pub reverse: [bool; 2],
    pub swap: bool,
    /// The axis of the controller that could mirror the picture without moving its addresses.
    pub mirror_axis: Option<usize>,
    /// What the runtime does.
    pub turn: Turn,
    pub pieces: Vec<Piece>,
    /// Where the picture starts, along a line and from line to line.
    pub origin: [u16; 2],
    /// Where the picture ends, likewise.
    pub end: [u16; 2],
    /// Where the memory ends, likewise.
    pub limit: [u16; 2],
}

/// A mirror from left to right, then a turn clockwise.
pub fn turn(rotate: u16, mirror: bool) -> Turn {
    let (transpose, flip_x, flip_y) = match rotate {
        90 => (true, true, mirror),
        180 => (false, !mirror, true),
        270 => (true, false, !mirror),
        _ => (false, mirror, false),
    };
    Turn { transpose, flip_x, flip_y }
}

pub fn derive(rotation: Rotation, storage: &Storage, mut hardware: Hardware) -> Orientation {
    if !storage.folds.is_empty() {
        // The controller would turn the folded memory, not the picture.
        hardware = Hardware::default();
    }
    let glass = storage.glass;
    let Turn { transpose, flip_x, flip_y } = turn(rotation.rotate, rotation.mirror);
    let flips = [flip_x != glass.flip_x, flip_y != glass.flip_y];
    let (corner, sides) = ([glass.x, glass.y], [glass.width, glass.height]);
    let far = |axis: usize| storage.scanned[axis].saturating_sub(corner[axis] + sides[axis]);

    let reverse = [0, 1].map(|axis| flips[axis] && hardware.reverse[axis]);
    let swap = transpose && hardware.swap && !storage.by_columns;
    let origin = [0, 1].map(|axis| if reverse[axis] { far(axis) } else { corner[axis] });
    let left_to_flip = [0, 1].map(|axis| flips[axis] && !reverse[axis]);
    let extent = storage.folds.iter().map(extent).reduce(|a, b| [a[0].max(b[0]), a[1].max(b[1])]);
    let end = [0, 1].map(|axis| origin[axis] + extent.unwrap_or(sides)[axis]);

    let crossed = swap || storage.by_columns;
    let [flip_x, flip_y] = swapped(left_to_flip, crossed);
    let across = usize::from(transpose);
    Orientation {
        size: swapped(sides, transpose),
        reverse,
        swap,
        mirror_axis: (hardware.reverse[across] && far(across) == corner[across]).then_some(across),
        turn: Turn { transpose: transpose != crossed, flip_x, flip_y },
        pieces: storage.folds.iter().map(|&p| if crossed { transposed(p) } else { p }).collect(),
        origin: swapped(origin, crossed),
        end: swapped(end, crossed),
        limit: swapped(storage.size, crossed),
    }
}

pub fn swapped<T>([a, b]: [T; 2], swap: bool) -> [T; 2] {
    if swap { [b, a] } else { [a, b] }
}

fn extent(piece: &Piece) -> [u16; 2] {
    let [width, height] = swapped([piece.from.width(), piece.from.height()], piece.turn.transpose);
    [piece.to.0 + width as u16, piece.to.1 + height as u16]
}

fn transposed(Piece { from, to, turn }: Piece) -> Piece {
    Piece {
        from: pixplan_plan::Rect {
            left: from.top,
            top: from.left,
            right: from.bottom,
            bottom: from.right,
        },
        to: (to.1, to.0),
        turn: Turn { flip_x: turn.flip_y, flip_y: turn.flip_x, ..turn },
    }
}
