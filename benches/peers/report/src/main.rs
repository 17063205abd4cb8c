//! Measures every contender, and writes the tables, the chart and the pictures.

mod cells;
mod chart;
mod pictures;
mod programs;
mod scaling;
mod tables;

use std::fmt::Write;
use std::process::ExitCode;
use std::{env, fs};

use cells::{Cell, Contender, Figures, SCENES, Scene, TRANSFER_MICROS, UPDATES};
use pictures::Picture;
use programs::{Program, WORK};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

const REPORT: &str = "target/report";

/// Beyond this percentage of differing pixels, a contender is not drawing the scene.
const MOST_DIFFERENCE: f64 = 2.0;

fn main() -> ExitCode {
    let arguments: Vec<String> = env::args().skip(1).collect();
    if !arguments.is_empty() && arguments != ["pixplan"] {
        eprintln!("usage: run [pixplan]");
        return ExitCode::from(2);
    }
    match report(arguments.is_empty()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}

fn report(with_peers: bool) -> Result<()> {
    [WORK, REPORT].into_iter().try_for_each(fs::create_dir_all)?;
    let (mut cells, mut matches) = (Vec::new(), String::new());
    for scene in SCENES {
        eprintln!("Measuring {}", scene.name);
        let bench = Bench::new(scene, with_peers)?;
        matches += &bench.compare_pictures()?;
        for update in 0..UPDATES.len() {
            cells.push(bench.measure(update)?);
        }
    }
    let hud = Program::new(Contender::Shadow, &SCENES[2], &format!("{WORK}/hud.plan"))?;
    let (figures, targets) =
        (tables::figures(&cells), tables::targets(&cells, hud.changed_rows()?));
    let text = format!(
        "Brackets hold the ratio to the best peer. A loss is bold.\n\n{figures}\n\
         Ratios with and without a shadow. A missed target is bold.\n\n{targets}\n{}\n{matches}",
        scaling::table()?
    );
    println!("{text}\nThis, the chart and the pictures are in benches/peers/{REPORT}.");
    fs::write(format!("{REPORT}/results.md"), text)?;
    Ok(fs::write(format!("{REPORT}/performance.svg"), chart::draw(&cells))?)
}

/// The programs for one scene.
struct Bench {
    scene: Scene,
    layout: String,
    /// In the order of [`Scene::contenders`], as far as they are to be run.
    programs: Vec<Program>,
    /// The plan for a bus whose transfers take time.
    linux_plan: String,
}

impl Bench {
    fn new(scene: Scene, with_peers: bool) -> Result<Self> {
        let layout = format!("../../examples/scenes/{}.layout", scene.name);
        let plan = programs::build(&layout, scene.name, &[])?;
        let cost = format!("transfer_cost={TRANSFER_MICROS}us");
        let linux_plan = programs::build(&layout, "linux", &["--with", &cost])?;
        let chosen = scene.contenders().into_iter().filter(|one| with_peers || one.is_pixplan());
        let programs = chosen.map(|one| Program::new(one, &scene, &plan)).collect::<Result<_>>()?;
        Ok(Self { scene, layout, programs, linux_plan })
    }

    fn compare_pictures(&self) -> Result<String> {
        let (mut pictures, mut text) = (Vec::<Picture>::new(), String::new());
        for (contender, program) in self.scene.contenders().into_iter().zip(&self.programs) {
            let picture = pictures::take(&self.scene, contender, &self.layout, program)?;
            if let Some(percent) = pictures.first().map(|ours| ours.difference(&picture)) {
                let (scene, name) = (self.scene.name, contender.name());
                _ = writeln!(text, "- {scene}, {name}: {percent:.2}% of the pixels differ.");
                if percent > MOST_DIFFERENCE {
                    return Err(format!("the pictures in {REPORT} do not match:\n{text}").into());
                }
            }
            if contender != Contender::NoShadow {
                pictures.push(picture);
            }
        }
        Picture::side_by_side(&pictures).save(&format!("{REPORT}/{}.png", self.scene.name))?;
        Ok(text)
    }

    fn measure(&self, update: usize) -> Result<Cell> {
        let (scene, name) = (self.scene, UPDATES[update].0);
        let mut measured = programs::measure(&self.programs, name)?.into_iter();
        let mut all = [Figures::default(); 4];
        for (figures, contender) in all.iter_mut().zip(scene.contenders()) {
            let kept = format!("{WORK}/{}-{name}-{}.txt", scene.name, contender.slug());
            let Some(fresh) = measured.next() else {
                let text = fs::read_to_string(&kept).map_err(|_| "run the peers once first")?;
                *figures = Figures::from_array(programs::numbers(&text)?);
                continue;
            };
            let sent = Program::new(contender, &scene, &self.linux_plan)?.once(name)?;
            let bus_micros = sent.bytes * 8.0 / scene.clock_mhz + sent.transfers * TRANSFER_MICROS;
            *figures = Figures { bus_micros, ..fresh };
            fs::write(kept, figures.to_array().map(|number| number.to_string()).join(" "))?;
        }
        Ok(Cell { scene, update, figures: all })
    }
}
