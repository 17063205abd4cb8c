use pixplan_runtime::internal::protocol::request;
use pixplan_runtime::{Plan, PlanError, Reloader, Value};

use crate::board::{DATA, FIRST, SECOND, compile, layout};
use crate::noise::upload;

#[test]
fn values_outlast_a_session_even_if_set_after_the_new_plan_was_accepted() {
    let (first, mut memory, mut slots) = (layout(FIRST), [0; 4096], [0; 16384]);
    let plan = Plan::new(&first.package().bytes).unwrap();
    let mut reloader = Reloader::new(plan, &mut memory, &mut slots, 16);
    reloader.start().unwrap().set("title", "Fan").unwrap();

    let turned = compile(&format!("panel \"ssd1306-128x64\" bus=spi rotate=180\n{DATA}\n{FIRST}"));
    for (level, next, restarts) in [(7.0, layout(SECOND), false), (8.0, turned, true)] {
        let mut session = reloader.start().unwrap();
        assert!(!session.is_replaced() && !session.restarts_panel());
        for byte in upload(request::PLAN, &next.package().bytes) {
            _ = session.receive(byte);
        }
        assert_eq!((session.is_replaced(), session.restarts_panel()), (true, restarts));
        session.set("level", level).unwrap();
        drop(session);

        let session = reloader.start().unwrap();
        assert_eq!(session.renderer().get("level"), Value::Number(level));
        assert_eq!(session.renderer().get("title"), Value::Text("Fan"));
    }
}

#[test]
fn buffers_that_are_too_small_are_an_error() {
    let first = layout(FIRST);
    let plan = Plan::new(&first.package().bytes).unwrap();
    for (memory, slots) in [(0, 16384), (4096, 1)] {
        let (mut memory, mut slots) = (vec![0; memory], vec![0; slots]);
        let error = Reloader::new(plan, &mut memory, &mut slots, 16).start().err();
        assert!(matches!(error, Some(PlanError::NeedsMemory(_))));
    }
}
