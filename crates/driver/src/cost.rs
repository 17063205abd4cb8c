use pixplan_bus::Event;
use pixplan_plan::Section;
use pixplan_plan::driver::Header;

/// How long events take on a bus. The planner minimises the same sum.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Cost {
    /// The bus clock.
    pub clock_hz: u32,
    /// The time that each transfer takes besides its bytes.
    pub transfer_cost_ns: u32,
}

impl Cost {
    /// The bus of a plan's driver section.
    pub fn of(section: Section<'_>) -> Option<Self> {
        let header = section.header::<Header>()?;
        Some(Self {
            clock_hz: header.clock_hz.get(),
            transfer_cost_ns: header.transfer_cost_ns.get(),
        })
    }

    /// The nanoseconds for which `event` holds up the bus.
    ///
    /// An SPI byte is eight clocks, or two on four lanes. An I2C byte is nine, and so is each
    /// address. Pins, writes to video memory and waits for an input count as nothing.
    pub fn nanos(&self, event: &Event<'_>) -> u64 {
        let clocks = match event {
            Event::Wait { nanos } => return *nanos,
            Event::Spi(transfer) => {
                let single = transfer.head.len() as u64 + u64::from(transfer.read);
                8 * single + transfer.body.len() as u64 * if transfer.quad { 2 } else { 8 }
            }
            Event::I2c { transfer, .. } => {
                let addresses = 1 + u64::from(transfer.read > 0);
                9 * (addresses + transfer.written() as u64 + u64::from(transfer.read))
            }
            _ => return 0,
        };
        let clocked = clocks.saturating_mul(1_000_000_000).div_ceil(self.clock_hz.max(1).into());
        clocked.saturating_add(self.transfer_cost_ns.into())
    }
}
