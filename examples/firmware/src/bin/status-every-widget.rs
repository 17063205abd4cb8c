//! The status scene with the code of every widget.
#![no_std]
#![no_main]

use firmware::status_scene::{run, status};
use pixplan_runtime::Widgets;

static WIDGETS: Widgets = status::WIDGETS.with_every_widget();

#[cortex_m_rt::entry]
fn main() -> ! {
    run(&WIDGETS)
}
