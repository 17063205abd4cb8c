//! Executes pixplan render plans without a heap.
#![no_std]

mod clock;
mod display;
mod logic;
mod machine;
mod moment;
mod plan;
mod renderer;
mod shapes;
mod stage;
mod store;
mod surface;
mod value;

pub use display::{Display, Error};
pub use moment::Moment;
pub use pixplan_bus as bus;
pub use pixplan_plan::{FieldKind, Input, PlanError};
pub use plan::Plan;
pub use renderer::Renderer;
pub use shapes::{Canvas, Painter, Widgets};
pub use value::{Field, Key, SetError, Stored, Value};
