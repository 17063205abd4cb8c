//! Locks that keep displays and programs from talking over each other.
//!
//! Each belongs to an open file, so it holds between threads too, and ends with the process.

use std::fs::File;
use std::os::fd::AsFd;
use std::path::Path;

use nix::fcntl::{FcntlArg, fcntl};
use nix::{errno::Errno, libc};
use rustix::fs::{FlockOperation, flock};

use super::sysfs;
use crate::Error;

/// Says that something else holds `what`.
pub fn busy(what: impl std::fmt::Display) -> Error {
    Error::new(format!("{what} is busy: another program or display holds it"))
        .remedy("stop the other pixplan (`systemctl stop pixplan` if it is the service)")
}

/// Claims one address on an adapter by locking that byte of its file. False if it is taken.
pub fn claim_address(adapter: impl AsFd, address: u8) -> bool {
    let byte = libc::flock {
        l_type: libc::F_WRLCK as _,
        l_whence: libc::SEEK_SET as _,
        l_start: address.into(),
        l_len: 1,
        l_pid: 0,
    };
    !matches!(fcntl(adapter, FcntlArg::F_OFD_SETLK(&byte)), Err(Errno::EAGAIN | Errno::EACCES))
}

/// Claims a whole device, alone or with others that share it. False if it is taken.
pub fn claim_device(device: impl AsFd, shared: bool) -> bool {
    let claim = match shared {
        true => FlockOperation::NonBlockingLockShared,
        false => FlockOperation::NonBlockingLockExclusive,
    };
    flock(device, claim) != Err(rustix::io::Errno::WOULDBLOCK)
}

/// An SPI controller, whose clock and data lines all of its spidev devices share.
pub struct Controller(Option<File>);

impl Controller {
    /// The controller's folder in sysfs stands for it, or without sysfs the device's own folder.
    pub fn of(device: &Path) -> Self {
        let own = sysfs::hardware(device).unwrap_or_else(|| device.into());
        Self(own.parent().and_then(|folder| File::open(folder).ok()))
    }

    /// Waits for the lines. Transfers that the kernel selects may share a turn, since it queues them.
    pub fn turn(&self, shared: bool) -> Turn<'_> {
        let wait = if shared { FlockOperation::LockShared } else { FlockOperation::LockExclusive };
        let locked = |file: &&File| rustix::io::retry_on_intr(|| flock(file, wait)).is_ok();
        Turn(self.0.as_ref().filter(locked))
    }
}

/// The use of a controller's lines, until it is dropped.
pub struct Turn<'a>(Option<&'a File>);

impl Drop for Turn<'_> {
    fn drop(&mut self) {
        if let Some(file) = self.0 {
            // Closing the file unlocks it in any case.
            let _ = flock(file, FlockOperation::Unlock);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_address_has_one_holder_until_its_file_closes() {
        let adapter = tempfile::NamedTempFile::new().unwrap();
        let [first, second] = [(); 2].map(|()| adapter.reopen().unwrap());
        assert!(claim_address(&first, 0x3c) && claim_address(&second, 0x3d));
        assert!(!claim_address(&second, 0x3c) && !claim_address(&first, 0x3d));
        drop(first);
        assert!(claim_address(&second, 0x3c));
    }

    #[test]
    fn a_turn_keeps_the_controllers_other_devices_waiting() {
        let folder = tempfile::tempdir().unwrap();
        let controller = Controller::of(&folder.path().join("spidev0.0"));
        let is_free = |shared| claim_device(File::open(folder.path()).unwrap(), shared);
        for shared in [false, true] {
            let turn = controller.turn(shared);
            assert_eq!((is_free(true), is_free(false)), (shared, false));
            drop(turn);
            assert!(is_free(false));
        }
    }
}
