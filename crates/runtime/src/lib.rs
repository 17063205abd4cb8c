//! Runs pixplan layouts on small displays, without a heap or a frame buffer.
//!
//! A layout is compiled into a [`Plan`] on a host. A [`Display`] reads the plan in place, works in one
//! buffer, and sends only what changed to a [`Bus`](bus::Bus).
//!
//! # In firmware
//!
//! `pixplan_build::compile("ui/thermostat.layout")` in `build.rs` generates a module with the plan, its
//! buffer sizes and typed setters. This needs that build script, so it runs in the repository's
//! `examples/firmware` and not here:
//!
//! ```ignore
//! pixplan_runtime::include_layout!(thermostat);
//!
//! let mut bus = Hal::spi(spi, delay).output("dc", dc).output("reset", reset);
//! let mut memory = [0; thermostat::MEMORY];
//! let mut ui = thermostat::display(&mut memory)?;
//! loop {
//!     ui.set_temp(sensor.read());
//!     ui.update(Moment::from_millis(uptime_ms()), &mut bus)?;
//! }
//! ```
//!
//! `Hal` takes embedded-hal 1.0 devices, or embedded-hal-async ones for [`Display::update_async`]. The
//! features of those names are on by default. A [`Reloader`] takes new plans over a serial line.
//!
//! # From a plan's bytes
//!
//! ```
//! use pixplan_runtime::bus::{Bus, Event};
//! use pixplan_runtime::{Display, Moment, Plan};
//!
//! /// Counts bytes in place of sending them.
//! struct Counter(usize);
//!
//! impl Bus for Counter {
//!     type Error = core::convert::Infallible;
//!
//!     fn send(&mut self, event: Event<'_>, _reply: &mut [u8]) -> Result<(), Self::Error> {
//!         self.0 += event.transfer().map_or(0, |transfer| transfer.written());
//!         Ok(())
//!     }
//! }
//!
//! let layout = r#"panel "ssd1306-128x64"; data cpu: number; screen main { text "CPU {cpu:2}%" }"#;
//! // `bytes` is what `pixplan build` makes of it.
//! # let compiled = pixplan_compiler::Compiler::new().compile_text("ui.layout", layout, &Default::default());
//! # let bytes = compiled.plan.unwrap().to_binary().unwrap();
//! let plan = Plan::new(&bytes)?;
//! let mut memory = vec![0; plan.least_memory()];
//! let mut display = Display::new(plan, &mut memory)?;
//! display.set("cpu", 41)?;
//! display.update(Moment::from_millis(0), &mut Counter(0))?;
//!
//! let mut bus = Counter(0);
//! display.set("cpu", 42)?;
//! display.update(Moment::from_millis(1000), &mut bus)?;
//! assert!((1..20).contains(&bus.0), "only one digit is sent");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # With embedded-graphics
//!
//! A [`Renderer`] draws to any `DrawTarget`, and a [`Painter`] draws into the layout's canvases.
//!
//! ```
//! use embedded_graphics::mock_display::MockDisplay;
//! use embedded_graphics::pixelcolor::{BinaryColor, Rgb888};
//! use embedded_graphics::prelude::*;
//! use pixplan_runtime::{Canvas, Moment, Plan, Renderer};
//!
//! let layout = r#"
//!     panel "max7219-32x8"
//!     data level: number
//!     screen main { rect x=0 y=0 width=level height=2; canvas spot x=4 y=4 width=4 height=4 }"#;
//! # let compiled = pixplan_compiler::Compiler::new().compile_text("ui.layout", layout, &Default::default());
//! # let bytes = compiled.plan.unwrap().to_binary().unwrap();
//! let plan = Plan::new(&bytes)?;
//! let mut memory = vec![0; plan.renderer_memory()];
//! let mut renderer = Renderer::new(plan, &mut memory)?;
//! renderer.set("level", 3)?;
//!
//! let mut target = MockDisplay::<BinaryColor>::new();
//! renderer.draw_with(Moment::default(), &mut target, &mut |_name: &str, canvas: &mut Canvas| {
//!     let Ok(()) = Pixel(Point::new(1, 0), Rgb888::WHITE).draw(canvas);
//! })?;
//! target.assert_pattern(&[
//!     "###.............................",
//!     "###.............................",
//!     "................................",
//!     "................................",
//!     ".....#..........................",
//!     "................................",
//!     "................................",
//!     "................................",
//! ]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
#![no_std]

mod clock;
mod display;
mod logic;
mod machine;
mod moment;
mod plan;
mod reload;
mod renderer;
mod shapes;
mod stage;
mod store;
mod surface;
mod typed;
mod value;

pub use display::{Display, Error};
pub use moment::Moment;
pub use pixplan_bus as bus;
#[cfg(feature = "embedded-hal")]
pub use pixplan_bus::hal::Hal;
pub use pixplan_plan::{FieldKind, Input, PlanError};
pub use plan::Plan;
pub use reload::{Reloader, Session};
pub use renderer::Renderer;
pub use shapes::{Canvas, Painter, Widgets};
pub use typed::Number;
pub use value::{Field, Key, SetError, Stored, Value};

/// For pixplan's own tools, and the code that they generate. Not part of the stable interface.
#[doc(hidden)]
pub mod internal {
    pub use crate::reload::protocol;
    pub use crate::typed::{Data, is_version};
}
