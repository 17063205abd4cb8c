//! Numbers as people read them.

/// `nanos` in the largest unit that shows it exactly, as a panel file spells it.
pub(crate) fn exact_duration(nanos: u64) -> String {
    match nanos {
        _ if nanos.is_multiple_of(1_000_000) => format!("{}ms", nanos / 1_000_000),
        _ if nanos.is_multiple_of(1000) => format!("{}us", nanos / 1000),
        _ => format!("{nanos}ns"),
    }
}

/// `nanos` to about three figures.
pub(crate) fn duration(nanos: u64) -> String {
    let units = [(1e9, "s"), (1e6, "ms"), (1e3, "us")];
    let Some((scale, unit)) = units.into_iter().find(|(scale, _)| nanos as f64 >= *scale) else {
        return format!("{nanos}ns");
    };
    let value = nanos as f64 / scale;
    let step = 10f64.powi(2 - (value.log10() as i32).min(2));
    format!("{}{unit}", (value * step).round() / step)
}

pub(crate) fn frequency(hertz: u32) -> String {
    match hertz {
        1_000_000.. => format!("{}MHz", f64::from(hertz) / 1e6),
        _ => format!("{}kHz", f64::from(hertz) / 1e3),
    }
}

/// "1 byte", "2 bytes".
pub(crate) fn count(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
