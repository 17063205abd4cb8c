//! The host's end of the serial link to a [`Reloader`](pixplan_runtime::Reloader).

mod device;
mod error;
mod exchange;
mod modem_lines;
mod port;

pub use device::Device;
pub use error::Error;
pub use port::{Port, SerialPort};
