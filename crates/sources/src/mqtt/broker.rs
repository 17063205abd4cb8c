//! Where a broker is, and which login is meant for it.

use std::collections::BTreeMap;

const PORT: u16 = 1883;
const PREFIX: &str = "PIXPLAN_MQTT_";

pub fn split_address(broker: &str) -> Result<(&str, u16), String> {
    let address = broker.strip_prefix("mqtt://").unwrap_or(broker);
    let parts = match address.rsplit_once(':').filter(|_| !address.ends_with(']')) {
        Some((host, port)) => port.parse().ok().map(|port| (host, port)),
        None => Some((address, PORT)),
    };
    parts
        .filter(|(host, _)| !host.is_empty() && !host.contains('/'))
        .ok_or_else(|| "write the broker as \"host\" or \"host:port\"; TLS is not supported".into())
}

fn is_same(one: &str, other: &str) -> bool {
    let address = |it| split_address(it).ok().map(|(host, port)| (host.to_lowercase(), port));
    address(one) == address(other)
}

/// The `PIXPLAN_MQTT_` variables, by the rest of their names.
pub struct Logins(BTreeMap<String, String>);

impl Logins {
    pub fn of_environment() -> Self {
        let variables = std::env::vars_os().filter_map(|(name, value)| {
            Some((name.to_str()?.strip_prefix(PREFIX)?.into(), value.into_string().ok()?))
        });
        Self(variables.collect())
    }

    /// The user and password for `broker`, one of `all`. It is an error if a login may or may not be
    /// meant for it.
    pub fn find(&self, broker: &str, all: &[String]) -> Result<Option<(&str, &str)>, String> {
        let get = |name: &str, suffix: &str| self.0.get(&format!("{name}{suffix}"));
        let login = |suffix| {
            Some((get("USER", suffix)?.as_str(), get("PASSWORD", suffix).map_or("", |it| it)))
        };
        let mut named = self.0.iter().filter(|(_, address)| is_same(address, broker));
        if let Some(suffix) = named.find_map(|(name, _)| name.strip_prefix("BROKER")) {
            return Ok(login(suffix));
        }
        let unnamed = login("").filter(|_| get("BROKER", "").is_none());
        if unnamed.is_some() && all.iter().any(|other| !is_same(other, broker)) {
            return Err(format!(
                "there are several brokers, so none gets the login of {PREFIX}USER; \
                set {PREFIX}BROKER to the one that it is for"
            ));
        }
        Ok(unnamed)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn addresses_have_a_default_port_and_tls_is_refused() {
        assert_eq!(split_address("pi.local"), Ok(("pi.local", 1883)));
        assert_eq!(split_address("mqtt://pi:99"), Ok(("pi", 99)));
        assert_eq!(split_address("[::1]"), Ok(("[::1]", 1883)));
        assert!(split_address("mqtts://pi:8883").unwrap_err().contains("TLS"));
    }

    #[test]
    fn a_login_goes_only_to_its_broker() {
        let logins = |more: &[(&str, &str)]| {
            let all = [("USER", "u"), ("PASSWORD", "p")].iter().chain(more);
            Logins(all.map(|&(name, value)| (name.into(), value.into())).collect())
        };
        let (one, two) = (["a".into(), "A:1883".into()], ["a".into(), "a:99".into()]);
        assert_eq!(logins(&[]).find("a", &one), Ok(Some(("u", "p"))));
        assert!(logins(&[]).find("a", &two).unwrap_err().contains("PIXPLAN_MQTT_BROKER"));
        let named = logins(&[("BROKER", "a:1883"), ("BROKER_2", "b"), ("USER_2", "v")]);
        assert_eq!(named.find("a", &two), Ok(Some(("u", "p"))));
        assert_eq!(named.find("a:99", &two), Ok(None));
        assert_eq!(named.find("b", &two), Ok(Some(("v", ""))));
    }
}
