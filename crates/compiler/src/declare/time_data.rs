//! Data that is a time: its format, and first values that depend on the layout's zone.

use jiff::tz::TimeZone;
use pixplan_plan::model::Literal;
use pixplan_syntax::{Diagnostic, Span};

use crate::eval::{Evaluator, LocalDefault};
use crate::fault::{Result, advise};
use crate::time::{self, AMBIGUOUS_ORDER, AMBIGUOUS_ZONE, Written};

/// Notes the format of the field called `name`.
pub fn set_format(eval: &mut Evaluator, name: &str, format: String, span: Span) -> Result<()> {
    if !time::is_format(&format) {
        let help = "write the year, month and day as `strftime` does, as in \"%d/%m/%Y %H:%M\"";
        return advise(span, "this format cannot read a date", help);
    }
    eval.data_options.formats.insert(name.into(), format);
    Ok(())
}

/// The first value of an item of a field. One without an offset waits for [`settle_times`].
pub fn first_value(
    eval: &mut Evaluator,
    (field, index): (&str, usize),
    text: &str,
    span: Span,
) -> Result<Literal> {
    let format = eval.data_options.formats.get(field).map(String::as_str);
    match time::read(text, format).or_else(|_| time::read(text, None)) {
        Ok(Written::Exact(time, _)) => Ok(Literal::Number(time::seconds(time))),
        Ok(Written::Local(civil)) => {
            eval.local_defaults.push(LocalDefault { field: field.into(), index, civil, span });
            Ok(Literal::Number(0.0))
        }
        Err(why) => {
            let cause = matches!(why, AMBIGUOUS_ORDER | AMBIGUOUS_ZONE).then(|| format!(": {why}"));
            let message = format!("this is not a time{}", cause.unwrap_or_default());
            advise(span, message, "write it as \"2026-01-31T12:00:00Z\"")
        }
    }
}

/// Puts first values into the layout's zone, which may be declared after them, and notes what a host
/// needs to do the same with later ones.
pub fn settle_times(eval: &mut Evaluator, zone: Option<u16>) {
    let name = zone.map(|index| eval.zones[usize::from(index)].name.clone());
    let rules = name.as_deref().and_then(time::zone).unwrap_or(TimeZone::UTC);
    for LocalDefault { field, index, civil, span } in std::mem::take(&mut eval.local_defaults) {
        match time::in_zone(civil, &rules) {
            Some(time) => {
                eval.fields.set_initial(&field, index, Literal::Number(time::seconds(time)))
            }
            None => {
                eval.reporter.report(Diagnostic::error(span, "this time is beyond the calendar"))
            }
        }
        if name.is_none() {
            eval.data_options.local_defaults.push((field, index as u16));
        }
    }
    eval.data_options.zone = name.filter(|_| eval.fields.has_times());
}
