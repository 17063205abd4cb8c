//! Backlights that dim. No PWM channel is exported.

use std::path::Path;

use rustix::fs::{Access, access};

use super::placed;
use crate::device::{backlight::Backlight, pwm};
use crate::{Error, Finding};

pub fn sysfs(folder: &Path) -> Result<String, Error> {
    Backlight::sysfs(folder, 0.0).map(|_| format!("{} can be set", folder.display()))
}

pub fn pwm(name: &str, named: &Path, channel: u32, place: &str) -> Finding {
    let (chip, channel) = match pwm::locate(named, channel).and_then(writable) {
        Ok(found) => found,
        Err(error) => return placed(Err(error), place),
    };
    let state = format!("{name}: channel {channel} of {}", chip.display());
    let lines = pwm::header_lines(&chip).iter().filter(|&&(_, own)| own == channel);
    let lines = lines.map(|&(line, _)| line).collect::<Vec<_>>().join(" or ");
    let has_header = pwm::chips_beside(&chip).iter().any(|it| !pwm::header_lines(it).is_empty());
    let doubt = match lines.as_str() {
        "" if !has_header => return Finding::Fine(format!("{state} can be set")),
        "" => "does not reach the header",
        // On earlier models channel 0 is GPIO18 too, so a board may have been written for that.
        "GPIO12" if chip == named => "drives GPIO12 on a Pi 5, and not GPIO18",
        _ => return Finding::Fine(format!("{state} can be set, and drives {lines}")),
    };
    let warning = Error::new(format!("{state} {doubt}"));
    Finding::Warning(warning.at(place).remedy("name the line, as in pwm=\"GPIO18\"").to_string())
}

fn writable<P: AsRef<Path>>((chip, channel): (P, u32)) -> Result<(P, u32), Error> {
    let duty = chip.as_ref().join(format!("pwm{channel}/duty_cycle"));
    let file = if duty.exists() { duty } else { chip.as_ref().join("export") };
    access(&file, Access::WRITE_OK)
        .map_err(|why| Error::opening(&file, &why.into(), pwm::ENABLE))?;
    Ok((chip, channel))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::device::pwm::tests::{PI_5, class};

    #[test]
    fn a_channel_that_was_meant_for_an_earlier_pi_gets_a_warning() {
        let class = class(&PI_5);
        let said = |name| format!("{:?}", pwm("backlight", &class.path().join(name), 0, "a:1:1"));
        for (name, verdict, part) in [
            ("GPIO18", "Fine", "drives GPIO14 or GPIO18"),
            ("GPIO12", "Fine", "drives GPIO12"),
            ("pwmchip2", "Warning", "and not GPIO18"),
            ("pwmchip0", "Warning", "does not reach the header"),
            ("pwmchip1", "Fault", "a:1:1"),
        ] {
            assert!(said(name).starts_with(verdict) && said(name).contains(part), "{}", said(name));
        }
        assert_eq!(std::fs::read(class.path().join("pwmchip2/export")).unwrap(), b"");
    }
}
