//! A scenario's line as the physics takes it at one frequency, and the physics' complaints at their keys.

use std::f64::consts::{PI, TAU};

use super::super::syntax::{At, KeyPlaces, TextPlace};
use super::super::{Caveat, Problem, Severity, choices};
use super::amount::Length;
use super::line::{Conductivity, Line, ModelName, Routed, RoutedWire, Size, Straight, Wires};
use super::termination::Load;
use crate::data::notation::{hertz, metres};
use crate::data::quoted;
use crate::data::unit::Dimension;
use crate::physics::{self, Conductor, Harness, Model, SPEED_OF_LIGHT, Termination, Wire};

/// A line at one frequency.
pub enum Structure {
    Uniform(physics::Line, Model, [Termination; 2]),
    /// With the straight line that it stands for, if any.
    Wires(Harness, Option<physics::Line>),
}

impl Structure {
    /// The phase in radians that a wave takes along the longest wire.
    pub fn electrical_length(&self, frequency: f64) -> f64 {
        let in_air = match self {
            Self::Uniform(line, ..) => line.length / line.velocity_factor,
            Self::Wires(harness, _) => harness.wires.iter().map(Wire::length).fold(0.0, f64::max),
        };
        physics::wavenumber(frequency) * in_air
    }

    /// k times its largest extent.
    pub fn radians(&self, frequency: f64) -> f64 {
        match self {
            Self::Uniform(line, ..) => physics::wavenumber(frequency) * line.length,
            Self::Wires(harness, _) => physics::wavenumber(frequency) * harness.box_size().diagonal,
        }
    }
}

impl Size {
    const KEYS: [&str; 4] = ["radius", "diameter", "area", "awg"];

    fn place(&self) -> Option<TextPlace> {
        Self::KEYS.into_iter().find_map(|key| self.places.find(key))
    }

    /// The radius, or `None` if the line's `impedance` stands in for it.
    fn radius(&self, frequency: f64, impedance: Option<TextPlace>) -> Result<Option<f64>, Problem> {
        let mut given = Self::KEYS.into_iter().filter_map(|key| self.places.find(key)).chain(impedance);
        let hint = "give exactly one of `radius`, `diameter`, `area` and `awg`, or a straight line's `impedance`";
        given.next().ok_or_else(|| Problem::error(self.places.whole, "the conductor's size is missing", hint))?;
        if let Some(second) = given.next() {
            return Err(Problem::error(second, "the conductor's size is given twice", hint));
        }
        let from_length = self
            .radius
            .map(|radius| radius.at(frequency))
            .or(self.diameter.map(|diameter| diameter.at(frequency) / 2.0));
        Ok(from_length.or(self.area.map(|area| (area.0 / PI).sqrt())).or(self.awg.map(|gauge| gauge.0)))
    }
}

impl Line {
    /// Takes the place of a line that could not be read, so that the rest of an output can still be checked.
    pub(super) fn stand_in() -> Self {
        Self::Routed(Routed {
            wires: Wires(Vec::new()),
            model: None,
            conductivity: None,
            refine: None,
            places: KeyPlaces::default(),
        })
    }

    /// What both straight lines have, with h and the place that gives it.
    fn straight(&self, frequency: f64) -> Option<(&Straight, f64, TextPlace)> {
        match self {
            Self::TwoWire(line) => Some((&line.straight, line.spacing.at(frequency) / 2.0, line.places.of("spacing"))),
            Self::WireOverGround(line) => Some((&line.straight, line.height.at(frequency), line.places.of("height"))),
            Self::Routed(_) => None,
        }
    }

    pub fn model(&self) -> ModelName {
        self.straight(1.0).map_or(ModelName::FullWave, |line| line.0.model.unwrap_or(ModelName::Classical))
    }

    /// Whether any size is given in wavelengths, so that the line changes with the frequency.
    pub fn scales_with_wavelength(&self) -> bool {
        let in_wavelengths = |length: Length<true>| length.0.dimension == Dimension::Wavelengths;
        match (self, self.straight(1.0).zip(self.straight(2.0))) {
            (_, Some((one, two))) => one.1 != two.1 || one.0.length.at(1.0) != two.0.length.at(2.0),
            (Self::Routed(routed), _) => {
                routed.wires.0.iter().flat_map(|wire| &wire.1.path).flat_map(|point| point.0).any(in_wavelengths)
            }
            _ => false,
        }
    }

    /// Each wire's name and its loads.
    pub fn wires(&self) -> Vec<(&str, [&Load; 2])> {
        match (self, self.straight(1.0)) {
            (Self::Routed(routed), _) => {
                routed.wires.0.iter().map(|(name, wire)| (name.as_str(), [&wire.near, &wire.far])).collect()
            }
            (_, line) => line.into_iter().map(|(line, ..)| ("", [&line.near, &line.far])).collect(),
        }
    }

    /// The index of the wire that an output names.
    pub fn wire_index(
        &self,
        name: Option<&At<super::super::syntax::Text>>,
        output: TextPlace,
    ) -> Result<usize, Problem> {
        let Self::Routed(Routed { wires: Wires(wires), .. }) = self else {
            return name.map_or(Ok(0), |name| {
                Err(Problem::error(name.place, "only a routed line has wires to choose from", "remove `wire`"))
            });
        };
        let names = || wires.iter().map(|wire| wire.0.as_str());
        match name {
            None if wires.len() == 1 => Ok(0),
            None => {
                Err(Problem::error(output, "the line has several wires, so `wire` must name one", choices("", names())))
            }
            Some(name) => names().position(|known| known == name.0).ok_or_else(|| {
                Problem::error(
                    name.place,
                    format!("the line has no wire {}", quoted(&name.0)),
                    choices(&name.0, names()),
                )
            }),
        }
    }

    pub fn at(&self, frequency: f64) -> Result<Structure, Problem> {
        let blame = |error| self.blame(&error);
        let Some((keys, height, _)) = self.straight(frequency) else {
            let Self::Routed(routed) = self else { unreachable!("a line is straight or routed") };
            let harness = Harness::new(routed.wires_at(frequency)?)
                .and_then(|harness| harness.refined(routed.refine.map_or(1.0, |factor| factor.0)));
            return Ok(Structure::Wires(harness.map_err(blame)?, None));
        };
        keys.near.check(frequency).and(keys.far.check(frequency))?;
        let radius = keys.size.radius(frequency, keys.places.find("impedance"))?;
        let (velocity_factor, loss_tangent) =
            (keys.velocity_factor.map_or(1.0, |share| share.0), keys.loss_tangent.map_or(0.0, |share| share.0));
        if let Some(clash) = ["velocity_factor", "impedance"]
            .into_iter()
            .find(|key| keys.insulation.is_some() && keys.places.find(key).is_some())
        {
            return Err(Problem::error(
                keys.places.of(clash),
                format!("`{clash}` follows from the `insulation`, so it cannot be given too"),
                "remove one of the two",
            ));
        }
        let in_air = || {
            Conductor::Impedance(
                keys.impedance.map_or(0.0, |impedance| impedance.0)
                    / if velocity_factor > 0.0 { velocity_factor } else { 1.0 },
            )
        };
        let (length, conductor) = (keys.length.at(frequency), radius.map_or_else(in_air, Conductor::Radius));
        let mut line = match self {
            Self::TwoWire(_) => physics::Line::two_wire(length, 2.0 * height, conductor),
            _ => physics::Line::over_ground(length, height, conductor),
        };
        if let Some(Conductivity(Some(conductivity))) = keys.conductivity {
            line = line.and_then(|line| line.with_conductivity(conductivity));
        }
        let line = line.and_then(|line| match &keys.insulation {
            Some(coat) => line.with_insulation(coat.thickness.at(frequency), coat.permittivity.0, loss_tangent),
            None => line.with_dielectric(velocity_factor, loss_tangent),
        });
        let (line, ends) = (line.map_err(blame)?, [keys.near.termination.clone(), keys.far.termination.clone()]);
        Ok(match self.model() {
            ModelName::Classical => Structure::Uniform(line, Model::Classical, ends),
            ModelName::FiniteHeight => Structure::Uniform(line, Model::FiniteHeight, ends),
            ModelName::FullWave => {
                let harness = Harness::of_line(&line, &ends)
                    .and_then(|harness| harness.refined(keys.refine.map_or(1.0, |factor| factor.0)));
                Structure::Wires(harness.map_err(blame)?, Some(line))
            }
        })
    }

    /// The physics' complaint, at the key that caused it.
    pub fn blame(&self, error: &physics::Error) -> Problem {
        let subject = subject(error);
        let place = match (self, self.straight(1.0)) {
            (Self::Routed(routed), _) => error
                .wire
                .and_then(|wire| routed.wires.0.get(wire))
                .and_then(|wire| wire.1.place_of(error))
                .unwrap_or(routed.places.of(subject)),
            (_, None) => TextPlace::default(),
            (_, Some((keys, _, height))) => match subject {
                "radius" | "path" => keys.size.place().or(keys.places.find("impedance")).unwrap_or(height),
                "model" => ["insulation", "velocity_factor", "loss_tangent"]
                    .into_iter()
                    .find_map(|key| keys.places.find(key))
                    .unwrap_or(height),
                "thickness" | "permittivity" => keys.insulation.as_ref().map_or(height, |coat| coat.places.of(subject)),
                _ => keys.places.of(subject),
            },
        };
        Problem::error(place, error.to_string(), advice(subject))
    }

    /// The frequency at which kh reaches 1, where line theory ends.
    pub fn highest_valid(&self) -> Option<f64> {
        let (height, at_double) = (self.straight(1.0)?.1, self.straight(2.0)?.1);
        let limit = if height == at_double {
            SPEED_OF_LIGHT / (TAU * height)
        } else if TAU * height > SPEED_OF_LIGHT {
            0.0
        } else {
            f64::INFINITY
        };
        (self.model() != ModelName::FullWave).then_some(limit)
    }

    /// kh, if the line is computed by line theory.
    pub fn kh(&self, frequency: f64) -> Option<f64> {
        let (_, height, _) = self.straight(frequency).filter(|_| self.model() != ModelName::FullWave)?;
        Some(physics::wavenumber(frequency) * height)
    }

    /// What is possible, but outside the model's range, from `low` to `high`.
    pub fn caveats(&self, low: f64, high: f64) -> Vec<Caveat> {
        let mut of_loads = Vec::new();
        for load in self.wires().iter().flat_map(|wire| wire.1) {
            of_loads.extend(load.warnings(low, high));
        }
        let mut caveats: Vec<Caveat> = of_loads.into_iter().map(Caveat::from).collect();
        if self.model() == ModelName::FullWave {
            caveats.extend(self.thin_wire_caveats(high));
        } else {
            caveats.extend(self.too_high(high));
            caveats.extend([low, high].into_iter().find_map(|frequency| self.too_short(frequency)));
        }
        caveats
    }

    fn thin_wire_caveats(&self, highest: f64) -> Vec<Caveat> {
        let Ok(Structure::Wires(harness, _)) = self.at(highest) else { return Vec::new() };
        let caveat = |doubt: physics::Error| Caveat {
            problem: Problem { severity: Severity::Warning, ..self.blame(&doubt) },
            // Each of these doubts grows with the wire's thickness.
            excess: doubt.wire.map_or(0.0, |wire| harness.wires[wire].radius),
        };
        harness.warnings(highest).into_iter().map(caveat).collect()
    }

    fn too_high(&self, highest: f64) -> Option<Caveat> {
        let limit = self.highest_valid().filter(|&limit| highest > limit)?;
        let (_, height, place) = self.straight(highest)?;
        let from = if limit > 0.0 {
            format!("above {}", hertz(crate::data::notation::round_to(limit, 3)))
        } else {
            "at every frequency".into()
        };
        let cause = format!("kh exceeds 1 {from} for h = {}, where line theory does not hold", metres(height));
        let hint = "line theory is good below about kh = 0.3; use `model: full_wave` beyond";
        Some(Caveat::new(place, cause, hint, height))
    }

    fn too_short(&self, frequency: f64) -> Option<Caveat> {
        let (keys, height, _) = self.straight(frequency)?;
        let length = keys.length.at(frequency);
        (length < height).then(|| {
            let cause = format!(
                "at {} the line is shorter than its height h, so its ends matter more than line theory allows for",
                metres(length)
            );
            Caveat::new(keys.places.of("length"), cause, "use `model: full_wave`", height / length)
        })
    }
}

fn advice(subject: &str) -> &'static str {
    match subject {
        "radius" => "make the conductor thinner or give it more room, and check the units of both",
        "path" => {
            "a path is [along, left, up] points from the ground to the ground, clear of it and of other wires by several radii"
        }
        "length" => "check the units of the length and of the frequency",
        "model" => "remove it, or use `model: classical` or `finite_height`",
        "unknowns" => "lower the highest frequency or `refine`, or shorten the wires",
        "frequency" => {
            "start at a higher frequency; below it the response is in proportion to the frequency, or constant"
        }
        "wires" => "give the loads in ohms",
        "refine" => "1 is the default, and 2 halves the segments",
        "at" => "a position lies between 0 and the wire's length; `near` and `far` give every quantity",
        "near" | "far" => "check the load's data",
        _ => "check the value and its unit",
    }
}

impl Routed {
    fn wires_at(&self, frequency: f64) -> Result<Vec<(Wire, [Termination; 2])>, Problem> {
        let build = |(_, keys): &(String, RoutedWire)| {
            for (side, load) in [("near", &keys.near), ("far", &keys.far)] {
                load.check(frequency)?;
                if load.termination.needs_line_impedance() {
                    let cause = "a routed line has no Zc, so a load cannot be `matched` or a multiple of Zc";
                    return Err(Problem::error(keys.places.of(side), cause, advice("wires")));
                }
            }
            let path = keys.path.iter().map(|point| point.0.map(|coordinate| coordinate.at(frequency))).collect();
            let mut wire = Wire::new(path, keys.size.radius(frequency, None)?.unwrap_or(0.0));
            if let Some(Conductivity(Some(conductivity))) = keys.conductivity.or(self.conductivity) {
                wire = wire.and_then(|wire| wire.with_conductivity(conductivity));
            }
            let blame = |error| {
                Problem::error(
                    keys.place_of(&error).unwrap_or(keys.places.whole),
                    error.to_string(),
                    advice(subject(&error)),
                )
            };
            Ok((wire.map_err(blame)?, [keys.near.termination.clone(), keys.far.termination.clone()]))
        };
        self.wires.0.iter().map(build).collect()
    }
}

impl RoutedWire {
    fn place_of(&self, error: &physics::Error) -> Option<TextPlace> {
        match (error.point, subject(error)) {
            (Some(point), _) => Some(self.path[point].place),
            (None, "radius") => self.size.place(),
            (None, key) => self.places.find(key),
        }
    }
}

fn subject(error: &physics::Error) -> &'static str {
    use physics::Culprit;
    match error.culprit {
        Culprit::VelocityFactor => "velocity_factor",
        Culprit::LossTangent => "loss_tangent",
        Culprit::Dielectric => "model",
        Culprit::Refinement => "refine",
        Culprit::Position => "at",
        Culprit::NearLoad => "near",
        Culprit::FarLoad => "far",
        other => other.noun(),
    }
}
