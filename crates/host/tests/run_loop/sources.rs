use std::{
    fs,
    io::Write,
    os::unix::{fs::PermissionsExt, net::UnixStream},
};

use pixplan_host::run::{Settings, send_settings};

use crate::rig::{Rig, TestSink};

pub fn layout(level_from: &str, name_from: &str) -> String {
    format!(
        "panel hs12864g19a\ndata level: number {level_from}\ndata name: text {name_from}\n\
        screen main {{ text \"{{level}} {{name}}\" x=0 y=0 }}"
    )
}

fn with_commands(layout: &str) -> Rig {
    let settings = Settings { allow_commands: true, ..Settings::default() };
    Rig::with(&[("main.layout", layout.as_bytes())], settings, TestSink::default())
}

#[test]
fn a_file_is_followed_through_absence_and_nonsense() {
    let layout = layout("from file \"t\" scale=0.001 every=10ms", "from file \"n\" every=10ms");
    let rig = Rig::start(&layout);
    rig.says("`level` from file \"t\"");
    rig.save("t", "48500\n");
    rig.save("n", "007\n");
    rig.shows(&layout, &[r#"{"level": 48.5, "name": "007"}"#]);
    rig.save("t", "warm\n");
    rig.says("did not give a number");
    rig.save("n", "008\n");
    rig.shows(&layout, &[r#"{"level": 48.5, "name": "008"}"#]);
}

#[test]
fn a_file_that_has_gone_is_missing_unless_stale_says_when() {
    let layout = layout("from file \"t\" every=10ms", "from file \"n\" every=10ms stale=1h");
    let files = [("main.layout", layout.as_bytes()), ("t", b"5"), ("n", b"kept")];
    let rig = Rig::with(&files, Settings::default(), TestSink::default());
    rig.shows(&layout, &[r#"{"level": 5, "name": "kept"}"#]);
    fs::remove_file(rig.path("n")).unwrap();
    rig.says("`name` from file");
    fs::remove_file(rig.path("t")).unwrap();
    rig.shows(&layout, &[r#"{"name": "kept"}"#]);
}

#[test]
fn content_from_the_future_or_of_another_shape_is_reported() {
    let dated = layout("from file \"t\" path=\"a\" time_path=\"at\" max_age=1h", "");
    let layout = dated + "\ndata _all: { total: number } from file \"t\"";
    let files = [("main.layout", layout.as_bytes()), ("t", br#"{"a": 5, "at": "2199-01-01"}"#)];
    let rig = Rig::with(&files, Settings::default(), TestSink::default());
    rig.says("in the future");
    rig.says("none of the record's members");
    rig.shows(&layout, &[]);
}

#[test]
fn a_system_source_that_fails_is_missing_rather_than_its_default() {
    let rig = Rig::start(&layout("= 50 from system.disk \"/no/such/disk\"", ""));
    rig.says("`level` from system.disk");
    rig.shows(&layout("", ""), &[]);
}

#[test]
fn commands_run_only_when_allowed() {
    let layout = layout("from command \"sh\" \"-c\" \"touch ran; echo 5\"", "");
    let rig = Rig::start(&layout);
    rig.says("--allow-commands");
    rig.shows(&layout, &[]);
    assert!(!rig.path("ran").exists());

    let rig = with_commands(&layout);
    rig.shows(&layout, &[r#"{"level": 5}"#]);
    assert!(rig.path("ran").exists());
}

#[test]
fn a_hanging_command_holds_up_nothing() {
    let layout =
        layout("from command \"sleep\" \"600\" timeout=600s", "from command \"echo\" \"hi\"");
    let rig = with_commands(&layout);
    rig.shows(&layout, &[r#"{"name": "hi"}"#]);
    rig.end().unwrap();
}

#[test]
fn sources_of_one_command_share_its_runs_across_a_reload() {
    let from = |path| {
        format!("from command \"sh\" \"-c\" \"echo >> runs; cat json\" every=600s path=\"{path}\"")
    };
    let (before, after) = (layout(&from("a"), &from("b")), layout(&from("c"), &from("b")));
    let files = [("main.layout", before.as_bytes()), ("json", br#"{"a": 1, "b": "x", "c": 2}"#)];
    let rig = Rig::with(
        &files,
        Settings { allow_commands: true, ..Settings::default() },
        TestSink::default(),
    );
    rig.shows(&before, &[r#"{"level": 1, "name": "x"}"#]);
    rig.save("main.layout", &after);
    rig.shows(&after, &[r#"{"level": 2, "name": "x"}"#]);
    assert_eq!(fs::read(rig.path("runs")).unwrap(), b"\n");
}

#[test]
fn a_stream_skips_bad_lines_and_its_last_values_are_drawn_before_the_end() {
    let layout = layout("", "");
    let Rig { run, sink, folder: _folder, .. } = Rig::start(&layout);
    let flood: String =
        (0..5000).map(|level| format!("{{\"level\": {level}, \"extra\": 0}}\n")).collect();
    let lines =
        format!("{{\"name\": \"x\"}}\nnonsense\n{flood}{{\"level\": \"high\", \"name\": \"y\"}}");
    run.read_lines("input".into(), std::io::Cursor::new(lines));
    run.wait().unwrap();
    let state = sink.state();
    assert!(
        state.glass == Some(crate::rig::expected(&layout, &[r#"{"level": 4999, "name": "x"}"#]))
    );
    let places: Vec<_> = state.log.lines().filter_map(|line| line.split(": ").nth(1)).collect();
    assert_eq!(places, ["input:2", "input:3", "input:5003"], "{}", state.log);
}

#[test]
fn the_socket_is_its_owners_and_answers_each_setting() {
    let layout = layout("", "");
    let mut rig = Rig::start(&layout);
    let socket = rig.path("socket");
    drop(std::os::unix::net::UnixListener::bind(&socket).unwrap());
    rig.run.listen_on_socket(Some(&socket)).unwrap();
    assert_eq!(socket.metadata().unwrap().permissions().mode() & 0o777, 0o600);
    assert!(rig.run.listen_on_socket(Some(&socket)).is_err());
    assert!(rig.run.listen_on_socket(Some(&rig.path("main.layout"))).is_err());

    let mut silent = UnixStream::connect(&socket).unwrap();
    let send = |settings: [&str; 2]| send_settings(Some(&socket), &settings.map(String::from));
    send(["level=7", "name=12"]).unwrap();
    assert!(send(["name=no", "level=high"]).unwrap_err().contains("takes a number"));
    assert!(send(["name=no", "levle=1"]).unwrap_err().contains("did you mean `level`"));
    silent.write_all(b"{\"level\": 8}\n").unwrap();
    rig.shows(&layout, &[r#"{"level": 8, "name": "12"}"#]);

    let Rig { run, folder: _folder, .. } = rig;
    drop(run);
    assert!(!socket.exists());
}

#[test]
fn a_value_that_leaves_a_document_is_missing() {
    let layout = layout("from file \"j\" path=\"rain[0].mm\" every=10ms", "");
    let rig = Rig::start(&layout);
    for gone in ["{}", r#"{"rain": null}"#, r#"{"rain": []}"#] {
        rig.save("j", r#"{"rain": [{"mm": 4}]}"#);
        rig.shows(&layout, &[r#"{"level": 4}"#]);
        rig.save("j", gone);
        rig.shows(&layout, &[]);
    }
}

#[test]
fn a_scaled_value_or_a_member_of_a_record_that_has_gone_is_missing() {
    let layout = "panel hs12864g19a\ndata t: number from file \"t\" scale=0.001 every=10ms
        data w: { temp: number; _1h: number } from file \"w\" every=10ms
        screen main { text \"{t} {w.temp} {w._1h}\" }";
    let rig = Rig::start(layout);
    rig.save("t", "1500");
    rig.save("w", r#"{"temp": 3, "1h": 4}"#);
    rig.shows(layout, &[r#"{"t": 1.5, "w": {"temp": 3, "_1h": 4}}"#]);
    rig.save("t", "unavailable");
    rig.save("w", r#"{"temp": 3}"#);
    rig.shows(layout, &[r#"{"w": {"temp": 3}}"#]);
}

#[test]
fn a_pattern_picks_from_text_and_from_json() {
    let level = r#"from file "w1" match=r"YES\n.*t=(-?\d+)" scale=0.001 every=10ms"#;
    let layout = layout(level, r#"from file "j" path="/os.name" match="[0-9]+" every=10ms"#);
    let rig = Rig::start(&layout);
    rig.save("w1", "4b 46 : crc=d8 YES\n4b 46 t=-1250\n");
    rig.save("j", r#"{"os.name": "Debian 013 (x)"}"#);
    rig.shows(&layout, &[r#"{"level": -1.25, "name": "013"}"#]);
    rig.save("w1", "4b 46 : crc=00 NO\n4b 46 t=85000\n");
    rig.shows(&layout, &[r#"{"name": "013"}"#]);
}

#[test]
fn content_is_missing_once_it_is_too_old_by_its_file_or_its_own_word() {
    let name = r#"from file "j" path="n" time_path="at" max_age=1h every=10ms"#;
    let layout = layout(r#"from file "t" max_age=1h every=10ms"#, name);
    let rig = Rig::start(&layout);
    let now = std::time::SystemTime::now();
    let seconds = now.duration_since(std::time::UNIX_EPOCH).unwrap().as_secs();
    rig.save("t", "5");
    rig.save("j", format!(r#"{{"n": "x", "at": {seconds}}}"#));
    rig.shows(&layout, &[r#"{"level": 5, "name": "x"}"#]);
    let file = fs::File::options().write(true).open(rig.path("t")).unwrap();
    file.set_modified(now - std::time::Duration::from_secs(7200)).unwrap();
    rig.save("j", r#"{"n": "x", "at": "2020-01-01T00:00:00Z"}"#);
    rig.shows(&layout, &[]);
}

#[test]
fn content_grows_old_between_reads() {
    let rig = Rig::start(&layout(r#"= 5 from system.uptime max_age=200ms every=1h"#, ""));
    rig.shows(&layout("", ""), &[]);
}
