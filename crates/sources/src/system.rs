//! `from system.*`: facts about this machine.

use std::time::Duration;

use crate::kind::{BadArguments, Gives, Kind};

const SELDOM: Option<Duration> = Some(Duration::from_secs(10));

const SYSTEM: Kind = Kind {
    gives: Gives::Number,
    check: |arguments| match arguments.len() {
        0 | 1 => Ok(arguments),
        _ => Err(BadArguments {
            message: "a `system` source takes at most one argument",
            help: None,
        }),
    },
    // An address that has gone or a sensor that is absent must not show an old or default value.
    missing_on_failure: true,
    ..Kind::USUAL
};

pub const CPU: Kind = Kind {
    name: "system.cpu",
    doc: "percent busy, over all cores",
    gives: Gives::Percentage,
    #[cfg(feature = "readers")]
    open: |sources, _| reader::of_system(sources, reader::cpu),
    ..SYSTEM
};

pub const LOAD: Kind = Kind {
    name: "system.load",
    doc: "the one-minute load average",
    #[cfg(feature = "readers")]
    open: |sources, _| reader::of(sources, reader::load),
    ..SYSTEM
};

pub const MEMORY: Kind = Kind {
    name: "system.memory",
    doc: "percent used",
    gives: Gives::Percentage,
    #[cfg(feature = "readers")]
    open: |sources, _| reader::of_system(sources, reader::memory),
    ..SYSTEM
};

pub const DISK: Kind = Kind {
    name: "system.disk",
    arguments: r#""/""#,
    doc: "percent used of the file system that holds a path, as `df` counts",
    gives: Gives::Percentage,
    period: SELDOM,
    #[cfg(feature = "readers")]
    open: |sources, _| reader::of(sources, |path| reader::disk(path.unwrap_or("/"))),
    ..SYSTEM
};

pub const TEMPERATURE: Kind = Kind {
    name: "system.temperature",
    arguments: r#""cpu""#,
    doc: "°C of the hottest sensor whose label holds this text",
    #[cfg(feature = "readers")]
    open: |sources, _| reader::of(sources, reader::temperature),
    ..SYSTEM
};

pub const UPTIME: Kind = Kind {
    name: "system.uptime",
    doc: "seconds",
    #[cfg(feature = "readers")]
    open: |sources, _| reader::of(sources, reader::uptime),
    ..SYSTEM
};

pub const HOSTNAME: Kind = Kind {
    name: "system.hostname",
    doc: "text",
    gives: Gives::Text,
    period: SELDOM,
    #[cfg(feature = "readers")]
    open: |sources, _| reader::of(sources, reader::hostname),
    ..SYSTEM
};

pub const ADDRESS: Kind = Kind {
    name: "system.address",
    arguments: r#""wlan0""#,
    doc: "one address: that of the default route, IPv4 first",
    gives: Gives::Text,
    period: SELDOM,
    #[cfg(feature = "readers")]
    open: |sources, _| reader::of(sources, reader::address),
    ..SYSTEM
};

pub const ADDRESSES: Kind = Kind {
    name: "system.addresses",
    arguments: r#""wlan0""#,
    doc: "all of them, with spaces between",
    gives: Gives::Text,
    period: SELDOM,
    #[cfg(feature = "readers")]
    open: |sources, _| reader::of(sources, |name| Ok(reader::addresses(name)?.join(" "))),
    ..SYSTEM
};

pub const CLOCK: Kind = Kind {
    name: "system.clock",
    doc: "the time; `now` needs no source",
    gives: Gives::Time,
    #[cfg(feature = "readers")]
    open: |sources, _| reader::of(sources, reader::clock),
    ..SYSTEM
};

#[cfg(feature = "readers")]
mod reader {
    use std::net::IpAddr;

    use pixplan_plan::model::Source;
    use serde_json::Value;
    use sysinfo::{Components, Networks, System};

    use crate::{Content, Reader};

    /// A reader that calls `fact` each time, with the source's argument.
    pub fn of<T: Into<Value>>(
        sources: &[Source],
        mut fact: impl FnMut(Option<&str>) -> Result<T, String> + Send + 'static,
    ) -> Result<Box<dyn Reader>, String> {
        let argument = sources[0].argument().map(String::from);
        Ok(Box::new(move || Ok(Content::Json(fact(argument.as_deref())?.into()))))
    }

    /// The same for a fact that is worked out from what earlier calls have seen.
    pub fn of_system<T: Into<Value> + 'static>(
        sources: &[Source],
        fact: fn(&mut System) -> T,
    ) -> Result<Box<dyn Reader>, String> {
        let mut system = System::new().ok();
        of(sources, move |_| Ok(fact(system.as_mut().ok_or("this system does not tell")?)))
    }

    pub fn load(_: Option<&str>) -> Result<f64, String> {
        Ok(System::load_average().map_err(text)?.one)
    }

    pub fn uptime(_: Option<&str>) -> Result<u64, String> {
        System::uptime().map_err(text)
    }

    pub fn hostname(_: Option<&str>) -> Result<String, String> {
        System::host_name().map_err(text)
    }

    pub fn clock(_: Option<&str>) -> Result<String, String> {
        Ok(jiff::Zoned::now().strftime("%Y-%m-%dT%H:%M:%S%:z").to_string())
    }

    pub fn address(interface: Option<&str>) -> Result<String, String> {
        Ok(ranked_addresses(interface)?.first().ok_or("there is no network address")?.to_string())
    }

    fn text(error: sysinfo::Error) -> String {
        error.to_string()
    }

    pub fn cpu(system: &mut System) -> f32 {
        // Usage is the difference between two refreshes.
        if system.cpus().is_empty() {
            system.refresh_cpu_usage();
            std::thread::sleep(sysinfo::MINIMUM_CPU_UPDATE_INTERVAL);
        }
        system.refresh_cpu_usage();
        system.global_cpu_usage()
    }

    pub fn memory(system: &mut System) -> f64 {
        system.refresh_memory();
        percent(system.used_memory(), system.total_memory())
    }

    fn percent(part: u64, whole: u64) -> f64 {
        100.0 * part as f64 / whole.max(1) as f64
    }

    /// As `df` has it: the blocks kept for root count as neither used nor free.
    #[cfg(unix)]
    pub fn disk(path: &str) -> Result<f64, String> {
        let disk = rustix::fs::statvfs(path).map_err(|error| format!("{path}: {error}"))?;
        let used = disk.f_blocks.saturating_sub(disk.f_bfree);
        Ok(percent(used, used.saturating_add(disk.f_bavail)))
    }

    #[cfg(not(unix))]
    pub fn disk(_: &str) -> Result<f64, String> {
        Err("this needs Linux or macOS".into())
    }

    /// The hottest sensor, of those whose label holds `wanted`.
    pub fn temperature(wanted: Option<&str>) -> Result<f32, String> {
        let sensors = Components::new_with_refreshed_list().map_err(text)?;
        let wanted = wanted.unwrap_or_default().to_lowercase();
        let matching =
            sensors.iter().filter(|sensor| sensor.label().to_lowercase().contains(&wanted));
        let degrees = matching.filter_map(|sensor| sensor.temperature());
        degrees.filter(|degrees| degrees.is_finite()).reduce(f32::max).ok_or_else(|| {
            let labels: Vec<_> = sensors.iter().map(|sensor| sensor.label()).collect();
            match &labels[..] {
                [] => "this machine has no temperature sensor".into(),
                _ => format!("no such sensor answers; there are: {}", labels.join(", ")),
            }
        })
    }

    pub fn addresses(interface: Option<&str>) -> Result<Vec<String>, String> {
        let mut addresses = ranked_addresses(interface)?;
        addresses.sort_by_key(IpAddr::is_ipv6);
        Ok(addresses.iter().map(IpAddr::to_string).collect())
    }

    /// The addresses that others could reach, with the likeliest first.
    fn ranked_addresses(interface: Option<&str>) -> Result<Vec<IpAddr>, String> {
        let route = crate::route::default_interface();
        let networks = Networks::new_with_refreshed_list().map_err(text)?;
        let mut found = Vec::new();
        for (name, network) in
            networks.iter().filter(|(name, _)| interface.is_none_or(|i| i == *name))
        {
            let is_virtual = ["docker", "br-", "veth", "virbr"]
                .iter()
                .any(|kind| name.to_string_lossy().starts_with(kind));
            for address in network.ip_networks().iter().map(|network| network.addr) {
                let (is_ipv6, is_link_local) = match address {
                    IpAddr::V4(v4) => (false, v4.is_link_local()),
                    IpAddr::V6(v6) => (true, v6.is_unicast_link_local()),
                };
                let is_off_route = route.as_deref().is_none_or(|route| route != name);
                if interface.is_some() || !(address.is_loopback() || is_ipv6 && is_link_local) {
                    found.push((is_link_local, is_off_route, is_ipv6, is_virtual, name, address));
                }
            }
        }
        found.sort();
        Ok(found.iter().map(|&(.., address)| address).collect())
    }

    #[cfg(all(test, target_os = "linux"))]
    mod tests {
        use super::*;
        use crate::{Gives, KINDS, find};

        fn read(name: &str, of: Option<&str>) -> Result<Value, String> {
            let source =
                Source { arguments: Vec::from_iter(of.map(Into::into)), ..Source::default() };
            let open = find(&format!("system.{name}")).unwrap().open;
            match open(&[source], &crate::Context::default())?.read()? {
                Content::Json(value) => Ok(value),
                _ => panic!("{name} has no settled type"),
            }
        }

        #[test]
        fn every_source_that_layouts_can_name_gives_its_type() {
            for kind in KINDS {
                let Some(name) = kind.name.strip_prefix("system.") else { continue };
                let is_number = matches!(kind.gives, Gives::Number | Gives::Percentage);
                match read(name, None) {
                    Ok(value) => assert_eq!(value.is_number(), is_number, "{name}: {value}"),
                    Err(fault) => assert!(["address", "temperature"].contains(&name), "{fault}"),
                }
            }
        }

        #[test]
        fn facts_agree_with_the_kernel() {
            let host = std::fs::read_to_string("/proc/sys/kernel/hostname").unwrap();
            assert_eq!(read("hostname", None).unwrap(), host.trim());
            assert_eq!(read("address", Some("lo")).unwrap(), "127.0.0.1");
            assert!((0.01..100.0).contains(&read("memory", None).unwrap().as_f64().unwrap()));
            assert!(read("disk", Some("/no/such/disk")).unwrap_err().contains("/no/such/disk"));
        }
    }
}
