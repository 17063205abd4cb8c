//! Checking what an update and a plan cost.

use pixplan_compiler::Budget;
use pixplan_host::{Build, Traffic};
use pixplan_runtime::Plan;

/// A sentence for each limit that is passed.
pub fn excesses(budget: &Budget, traffic: Traffic, build: &Build) -> Vec<String> {
    let plan = &build.package().bytes;
    let memory = || Plan::new(plan).map_or(0, |plan| plan.least_memory() as u64);
    let counts = [
        (budget.bytes, traffic.bytes, "the update sends", "bytes"),
        (budget.transfers, traffic.transfers, "the update makes", "transfers"),
        (budget.plan, plan.len() as u64, "the plan takes", "bytes"),
        (budget.memory, budget.memory.map_or(0, |_| memory()), "the plan needs", "bytes of memory"),
    ];
    let mut excesses = Vec::new();
    for (limit, count, subject, unit) in counts {
        if let Some(limit) = limit.filter(|&limit| count > limit) {
            excesses.push(format!("{subject} {count} {unit}, over the budget of {limit}"));
        }
    }
    if let Some(limit) = budget.time.filter(|&limit| traffic.time > limit) {
        let time = traffic.time;
        excesses
            .push(format!("the update takes {time:?} on the bus, over the budget of {limit:?}"));
    }
    excesses
}
