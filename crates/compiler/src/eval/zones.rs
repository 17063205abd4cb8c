//! Copies time zones into the plan, from a database that is the same on every machine.

use jiff::Timestamp;
use jiff::tz::TimeZoneDatabase;
use pixplan_plan::model::Zone;
use pixplan_syntax::{Diagnostic, Expr, closest};

use super::evaluator::Evaluator;
use crate::fault::Result;
use crate::scope::Scope;

/// The years 2000 to 2099, as seconds since 1970. Each change of offset in them takes room in a
/// plan.
const COVERED: std::ops::Range<i64> = 946_684_800..4_102_444_800;

impl<'a> Evaluator<'a> {
    /// The index of the zone that `expr` names.
    pub fn zone_named(&mut self, expr: &Expr, scope: &Scope<'a>) -> Result<u16> {
        let name = self.word(expr, scope)?;
        let index = self.zones.iter().position(|zone| zone.name.eq_ignore_ascii_case(&name));
        if let Some(index) = index {
            return Ok(index as u16);
        }
        let database = TimeZoneDatabase::bundled();
        let Ok(zone) = database.get(&name) else {
            let error =
                Diagnostic::error(expr.span, format!("there is no time zone called `{name}`"));
            let known: Vec<_> = database.available().map(|name| name.to_string()).collect();
            let city = format!("/{}", name.replace(' ', "_").to_lowercase());
            let near = known.iter().find(|known| known.to_lowercase().ends_with(&city));
            return Err(match near.or_else(|| closest(&name, &known)) {
                Some(near) => error.help(format!("did you mean `{near}`?")),
                None => error.help("write an IANA name such as \"Europe/Berlin\""),
            }
            .into());
        };
        let start = Timestamp::from_second(COVERED.start).unwrap_or_default();
        let changes = zone.following(start).map(|change| (change.timestamp(), change.offset()));
        let mut offsets: Vec<_> = std::iter::once((start, zone.to_offset(start)))
            .chain(changes.take_while(|(time, _)| COVERED.contains(&time.as_second())))
            .map(|(time, offset)| ((time.as_second() / 60) as u32, (offset.seconds() / 60) as i16))
            .collect();
        offsets.dedup_by_key(|(_, offset)| *offset);
        self.zones.push(Zone { name: zone.iana_name().unwrap_or(&name).into(), offsets });
        Ok(self.zones.len() as u16 - 1)
    }
}
