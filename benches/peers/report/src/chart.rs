//! pixplan's share of the best peer's figures, as bars in SVG.

use std::fmt::Write;

use crate::cells::{Cell, Figures};

const LABEL_WIDTH: f64 = 130.0;
const COLUMN_WIDTH: f64 = 220.0;
/// The length of a bar that equals the best peer.
const PEER_WIDTH: f64 = 120.0;
/// A longer bar is cut here. Its number still says how long it is.
const LONGEST: f64 = 1.4;
const TOP: f64 = 62.0;
const ROW_HEIGHT: f64 = 32.0;
const BAR_HEIGHT: f64 = 12.0;

const MODES: [(&str, &str); 2] = [("pixplan", "#0b6bcb"), ("pixplan, no shadow", "#f0a04b")];

type Column = (&'static str, fn(Figures) -> f64);

const COLUMNS: [Column; 3] = [
    ("Bytes", |figures| figures.bytes),
    ("Instructions", |figures| figures.instructions),
    ("CPU time", |figures| figures.cpu_micros),
];

struct Svg(String);

impl Svg {
    fn text(&mut self, x: f64, y: f64, size: u8, text: &str) {
        _ = writeln!(self.0, r#"<text x="{x:.1}" y="{y}" font-size="{size}">{text}</text>"#);
    }

    fn rect(&mut self, x: f64, y: f64, width: f64, height: f64, color: &str) {
        _ = writeln!(
            self.0,
            r#"<rect x="{x}" y="{y}" width="{width:.1}" height="{height}" fill="{color}"/>"#
        );
    }
}

pub fn draw(cells: &[Cell]) -> String {
    let width = LABEL_WIDTH + COLUMN_WIDTH * COLUMNS.len() as f64;
    let height = TOP + ROW_HEIGHT * cells.len() as f64 + 6.0;
    let mut svg = Svg(format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 {width} {height}\" \
         width=\"{width}\" height=\"{height}\" font-family=\"sans-serif\">\n"
    ));
    svg.rect(0.0, 0.0, width, height, "#fff");
    let peer = ("the best peer", "#e2e5e9");
    for (index, (name, color)) in [MODES[0], MODES[1], peer].into_iter().enumerate() {
        let x = LABEL_WIDTH + COLUMN_WIDTH * index as f64;
        svg.rect(x, 10.0, BAR_HEIGHT, BAR_HEIGHT, color);
        svg.text(x + 18.0, 20.0, 12, name);
        svg.text(x, TOP - 10.0, 14, COLUMNS[index].0);
    }
    for (row, cell) in cells.iter().enumerate() {
        let top = TOP + ROW_HEIGHT * row as f64;
        svg.text(8.0, top + 16.0, 12, &cell.name());
        for (column, (_, figure)) in COLUMNS.iter().enumerate() {
            let left = LABEL_WIDTH + COLUMN_WIDTH * column as f64;
            svg.rect(left, top, PEER_WIDTH, 2.0 * BAR_HEIGHT, peer.1);
            for (mode, (_, color)) in MODES.iter().enumerate() {
                let ratio = figure(cell.figures[mode]) / figure(cell.best_peer());
                let (y, length) = (top + BAR_HEIGHT * mode as f64, PEER_WIDTH * ratio.min(LONGEST));
                svg.rect(left, y, length, BAR_HEIGHT, color);
                svg.text(left + length + 4.0, y + 10.0, 10, &format!("{ratio:.2}"));
            }
        }
    }
    svg.0 + "</svg>\n"
}
