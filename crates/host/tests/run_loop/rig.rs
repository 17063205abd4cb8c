//! A run on an emulated panel whose bus can be watched and made to fail.

use std::{
    fs,
    path::{Path, PathBuf},
    sync::{Arc, Mutex, MutexGuard, PoisonError},
    time::{Duration, Instant},
};

use pixplan_bus::{Bus, Event};
use pixplan_compiler::Options;
use pixplan_emulator::{Emulator, Picture};
use pixplan_host::run::{Run, Settings, Stop, Target};
use pixplan_host::{Build, DataLines, Log, Memory, Messages, Player, Runner, Sink, emulator_for};
use pixplan_plan::model::panel::Panel;

/// Only a failing test waits this long.
const PATIENCE: Duration = Duration::from_secs(30);

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Mishap {
    /// The event never reaches the panel.
    Lost,
    /// It does, but the bus reports an error.
    Doubted,
    Panic,
}

#[derive(Default)]
pub struct State {
    pub emulator: Option<Emulator>,
    pub events: usize,
    pub bytes: usize,
    pub frames: usize,
    pub resets: usize,
    pub backlight: u8,
    /// What happens to the event with this number.
    pub mishap: Option<(usize, Mishap)>,
    pub unplugged: bool,
    pub log: String,
    /// As of the last frame.
    pub glass: Option<Picture>,
}

impl State {
    pub fn emulator(&mut self) -> &mut Emulator {
        self.emulator.as_mut().unwrap()
    }
}

#[derive(Clone, Default)]
pub struct TestSink(Arc<Mutex<State>>);

impl TestSink {
    pub fn state(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn log(&self) -> Log {
        let sink = self.clone();
        Log::new(move |message| sink.state().log += &format!("{message}\n"))
    }

    #[track_caller]
    pub fn until(&self, mut holds: impl FnMut(&mut State) -> bool) {
        let start = Instant::now();
        while !holds(&mut self.state()) {
            assert!(
                start.elapsed() < PATIENCE,
                "it never happened; the log:\n{}",
                self.state().log
            );
            std::thread::sleep(Duration::from_millis(2));
        }
    }
}

impl Sink for TestSink {
    fn open(&mut self, panel: &Panel) -> Result<(), Messages> {
        self.state().emulator = emulator_for(panel)?;
        Ok(())
    }

    fn send(&mut self, event: Event<'_>, reply: &mut [u8]) -> Result<(), Messages> {
        let mut state = self.state();
        let mishap = state.mishap.filter(|&(at, _)| at == state.events).map(|(_, mishap)| mishap);
        state.events += 1;
        assert_ne!(mishap, Some(Mishap::Panic), "as the test asked");
        if mishap == Some(Mishap::Lost) || state.unplugged && event.transfer().is_some() {
            return Err(Messages::error("the bus failed"));
        }
        state.bytes += event.transfer().map_or(0, |transfer| transfer.written());
        state.resets += usize::from(event == Event::Pin { name: "reset", level: false });
        let Ok(()) = state.emulator().send(event, reply);
        mishap.map_or(Ok(()), |_| Err(Messages::error("the bus failed")))
    }

    fn dim(&mut self, brightness: u8) -> Result<(), Messages> {
        self.state().backlight = brightness;
        Ok(())
    }

    fn shown(&mut self, _: &Player) {
        let mut state = self.state();
        state.glass = Some(state.emulator().glass());
        state.frames += 1;
    }
}

pub fn build(layout: &str) -> Build {
    let path = Path::new("test.layout");
    Build::from_text(&Arc::default(), path, layout, &Options::default()).reported().unwrap()
}

/// The glass of a panel that has just started, and has had a frame for each line of JSON.
pub fn expected(layout: &str, lines: &[&str]) -> Picture {
    let mut runner = Runner::simulate(build(layout), Memory::Ample).unwrap();
    runner.frame().unwrap();
    let script = lines.join("\n");
    let lines = DataLines::new("lines".into(), script.as_bytes(), Log::stderr());
    runner.play(lines, Duration::ZERO, |runner| runner.frame().map(drop)).unwrap();
    let glass = runner.emulator().unwrap().glass();
    assert!(glass.data.contains(&0) && glass.data.contains(&255), "a blank picture proves nothing");
    glass
}

pub struct Rig {
    pub run: Run,
    pub sink: TestSink,
    pub stop: Stop,
    pub folder: tempfile::TempDir,
}

impl Rig {
    pub fn start(layout: &str) -> Self {
        Self::with(&[("main.layout", layout.as_bytes())], Settings::default(), TestSink::default())
    }

    /// Runs the first of `files`.
    pub fn with(files: &[(&str, &[u8])], settings: Settings, sink: TestSink) -> Self {
        let (folder, stop) = (tempfile::tempdir().unwrap(), Stop::default());
        for (name, content) in files {
            fs::write(folder.path().join(name), content).unwrap();
        }
        let path = folder.path().join(files[0].0);
        let target =
            Target { path, options: Options::default(), sink: Box::new(sink.clone()), trace: None };
        let settings = Settings { log: sink.log(), ..settings };
        let mut run = Run::prepare(vec![target], settings, stop.clone()).unwrap();
        run.start();
        Self { run, sink, stop, folder }
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    /// Saves as editors do, by renaming.
    pub fn save(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::write(self.path("saving"), content).unwrap();
        fs::rename(self.path("saving"), self.path(name)).unwrap();
    }

    pub fn set(&self, line: &str) {
        self.run.sender().json_line(line).unwrap();
    }

    #[track_caller]
    pub fn shows(&self, layout: &str, lines: &[&str]) {
        let expected = Some(expected(layout, lines));
        self.sink.until(|state| state.glass == expected);
    }

    #[track_caller]
    pub fn says(&self, text: &str) {
        self.sink.until(|state| state.log.contains(text));
    }

    pub fn end(self) -> Result<(), Messages> {
        self.stop.request();
        self.run.wait()
    }
}
