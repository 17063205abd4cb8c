/// Each program, and the chip that it runs on.
const PROGRAMS: [(&str, &str); 4] = [
    ("tank", "lm3s811"),
    ("reload", "lm3s6965"),
    ("status", "lm3s811"),
    ("status-every-widget", "lm3s6965"),
];

fn main() {
    pixplan_build::compile("ui/tank.layout");
    pixplan_build::compile("ui/boiler.layout");
    pixplan_build::compile("../scenes/status.layout");

    let memories = concat!(env!("CARGO_MANIFEST_DIR"), "/memory");
    println!("cargo::rerun-if-changed=memory");
    for (program, chip) in PROGRAMS {
        println!("cargo::rustc-link-arg-bin={program}=-L{memories}/{chip}");
        println!("cargo::rustc-link-arg-bin={program}=-Tlink.x");
    }
}
