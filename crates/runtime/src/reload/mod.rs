//! New plans and values over a serial line, from `pixplan push`.
//!
//! There are two slots, each for a plan and its values. One runs while the other takes uploads. The
//! driver's memory is apart from both, so that its copy of the panel outlives a plan.

mod changes;
mod fit;
mod line;
pub mod protocol;
mod requests;

use core::ops::{Deref, DerefMut};

use pixplan_plan::PlanError;

use self::line::Line;
use self::requests::Spare;
use crate::renderer::SavedState;
use crate::{Display, Plan, Renderer};

/// Runs a plan, and then each that `pixplan push` sends to replace it.
///
/// A pushed plan must be for a panel of the same size, bus and pins, and must declare all the data of
/// the first plan with the same types. It lives in RAM, so a reset brings the first one back.
///
/// ```
/// use pixplan_runtime::{Moment, Plan, PlanError, Reloader, bus::Bus};
/// # struct Uart;
/// # impl Uart {
/// #     fn try_read(&mut self) -> Option<u8> { None }
/// #     fn write_all(&mut self, _: &[u8]) {}
/// # }
/// # fn millis() -> u64 { 0 }
///
/// fn run(plan: Plan<'_>, mut bus: impl Bus, mut uart: Uart) -> Result<(), PlanError> {
///     let (mut memory, mut slots) = ([0; 2048], [0; 2 * 8192]);
///     let mut reloader = Reloader::new(plan, &mut memory, &mut slots, 16);
///     loop {
///         let mut session = reloader.start()?;
///         while !session.is_replaced() {
///             while let Some(byte) = uart.try_read() {
///                 uart.write_all(session.receive(byte));
///             }
///             // After a failure, the next update starts the panel afresh.
///             _ = session.update(Moment::from_millis(millis()), &mut bus);
///         }
///     }
/// }
/// ```
pub struct Reloader<'a> {
    own: Plan<'a>,
    memory: &'a mut [u8],
    slots: &'a mut [u8],
    persistent: Persistent,
}

/// What outlives a session.
struct Persistent {
    line: Line,
    runs_second_slot: bool,
    /// The length of the plan in the running slot, or 0 for the firmware's own.
    plan_bytes: usize,
    left_off: Option<(SavedState, pixplan_driver::Retained)>,
}

impl<'a> Reloader<'a> {
    /// Prepares to run `plan`. Pushed plans can use only the [`Widgets`](crate::Widgets) that it was
    /// opened with.
    ///
    /// - `memory` is the working memory. With [`Plan::shadow_memory`] bytes, a new plan sends only the
    ///   pixels that it changes.
    /// - Each half of `slots` holds a plan and its values. [`Plan::slot_bytes`] is enough for this one.
    /// - `uart_buffer` is how many bytes the UART keeps until they are read: the size of its FIFO or
    ///   ring buffer, or 1. The host never sends more at once.
    pub fn new(
        plan: Plan<'a>,
        memory: &'a mut [u8],
        slots: &'a mut [u8],
        uart_buffer: usize,
    ) -> Self {
        let line = Line::new(uart_buffer);
        let persistent =
            Persistent { line, runs_second_slot: false, plan_bytes: 0, left_off: None };
        Self { own: plan, memory, slots, persistent }
    }

    /// Runs the newest plan, with the values, history and screen that the last session left.
    ///
    /// Controls start from the plan's own settings. It fails if the buffers are too small for the
    /// first plan.
    pub fn start(&mut self) -> Result<Session<'_>, PlanError> {
        let Self { own, memory, slots, persistent } = self;
        let half = slots.len() / 2;
        let (first, second) = slots.split_at_mut(half);
        let second = second.get_mut(..half).unwrap_or_default();
        let (running, slot) =
            if persistent.runs_second_slot { (second, first) } else { (first, second) };
        let (bytes, values) =
            running.split_at_mut_checked(persistent.plan_bytes).ok_or(PlanError::Truncated)?;
        let plan = if bytes.is_empty() { *own } else { Plan::with_widgets(bytes, own.widgets)? };

        let spare = Spare { slot, received: 0, accepted: false, own, memory_bytes: memory.len() };
        let left_off = persistent.left_off.take();
        let renderer = match (values.get_mut(..plan.scene_memory()), &left_off) {
            (Some(values), Some((saved, _))) => Renderer::reopen(plan, values, saved),
            (values, _) => values.and_then(|values| Renderer::carve(plan, values)),
        };
        let renderer = renderer.ok_or(PlanError::NeedsMemory(2 * plan.slot_bytes()))?;
        let mut display = Display::join(renderer, memory)?;
        if let Some((_, retained)) = &left_off {
            display.driver().resume(retained);
        }
        Ok(Session { display, spare, persistent })
    }
}

/// One plan's time on the panel. It is a [`Display`] that also listens to a serial line.
///
/// Dropping it hands its values to the next session.
pub struct Session<'s> {
    display: Display<'s>,
    spare: Spare<'s>,
    persistent: &'s mut Persistent,
}

impl Session<'_> {
    /// Takes a byte from the serial line, and gives the bytes to send back. Mostly there are none.
    ///
    /// Values and input events from the host take effect here, and show at the next update.
    #[must_use = "the host waits for these bytes"]
    pub fn receive(&mut self, byte: u8) -> &[u8] {
        let Self { display, spare, persistent } = self;
        persistent.line.receive(byte, |request| spare.serve(request, display.renderer_mut()))
    }

    /// Whether a new plan has been accepted. Drop this session and start the next to run it.
    pub fn is_replaced(&self) -> bool {
        self.spare.accepted
    }

    /// Whether the new plan will start the panel afresh, as it does for another rotation.
    ///
    /// Call [`Display::power_off`] first for a panel whose supplies must go down in order.
    pub fn restarts_panel(&self) -> bool {
        let next = self.spare.slot.get(..self.spare.received).filter(|_| self.spare.accepted);
        next.and_then(|bytes| pixplan_plan::Sections::open(bytes).ok()).is_some_and(|next| {
            next.get(pixplan_plan::Tag::DRIVER)
                .header::<pixplan_plan::driver::Header>()
                .map(|header| header.start_up)
                != Some(self.display.renderer().plan().driver_header.start_up)
        })
    }

    /// Gives the accepted plan the values of this one.
    fn hand_over(&mut self) -> Option<SavedState> {
        let spare = Some(&mut self.spare).filter(|spare| spare.accepted)?;
        let (bytes, values) = spare.slot.split_at_mut_checked(spare.received)?;
        let mut next = Renderer::carve(Plan::with_widgets(bytes, spare.own.widgets).ok()?, values)?;
        next.adopt(self.display.renderer());
        self.persistent.runs_second_slot ^= true;
        self.persistent.plan_bytes = spare.received;
        Some(next.saved_state())
    }
}

impl Drop for Session<'_> {
    fn drop(&mut self) {
        let saved = self.hand_over().unwrap_or_else(|| self.display.renderer().saved_state());
        self.persistent.left_off = Some((saved, self.display.driver().retain()));
    }
}

impl<'s> Deref for Session<'s> {
    type Target = Display<'s>;

    fn deref(&self) -> &Display<'s> {
        &self.display
    }
}

impl DerefMut for Session<'_> {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.display
    }
}
