//! A whole run: its displays, each on a thread, and the sources that they share.

mod idle;
pub(crate) mod queue;
mod run_loop;

pub use idle::Care;
pub use queue::Post;
use run_loop::Keeper;

use std::{
    io::Read,
    path::{Path, PathBuf},
    sync::{
        Arc, Mutex,
        atomic::{AtomicBool, Ordering},
    },
    thread::JoinHandle,
    time::Duration,
};

use crate::{Build, Memory, Messages, Player, is_plan};
use pixplan_compiler::{Compiler, Options};
use pixplan_linux::{Board, Buttons};
use pixplan_syntax::Diagnostic;

use crate::{
    Feeds, Inlet, Log, Output, Station, lock,
    reload::{Recipe, Reloader},
};

/// What becomes of the panel when a run ends.
#[derive(Clone, Debug, PartialEq)]
pub enum Exit {
    /// It is powered down.
    Off,
    /// It goes on showing the last picture.
    Keep,
    /// It is left showing this screen.
    Screen(String),
}

/// How a run behaves.
pub struct Settings {
    /// Whether `from command` may run programs.
    pub allow_commands: bool,
    /// Whether to poll files rather than wait for events.
    pub poll: bool,
    /// The least time from one frame to the next.
    pub frame_time: Duration,
    /// How panels are looked after.
    pub care: Care,
    /// What becomes of them at the end.
    pub exit: Exit,
    /// Where messages go.
    pub log: Log,
}

impl Default for Settings {
    fn default() -> Self {
        let (frame_time, care, log) = (Duration::ZERO, Care::default(), Log::stderr());
        Self { allow_commands: false, poll: false, frame_time, care, exit: Exit::Off, log }
    }
}

/// One display to drive.
pub struct Target {
    /// A layout or a plan.
    pub path: PathBuf,
    /// What the command line asks for.
    pub options: Options,
    /// Where its events go.
    pub output: Box<dyn Output>,
    /// Where to record them.
    pub trace: Option<PathBuf>,
}

/// Asks a run to end, from any thread, also before it has started.
#[derive(Clone, Default)]
pub struct Stop(Arc<(AtomicBool, Mutex<Option<Inlet>>)>);

impl Stop {
    /// Each display draws what has come so far, and follows the exit policy.
    pub fn request(&self) {
        self.0.0.store(true, Ordering::SeqCst);
        lock(&self.0.1).iter().for_each(Inlet::wake);
    }

    /// Whether anyone has asked.
    pub fn is_requested(&self) -> bool {
        self.0.0.load(Ordering::SeqCst)
    }
}

/// A run. Dropping it stops it and waits for its displays.
pub struct Session {
    /// Until they are started.
    keepers: Vec<Keeper>,
    threads: Vec<JoinHandle<Result<(), Messages>>>,
    inlet: Inlet,
    feeds: Arc<Mutex<Feeds>>,
    stop: Stop,
    log: Log,
    /// The socket and the buttons, which work for as long as they exist.
    attachments: Vec<Box<dyn Send>>,
}

impl Session {
    /// Compiles the layouts and opens the outputs. Nothing is sent until [`Self::start`].
    pub fn prepare(targets: Vec<Target>, settings: Settings, stop: Stop) -> Result<Self, Messages> {
        let (compiler, log) = (Arc::new(Compiler::new()), settings.log.clone());
        let feeds = Arc::new(Mutex::new(Feeds::new(settings.allow_commands, log.clone())));
        let settings = Arc::new(settings);
        let mut keepers = Vec::new();
        for Target { path, options, output, trace } in targets {
            let options = output.options(options, is_plan(&path));
            let recipe = Recipe { compiler: compiler.clone(), path: path.clone(), options };
            let loaded = recipe.load();
            let Some(build) = loaded.build else { return Err(loaded.messages) };
            log.say(loaded.messages.to_string());
            if let Some(trace) = &trace {
                refuse_to_overwrite(trace, &loaded.paths)?;
            }
            let inlet = Inlet::new(build.schema().clone());
            keepers.push(Keeper {
                station: Station::open(build.clone(), output, trace.as_deref(), log.clone())?,
                reloader: Reloader::start(
                    recipe,
                    build,
                    &loaded.paths,
                    settings.poll,
                    inlet.clone(),
                    log.clone(),
                ),
                path,
                inlet,
                feeds: feeds.clone(),
                settings: settings.clone(),
                stop: stop.clone(),
                history: Default::default(),
            });
        }
        let builds: Vec<_> = keepers.iter().map(|keeper| keeper.station.player.build()).collect();
        check_names(&settings, &builds)?;
        let inlet = Inlet::joined(keepers.iter().map(|keeper| &keeper.inlet));
        *lock(&stop.0.1) = Some(inlet.clone());
        Ok(Self { keepers, threads: Vec::new(), inlet, feeds, stop, log, attachments: Vec::new() })
    }

    /// The way in for values and presses, to all displays.
    pub fn inlet(&self) -> &Inlet {
        &self.inlet
    }

    /// Takes a board's buttons and encoders.
    pub fn listen_to_buttons(&mut self, board: &Board) -> Result<(), Messages> {
        let (inlet, log) = (self.inlet.clone(), self.log.clone());
        let buttons = Buttons::listen(board, move |pressed| match pressed {
            Ok(input) => inlet.press(input),
            Err(error) => log.say(Messages::from(Diagnostic::from(error)).to_string()),
        });
        self.attachments.push(Box::new(buttons.map_err(Diagnostic::from)?));
        Ok(())
    }

    /// Listens for `pixplan set` at `path`, or where that looks by itself.
    pub fn listen_on_socket(&mut self, path: Option<&Path>) -> Result<(), String> {
        let socket =
            crate::sources::socket::Socket::listen(path, self.inlet.clone(), self.log.clone())?;
        self.attachments.push(Box::new(socket));
        Ok(())
    }

    /// Powers the panels up, and starts the layouts' sources.
    pub fn start(&mut self) {
        for keeper in self.keepers.drain(..) {
            keeper.serve_feeds();
            self.threads.push(std::thread::spawn(|| keeper.run()));
        }
    }

    /// Reads JSON Lines from `stream`. Its end is the run's end, unless a
    /// layout has sources of its own.
    pub fn read_lines(&self, name: String, stream: impl Read + Send + 'static) {
        let (inlet, log, stop) = (self.inlet.clone(), self.log.clone(), self.stop.clone());
        let feeds = Arc::downgrade(&self.feeds);
        std::thread::spawn(move || {
            inlet.stream(&name, stream, log);
            if feeds.upgrade().is_none_or(|feeds| !lock(&feeds).is_active()) {
                stop.request();
            }
        });
    }

    /// Waits for the run to end, and gives the first failure.
    pub fn wait(mut self) -> Result<(), Messages> {
        let crashed =
            |_| Err(Messages::error("pixplan crashed while it was stopping; this is a bug"));
        let outcomes: Vec<_> =
            self.threads.drain(..).map(|it| it.join().unwrap_or_else(crashed)).collect();
        outcomes.into_iter().collect()
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        self.stop.request();
        self.threads.drain(..).for_each(|thread| drop(thread.join()));
    }
}

fn refuse_to_overwrite(trace: &Path, inputs: &[PathBuf]) -> Result<(), Messages> {
    let Ok(existing) = trace.canonicalize() else { return Ok(()) };
    match inputs.iter().any(|input| input.canonicalize().is_ok_and(|input| input == existing)) {
        true => Err(Messages::about(trace, "this is an input, which the trace would overwrite")),
        false => Ok(()),
    }
}

/// A misspelt name would otherwise go unnoticed until the alarm or the shutdown that it was for.
fn check_names(settings: &Settings, builds: &[&Build]) -> Result<(), Messages> {
    let is_screen = |name: &str| {
        let mut players =
            builds.iter().filter_map(|&build| Player::new(build.clone(), Memory::Least).ok());
        players.any(|mut player| player.display(|display| display.renderer_mut().show_screen(name)))
    };
    let is_flag = |name: &str| {
        let mut found = builds.iter().filter_map(|build| build.schema().find(name));
        found.any(|data| data.kind == pixplan_plan::FieldKind::Bool && data.list.is_none())
    };
    if let Exit::Screen(name) = &settings.exit
        && !is_screen(name)
    {
        return Err(Messages::error(format_args!("there is no screen `{name}` to show at exit")));
    }
    match settings.care.wake_on.iter().find(|name| !is_flag(name) && !is_screen(name)) {
        Some(name) => {
            Err(Messages::error(format_args!("there is no screen or bool `{name}` to wake on")))
        }
        None => Ok(()),
    }
}
