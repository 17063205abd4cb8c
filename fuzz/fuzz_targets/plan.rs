//! Plans in both formats, loaded and run.
#![no_main]

use pixplan_fuzz::run_plan;
use pixplan_plan::model::{Package, Plan};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Ok(Ok(plan)) = std::str::from_utf8(bytes).map(Plan::from_ron) {
        return plan.package().map_or((), |package| run_plan(&package.bytes));
    }
    // With a right checksum, changes reach the checks behind it.
    let mut bytes = bytes.to_vec();
    pixplan_plan::reseal(&mut bytes);
    _ = Package::from_binary(&bytes);
    run_plan(&bytes);
});
