//! `pixplan run`, `set` and `off` as a process: pipes, signals and the trace.
#![cfg(unix)]

use std::fs;
use std::io::Write;
use std::process::{Child, Command, Output, Stdio};
use std::time::{Duration, Instant};

const LAYOUT: &str =
    "panel hs12864g19a\ndata level: number = 3\nscreen main { text \"A {level}\" }";

struct Project(tempfile::TempDir);

/// Ends with the test, even one that fails.
struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        let _ = (self.0.kill(), self.0.wait());
    }
}

impl Project {
    fn new(layout: &str) -> Self {
        let project = Self(tempfile::tempdir().unwrap());
        project.write("main.layout", layout);
        project
    }

    fn write(&self, name: &str, text: &str) {
        fs::write(self.0.path().join(name), text).unwrap();
    }

    fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.0.path().join(name)).unwrap_or_default()
    }

    fn command(&self, words: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_pixplan"));
        command
            .args(words.split(' '))
            .current_dir(&self.0)
            .env("XDG_RUNTIME_DIR", self.0.path())
            .env("TMPDIR", self.0.path());
        command
    }

    fn succeeds(&self, words: &str) {
        let Output { status, stderr, .. } = self.command(words).output().unwrap();
        assert!(
            status.success() && stderr.is_empty(),
            "{words}: {}",
            String::from_utf8_lossy(&stderr)
        );
    }

    fn fails(&self, words: &str, code: i32, saying: &str) {
        let Output { status, stderr, .. } = self.command(words).output().unwrap();
        let stderr = String::from_utf8_lossy(&stderr);
        assert!(
            status.code() == Some(code) && stderr.contains(saying),
            "{words}: {status}: {stderr}"
        );
    }

    /// Nobody reads its output, which must not hold it up.
    fn start(&self, flags: &str) -> Running {
        let mut command =
            self.command(&format!("run main.layout --emulate --trace run.trace {flags}"));
        Running(
            command
                .stdin(Stdio::piped())
                .stdout(Stdio::piped())
                .stderr(Stdio::piped())
                .spawn()
                .unwrap(),
        )
    }

    /// What the trace replays to, up to its last frame or to its end.
    fn glass(&self, to_the_end: bool) -> Vec<u8> {
        let trace = String::from_utf8(self.read("run.trace")).unwrap();
        let end = if to_the_end { trace.len() } else { trace.rfind("frame\n").unwrap_or(0) };
        self.write("cut.trace", &trace[..end]);
        self.command("replay cut.trace --panel hs12864g19a -o glass.png").output().unwrap();
        self.read("glass.png")
    }

    fn shows(&self, setting: &str) {
        self.succeeds(&format!("render main.layout --set {setting} -o expected.png"));
        let start = Instant::now();
        while self.glass(false) != self.read("expected.png") {
            assert!(start.elapsed() < Duration::from_secs(30), "it never showed {setting}");
            std::thread::sleep(Duration::from_millis(20));
        }
    }

    fn is_dark(&self) -> bool {
        self.succeeds("replay run.trace --panel hs12864g19a -o glass.png");
        image::load_from_memory(&self.glass(true))
            .unwrap()
            .as_bytes()
            .iter()
            .all(|&level| level == 0)
    }
}

impl Running {
    fn ends_on(mut self, signal: &str) {
        Command::new("sh")
            .args(["-c", &format!("kill -{signal} {}", self.0.id())])
            .status()
            .unwrap();
        // Waiting closes stdin, which would end it too.
        let _stdin = self.0.stdin.take();
        assert!(self.0.wait().unwrap().success());
    }
}

#[test]
fn values_and_edits_reach_the_trace_and_a_signal_powers_down() {
    for signal in ["TERM", "INT"] {
        let project = Project::new(LAYOUT);
        let running = project.start("--data -");
        running.0.stdin.as_ref().unwrap().write_all(b"oops\n{\"level\": 5}\n").unwrap();
        project.shows("level=5");
        project.succeeds("set level=6");
        project.fails("set level=high", 1, "takes a number");
        project.fails("set level=7 press=nxt", 1, "`previous`");
        project.write("main.layout", &LAYOUT.replace('A', "B"));
        project.shows("level=6");
        assert!(!project.is_dark());
        running.ends_on(signal);
        assert!(project.is_dark());
    }
}

#[test]
fn the_end_of_the_data_ends_the_run_after_its_last_values() {
    let project = Project::new(LAYOUT);
    project.write("data", "{\"level\": 5}\n{\"level\": 9}");
    project.succeeds("run main.layout --emulate --data data --trace run.trace --on-exit keep");
    project.shows("level=9");
    assert!(!project.is_dark());
}

#[test]
fn a_layout_with_sources_outlives_its_data() {
    let project = Project::new(&LAYOUT.replace("= 3", "from file \"level\" every=20ms"));
    let mut running = project.start("--data -");
    drop(running.0.stdin.take());
    for level in ["1", "2"] {
        project.write("level", level);
        project.shows(&format!("level={level}"));
    }
    running.ends_on("TERM");
}

#[test]
fn only_run_starts_sources() {
    let layout = LAYOUT.replace("= 3", "= 3 from command \"touch\" \"ran\"");
    let project = Project::new(&layout);
    project.succeeds("check main.layout");
    project.succeeds("render main.layout -o out.png");
    assert!(!project.0.path().join("ran").exists());
}

#[test]
fn mistakes_are_refused_before_anything_runs() {
    let project = Project::new(LAYOUT);
    project.write("my.board", "spi \"missing/spidev0.0\"\npin dc \"A\"\npin reset \"B\"");
    project.fails("run main.layout", 2, "--emulate");
    project.fails("run main.layout --emulate --on-exit screen:bye", 1, "no screen `bye`");
    project.fails("run main.layout --emulate --trace main.layout", 1, "would overwrite");
    project.write("leds.board", "panel \"hcms29xx-8\"\nspi \"missing\"");
    project.fails("off --board leds.board --panel hls12vga", 1, "has a hcms29xx-8, not a hls12vga");
    project.fails("off --board my.board", 2, "--panel");
    project.fails("run main.layout --board my.board --panel hcms29xx-8", 1, "needs `rs`");
    if cfg!(target_os = "linux") {
        project.fails(
            "run main.layout --board my.board",
            1,
            "my.board:1:1: missing/spidev0.0 does not exist",
        );
    }
    assert_eq!(project.read("main.layout"), LAYOUT.as_bytes());
}

#[test]
fn every_example_board_is_valid() {
    let folder = fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/examples/boards")).unwrap();
    let boards = folder
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.extension().unwrap() == "board");
    assert!(Project::new("").command("check").args(boards).output().unwrap().status.success());
}

#[test]
fn set_warns_of_a_value_that_its_source_will_replace() {
    let project = Project::new(&format!("{LAYOUT}\ndata _host: text from system.hostname"));
    let _running = project.start("--data -");
    project.shows("level=3");
    project.fails("set _host=x", 0, "warning: `_host` is from system.hostname");
    project.succeeds("set level=4");
}

#[test]
#[cfg(target_os = "linux")]
fn commands_end_with_an_interrupted_preview_and_with_a_closed_pipe() {
    let source = r#"from command "sh" "-c" "echo $$ > pid; exec sleep 600" timeout=10min"#;
    let until = |what: &str, holds: &mut dyn FnMut() -> bool| {
        let start = Instant::now();
        while !holds() {
            assert!(start.elapsed() < Duration::from_secs(30), "never {what}");
            std::thread::sleep(Duration::from_millis(20));
        }
    };
    for words in ["preview main.layout --port 0 --sources", "run main.layout --emulate"] {
        let project = Project::new(&LAYOUT.replace("= 3", source));
        let mut command = project.command(&format!("{words} --allow-commands"));
        let mut running = Running(command.stdout(Stdio::piped()).spawn().unwrap());
        until("started", &mut || project.read("pid").ends_with(b"\n"));
        if words.starts_with("preview") {
            running.ends_on("INT");
        } else {
            drop(running.0.stdout.take());
            until("ended", &mut || running.0.try_wait().unwrap().is_some());
        }
        let pid = String::from_utf8(project.read("pid")).unwrap();
        // One that has ended but is not yet collected has no command line.
        let path = format!("/proc/{}/cmdline", pid.trim());
        until("killed", &mut || fs::read(&path).unwrap_or_default().is_empty());
    }
}

#[test]
fn without_a_zone_a_time_follows_the_rules_of_the_machine_for_its_date() {
    let layout =
        |text| format!("panel hs12864g19a\ndata _t: time\nscreen main {{ text \"{text}\" }}");
    for (time, text) in [
        ("2027-07-15T10:00:00Z", "12:00"),
        ("2027-01-15T10:00:00Z", "11:00"),
        ("2027-07-15T10:00", "10:00"),
    ] {
        let project = Project::new(&layout("{_t}"));
        project.write("data", &format!("{{\"_t\": \"{time}\"}}"));
        let mut run = project.command("run main.layout --emulate --data data --trace run.trace");
        assert!(run.env("TZ", "CET-1CEST,M3.5.0,M10.5.0/3").output().unwrap().status.success());
        project.write("main.layout", &layout(text));
        project.succeeds("render main.layout -o expected.png");
        assert!(project.glass(false) == project.read("expected.png"), "{time}");
    }
}
