//! The results in Markdown.

use std::fmt::Write;

use crate::cells::{Cell, Figures, UPDATES, written};

/// How far the hud's bytes may exceed its changed rows.
const ROWS_TARGET: f64 = 1.01;

/// Every figure, with pixplan's also as a ratio to the best peer's.
pub fn figures(cells: &[Cell]) -> String {
    let mut table = String::from(
        "| Update | Library | Bytes | Transfers | Bus µs | CPU µs | Instructions | RAM bytes |\n\
         | --- | --- | ---: | ---: | ---: | ---: | ---: | ---: |\n",
    );
    for cell in cells {
        let mut name = cell.name();
        for (contender, figures) in cell.scene.contenders().into_iter().zip(cell.figures) {
            _ = write!(table, "| {} | {} |", std::mem::take(&mut name), contender.name());
            for (figure, best) in figures.to_array().into_iter().zip(cell.best_peer().to_array()) {
                _ = match (contender.is_pixplan(), figure > best) {
                    (false, _) => write!(table, " {} |", written(figure)),
                    (_, false) => write!(table, " {} ({:.2}) |", written(figure), figure / best),
                    (_, true) => write!(table, " **{} ({:.2})** |", written(figure), figure / best),
                };
            }
            table.push('\n');
        }
    }
    table
}

/// Each target, and the ratios of both modes. `rows` has the bytes of the hud's changed rows.
pub fn targets(cells: &[Cell], rows: [f64; 2]) -> String {
    let mut table = String::from(
        "| Update | Byte target | Bytes | CPU target | Instructions | CPU time |\n\
         | --- | --- | --- | --- | --- | --- |\n",
    );
    for cell in cells {
        let (best, cpu_target) = (cell.best_peer(), UPDATES[cell.update].1);
        let (base, byte_target, of) = match (cell.scene.byte_targets, rows.get(cell.update)) {
            (_, None) => (best.bytes, 1.0, ""),
            (Some(targets), _) => (best.bytes, targets[cell.update], ""),
            (None, Some(&rows)) => (rows, ROWS_TARGET, " of the changed rows"),
        };
        let both = |figure: fn(Figures) -> f64, base: f64, target: f64| {
            let ratio = |mode: usize| match figure(cell.figures[mode]) / base {
                ratio if ratio > target => format!("**{ratio:.3}**"),
                ratio => format!("{ratio:.3}"),
            };
            format!("{} / {}", ratio(0), ratio(1))
        };
        _ = writeln!(
            table,
            "| {} | {byte_target}{of} | {} | {cpu_target} | {} | {} |",
            cell.name(),
            both(|figures| figures.bytes, base, byte_target),
            both(|figures| figures.instructions, best.instructions, cpu_target),
            both(|figures| figures.cpu_micros, best.cpu_micros, cpu_target),
        );
    }
    table
}
