//! A conductor's size and its metal.

use std::f64::consts::PI;

use super::amount::{AnyQuantity, Area, Length, Sign, read_quantity};
use crate::data::quantity::{Amount, starts_as_number};
use crate::data::unit::Dimension;
use crate::physics::materials::{METALS, awg_radius};
use crate::scenario::syntax::{Node, Read, Reader, keys, read_keyword, schema};
use crate::scenario::{Problem, TextPlace};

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

/// A radius in m.
#[derive(Clone, Copy)]
pub struct Gauge(pub f64);

impl Read for Gauge {
    fn read(node: &Node, reader: &mut Reader) -> Option<Self> {
        let text = node.on_one_line();
        // The unit may be left out, and only with it does `2/0` read as a number.
        for spelling in [text.clone(), text + " AWG"] {
            if let Ok(gauge) = Amount::parse(&spelling)
                && gauge.dimension == Dimension::WireGauge
                && (-3.0..=60.0).contains(&gauge.value)
            {
                return Some(Self(awg_radius(gauge.value)));
            }
        }
        reader.mismatch(node, "a gauge from 4/0 to 60", "write it like `awg: 22`")
    }
}

schema!(Gauge => AnyQuantity);

/// In S/m; `None` for a perfect conductor.
#[derive(Clone, Copy)]
pub struct Conductivity(pub Option<f64>);

impl Read for Conductivity {
    fn read(node: &Node, reader: &mut Reader) -> Option<Self> {
        let is_word = node.scalar().is_some_and(|text| !starts_as_number(&text));
        let value = if is_word {
            let (_, conductivity) = METALS[read_keyword(node, reader, &METALS.map(|(name, _)| name))?];
            conductivity
        } else {
            read_quantity(node, reader, &[Dimension::Conductivity], Sign::Positive, "5.8e7 S/m` or `copper")?.value
        };
        Some(Self(value.is_finite().then_some(value)))
    }
}

schema!(Conductivity => AnyQuantity | Metal);

struct Metal;

schema!(Metal => { "enum": METALS.map(|(name, _)| name) });
