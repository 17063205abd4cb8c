//! DTR and RTS, which many boards wait for and some wire to their reset.

use std::io;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Line {
    Dtr,
    Rts,
}

/// Switches both lines, and has them stay so once the port is closed, where the system can.
pub fn set(port: &serial2::SerialPort, on: bool) -> io::Result<()> {
    for line in order(on) {
        // A pseudo-terminal and some adapters have neither, and work without.
        _ = match line {
            Line::Dtr => port.set_dtr(on),
            Line::Rts => port.set_rts(on),
        };
    }
    keep_after_close(port)
}

/// The usual circuit of an ESP32 board resets it while RTS is on and DTR is off.
fn order(on: bool) -> [Line; 2] {
    if on { [Line::Dtr, Line::Rts] } else { [Line::Rts, Line::Dtr] }
}

/// Each opening raises the lines. If they are still up, there is no edge to reset the board.
#[cfg(unix)]
fn keep_after_close(port: &serial2::SerialPort) -> io::Result<()> {
    use rustix::termios::{ControlModes, OptionalActions, tcgetattr, tcsetattr};
    let mut settings = tcgetattr(port)?;
    settings.control_modes.remove(ControlModes::HUPCL);
    Ok(tcsetattr(port, OptionalActions::Now, &settings)?)
}

#[cfg(not(unix))]
fn keep_after_close(_: &serial2::SerialPort) -> io::Result<()> {
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rts_is_never_on_alone() {
        for on in [true, false] {
            let (mut dtr, mut rts) = (!on, !on);
            for line in order(on) {
                *(if line == Line::Dtr { &mut dtr } else { &mut rts }) = on;
                assert!(dtr || !rts);
            }
            assert_eq!((dtr, rts), (on, on));
        }
    }

    #[cfg(target_os = "linux")]
    #[test]
    fn closing_a_port_does_not_hang_up() {
        use rustix::pty::{OpenptFlags, openpt, ptsname, unlockpt};
        use rustix::termios::{ControlModes, OptionalActions, tcgetattr, tcsetattr};
        let far_end = openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY).unwrap();
        unlockpt(&far_end).unwrap();
        let mut settings = tcgetattr(&far_end).unwrap();
        settings.control_modes.insert(ControlModes::HUPCL);
        tcsetattr(&far_end, OptionalActions::Now, &settings).unwrap();

        let path = ptsname(&far_end, []).unwrap().into_string().unwrap();
        drop(crate::push::SerialPort::open(path.as_ref(), 250_000, true).unwrap());
        let settings = tcgetattr(&far_end).unwrap();
        assert!(!settings.control_modes.contains(ControlModes::HUPCL));
        assert_eq!(settings.output_speed(), 250_000);
    }
}
