use std::{
    net::{TcpListener, TcpStream},
    process::{Child, Command, Stdio},
    time::Duration,
};

use rumqttc::{Client, Event, MqttOptions, Packet, QoS};

use crate::{rig::Rig, sources::layout};

/// Without a configuration, mosquitto listens on loopback alone.
struct Broker(Child, u16);

impl Broker {
    fn start(port: u16) -> Self {
        let start = |program| {
            Command::new(program).args(["-p", &port.to_string()]).stderr(Stdio::null()).spawn()
        };
        let broker = Self(
            start("mosquitto").or_else(|_| start("/usr/sbin/mosquitto")).expect("mosquitto"),
            port,
        );
        for _ in (0..500).take_while(|_| TcpStream::connect(("127.0.0.1", port)).is_err()) {
            std::thread::sleep(Duration::from_millis(20));
        }
        broker
    }

    fn retain(&self, topic: &str, payload: &str) {
        let mut options = MqttOptions::new("test", "127.0.0.1", self.1);
        options.set_max_packet_size(4 << 20, 4 << 20);
        let (client, mut connection) = Client::new(options, 1);
        client.publish(topic, QoS::AtLeastOnce, true, payload).unwrap();
        while !matches!(connection.recv().unwrap().unwrap(), Event::Incoming(Packet::PubAck(_))) {}
    }
}

impl Drop for Broker {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

#[test]
#[ignore = "needs mosquitto"]
fn values_flow_from_a_broker_that_starts_late_and_restarts() {
    let port = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port();
    let from = |topic| format!("from mqtt \"{topic}\" broker=\"127.0.0.1:{port}\"");
    let layout = layout(&format!("{} path=\"a.b\"", from("+/level")), &from("name"));
    let rig = Rig::start(&layout);
    rig.says("trying again");
    rig.shows(&layout, &[]);

    let broker = Broker::start(port);
    broker.retain("温度/level", r#"{"a": {"b": 21}}"#);
    broker.retain("name", "hall");
    rig.shows(&layout, &[r#"{"level": 21, "name": "hall"}"#]);
    broker.retain("温度/level", "nonsense");
    rig.says("not JSON");

    drop(broker);
    let broker = Broker::start(port);
    broker.retain("cellar/level", r#"{"a": {"b": 9}}"#);
    rig.shows(&layout, &[r#"{"level": 9, "name": "hall"}"#]);
}

#[test]
#[ignore = "needs mosquitto"]
fn a_bad_topic_or_message_leaves_the_others_alone() {
    let port = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port();
    let from = |topic| format!("from mqtt \"{topic}\" broker=\"127.0.0.1:{port}\"");
    let others = format!(
        "\ndata big: text {}\ndata bad: text {}\ndata old: text {} max_age=1h",
        from("big"),
        from("a/#/b"),
        from("name")
    );
    let layout = layout(&from("$share/g/level"), &from("name")) + &others;
    let broker = Broker::start(port);
    broker.retain("big", &"x".repeat(2 << 20));
    broker.retain("name", "hall");
    let rig = Rig::start(&layout);
    for words in ["not a valid topic", "was dropped", "add `time_path`"] {
        rig.says(words);
    }
    broker.retain("level", "4");
    rig.shows(&layout, &[r#"{"level": 4, "name": "hall"}"#]);
}

#[test]
#[ignore = "needs mosquitto"]
fn nonsense_and_a_cleared_topic_are_missing_and_a_partial_message_is_not() {
    let port = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port();
    let from = |path| format!("from mqtt \"t\" broker=\"127.0.0.1:{port}\" path=\"{path}\"");
    let (broker, layout) = (Broker::start(port), layout(&from("a"), &from("b")));
    let rig = Rig::start(&layout);
    for (payload, shown) in [
        (r#"{"a": 8, "b": "x"}"#, r#"{"level": 8, "name": "x"}"#),
        (r#"{"b": "y"}"#, r#"{"level": 8, "name": "y"}"#),
        (r#"{"a": "ERR"}"#, r#"{"name": "y"}"#),
        (r#"{"a": 9}"#, r#"{"level": 9, "name": "y"}"#),
        ("", "{}"),
    ] {
        broker.retain("t", payload);
        rig.shows(&layout, &[shown]);
    }
    assert!(!rig.sink.state().log.contains("has no"));
}
