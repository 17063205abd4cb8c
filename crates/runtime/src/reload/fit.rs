//! Whether a pushed plan can take the place of the firmware's own.

use pixplan_driver::{Driver, Fault};
use pixplan_plan::driver::{Channel, Op, code};
use pixplan_plan::{FORMAT_VERSION, PlanError, Span};

use super::protocol::{Message, reply};
use crate::Plan;

/// The I2C address of a panel on another bus.
const NO_ADDRESS: u8 = u8::MAX;

/// Gives the refusal, if there is one. `slot_bytes` must hold the plan and its values.
pub fn check<'r>(
    bytes: &'r [u8],
    own: &Plan<'r>,
    slot_bytes: usize,
    memory_bytes: usize,
) -> Result<(), Message<'r>> {
    let refuse = |code, numbers, name| Err(Message::new(code, numbers, name));
    let plan = Plan::with_widgets(bytes, own.widgets).map_err(|error| unreadable(error, bytes))?;

    let (size, own_size) = (plan.size(), own.size());
    if size != own_size && (size.1, size.0) != own_size {
        return refuse(reply::OTHER_SIZE, [own_size.0.into(), own_size.1.into()], &[]);
    }
    let bus = |plan: &Plan<'_>| {
        (plan.driver_header.address == NO_ADDRESS, plan.driver_header.video_hz == 0)
    };
    if bus(&plan) != bus(own) {
        return refuse(reply::OTHER_BUS, [0; 2], &[]);
    }
    if let Some(pin) = pins(&plan).find(|&pin| pins(own).all(|own| own != pin)) {
        return refuse(reply::OTHER_PIN, [0; 2], pin);
    }

    for field in own.fields() {
        let namesake = plan.field(field.name).map(|other| (other.kind, other.list.is_some()));
        if namesake != Some((field.kind, field.list.is_some())) {
            let numbers = [field.kind as usize, field.list.is_some().into()];
            return refuse(reply::LACKS_DATA, numbers, field.name.as_bytes());
        }
    }

    let needed = bytes.len().saturating_add(plan.scene_memory());
    if needed > slot_bytes {
        return refuse(reply::TOO_LARGE, [needed, slot_bytes], &[]);
    }
    match Driver::check(plan.driver(), memory_bytes) {
        Ok(()) => Ok(()),
        Err(Fault::Memory { needed }) => refuse(reply::NEEDS_MEMORY, [needed, memory_bytes], &[]),
        Err(_) => Err(unreadable(PlanError::Inconsistent, bytes)),
    }
}

fn unreadable(error: PlanError, plan: &[u8]) -> Message<'_> {
    let code = match error {
        PlanError::NewerFormat(version) => {
            return Message::new(reply::NEWER_FORMAT, [version.into(), FORMAT_VERSION.into()], &[]);
        }
        PlanError::NeedsFeature(name) => {
            // A reply borrows its bytes, and the plan holds the name where it outlives the error.
            let name = name.as_str().as_bytes();
            let held = plan.windows(name.len().max(1)).find(|bytes| *bytes == name);
            return Message::new(reply::NEEDS_FEATURE, [0; 2], held.unwrap_or_default());
        }
        PlanError::NotAPlan => reply::NOT_A_PLAN,
        PlanError::Truncated => reply::TRUNCATED,
        PlanError::Corrupt => reply::CORRUPT,
        PlanError::NeedsWidget => reply::NEEDS_WIDGET,
        _ => reply::INCONSISTENT,
    };
    Message::new(code, [0; 2], &[])
}

/// The name of a pin for each place that uses one.
fn pins<'a>(plan: &Plan<'a>) -> impl Iterator<Item = &'a [u8]> + use<'a> {
    let (section, header) = (plan.driver(), plan.driver_header);
    let names: &[Span] = section.table(header.spans);
    let ops = section.table::<Op>(header.code).iter();
    ops.filter(|op| matches!(op.code, code::PIN | code::AWAIT))
        .map(|op| op.target)
        .chain(section.table::<Channel>(header.channels).iter().map(|channel| channel.pin))
        .filter(|&pin| pin != u8::MAX)
        .filter_map(move |pin| Some(section.bytes(*names.get(usize::from(pin))?)))
}
