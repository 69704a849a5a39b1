//! Sources and clamps as a scenario spells them.

use super::amount::Boost;
use super::modulation::Modulation;
use super::profile::{ClampCurrent, SourceVoltage};
use super::spot::{Position, WireKeys};
use super::termination::Load;
use crate::data::quantity::Amount;
use crate::data::unit::Dimension;
use crate::scenario::syntax::{At, OneOrMore, Text, keys, keywords};

keys! {
    pub struct SourceKeys [wires: WireKeys] {
        /// The rms emf, which is the voltage at the end where nothing flows.
        voltage: SourceVoltage,
        /// The end whose load it is in series with.
        at: Option<EndName>,
        /// Amplitude or pulse modulation. Results are then those at its crest.
        modulation: Option<Modulation>,
    }
}

keys! {
    pub struct ClampKeys {
        /// Where it sits: a length along the route of `wire`, or a percentage of that route.
        at: Position,
        /// The rms test level.
        current: ClampCurrent,
        /// The wire whose route measures `at` and says which way is far; the first unless given.
        wire: Option<At<Text>>,
        /// Wires or groups that pass outside the clamp.
        except: Option<OneOrMore<At<Text>>>,
        /// The clamp's own, in series with the summed current; 0 unless given.
        impedance: Option<Load>,
        /// How the level is set; `substitution` unless given.
        method: Option<ClampMethod>,
        /// In closed loop: where the current is measured; 50 mm unless given.
        monitor: Option<Position>,
        /// In closed loop: how far the emf may rise above the calibrated one; 6 dB unless given.
        boost: Option<Boost>,
        /// Amplitude or pulse modulation. Results are then those at its crest.
        modulation: Option<Modulation>,
    }
}

impl ClampKeys {
    pub fn monitor_position(&self) -> Position {
        self.monitor.unwrap_or(Position(Amount { value: 0.05, dimension: Dimension::Length }))
    }

    pub fn boost_db(&self) -> f64 {
        self.boost.map_or(6.0, |boost| boost.0)
    }
}

keywords! {
    pub enum EndName {
        /// The wire's first end.
        Near = "near",
        /// Its last end.
        Far = "far",
    }
}

keywords! {
    pub enum ClampMethod {
        /// With the emf that drives `current` in a 50 Ω calibration fixture.
        Substitution = "substitution",
        /// With the emf that drives `current` at the monitor, as far as `boost` allows.
        ClosedLoop = "closed_loop",
    }
}
