//! A cable as plain facts and coordinates, for a report to draw and put into words.

use super::bundle_description::*;
use super::geometry::{Form, WireGeometry};
use super::seam::Cable;
use crate::numerics::complex::abs;
use crate::numerics::vector::Vector;
use crate::physics::in_field_axes;
use crate::physics::{Line, Termination};
use crate::scenario::model::ModelName;

#[derive(Clone)]
pub enum Description {
    Straight(Box<StraightDescription>),
    Routed(Vec<RoutedDescription>),
    Bundle(Box<BundleDescription>),
}

#[derive(Clone)]
pub struct StraightDescription {
    pub line: Line,
    pub model: ModelName,
    /// The near and the far load.
    pub ends: [Termination; 2],
    /// |Zc| in Ω.
    pub impedance: f64,
    /// In full wave the risers count towards it. `None` if an end reflects nothing.
    pub first_resonance: Option<f64>,
}

#[derive(Clone)]
pub struct RoutedDescription {
    pub name: String,
    /// Points as (along, left, up).
    pub path: Vec<Vector>,
    pub length: f64,
    pub radius: f64,
    pub ends: [Termination; 2],
}

impl Description {
    /// Each wire as (x, y, z) = (up, −left, along) points; a straight line only as its direction.
    pub fn paths(&self) -> Vec<Vec<Vector>> {
        match self {
            Self::Straight(_) => vec![vec![[0.0; 3], [0.0, 0.0, 1.0]]],
            Self::Routed(wires) => {
                wires.iter().map(|wire| wire.path.iter().copied().map(in_field_axes).collect()).collect()
            }
            Self::Bundle(bundle) => {
                let point = |point: usize| in_field_axes(bundle.points[point].position);
                bundle.stretches.iter().map(|stretch| stretch.points.map(point).into()).collect()
            }
        }
    }
}

impl Cable {
    pub fn wire_length(&self, wire: usize) -> f64 {
        self.geometry.wires[wire].length
    }

    pub fn describe(&self, frequency: f64) -> Description {
        let netlist = &self.netlist;
        let ends = |wire| netlist.ends_of(wire).map(Termination::clone);
        let wires = self.geometry.wires.iter().enumerate();
        match &self.geometry.form {
            &Form::Straight { line, model } => {
                let resonating = if model == ModelName::FullWave { line.lengthened(2.0 * line.height) } else { line };
                let first_resonance = resonating.first_resonance(&ends(0));
                let impedance = abs(line.impedance(frequency));
                Description::Straight(Box::new(StraightDescription {
                    line,
                    model,
                    ends: ends(0),
                    impedance,
                    first_resonance,
                }))
            }
            Form::Routed => {
                let routed = |(index, wire): (usize, &WireGeometry)| RoutedDescription {
                    name: wire.name.clone(),
                    path: wire.bare.iter().flat_map(|bare| bare.path.clone()).collect(),
                    length: wire.length,
                    radius: wire.shape.radius,
                    ends: ends(index),
                };
                Description::Routed(wires.map(routed).collect())
            }
            Form::Bundle(bundle) => {
                let conductor = |(index, wire): (usize, &WireGeometry)| BundleConductor {
                    name: wire.name.clone(),
                    route: bundle.routes[index].clone(),
                    length: wire.length,
                    shape: wire.shape,
                    twist: wire.twist,
                    ends: ends(index),
                    shield: wire.shield.as_ref().map(|it| ShieldDescription {
                        inner_radius: it.inner_radius,
                        filling: it.filling.re,
                        wall: it.wall.clone(),
                    }),
                    inside: wire.inside,
                };
                let names = |terminals: [_; 2]| terminals.map(|terminal| netlist.nodes.name_of(terminal));
                let mut circuit = Vec::new();
                for element in &netlist.circuit.elements[2 * self.geometry.wires.len()..] {
                    circuit.push(CircuitEntry::Element { nodes: names(element.terminals), load: element.load.clone() });
                }
                for (multiport, file) in netlist.circuit.multiports.iter().zip(&netlist.files) {
                    let ports = multiport.ports.iter().map(|&port| names(port)).collect();
                    circuit.push(CircuitEntry::MultiPort { ports, file: file.clone() });
                }
                Description::Bundle(Box::new(BundleDescription {
                    points: bundle.points.clone(),
                    conductors: wires.map(conductor).collect(),
                    stretches: bundle.stretches.clone(),
                    circuit,
                    pairs: bundle.pairs(),
                    lay: bundle.lay.clone(),
                    follows_twists: bundle.follows_twists(),
                }))
            }
        }
    }
}
