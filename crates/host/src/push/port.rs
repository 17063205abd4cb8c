//! Where the bytes go.

use std::io::{self, ErrorKind};
use std::path::Path;
use std::time::{Duration, Instant};

/// A byte has a start and a stop bit.
const BITS_PER_BYTE: u32 = 10;

/// A line to a device, and the clock that times it.
pub trait Port {
    /// Sends all of the bytes.
    fn send(&mut self, bytes: &[u8]) -> io::Result<()>;

    /// The next byte, or none once [`Self::now`] has reached `deadline`.
    fn receive(&mut self, deadline: Duration) -> io::Result<Option<u8>>;

    /// The time since any fixed moment.
    fn now(&self) -> Duration;

    /// How long a byte takes on the line.
    fn byte_time(&self) -> Duration;
}

/// A serial device: 8 data bits, no parity, 1 stop bit, and no hardware flow control.
pub struct SerialPort {
    port: serial2::SerialPort,
    opened: Instant,
    baud: u32,
}

impl SerialPort {
    /// Opens a device, with DTR and RTS on or off. The error says what to do about it.
    pub fn open(path: &Path, baud: u32, dtr: bool) -> Result<Self, String> {
        if path.is_file() || path.is_dir() {
            return Err(format!("this is not a serial port; {}", known_ports()));
        }
        let open = || {
            let port = serial2::SerialPort::open(path, baud)?;
            super::modem_lines::set(&port, dtr)?;
            port.discard_input_buffer()?;
            Ok(Self { port, opened: Instant::now(), baud })
        };
        open().map_err(|error: io::Error| match error.kind() {
            ErrorKind::NotFound => format!("there is no such serial port; {}", known_ports()),
            ErrorKind::PermissionDenied => {
                "permission denied; join the group that owns the port, which is often `dialout`".into()
            }
            _ => format!(
                "cannot open it as a serial port at {baud} baud: {error}; check --port and --baud, and close other programs that use it"
            ),
        })
    }
}

fn known_ports() -> String {
    let mut ports = serial2::SerialPort::available_ports().unwrap_or_default();
    ports.sort();
    let names: Vec<_> = ports.iter().map(|port| port.display().to_string()).collect();
    match names.is_empty() {
        true => "plug the device in, and check --port".into(),
        false => format!("give --port one of {}", names.join(", ")),
    }
}

impl Port for SerialPort {
    fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.port.write_all(bytes)
    }

    fn receive(&mut self, deadline: Duration) -> io::Result<Option<u8>> {
        let mut byte = [0];
        while let Some(left) = deadline.checked_sub(self.now()) {
            // Some systems take a timeout of less than a millisecond for none.
            self.port.set_read_timeout(left.max(Duration::from_millis(1)))?;
            match self.port.read(&mut byte) {
                Ok(0) => return Err(ErrorKind::UnexpectedEof.into()),
                Ok(_) => return Ok(Some(byte[0])),
                Err(error)
                    if matches!(error.kind(), ErrorKind::TimedOut | ErrorKind::Interrupted) => {}
                Err(error) => return Err(error),
            }
        }
        Ok(None)
    }

    fn now(&self) -> Duration {
        self.opened.elapsed()
    }

    fn byte_time(&self) -> Duration {
        Duration::from_secs(BITS_PER_BYTE.into()) / self.baud.max(1)
    }
}
