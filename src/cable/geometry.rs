//! Where a cable's wires run and what they are made of. Solvers, cards and the NEC deck all read this.

use std::sync::Arc;

use super::bundle::BundleGeometry;
use crate::data::quoted;
use crate::numerics::vector::{Vector, length, minus};
use crate::physics::bundle::Shield;
use crate::physics::materials::CoatedMetal;
use crate::physics::{Harness, Line, Place, Wire, in_field_axes};
use crate::scenario::model::ModelName;
use crate::scenario::{Problem, TextPlace};

/// A clamp holds the routed wires that pass within so many metres of the one that it is placed on.
const CLAMP_APERTURE: f64 = 0.04;

/// Lengths are in metres. In full wave, those of straight and routed wires include the risers.
pub struct Geometry {
    /// In the order in which outputs number them. A shield is one of them, and what it holds follows it.
    pub wires: Arc<[WireGeometry]>,
    pub form: Form,
    /// The largest distance between two of its points, which bounds how narrow a lobe of its pattern can be.
    pub extent: f64,
    /// Points as (x, y, z), one of which any plane wave meets no later than the cable or its image.
    pub corners: Vec<Vector>,
    /// The length of air that delays a wave as much as the longest wire delays its slowest one, and never less.
    pub longest_electrical_length: f64,
    /// Whether a dielectric has a loss tangent, which is the same at every frequency and so not quite causal.
    pub has_dielectric_loss: bool,
}

/// What only one kind of line has.
pub enum Form {
    Straight { line: Line, model: ModelName },
    Routed,
    Bundle(Arc<BundleGeometry>),
}

pub struct WireGeometry {
    /// Empty for the one wire of a straight line.
    pub name: String,
    pub length: f64,
    /// The length of air that delays a wave about as much as the wire does.
    pub electrical_length: f64,
    /// A resistance to the ground that would reflect little at its ends.
    pub typical_impedance: f64,
    pub shape: CoatedMetal,
    /// The length of one turn of the innermost twisted group that holds it.
    pub twist: Option<f64>,
    /// Given if it is a shield.
    pub shield: Option<Shield>,
    /// The innermost shield around it.
    pub inside: Option<usize>,
    /// The number of wires inside it.
    pub holds: usize,
    /// Its path from foot to foot, if the method of moments can take it by itself.
    pub thin_wire: Option<Wire>,
}

impl WireGeometry {
    /// One that has no coat, no twist and no shield.
    pub(super) fn plain(length: f64, radius: f64, typical_impedance: f64) -> Self {
        Self {
            name: String::new(),
            length,
            electrical_length: length,
            typical_impedance,
            shape: CoatedMetal::bare(radius),
            twist: None,
            shield: None,
            inside: None,
            holds: 0,
            thin_wire: None,
        }
    }
}

impl Geometry {
    /// That of a straight line in line theory, which has no risers.
    pub(super) fn of_line(line: Line, model: ModelName) -> Self {
        let Line { length, height, .. } = line;
        let electrical_length = length / line.velocity_factor;
        let wire = WireGeometry::plain(length, line.radius, line.lossless_impedance());
        Self {
            wires: [WireGeometry { electrical_length, ..wire }].into(),
            form: Form::Straight { line, model },
            extent: length,
            corners: vec![[height, 0.0, 0.0], [-height, 0.0, 0.0], [height, 0.0, length], [-height, 0.0, length]],
            longest_electrical_length: electrical_length,
            has_dielectric_loss: line.loss_tangent > 0.0,
        }
    }

    /// That of the wires of a `harness`, with these `names`.
    pub(super) fn of_thin_wires(harness: &Harness, names: &[&str]) -> Self {
        let described = |(index, wire): (usize, &Wire)| WireGeometry {
            name: names.get(index).copied().unwrap_or_default().to_owned(),
            shape: wire.shape,
            thin_wire: Some(wire.clone()),
            ..WireGeometry::plain(wire.length(), wire.shape.radius, harness.typical_impedance(index))
        };
        let slowest = |wire: &Wire| wire.length() * wire.shape.permittivity.re.sqrt();
        let points = harness.wires.iter().flat_map(|wire| &wire.path).copied().map(in_field_axes);
        Self {
            wires: harness.wires.iter().enumerate().map(described).collect(),
            form: harness.line.map_or(Form::Routed, |line| Form::Straight { line, model: ModelName::FullWave }),
            extent: harness.box_size().diagonal,
            corners: points.flat_map(|[x, y, z]| [[x, y, z], [-x, y, z]]).collect(),
            longest_electrical_length: harness.wires.iter().map(slowest).fold(0.0, f64::max),
            has_dielectric_loss: harness.wires.iter().any(|wire| wire.shape.permittivity.im != 0.0),
        }
    }

    pub fn bundle(&self) -> Option<&BundleGeometry> {
        if let Form::Bundle(bundle) = &self.form { Some(bundle) } else { None }
    }

    pub fn is_over_ground(&self) -> bool {
        !matches!(self.form, Form::Straight { line, .. } if !line.over_ground)
    }

    /// For a drawing: each wire, or each stretch of a bundle, as (x, y, z) points; a straight line only as its direction.
    pub fn paths(&self) -> Vec<Vec<Vector>> {
        match &self.form {
            Form::Straight { .. } => vec![vec![[0.0; 3], [0.0, 0.0, 1.0]]],
            Form::Routed => {
                let wires = self.wires.iter().flat_map(|wire| &wire.thin_wire);
                wires.map(|wire| wire.path.iter().copied().map(in_field_axes).collect()).collect()
            }
            Form::Bundle(bundle) => {
                let point = |point: usize| in_field_axes(bundle.points[point].position);
                bundle.stretches.iter().map(|stretch| stretch.points.map(point).into()).collect()
            }
        }
    }

    /// The wires that a clamp at this place of a `wire` would hold. `key` gets the blame if there is no such place.
    pub fn wires_beside(&self, wire: usize, place: Place, key: TextPlace) -> Result<Vec<usize>, Problem> {
        match (&self.form, place) {
            (Form::Bundle(bundle), Place::Along(position)) => bundle.wires_beside(wire, position, key),
            (Form::Routed, Place::Along(position)) => self.routed_wires_beside(wire, position, key),
            _ => Ok(vec![wire]),
        }
    }

    /// A position is measured along each wire, so the wires in one clamp must have come the same way.
    fn routed_wires_beside(&self, wire: usize, position: f64, key: TextPlace) -> Result<Vec<usize>, Problem> {
        let wires: Vec<&Wire> = self.wires.iter().flat_map(|wire| &wire.thin_wire).collect();
        let Some(centre) = wires[wire].point_at(position) else { return Ok(vec![wire]) };
        let mut beside = Vec::new();
        for (index, other) in wires.iter().enumerate() {
            if other.point_at(position).is_some_and(|point| length(minus(point, centre)) <= CLAMP_APERTURE) {
                beside.push(index);
            } else if other.distance_to(centre) <= CLAMP_APERTURE {
                let name = quoted(&self.wires[index].name);
                let cause =
                    format!("{name} passes through the clamp too, but at another distance from its own near end");
                return Err(Problem::error(key, cause, "let the wires begin together, or describe them as a `bundle`"));
            }
        }
        Ok(beside)
    }

    /// Refuses a clamp around a shield without all that the shield holds.
    pub(super) fn check_clamped_shields(&self, clamped: &[usize], key: TextPlace) -> Result<(), Problem> {
        for (inner, wire) in self.wires.iter().enumerate() {
            if let Some(shield) = wire.inside.filter(|shield| clamped.contains(shield) && !clamped.contains(&inner)) {
                let [inner, shield] = [inner, shield].map(|it| quoted(&self.wires[it].name));
                let cause =
                    format!("{inner} cannot pass outside the clamp while its shield {shield} passes through it");
                return Err(Problem::error(key, cause, format!("name {shield} in `except`")));
            }
        }
        Ok(())
    }
}
