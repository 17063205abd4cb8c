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
    let sent = ["[Write([1, 2])]", "[Write([79]), Read([5a])]", "[Write([40]), Write([7])]"];
    assert_eq!((log.take(), reply), (sent.map(String::from).into(), [0x5a]));

    let elsewhere = Event::I2c { address: 0x3d, transfer };
    assert_eq!(i2c.send(elsewhere, &mut []), Err(Error::I2c(i2c::ErrorKind::Bus)));
    assert_eq!(spi.send(elsewhere, &mut []), Err(Error::Unsupported));
    assert_eq!(spi.send(Event::Spi(transfer.with_quad(true)), &mut []), Err(Error::Unsupported));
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
