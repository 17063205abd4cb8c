use crate::Event;

/// A [`Bus`](crate::Bus) that lets other tasks run while it works.
#[expect(async_fn_in_trait, reason = "embedded executors do not need `Send` futures")]
pub trait AsyncBus {
    /// Why an event could not be carried.
    type Error;

    /// Carries out `event`, and fills `reply` with what it reads, as [`Bus::send`](crate::Bus::send)
    /// does.
    async fn send(&mut self, event: Event<'_>, reply: &mut [u8]) -> Result<(), Self::Error>;
}

impl<B: AsyncBus + ?Sized> AsyncBus for &mut B {
    type Error = B::Error;

    async fn send(&mut self, event: Event<'_>, reply: &mut [u8]) -> Result<(), Self::Error> {
        (**self).send(event, reply).await
    }
}
