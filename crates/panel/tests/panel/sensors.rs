//! `sensor`, and mistakes in what video panels use.

use crate::rig::{compile, try_compile, with_file};

fn panel(bus: &str, items: &str) -> String {
    format!(
        "panel test {{\n{bus}\nmemory 8x8 format=mono\n\
        register heat 0x05 size=2 access=read {{ counts: 0..4095 bits=15..4 }}\n\
        sequence power_on {{ wait 1ms }}\nwrite per=frame {{ pixels }}\n{items}\n}}"
    )
}

const I2C: &str = "bus i2c address=0x48 max=400kHz { command prefix=0x80; data prefix=0x40 }";

#[test]
fn a_sensor_is_one_read_and_a_line() {
    let text =
        panel(I2C, "sensor t read=heat field=counts signed=true scale=0.0625 offset=1 // °C");
    let sensor = with_file(&text, |path| compile(path, "").panel.sensors.remove(0));
    assert_eq!(
        (sensor.address, &sensor.request.0[..], sensor.reads),
        (Some(0x48), &[0x80, 5][..], 2)
    );
    assert_eq!([[0x19, 0x0f], [0xe7, 0x00]].map(|reply| sensor.value(&reply)), [26.0, -24.0]);
    assert_eq!(sensor.description, "°C");
}

#[test]
fn each_eye_of_the_micro_oled_has_its_thermometer() {
    let sensors = compile("fm03131a", "stereo=pair").panel.sensors;
    let read: Vec<_> = sensors.iter().map(|it| (it.address, it.value(&[200]).round())).collect();
    assert_eq!(read, [(Some(0x0f), 54.0), (Some(0x0e), 54.0)]);
}

#[test]
fn mistakes_are_explained() {
    let (spi, video) = (
        "bus spi max=1MHz { command dc=0; data dc=1 }",
        "video clock=1MHz horizontal=[8, 1, 1, 1] vertical=[8, 1, 1, 1]",
    );
    for (text, advice) in [
        (panel(I2C, "sensor t read=head"), "did you mean `heat`"),
        (panel(I2C, "sensor t read=heat field=count"), "has no field `count`"),
        (panel(I2C, "sensor t read=heat scale=1V"), "a number"),
        (panel(I2C, "command nop 0\nsensor t read=nop"), "reads nothing"),
        (panel(spi, "sensor t read=heat"), "cannot be read on `command`"),
        (
            panel(I2C, "control n: 0..1 = 0 { pair[n] 1 }\nregister pair 1..2"),
            "a fixed whole number",
        ),
        (panel(I2C, &format!("{video} lanes=[g, g]")), "each once"),
        (panel(I2C, &format!("{video} embedded=true")), "a byte for each level"),
        (panel(I2C, "").replace("mono", "rgb888 range=studio"), "only YCbCr"),
    ] {
        let (compiled, report) = with_file(&text, |path| try_compile(path, ""));
        assert!(compiled.is_none() && report.contains(advice), "{text}\n{report}");
    }
}
