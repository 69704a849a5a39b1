//! Lines as a scenario spells them.

use std::f64::consts::PI;

use super::super::syntax::is_name;
use super::super::syntax::{At, Node, NodeKind, Read, Reader, keys, keywords, schema, tagged};
use super::amount::{AnyQuantity, Area, Factor, Fraction, Length, Resistance, Sign, read_quantity};
use super::termination::Load;
use crate::data::quantity::starts_as_number;
use crate::data::quoted;
use crate::data::unit::Dimension;
use crate::scenario::{Problem, TextPlace};

tagged! {
    /// A cable.
    pub enum LineKeys {
        /// Two parallel wires in free space.
        TwoWire(TwoWireKeys) = "two_wire",
        /// One wire parallel to a perfect ground.
        WireOverGround(WireOverGroundKeys) = "wire_over_ground",
        /// Wires along paths over a perfect ground, solved in full wave.
        Routed(RoutedKeys) = "routed",
    }
}

keys! {
    pub struct TwoWireKeys [straight: StraightKeys] {
        /// The distance between the wires' axes.
        spacing: Length,
    }
}

keys! {
    pub struct WireOverGroundKeys [straight: StraightKeys] {
        /// The height of the wire's axis.
        height: Length,
    }
}

keys! {
    pub struct StraightKeys [size: ConductorSize] {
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
        velocity_factor: Option<Fraction>,
        /// tan δ of the dielectric, or of the insulation if there is one; 0 unless given.
        loss_tangent: Option<Fraction>,
        /// A coat on each wire, from which the velocity factor follows.
        insulation: Option<InsulationKeys>,
        /// In full wave: how many times finer the segments are than those chosen; from 0.5 to 16.
        refine: Option<Factor>,
    }
}

keys! {
    pub struct ConductorSize {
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

impl<const SIGNED: bool> Length<SIGNED> {
    /// The length in metres. A line with any size in wavelengths is built anew for each `wavelength`.
    pub fn metres(self, wavelength: Option<f64>) -> f64 {
        match self.0.dimension {
            Dimension::Wavelengths => self.0.value * wavelength.expect("such a line is built for a frequency"),
            _ => self.0.value,
        }
    }
}

impl ConductorSize {
    const HINT: &str = "give exactly one of `radius`, `diameter`, `area` and `awg`, or a straight line's `impedance`";

    fn given(&self) -> impl Iterator<Item = TextPlace> {
        ["radius", "diameter", "area", "awg"].into_iter().filter_map(|key| self.places.find(key))
    }

    /// Where the size is given.
    pub fn place(&self) -> Option<TextPlace> {
        self.given().next()
    }

    /// The radius in metres.
    pub fn radius(&self, wavelength: Option<f64>) -> Result<f64, Problem> {
        if let Some(second) = self.given().nth(1) {
            return Err(Self::given_twice(second));
        }
        let by_radius = self.radius.map(|radius| radius.metres(wavelength));
        let by_diameter = self.diameter.map(|diameter| diameter.metres(wavelength) / 2.0);
        let by_area = self.area.map(|area| (area.0 / PI).sqrt());
        let radius = by_radius.or(by_diameter).or(by_area).or(self.awg.map(|gauge| gauge.0));
        radius.ok_or_else(|| Problem::error(self.places.whole, "the conductor's size is missing", Self::HINT))
    }

    /// Refuses a size beside the key at `other`, which stands in for it.
    pub fn refuse_beside(&self, other: TextPlace) -> Result<(), Problem> {
        self.place().map_or(Ok(()), |_| Err(Self::given_twice(other)))
    }

    fn given_twice(second: TextPlace) -> Problem {
        Problem::error(second, "the conductor's size is given twice", Self::HINT)
    }
}

keys! {
    pub struct InsulationKeys {
        /// The coat's thickness.
        thickness: Length,
        /// The coat's relative permittivity.
        permittivity: Factor,
    }
}

keys! {
    pub struct RoutedKeys {
        /// The wires by name. An output picks one with `wire`.
        wires: RoutedWires,
        /// A routed line is always solved in full wave.
        model: Option<OnlyFullWave>,
        /// The conductivity or metal of the wires that give none.
        conductivity: Option<Conductivity>,
        /// How many times finer the segments are than those chosen; from 0.5 to 16.
        refine: Option<Factor>,
    }
}

keys! {
    pub struct RoutedWireKeys [size: ConductorSize] {
        /// Points as [along, left, up], from the ground to the ground.
        path: Vec<At<PathPoint>>,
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
pub struct RoutedWires(pub Vec<(String, RoutedWireKeys)>);

impl Read for RoutedWires {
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

schema!(RoutedWires => std::collections::BTreeMap<String, RoutedWireKeys>);

#[derive(Clone)]
pub struct PathPoint(pub [Length<true>; 3]);

impl Read for PathPoint {
    fn read(node: &Node, reader: &mut Reader) -> Option<Self> {
        let coordinates = if matches!(node.kind, NodeKind::List(_)) { Vec::read(node, reader)? } else { Vec::new() };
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

schema!(PathPoint => [AnyQuantity; 3]);

/// A radius in m.
#[derive(Clone, Copy)]
pub struct Gauge(pub f64);

impl Read for Gauge {
    fn read(node: &Node, reader: &mut Reader) -> Option<Self> {
        let text = node.on_one_line();
        let gauge = [text.clone(), text + " AWG"].into_iter().find_map(|text| {
            crate::data::quantity::Amount::parse(&text)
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
pub struct Conductivity(pub Option<f64>);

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
