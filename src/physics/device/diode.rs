//! SPICE's junction diode at 27 °C.
//!
//! ```text
//! I = IS·(exp(U/(N·Vt)) − 1) − IBV·exp(−(U + BV)/(NBV·Vt))
//! Q = TT·I + ∫ CJO·(1 − U/VJ)^(−M) dU,    with that capacitance continued as a straight line above FC·VJ
//! ```
//!
//! SPICE has the term of the breakdown only below U = −3·N·Vt, which matters to a Zener diode with a soft knee.
//! Here it fades in from −2·N·Vt on, so that the law has no jump.

use super::{JUNCTION_RESISTANCE, JunctionState};

/// 27 °C in kelvin.
pub const ROOM_TEMPERATURE: f64 = 300.15;

const THERMAL_VOLTAGE: f64 = thermal_voltage(ROOM_TEMPERATURE);

/// kT/q at a temperature in kelvin.
pub const fn thermal_voltage(temperature: f64) -> f64 {
    1.380_649e-23 * temperature / 1.602_176_634e-19
}

/// A breakdown that fades in with less current than this, in amperes, makes no step that Newton's method could notice.
const LEAST_STEP: f64 = 1e-12;

/// Below this exponent, a term is far smaller than any leakage.
const LEAST_EXPONENT: f64 = -60.0;

/// The parameters, each with its name on a SPICE card.
#[derive(Clone, Debug, PartialEq)]
pub struct Diode {
    /// IS.
    pub saturation_current: f64,
    /// N.
    pub emission: f64,
    /// RS, which lies in series with the junction.
    pub resistance: f64,
    /// CJO.
    pub capacitance: f64,
    /// VJ.
    pub junction_potential: f64,
    /// M.
    pub grading: f64,
    /// FC.
    pub forward_share: f64,
    /// TT.
    pub transit_time: f64,
    /// BV.
    pub breakdown: Option<f64>,
    /// IBV.
    pub breakdown_current: f64,
    /// NBV, which is N unless given.
    pub breakdown_emission: Option<f64>,
}

impl Default for Diode {
    fn default() -> Self {
        Self {
            saturation_current: 1e-14,
            emission: 1.0,
            resistance: 0.0,
            capacitance: 0.0,
            junction_potential: 1.0,
            grading: 0.5,
            forward_share: 0.5,
            transit_time: 0.0,
            breakdown: None,
            breakdown_current: 1e-3,
            breakdown_emission: None,
        }
    }
}

/// A diode's junction, with what its law needs worked out once.
#[derive(Clone, Debug, PartialEq)]
pub struct DiodeJunction {
    pub diode: Diode,
    forward: Exponential,
    breakdown: Option<Breakdown>,
    /// The depletion layer at FC·VJ.
    corner: Depletion,
}

/// The current of the breakdown, over the reverse voltage.
#[derive(Clone, Debug, PartialEq)]
struct Breakdown {
    exponential: Exponential,
    /// The voltages between which it fades in.
    fade: [f64; 2],
    /// Whether it makes a step there, as a soft knee does.
    is_soft: bool,
}

/// current·exp((U − onset)/slope_voltage).
#[derive(Clone, Debug, PartialEq)]
struct Exponential {
    current: f64,
    onset: f64,
    slope_voltage: f64,
    knee: f64,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
struct Depletion {
    charge: f64,
    capacitance: f64,
}

impl Exponential {
    fn new(current: f64, onset: f64, emission: f64) -> Self {
        let slope_voltage = emission * THERMAL_VOLTAGE;
        let knee = onset + slope_voltage * libm::log(slope_voltage / (JUNCTION_RESISTANCE * current));
        Self { current, onset, slope_voltage, knee }
    }

    #[inline]
    fn term(&self, voltage: f64) -> f64 {
        let exponent = (voltage - self.onset) / self.slope_voltage;
        if exponent < LEAST_EXPONENT { 0.0 } else { self.current * libm::exp(exponent) }
    }

    /// Above the knee, a rise goes only as far as the current that the tangent has promised.
    #[inline]
    fn limited(&self, from: f64, to: f64) -> f64 {
        let start = from.max(self.knee);
        let rise = (to - start) / self.slope_voltage;
        if rise > 0.1 { start + self.slope_voltage * libm::log1p(rise) } else { to }
    }

    /// Whether the tangent is as good as the curve from one voltage to the other.
    #[inline]
    fn is_straight(&self, from: f64, to: f64) -> bool {
        let is_off = from.max(to) - self.onset < LEAST_EXPONENT / 2.0 * self.slope_voltage;
        is_off || (to - from).abs() < 0.01 * self.slope_voltage
    }
}

impl Breakdown {
    fn new(diode: &Diode, onset: f64) -> Self {
        let emission = diode.breakdown_emission.unwrap_or(diode.emission);
        let exponential = Exponential::new(diode.breakdown_current, onset, emission);
        let end = onset.min(3.0 * diode.emission * THERMAL_VOLTAGE);
        Self { fade: [end * 2.0 / 3.0, end], is_soft: exponential.term(end) > LEAST_STEP, exponential }
    }

    /// The current and its slope.
    #[inline]
    fn at(&self, voltage: f64) -> (f64, f64) {
        let [start, end] = self.fade;
        if voltage <= start {
            return (0.0, 0.0);
        }
        let current = self.exponential.term(voltage);
        let slope = current / self.exponential.slope_voltage;
        if voltage >= end {
            return (current, slope);
        }
        let way = (voltage - start) / (end - start);
        let share = way * way * (3.0 - 2.0 * way);
        let slope_of_share = 6.0 * way * (1.0 - way) / (end - start);
        (share * current, share * slope + slope_of_share * current)
    }

    /// Newton's method could jump to and fro across a step, but it settles from the step's middle.
    #[inline]
    fn stopped_at_step(&self, from: f64, to: f64) -> f64 {
        let [start, end] = self.fade;
        let middle = (start + end) / 2.0;
        let crosses = (from < start && to > middle) || (from > end && to < middle);
        if self.is_soft && crosses { middle } else { to }
    }

    #[inline]
    fn is_straight(&self, from: f64, to: f64) -> bool {
        let [start, end] = self.fade;
        let is_along_step = self.is_soft && from.max(to) > start && from.min(to) < end;
        self.exponential.is_straight(from, to) && !(is_along_step && (to - from).abs() > 1e-3 * (end - start))
    }
}

impl DiodeJunction {
    pub fn new(diode: Diode) -> Self {
        Self {
            forward: Exponential::new(diode.saturation_current, 0.0, diode.emission),
            breakdown: diode.breakdown.map(|onset| Breakdown::new(&diode, onset)),
            corner: diode.depletion(diode.forward_share * diode.junction_potential),
            diode,
        }
    }

    #[inline]
    pub fn at(&self, voltage: f64) -> JunctionState {
        let forward = self.forward.term(voltage);
        let mut current = forward - self.forward.current;
        let mut conductance = forward / self.forward.slope_voltage;
        if let Some(breakdown) = &self.breakdown {
            let (reverse, slope) = breakdown.at(-voltage);
            current -= reverse;
            conductance += slope;
        }
        let depletion = self.depletion(voltage);
        let charge = depletion.charge + self.diode.transit_time * current;
        let capacitance = depletion.capacitance + self.diode.transit_time * conductance;
        JunctionState { current, conductance, charge, capacitance }
    }

    #[inline]
    fn depletion(&self, voltage: f64) -> Depletion {
        let diode = &self.diode;
        let corner_voltage = diode.forward_share * diode.junction_potential;
        let beyond = voltage - corner_voltage;
        if beyond < 0.0 {
            return diode.depletion(voltage);
        }
        let added = self.corner.capacitance * diode.grading * beyond / (diode.junction_potential - corner_voltage);
        Depletion {
            charge: self.corner.charge + (self.corner.capacitance + added / 2.0) * beyond,
            capacitance: self.corner.capacitance + added,
        }
    }

    #[inline]
    pub fn limited(&self, from: f64, to: f64) -> f64 {
        let Some(breakdown) = &self.breakdown else { return self.forward.limited(from, to) };
        let to = -breakdown.stopped_at_step(-from, -to);
        if to < from { -breakdown.exponential.limited(-from, -to) } else { self.forward.limited(from, to) }
    }

    #[inline]
    pub fn is_straight(&self, from: f64, to: f64) -> bool {
        let has_even_capacitance = (to - from).abs() < 1e-3 * (self.diode.junction_potential + from.abs());
        has_even_capacitance
            && self.forward.is_straight(from, to)
            && self.breakdown.as_ref().is_none_or(|breakdown| breakdown.is_straight(-from, -to))
    }
}

impl Diode {
    /// Up to FC·VJ.
    #[inline]
    fn depletion(&self, voltage: f64) -> Depletion {
        if self.capacitance == 0.0 {
            return Depletion::default();
        }
        let barrier = 1.0 - voltage / self.junction_potential;
        let power = if self.grading == 0.5 { barrier.sqrt() } else { libm::pow(barrier, 1.0 - self.grading) };
        let integral = if self.grading == 1.0 { -libm::log(barrier) } else { (1.0 - power) / (1.0 - self.grading) };
        Depletion {
            charge: self.capacitance * self.junction_potential * integral,
            capacitance: self.capacitance * power / barrier,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numerics::assert_close;

    #[test]
    fn conductance_and_capacitance_are_the_slopes_of_current_and_charge() {
        for grading in [0.33, 0.5, 1.0] {
            let junction = DiodeJunction::new(Diode {
                saturation_current: 2e-9,
                capacitance: 1e-10,
                transit_time: 4e-8,
                breakdown: Some(5.1),
                breakdown_emission: Some(9.0),
                grading,
                ..Diode::default()
            });
            for voltage in [-5.5, -2.0, 0.0, 0.3, 0.4999999, 0.6] {
                let [below, at, above] = [-1e-6, 0.0, 1e-6].map(|change| junction.at(voltage + change));
                assert_close((above.current - below.current) / 2e-6, at.conductance, 1e-6);
                assert_close((above.charge - below.charge) / 2e-6, at.capacitance, 1e-6);
            }
            assert_eq!(junction.at(0.0).current, 0.0);
            assert_close(junction.at(-5.1).current, -1e-3, 1e-5);
        }
    }

    #[test]
    fn a_soft_knee_adds_its_whole_current_in_reverse_and_none_forwards() {
        let plain = Diode { saturation_current: 1e-9, emission: 1.5, ..Diode::default() };
        let soft = Diode { breakdown: Some(2.7), breakdown_emission: Some(20.0), ..plain.clone() };
        let [plain, soft] = [plain, soft].map(DiodeJunction::new);
        for voltage in [-0.07, 0.0, 0.3] {
            assert_eq!(soft.at(voltage).current, plain.at(voltage).current);
        }
        assert_close(soft.at(-2.7).current, -1e-3, 1e-5);
        for voltage in [-0.08, -0.1, -0.115, -0.2] {
            let [below, at, above] = [-1e-7, 0.0, 1e-7].map(|change| soft.at(voltage + change));
            assert_close((above.current - below.current) / 2e-7, at.conductance, 1e-6);
        }
    }
}
