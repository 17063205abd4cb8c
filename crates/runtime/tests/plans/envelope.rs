use pixplan_plan::model::{self, Package, to_format_1};
use pixplan_plan::scene::{OPERATOR_BASE, Opcode};
use pixplan_plan::{FORMAT_VERSION, Operator, Sections, reseal};
use pixplan_runtime::bus::trace::OwnedEvent;
use pixplan_runtime::{Display, Moment, Plan, PlanError};

use crate::compile;

const LAYOUT: &str =
    r#"panel "ssd1306-128x64"; data n: number = 7; screen main { text "{n * 2}" }"#;

fn traffic(bytes: &[u8]) -> Vec<OwnedEvent> {
    let plan = Plan::new(bytes).unwrap();
    let (mut memory, mut events) = (vec![0; plan.least_memory()], Vec::new());
    Display::new(plan, &mut memory).unwrap().update(Moment::default(), &mut events).unwrap();
    events
}

/// The plan with one more section, before its own.
fn with_section(plan: &[u8], tag: &[u8; 4], content: &[u8]) -> Vec<u8> {
    let length = (content.len() as u32).to_le_bytes();
    let mut bytes = [&plan[..14], tag, &length, content, &plan[14..]].concat();
    let whole = (bytes.len() as u32).to_le_bytes();
    bytes[6..10].copy_from_slice(&whole);
    reseal(&mut bytes);
    bytes
}

fn lacking(bytes: &[u8]) -> String {
    match Plan::new(bytes) {
        Err(error @ PlanError::NeedsFeature(name)) => {
            assert!(error.to_string().contains(&format!("`{}`", name.as_str())), "{error}");
            name.as_str().into()
        }
        other => panic!("{:?}", other.err()),
    }
}

#[test]
fn an_unknown_section_is_skipped_if_its_tag_allows_that() {
    let plan = compile(LAYOUT).package().unwrap().bytes;
    let noted = with_section(&plan, b"note", b"for a later release");
    assert_eq!(traffic(&noted), traffic(&plan));
    assert_eq!(Plan::new(&noted).unwrap().slot_bytes(), Plan::new(&plan).unwrap().slot_bytes());
    assert_eq!(lacking(&with_section(&plan, b"TUCH", b"....")), "TUCH");
}

#[test]
fn a_missing_feature_is_named() {
    let plan = compile(LAYOUT).package().unwrap().bytes;
    let needing = |names: &[u8]| with_section(&with_section(&plan, b"HOLO", b"."), b"NEED", names);
    assert_eq!(lacking(&needing(b"groups holograms")), "holograms");
    assert_eq!(lacking(&needing(b"a-name-that-is-too-long")), "a-name-that-is-");
    assert_eq!(lacking(&needing(b"clear\x1b[2J")), "clear");
    for known in ["groups palette", ""] {
        assert_eq!(traffic(&with_section(&plan, b"NEED", known.as_bytes())), traffic(&plan));
    }
}

#[test]
fn a_missing_feature_is_named_before_the_rest_of_a_readable_plan_is_read() {
    let text = format!(
        "(\n  pixplan: {FORMAT_VERSION},\n  needs: [\"groups\", \"holograms\"],\n  plan: (beams: 3),\n)"
    );
    let error = model::Plan::from_ron(&text).unwrap_err();
    assert!(error.line == 3 && error.message.contains("`holograms`"), "{error:?}");
}

#[test]
fn an_unknown_operator_is_refused_although_no_feature_is_stated() {
    let plan = compile(LAYOUT).package().unwrap().bytes;
    for mut plan in [to_format_1(&plan).unwrap(), plan] {
        let doubling = [Opcode::SmallNumber as u8, 2, 0, OPERATOR_BASE + Operator::Multiply as u8];
        let at = plan.windows(4).position(|bytes| bytes == doubling).unwrap();
        plan[at + 3] = 0xff;
        reseal(&mut plan);
        assert_eq!(Plan::new(&plan).err(), Some(PlanError::Inconsistent));
    }
}

#[test]
fn a_section_that_overruns_the_plan_is_refused() {
    let mut plan = compile(LAYOUT).package().unwrap().bytes;
    plan[18..22].fill(0xff);
    reseal(&mut plan);
    assert_eq!(Plan::new(&plan).err(), Some(PlanError::Inconsistent));
}

#[test]
fn a_plan_that_uses_nothing_new_is_the_same_in_format_1() {
    let package = compile(LAYOUT).package().unwrap();
    let old = to_format_1(&package.to_binary().unwrap()).unwrap();
    assert_eq!((old[4], package.bytes[4]), (1, 2));
    assert_eq!(traffic(&old), traffic(&package.bytes));
}

#[test]
fn a_stored_plan_of_format_1_keeps_its_parts_in_format_2() {
    let stored =
        std::fs::read(concat!(env!("CARGO_MANIFEST_DIR"), "/../../tests/fixtures/v1/all.plan"))
            .unwrap();
    let package = Package::from_binary(&stored).unwrap();
    assert_eq!(Package::from_binary(&package.to_binary().unwrap()).unwrap(), package);
    assert_eq!(traffic(&package.bytes), traffic(&stored));
    let (back, sections) = (to_format_1(&package.bytes).unwrap(), Sections::open(&stored).unwrap());
    assert_eq!(back.len(), sections.firmware_bytes());
    assert_eq!(back[38..], stored[38..back.len()]);
}
