//! Frame-sequential stereo: a thread sends the two eyes' pictures in turn, and sets the pin to match.
//!
//! A display latches the pin at vertical sync, too soon after a flip for a program to follow. So the
//! pin is set a frame ahead, along with the request to flip, and both take effect together.

use std::{
    sync::{Arc, Mutex, MutexGuard, PoisonError},
    thread::{self, JoinHandle},
    time::Instant,
};

use super::{
    mode,
    output::{Buffer, Output},
};
use crate::{Error, device::switch::Switch};

type Picture = Arc<[[u8; 4]]>;

/// The left eye's and the right's. Flipping goes on while there is one.
type Pictures = Mutex<[Option<Picture>; 2]>;

pub struct Stereo {
    pictures: Arc<Pictures>,
    flipper: Arc<Mutex<Flipper>>,
    thread: Option<JoinHandle<Result<(), Error>>>,
    /// The eye that the driver is drawing for.
    is_right: bool,
}

struct Flipper {
    output: Arc<Output>,
    pin: Switch,
    /// The one that is not on show comes first. Each knows which picture it holds.
    buffers: [(Buffer, Option<Picture>); 2],
}

impl Stereo {
    pub fn new(output: Arc<Output>, pin: Switch) -> Result<Self, Error> {
        let buffers = [(output.buffer()?, None), (output.buffer()?, None)];
        let flipper = Arc::new(Mutex::new(Flipper { output, pin, buffers }));
        Ok(Self { pictures: Arc::default(), flipper, thread: None, is_right: false })
    }

    pub fn set_eye(&mut self, is_right: bool) {
        self.is_right = is_right;
    }

    /// Makes this the picture of the eye that was last set.
    pub fn take_frame(&mut self, memory: &[[u8; 4]]) -> Result<(), Error> {
        if self.thread.as_ref().is_some_and(JoinHandle::is_finished) {
            self.stop()?;
        }
        let picture = Some(memory.into());
        lock(&self.pictures)[usize::from(self.is_right)] = picture;
        let (flipper, pictures) = (self.flipper.clone(), self.pictures.clone());
        self.thread.get_or_insert_with(|| thread::spawn(move || lock(&flipper).run(&pictures)));
        Ok(())
    }

    /// Forgets both pictures, and leaves the pin low. Gives any failure of the thread.
    pub fn stop(&mut self) -> Result<(), Error> {
        *lock(&self.pictures) = Default::default();
        let crashed = |_| Err(Error::new("flipping stereo frames crashed; this is a bug"));
        let outcome = self.thread.take().map_or(Ok(()), |it| it.join().unwrap_or_else(crashed));
        outcome.and(lock(&self.flipper).pin.set(false))
    }
}

impl Drop for Stereo {
    fn drop(&mut self) {
        if self.thread.is_some() {
            _ = self.stop();
        }
    }
}

impl Flipper {
    fn run(&mut self, pictures: &Pictures) -> Result<(), Error> {
        let period = mode::period(&self.output.mode);
        let latch_time = mode::until_sync_ends(&self.output.mode) + period / 16;
        let (mut is_right, mut due) = (false, Instant::now());
        loop {
            let picture = {
                let pictures = lock(pictures);
                is_right ^= pictures[usize::from(!is_right)].is_some();
                pictures[usize::from(is_right)].clone()
            };
            let Some(picture) = picture else { return Ok(()) };
            let (buffer, held) = &mut self.buffers[0];
            if !held.as_ref().is_some_and(|held| Arc::ptr_eq(held, &picture)) {
                self.output.copy(&picture, 0..self.output.size().1, buffer)?;
                *held = Some(picture);
            }
            thread::sleep(due.saturating_duration_since(Instant::now()));
            let asked = Instant::now();
            self.pin.set(is_right)?;
            self.output.flip(buffer)?;
            self.buffers.swap(0, 1);
            // The pin must stay until the sync has passed. A virtual output does not wait for one.
            due = (Instant::now() + latch_time).max(asked + period / 2);
        }
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
