//! Whether a wiring can switch a panel's rails in their order.

use pixplan_plan::model::panel::{Panel, Pin, PinRole};

use super::{Switch, Wiring, check::PIXEL_CLOCK};
use crate::Error;

impl Wiring {
    /// Checks that each rail after the first can wait for its turn. The first may be on for good.
    pub fn check_power_order(&self, panel: &Panel) -> Result<(), Error> {
        let rails: Vec<_> = rails(panel).map(|rail| rail.name.as_str()).collect();
        for &name in rails.iter().skip(1) {
            let (state, place) = match self.pins.iter().find(|wired| wired.name == name) {
                Some(wired) if wired.switch == Switch::Tied => ("is tied", &wired.place),
                None if name != PIXEL_CLOCK || panel.video.is_none() => {
                    ("is not wired", &self.place)
                }
                _ => continue,
            };
            let (panel, order) = (&panel.name, rails.join(", "));
            let problem =
                format!("{panel} needs its rails on in the order {order}, but `{name}` {state}");
            return Err(Error::new(problem).at(place).remedy(format!(
                "switch it, as in `rail {name} \"GPIO27\"`, or write `rail {name} sequenced` \
                 if the board's own hardware switches it in its turn"
            )));
        }
        Ok(())
    }

    /// Whether this could be the wiring of `panel`: it names one of its rails, and only its pins.
    pub fn has_rails_of(&self, panel: &Panel) -> bool {
        rails(panel).any(|rail| self.pins.iter().any(|wired| wired.name == rail.name))
            && self.pins.iter().all(|wired| panel.pins.iter().any(|pin| pin.name == wired.name))
    }
}

fn rails(panel: &Panel) -> impl Iterator<Item = &Pin> {
    panel.pins.iter().filter(|pin| pin.role == PinRole::Rail)
}
