extern crate std;

use core::cell::RefCell;
use core::convert::Infallible;
use std::format;
use std::string::{String, ToString};
use std::vec::Vec;

use embedded_hal::delay::DelayNs;
use embedded_hal::digital::{self, InputPin, OutputPin};
use embedded_hal::{i2c, spi};

use super::{Error, Hal, Inverted, PinName};
use crate::{Bus, Event, Transfer};

/// Any peripheral. It logs what it is asked, reads as 0x5a, and is low until the log has 3 lines.
#[derive(Clone, Copy)]
struct Mock<'a>(&'a RefCell<Vec<String>>);

impl Mock<'_> {
    fn log<E>(&self, line: String) -> Result<(), E> {
        self.0.borrow_mut().push(line);
        Ok(())
    }
}

impl spi::ErrorType for Mock<'_> {
    type Error = Infallible;
}

impl spi::SpiDevice for Mock<'_> {
    fn transaction(&mut self, parts: &mut [spi::Operation<'_, u8>]) -> Result<(), Infallible> {
        if let Some(spi::Operation::Read(reply)) = parts.last_mut() {
            reply.fill(0x5a);
        }
        self.log(format!("{parts:x?}"))
    }
}

impl i2c::ErrorType for Mock<'_> {
    type Error = i2c::ErrorKind;
}

impl i2c::I2c for Mock<'_> {
    fn transaction(&mut self, to: u8, parts: &mut [i2c::Operation<'_>]) -> Result<(), Self::Error> {
        if to == 0x3c { self.log(format!("{parts:x?}")) } else { Err(i2c::ErrorKind::Bus) }
    }
}

impl digital::ErrorType for Mock<'_> {
    type Error = Infallible;
}

impl OutputPin for Mock<'_> {
    fn set_low(&mut self) -> Result<(), Infallible> {
        self.log("low".into())
    }

    fn set_high(&mut self) -> Result<(), Infallible> {
        self.log("high".into())
    }
}

impl InputPin for Mock<'_> {
    fn is_high(&mut self) -> Result<bool, Infallible> {
        Ok(self.0.borrow().len() >= 3)
    }

    fn is_low(&mut self) -> Result<bool, Infallible> {
        self.is_high().map(|high| !high)
    }
}

impl DelayNs for Mock<'_> {
    fn delay_ns(&mut self, nanos: u32) {
        self.0.borrow_mut().push(format!("{nanos}ns"));
    }
}

#[test]
fn a_transfer_is_one_transaction_without_empty_parts() {
    let log = RefCell::default();
    let (mut spi, mut i2c) = (Hal::spi(Mock(&log), Mock(&log)), Hal::i2c(Mock(&log), Mock(&log)));
    let mut reply = [0];
    spi.send(Event::Spi(Transfer::new(&[], &[1, 2])), &mut []).unwrap();
    spi.send(Event::Spi(Transfer::new(&[0x79], &[]).with_read(1)), &mut reply).unwrap();
    let transfer = Transfer::new(&[0x40], &[7]);
    i2c.send(Event::I2c { address: 0x3c, transfer }, &mut []).unwrap();
    let sent = ["[Write([1, 2])]", "[Write([79]), Read([5a])]", "[Write([40, 7])]"];
    assert_eq!((log.take(), reply), (sent.map(String::from).into(), [0x5a]));

    let elsewhere = Event::I2c { address: 0x3d, transfer };
    assert_eq!(i2c.send(elsewhere, &mut []), Err(Error::I2c(i2c::ErrorKind::Bus)));
    assert_eq!(spi.send(elsewhere, &mut []), Err(Error::Unsupported));
    assert_eq!(spi.send(Event::Spi(transfer.with_quad(true)), &mut []), Err(Error::Unsupported));
}

/// An I2C bus that has only the plain calls, as some HALs do. It logs the lengths of each.
#[derive(Default)]
struct Strict(Vec<(u8, usize, usize)>);

impl i2c::ErrorType for Strict {
    type Error = i2c::ErrorKind;
}

impl i2c::I2c for Strict {
    fn write(&mut self, to: u8, bytes: &[u8]) -> Result<(), Self::Error> {
        self.0.push((to, bytes.len(), 0));
        Ok(())
    }

    fn write_read(&mut self, to: u8, bytes: &[u8], reply: &mut [u8]) -> Result<(), Self::Error> {
        assert!(!bytes.is_empty() && !reply.is_empty());
        reply.fill(0x5a);
        self.0.push((to, bytes.len(), reply.len()));
        Ok(())
    }

    fn transaction(&mut self, _: u8, _: &mut [i2c::Operation<'_>]) -> Result<(), Self::Error> {
        Err(i2c::ErrorKind::Other)
    }
}

const PLAIN_TRANSFERS: [(u8, Transfer<'static>); 3] = [
    (0x3c, Transfer::new(&[0x40], &[7; 132])),
    (0x3d, Transfer::new(&[], &[7; 5000])),
    (0x0f, Transfer::new(&[1], &[2]).with_read(1)),
];
const PLAIN_CALLS: [(u8, usize, usize); 3] = [(0x3c, 133, 0), (0x3d, 5000, 0), (0x0f, 2, 1)];

#[test]
fn i2c_needs_only_plain_calls() {
    let (log, mut strict) = (RefCell::default(), Strict::default());
    let mut bus = Hal::i2c(&mut strict, Mock(&log));
    for (address, transfer) in PLAIN_TRANSFERS {
        let reply = &mut [0][..transfer.read.into()];
        bus.send(Event::I2c { address, transfer }, reply).unwrap();
        assert!(reply.iter().all(|&byte| byte == 0x5a));
    }
    let frame = Transfer::new(&[0x40], &[7; 1024]);
    bus.send(Event::I2c { address: 0x3c, transfer: frame }, &mut []).unwrap();
    assert_eq!(strict.0, [&PLAIN_CALLS[..], &[(0x3c, 1025, 0)]].concat());
}

#[test]
fn pins_go_by_name_and_a_forgotten_one_is_an_error() {
    let log = RefCell::default();
    let mock = Mock(&log);
    let mut bus =
        Hal::spi(mock, mock).output("dc", mock).output("led", Inverted::new(mock)).unwired("reset");
    let mut raise = |name| bus.send(Event::Pin { name, level: true }, &mut []);
    assert_eq!(["dc", "led", "reset"].map(&mut raise), [Ok(()); 3]);
    assert_eq!(log.take(), ["high", "low"]);
    assert!(raise("vcom").unwrap_err().to_string().contains("pin vcom;"));
}

#[test]
fn an_input_is_polled_until_its_timeout() {
    let log = RefCell::default();
    let mut bus = Hal::spi(Mock(&log), Mock(&log)).input("busy", Mock(&log));
    let mut wait = |timeout_ms| {
        let result = bus.send(Event::Await { name: "busy", level: true, timeout_ms }, &mut []);
        (result, log.take().len())
    };
    assert_eq!(wait(10), (Ok(()), 3));
    assert_eq!(wait(2), (Err(Error::Timeout(PinName::new("busy"))), 2));
}

#[test]
fn a_long_wait_is_not_cut_short() {
    let log = RefCell::default();
    let wait = Event::Wait { nanos: 10_000_000_007 };
    Hal::spi(Mock(&log), Mock(&log)).send(wait, &mut []).unwrap();
    let nanos = |line: &String| line.trim_end_matches("ns").parse::<u64>().unwrap();
    assert_eq!(log.take().iter().map(nanos).sum::<u64>(), 10_000_000_007);
}

#[cfg(feature = "embedded-hal-async")]
mod asynch {
    use core::task::{Context, Poll, Waker};

    use super::*;

    impl embedded_hal_async::spi::SpiDevice for Mock<'_> {
        async fn transaction(
            &mut self,
            parts: &mut [spi::Operation<'_, u8>],
        ) -> Result<(), Infallible> {
            spi::SpiDevice::transaction(self, parts)
        }
    }

    impl embedded_hal_async::delay::DelayNs for Mock<'_> {
        async fn delay_ns(&mut self, nanos: u32) {
            DelayNs::delay_ns(self, nanos);
        }
    }

    impl embedded_hal_async::i2c::I2c for Strict {
        async fn write(&mut self, to: u8, bytes: &[u8]) -> Result<(), Self::Error> {
            i2c::I2c::write(self, to, bytes)
        }

        async fn write_read(
            &mut self,
            to: u8,
            bytes: &[u8],
            reply: &mut [u8],
        ) -> Result<(), Self::Error> {
            i2c::I2c::write_read(self, to, bytes, reply)
        }

        async fn transaction(
            &mut self,
            to: u8,
            parts: &mut [i2c::Operation<'_>],
        ) -> Result<(), Self::Error> {
            i2c::I2c::transaction(self, to, parts)
        }
    }

    #[test]
    fn async_i2c_needs_only_plain_calls() {
        let (log, mut strict) = (RefCell::default(), Strict::default());
        let mut bus = Hal::i2c(&mut strict, Mock(&log));
        for (address, transfer) in PLAIN_TRANSFERS {
            let (event, reply) =
                (Event::I2c { address, transfer }, &mut [0][..transfer.read.into()]);
            let sending = core::pin::pin!(crate::AsyncBus::send(&mut bus, event, reply));
            assert_eq!(sending.poll(&mut Context::from_waker(Waker::noop())), Poll::Ready(Ok(())));
        }
        assert_eq!(strict.0, PLAIN_CALLS);
    }

    #[test]
    fn the_async_bus_carries_the_same_events() {
        let log = RefCell::default();
        let mock = Mock(&log);
        let mut bus = Hal::spi(mock, mock).output("dc", mock).input("busy", mock);
        for event in [
            Event::Pin { name: "dc", level: false },
            Event::Await { name: "busy", level: true, timeout_ms: 5 },
            Event::Spi(Transfer::new(&[1], &[2])),
            Event::Wait { nanos: 50 },
        ] {
            let sending = core::pin::pin!(crate::AsyncBus::send(&mut bus, event, &mut []));
            assert_eq!(sending.poll(&mut Context::from_waker(Waker::noop())), Poll::Ready(Ok(())));
        }
        assert_eq!(
            log.take(),
            ["low", "1000000ns", "1000000ns", "[Write([1]), Write([2])]", "50ns"]
        );
    }
}
