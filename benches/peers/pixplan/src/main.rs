//! pixplan's runtime, on a plan that `pixplan build` has written.
//!
//! After the shared arguments come the plan's path, and `shadow` or the bytes of working memory.

mod rows;

use std::convert::Infallible;
use std::{env, fs};

use common::{Contender, CountingBus, Values};
use pixplan_bus::{Bus, Event};
use pixplan_runtime::{Display, Field, Moment, Plan};

/// What a shadow is given beyond the least that it needs, to paint in larger tiles.
const SPARE_BYTES: usize = 4096;

struct Pixplan {
    display: Display<'static>,
    /// Each is there if the scene has it.
    cpu: Option<Field<'static>>,
    memory: Option<Field<'static>>,
    temperature: Option<Field<'static>>,
    load: Option<Field<'static>>,
    caption: Option<Field<'static>>,
    ram: usize,
}

struct Counted<'w>(&'w mut CountingBus);

impl Bus for Counted<'_> {
    type Error = Infallible;

    // As the peers' calls to the bus are.
    #[inline(always)]
    fn send(&mut self, event: Event<'_>, _: &mut [u8]) -> Result<(), Infallible> {
        match event {
            Event::Spi(transfer) | Event::I2c { transfer, .. } => {
                self.0.transfer([transfer.head, transfer.body])
            }
            Event::Pin { name, level } => self.0.pin(name, level),
            Event::Wait { nanos } => self.0.wait(nanos),
            Event::Scanout { bytes, .. } => self.0.transfer([bytes]),
            Event::Frame => {}
            _ => unreachable!("no scene's panel has this event"),
        }
        Ok(())
    }
}

impl Pixplan {
    fn new(arguments: &[String]) -> Self {
        let [path, memory] = arguments else { panic!("expected a plan and its memory") };
        let plan = Plan::new(fs::read(path).expect("no such plan").leak()).expect("a bad plan");
        let state = size_of::<Display<'_>>();
        let buffer = match memory.as_str() {
            "shadow" => plan.shadow_memory() + SPARE_BYTES,
            bytes => bytes.parse::<usize>().expect("memory is `shadow` or a number"),
        };
        Self {
            display: Display::new(plan, vec![0; buffer].leak()).expect("too little memory"),
            cpu: plan.field("cpu"),
            memory: plan.field("memory"),
            temperature: plan.field("temperature"),
            load: plan.field("load"),
            caption: plan.field("caption"),
            ram: buffer + state,
        }
    }

    fn set(&mut self, old: Option<&Values>, new: &Values) {
        let numbers = [
            (self.cpu, f64::from(new.cpu)),
            (self.memory, f64::from(new.memory)),
            (self.temperature, f64::from(new.temperature) / 10.0),
        ];
        for (field, number) in numbers {
            if let Some(field) = field {
                self.display.set(field, number).unwrap();
            }
        }
        if let Some(load) = self.load {
            let fresh = old.map_or(new.history.len(), |old| new.samples - old.samples);
            for &point in &new.history[new.history.len() - fresh..] {
                self.display.renderer_mut().push(load, f64::from(point)).unwrap();
            }
        }
        if let Some(caption) = self.caption {
            self.display.set(caption, new.caption.as_str()).unwrap();
        }
    }

    fn update(&mut self, values: &Values, bus: &mut CountingBus) {
        let millis = u64::from(values.seconds) * 1000;
        let now = Moment::from_millis(millis).with_clock(MIDNIGHT_MS + millis as i64, 0);
        self.display.update(now, &mut Counted(bus)).unwrap();
    }
}

/// The start of 1 March 2026.
const MIDNIGHT_MS: i64 = 1_772_323_200_000;

impl Contender for Pixplan {
    fn show(&mut self, old: Option<&Values>, new: &Values, bus: &mut CountingBus) {
        if old.is_none_or(|old| old.samples != new.samples) {
            self.set(old, new);
        }
        self.update(new, bus);
    }

    fn repaint(&mut self, values: &Values, bus: &mut CountingBus) {
        self.display.repaint();
        self.update(values, bus);
    }

    fn ram(&self) -> usize {
        self.ram
    }
}

fn main() {
    let arguments: Vec<String> = env::args().skip(1).collect();
    match arguments.split_first() {
        Some((task, rest)) if task == "changed-rows" => rows::print_floor(rest),
        _ => common::main(|_, arguments| Pixplan::new(arguments)),
    }
}
