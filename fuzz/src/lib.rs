//! What the fuzz targets share.

use std::convert::Infallible;
use std::io;
use std::path::PathBuf;
use std::sync::LazyLock;

use pixplan_bus::{Bus, Event};
use pixplan_host::{emulator_for, load_panel};
use pixplan_plan::model::panel::Panel;
use pixplan_runtime::{Display, FieldKind, Input, Moment, Plan, Value};
use pixplan_traffic::{Capture, Detail, Explainer};

/// Larger pictures find nothing that small ones do not, and slow every run.
const MAX_MEMORY: usize = 200_000;

/// A bus that goes nowhere.
pub struct Nowhere;

impl Bus for Nowhere {
    type Error = Infallible;

    fn send(&mut self, _: Event<'_>, _: &mut [u8]) -> Result<(), Infallible> {
        Ok(())
    }
}

/// Writes the input to a file of this process's own, for the readers that take a path.
pub fn as_file(name: &str, bytes: &[u8]) -> PathBuf {
    let folder = std::env::temp_dir().join(format!("pixplan-fuzz-{}", std::process::id()));
    std::fs::create_dir_all(&folder).unwrap();
    std::fs::write(folder.join(name), bytes).unwrap();
    folder.join(name)
}

/// Runs a binary plan for a few frames, with a value for each piece of its data.
pub fn run_plan(bytes: &[u8]) {
    let Some(plan) = Plan::new(bytes).ok().filter(|plan| plan.shadow_memory() < MAX_MEMORY) else {
        return;
    };
    let mut memory =
        vec![
            0;
            if bytes.len().is_multiple_of(2) { plan.least_memory() } else { plan.shadow_memory() }
        ];
    let Ok(mut display) = Display::new(plan, &mut memory) else { return };
    for (step, number) in [0.5, -1e9, 77.0].into_iter().enumerate() {
        _ = display
            .update(Moment::from_millis(step as u64 * 700).with_clock(1 << 40, 3600), &mut Nowhere);
        for field in plan.fields() {
            let value = match field.kind {
                FieldKind::Text => Value::Text("é (שלום) 12 well-lit\nwords"),
                FieldKind::Bool => Value::Bool(step == 0),
                _ => Value::Number(number),
            };
            _ = display.set(field, value).or_else(|_| display.renderer_mut().push(field, value));
        }
        display.press(if step == 0 { Input::Next } else { Input::Select });
    }
    _ = display.power_off(&mut Nowhere);
}

/// Reads a trace or a VCD into an emulator and into `explain`. The first line, a comment in either
/// format, picks the panel by its length.
pub fn replay(bytes: &[u8]) {
    static PANELS: LazyLock<Vec<Panel>> = LazyLock::new(|| {
        pixplan_panel::built_in_names()
            .iter()
            .map(|name| load_panel(name, &[]).unwrap().0.panel)
            .collect()
    });
    let panel = &PANELS[bytes.iter().take_while(|&&byte| byte != b'\n').count() % PANELS.len()];
    let Ok(capture) = Capture::open(bytes, panel, &[]) else { return };
    let mut emulator = emulator_for(panel).unwrap().unwrap();
    let mut explainer = Explainer::new(io::sink(), panel, Detail::Commands).unwrap();
    for (_, event) in capture.flatten() {
        assert_eq!(
            event.to_string().parse().as_ref(),
            Ok(&event),
            "a line reads back as it was written"
        );
        emulator.feed(event.as_event());
        explainer.send(event.as_event(), &mut []).unwrap();
    }
    emulator.finish();
    _ = (emulator.glass(), emulator.status(), explainer.finish());
}
