//! The currents that gap voltages drive on wires whose loads are all shorted, kept for reuse.

use std::sync::{Arc, LazyLock};

use super::super::wavenumber;
use super::Harness;
use super::matrix::Assembly;
use super::mesh::{Mesh, Plane, Resolution};
use super::route::Wire;
use crate::numerics::complex::Complex;
use crate::numerics::linear::Factorised;
use crate::numerics::memo::Memo;

/// The bits of every number that a mesh or solution depends on.
type Key = (Vec<u64>, Plane);

type Meshed = (Arc<Mesh>, Arc<Assembly>);

fn key(wires: &[Wire], plane: Plane, settings: &[f64]) -> Key {
    let mut numbers = settings.to_vec();
    for wire in wires {
        numbers.extend([wire.path.len() as f64, wire.radius, wire.conductivity.unwrap_or(0.0)]);
        numbers.extend(wire.path.as_flattened());
    }
    (numbers.into_iter().map(f64::to_bits).collect(), plane)
}

pub(super) struct Solution {
    pub mesh: Arc<Mesh>,
    /// The node currents for 1 V at each port.
    pub ports: Vec<Vec<Complex>>,
    /// Kept only where points along the wire are asked for, since it is large.
    factors: Option<Factors>,
}

impl Solution {
    pub fn of(harness: &Harness, frequency: f64, plane: Plane, keep_factors: bool) -> Arc<Self> {
        static MESHES: LazyLock<Memo<Key, Meshed>> = LazyLock::new(|| Memo::new(32 << 20));
        static SOLUTIONS: LazyLock<Memo<Key, Arc<Solution>>> = LazyLock::new(|| Memo::new(160 << 20));
        let (wires, unknowns) = (&*harness.wires, harness.unknowns(frequency));
        let bytes = 16 * unknowns * (2 * wires.len() + if keep_factors { 2 * unknowns } else { 8 });
        SOLUTIONS.get(key(wires, plane, &[frequency, harness.refinement, f64::from(keep_factors)]), bytes, || {
            let resolution = Resolution::new(frequency, harness.refinement);
            let segment_lengths: Vec<f64> = wires.iter().flat_map(|wire| resolution.lengths(wire)).collect();
            let mesh_key = key(wires, plane, &segment_lengths);
            let (mesh, assembly) = MESHES.get(mesh_key, 2000 * unknowns, || {
                let mesh = Mesh::new(wires, resolution);
                let assembly = Assembly::new(&mesh, wires, plane);
                (Arc::new(mesh), Arc::new(assembly))
            });
            let factors = Factors::new(&mesh, &assembly, wires, frequency, plane);
            let ports = mesh.ports.iter().map(|port| factors.solve(&mesh, port)).collect();
            Arc::new(Self { mesh, ports, factors: keep_factors.then_some(factors) })
        })
    }

    /// The node currents for 1 V at `position` along a wire.
    pub fn driven_at(&self, wire: usize, position: f64) -> Vec<Complex> {
        let factors = self.factors.as_ref().expect("a solution for a position keeps its factors");
        factors.solve(&self.mesh, &self.mesh.tap(wire, position))
    }
}

/// The factorised matrix. Over a conducting plane, each wire's first unknown is a constant current along all of it,
/// scaled so that its inductance is as large as the other unknowns' elastance. That holds down to very low frequencies.
struct Factors {
    system: Factorised,
    /// `None` for a magnetic plane, through which no current passes.
    loop_scale: Option<f64>,
}

impl Factors {
    fn new(mesh: &Mesh, assembly: &Assembly, wires: &[Wire], frequency: f64, plane: Plane) -> Self {
        let (mut matrix, loops) = assembly.fill(mesh, wires, frequency);
        let mut replace = |node: usize, entries: &[Complex]| {
            for (other, &entry) in entries.iter().enumerate() {
                (matrix[(node, other)], matrix[(other, node)]) = (entry, entry);
            }
        };
        let length: f64 = wires.iter().map(Wire::length).sum();
        let scale = (mesh.nodes as f64).sqrt() / (wavenumber(frequency) * length);
        if plane == Plane::Conducting {
            for (feet, row) in mesh.feet.iter().zip(loops) {
                replace(feet[0], &onto_loops(mesh, row, scale).iter().map(|entry| entry * scale).collect::<Vec<_>>());
            }
        } else {
            for &node in mesh.feet.as_flattened() {
                replace(node, &(0..mesh.nodes).map(|other| f64::from(other == node).into()).collect::<Vec<_>>());
            }
        }
        Self { system: Factorised::new(matrix), loop_scale: (plane == Plane::Conducting).then_some(scale) }
    }

    /// The node currents for `voltages` at nodes.
    fn solve(&self, mesh: &Mesh, voltages: &[(usize, f64)]) -> Vec<Complex> {
        let mut drive = vec![Complex::ZERO; mesh.nodes];
        voltages.iter().for_each(|&(node, voltage)| drive[node] += voltage);
        match self.loop_scale {
            Some(scale) => drive = onto_loops(mesh, drive, scale),
            None => mesh.feet.as_flattened().iter().for_each(|&node| drive[node] = Complex::ZERO),
        }
        let mut currents = self.system.solve(&drive);
        for &[first, last] in &mesh.feet {
            let constant = std::mem::take(&mut currents[first]) * self.loop_scale.unwrap_or(0.0);
            currents[first..=last].iter_mut().for_each(|current| *current += constant);
        }
        currents
    }
}

/// Values per node as values per unknown: a wire's first becomes the scaled sum over the wire.
fn onto_loops(mesh: &Mesh, mut values: Vec<Complex>, scale: f64) -> Vec<Complex> {
    for &[first, last] in &mesh.feet {
        values[first] = values[first..=last].iter().sum::<Complex>() * scale;
    }
    values
}
