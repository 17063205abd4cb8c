//! What the firmware does about each request.

use pixplan_plan::{FORMAT_VERSION, checksum};

use super::protocol::{Message, VERSION, reply, request};
use super::{changes, fit};
use crate::{Plan, Renderer};

/// The slot that is not running, where uploads go.
pub struct Spare<'s> {
    pub slot: &'s mut [u8],
    /// How much of an upload has arrived.
    pub received: usize,
    /// Whether the upload is a plan that is to run next.
    pub accepted: bool,
    /// The plan that the firmware was built with.
    pub own: &'s Plan<'s>,
    /// The size of the working memory.
    pub memory_bytes: usize,
}

impl<'s> Spare<'s> {
    /// Gives nothing once a plan has been accepted, since further requests are meant for that plan.
    pub fn serve<'r>(
        &'r mut self,
        request: Message<'_>,
        renderer: &mut Renderer<'s>,
    ) -> Option<Message<'r>> {
        if self.accepted {
            return None;
        }
        let plain = |code| Message::new(code, [0; 2], &[]);
        let [first, second] = request.numbers.map(|number| number as usize);
        Some(match request.code {
            request::HELLO => {
                Message::new(reply::DONE, [VERSION as usize, FORMAT_VERSION.into()], &[])
            }
            request::DESCRIBE => {
                describe(renderer.plan(), first, second).unwrap_or(plain(reply::NO_SUCH_DATA))
            }
            request::PART if first > self.slot.len() => {
                Message::new(reply::TOO_LARGE, [first, self.slot.len()], &[])
            }
            request::PART => {
                plain(self.store(second, request.bytes).map_or(reply::INCOMPLETE, |()| reply::DONE))
            }
            request::PLAN | request::CHANGES => {
                let upload = self.slot.get(..first).filter(|upload| {
                    first <= self.received && checksum(upload) == request.numbers[1]
                });
                let Some(upload) = upload else { return Some(plain(reply::INCOMPLETE)) };
                self.received = first;
                if request.code == request::CHANGES {
                    return Some(changes::apply(upload, renderer));
                }
                let refusal =
                    fit::check(upload, self.own, self.slot.len(), self.memory_bytes).err();
                self.accepted = refusal.is_none();
                refusal.unwrap_or(plain(reply::DONE))
            }
            _ => plain(reply::MALFORMED),
        })
    }

    fn store(&mut self, offset: usize, bytes: &[u8]) -> Option<()> {
        let room =
            self.slot.get_mut(offset..).filter(|_| offset == 0 || offset == self.received)?;
        room.get_mut(..bytes.len())?.copy_from_slice(bytes);
        self.received = offset + bytes.len();
        Some(())
    }
}

fn describe(plan: Plan<'_>, position: usize, offset: usize) -> Option<Message<'_>> {
    let field = plan.fields().nth(position)?;
    let shape = field.list.map_or(0, |capacity| 1 << 8 | capacity << 16);
    let room = field.text_bytes.unwrap_or(0).min(u16::MAX.into());
    let numbers = [field.kind as usize | shape, room | field.name.len() << 16];
    Some(Message::new(reply::DONE, numbers, field.name.as_bytes().get(offset..)?))
}
