//! Lines as a scenario spells them, and as the physics takes them at one frequency.

use std::f64::consts::{PI, TAU};

use super::super::document::is_name;
use super::super::syntax::{At, Kind, Node, Place, Places, Read, Reader, keys, keywords, schema, tagged};
use super::super::{Problem, choices};
use super::amount::{AnyQuantity, Area, Factor, Length, Resistance, Share, Sign, read_quantity};
use super::termination::Load;
use crate::data::notation::{hertz, metres};
use crate::data::quantity::starts_as_number;
use crate::data::quoted;
use crate::data::unit::Dimension;
use crate::physics::{self, Conductor, Harness, Model, SPEED_OF_LIGHT, Termination, Wire};

tagged! {
    /// A cable.
    pub enum Line {
        /// Two parallel wires in free space.
        TwoWire(TwoWire) = "two_wire",
        /// One wire parallel to a perfect ground.
        WireOverGround(WireOverGround) = "wire_over_ground",
        /// Wires along paths over a perfect ground, solved in full wave.
        Routed(Routed) = "routed",
    }
}

keys! {
    pub struct TwoWire [straight: Straight] {
        /// The distance between the wires' axes.
        spacing: Length,
    }
}

keys! {
    pub struct WireOverGround [straight: Straight] {
        /// The height of the wire's axis.
        height: Length,
    }
}

keys! {
    pub struct Straight [size: Size] {
        /// The length, in a unit of length or in `lambda`.
        length: Length,
        /// The load at z = 0.
        near: Load,
        /// The load at the other end.
        far: Load,
        /// Zc itself, losses aside, instead of the conductor's size.
        impedance: Option<Resistance>,
        /// How the coupling is computed; `classical` unless given.
        model: Option<ModelName>,
        /// The wires' conductivity, or a metal's name. They are perfect conductors unless it is given.
        conductivity: Option<Conductivity>,
        /// The speed of the line's waves over that of light; 1 unless given.
        velocity_factor: Option<Share>,
        /// tan δ of the dielectric, or of the insulation if there is one; 0 unless given.
        loss_tangent: Option<Share>,
        /// A coat on each wire, from which the velocity factor follows.
        insulation: Option<Insulation>,
        /// In full wave: how many times finer the segments are than those chosen; from 0.5 to 16.
        refine: Option<Factor>,
    }
}

keys! {
    pub struct Size {
        /// The conductor's radius.
        radius: Option<Length>,
        /// The conductor's diameter.
        diameter: Option<Length>,
        /// The conductor's cross-section.
        area: Option<Area>,
        /// The conductor's American wire gauge, such as 22 or 2/0.
        awg: Option<Gauge>,
    }
}

keys! {
    pub struct Insulation {
        /// The coat's thickness.
        thickness: Length,
        /// The coat's relative permittivity.
        permittivity: Factor,
    }
}

keys! {
    pub struct Routed {
        /// The wires by name. An output picks one with `wire`.
        wires: Wires,
        /// A routed line is always solved in full wave.
        model: Option<OnlyFullWave>,
        /// The conductivity or metal of the wires that give none.
        conductivity: Option<Conductivity>,
        /// How many times finer the segments are than those chosen; from 0.5 to 16.
        refine: Option<Factor>,
    }
}

keys! {
    pub struct RoutedWire [size: Size] {
        /// Points as [along, left, up], from the ground to the ground.
        path: Vec<At<Point>>,
        /// The load at the path's first point.
        near: Load,
        /// The load at its last point.
        far: Load,
        /// The wire's conductivity, or a metal's name.
        conductivity: Option<Conductivity>,
    }
}

keywords! {
    pub enum ModelName {
        /// Line theory as in the dissertation's closed forms.
        Classical = "classical",
        /// Line theory that keeps the wave's phase across the line.
        FiniteHeight = "finite_height",
        /// The method of moments, with risers or end pieces.
        FullWave = "full_wave",
    }
}

keywords! {
    pub enum OnlyFullWave {
        /// The method of moments.
        FullWave = "full_wave",
    }
}

#[derive(Clone)]
pub struct Wires(pub Vec<(String, RoutedWire)>);

impl Read for Wires {
    fn read(node: &Node, reader: &mut Reader) -> Option<Self> {
        if node.entries().is_empty() {
            return reader.mismatch(
                node,
                "a mapping of names to wires",
                "write it like `signal: {path: …, radius: …, near: …, far: …}`",
            );
        }
        let mut wires = Vec::new();
        for entry in node.entries() {
            let name = is_name(&entry.key).then(|| entry.key.to_string());
            let name = name.or_else(|| {
                reader.refuse(
                    entry.span,
                    format!("{} is not a valid name", quoted(&entry.key)),
                    "use letters, digits, `_` and `-`",
                )
            });
            wires.push(name.zip(reader.read(&entry.value)));
        }
        wires.into_iter().collect::<Option<_>>().map(Self)
    }
}

schema!(Wires => std::collections::BTreeMap<String, RoutedWire>);

#[derive(Clone)]
pub struct Point([Length<true>; 3]);

impl Read for Point {
    fn read(node: &Node, reader: &mut Reader) -> Option<Self> {
        let coordinates = if matches!(node.kind, Kind::List(_)) { Vec::read(node, reader)? } else { Vec::new() };
        let refuse = |_| {
            reader.refuse(
                node.span,
                "a point needs three coordinates",
                "write it as [along, left, up], like `[0.4 m, 0, 5 cm]`",
            )
        };
        coordinates.try_into().map_or_else(refuse, |coordinates| Some(Self(coordinates)))
    }
}

schema!(Point => [AnyQuantity; 3]);

/// A radius in m.
#[derive(Clone, Copy)]
pub struct Gauge(f64);

impl Read for Gauge {
    fn read(node: &Node, reader: &mut Reader) -> Option<Self> {
        let text = node.flow();
        let gauge = [text.clone(), text + " AWG"].into_iter().find_map(|text| {
            crate::data::quantity::Quantity::parse(&text)
                .ok()
                .filter(|gauge| gauge.dimension == Dimension::WireGauge && (-3.0..=60.0).contains(&gauge.value))
        });
        // Gauge 36 is 0.005 in across and gauge 4/0, 39 steps away, 92 times that.
        let radius = |gauge: f64| Self(0.127e-3 / 2.0 * libm::pow(92.0, (36.0 - gauge) / 39.0));
        gauge
            .map(|gauge| radius(gauge.value))
            .or_else(|| reader.mismatch(node, "a gauge from 4/0 to 60", "write it like `awg: 22`"))
    }
}

schema!(Gauge => AnyQuantity);

/// In S/m; `None` for a perfect conductor.
#[derive(Clone, Copy)]
pub struct Conductivity(Option<f64>);

/// Typical values at 20 °C of metals that are not magnetic.
const METALS: [(&str, f64); 10] = [
    ("perfect", f64::INFINITY),
    ("silver", 6.3e7),
    ("copper", 5.8e7),
    ("gold", 4.1e7),
    ("aluminium", 3.5e7),
    ("aluminum", 3.5e7),
    ("zinc", 1.69e7),
    ("brass", 1.5e7),
    ("tin", 9.17e6),
    ("stainless_steel", 1.4e6),
];

impl Read for Conductivity {
    fn read(node: &Node, reader: &mut Reader) -> Option<Self> {
        let value = match node.scalar() {
            Some(text) if !starts_as_number(&text) => {
                METALS[super::super::syntax::read_keyword(node, reader, &METALS.map(|metal| metal.0))?].1
            }
            _ => {
                read_quantity(node, reader, &[Dimension::Conductivity], Sign::Positive, "5.8e7 S/m` or `copper")?.value
            }
        };
        Some(Self(value.is_finite().then_some(value)))
    }
}

schema!(Conductivity => AnyQuantity | Metal);

struct Metal;

schema!(Metal => { "enum": METALS.map(|metal| metal.0) });

/// A line at one frequency.
pub enum Structure {
    Uniform(physics::Line, Model, [Termination; 2]),
    /// With the straight line that it stands for, if any.
    Wires(Harness, Option<physics::Line>),
}

impl Structure {
    /// k times its largest extent.
    pub fn radians(&self, frequency: f64) -> f64 {
        match self {
            Self::Uniform(line, ..) => physics::wavenumber(frequency) * line.length,
            Self::Wires(harness, _) => harness.radians(frequency)[0],
        }
    }
}

impl Size {
    const KEYS: [&str; 4] = ["radius", "diameter", "area", "awg"];

    fn place(&self) -> Option<Place> {
        Self::KEYS.into_iter().find_map(|key| self.places.find(key))
    }

    /// The radius, or `None` if the line's `impedance` stands in for it.
    fn radius(&self, frequency: f64, impedance: Option<Place>) -> Result<Option<f64>, Problem> {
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
            places: Places::default(),
        })
    }

    /// What both straight lines have, with h and the place that gives it.
    fn straight(&self, frequency: f64) -> Option<(&Straight, f64, Place)> {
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
    pub fn wire_index(&self, name: Option<&At<super::super::syntax::Text>>, output: Place) -> Result<usize, Problem> {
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
        let subject = error.subject;
        let place = match (self, self.straight(1.0)) {
            (Self::Routed(routed), _) => error
                .wire
                .and_then(|wire| routed.wires.0.get(wire))
                .and_then(|wire| wire.1.place_of(error))
                .unwrap_or(routed.places.of(subject)),
            (_, None) => Place::default(),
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

    /// Adds what is possible, but outside the model's range, from `low` to `high`.
    pub fn doubts(&self, low: f64, high: f64, problems: &mut Vec<Problem>) {
        self.wires().iter().flat_map(|wire| wire.1).for_each(|load| load.doubts(low, high, problems));
        if let Ok(Structure::Wires(harness, _)) = self.at(high) {
            let as_warning =
                |doubt: physics::Error| Problem { severity: super::super::Severity::Warning, ..self.blame(&doubt) };
            problems.extend(harness.doubts(high).into_iter().map(as_warning));
        } else if let Some((keys, height, place)) = self.straight(high) {
            if let Some(limit) = self.highest_valid().filter(|&limit| high > limit) {
                let from = if limit > 0.0 {
                    format!("above {}", hertz(crate::data::notation::round_to(limit, 3)))
                } else {
                    "at every frequency".into()
                };
                let cause = format!("kh exceeds 1 {from} for h = {}, where line theory does not hold", metres(height));
                problems.push(Problem::warning(
                    place,
                    cause,
                    "line theory is good below about kh = 0.3; use `model: full_wave` beyond",
                ));
            }
            let is_short =
                |&frequency: &f64| self.straight(frequency).is_some_and(|line| keys.length.at(frequency) < line.1);
            if let Some(frequency) = [low, high].into_iter().find(is_short) {
                let cause = format!(
                    "at {} the line is shorter than its height h, so its ends matter more than line theory allows for",
                    metres(keys.length.at(frequency))
                );
                problems.push(Problem::warning(keys.places.of("length"), cause, "use `model: full_wave`"));
            }
        }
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
                    advice(error.subject),
                )
            };
            Ok((wire.map_err(blame)?, [keys.near.termination.clone(), keys.far.termination.clone()]))
        };
        self.wires.0.iter().map(build).collect()
    }
}

impl RoutedWire {
    fn place_of(&self, error: &physics::Error) -> Option<Place> {
        match (error.point, error.subject) {
            (Some(point), _) => Some(self.path[point].place),
            (None, "radius") => self.size.place(),
            (None, key) => self.places.find(key),
        }
    }
}
