//! Firmware on a thread, in lockstep with the host, behind a UART that overruns and a line that errs.

use std::collections::VecDeque;
use std::io;
use std::path::Path;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::sync::{Arc, LazyLock};
use std::time::Duration;

use fastrand::Rng;
use pixplan_bus::{Bus, Event};
use pixplan_compiler::{Compiler, Options};
use pixplan_emulator::Emulator;
use pixplan_host::push::{Device, Port};
use pixplan_host::{Build, Memory, Picture, Runner, emulator_for, native_picture};
use pixplan_runtime::{Moment, Plan, Reloader};

pub const DATA: &str = "
    data level: number = 3
    data title: text = \"Pump\" max=12 chars=ascii
    data _notes: list 3 of text
    data _a_name_that_is_much_longer_than_one_reply_can_carry.on: bool";
pub const FIRST: &str = "screen main { text title; bar level }\nscreen other { text \"{level}\" }";
pub const SECOND: &str = "screen main { text title; bar level; text \"!\" }";

pub fn compile(text: &str) -> Build {
    static COMPILER: LazyLock<Arc<Compiler>> = LazyLock::new(Arc::default);
    let loaded = Build::from_text(&COMPILER, Path::new("ui.layout"), text, &Options::default());
    loaded.build.unwrap_or_else(|| panic!("{}", loaded.messages))
}

/// A layout with the firmware's panel and data.
pub fn layout(rest: &str) -> Build {
    compile(&format!("panel \"ssd1306-128x64\" bus=spi\n{DATA}\n{rest}"))
}

/// What a fresh display shows for these values.
pub fn picture(build: &Build, values: &[(&str, &str)]) -> Picture {
    let mut runner = Runner::simulate(build.clone(), Memory::Ample).unwrap();
    for (name, text) in values {
        runner.stage(&build.schema().read_settings(&[format!("{name}={text}")]).unwrap());
    }
    runner.frame().unwrap();
    native_picture(runner.emulator().unwrap())
}

#[derive(Clone, Copy)]
pub struct Setup {
    pub memory: fn(&Plan<'_>) -> usize,
    pub slot_bytes: usize,
    pub uart_buffer: usize,
}

impl Default for Setup {
    fn default() -> Self {
        Self { memory: |plan| plan.shadow_memory(), slot_bytes: 8192, uart_buffer: 16 }
    }
}

enum Order {
    /// One turn of the main loop, with these bytes in the UART.
    Turn(Vec<u8>, Sender<Vec<u8>>),
    Look(Sender<Glass>),
}

pub struct Glass {
    pub picture: Picture,
    /// Since the last look.
    pub bytes_sent: usize,
}

struct Panel(Emulator, usize);

impl Bus for Panel {
    type Error = std::convert::Infallible;

    fn send(&mut self, event: Event<'_>, reply: &mut [u8]) -> Result<(), Self::Error> {
        if let Event::Spi(transfer) = event {
            self.1 += transfer.head.len() + transfer.body.len();
        }
        self.0.send(event, reply)
    }
}

fn firmware(build: &Build, setup: Setup, orders: &Receiver<Order>) {
    let plan = Plan::new(&build.package().bytes).unwrap();
    let mut panel = Panel(emulator_for(build.panel()).unwrap().unwrap(), 0);
    let (mut memory, mut slots) =
        (vec![0xa5; (setup.memory)(&plan)], vec![0xa5; 2 * setup.slot_bytes]);
    let mut reloader = Reloader::new(plan, &mut memory, &mut slots, setup.uart_buffer);
    loop {
        let mut session = reloader.start().expect("an accepted plan starts");
        while !session.is_replaced() {
            match orders.recv() {
                Ok(Order::Turn(bytes, line)) => {
                    let replies = bytes.into_iter().flat_map(|byte| session.receive(byte).to_vec());
                    line.send(replies.collect()).unwrap();
                }
                Ok(Order::Look(eye)) => {
                    _ = session.update(Moment::default(), &mut panel);
                    let bytes_sent = std::mem::take(&mut panel.1);
                    eye.send(Glass { picture: native_picture(&panel.0), bytes_sent }).unwrap();
                }
                Err(_) => return,
            }
        }
    }
}

pub struct Board {
    orders: Sender<Order>,
    uart_buffer: usize,
    uart: Vec<u8>,
    to_host: VecDeque<u8>,
    now: Duration,
    pub overruns: usize,
    /// The firmware reads nothing until then.
    pub busy_until: Duration,
    /// One byte in this many is lost, changed or joined by another, in either direction.
    pub fault_in: Option<u32>,
    pub faults: usize,
    /// The line goes dead after this many more bytes from the host.
    pub cut_after: Option<usize>,
    pub rng: Rng,
}

impl Board {
    pub fn start(setup: Setup) -> Device<Self> {
        let (orders, inbox) = channel();
        std::thread::spawn(move || firmware(&layout(FIRST), setup, &inbox));
        let board = Self {
            orders,
            uart_buffer: setup.uart_buffer,
            uart: Vec::new(),
            to_host: VecDeque::new(),
            now: Duration::ZERO,
            overruns: 0,
            busy_until: Duration::ZERO,
            fault_in: None,
            faults: 0,
            cut_after: None,
            rng: Rng::with_seed(0),
        };
        board.look();
        Device::connect(board, Duration::from_secs(60)).unwrap()
    }

    /// Has the firmware update its display.
    pub fn look(&self) -> Glass {
        let (eye, seen) = channel();
        self.orders.send(Order::Look(eye)).unwrap();
        seen.recv().expect("the firmware runs")
    }

    /// Hands bytes straight to the firmware, and gives its answer.
    pub fn turn(&self, bytes: Vec<u8>) -> Vec<u8> {
        let (line, heard) = channel();
        self.orders.send(Order::Turn(bytes, line)).unwrap();
        heard.recv().expect("the firmware runs")
    }

    fn over_the_line(&mut self, bytes: &[u8]) -> Vec<u8> {
        let mut arrived = Vec::new();
        for &byte in bytes {
            if self.fault_in.is_none_or(|one_in| self.rng.u32(..one_in) != 0) {
                arrived.push(byte);
                continue;
            }
            self.faults += 1;
            match self.rng.u8(..4) {
                0 => {}
                1 => arrived.push(byte ^ 1 << self.rng.u8(..8)),
                2 => arrived.extend([byte, self.rng.u8(0xf8..)]),
                _ => arrived.extend([self.rng.u8(..), byte]),
            }
        }
        arrived
    }
}

impl Port for Board {
    fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        let carried = bytes.len().min(self.cut_after.unwrap_or(usize::MAX));
        self.cut_after = self.cut_after.map(|left| left - carried);
        let arrived = self.over_the_line(&bytes[..carried]);
        self.uart.extend(arrived);
        self.overruns += usize::from(self.uart.len() > self.uart_buffer);
        self.uart.truncate(self.uart_buffer);
        Ok(())
    }

    fn receive(&mut self, deadline: Duration) -> io::Result<Option<u8>> {
        if !self.uart.is_empty() && self.busy_until <= deadline {
            self.now = self.now.max(self.busy_until);
            let bytes = std::mem::take(&mut self.uart);
            let answer = self.turn(bytes);
            let arrived = self.over_the_line(&answer);
            self.to_host.extend(arrived);
        }
        let byte = self.to_host.pop_front();
        self.now =
            if byte.is_some() { self.now + self.byte_time() } else { self.now.max(deadline) };
        Ok(byte)
    }

    fn now(&self) -> Duration {
        self.now
    }

    fn byte_time(&self) -> Duration {
        Duration::from_micros(87)
    }
}
