//! `from mqtt`: one connection to each broker, kept up for as long as it is wanted.

use pixplan_syntax::ValueType;

use crate::kind::{BadArguments, Kind, one_argument, property};

pub const MQTT: Kind = Kind {
    name: "mqtt",
    arguments: r#""topic""#,
    doc: "each message; `+` and `#` work",
    properties: &[property(
        "broker",
        ValueType::Text,
        "`\"localhost\"`",
        "The MQTT broker, as `host` or `host:port`.",
    )],
    check: |arguments| {
        let message = "`from mqtt` needs one topic, in quotes";
        let help = Some(r#"write `from mqtt "home/temp" broker="localhost"`"#);
        one_argument(arguments, BadArguments { message, help })
    },
    period: None,
    shared_by: Some("broker"),
    #[cfg(feature = "readers")]
    open: |sources, _| Ok(Box::new(reader::Subscription::new(sources)?)),
    ..Kind::USUAL
};

#[cfg(feature = "readers")]
mod reader {
    use std::{
        hash::{BuildHasher, RandomState},
        time::Duration,
    };

    use pixplan_plan::model::Source;
    use rumqttc::{
        Client, Connection, Event, MqttOptions, Outgoing, Packet, QoS, SubscribeFilter,
        SubscribeReasonCode,
    };

    use crate::{Content, LARGEST_CONTENT, Reader};

    const PORT: u16 = 1883;
    /// A broker that has gone without a word is noticed after twice this.
    const KEEP_ALIVE: Duration = Duration::from_secs(20);

    pub struct Subscription {
        client: Client,
        connection: Connection,
        topics: Vec<String>,
        /// That of the last message.
        topic: String,
    }

    impl Subscription {
        pub fn new(sources: &[Source]) -> Result<Self, String> {
            let (host, port) =
                split_address(super::MQTT.text(&sources[0], "broker").unwrap_or_default())?;
            let mut topics: Vec<_> =
                sources.iter().filter_map(Source::argument).map(String::from).collect();
            topics.sort();
            topics.dedup();
            if let Some(topic) = topics.iter().find(|topic| !rumqttc::valid_filter(topic)) {
                return Err(format!("\"{topic}\" is not a valid topic"));
            }
            // A broker drops the older of two clients with one id.
            let id = format!("pixplan{:016x}", RandomState::new().hash_one(std::process::id()));
            let mut options = MqttOptions::new(id, host, port);
            options
                .set_keep_alive(KEEP_ALIVE)
                .set_max_packet_size(LARGEST_CONTENT, LARGEST_CONTENT);
            if let Ok(user) = std::env::var("PIXPLAN_MQTT_USER") {
                options.set_credentials(
                    user,
                    std::env::var("PIXPLAN_MQTT_PASSWORD").unwrap_or_default(),
                );
            }
            let (client, connection) = Client::new(options, 4);
            Ok(Self { client, connection, topics, topic: String::new() })
        }
    }

    impl Reader for Subscription {
        fn read(&mut self) -> Result<Content, String> {
            while let Ok(event) = self.connection.recv() {
                match event.map_err(|error| format!("{error}; trying again"))? {
                    Event::Incoming(Packet::ConnAck(_)) => {
                        let filter =
                            |topic: &String| SubscribeFilter::new(topic.clone(), QoS::AtMostOnce);
                        let filters = self.topics.iter().map(filter);
                        self.client
                            .try_subscribe_many(filters)
                            .map_err(|error| error.to_string())?;
                    }
                    Event::Incoming(Packet::SubAck(answer)) => {
                        let mut answers = self.topics.iter().zip(answer.return_codes);
                        let refused =
                            answers.find(|(_, code)| *code == SubscribeReasonCode::Failure);
                        if let Some((topic, _)) = refused {
                            return Err(format!("the broker refused \"{topic}\""));
                        }
                    }
                    Event::Incoming(Packet::Publish(message)) => {
                        self.topic = message.topic;
                        return Ok(Content::Bytes(message.payload.into()));
                    }
                    Event::Outgoing(Outgoing::Disconnect) => break,
                    _ => {}
                }
            }
            Err("the connection is closed".into())
        }

        fn concerns(&self, source: &Source) -> bool {
            matches(&self.topic, source.argument().unwrap_or_default())
        }

        fn canceller(&self) -> Box<dyn FnOnce() + Send> {
            let client = self.client.clone();
            Box::new(move || drop(client.try_disconnect()))
        }
    }

    /// Whether `filter` covers `topic`. rumqttc's own test panics on a topic such as "温度".
    fn matches(topic: &str, filter: &str) -> bool {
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
        parts.filter(|(host, _)| !host.is_empty() && !host.contains('/')).ok_or_else(|| {
            "write the broker as \"host\" or \"host:port\"; TLS is not supported".into()
        })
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
}
