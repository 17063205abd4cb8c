//! The function library.

use pixplan_plan::model::Op;
use pixplan_plan::{DatePart, Operator, Since};
use pixplan_syntax::{Diagnostic, Expr, Name, Span};

use super::evaluator::Evaluator;
use super::mismatch;
use crate::fault::{Fault, Result, advise};
use crate::limits::MAX_ITEMS;
use crate::scope::Scope;
use crate::theme::fade;
use crate::value::{List, Scalar, Text, Value};

/// Each function with its parameters. Those in brackets may be left out, and `...` takes any
/// number.
const SIGNATURES: &[(&str, &str)] = &[
    ("abs", "x"),
    ("alpha", "colour, opacity"),
    ("bytes", "count"),
    ("ceil", "x"),
    ("clamp", "x, low, high"),
    ("contains", "text, part"),
    ("cos", "degrees"),
    ("day", "time"),
    ("duration", "seconds"),
    ("floor", "x"),
    ("history", "x, count, [every]"),
    ("hour", "time"),
    ("icon", "name"),
    ("last", "list"),
    ("len", "list or text"),
    ("lower", "text"),
    ("map", "x, from_low, from_high, to_low, to_high"),
    ("max", "x, ..."),
    ("mean", "list"),
    ("min", "x, ..."),
    ("minute", "time"),
    ("missing", "value"),
    ("mix", "colour, other, share"),
    ("month", "time"),
    ("pow", "x, exponent"),
    ("rgb", "red, green, blue"),
    ("round", "x, [digits]"),
    ("second", "time"),
    ("si", "x"),
    ("sin", "degrees"),
    ("sqrt", "x"),
    ("stale", "data"),
    ("sum", "list"),
    ("timer", "step"),
    ("upper", "text"),
    ("weekday", "time"),
    ("year", "time"),
    ("zone", "time, name"),
];

/// What each argument adds to the work of a layout. Some functions are a dozen operators.
const CALL_WORK: usize = 16;

/// What other languages call them.
const ALIASES: &[(&str, &str)] =
    &[("avg", "mean"), ("average", "mean"), ("length", "len"), ("count", "len")];

impl<'a> Evaluator<'a> {
    pub(super) fn call(
        &mut self,
        name: &Name,
        args: &[Expr],
        span: Span,
        scope: &Scope<'a>,
    ) -> Result<Value> {
        let function = signature(name, args.len(), span)?;
        self.spend(CALL_WORK * args.len(), span)?;
        match function {
            "alpha" | "mix" | "rgb" => self.color_function(function, args, scope).map(Value::Color),
            "bytes" | "duration" | "si" | "icon" | "lower" | "upper" => {
                self.text_function(function, &args[0], scope).map(Value::Text)
            }
            "year" | "month" | "day" | "weekday" | "hour" | "minute" | "second" | "zone" => {
                self.time_function(function, args, scope)
            }
            "contains" | "history" | "last" | "len" | "missing" | "stale" => {
                self.data_function(function, args, scope)
            }
            "min" | "max" | "sum" | "mean" => {
                self.summary(function, args, scope).map(Value::Number)
            }
            _ => self.number_function(function, args, scope).map(Value::Number),
        }
    }

    fn number_function(
        &mut self,
        function: &str,
        args: &[Expr],
        scope: &Scope<'a>,
    ) -> Result<Scalar> {
        let numbers = args.iter().map(|arg| self.number(arg, scope)).collect::<Result<Vec<_>>>()?;
        let x = &numbers[0];
        Ok(match (function, &numbers[1..]) {
            ("abs", _) => x.unary(Operator::Abs),
            ("ceil", _) => x.unary(Operator::Ceil),
            ("floor", _) => x.unary(Operator::Floor),
            ("sqrt", _) => x.unary(Operator::Sqrt),
            ("sin", _) => x.unary(Operator::Sin),
            ("cos", _) => (x + 90).unary(Operator::Sin),
            ("clamp", [low, high]) => x.clamp(low, high),
            ("map", [a, b, c, d]) => (x - a) * (d - c) / (b - a) + c,
            ("pow", _) => {
                let (exponent, x) = (self.whole(&args[1], -16..=16, scope)?, x.clone().shared());
                let power = (0..exponent.abs()).fold(Scalar::from(1), |power, _| power * &x);
                if exponent < 0 { Scalar::from(1) / power } else { power }
            }
            ("timer", _) => {
                let step = self.milliseconds(&args[0], scope)?;
                Scalar::live(Op::Timer(Since::Screen, step), &self.fields).present() / 1000
            }
            (_, []) => x.unary(Operator::Round),
            _ => match self.whole(&args[1], -9..=9, scope)? {
                digits @ 1.. => {
                    (x * 10_i32.pow(digits as u32)).unary(Operator::Round)
                        / 10_i32.pow(digits as u32)
                }
                digits => {
                    let unit = 10_i32.pow(digits.unsigned_abs());
                    (x / unit).unary(Operator::Round) * unit
                }
            },
        })
    }

    fn summary(&mut self, function: &str, args: &[Expr], scope: &Scope<'a>) -> Result<Scalar> {
        let combine = |a: Scalar, b: Scalar| match function {
            "min" => a.min(b),
            "max" => a.max(b),
            _ => a + b,
        };
        if args.len() > 1 {
            let numbers =
                args.iter().map(|arg| self.number(arg, scope)).collect::<Result<Vec<_>>>()?;
            return Ok(numbers.into_iter().reduce(combine).unwrap_or_else(Scalar::missing));
        }
        let list = self.numbers(&args[0], scope)?;
        if let Some((name, item)) = list.field() {
            let (op, range) = match function {
                "min" => (Op::Least(name), item.scalar().and_then(|item| item.range)),
                "max" => (Op::Greatest(name), item.scalar().and_then(|item| item.range)),
                "mean" => (Op::Mean(name), item.scalar().and_then(|item| item.range)),
                _ => (Op::Sum(name), None),
            };
            return Ok(Scalar { range, ..Scalar::live(op, &self.fields) });
        }
        self.spend(list.capacity(), args[0].span)?;
        let items = (0..list.capacity()).filter_map(|i| list.item(&(i as f64).into()).scalar());
        let total = items.reduce(combine).unwrap_or_else(Scalar::missing);
        Ok(if function == "mean" { total / list.length() } else { total })
    }

    /// A list of numbers.
    pub fn numbers(&mut self, expr: &Expr, scope: &Scope<'a>) -> Result<List> {
        let list = self.list(expr, scope)?;
        Self::check_numbers(&list, expr.span)?;
        Ok(list)
    }

    pub fn check_numbers(list: &List, span: Span) -> Result<()> {
        match list.item(&0.into()) {
            Value::Number(_) | Value::Percent(_) | Value::Missing => Ok(()),
            item => Err(mismatch("a list of numbers", &item, span)),
        }
    }

    fn data_function(&mut self, function: &str, args: &[Expr], scope: &Scope<'a>) -> Result<Value> {
        let (value, span) = (self.eval(&args[0], scope)?, args[0].span);
        let wrong = |wanted| mismatch(wanted, &value, span);
        Ok(match (function, &value) {
            ("len", Value::List(list)) => Value::Number(list.length()),
            ("len", Value::Text(text)) => Value::Number(text.length()),
            ("len", _) => return Err(wrong("a list or text")),
            ("last", Value::List(list)) => list.item(&(list.length() - 1)),
            ("last", _) => return Err(wrong("a list")),
            ("contains", Value::Text(text)) => {
                Value::Bool(text.compare(Operator::Contains, &self.text(&args[1], scope)?))
            }
            ("contains", _) => return Err(wrong("text")),
            ("history", Value::Number(number)) => {
                let count = self.whole(&args[1], 1..=MAX_ITEMS.into(), scope)?;
                let every = args.get(2).map(|every| self.milliseconds(every, scope)).transpose()?;
                Value::List(self.history(number, count as u16, every))
            }
            ("history", _) => return Err(wrong("a number")),
            ("missing", _) => Value::Bool(value.is_missing().ok_or_else(|| wrong("one value"))?),
            _ => {
                let list = || match &value {
                    Value::List(list) => Some(list.field()?.0),
                    _ => None,
                };
                let Some(name) = value.field().or_else(list).filter(|n| !n.starts_with('$')) else {
                    return advise(span, "only data can go stale", "name a `data` value here");
                };
                Value::Bool(Scalar::live(Op::Stale(name), &self.fields).present())
            }
        })
    }

    fn text_function(&mut self, function: &str, arg: &Expr, scope: &Scope<'a>) -> Result<Text> {
        match function {
            "icon" => self.icon(arg, scope),
            "lower" | "upper" => Ok(self.text(arg, scope)?.recase(function == "upper")),
            _ => {
                let number = self.number(arg, scope)?.shared();
                Ok(match function {
                    "bytes" => self.byte_size(&number),
                    "si" => self.si_prefixed(&number),
                    _ => self.duration(&number),
                })
            }
        }
    }

    fn time_function(&mut self, function: &str, args: &[Expr], scope: &Scope<'a>) -> Result<Value> {
        let (time, zone) = match self.eval(&args[0], scope)? {
            Value::Time(time, zone) => (time, zone),
            other => return Err(mismatch("a time", &other, args[0].span)),
        };
        let part = match function {
            "zone" => return Ok(Value::Time(time, Some(self.zone_named(&args[1], scope)?))),
            "year" => DatePart::Year,
            "month" => DatePart::Month,
            "day" => DatePart::Day,
            "weekday" => DatePart::Weekday,
            "hour" => DatePart::Hour,
            "minute" => DatePart::Minute,
            _ => DatePart::Second,
        };
        let local =
            self.local_time(&time, zone.or(scope.inherited.zone), super::dates::step_ms(part));
        Ok(Value::Number(self.date_part(&local, part)))
    }

    fn color_function(
        &mut self,
        function: &str,
        args: &[Expr],
        scope: &Scope<'a>,
    ) -> Result<Scalar> {
        let pack = |channels: [Scalar; 3]| {
            let byte = |channel: Scalar| channel.unary(Operator::Round);
            channels.into_iter().fold(Scalar::from(0), |color, channel| color * 256 + byte(channel))
        };
        if function == "rgb" {
            let mut channel =
                |index: usize| Ok::<_, Fault>(self.number(&args[index], scope)?.clamp(0, 255));
            return Ok(pack([channel(0)?, channel(1)?, channel(2)?]));
        }
        let color = self.color(&args[0], scope)?;
        if function == "alpha" {
            return Ok(fade(&color, &self.share(&args[1], scope)?));
        }
        let (other, share) = (self.color(&args[1], scope)?, self.share(&args[2], scope)?);
        Ok(pack([1 << 16, 1 << 8, 1].map(|unit| {
            let [a, b] = [&color, &other].map(|c| (c / unit).unary(Operator::Floor).modulo(256));
            (b - &a) * &share + a
        })))
    }

    /// A percentage or a number, as a share from 0 to 1.
    pub fn share(&mut self, expr: &Expr, scope: &Scope<'a>) -> Result<Scalar> {
        let share = match self.eval(expr, scope)? {
            Value::Percent(percent) => (percent / 100.0).into(),
            Value::Number(share) => share,
            other => return Err(mismatch("a percentage", &other, expr.span)),
        };
        match share.constant() {
            Some(share) if !(0.0..=1.0).contains(&share) => {
                advise(expr.span, "this share is out of range", "write 0% to 100%, or 0 to 1")
            }
            _ => Ok(share.clamp(0, 1).shared()),
        }
    }
}

/// The function that `name` calls, if it takes `count` arguments.
fn signature(name: &Name, count: usize, span: Span) -> Result<&'static str> {
    let written = name.text.as_str();
    let wanted = ALIASES.iter().find(|(alias, _)| *alias == written).map_or(written, |(_, to)| to);
    let Some((function, params)) = SIGNATURES.iter().find(|(known, _)| *known == wanted) else {
        let error =
            Diagnostic::error(name.span, format!("there is no function called `{written}`"));
        return Err(error.did_you_mean(written, SIGNATURES.iter().map(|(name, _)| name)).into());
    };
    let listed = params.split(", ").count();
    let least = listed - params.matches(['[']).count() - usize::from(params.ends_with("..."));
    if count < least || count > listed && !params.ends_with("...") {
        let message = format!(
            "`{function}` cannot take {count} argument{}",
            if count == 1 { "" } else { "s" }
        );
        return advise(span, message, format!("write `{function}({params})`"));
    }
    Ok(function)
}
