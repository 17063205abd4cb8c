//! What is measured, and the targets.

use std::fmt::Write;

#[derive(Clone, Copy, PartialEq)]
pub struct Scene {
    pub name: &'static str,
    pub panel: &'static str,
    /// The panel's clock, as the layout has it.
    pub clock_mhz: f64,
    /// pixplan's working memory without a shadow.
    pub memory: usize,
    pub peers: [Contender; 2],
    /// The most of the best peer's bytes that a tick and new values may take.
    pub byte_targets: Option<[f64; 2]>,
}

pub const SCENES: [Scene; 3] = [
    Scene {
        name: "status",
        panel: "ssd1306-128x64",
        clock_mhz: 8.0,
        memory: 2 * 1024,
        peers: [Contender::EmbeddedGraphics, Contender::Lvgl],
        byte_targets: Some([1.0 / 5.0, 1.0 / 4.0]),
    },
    Scene {
        name: "dashboard",
        panel: "st7789-240x320",
        clock_mhz: 10.0,
        memory: 12 * 1024,
        peers: [Contender::Lvgl, Contender::Slint],
        byte_targets: Some([1.0 / 8.0, 1.0 / 8.0]),
    },
    Scene {
        name: "hud",
        panel: "hls12vga",
        clock_mhz: 32.0,
        memory: 12 * 1024,
        peers: [Contender::Lvgl, Contender::Slint],
        byte_targets: None,
    },
];

impl Scene {
    pub fn contenders(&self) -> [Contender; 4] {
        [Contender::Shadow, Contender::NoShadow, self.peers[0], self.peers[1]]
    }
}

/// Each update, with the most of the best peer's instructions and CPU time that it may take.
pub const UPDATES: [(&str, f64); 3] = [("tick", 0.25), ("values", 0.5), ("full", 0.5)];

/// What a transfer costs on Linux, which is also pixplan's default there.
pub const TRANSFER_MICROS: f64 = 15.0;

#[derive(Clone, Copy, PartialEq)]
pub enum Contender {
    Shadow,
    NoShadow,
    EmbeddedGraphics,
    Lvgl,
    Slint,
}

impl Contender {
    pub fn name(self) -> &'static str {
        match self {
            Self::Shadow => "pixplan",
            Self::NoShadow => "pixplan, no shadow",
            Self::EmbeddedGraphics => "embedded-graphics",
            Self::Lvgl => "LVGL",
            Self::Slint => "Slint",
        }
    }

    /// The same, for file names.
    pub fn slug(self) -> String {
        self.name().to_lowercase().replace(", ", "-").replace(' ', "-")
    }

    pub fn is_pixplan(self) -> bool {
        matches!(self, Self::Shadow | Self::NoShadow)
    }
}

/// The mean of one update.
#[derive(Clone, Copy, Default)]
pub struct Figures {
    pub bytes: f64,
    pub transfers: f64,
    /// With [`TRANSFER_MICROS`] for each transfer.
    pub bus_micros: f64,
    pub cpu_micros: f64,
    pub instructions: f64,
    pub ram: f64,
}

impl Figures {
    pub fn to_array(self) -> [f64; 6] {
        [self.bytes, self.transfers, self.bus_micros, self.cpu_micros, self.instructions, self.ram]
    }

    pub fn from_array(numbers: [f64; 6]) -> Self {
        let [bytes, transfers, bus_micros, cpu_micros, instructions, ram] = numbers;
        Self { bytes, transfers, bus_micros, cpu_micros, instructions, ram }
    }
}

/// One kind of update of one scene.
pub struct Cell {
    pub scene: Scene,
    /// Its index in [`UPDATES`].
    pub update: usize,
    /// In the order of [`Scene::contenders`].
    pub figures: [Figures; 4],
}

impl Cell {
    pub fn name(&self) -> String {
        format!("{} {}", self.scene.name, UPDATES[self.update].0)
    }

    /// The better peer's figure in each column.
    pub fn best_peer(&self) -> Figures {
        let [_, _, first, second] = self.figures.map(Figures::to_array);
        Figures::from_array(std::array::from_fn(|column| first[column].min(second[column])))
    }
}

/// With commas between thousands, and a decimal if it is small and has one.
pub fn written(number: f64) -> String {
    if number < 100.0 {
        return format!("{number:.1}").trim_end_matches(".0").into();
    }
    let digits = format!("{number:.0}");
    digits.char_indices().fold(String::new(), |mut text, (index, digit)| {
        let comma = if index > 0 && (digits.len() - index) % 3 == 0 { "," } else { "" };
        _ = write!(text, "{comma}{digit}");
        text
    })
}
