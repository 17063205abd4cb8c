//! How a panel's video bytes go on the red, green and blue lanes of an RGB output.

use pixplan_plan::model::panel::Video;

use crate::Error;

/// Each clock of the signal is one XRGB8888 pixel to KMS, whatever its lanes carry.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Lanes {
    pixel_bytes: usize,
    clock_bytes: usize,
    /// Which of a clock's bytes goes on red, green and blue.
    sources: [Option<usize>; 3],
}

impl Lanes {
    pub fn of(video: &Video) -> Result<Self, Error> {
        let refusal = |remedy| {
            Err(Error::new(format!("KMS cannot send video as {}", video.format)).remedy(remedy))
        };
        let pixel_bytes = match video.format.as_str() {
            "rgb888" | "ycbcr444" => 3,
            "ycbcr422" => 2,
            "gray256" => 1,
            _ => return refusal("leave the panel's video format at RGB"),
        };
        let place = |lane| video.lanes.iter().position(|&it| it == lane);
        let (clock_bytes, sources) = match (video.lanes.len(), pixel_bytes) {
            (0, 3) => (3, [0, 1, 2].map(Some)),
            (0, 1) => (1, [Some(0); 3]),
            (lanes @ 1.., _) if pixel_bytes % lanes == 0 => (lanes, [0, 1, 2].map(place)),
            _ => return refusal("give the panel's `video` the `lanes` that a pixel fills evenly"),
        };
        Ok(Self { pixel_bytes, clock_bytes, sources })
    }

    /// The clocks that a pixel takes.
    pub fn clocks(self) -> usize {
        self.pixel_bytes / self.clock_bytes
    }

    /// What KMS must hold for each clock of these pixels.
    pub fn spread(self, bytes: &[u8]) -> impl ExactSizeIterator<Item = [u8; 4]> {
        bytes.chunks_exact(self.clock_bytes).map(move |clock| {
            let [red, green, blue] = self.sources.map(|source| source.map_or(0, |at| clock[at]));
            [blue, green, red, 0]
        })
    }
}
