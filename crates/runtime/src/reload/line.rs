//! The firmware's end of the line: pacing, and answering each request exactly once.

use super::protocol::{
    AGAIN, Decoder, ENCODED_REPLY_BYTES, Heard, MAX_WINDOW, MORE, Message, READY, REPLY_BYTES,
};

pub struct Line {
    decoder: Decoder,
    /// [`READY`] and the window.
    ready: [u8; 2],
    /// How much of the window has arrived.
    taken: u8,
    /// The CRC of the last request. The host repeats a request whose reply was lost.
    answered: Option<u32>,
    reply: [u8; ENCODED_REPLY_BYTES],
    reply_length: usize,
}

impl Line {
    pub fn new(window: usize) -> Self {
        Self {
            decoder: Decoder::default(),
            ready: [READY, window.clamp(1, MAX_WINDOW.into()) as u8],
            taken: 0,
            answered: None,
            reply: [0; ENCODED_REPLY_BYTES],
            reply_length: 0,
        }
    }

    /// Takes a byte and gives those to send back. `serve` gives nothing to put a request off.
    pub fn receive<'r>(
        &mut self,
        byte: u8,
        serve: impl FnOnce(Message<'_>) -> Option<Message<'r>>,
    ) -> &[u8] {
        match self.decoder.hear(byte) {
            Heard::Noise => &[],
            Heard::Start => {
                self.taken = 0;
                &self.ready
            }
            Heard::Inside => {
                self.taken += 1;
                if self.taken < self.ready[1] {
                    return &[];
                }
                self.taken = 0;
                &[MORE]
            }
            Heard::Damaged => &[AGAIN],
            Heard::Message(request, check) => {
                if self.answered != Some(check) {
                    let Some(reply) = serve(request) else { return &[AGAIN] };
                    let bytes = reply.bytes.get(..REPLY_BYTES).unwrap_or(reply.bytes);
                    (self.answered, self.reply_length) = (Some(check), 0);
                    Message { sequence: request.sequence, bytes, ..reply }.encode(&mut |byte| {
                        if let Some(slot) = self.reply.get_mut(self.reply_length) {
                            *slot = byte;
                            self.reply_length += 1;
                        }
                    });
                }
                self.reply.get(..self.reply_length).unwrap_or_default()
            }
        }
    }
}
