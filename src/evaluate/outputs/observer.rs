//! A quantity at some places of some of a line's wires. Each wire and place is one probe.

use std::sync::Arc;

use super::cost::FIELD_PROBE;
use super::layout::{OutputLayout, OwnQuantity};
use crate::cable::{BuiltLine, Cable, Probe, SolverCache, SolverCost};
use crate::data::quoted;
use crate::data::unit::Dimension;
use crate::grid::{Axis, Cells};
use crate::physics::{Place, Quantity, Receiver, SPEED_OF_LIGHT};
use crate::scenario::model::{CoupledQuantity, Observed, Profile, Spot, Text, ValueKind, WireChoice};
use crate::scenario::{At, Problem, Sweep, TextPlace, choices};

pub struct Observer {
    pub line: BuiltLine,
    pub quantity: CoupledQuantity,
    wires: ChosenWires,
    spots: Sweep,
    at_key: TextPlace,
}

struct ChosenWires {
    indices: Vec<usize>,
    /// Given if the output has the axis `wire`.
    names: Option<Arc<[String]>>,
}

impl Observer {
    pub fn new(observed: Observed, quantity: CoupledQuantity, cache: &SolverCache) -> Result<Self, Problem> {
        let line = BuiltLine::new(observed.line, cache);
        let wires = match observed.line.keys {
            Ok(_) => ChosenWires::new(observed.wire, &line.wire_names(), observed.output_place)?,
            Err(_) => ChosenWires::one(0),
        };
        Ok(Self { line, quantity, wires, spots: observed.at.clone(), at_key: observed.at_place })
    }

    /// Probes are numbered wire by wire, as the table's rows are.
    pub fn probe_count(&self) -> usize {
        self.wires.indices.len() * self.spots.len()
    }

    fn spot(&self, probe: usize) -> Spot {
        self.spots.spot(probe % self.spots.len())
    }

    /// Whether the first probe moves with the frequency, since its position is given in wavelengths.
    pub fn moves_with_frequency(&self) -> bool {
        matches!(self.spot(0), Spot::Along(position) if position.dimension == Dimension::Wavelengths)
    }

    pub fn probe(&self, number: usize, cable: &dyn Cable, frequency: f64) -> Probe {
        let wire = self.wires.indices[number / self.spots.len()];
        let place = match self.spot(number) {
            Spot::Near => Place::Near,
            Spot::Far => Place::Far,
            Spot::Along(position) => {
                let metres_in_unit = match position.dimension {
                    Dimension::Wavelengths => SPEED_OF_LIGHT / frequency,
                    Dimension::Percent => cable.wire_length(wire) / 100.0,
                    _ => 1.0,
                };
                Place::Along(position.value * metres_in_unit)
            }
        };
        Probe { wire, place, quantity: physical(self.quantity), key: self.at_key }
    }

    /// The receivers of the `probes` with these numbers, all from one solution.
    pub fn receivers(&self, frequency: f64, probes: &[usize]) -> Result<Vec<Receiver>, Problem> {
        let cable = self.line.at(frequency)?;
        let solution = cable.solve(frequency)?;
        probes.iter().map(|&number| solution.receiver(&self.probe(number, &*cable, frequency))).collect()
    }

    /// The field in V/m at which the response comes out as U/Eh or I/(Eh/Zc), as `unit: normalized` wants it.
    pub fn normalizing_field(&self, frequency: f64) -> Result<f64, Problem> {
        let response = self.line.at(frequency)?.normalizing_response(frequency, physical(self.quantity));
        // Where a line has none, `normalized` is refused when the columns are made.
        Ok(response.map_or(1.0, f64::recip))
    }

    /// Refuses what [`Self::receivers`] would, without solving anything large.
    pub fn check(&self, frequency: f64) -> Result<(), Problem> {
        self.line.check_loads(frequency)?;
        let cable = self.line.at(frequency)?;
        let spots = self.spots.telling_indices();
        for wire in 0..self.wires.indices.len() {
            for spot in &spots {
                cable.check(frequency, &self.probe(wire * self.spots.len() + spot, &*cable, frequency))?;
            }
        }
        Ok(())
    }

    pub fn cost(&self, frequency: f64) -> SolverCost {
        match self.line.at(frequency) {
            Ok(cable) => cable.cost(frequency, &self.probe(0, &*cable, frequency)),
            Err(_) => FIELD_PROBE,
        }
    }

    /// The axes `wire` and `at`, as far as those are lists or ranges.
    pub fn axes(&self) -> Vec<Axis> {
        let mut axes = Vec::new();
        if let Some(names) = &self.wires.names {
            axes.push(Axis::new("wire", Dimension::Number, Cells::Words(names.clone())));
        }
        if !matches!(self.spots, Sweep::Single(_)) {
            axes.push(Axis::of("at", &self.spots, Dimension::Length));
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
    pub fn threshold_magnitude(&self, threshold: &Profile, frequency: f64) -> Result<f64, Problem> {
        let own = self.quantity.dimension();
        let given = if threshold.dimension == Dimension::Number { own } else { threshold.dimension };
        if given.root().unwrap_or(given) != own.root().unwrap_or(own) {
            let cause = format!("the threshold is {}, but the quantity is {}", given.described(), own.described());
            return Err(Problem::error(threshold.place, cause, format!("give it in {}", own.symbol())));
        }
        let value = threshold.at(frequency)?;
        let is_magnitude = given.decibels_per_decade() == 20.0;
        Ok(if is_magnitude { value } else { value.sqrt() })
    }
}

/// The magnitude that a receiver has to give for a quantity.
pub fn physical(quantity: CoupledQuantity) -> Quantity {
    match quantity {
        CoupledQuantity::Voltage | CoupledQuantity::VoltageSquared => Quantity::Voltage,
        CoupledQuantity::Current | CoupledQuantity::CurrentSquared => Quantity::Current,
        CoupledQuantity::Power => Quantity::RootPower,
    }
}

impl ChosenWires {
    fn one(index: usize) -> Self {
        Self { indices: vec![index], names: None }
    }

    fn new(choice: Option<&At<WireChoice>>, names: &[&str], output: TextPlace) -> Result<Self, Problem> {
        let Some(choice) = choice else {
            if names.len() > 1 {
                let cause = "the line has several wires, so `wire` must name one, list some, or be `all`";
                return Err(Problem::error(output, cause, choices("", names.iter().copied())));
            }
            return Ok(Self::one(0));
        };
        if names.is_empty() {
            return Err(Problem::error(choice.place, "only a routed line has wires to choose from", "remove `wire`"));
        }
        let indices = match &choice.value {
            WireChoice::One(name) if is_all(name, names) => (0..names.len()).collect(),
            WireChoice::One(name) => return wire_index(name, names).map(Self::one),
            WireChoice::List(listed) => wire_indices(listed, names)?,
        };
        Ok(Self { names: Some(indices.iter().map(|&index| names[index].to_owned()).collect()), indices })
    }
}

/// A wire that is itself called `all` keeps its name.
fn is_all(word: &Text, names: &[&str]) -> bool {
    word.0.eq_ignore_ascii_case("all") && !names.contains(&word.0.as_str())
}

fn wire_index(name: &At<Text>, names: &[&str]) -> Result<usize, Problem> {
    names.iter().position(|known| *known == name.0).ok_or_else(|| {
        let cause = format!("the line has no wire {}", quoted(&name.0));
        Problem::error(name.place, cause, choices(&name.0, names.iter().copied()))
    })
}

fn wire_indices(listed: &[At<Text>], names: &[&str]) -> Result<Vec<usize>, Problem> {
    let mut indices = Vec::new();
    for name in listed {
        let index = wire_index(name, names)?;
        if indices.contains(&index) {
            let cause = format!("the wire {} is listed twice", quoted(&name.0));
            return Err(Problem::error(name.place, cause, "remove one of the two"));
        }
        indices.push(index);
    }
    Ok(indices)
}
