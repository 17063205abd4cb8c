//! Stands in for the socket on systems without Unix sockets.

use std::path::Path;

use super::Sender;
use crate::Log;

const UNSUPPORTED: &str = "`pixplan set` needs Linux or macOS; use `--data -` on this system";

pub struct Socket;

impl Socket {
    /// Fails only if a socket was asked for by name.
    pub fn listen(path: Option<&Path>, _: Sender, _: Log) -> Result<Self, String> {
        path.map_or(Ok(Self), |_| Err(UNSUPPORTED.into()))
    }
}

/// Fails.
pub fn send(_: Option<&Path>, _: &[String]) -> Result<Vec<String>, String> {
    Err(UNSUPPORTED.into())
}
