//! Which PWM channel a board file means. The numbers of chips change between kernels.

use std::path::{Path, PathBuf};

use crate::Error;

pub const ENABLE: &str = "turn PWM on (on a Raspberry Pi: `dtoverlay=pwm` in config.txt)";

/// The controllers on a Raspberry Pi's header, by the end of their device's name, with each line
/// that they can drive and its channel. The first is the Pi 5's.
const HEADERS: [(&str, &[(&str, u32)]); 2] = [
    (
        "1f00098000.pwm",
        &[("GPIO12", 0), ("GPIO13", 1), ("GPIO14", 2), ("GPIO15", 3), ("GPIO18", 2), ("GPIO19", 3)],
    ),
    ("20c000.pwm", &[("GPIO12", 0), ("GPIO13", 1), ("GPIO18", 0), ("GPIO19", 1)]),
];

/// The folder of a chip, and its channel. `named` ends in that folder's name, in the name of the
/// chip's device, or in a line of the header.
pub fn locate(named: &Path, channel: u32) -> Result<(PathBuf, u32), Error> {
    let name = named.file_name().unwrap_or_default().to_string_lossy();
    let chips = chips_beside(named);
    let found = chips.iter().find_map(|chip| {
        let by_line = header_lines(chip).iter().find(|(line, _)| *line == name);
        let by_device = (device(chip) == name).then_some(channel);
        Some((chip.clone(), by_line.map(|&(_, channel)| channel).or(by_device)?))
    });
    let (chip, channel) = match (found, named.metadata()) {
        (Some(found), _) => found,
        (None, Ok(_)) => (named.into(), channel),
        (None, Err(_)) if name.starts_with("GPIO") => return Err(no_channel(&name, &chips)),
        (None, Err(error)) => return Err(Error::opening(named, &error, ENABLE)),
    };
    let count = std::fs::read_to_string(chip.join("npwm")).ok();
    match count.and_then(|count| count.trim().parse::<u32>().ok()) {
        Some(count) if channel >= count => {
            Err(Error::new(format!("{} has no channel {channel}", chip.display()))
                .remedy(format!("it has {count}, counted from 0")))
        }
        _ => Ok((chip, channel)),
    }
}

/// The lines of a Raspberry Pi's header that this chip can drive, each with its channel.
pub fn header_lines(chip: &Path) -> &'static [(&'static str, u32)] {
    let device = device(chip);
    HEADERS.iter().find(|(ending, _)| device.ends_with(ending)).map_or(&[], |(_, lines)| lines)
}

pub fn chips_beside(chip: &Path) -> Vec<PathBuf> {
    let entries = chip.parent().and_then(|class| class.read_dir().ok()).into_iter().flatten();
    let mut chips: Vec<_> = entries.flatten().map(|entry| entry.path()).collect();
    chips.sort();
    chips
}

fn device(chip: &Path) -> String {
    let device = chip.join("device").read_link().unwrap_or_default();
    device.file_name().unwrap_or_default().to_string_lossy().into()
}

fn no_channel(line: &str, chips: &[PathBuf]) -> Error {
    let lines = chips.iter().flat_map(|chip| header_lines(chip)).map(|&(line, _)| line);
    let remedy = match lines.collect::<Vec<_>>().join(", ") {
        lines if lines.is_empty() => format!("{ENABLE}; elsewhere, name a chip: pwm=\"pwmchip0\""),
        lines => format!("the lines that have one are {lines}"),
    };
    Error::new(format!("this machine has no PWM channel for {line}")).remedy(remedy)
}

#[cfg(test)]
pub mod tests {
    use std::fs;

    use super::*;

    /// As on a Pi 5 with Linux 6.6, where the header's chip is not the first.
    pub const PI_5: [(&str, &str, u32); 2] =
        [("pwmchip0", "107d517a80.pwm", 2), ("pwmchip2", "1f00098000.pwm", 4)];

    /// A stand-in for /sys/class/pwm, with each chip's name, device and number of channels.
    pub fn class(chips: &[(&str, &str, u32)]) -> tempfile::TempDir {
        let class = tempfile::tempdir().unwrap();
        for (name, device, count) in chips {
            let chip = class.path().join(name);
            fs::create_dir(&chip).unwrap();
            fs::write(chip.join("npwm"), format!("{count}\n")).unwrap();
            fs::write(chip.join("export"), "").unwrap();
            std::os::unix::fs::symlink(format!("../../../{device}"), chip.join("device")).unwrap();
        }
        class
    }

    #[test]
    fn a_line_or_a_device_leads_to_its_chip_and_channel() {
        let pi_4 = [("pwmchip0", "fe20c000.pwm", 2)];
        for (chips, name, channel, expected) in [
            (&PI_5[..], "GPIO18", 0, Ok(("pwmchip2", 2))),
            (&PI_5, "1f00098000.pwm", 3, Ok(("pwmchip2", 3))),
            (&PI_5, "pwmchip0", 1, Ok(("pwmchip0", 1))),
            (&pi_4, "GPIO18", 0, Ok(("pwmchip0", 0))),
            (&pi_4, "GPIO14", 0, Err("GPIO12, GPIO13, GPIO18, GPIO19")),
            (&pi_4, "pwmchip0", 2, Err("has no channel 2")),
            (&pi_4, "pwmchip2", 0, Err("pwmchip0; otherwise")),
            (&[], "GPIO18", 0, Err("dtoverlay=pwm")),
        ] {
            let class = class(chips);
            match (locate(&class.path().join(name), channel), expected) {
                (Ok(found), Ok((chip, at))) => assert_eq!(found, (class.path().join(chip), at)),
                (Err(error), Err(part)) => assert!(error.to_string().contains(part), "{error}"),
                (found, _) => panic!("{name}: {found:?}"),
            }
        }
    }
}
