//! The numbers that a library gives for one diode, and the diode that they make at its size and temperature.

use super::library::{has_digits_after_factor, spice_number};
use crate::data::notation::short;
use crate::data::text::listed;
use crate::data::{Fault, quoted};
use crate::physics::device::{Diode, ROOM_TEMPERATURE, thermal_voltage};

const ZERO_CELSIUS: f64 = 273.15;

/// A warning names no more of the ignored parameters than this.
const MOST_NAMED: usize = 32;

/// With any of these, LTspice takes a diode of straight lines instead of a junction.
const OF_IDEAL_DIODE: [&str; 5] = ["ron", "roff", "vfwd", "vrev", "rrev"];

/// Ratings, and the parameters of noise.
const WITHOUT_EFFECT: [&str; 9] = ["mfg", "type", "iave", "irms", "ipk", "vpk", "diss", "kf", "af"];

/// Where in a library a parameter stands. The same name may mean different things: M is a card's grading
/// coefficient, but an element's multiplier.
#[derive(Clone, Copy, PartialEq)]
pub enum Statement {
    Model,
    Element,
    Options,
}

/// The values that a parameter may have.
#[derive(Clone, Copy)]
enum Allowed {
    Any,
    Positive,
    NotNegative,
    Grading,
    Share,
    Celsius,
}

impl Allowed {
    /// Whether the value is one of them, and how a message describes them.
    fn check(self, value: f64) -> (bool, &'static str) {
        match self {
            Self::Any => (value.is_finite(), ""),
            Self::Positive => (value > 0.0, " above 0"),
            Self::NotNegative => (value >= 0.0, " of 0 or more"),
            Self::Grading => ((0.0..=20.0).contains(&value), " from 0 to 20"),
            Self::Share => ((0.0..1.0).contains(&value), " from 0 to below 1"),
            Self::Celsius => (value > -ZERO_CELSIUS, " above −273.15"),
        }
    }
}

/// The values as the library writes them, with temperatures in °C.
struct Written {
    diode: Diode,
    area: f64,
    /// How many such diodes lie in parallel.
    multiplier: f64,
    /// TNOM, at which the card's values hold.
    nominal_temperature: f64,
    circuit_temperature: f64,
    /// An element's TEMP, which replaces that of the circuit, and its DTEMP, which adds to it.
    own_temperature: Option<f64>,
    temperature_rise: f64,
    /// EG, in eV.
    band_gap: f64,
    /// XTI.
    saturation_exponent: f64,
}

impl Default for Written {
    fn default() -> Self {
        Self {
            diode: Diode::default(),
            area: 1.0,
            multiplier: 1.0,
            nominal_temperature: 27.0,
            circuit_temperature: 27.0,
            own_temperature: None,
            temperature_rise: 0.0,
            band_gap: 1.11,
            saturation_exponent: 3.0,
        }
    }
}

impl Written {
    /// Where the value of the parameter with this name in lower case goes.
    fn slot(&mut self, statement: Statement, name: &str) -> Option<(&mut f64, Allowed)> {
        use {Allowed::*, Statement::*};
        let diode = &mut self.diode;
        Some(match (statement, name) {
            (Model, "is" | "js") => (&mut diode.saturation_current, Positive),
            (Model, "n") => (&mut diode.emission, Positive),
            (Model, "rs") => (&mut diode.resistance, NotNegative),
            (Model, "cjo" | "cj0" | "cj") => (&mut diode.capacitance, NotNegative),
            (Model, "vj" | "pb") => (&mut diode.junction_potential, Positive),
            (Model, "m" | "mj") => (&mut diode.grading, Grading),
            (Model, "fc") => (&mut diode.forward_share, Share),
            (Model, "tt") => (&mut diode.transit_time, NotNegative),
            (Model, "bv") => (diode.breakdown.insert(0.0), Positive),
            (Model, "ibv" | "ib") => (&mut diode.breakdown_current, Positive),
            (Model, "nbv") => (diode.breakdown_emission.insert(0.0), Positive),
            (Model, "eg") => (&mut self.band_gap, NotNegative),
            (Model, "xti") => (&mut self.saturation_exponent, Any),
            (Model, "tnom" | "tref") | (Options, "tnom") => (&mut self.nominal_temperature, Celsius),
            (Model | Element, "area") => (&mut self.area, Positive),
            (Element, "m") => (&mut self.multiplier, Positive),
            (Element, "temp") => (self.own_temperature.insert(0.0), Celsius),
            (Element, "dtemp") => (&mut self.temperature_rise, Any),
            (Options, "temp") => (&mut self.circuit_temperature, Celsius),
            _ => return None,
        })
    }

    /// The one diode that behaves as ngspice's does with these values.
    fn equivalent_diode(&self) -> Diode {
        let celsius = self.own_temperature.unwrap_or(self.circuit_temperature + self.temperature_rise);
        let temperature = celsius + ZERO_CELSIUS;
        let mut diode = self.diode.clone();
        if celsius != self.nominal_temperature {
            self.change_temperature(&mut diode, temperature);
        }
        let size = self.area * self.multiplier;
        diode.saturation_current *= size;
        diode.capacitance *= size;
        diode.resistance /= size;
        // Unlike the other currents, IBV does not grow with the area in ngspice.
        diode.breakdown_current *= self.multiplier;
        diode.breakdown_current = current_at_breakdown(&diode, thermal_voltage(temperature));

        // A junction's law has the thermal voltage of 27 °C, so the emission coefficients carry the difference.
        let warmth = temperature / ROOM_TEMPERATURE;
        diode.emission *= warmth;
        diode.breakdown_emission = diode.breakdown_emission.map(|emission| emission * warmth);
        diode
    }

    /// Takes IS, VJ and CJO from the nominal temperature to another, in kelvin.
    fn change_temperature(&self, diode: &mut Diode, temperature: f64) {
        let nominal = self.nominal_temperature + ZERO_CELSIUS;
        let ratio = temperature / nominal;
        let thermal = thermal_voltage(temperature);
        let growth = (ratio - 1.0) * self.band_gap / thermal + self.saturation_exponent * libm::log(ratio);
        diode.saturation_current *= libm::exp(growth / diode.emission);
        if diode.capacitance == 0.0 {
            return;
        }
        let gap_of_silicon = |kelvin: f64| 1.16 - 7.02e-4 * kelvin * kelvin / (kelvin + 1108.0);
        let potential_at = |kelvin: f64| {
            let ratio = kelvin / nominal;
            (diode.junction_potential - gap_of_silicon(nominal)) * ratio + gap_of_silicon(kelvin)
                - 3.0 * thermal_voltage(kelvin) * libm::log(ratio)
        };
        // SPICE takes the capacitance to change linearly from its value at 27 °C.
        let growth_at = |kelvin: f64| {
            let change =
                4e-4 * (kelvin - ROOM_TEMPERATURE) + 1.0 - potential_at(kelvin) / potential_at(ROOM_TEMPERATURE);
            1.0 + diode.grading * change
        };
        let (potential, growth) = (potential_at(temperature), growth_at(temperature) / growth_at(nominal));
        diode.junction_potential = potential;
        diode.capacitance *= growth;
    }
}

/// The current that ngspice lets flow at BV. It is IBV less IS·U/Vt, where U is the voltage at which the breakdown
/// current is IS. Where IBV is too small for that, it is IS.
fn current_at_breakdown(diode: &Diode, thermal_voltage: f64) -> f64 {
    const ITERATIONS: usize = 25;
    let Some(breakdown) = diode.breakdown else { return diode.breakdown_current };
    let saturation = diode.saturation_current;
    let excess = diode.breakdown_current - saturation * breakdown / thermal_voltage;
    if excess < 0.0 {
        return saturation;
    }
    let emission = diode.breakdown_emission.unwrap_or(diode.emission);
    let mut current = diode.breakdown_current + saturation;
    for _ in 0..ITERATIONS {
        current = excess + saturation * (1.0 + emission * (libm::log(current) - libm::log(saturation)));
    }
    current
}

/// Whether a word names a parameter that is taken from a diode's `.model` card.
pub fn is_of_diode_card(word: &str) -> bool {
    Written::default().slot(Statement::Model, &word.to_lowercase()).is_some()
}

/// Gathers a diode's parameters. A later value replaces an earlier one.
pub struct Parameters<'a> {
    text: &'a str,
    written: Written,
    ignored: Vec<&'a str>,
    warnings: Vec<Fault>,
}

impl<'a> Parameters<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, written: Written::default(), ignored: Vec::new(), warnings: Vec::new() }
    }

    fn fault(&self, word: &str, cause: String, hint: &str) -> Fault {
        Fault::new(cause, hint).at_slice(self.text, word)
    }

    /// Reads `words` like `IS = 1n N 2`.
    pub fn read(&mut self, statement: Statement, mut words: &[&'a str]) -> Result<(), Fault> {
        while let [name, rest @ ..] = words {
            let (value, rest) = match rest {
                ["=", value, rest @ ..] if rest.first() != Some(&"=") => (Some(*value), rest),
                ["=", rest @ ..] => (None, rest),
                [value, rest @ ..] if spice_number(value).is_some() => (Some(*value), rest),
                _ if spice_number(name).is_some() && statement != Statement::Options => {
                    let cause = format!("the number {} belongs to no parameter", quoted(name));
                    return Err(self.fault(name, cause, "write each like `RS=1.5`, with a decimal point and no space"));
                }
                _ => (None, rest),
            };
            self.set(statement, name, value)?;
            words = rest;
        }
        Ok(())
    }

    /// Reads what follows the model's name in an element like `D1 1 2 model 4 OFF m=2`.
    pub fn read_element(&mut self, words: &[&'a str]) -> Result<(), Fault> {
        // `OFF` only tells a simulator where to start its search for the operating point.
        let words: Vec<&str> = words.iter().copied().filter(|word| !word.eq_ignore_ascii_case("off")).collect();
        match words.split_first() {
            Some((area, rest)) if spice_number(area).is_some() || area.starts_with('{') => {
                self.set(Statement::Element, "area", Some(area))?;
                self.read(Statement::Element, rest)
            }
            _ => self.read(Statement::Element, &words),
        }
    }

    pub fn set(&mut self, statement: Statement, name: &'a str, word: Option<&str>) -> Result<(), Fault> {
        let value = word.and_then(spice_number).unwrap_or(f64::NAN);
        let Some((slot, allowed)) = self.written.slot(statement, &name.to_lowercase()) else {
            return self.pass_over(statement, name, value);
        };
        *slot = value;
        let (is_allowed, range) = allowed.check(value);
        if !is_allowed {
            let hint = "write it like `1.2n` or `1.2e-9`; expressions in braces are not worked out";
            return Err(self.fault(word.unwrap_or(name), format!("{} needs a number{range}", quoted(name)), hint));
        }
        if let Some(word) = word.filter(|word| has_digits_after_factor(word)) {
            let cause = format!(
                "{} is taken as {}, as LTspice does, but ngspice drops the digits after the letter",
                quoted(word),
                short(value, 6)
            );
            self.warnings.push(self.fault(word, cause, "write it with a decimal point, like `1.5k`"));
        }
        Ok(())
    }

    /// Refuses a parameter that is not taken, or notes it for a warning, unless it changes nothing.
    fn pass_over(&mut self, statement: Statement, name: &'a str, value: f64) -> Result<(), Fault> {
        match (statement, name.to_lowercase().as_str()) {
            // The other options steer a simulator, and IC is only the start of one of its runs.
            (Statement::Options, _) | (Statement::Element, "ic") => {}
            (Statement::Element, _) => {
                let cause = format!("{} is not read in a diode's line", quoted(name));
                return Err(self.fault(name, cause, "the area, `m`, `temp` and `dtemp` are"));
            }
            (Statement::Model, "level") if value == 1.0 => {}
            (Statement::Model, lower) if WITHOUT_EFFECT.contains(&lower) => {}
            (Statement::Model, lower) if OF_IDEAL_DIODE.contains(&lower) => {
                let cause = format!("{} makes this an idealised diode of straight lines, not a junction", quoted(name));
                return Err(self.fault(name, cause, "give its corners as a `curve`"));
            }
            (Statement::Model, _) => self.ignored.push(name),
        }
        Ok(())
    }

    /// The diode of the model with this `name`, and the warnings.
    pub fn finish(mut self, name: &str) -> Result<(Diode, Vec<Fault>), Fault> {
        let diode = self.written.equivalent_diode();
        let positive = [diode.saturation_current, diode.emission, diode.junction_potential, diode.breakdown_current];
        let is_possible = positive.iter().chain(&diode.breakdown_emission).all(|it| it.is_finite() && *it > 0.0)
            && [diode.capacitance, diode.resistance].iter().all(|it| it.is_finite() && *it >= 0.0);
        if !is_possible {
            let cause = format!("at its size and temperature, the model {} has no possible values", quoted(name));
            return Err(self.fault(name, cause, "check TNOM, EG, XTI, VJ and the area"));
        }
        if let Some(first) = self.ignored.first() {
            let mut names: Vec<String> = self.ignored.iter().take(MOST_NAMED).map(|name| quoted(name)).collect();
            names.extend((self.ignored.len() > MOST_NAMED).then(|| "more".into()));
            let hint = "the diode takes IS, N, RS, CJO, VJ, M, FC, TT, BV, IBV, NBV, TNOM, EG and XTI; \
                        with IKF it would drop more at large currents, and with ISR or IBVL it would leak more";
            let verb = if names.len() == 1 { "is" } else { "are" };
            let cause = format!("the card's {} {verb} ignored", listed(&names, "and"));
            self.warnings.push(self.fault(first, cause, hint));
        }
        Ok((diode, self.warnings))
    }
}
