//! A quantity at some places of some of a line's wires. Each wire and place is one probe.

use super::chosen_wires::ChosenWires;
use super::layout::{OutputLayout, OwnQuantity};
use crate::cable::{
    BuiltLine, Cable, Mode, Probe, ProbeTarget, Reading, Solution, Solutions, SolverCache, SolverCost, WireTarget,
};
use crate::data::quantity::Amount;
use crate::data::unit::Dimension;
use crate::grid::{Axis, Cells};
use crate::physics::{Place, Quantity, Receiver, wavenumber};
use crate::scenario::model::{CoupledQuantity, NodePair, Observed, Position, Spot, Threshold, ValueKind};
use crate::scenario::{Caveat, KeyPlaces, Problem, Range, Sweep, TextPlace};

pub struct Observer {
    pub line: BuiltLine,
    pub quantity: CoupledQuantity,
    places: ObservedPlaces,
    /// The key that says where.
    key: TextPlace,
}

enum ObservedPlaces {
    OnWires { wires: ChosenWires, spots: Sweep },
    Between(NodePair),
}

impl ObservedPlaces {
    fn new(observed: Observed, line: &BuiltLine) -> Result<Self, Problem> {
        let places = observed.places;
        if let Some(nodes) = &observed.wires.between {
            return refuse_beside_between(places).map(|()| Self::Between(nodes.clone()));
        }
        let Some(spots) = observed.at else {
            let hint = "add `at: near`, `at: far` or a position; on a bundle, `between` names two nodes instead";
            return Err(Problem::error(places.whole, "`at` is missing", hint));
        };
        let wires = match observed.line.keys {
            Ok(_) => ChosenWires::new(observed.wires, &line.wire_names())?,
            Err(_) => ChosenWires::one(0),
        };
        Ok(Self::OnWires { wires, spots: spots.clone() })
    }
}

impl Observer {
    pub fn new(observed: Observed, quantity: CoupledQuantity, cache: &SolverCache) -> Result<Self, Problem> {
        let line = BuiltLine::new(observed.line, cache);
        let places = ObservedPlaces::new(observed, &line)?;
        if quantity == CoupledQuantity::Power
            && matches!(&places, ObservedPlaces::OnWires { wires, .. } if wires.mode != Mode::Single)
        {
            let hint = "observe one `wire`, or the load `between` two nodes";
            let cause = "a power is that in one load, so it has no `mode`";
            return Err(Problem::error(observed.places.of("mode"), cause, hint));
        }
        let key = observed.places.find("between").unwrap_or_else(|| observed.places.of("at"));
        Ok(Self { line, quantity, places, key })
    }

    /// Probes are numbered wire by wire, as the table's rows are.
    pub fn probe_count(&self) -> usize {
        match &self.places {
            ObservedPlaces::OnWires { wires, spots } => wires.rows() * spots.len(),
            ObservedPlaces::Between(_) => 1,
        }
    }

    /// Whether a probe moves with the frequency, since its position is given in wavelengths.
    pub fn moves_with_frequency(&self) -> bool {
        let ObservedPlaces::OnWires { spots, .. } = &self.places else { return false };
        let moves = |index| matches!(spots.spot(index), Spot::Along(it) if it.dimension == Dimension::Wavelengths);
        spots.telling_indices().into_iter().any(moves)
    }

    /// Whether `at` is a list with a position between the ends.
    pub fn lists_positions(&self) -> bool {
        let ObservedPlaces::OnWires { spots: spots @ Sweep::List(items), .. } = &self.places else { return false };
        items.len() > 1 && (0..items.len()).any(|index| matches!(spots.spot(index), Spot::Along(_)))
    }

    pub fn range_of_positions(&self) -> Option<&Range> {
        if let ObservedPlaces::OnWires { spots: Sweep::Range(range, _), .. } = &self.places {
            Some(range)
        } else {
            None
        }
    }

    /// At most how far the phase of the slowest wave moves from one of two `positions` to the other.
    pub fn radians_between(&self, positions: [f64; 2], dimension: Dimension, frequency: f64) -> Option<f64> {
        let cable = self.line.at(frequency).ok()?;
        let wires = 0..self.line.wire_names().len().max(1);
        let longest = wires.map(|wire| cable.geometry.wires[wire].length).fold(0.0, f64::max);
        let distance = Position(Amount { value: (positions[1] - positions[0]).abs(), dimension });
        Some(
            wavenumber(frequency) * cable.geometry.longest_electrical_length * distance.metres(longest, frequency)
                / longest,
        )
    }

    pub fn probe(&self, number: usize, cable: &Cable, frequency: f64) -> Probe<'_> {
        let target = match &self.places {
            ObservedPlaces::Between(nodes) => ProbeTarget::Between(nodes),
            ObservedPlaces::OnWires { wires: chosen, spots } => {
                let wires = chosen.in_row(number / spots.len());
                let place = place_on_wire(spots.spot(number % spots.len()), cable, wires[0], frequency);
                ProbeTarget::Wires(WireTarget::new(wires, chosen.mode, place))
            }
        };
        Probe { target, quantity: physical(self.quantity), key: self.key }
    }

    /// What a `question` makes of the line's solution and the probes with these `numbers`.
    pub fn ask<T>(
        &self,
        at: &Solutions,
        numbers: &[usize],
        question: impl FnOnce(&dyn Solution, &[Probe]) -> Result<T, Problem>,
    ) -> Result<T, Problem> {
        let cable = self.line.at(at.frequency)?;
        let probe = |&number: &usize| self.probe(number, &cable, at.frequency);
        at.ask(&cable, |solution| match numbers {
            // A million rows of one probe each are common, and a list for each would be a tenth of their cost.
            [number] => question(solution, &[probe(number)]),
            _ => question(solution, &numbers.iter().map(probe).collect::<Vec<_>>()),
        })
    }

    /// The receivers of the probes with these `numbers`.
    pub fn receivers(&self, at: &Solutions, numbers: &[usize]) -> Result<Vec<Receiver>, Problem> {
        self.ask(at, numbers, |solution, probes| solution.receivers(probes))
    }

    /// The first probe's rms value in a chamber of 1 V/m at each frequency, if there is a way to get them all at once.
    pub fn chamber_rms(&self, frequencies: &[f64]) -> Result<Option<Vec<f64>>, Problem> {
        if self.line.has_sizes_in_wavelengths() || self.moves_with_frequency() {
            return Ok(None);
        }
        let cable = self.line.at(frequencies[0])?;
        cable.chamber_rms(frequencies, &self.probe(0, &cable, frequencies[0]))
    }

    /// The numbers of the probes that stand for all in a check: of a range of positions, only its ends.
    pub fn probes_to_check(&self) -> Vec<usize> {
        let ObservedPlaces::OnWires { wires, spots } = &self.places else { return vec![0] };
        let of_one_wire = spots.telling_indices();
        (0..wires.rows()).flat_map(|row| of_one_wire.iter().map(move |spot| row * spots.len() + spot)).collect()
    }

    pub fn probe_warning(&self, frequency: f64) -> Option<Caveat> {
        let cable = self.line.at(frequency).ok()?;
        cable.perfect_balance_warning(&self.probe(0, &cable, frequency))
    }

    /// The `level` of a test, unless the output `is_normalized`. Then it is the field in V/m at which the response comes out
    /// as U/Eh or I/(Eh/Zc).
    pub fn level_or_normalizing(&self, level: f64, is_normalized: bool, frequency: f64) -> Result<f64, Problem> {
        if !is_normalized {
            return Ok(level);
        }
        let response = self.line.at(frequency)?.normalizing_response(frequency, physical(self.quantity));
        // Where a line has none, `normalized` is refused when the columns are made.
        Ok(response.map_or(1.0, f64::recip))
    }

    /// Refuses what [`Self::receivers`] would, without solving anything large.
    pub fn check(&self, frequency: f64) -> Result<(), Problem> {
        self.line.check_loads(frequency)?;
        let cable = self.line.at(frequency)?;
        cable.check_frequency(frequency)?;
        let check = |number| cable.check_probe(frequency, &self.probe(number, &cable, frequency));
        self.probes_to_check().into_iter().try_for_each(check)
    }

    pub fn cost(&self, frequency: f64) -> SolverCost {
        match self.line.at(frequency) {
            Ok(cable) => cable.cost(frequency, &self.probe(0, &cable, frequency)),
            Err(_) => SolverCost::OF_FIELD_PROBE,
        }
    }

    /// The axes `wire` and `at`, as far as those are lists or ranges.
    pub fn axes(&self) -> Vec<Axis> {
        let mut axes = Vec::new();
        let ObservedPlaces::OnWires { wires, spots } = &self.places else { return axes };
        if let Some(names) = &wires.axis_names {
            axes.push(Axis::new("wire", Dimension::Number, Cells::Words(names.clone())));
        }
        if !matches!(spots, Sweep::Single(_)) {
            axes.push(Axis::of("at", spots, Dimension::Length));
        }
        axes
    }

    pub fn own_quantity(&self) -> OwnQuantity {
        let normalized = match self.quantity {
            CoupledQuantity::Voltage => "|U| / Eh",
            CoupledQuantity::Current => "|I| / (Eh/Zc)",
            CoupledQuantity::VoltageSquared => "|U|² / (Eh)²",
            CoupledQuantity::CurrentSquared => "|I|² / (Eh/Zc)²",
            CoupledQuantity::Power => "P / ((Eh)²/Zc)",
        };
        OwnQuantity {
            dimension: self.quantity.dimension(),
            caption: self.quantity.caption().into(),
            normalized_caption: self.line.can_normalize().then(|| normalized.into()),
        }
    }

    /// The layout of a table with a row for each probe.
    pub fn layout(&self, source: &'static str, offered: &[ValueKind], quantity: OwnQuantity) -> OutputLayout {
        OutputLayout { inner_axes: self.axes(), ..OutputLayout::new(source, offered, quantity) }
    }

    /// A threshold as the magnitude that a receiver gives. It may be stated as a magnitude or as its square.
    pub fn threshold_at(&self, threshold: Option<&Threshold>, frequency: f64) -> Result<Option<f64>, Problem> {
        let Some(Threshold(threshold)) = threshold else { return Ok(None) };
        let own = self.quantity.dimension();
        let given = if threshold.dimension == Dimension::Number { own } else { threshold.dimension };
        if given.root().unwrap_or(given) != own.root().unwrap_or(own) {
            let cause = format!("the threshold is {}, but the quantity is {}", given.described(), own.described());
            return Err(Problem::error(threshold.place, cause, format!("give it in {}", own.symbol())));
        }
        let value = threshold.at(frequency)?;
        let is_magnitude = given.decibels_per_decade() == 20.0;
        Ok(Some(if is_magnitude { value } else { value.sqrt() }))
    }
}

/// Refuses the keys that name a place on the wires, in a mapping that names two nodes.
pub fn refuse_beside_between(places: &KeyPlaces) -> Result<(), Problem> {
    places.refuse(&["at", "wire", "wires", "mode"], "cannot be given beside `between`", "remove one of the two")
}

/// The magnitude that a receiver has to give for a quantity.
pub fn physical(quantity: CoupledQuantity) -> Quantity {
    match quantity {
        CoupledQuantity::Voltage | CoupledQuantity::VoltageSquared => Quantity::Voltage,
        CoupledQuantity::Current | CoupledQuantity::CurrentSquared => Quantity::Current,
        CoupledQuantity::Power => Quantity::RootPower,
    }
}

fn place_on_wire(spot: Spot, cable: &Cable, wire: usize, frequency: f64) -> Place {
    match spot {
        Spot::Near => Place::Near,
        Spot::Far => Place::Far,
        Spot::Along(position) => Place::Along(Position(position).metres(cable.geometry.wires[wire].length, frequency)),
    }
}

#[derive(Clone)]
pub struct Signal<'a> {
    pub quantity: CoupledQuantity,
    /// The probe itself unless it is of a power, and then the voltage and the current of each load whose power counts.
    pub readings: Vec<Reading<'a>>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum PowerNeed {
    OnlyAsQuantity,
    Always,
}

impl<'a> Signal<'a> {
    pub fn new(cable: &Cable, probe: Probe<'a>, quantity: CoupledQuantity, power: PowerNeed) -> Self {
        let is_power = quantity == CoupledQuantity::Power;
        let mut readings = Vec::from_iter((!is_power).then_some(Reading::Probe(probe)));
        if is_power || power == PowerNeed::Always {
            for load in cable.netlist.loads_at(&Probe { quantity: Quantity::Current, ..probe }) {
                readings.extend([Reading::LoadVoltage(load), Reading::LoadCurrent(load)]);
            }
        }
        Self { quantity, readings }
    }

    /// The index of each load's voltage among the readings. Its current follows it.
    pub fn load_voltages(&self) -> impl Iterator<Item = usize> + use<> {
        (usize::from(self.quantity != CoupledQuantity::Power)..self.readings.len()).step_by(2)
    }

    /// The power, given the value of each reading.
    #[inline]
    pub fn power(&self, reading: impl Fn(usize) -> f64) -> f64 {
        self.load_voltages().map(|voltage| reading(voltage) * reading(voltage + 1)).sum()
    }

    /// The quantity, given the value of each reading.
    #[inline]
    pub fn value(&self, reading: impl Fn(usize) -> f64) -> f64 {
        match self.quantity {
            CoupledQuantity::Voltage | CoupledQuantity::Current => reading(0),
            CoupledQuantity::VoltageSquared | CoupledQuantity::CurrentSquared => reading(0) * reading(0),
            CoupledQuantity::Power => self.power(reading),
        }
    }
}
