//! A source, or a clamp for bulk current injection (BCI), on a line, and what it drives.

use std::sync::Arc;

use rayon::prelude::*;

use super::chosen_wires::{ChosenWires, wire_index};
use super::finding::{Finding, bands_where};
use super::observer::{Observer, refuse_beside_between};
use crate::cable::{
    BuiltLine, Cable, Drive, LumpedSource, Mode, OptionalKey, Probe, ProbeTarget, Solutions, WireTarget, at_rest_under,
    lowest_solvable,
};
use crate::data::notation::{engineering, rough_hertz, round_to, short};
use crate::data::quoted;
use crate::data::unit::Dimension;
use crate::evaluate::table::Table;
use crate::numerics::complex::{Complex, abs};
use crate::physics::{Place, Quantity, Termination};
use crate::scenario::model::{ClampKeys, ClampMethod, EndName, Load, SourceKeys};
use crate::scenario::{Caveat, Problem, TextPlace, choices};

/// A clamp is calibrated in a fixture with 50 Ω at each end.
const FIXTURE_RESISTANCE: f64 = 100.0;

/// A clamp gets a warning if it drives so many times its `current`. Standards give a pulse as the cable's own current.
/// They give a carrier as that in the fixture, so there a reader expects the two to differ more.
const OVERDRIVE_BY_PULSE: f64 = 10.0;
const OVERDRIVE_BY_CARRIER: f64 = 30.0;

/// Ohms. Even many loads above this, side by side, keep a clamp's current near its level.
const LOW_LOAD: f64 = 40.0;

pub enum Injection {
    Source(Box<SeriesSource>),
    Clamp(Box<Clamp>),
}

pub struct SeriesSource {
    keys: SourceKeys,
    wires: ChosenWires,
}

pub struct Clamp {
    keys: ClampKeys,
    /// The wire that measures its position.
    along: usize,
    excepted: Vec<usize>,
}

/// What an injection of unit level does at one frequency.
pub struct Injected {
    /// For each probe, per volt of a source or per ampere of a clamp's level.
    pub responses: Vec<Complex>,
    /// Whether a closed loop has stopped at its `boost`, short of its current.
    pub is_at_boost: bool,
    /// ln|…| of what a clamp's own impedance and its closed loop divide the responses by, as far as it has them.
    pub log_divisors: Vec<f64>,
}

impl Injection {
    pub fn source(keys: &SourceKeys, line: &BuiltLine) -> Result<Self, Problem> {
        Ok(Self::Source(SeriesSource::new(keys, line)?.into()))
    }

    pub fn clamp(keys: &ClampKeys, line: &BuiltLine) -> Result<Self, Problem> {
        Ok(Self::Clamp(Clamp::new(keys, line)?.into()))
    }

    /// Refuses what [`Self::drive`] would, without solving.
    pub fn check(&self, line: &BuiltLine, frequency: f64) -> Result<(), Problem> {
        let cable = line.at(frequency)?;
        self.emf_per_level(frequency)?;
        let placed = self.placed(&cable, frequency)?;
        line.check_loads(frequency)?;
        cable.check_source(frequency, &placed.source())?;
        placed.monitor().map_or(Ok(()), |monitor| cable.check_probe(frequency, &monitor))
    }

    pub fn optional_keys(&self) -> Vec<OptionalKey> {
        let Self::Clamp(clamp) = self else { return Vec::new() };
        let key = |name| OptionalKey::find(&clamp.keys.places, name, clamp.is_closed_loop(), "`method: closed_loop`");
        ["monitor", "boost"].into_iter().filter_map(key).collect()
    }

    pub fn moves_with_frequency(&self) -> bool {
        matches!(self, Self::Clamp(clamp) if clamp.keys.at.0.dimension == Dimension::Wavelengths)
    }

    /// That of a clamp that has one.
    pub fn own_impedance(&self) -> Option<&Load> {
        if let Self::Clamp(clamp) = self { clamp.keys.impedance.as_ref() } else { None }
    }

    /// That in which a clamp is calibrated.
    pub fn fixture_resistance(&self) -> Option<f64> {
        matches!(self, Self::Clamp(_)).then_some(FIXTURE_RESISTANCE)
    }

    /// The emf for a level of 1, before any closed loop changes it.
    pub fn emf_per_level(&self, frequency: f64) -> Result<f64, Problem> {
        let Self::Clamp(clamp) = self else { return Ok(1.0) };
        Ok(abs(FIXTURE_RESISTANCE + clamp.impedance(frequency)?))
    }

    /// By what factor a closed loop may raise that.
    pub fn boost(&self) -> Option<f64> {
        if let Self::Clamp(clamp) = self { clamp.is_closed_loop().then(|| clamp.boost()) } else { None }
    }

    pub fn placed<'a>(&'a self, cable: &'a Cable, frequency: f64) -> Result<PlacedInjection<'a>, Problem> {
        let enclosed = if let Self::Clamp(clamp) = self { clamp.enclosed(cable, frequency)? } else { Vec::new() };
        Ok(PlacedInjection { injection: self, cable, frequency, enclosed })
    }

    /// Warns if it drives one pair, the `observer` reads another, and their model does not hold up to `frequency`.
    pub fn crosstalk_warning(&self, observer: &Observer, frequency: f64) -> Option<Caveat> {
        let cable = observer.line.at(frequency).ok()?;
        let placed = self.placed(&cable, frequency).ok()?;
        let probe = observer.probe(0, &cable, frequency);
        cable.pair_crosstalk_warning(&[placed.source().target, probe.target], frequency, probe.key)
    }

    pub fn is_closed_loop(&self) -> bool {
        matches!(self, Self::Clamp(clamp) if clamp.is_closed_loop())
    }

    /// A warning if a clamp drives far more than its `current` with a pulse that is as slow as this `frequency`.
    pub fn overdriven_by_pulse(&self, line: &BuiltLine, frequency: f64) -> Option<Caveat> {
        let hint = "`current` is that in the calibration fixture; with an `impedance` far above the loop's, such as 10 kohm, it is that in the cable";
        self.overdriven(line, frequency, OVERDRIVE_BY_PULSE, "with this pulse", hint)
    }

    /// A warning if a clamp drives far more than its `current` with a carrier. It is asked for the lowest one, at which a
    /// loop's inductance holds back least.
    pub fn overdriven_by_carrier(&self, line: &BuiltLine, frequency: f64) -> Option<Caveat> {
        let hint = "`current` is that in the calibration fixture: give the clamp's own `impedance`, or use `method: closed_loop`";
        self.overdriven(line, frequency, OVERDRIVE_BY_CARRIER, &format!("at {}", rough_hertz(frequency)), hint)
    }

    fn overdriven(&self, line: &BuiltLine, frequency: f64, notable: f64, when: &str, hint: &str) -> Option<Caveat> {
        let Self::Clamp(clamp) = self else { return None };
        let cable = line.at(frequency).ok().filter(|_| !clamp.is_closed_loop())?;
        let frequency = frequency.max(lowest_solvable(|it| line.is_solvable(&cable, it))?);
        // Such a loop needs a low load at each end. Asking for these first spares most lines a solution.
        let is_low = |load: &Termination| load.finite_impedance(frequency).is_some_and(|it| abs(it) < LOW_LOAD);
        if cable.netlist.loads().filter(|load| is_low(load)).count() < 2 {
            return None;
        }
        let placed = self.placed(&cable, frequency).ok()?;
        let ratio =
            abs(clamp.drive(&cable, &Solutions::at(frequency), &[placed.source().as_probe()]).ok()?.responses[0]);
        (ratio > notable && ratio.is_finite()).then(|| {
            let cause = format!(
                "{when} the clamp drives roughly {} times its `current`, since the loop through it has only about {}",
                short(round_to(ratio, 1), 6),
                engineering(self.emf_per_level(frequency).unwrap_or_default() / ratio, "ohm", 1)
            );
            Caveat::new(clamp.keys.places.of("current"), cause, hint, ratio)
        })
    }

    /// Where among the frequencies of these `rows` a closed loop falls short of its current. `name` is the environment's.
    pub fn boost_finding(&self, name: &str, observer: &Observer, rows: &Table) -> Option<Finding> {
        let axis = rows.grid.axes.first().filter(|_| self.is_closed_loop())?;
        let at = |index: usize| {
            let frequency = axis.members[0].number(index);
            (frequency, self.drive(observer, &Solutions::at(frequency), &[]).is_ok_and(|injected| injected.is_at_boost))
        };
        let bands = bands_where((0..axis.len).into_par_iter().map(at).collect());
        (!bands.is_empty()).then(|| Finding::AtBoost { clamp: name.into(), bands })
    }

    /// What the observer's probes with these `numbers` read.
    pub fn drive(&self, observer: &Observer, at: &Solutions, numbers: &[usize]) -> Result<Injected, Problem> {
        let frequency = at.frequency;
        let cable = observer.line.at(frequency)?;
        let probes: Vec<Probe> = numbers.iter().map(|&number| observer.probe(number, &cable, frequency)).collect();
        match self {
            Self::Source(source) => {
                let responses = at.ask(&cable, |solution| solution.transfers(&[source.source()], &probes))?.concat();
                Ok(Injected { responses, is_at_boost: false, log_divisors: Vec::new() })
            }
            Self::Clamp(clamp) => clamp.drive(&cable, at, &probes),
        }
    }
}

/// An injection on one cable.
pub struct PlacedInjection<'a> {
    injection: &'a Injection,
    cable: &'a Cable,
    frequency: f64,
    /// The wires in a clamp.
    enclosed: Vec<usize>,
}

impl PlacedInjection<'_> {
    pub fn source(&self) -> LumpedSource<'_> {
        match self.injection {
            Injection::Source(source) => source.source(),
            Injection::Clamp(clamp) => clamp.source(&self.enclosed, self.cable, self.frequency),
        }
    }

    /// Its source of 1 V, with a clamp's own impedance as the scenario gives it.
    pub fn drive(&self) -> Drive<'_> {
        let impedance = self.injection.own_impedance().map(|load| &load.termination);
        Drive::Lumped { source: self.source(), impedance }
    }

    /// That of a closed loop.
    pub fn monitor(&self) -> Option<Probe<'_>> {
        let Injection::Clamp(clamp) = self.injection else { return None };
        clamp.monitor(&self.enclosed, self.cable, self.frequency)
    }
}

impl SeriesSource {
    fn new(keys: &SourceKeys, line: &BuiltLine) -> Result<Self, Problem> {
        let places = &keys.places;
        if keys.wires.between.is_some() {
            refuse_beside_between(places)?;
            return Ok(Self { keys: keys.clone(), wires: ChosenWires::one(0) });
        }
        if keys.at.is_none() {
            let hint = "add `at: near` or `at: far`; on a bundle, `between` names a load of the circuit instead";
            return Err(Problem::error(places.whole, "`at` is missing", hint));
        }
        let wires =
            if line.is_readable() { ChosenWires::new(&keys.wires, &line.wire_names())? } else { ChosenWires::one(0) };
        if wires.axis_names.is_some() {
            let hint = "drive them together with `wires` and a `mode`, or one after the other with a parameter";
            return Err(Problem::error(places.of("wire"), "a source's `wire` is one wire", hint));
        }
        Ok(Self { keys: keys.clone(), wires })
    }

    fn source(&self) -> LumpedSource<'_> {
        let places = &self.keys.places;
        if let Some(nodes) = &self.keys.wires.between {
            return LumpedSource { target: ProbeTarget::Between(nodes), key: places.of("between") };
        }
        let place = if self.keys.at == Some(EndName::Far) { Place::Far } else { Place::Near };
        LumpedSource {
            target: ProbeTarget::Wires(WireTarget::new(self.wires.in_row(0), self.wires.mode, place)),
            key: places.of("at"),
        }
    }
}

impl Clamp {
    fn new(keys: &ClampKeys, line: &BuiltLine) -> Result<Self, Problem> {
        let mut clamp = Self { keys: keys.clone(), along: 0, excepted: Vec::new() };
        if !line.is_readable() {
            return Ok(clamp);
        }
        if !line.is_over_ground() {
            let cause = format!("{} has no ground, so a clamp around it drives no current", quoted(&line.name));
            let hint = "describe the two wires as a `bundle` over the ground";
            return Err(Problem::error(keys.places.whole, cause, hint));
        }
        let names = line.wire_names();
        if let Some(name) = &keys.wire {
            clamp.along = wire_index(name, &names)?;
        }
        for name in keys.except.iter().flat_map(|names| &names.0) {
            clamp.excepted.extend(line.wires_under(&name.0).ok_or_else(|| {
                let cause = format!("the line has no wire or group {}", quoted(&name.0));
                Problem::error(name.place, cause, choices(&name.0, names.iter().copied()))
            })?);
        }
        Ok(clamp)
    }

    fn is_closed_loop(&self) -> bool {
        self.keys.method == Some(ClampMethod::ClosedLoop)
    }

    fn boost(&self) -> f64 {
        libm::exp10(self.keys.boost_db() / 20.0)
    }

    fn place(&self, cable: &Cable, frequency: f64) -> Place {
        Place::Along(self.keys.at.metres(cable.geometry.wires[self.along].length, frequency))
    }

    fn impedance(&self, frequency: f64) -> Result<Complex, Problem> {
        let Some(load) = &self.keys.impedance else { return Ok(Complex::ZERO) };
        load.check(frequency)?;
        load.termination.finite_impedance(frequency).filter(|_| !load.termination.has_device(|_| true)).ok_or_else(
            || {
                let cause = "a clamp's impedance cannot be open, `matched`, a multiple of Zc, nonlinear or biased";
                let hint = "give it like `30 ohm` or `{parallel: [50 ohm, 1 uH]}`";
                Problem::error(self.keys.places.of("impedance"), cause, hint)
            },
        )
    }

    /// The wires that pass through it.
    fn enclosed(&self, cable: &Cable, frequency: f64) -> Result<Vec<usize>, Problem> {
        let places = &self.keys.places;
        let mut wires = cable.geometry.wires_beside(self.along, self.place(cable, frequency), places.of("at"))?;
        wires.retain(|wire| !self.excepted.contains(wire));
        if wires.is_empty() {
            return Err(Problem::error(
                places.of("except"),
                "no wire is left in the clamp",
                "take one out of `except`",
            ));
        }
        Ok(wires)
    }

    fn summed<'a>(&self, wires: &'a [usize], place: Place) -> ProbeTarget<'a> {
        ProbeTarget::Wires(WireTarget { wires, along: self.along, mode: Mode::CommonOfThoseThere, place })
    }

    fn source<'a>(&self, enclosed: &'a [usize], cable: &Cable, frequency: f64) -> LumpedSource<'a> {
        LumpedSource { target: self.summed(enclosed, self.place(cable, frequency)), key: self.keys.places.of("at") }
    }

    fn monitor<'a>(&self, enclosed: &'a [usize], cable: &Cable, frequency: f64) -> Option<Probe<'a>> {
        let place =
            Place::Along(self.keys.monitor_position().metres(cable.geometry.wires[self.along].length, frequency));
        let key: TextPlace = self.keys.places.find("monitor").or(self.keys.places.find("method"))?;
        self.is_closed_loop().then(|| Probe { target: self.summed(enclosed, place), quantity: Quantity::Current, key })
    }

    fn drive(&self, of_line: &Arc<Cable>, at: &Solutions, probes: &[Probe]) -> Result<Injected, Problem> {
        let frequency = at.frequency;
        let enclosed = self.enclosed(of_line, frequency)?;
        let source = self.source(&enclosed, of_line, frequency);
        let own = self.keys.impedance.as_ref().map(|load| &load.termination);
        let cable = &*at_rest_under(of_line, Drive::Lumped { source, impedance: own })?;
        let impedance = self.impedance(frequency)?;
        let monitor = self.monitor(&enclosed, cable, frequency);
        let through_clamp = Probe { target: source.target, quantity: Quantity::Current, key: source.key };
        let through_clamp = (impedance != Complex::ZERO).then_some(through_clamp);
        let all: Vec<Probe> = probes.iter().copied().chain(monitor).chain(through_clamp).collect();
        let mut per_volt = at.ask(cable, |solution| solution.transfers(&[source], &all))?.concat();

        // The clamp's impedance and that of the harness divide the emf.
        let admittance = through_clamp.and_then(|_| per_volt.pop()).unwrap_or_default();
        let share = (1.0 + impedance * admittance).inv();
        let calibrated = abs(FIXTURE_RESISTANCE + impedance);
        let mut emf = calibrated;
        let mut is_at_boost = false;
        let of_own = |own: &Termination| own.log_denominator(frequency, Complex::ZERO) - libm::log(abs(share));
        let mut log_divisors = Vec::from_iter(own.map(of_own));
        if let Some(monitored) = monitor.and_then(|_| per_volt.pop()) {
            log_divisors.push(libm::log(abs(monitored)));
            let highest = calibrated * self.boost();
            let needed = 1.0 / abs(monitored * share);
            is_at_boost = needed > highest;
            emf = needed.min(highest);
        }
        let scaled = |transfer: Complex| if transfer.is_finite() { transfer * share * emf } else { transfer };
        Ok(Injected { responses: per_volt.into_iter().map(scaled).collect(), is_at_boost, log_divisors })
    }
}
