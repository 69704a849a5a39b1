//! The currents that gap voltages drive on wires whose loads are all shorted. They depend only on the geometry.

use std::fmt;
use std::sync::{Arc, OnceLock};

use super::super::wavenumber;
use super::matrix::Assembly;
use super::mesh::{self, Mesh, Plane, Resolution};
use super::route::Wire;
use crate::numerics::complex::Complex;
use crate::numerics::linear::Factorised;
use crate::numerics::memo::Memo;

const MESH_BYTES: usize = 32 << 20;
const CURRENT_BYTES: usize = 160 << 20;

/// Meshes and port currents for reuse: a mesh serves many frequencies, and the currents serve all loads.
pub(crate) struct FullWaveCache {
    meshes: Memo<CacheKey, Arc<MeshedWires>>,
    port_currents: Memo<CacheKey, Arc<[Vec<Complex>]>>,
}

impl Default for FullWaveCache {
    fn default() -> Self {
        Self { meshes: Memo::new(MESH_BYTES), port_currents: Memo::new(CURRENT_BYTES) }
    }
}

impl fmt::Debug for FullWaveCache {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("FullWaveCache")
    }
}

/// The bits of every number that a mesh or its currents depend on.
#[derive(Clone, PartialEq, Eq, Hash)]
struct CacheKey {
    numbers: Vec<u64>,
    plane: Plane,
}

struct MeshedWires {
    mesh: Mesh,
    assembly: Assembly,
}

/// Shorted wires at one frequency. The matrix is factorised only once something is asked for that the cache lacks.
pub(super) struct ShortedWires<'a> {
    wires: &'a [Wire],
    frequency: f64,
    mesh_key: CacheKey,
    meshed: Arc<MeshedWires>,
    factors: OnceLock<Factors>,
}

impl<'a> ShortedWires<'a> {
    pub fn new(wires: &'a [Wire], frequency: f64, refinement: f64, plane: Plane, cache: &FullWaveCache) -> Self {
        const BYTES_FOR_EACH_UNKNOWN: usize = 2000;
        let resolution = Resolution::new(frequency, refinement);
        let mut numbers = Vec::new();
        for wire in wires {
            numbers.extend([wire.path.len() as f64, wire.radius, wire.conductivity.unwrap_or(0.0)]);
            numbers.extend(wire.path.as_flattened());
            numbers.extend(resolution.lengths(wire));
        }
        let mesh_key = CacheKey { numbers: numbers.into_iter().map(f64::to_bits).collect(), plane };
        let bytes = BYTES_FOR_EACH_UNKNOWN * mesh::unknowns(wires, resolution);
        let meshed = cache.meshes.get(mesh_key.clone(), bytes, || {
            let mesh = Mesh::new(wires, resolution);
            Arc::new(MeshedWires { assembly: Assembly::new(&mesh, wires, plane), mesh })
        });
        Self { wires, frequency, mesh_key, meshed, factors: OnceLock::new() }
    }

    pub fn mesh(&self) -> &Mesh {
        &self.meshed.mesh
    }

    /// For each port, the node currents that 1 V in its gap drives.
    pub fn port_currents(&self, cache: &FullWaveCache) -> Arc<[Vec<Complex>]> {
        let mesh = self.mesh();
        let mut key = self.mesh_key.clone();
        key.numbers.push(self.frequency.to_bits());
        let bytes = size_of::<Complex>() * mesh.nodes * mesh.ports.len() + size_of_val(&key.numbers[..]);
        cache.port_currents.get(key, bytes, || mesh.ports.iter().map(|port| self.driven_by(port)).collect())
    }

    /// The node currents for `voltages` at nodes.
    pub fn driven_by(&self, voltages: &[(usize, f64)]) -> Vec<Complex> {
        let MeshedWires { mesh, assembly } = &*self.meshed;
        let factorise = || Factors::new(mesh, assembly, self.wires, self.frequency, self.mesh_key.plane);
        self.factors.get_or_init(factorise).solve(mesh, voltages)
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
