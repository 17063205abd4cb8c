//! The least that the hud's panel can be sent, found by comparing whole pictures.

use common::{Contender, CountingBus, STEPS, Scene, Update, Values, WARM_UP_STEPS, steps};

use crate::Pixplan;

/// The commands that start a run of rows.
const ADDRESS_BYTES: usize = 12;

/// Prints the bytes in all the changed rows of the ticks, and then those of the values.
pub fn print_floor(arguments: &[String]) {
    let (width, height) = Scene::Hud.size();
    for update in [Update::Tick, Update::Values] {
        let mut pixplan = Pixplan::new(arguments);
        let (mut last, mut bytes) = (None::<(&Values, Vec<u8>)>, 0);
        let values = steps(Values::first(), update, WARM_UP_STEPS + STEPS);
        for new in &values[WARM_UP_STEPS..] {
            pixplan.show(last.as_ref().map(|(old, _)| *old), new, &mut CountingBus::default());
            let mut after = vec![0; width * height];
            pixplan.display.renderer().paint_whole(&mut after, &mut ());
            if let Some((_, before)) = &last {
                let rows = before.chunks(width).zip(after.chunks(width));
                let changed: Vec<bool> = rows.map(|(before, after)| before != after).collect();
                let runs = changed.split(|&changed| !changed).filter(|run| !run.is_empty());
                bytes += runs.map(|run| ADDRESS_BYTES + run.len() * width).sum::<usize>();
            }
            last = Some((new, after));
        }
        println!("{bytes}");
    }
}
