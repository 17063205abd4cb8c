//! A temporary folder in which to run the command line.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

pub const SCREEN: &str = r#"panel "hs12864g19a"
data level: number = 3
screen main { text "T {level:.1}°C" x=0 y=0; rect x=20 y=20 width=(level) height=4 fill=on }
"#;
pub const HOT: &str = "test \"hot\" { set level=85; snapshot }\n";
pub const GOLDEN: &str = "a.goldens/hot.png";

pub struct Project(tempfile::TempDir);

/// What a command printed, on stdout and then on stderr.
pub struct Said(pub String);

impl Project {
    pub fn empty() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// With `a.layout`, which is [`SCREEN`] and these tests.
    pub fn with_tests(tests: &str) -> Self {
        let project = Self::empty();
        project.write("a.layout", SCREEN.to_owned() + tests);
        project
    }

    /// With [`HOT`] and its [`GOLDEN`].
    pub fn accepted() -> Self {
        let project = Self::with_tests(HOT);
        project.run(&["test", "--update"], 0);
        project
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    pub fn text(&self, name: &str) -> String {
        String::from_utf8(self.read(name)).unwrap()
    }

    /// Every file and empty folder, by its path from the top.
    pub fn files(&self) -> Vec<String> {
        fn list(path: &Path) -> Vec<PathBuf> {
            let entries = fs::read_dir(path).into_iter().flatten();
            let inner: Vec<_> = entries.flat_map(|entry| list(&entry.unwrap().path())).collect();
            if inner.is_empty() { vec![path.into()] } else { inner }
        }
        let relative =
            |path: PathBuf| path.strip_prefix(self.0.path()).unwrap().display().to_string();
        let mut files: Vec<_> = list(self.0.path()).into_iter().map(relative).collect();
        files.retain(|file| !file.is_empty());
        files.sort();
        files
    }

    #[track_caller]
    pub fn run(&self, arguments: &[&str], status: i32) -> Said {
        self.run_in(".", arguments, status)
    }

    #[track_caller]
    pub fn run_in(&self, folder: &str, arguments: &[&str], status: i32) -> Said {
        let mut command = Command::new(env!("CARGO_BIN_EXE_pixplan"));
        // Goldens must not depend on the machine's zone, so every run has an unusual one.
        command.args(arguments).current_dir(self.path(folder)).env("TZ", "Pacific/Chatham");
        let output = command.output().unwrap();
        let said = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        assert_eq!(output.status.code(), Some(status), "pixplan {arguments:?} said:\n{said}");
        Said(said)
    }
}

impl Said {
    #[track_caller]
    pub fn has(&self, text: &str) -> &Self {
        assert!(self.0.contains(text), "`{text}` is not in:\n{}", self.0);
        self
    }

    #[track_caller]
    pub fn lacks(&self, text: &str) -> &Self {
        assert!(!self.0.contains(text), "`{text}` is in:\n{}", self.0);
        self
    }
}
