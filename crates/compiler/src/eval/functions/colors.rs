//! Functions that give colours.

use pixplan_plan::Operator;

use super::arguments::{Color, Number, Share};
use super::entry::functions;
use crate::theme::fade;
use crate::value::Scalar;

functions! {
    /// The colour, with its opacity multiplied by a share.
    #[example("alpha(red, 50%) == #ff000080" => "true")]
    fn alpha(colour: Color, opacity: Share) -> Color {
        fade(&colour, &opacity)
    }

    /// The colour that is a share of the way from one to the other.
    #[example("mix(black, white, 20%) == #333333" => "true")]
    fn mix(colour: Color, other: Color, share: Share) -> Color {
        pack([1 << 16, 1 << 8, 1].map(|unit| {
            let [a, b] = [&colour, &other].map(|c| (c / unit).unary(Operator::Floor).modulo(256));
            (b - &a) * &share + a
        }))
    }

    /// The colour with these channels, each from 0 to 255.
    #[example("rgb(255, 136, 0) == #ff8800" => "true")]
    fn rgb(red: Number, green: Number, blue: Number) -> Color {
        pack([red, green, blue].map(|channel| channel.clamp(0, 255)))
    }
}

fn pack(channels: [Scalar; 3]) -> Scalar {
    channels.iter().fold(0.into(), |color, channel| color * 256 + channel.unary(Operator::Round))
}
