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

#[cfg(test)]
mod tests {
    use super::*;

    fn lanes(format: &str, lanes: &[u8]) -> Result<Lanes, Error> {
        Lanes::of(&Video {
            clock_hz: 1,
            horizontal: [1; 4],
            vertical: [1; 4],
            hsync_high: true,
            vsync_high: true,
            interlaced: false,
            stereo: false,
            format: format.into(),
            lanes: lanes.into(),
            embedded: false,
        })
    }

    #[test]
    fn each_clock_is_blue_green_red_and_a_spare_byte() {
        for (format, wires, bytes, clocks, held) in [
            ("rgb888", &[][..], &[1, 2, 3][..], 1, &[[3, 2, 1, 0]][..]),
            ("gray256", &[], &[7], 1, &[[7, 7, 7, 0]]),
            ("ycbcr422", &[1, 2], &[1, 2, 3, 4], 1, &[[2, 1, 0, 0], [4, 3, 0, 0]]),
            ("ycbcr422", &[1], &[1, 2], 2, &[[0, 1, 0, 0], [0, 2, 0, 0]]),
        ] {
            let lanes = lanes(format, wires).unwrap();
            assert_eq!((lanes.clocks(), &Vec::from_iter(lanes.spread(bytes))[..]), (clocks, held));
        }
        for (format, wires) in [("ycbcr422", &[][..]), ("rgb888", &[0, 1]), ("rgb565", &[])] {
            assert!(lanes(format, wires).is_err(), "{format}");
        }
    }
}
