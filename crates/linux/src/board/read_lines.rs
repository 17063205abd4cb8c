//! The statements of a board file that name GPIO lines and other switches.

use std::{path::Path, time::Duration};

use pixplan_plan::Input;
use pixplan_syntax::{Diagnostic, Dimension, Expr, ExprKind, Node};

use super::{
    Button, Encoder, Hold, Line, LineId, Pin, Pull, Switch,
    read::{Read, Reader, address, optional},
};

/// Outlasts the bounce of common tactile switches, and is too short to notice.
const DEBOUNCE: Duration = Duration::from_millis(10);
/// Fast enough not to flicker, and slow enough for the transistors on modules.
const PWM_PERIOD: Duration = Duration::from_millis(1);
/// Ample for a load switch or a small regulator.
const HOLD_WAIT: Duration = Duration::from_millis(10);

impl Reader<'_> {
    /// `pin NAME ...`, `rail NAME ...` or `backlight ...`.
    pub(super) fn pin(&mut self, node: &Node) -> Read<Pin> {
        let (name, named) = match node.name.text.as_str() {
            "backlight" => ("backlight", 0),
            _ => (node.arg(0, "the name that the panel gives it")?.word()?, 1),
        };
        let switch = if let Some(path) = node.prop("i2c") {
            node.check_shape(named, &["i2c", "address"], true, self.diagnostics);
            self.register(node, path)?
        } else if let Some(chip) = node.prop("pwm") {
            let props = ["pwm", "channel", "frequency", "level", "inverted"];
            node.check_shape(named, &props, false, self.diagnostics);
            if chip.word()?.starts_with("GPIO") {
                if let Some(channel) = node.prop("channel") {
                    let error = Diagnostic::error(channel.span, "the line decides the channel");
                    return Err(error.help("leave this out, or name a chip such as \"pwmchip0\""));
                }
                self.line(chip, node, false)?;
            }
            pwm(node, chip)?
        } else if let Some(folder) = node.prop("sysfs") {
            node.check_shape(named, &["sysfs", "level"], false, self.diagnostics);
            let folder = Path::new("/sys/class/backlight").join(folder.string()?);
            Switch::Sysfs { folder, level: level(node)? }
        } else {
            node.check_shape(named + 1, &["chip", "inverted"], false, self.diagnostics);
            let line = node.arg(named, "a GPIO line such as \"GPIO25\", or `tied`")?;
            match line.name() {
                Some("tied") => Switch::Tied,
                Some("sequenced") if node.name.text == "rail" => Switch::Sequenced,
                _ => Switch::Gpio(self.line(line, node, inverted(node)?)?),
            }
        };
        Ok(Pin { name: name.into(), switch, place: self.place(node.span) })
    }

    pub(super) fn hold(&mut self, node: &Node) -> Read<Hold> {
        node.check_shape(1, &["chip", "inverted", "wait"], false, self.diagnostics);
        let wait = optional(node, "wait", |time| match time.nanoseconds()? {
            nanos @ ..=10_000_000_000 => Ok(Duration::from_nanos(nanos)),
            _ => Err(time.expected("at most 10s")),
        })?;
        let line =
            self.line(node.arg(0, "a GPIO line such as \"GPIO18\"")?, node, inverted(node)?)?;
        Ok(Hold { line, wait: wait.unwrap_or(HOLD_WAIT) })
    }

    fn register(&mut self, node: &Node, path: &Expr) -> Read<Switch> {
        let (mut on, mut off) = (Vec::new(), Vec::new());
        for write in node.children() {
            write.check_shape(usize::MAX, &[], false, self.diagnostics);
            let writes = match write.name.text.as_str() {
                "on" => &mut on,
                "off" => &mut off,
                _ => return Err(Diagnostic::error(write.name.span, "expected `on` or `off`")),
            };
            write.arg(0, "the bytes to write")?;
            writes.push(write.args.iter().map(|byte| byte.int_in(0..=255)).collect::<Read<_>>()?);
        }
        if on.is_empty() || off.is_empty() {
            return Err(Diagnostic::error(node.name.span, "this needs both `on` and `off` writes")
                .help("add a block such as `{ on 0x01 0x80; off 0x01 0x00 }`"));
        }
        let address = address(node.require("address")?)?;
        Ok(Switch::Register { path: path.string()?.into(), address, on, off })
    }

    pub(super) fn button(&mut self, node: &Node) -> Read<Button> {
        node.check_shape(2, &["chip", "active", "pull", "debounce"], false, self.diagnostics);
        let input = input(node, 0)?;
        let low = optional(node, "active", |at| at.choice(&[("low", true), ("high", false)]))?;
        let low = low.unwrap_or(true);
        let debounce = optional(node, "debounce", |time| match time.nanoseconds()? {
            nanos @ ..=1_000_000_000 => Ok(Duration::from_nanos(nanos)),
            _ => Err(time.expected("at most 1s")),
        })?;
        Ok(Button {
            input,
            line: self.line(node.arg(1, "a GPIO line such as \"GPIO17\"")?, node, low)?,
            pull: pull(node)?.unwrap_or(if low { Pull::Up } else { Pull::Down }),
            debounce: debounce.unwrap_or(DEBOUNCE),
        })
    }

    pub(super) fn encoder(&mut self, node: &Node) -> Read<Encoder> {
        node.check_shape(2, &["a", "b", "chip", "pull", "steps"], false, self.diagnostics);
        let clockwise = input(node, 0)?;
        let anticlockwise = input(node, 1)?;
        let steps = optional(node, "steps", |steps| match steps.int()? {
            count @ (1 | 2 | 4) => Ok(count as u8),
            _ => Err(steps.expected("1, 2 or 4")),
        })?;
        Ok(Encoder {
            inputs: [clockwise, anticlockwise],
            lines: [
                self.line(node.require("a")?, node, false)?,
                self.line(node.require("b")?, node, false)?,
            ],
            pull: pull(node)?.unwrap_or(Pull::Up),
            steps: steps.unwrap_or(4),
        })
    }

    pub(super) fn line(&mut self, value: &Expr, node: &Node, inverted: bool) -> Read<Line> {
        let chip = optional(node, "chip", |chip| chip.word().map(String::from))?;
        let id = match value.kind {
            ExprKind::Int(number) if chip.is_none() => {
                let help = format!("write its name, as in \"GPIO{number}\", or add chip=\"LABEL\"");
                let message = "a line's number means nothing without its chip";
                return Err(Diagnostic::error(value.span, message).help(help));
            }
            ExprKind::Int(_) => LineId::Offset(value.int_in(0..=65_535)?),
            _ if value.word()?.is_empty() => return Err(value.expected("the name of a GPIO line")),
            _ => LineId::Name(value.word()?.into()),
        };
        let line = Line { id, chip, inverted, place: self.place(value.span) };
        self.take(line.to_string(), value.span)?;
        Ok(line)
    }
}

fn input(node: &Node, index: usize) -> Read<Input> {
    node.arg(index, "what it does: `next`, `previous`, `select` or `back`")?.choice(&[
        ("next", Input::Next),
        ("previous", Input::Previous),
        ("select", Input::Select),
        ("back", Input::Back),
    ])
}

fn pwm(node: &Node, chip: &Expr) -> Read<Switch> {
    let period = optional(node, "frequency", |frequency| {
        let period = Duration::from_secs(1).checked_div(frequency.hertz()?);
        period.filter(|period| !period.is_zero()).ok_or_else(|| frequency.expected("1Hz to 1GHz"))
    })?;
    Ok(Switch::Pwm {
        chip: Path::new("/sys/class/pwm").join(chip.word()?),
        channel: optional(node, "channel", |channel| channel.int_in(0..=255))?.unwrap_or(0),
        period: period.unwrap_or(PWM_PERIOD),
        level: level(node)?,
        inverted: inverted(node)?,
    })
}

fn level(node: &Node) -> Read<f64> {
    let level = optional(node, "level", |level| match level.quantity(Dimension::Ratio)? {
        percent @ 0.0..=100.0 => Ok(percent / 100.0),
        _ => Err(level.expected("0% to 100%")),
    })?;
    Ok(level.unwrap_or(1.0))
}

fn inverted(node: &Node) -> Read<bool> {
    Ok(optional(node, "inverted", Expr::bool)?.unwrap_or(false))
}

fn pull(node: &Node) -> Read<Option<Pull>> {
    let choices = [("up", Pull::Up), ("down", Pull::Down), ("none", Pull::None)];
    optional(node, "pull", |pull| pull.choice(&choices))
}
