//! The default route, from Linux's tables.

/// The interface that it leaves by. None on other systems.
pub fn default_interface() -> Option<String> {
    let read = |path| std::fs::read_to_string(path).unwrap_or_default();
    choose(&read("/proc/net/route"), &read("/proc/net/ipv6_route")).map(Into::into)
}

/// That of the cheapest IPv4 route to everywhere, or else of the cheapest IPv6 one.
fn choose<'t>(ipv4: &'t str, ipv6: &'t str) -> Option<&'t str> {
    let route = |line: &'t str| {
        let (is_ipv6, metric, name) = match line.split_whitespace().collect::<Vec<_>>()[..] {
            [name, "00000000", _, _, _, _, metric, "00000000", _, _, _] => {
                (false, metric.parse().ok()?, name)
            }
            [_, "00", _, _, _, metric, _, _, _, name] => {
                (true, u32::from_str_radix(metric, 16).ok()?, name)
            }
            _ => return None,
        };
        // Routes that refuse their packets are listed with these.
        (!["lo", "*"].contains(&name)).then_some((is_ipv6, metric, name))
    };
    ipv4.lines().chain(ipv6.lines()).filter_map(route).min().map(|(.., name)| name)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_cheapest_route_to_everywhere_wins() {
        let ipv4 = "Iface Destination Gateway Flags RefCnt Use Metric Mask MTU Window IRTT
            tun0 00000000 0100080A 0003 0 0 0 00000080 0 0 0
            eth0 00000000 00000000 0001 0 0 1002 00000000 0 0 0
            wlan0 00000000 0101A8C0 0003 0 0 600 00000000 0 0 0";
        let zero = "0".repeat(32);
        let ipv6 = |metric, name| format!("{zero} 00 {zero} 00 {zero} {metric} 1 0 3 {name}\n");
        let ipv6 = ipv6("00000001", "lo") + &ipv6("00000400", "wwan0");
        assert_eq!(choose(ipv4, &ipv6), Some("wlan0"));
        assert_eq!(choose("", &ipv6), Some("wwan0"));
        assert_eq!(choose("", ""), None);
    }
}
