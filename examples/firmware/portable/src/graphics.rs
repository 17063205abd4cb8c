use embedded_graphics::pixelcolor::Rgb888;
use embedded_graphics::prelude::*;
use embedded_graphics::primitives::{Polyline, PrimitiveStyle};
use pixplan_runtime::{Canvas, Display, Error, Moment, bus::Bus};

use crate::{Reading, thermostat};

/// Shows the layout through a driver crate.
pub fn show<T>(target: &mut T, readings: impl Iterator<Item = Reading>) -> Result<(), T::Error>
where
    T: DrawTarget<Color: From<Rgb888>>,
{
    let mut memory = [0; thermostat::RENDERER_MEMORY];
    let mut ui = thermostat::renderer(&mut memory).unwrap();
    for (celsius, uptime_ms) in readings {
        ui.set_temp(celsius);
        ui.draw(Moment::from_millis(uptime_ms), target)?;
    }
    Ok(())
}

/// Draws a line through `points` in the canvas `trace`.
pub fn plot<B: Bus>(
    ui: &mut Display<'_>,
    points: &[Point],
    now: Moment,
    bus: &mut B,
) -> Result<(), Error<B::Error>> {
    let line = Polyline::new(points).into_styled(PrimitiveStyle::with_stroke(Rgb888::WHITE, 1));
    ui.renderer_mut().redraw_canvas("trace");
    ui.update_with(now, bus, &mut |_name: &str, canvas: &mut Canvas<'_, '_>| {
        let Ok(()) = line.draw(canvas);
    })
}
