//! One connection to a broker, kept up for as long as it is wanted.

use std::{
    hash::{BuildHasher, RandomState},
    time::{Duration, Instant},
};

use rumqttc::{
    Client, Connection, Event, MqttOptions, Packet, QoS, SubscribeFilter, SubscribeReasonCode,
};

use super::{LARGEST_INPUT, feeds::Pause};
use crate::backoff::Backoff;

const PORT: u16 = 1883;
/// A broker that has gone without a word is noticed after twice this.
const KEEP_ALIVE: Duration = Duration::from_secs(20);

pub struct Subscription {
    client: Client,
    connection: Connection,
    topics: Vec<String>,
}

impl Subscription {
    pub fn new(broker: &str, topics: Vec<String>) -> Result<Self, String> {
        let (host, port) = split_address(broker)?;
        if let Some(topic) = topics.iter().find(|topic| !rumqttc::valid_filter(topic)) {
            return Err(format!("\"{topic}\" is not a valid topic"));
        }
        // A broker drops the older of two clients with one id.
        let id = format!("pixplan{:016x}", RandomState::new().hash_one(std::process::id()));
        let mut options = MqttOptions::new(id, host, port);
        options.set_keep_alive(KEEP_ALIVE).set_max_packet_size(LARGEST_INPUT, LARGEST_INPUT);
        if let Ok(user) = std::env::var("PIXPLAN_MQTT_USER") {
            options
                .set_credentials(user, std::env::var("PIXPLAN_MQTT_PASSWORD").unwrap_or_default());
        }
        let (client, connection) = Client::new(options, 4);
        Ok(Self { client, connection, topics })
    }

    /// Wakes [`Self::listen`] from any thread.
    pub fn canceller(&self) -> impl FnOnce() + Send + use<> {
        let client = self.client.clone();
        move || drop(client.try_disconnect())
    }

    /// Hands over each message's topic and payload, and each fault.
    pub fn listen(mut self, pause: &Pause, mut hear: impl FnMut(Result<(&str, &[u8]), String>)) {
        let mut backoff = Backoff::default();
        let mut connected_at = None;
        while let Ok(event) = self.connection.recv() {
            let mut delay = Duration::ZERO;
            match event {
                Ok(Event::Incoming(Packet::ConnAck(_))) => {
                    connected_at = Some(Instant::now());
                    let filter =
                        |topic: &String| SubscribeFilter::new(topic.clone(), QoS::AtMostOnce);
                    if let Err(error) =
                        self.client.try_subscribe_many(self.topics.iter().map(filter))
                    {
                        hear(Err(error.to_string()));
                    }
                }
                Ok(Event::Incoming(Packet::SubAck(answer))) => {
                    let mut answers = self.topics.iter().zip(answer.return_codes);
                    let refused = answers.find(|(_, code)| *code == SubscribeReasonCode::Failure);
                    if let Some((topic, _)) = refused {
                        hear(Err(format!("the broker refused \"{topic}\"")));
                    }
                }
                Ok(Event::Incoming(Packet::Publish(message))) => {
                    hear(Ok((&message.topic, &message.payload)));
                }
                Ok(_) => {}
                Err(error) => {
                    hear(Err(format!("{error}; trying again")));
                    delay = backoff.after_working_since(connected_at.take());
                }
            }
            if !pause.sleep(delay) {
                return;
            }
        }
    }
}

/// Whether `filter` covers `topic`. rumqttc's own test panics on a topic such as "温度".
pub fn matches(topic: &str, filter: &str) -> bool {
    let mut levels = topic.split('/');
    for wanted in filter.split('/') {
        if wanted == "#" {
            return true;
        } else if levels.next().is_none_or(|level| wanted != "+" && wanted != level) {
            return false;
        }
    }
    levels.next().is_none()
}

fn split_address(broker: &str) -> Result<(&str, u16), String> {
    let address = broker.strip_prefix("mqtt://").unwrap_or(broker);
    let parts = match address.rsplit_once(':').filter(|_| !address.ends_with(']')) {
        Some((host, port)) => port.parse().ok().map(|port| (host, port)),
        None => Some((address, PORT)),
    };
    parts
        .filter(|(host, _)| !host.is_empty() && !host.contains('/'))
        .ok_or_else(|| "write the broker as \"host\" or \"host:port\"; TLS is not supported".into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn wildcards_cover_one_level_or_the_rest() {
        assert!(matches("温度/a", "+/a") && matches("a", "a/#") && matches("a/b/c", "a/#"));
        assert!(!matches("a/b", "a") && !matches("a", "a/+") && !matches("b/b", "a/+"));
    }

    #[test]
    fn addresses_have_a_default_port_and_tls_is_refused() {
        assert_eq!(split_address("pi.local"), Ok(("pi.local", 1883)));
        assert_eq!(split_address("mqtt://pi:99"), Ok(("pi", 99)));
        assert_eq!(split_address("[::1]"), Ok(("[::1]", 1883)));
        assert!(split_address("mqtts://pi:8883").unwrap_err().contains("TLS"));
    }
}
