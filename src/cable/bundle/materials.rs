//! From the keys of coats and shields to their sizes, dielectrics and walls, within the range that can be computed.

use std::ops::RangeInclusive;
use std::sync::Arc;

use crate::data::notation::{metres, short};
use crate::data::quoted;
use crate::numerics::complex::Complex;
use crate::physics::bundle::{Braid, Shield, ShieldWall, Tube};
use crate::physics::materials::CoatedMetal;
use crate::scenario::model::{
    BraidKeys, CoatKeys, Conductivity, Fraction, GroupKeys, Length, ShieldKeys, TransferImpedance,
};
use crate::scenario::{KeyPlaces, Problem, TextPlace};

const HIGHEST_PERMITTIVITY: f64 = 100.0;
/// In metres. Beyond these, the ratios of sizes lose their digits.
const SIZES: RangeInclusive<f64> = 1e-7..=1e3;

#[derive(Clone, Copy)]
pub struct SizeReader {
    pub wavelength: Option<f64>,
}

impl SizeReader {
    pub fn checked(size: f64, place: TextPlace) -> Result<f64, Problem> {
        if SIZES.contains(&size) {
            return Ok(size);
        }
        let cause = format!("such a size must lie between {} and {}", metres(*SIZES.start()), metres(*SIZES.end()));
        Err(Problem::error(place, cause, "check its unit"))
    }

    pub fn size(self, size: Length, place: TextPlace) -> Result<f64, Problem> {
        Self::checked(size.metres(self.wavelength), place)
    }

    pub fn coated(self, radius: f64, coat: Option<&CoatKeys>) -> Result<CoatedMetal, Problem> {
        let Some(coat) = coat else { return Ok(CoatedMetal::bare(radius)) };
        let outer_radius = radius + self.size(coat.thickness, coat.places.of("thickness"))?;
        let permittivity = Self::permittivity(coat.permittivity.0, coat.loss_tangent, &coat.places)?;
        Ok(CoatedMetal { radius, outer_radius, permittivity })
    }

    /// ε′(1 − j tan δ).
    pub fn permittivity(real: f64, loss_tangent: Option<Fraction>, places: &KeyPlaces) -> Result<Complex, Problem> {
        if !(1.0..=HIGHEST_PERMITTIVITY).contains(&real) {
            let cause = format!("a relative permittivity must lie between 1 and {HIGHEST_PERMITTIVITY}");
            return Err(Problem::error(places.of("permittivity"), cause, "PE has about 2.3, and PVC 3 to 4"));
        }
        let loss_tangent = loss_tangent.map_or(0.0, |fraction| fraction.0);
        if loss_tangent > 1.0 {
            let cause = "a loss tangent cannot exceed 1";
            return Err(Problem::error(places.of("loss_tangent"), cause, "PVC has about 0.02"));
        }
        Ok(Complex::new(real, -real * loss_tangent))
    }
}

const KINDS: &str = "give a `transfer_impedance`, a `braid`, or the `thickness` of a solid tube";
/// Nearer to the axis or to the girth than this many degrees, nothing can be woven.
const FLATTEST_ANGLE: f64 = 1.0;

pub struct ShieldReader<'a> {
    pub name: &'a str,
    pub sizes: SizeReader,
    /// That of the bundle.
    pub conductivity: Option<Conductivity>,
}

impl ShieldReader<'_> {
    /// `None` for a group without a shield.
    pub fn shield_of(&self, group: &GroupKeys) -> Result<Option<Shield>, Problem> {
        let places = &group.places;
        let Some(keys) = &group.shield else {
            return match ["near", "far", "insulation"].into_iter().find(|key| places.find(key).is_some()) {
                Some(key) => {
                    let cause = format!("the group {} has no `shield`, so it has no `{key}`", quoted(self.name));
                    Err(Problem::error(places.of(key), cause, "give it to each of its wires, or add a `shield`"))
                }
                None => Ok(None),
            };
        };
        if let Some(key) = ["near", "far"].into_iter().find(|key| places.find(key).is_none()) {
            let cause = format!("the shield {} lacks its `{key}`", quoted(self.name));
            let hint = "write `short` for a bond all round, `20 nH` for a pigtail, or `open`";
            return Err(Problem::error(places.whole, cause, hint));
        }
        let inner_radius = self.sizes.size(keys.radius, keys.places.of("radius"))?;
        let (wall, outer_radius) = self.wall(keys, inner_radius)?;
        let filling =
            SizeReader::permittivity(keys.permittivity.map_or(1.0, |it| it.0), keys.loss_tangent, &keys.places)?;
        Ok(Some(Shield {
            inner_radius,
            filling,
            shape: self.sizes.coated(outer_radius, group.insulation.as_ref())?,
            wall,
        }))
    }

    /// The wall and its outer radius.
    fn wall(&self, keys: &ShieldKeys, inner_radius: f64) -> Result<(ShieldWall, f64), Problem> {
        let refuse = |key, other: &str| keys.places.refuse(&[key], &format!("cannot be given beside `{other}`"), KINDS);
        let thickness = keys.thickness.map(|it| self.sizes.size(it, keys.places.of("thickness"))).transpose()?;
        let outer_radius = inner_radius + thickness.unwrap_or(0.0);
        if let Some(transfer) = &keys.transfer_impedance {
            refuse("braid", "transfer_impedance")?;
            refuse("conductivity", "transfer_impedance")?;
            let wall = match transfer {
                TransferImpedance::Given(given) => ShieldWall::Given {
                    resistance: given.resistance.0,
                    inductance: given.inductance.map_or(0.0, |it| it.0),
                },
                TransferImpedance::Measured(table) => ShieldWall::Measured(Arc::new(table.clone())),
            };
            return Ok((wall, outer_radius));
        }
        if let Some(braid) = &keys.braid {
            refuse("thickness", "braid")?;
            let braid = self.braid(braid, inner_radius, self.metal(keys)?)?;
            return Ok((ShieldWall::Braid(braid), braid.outer_radius()));
        }
        if thickness.is_none() {
            let cause = format!("nothing says what kind of shield {} is", quoted(self.name));
            return Err(Problem::error(keys.places.whole, cause, KINDS));
        }
        Ok((ShieldWall::Tube(Tube { inner_radius, outer_radius, conductivity: self.metal(keys)? }), outer_radius))
    }

    fn metal(&self, keys: &ShieldKeys) -> Result<f64, Problem> {
        keys.conductivity.or(self.conductivity).and_then(|conductivity| conductivity.0).ok_or_else(|| {
            let cause = format!("the shield {} needs a finite `conductivity`", quoted(self.name));
            let hint = "name its metal, like `copper`";
            Problem::error(keys.places.find("conductivity").unwrap_or(keys.places.whole), cause, hint)
        })
    }

    fn braid(&self, keys: &BraidKeys, inner_radius: f64, conductivity: f64) -> Result<Braid, Problem> {
        if !(FLATTEST_ANGLE..=90.0 - FLATTEST_ANGLE).contains(&keys.angle.0) {
            let cause = "a braid's angle must lie between 1° and 89°";
            let hint = "it is measured from the axis, and is mostly 20° to 40°";
            return Err(Problem::error(keys.places.of("angle"), cause, hint));
        }
        let braid = Braid {
            inner_radius,
            carriers: f64::from(keys.carriers.as_u32()),
            ends: f64::from(keys.ends.as_u32()),
            wire_diameter: self.sizes.size(keys.diameter, keys.places.of("diameter"))?,
            angle: keys.angle.0.to_radians(),
            conductivity,
        };
        if braid.fill() > 1.0 {
            let cause = format!(
                "the braid of {} covers more than all: the carriers of each direction need {} % of its surface",
                quoted(self.name),
                short(100.0 * braid.fill(), 3)
            );
            let hint = "`carriers` counts both directions and `radius` is the inner radius; or take fewer `ends` or a smaller `angle`";
            return Err(Problem::error(keys.places.whole, cause, hint));
        }
        Ok(braid)
    }
}
