//! The `system.*` sources.

use std::net::IpAddr;

use serde_json::Value;
use sysinfo::{Components, Networks, System};

/// Reads one fact about this machine, again and again.
pub struct Probe {
    name: String,
    of: Option<String>,
    system: Option<System>,
}

impl Probe {
    pub fn new(name: String, of: Option<String>) -> Self {
        Self { name, of, system: System::new().ok() }
    }

    pub fn read(&mut self) -> Result<Value, String> {
        let of = self.of.as_deref();
        let system = self.system.as_mut().ok_or("this system does not tell");
        Ok(match self.name.as_str() {
            "address" => {
                addresses(of)?.first().ok_or("there is no network address")?.clone().into()
            }
            "addresses" => addresses(of)?.join(" ").into(),
            "clock" => jiff::Zoned::now().strftime("%Y-%m-%dT%H:%M:%S%:z").to_string().into(),
            "cpu" => cpu(system?).into(),
            "disk" => disk(of.unwrap_or("/"))?.into(),
            "hostname" => System::host_name().map_err(text)?.into(),
            "load" => System::load_average().map_err(text)?.one.into(),
            "memory" => memory(system?).into(),
            "temperature" => temperature(of)?.into(),
            "uptime" => System::uptime().map_err(text)?.into(),
            _ => return Err("this version of pixplan has no such source".into()),
        })
    }
}

fn text(error: sysinfo::Error) -> String {
    error.to_string()
}

fn cpu(system: &mut System) -> f32 {
    // Usage is the difference between two readings.
    if system.cpus().is_empty() {
        system.refresh_cpu_usage();
        std::thread::sleep(sysinfo::MINIMUM_CPU_UPDATE_INTERVAL);
    }
    system.refresh_cpu_usage();
    system.global_cpu_usage()
}

fn memory(system: &mut System) -> f64 {
    system.refresh_memory();
    percent(system.used_memory(), system.total_memory())
}

fn percent(part: u64, whole: u64) -> f64 {
    100.0 * part as f64 / whole.max(1) as f64
}

/// As `df` has it: the blocks kept for root count as neither used nor free.
#[cfg(unix)]
fn disk(path: &str) -> Result<f64, String> {
    let disk = rustix::fs::statvfs(path).map_err(|error| format!("{path}: {error}"))?;
    let used = disk.f_blocks.saturating_sub(disk.f_bfree);
    Ok(percent(used, used.saturating_add(disk.f_bavail)))
}

#[cfg(not(unix))]
fn disk(_: &str) -> Result<f64, String> {
    Err("this needs Linux or macOS".into())
}

/// The hottest sensor, of those whose label holds `wanted`.
fn temperature(wanted: Option<&str>) -> Result<f32, String> {
    let sensors = Components::new_with_refreshed_list().map_err(text)?;
    let wanted = wanted.unwrap_or_default().to_lowercase();
    let matching = sensors.iter().filter(|sensor| sensor.label().to_lowercase().contains(&wanted));
    let readings = matching.filter_map(|sensor| sensor.temperature());
    readings.filter(|degrees| degrees.is_finite()).reduce(f32::max).ok_or_else(|| {
        let labels: Vec<_> = sensors.iter().map(|sensor| sensor.label()).collect();
        match &labels[..] {
            [] => "this machine has no temperature sensor".into(),
            _ => format!("no such sensor answers; there are: {}", labels.join(", ")),
        }
    })
}

/// The addresses that others could reach, with the likeliest first.
fn addresses(interface: Option<&str>) -> Result<Vec<String>, String> {
    let networks = Networks::new_with_refreshed_list().map_err(text)?;
    let mut found = Vec::new();
    for (name, network) in networks.iter().filter(|(name, _)| interface.is_none_or(|i| i == *name))
    {
        let is_virtual = ["docker", "br-", "veth", "virbr"]
            .iter()
            .any(|kind| name.to_string_lossy().starts_with(kind));
        for address in network.ip_networks().iter().map(|network| network.addr) {
            let link_local = matches!(address, IpAddr::V6(v6) if v6.is_unicast_link_local());
            if interface.is_some() || !(address.is_loopback() || link_local) {
                found.push((address.is_ipv6(), is_virtual, name, address));
            }
        }
    }
    found.sort();
    Ok(found.iter().map(|(.., address)| address.to_string()).collect())
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use pixplan_plan::model::feed::SYSTEM_FEEDS;

    use super::*;

    fn read(name: &str, of: Option<&str>) -> Result<Value, String> {
        Probe::new(name.into(), of.map(Into::into)).read()
    }

    #[test]
    fn every_source_that_layouts_can_name_gives_its_type() {
        for &(name, kind) in SYSTEM_FEEDS {
            match read(name, None) {
                Ok(value) => assert_eq!(value.is_number(), kind == "number", "{name}: {value}"),
                Err(fault) => assert!(["address", "temperature"].contains(&name), "{fault}"),
            }
        }
    }

    #[test]
    fn readings_agree_with_the_kernel() {
        let host = std::fs::read_to_string("/proc/sys/kernel/hostname").unwrap();
        assert_eq!(read("hostname", None).unwrap(), host.trim());
        assert_eq!(read("address", Some("lo")).unwrap(), "127.0.0.1");
        assert!((0.01..100.0).contains(&read("memory", None).unwrap().as_f64().unwrap()));
        assert!(read("disk", Some("/no/such/disk")).unwrap_err().contains("/no/such/disk"));
    }
}
