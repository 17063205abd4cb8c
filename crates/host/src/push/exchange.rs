//! One request and its reply, over a line that may lose or garble any byte.

use std::io;
use std::time::Duration;

use pixplan_runtime::internal::protocol::{
    AGAIN, Decoder, ENCODED_REPLY_BYTES, Heard, MAX_WINDOW, MORE, Message, READY,
};

use super::{Error, Port};

/// How long a device has to answer at first. It doubles with each silence, for one that is busy.
const FIRST_WAIT: Duration = Duration::from_millis(200);
const LONGEST_WAIT: Duration = Duration::from_secs(2);

/// After a failed attempt, time for what is still on its way to arrive and be dropped.
const SETTLE: Duration = Duration::from_millis(20);

pub struct Reply {
    pub code: u8,
    pub numbers: [u32; 2],
    pub bytes: Vec<u8>,
}

pub struct Line<P> {
    pub port: P,
    /// How long a request is tried for.
    timeout: Duration,
    sequence: u8,
    heard_anything: bool,
}

/// Why an attempt came to nothing.
enum Miss {
    Silence,
    Rejected,
    Port(io::Error),
}

impl From<io::Error> for Miss {
    fn from(error: io::Error) -> Self {
        Self::Port(error)
    }
}

impl<P: Port> Line<P> {
    pub fn new(port: P, timeout: Duration) -> Self {
        Self { port, timeout, sequence: 0, heard_anything: false }
    }

    /// Repeats a request until it is answered. The device carries it out only once.
    pub fn ask(&mut self, request: Message<'_>) -> Result<Reply, Error> {
        self.sequence = self.sequence.wrapping_add(1);
        let mut frame = Vec::new();
        Message { sequence: self.sequence, ..request }.encode(&mut |byte| frame.push(byte));
        let (start, mut wait) = (self.port.now(), FIRST_WAIT);
        self.heard_anything = false;
        loop {
            match self.attempt(&frame, wait) {
                Ok(reply) => return Ok(reply),
                Err(Miss::Port(error)) => return Err(Error::Port(error)),
                Err(Miss::Silence) => wait = (wait * 2).min(LONGEST_WAIT),
                Err(Miss::Rejected) => {}
            }
            if self.port.now() - start >= self.timeout {
                return Err(if self.heard_anything { Error::Garbled } else { Error::Silent });
            }
            let settled = self.port.now() + SETTLE;
            while self.port.receive(settled).map_err(Error::Port)?.is_some() {}
        }
    }

    fn attempt(&mut self, frame: &[u8], wait: Duration) -> Result<Reply, Miss> {
        let (start, body) = frame.split_at(1);
        let deadline = self.send(start, wait)?;
        while self.next(deadline)? != READY {}
        let window = self.next(deadline)?;
        if !(1..=MAX_WINDOW).contains(&window) {
            return Err(Miss::Rejected);
        }

        let mut pieces = body.chunks(window.into());
        let last = pieces.next_back().unwrap_or_default();
        for piece in pieces {
            let deadline = self.send(piece, wait)?;
            loop {
                match self.next(deadline)? {
                    MORE => break,
                    AGAIN => return Err(Miss::Rejected),
                    _ => {}
                }
            }
        }

        let (deadline, mut decoder) = (self.send(last, wait)?, Decoder::default());
        loop {
            let byte = self.next(deadline)?;
            match decoder.hear(byte) {
                Heard::Message(Message { sequence, code, numbers, bytes }, _)
                    if sequence == self.sequence =>
                {
                    return Ok(Reply { code, numbers, bytes: bytes.into() });
                }
                Heard::Damaged => return Err(Miss::Rejected),
                _ if byte == AGAIN => return Err(Miss::Rejected),
                _ => {}
            }
        }
    }

    /// Gives the time by which the answer is due.
    fn send(&mut self, bytes: &[u8], wait: Duration) -> io::Result<Duration> {
        self.port.send(bytes)?;
        let on_the_line = self.port.byte_time() * (bytes.len() + ENCODED_REPLY_BYTES) as u32;
        Ok(self.port.now() + on_the_line + wait)
    }

    fn next(&mut self, deadline: Duration) -> Result<u8, Miss> {
        let byte = self.port.receive(deadline)?.ok_or(Miss::Silence)?;
        self.heard_anything = true;
        Ok(byte)
    }
}
