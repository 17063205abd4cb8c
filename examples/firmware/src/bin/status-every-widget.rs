//! The status scene with the code of every widget.
#![no_std]
#![no_main]

use firmware::status_scene::{run, status};
use pixplan_runtime::{Display, Plan, Widgets};

static WIDGETS: Widgets = status::WIDGETS.with_every_widget();

#[cortex_m_rt::entry]
fn main() -> ! {
    run(|memory| Display::new(Plan::with_widgets(&status::PLAN, &WIDGETS)?, memory).map(status::Ui))
}
