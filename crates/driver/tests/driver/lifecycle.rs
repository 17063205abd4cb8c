//! Power, controls, faults and reloads.

use pixplan_bus::Event;
use pixplan_driver::{Driver, Fault, Power, Routines};
use pixplan_plan::model::driver::{Addressing, Format, Step, Turn, Var};
use pixplan_plan::{Depth, Section};

use crate::panels::{self, COMMAND};
use crate::rig::{Random, Rig, Room, WHITE, bytes, trace};

const UPRIGHT: Turn = Turn { transpose: false, flip_x: false, flip_y: false };

#[test]
fn held_addresses_and_pin_levels_are_not_sent_again() {
    let mut rig = Rig::new(&panels::st7567().model, Room::Shadow);
    let (mut driver, mut canvas) = rig.start();
    let mut light = |x, y| {
        canvas.set(x, y, WHITE);
        canvas.frame(&mut driver).iter().map(ToString::to_string).collect::<Vec<_>>().join("; ")
    };
    assert_eq!(light(33, 8), "spi b11201; pin dc 1; spi 01; frame");
    assert_eq!(light(34, 9), "spi 02; frame");
    assert_eq!(light(40, 9), "pin dc 0; spi 08; pin dc 1; spi 02; frame");
}

#[test]
fn a_control_is_sent_once_and_only_if_it_changed() {
    let mut rig = Rig::new(&panels::st7567().model, Room::Least);
    let (mut driver, mut canvas) = rig.open();
    let contrast = driver.find_control("contrast").unwrap();
    assert!(driver.set_control(contrast, 33) && !driver.set_control(9, 1));
    assert_eq!(trace(&canvas.frame(&mut driver)).matches("8121").count(), 1);
    let mut set = |values: &[i32]| {
        values.iter().for_each(|&value| assert!(driver.set_control(contrast, value)));
        trace(&canvas.frame(&mut driver))
    };
    assert_eq!([set(&[1, 33]), set(&[500]), set(&[63])], ["", "spi 813f", ""]);
}

#[test]
fn a_control_that_power_up_leaves_out_follows_it() {
    let mut model = panels::st7567().model;
    model.power_on = vec![Step::Paint];
    let mut rig = Rig::new(&model, Room::Least);
    let (mut driver, mut canvas) = rig.open();
    driver.set_control(0, 5);
    assert!(trace(&canvas.frame(&mut driver)).ends_with("spi 8105"));
}

#[test]
fn software_mirroring_and_inversion_repaint() {
    for room in [Room::Least, Room::Shadow] {
        let panel = panels::st7567();
        let (mut rig, mut emulator, mut random) =
            (Rig::new(&panel.model, room), panel.emulator(), Random(8));
        let (mut driver, mut canvas) = rig.open();
        for mirror in [0, 1, 1, 2, 3, 3, 0] {
            driver.set_control(2, mirror);
            canvas.scribble(&mut random);
            let events = canvas.frame(&mut driver);
            let turn = Turn { flip_x: mirror & 1 != 0, flip_y: mirror & 2 != 0, ..UPRIGHT };
            canvas.assert_shown(&mut emulator, &events, turn);
        }
        let before = emulator.glass().data;
        driver.set_control(1, 1);
        canvas.frame(&mut driver).iter().for_each(|event| emulator.feed(event.as_event()));
        assert!(emulator.glass().data.iter().zip(before).all(|(&now, before)| now == !before));
    }
}

#[test]
fn changes_during_sleep_are_sent_on_waking_and_a_refresh_heals() {
    for room in [Room::Least, Room::Shadow] {
        let panel = panels::st7567();
        let (mut rig, mut emulator) = (Rig::new(&panel.model, room), panel.emulator());
        let (mut driver, mut canvas) = rig.open();
        let mut events = canvas.frame(&mut driver);
        driver.set_asleep(true);
        events.extend(canvas.frame(&mut driver));
        assert!(trace(&events).ends_with("spi aea5") && driver.power() == Power::Asleep);
        canvas.scribble(&mut Random(9));
        assert_eq!(canvas.frame(&mut driver).len() + canvas.frame(&mut driver).len(), 2);
        driver.set_asleep(false);
        events.extend(canvas.frame(&mut driver));
        canvas.assert_shown(&mut emulator, &events, UPRIGHT);

        emulator.upset(1);
        driver.refresh();
        let events = canvas.frame(&mut driver);
        assert!(!trace(&events).contains("reset"));
        canvas.assert_shown(&mut emulator, &events, UPRIGHT);
    }
}

#[test]
fn a_failure_at_any_event_ends_with_the_right_picture() {
    for panel in [panels::st7567(), panels::st7789(Depth::Rgb565, (20, 12)), panels::ssd1680()] {
        for (failure, room) in (0..70).zip([Room::Least, Room::Shadow].into_iter().cycle()) {
            let (mut rig, mut emulator) = (Rig::new(&panel.model, room), panel.emulator());
            let ((mut driver, mut canvas), mut random) = (rig.open(), Random(10));
            let mut count = 0;
            while count <= failure {
                canvas.scribble(&mut random);
                driver.begin_frame(&canvas.damage, 0);
                while let Some((event, _)) = driver.next(&mut canvas).unwrap() {
                    count += 1;
                    if count > failure {
                        break;
                    }
                    emulator.feed(event);
                }
                canvas.settle();
            }
            driver.invalidate();
            canvas.frame(&mut driver).iter().for_each(|event| emulator.feed(event.as_event()));
            emulator.take_reports();
            canvas.assert_shown(&mut emulator, &[], UPRIGHT);
        }
    }
}

#[test]
fn power_down_after_any_part_of_power_up_breaks_no_rule() {
    let panel = panels::hls12vga();
    let mut rig = Rig::new(&panel.model, Room::Shadow);
    for failure in 0..20 {
        let ((mut driver, mut canvas), mut emulator) = (rig.open(), panel.emulator());
        driver.begin_frame(&canvas.damage, 0);
        for _ in 0..failure {
            emulator.feed(driver.next(&mut canvas).unwrap().unwrap().0);
        }
        assert!(driver.next(&mut canvas).unwrap().is_some());
        driver.begin_power_off();
        canvas.finish(&mut driver).iter().for_each(|event| emulator.feed(event.as_event()));
        let mut reports = emulator.take_reports();
        reports.retain(|report| report.severity == pixplan_emulator::Severity::Error);
        assert_eq!(reports, [], "after {failure} events");
        assert!(emulator.is_powered_down() && driver.power() == Power::Off);
        driver.begin_power_off();
        assert_eq!(canvas.finish(&mut driver), []);
    }
}

#[test]
fn a_wrong_reply_is_a_fault() {
    let mut rig = Rig::new(&panels::hls12vga().model, Room::Least);
    let (mut driver, mut canvas) = rig.open();
    driver.begin_frame(&canvas.damage, 0);
    let fault = loop {
        match driver.next(&mut canvas) {
            Ok(Some((event, reply))) if event != Event::Frame => reply.fill(0xff),
            outcome => break outcome.unwrap_err(),
        }
    };
    let Fault::ReadBack { check, expected: 20, found: 0xff } = fault else { panic!("{fault}") };
    assert_eq!((driver.check_name(check), driver.power()), ("brightness", Power::Unknown));
}

#[test]
fn e_paper_is_cleaned_by_count_and_by_age() {
    let mut rig = Rig::new(&panels::ssd1680().model, Room::Least);
    let (mut driver, mut canvas) = rig.start();
    assert_eq!(driver.next_wake(), None);
    let full = [1, 2, 3, 4, 5, 6, 7].map(|x| {
        canvas.set(x, 0, WHITE);
        trace(&canvas.frame_at(&mut driver, x as u64)).contains("spi 22; spi f7")
    });
    assert_eq!(full, [false, false, false, false, false, true, false]);
    assert_eq!(driver.next_wake(), Some(60_006));
    assert_eq!(bytes(&canvas.frame_at(&mut driver, 60_005)), 0);
    assert!(trace(&canvas.frame_at(&mut driver, 60_006)).contains("spi 22; spi f7"));
    assert_eq!(driver.next_wake(), None);
}

#[test]
fn e_paper_that_forgets_gets_the_old_picture_too() {
    let format = Format::rows(Depth::Mono, true);
    let mut model = panels::base((64, 400), Depth::Mono, format, Addressing::Whole);
    let bank = |old| Step::Write { steps: vec![panels::pixels()], whole: true, old };
    model.update = vec![bank(true), bank(false), Step::Send(COMMAND, vec![Var::Full.into()])];
    for room in [Room::Least, Room::Shadow] {
        let mut rig = Rig::new(&model, room);
        let (mut driver, mut canvas) = rig.start();
        for (x, expected) in [(0, [0x00, 0x80, 0]), (1, [0x80, 0xc0, 0])] {
            canvas.set(x, 0, WHITE);
            let mut sent = Vec::new();
            for event in canvas.frame(&mut driver) {
                sent.extend(event.as_event().transfer().into_iter().flat_map(|t| t.bytes()));
            }
            assert_eq!([sent[0], sent[3200], sent[6400]], expected);
        }
    }
}

#[test]
fn a_reload_sends_only_what_changed() {
    let mut model = panels::st7567().model;
    let mut old_rig = Rig::new(&model, Room::Shadow);
    model.controls[0].initial = 31;
    let mut new_rig = Rig::new(&model, Room::Ample);
    let (old, mut canvas) = old_rig.start();
    canvas.set(0, 0, WHITE);
    canvas.settle();

    let (mut new, _) = new_rig.open();
    assert!(new.adopt(&old));
    assert_eq!(trace(&canvas.frame(&mut new)), "spi 811f; spi b010; spi 01");

    let retained = old.retain();
    let mut same_memory = Driver::new(Section(&new_rig.plan), &mut old_rig.memory).unwrap();
    assert!(same_memory.resume(&retained));
    assert_eq!(trace(&canvas.frame(&mut same_memory)), "spi 811f; spi b010; spi 01");

    let (mut other_memory, _) = new_rig.open();
    assert!(other_memory.resume(&retained));
    assert!(bytes(&canvas.frame(&mut other_memory)) > 1024);

    model.power_on.push(Step::Wait(1));
    let mut changed = Rig::new(&model, Room::Shadow);
    assert!(!other_memory.can_pass_to(Section(&changed.plan)));
    assert!(!changed.open().0.adopt(&other_memory));
}

#[test]
fn too_little_memory_code_or_transfer_length_is_refused() {
    let mut rig = Rig::new(&panels::hls12vga().model, Room::Least);
    let needed = rig.memory.len();
    assert_eq!(Driver::check(Section(&rig.plan), needed - 9), Err(Fault::Memory { needed }));
    static NOTHING: Routines = Routines::only(0);
    let refused = Driver::with_routines(Section(&rig.plan), &mut rig.memory, &NOTHING);
    assert_eq!(refused.unwrap_err(), Fault::LeftOut);
    let (mut driver, mut canvas) = rig.open();
    assert_eq!(driver.limit_transfers(643, None), Err(Fault::TransferLimit { needed: 644 }));
    driver.limit_transfers(700, None).unwrap();
    assert_eq!(canvas.frame(&mut driver).chunks(1).map(bytes).max(), Some(644));
}
