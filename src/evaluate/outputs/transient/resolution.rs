//! How finely a transient is solved: its step, its band, and the windows of its layers.

use super::setup::Timing;
use crate::physics::transient::{Layer, Passband};

/// A window holds so many transits, so that its guard holds a whole round trip.
pub const TRANSITS_IN_WINDOW: f64 = 8.0;
pub const LEAST_TAPS: usize = 128;
pub const MOST_TAPS: usize = 1 << 20;

/// The taps of all impulse responses together, which bounds the memory.
pub const MOST_TAPS_TOGETHER: usize = 1 << 24;

/// Each layer's window over that of the one above.
const LAYER_RATIO: f64 = 8.0;

/// The samples in the window of a lower layer. They are some twenty for each period of its highest frequency.
const SAMPLES_OF_LOWER_LAYER: usize = 8192;

#[derive(Clone, Copy, PartialEq)]
pub struct Resolution {
    pub step: f64,
    /// The cable is solved at no higher frequency, whatever the step.
    pub band: f64,
    /// How often the window of the top layer has been doubled, and how often those of the others.
    pub doublings: [u32; 2],
    /// The layers whose tails are removed, to show what their wrapping round does.
    pub without_tails: Option<Layers>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Layers {
    Top,
    All,
}

impl Resolution {
    /// The band that a step can make use of.
    pub fn full_band(step: f64) -> f64 {
        Passband::REACH / (2.0 * step)
    }

    pub fn is_band_limited(self) -> bool {
        self.band < Self::full_band(self.step)
    }

    pub fn highest_frequency(self) -> f64 {
        self.band.min(Self::full_band(self.step))
    }

    /// Whether its step or its band is too coarse to be sure of showing a feature of this `width`.
    pub fn passes_over(self, width: f64) -> bool {
        self.highest_frequency() <= Self::full_band(2.0 * width)
    }

    /// The layer at this `depth` below the top, as the lowest one.
    pub fn layer(self, timing: Timing, depth: u32) -> Layer {
        let shortest = self.shortest_window(timing, depth);
        let doublings = self.doublings[depth.min(1) as usize];
        let steps = ((shortest / self.step).round() as usize).max(1);
        Layer {
            window: shortest * f64::from(1 << doublings),
            samples: if depth == 0 { steps } else { steps.min(SAMPLES_OF_LOWER_LAYER) } << doublings,
            takes_over: depth.checked_sub(1).map(|above| self.handover(timing, above)),
            hands_over: None,
        }
    }

    /// Where the layer at this `depth` hands over to a lower one.
    pub fn handover(self, timing: Timing, depth: u32) -> f64 {
        Layer::handover(self.shortest_window(timing, depth))
    }

    fn shortest_window(self, timing: Timing, depth: u32) -> f64 {
        let of_top = (TRANSITS_IN_WINDOW * timing.transit).max(LEAST_TAPS as f64 * self.step);
        (0..depth).fold(of_top, |window, _| LAYER_RATIO * window)
    }
}
