//! Runs the contenders, callgrind and the `pixplan` command.

use std::path::PathBuf;
use std::process::Command;
use std::{env, fs};

use crate::Result;
use crate::cells::{Contender, Figures, Scene};

/// Plans, traces and the peers' last figures.
pub const WORK: &str = "target/work";

/// CPU time is the least of so many runs.
const ROUNDS: usize = 25;

/// Callgrind counts each byte of a `rep` instruction, so the C library is told to use vectors instead.
const NO_REP: &str =
    "glibc.cpu.x86_rep_stosb_threshold=100000000:glibc.cpu.x86_rep_movsb_threshold=100000000";

fn output(command: &mut Command) -> Result<String> {
    let output = command.output().map_err(|error| format!("{command:?}: {error}"))?;
    if !output.status.success() {
        return Err(format!("{command:?}: {}", String::from_utf8_lossy(&output.stderr)).into());
    }
    Ok(String::from_utf8(output.stdout)?)
}

pub fn pixplan(arguments: &[&str]) -> Result<String> {
    output(Command::new(env::var("PIXPLAN").unwrap_or("pixplan".into())).args(arguments))
}

/// Compiles a layout, and gives the plan's path.
pub fn build(layout: &str, name: &str, options: &[&str]) -> Result<String> {
    let plan = format!("{WORK}/{name}.plan");
    pixplan(&[&["build", layout, "-o", &plan], options].concat())?;
    Ok(plan)
}

/// A contender's program, ready for one scene.
pub struct Program {
    path: PathBuf,
    scene: &'static str,
    /// What follows the task.
    arguments: Vec<String>,
}

impl Program {
    /// `plan` matters only to pixplan.
    pub fn new(contender: Contender, scene: &Scene, plan: &str) -> Result<Self> {
        let (package, arguments) = match contender {
            Contender::Shadow => ("pixplan".into(), vec![plan.into(), "shadow".into()]),
            Contender::NoShadow => ("pixplan".into(), vec![plan.into(), scene.memory.to_string()]),
            peer => (peer.slug(), vec![]),
        };
        let path = env::current_exe()?.with_file_name(format!("peers-{package}"));
        Ok(Self { path, scene: scene.name, arguments })
    }

    pub fn run(&self, task: &[&str]) -> Result<String> {
        output(Command::new(&self.path).arg(self.scene).args(task).args(&self.arguments))
    }

    /// The bytes in the hud's changed rows, for a tick and for new values.
    pub fn changed_rows(&self) -> Result<[f64; 2]> {
        let totals =
            numbers(&output(Command::new(&self.path).arg("changed-rows").args(&self.arguments))?)?;
        Ok(totals.map(|total| total / common::STEPS as f64))
    }

    /// All but the instructions and the time on the bus.
    pub fn once(&self, update: &str) -> Result<Figures> {
        let [count, bytes, transfers, nanos, ram] = numbers(&self.run(&[update])?)?;
        let (bytes, transfers, cpu_micros) =
            (bytes / count, transfers / count, nanos / count / 1e3);
        Ok(Figures { bytes, transfers, cpu_micros, ram, ..Figures::default() })
    }

    fn instructions(&self, update: &str) -> Result<f64> {
        let profile = format!("{WORK}/callgrind.out");
        let mut valgrind = Command::new("valgrind");
        valgrind.env("GLIBC_TUNABLES", NO_REP);
        valgrind.args(["--tool=callgrind", "--toggle-collect=*measured_updates*"]);
        valgrind.arg(format!("--callgrind-out-file={profile}")).arg(&self.path);
        let [count, _, _, _, _] =
            numbers(&output(valgrind.args([self.scene, update]).args(&self.arguments))?)?;
        let profile = fs::read_to_string(profile)?;
        let total = profile.lines().find_map(|line| line.strip_prefix("totals:"));
        match numbers(total.unwrap_or_default())? {
            [0.0] => Err("callgrind did not find the measured function".into()),
            [total] => Ok(total / count),
        }
    }
}

/// Measures the programs in turns, so that a busy spell of the machine falls on all of them.
pub fn measure(programs: &[Program], update: &str) -> Result<Vec<Figures>> {
    let first = |program: &Program| {
        Ok(Figures { instructions: program.instructions(update)?, ..program.once(update)? })
    };
    let mut all = programs.iter().map(first).collect::<Result<Vec<_>>>()?;
    for _ in 1..ROUNDS {
        for (figures, program) in all.iter_mut().zip(programs) {
            figures.cpu_micros = figures.cpu_micros.min(program.once(update)?.cpu_micros);
        }
    }
    Ok(all)
}

pub fn numbers<const N: usize>(text: &str) -> Result<[f64; N]> {
    let numbers: Vec<f64> = text.split_whitespace().flat_map(str::parse).collect();
    numbers.try_into().map_err(|_| format!("expected {N} numbers in `{text}`").into())
}
