//! The currents that gap voltages drive on wires whose loads are all shorted. They depend only on the geometry.

use std::fmt;
use std::sync::{Arc, OnceLock};

use super::coupling::Kernel;
use super::matrix::{Assembly, ImpedanceMatrix};
use super::mesh::{self, Mesh, MeshTap, Resolution, SymmetryPlane};
use super::wire::Wire;
use crate::numerics::complex::Complex;
use crate::numerics::linear::{Factorised, SquareMatrix};
use crate::numerics::memo::Memo;
use crate::physics::materials::{CoatedMetal, wavenumber};

const MESH_BYTES: usize = 32 << 20;
const CURRENT_BYTES: usize = 160 << 20;

/// Meshes and port currents for reuse: a mesh serves many frequencies, and the currents serve all loads.
pub(crate) struct FullWaveCache {
    meshes: Memo<GeometryKey, Arc<MeshedWires>>,
    port_currents: Memo<GeometryKey, Arc<[Vec<Complex>]>>,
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
struct GeometryKey {
    numbers: Vec<u64>,
    plane: SymmetryPlane,
}

struct MeshedWires {
    mesh: Mesh,
    assembly: Assembly,
}

/// Shorted wires at one frequency. The matrix is factorised only once something is asked for that the cache lacks.
pub(super) struct ShortedWires<'a> {
    wires: &'a [Wire],
    frequency: f64,
    mesh_key: GeometryKey,
    meshed: Arc<MeshedWires>,
    system: OnceLock<ShortedSystem>,
}

impl<'a> ShortedWires<'a> {
    pub fn new(
        wires: &'a [Wire],
        frequency: f64,
        refinement: f64,
        plane: SymmetryPlane,
        cache: &FullWaveCache,
    ) -> Self {
        const BYTES_FOR_EACH_UNKNOWN: usize = 2000;
        let resolution = Resolution::new(frequency, refinement);
        let mut numbers = Vec::new();
        for wire in wires {
            let CoatedMetal { radius, outer_radius, permittivity } = wire.shape;
            numbers.extend([radius, outer_radius, permittivity.re, permittivity.im]);
            numbers.extend([wire.path.len() as f64, wire.conductivity.unwrap_or(0.0)]);
            numbers.extend(wire.path.as_flattened());
            let lengths = resolution.lengths(wire);
            numbers.extend([lengths.at_bends, lengths.between_bends]);
        }
        let mesh_key = GeometryKey { numbers: numbers.into_iter().map(f64::to_bits).collect(), plane };
        let bytes = BYTES_FOR_EACH_UNKNOWN * mesh::unknowns(wires, resolution);
        let meshed = cache.meshes.get(mesh_key.clone(), bytes, || {
            let mesh = Mesh::new(wires, resolution);
            let radii = wires.iter().map(|wire| wire.shape.equivalent_radius()).collect();
            Arc::new(MeshedWires { assembly: Assembly::new(&mesh, radii, Kernel::Reduced, plane), mesh })
        });
        Self { wires, frequency, mesh_key, meshed, system: OnceLock::new() }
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

    /// The node currents that 1 V at a `tap` drives.
    pub fn driven_by(&self, tap: &MeshTap) -> Vec<Complex> {
        let MeshedWires { mesh, assembly } = &*self.meshed;
        let factorise = || ShortedSystem::new(mesh, assembly, self.wires, self.frequency, self.mesh_key.plane);
        self.system.get_or_init(factorise).solve(mesh, tap)
    }
}

/// The factorised equations of the shorted wires.
struct ShortedSystem {
    factorised: Factorised,
    feet: FootCondition,
}

/// What happens where the wires meet the plane.
#[derive(Clone, Copy)]
enum FootCondition {
    /// A conducting plane closes each wire to a loop. The wire's first unknown then is a constant current along all of
    /// it, as in a loop–tree basis, which keeps the equations accurate at very low frequencies. The `scale` makes that
    /// current's inductive entry as large as the capacitive entries of the others.
    Loop { scale: f64 },
    /// No current passes through a magnetic plane.
    NoCurrent,
}

impl ShortedSystem {
    fn new(mesh: &Mesh, assembly: &Assembly, wires: &[Wire], frequency: f64, plane: SymmetryPlane) -> Self {
        let ImpedanceMatrix { mut entries, loop_rows } = assembly.fill(mesh, wires, frequency);
        let feet = match plane {
            SymmetryPlane::Conducting => {
                let total_length: f64 = wires.iter().map(Wire::length).sum();
                let scale = (mesh.nodes as f64).sqrt() / (wavenumber(frequency) * total_length);
                for (&[first, _], row) in mesh.feet.iter().zip(loop_rows) {
                    let row: Vec<Complex> = onto_loops(mesh, row, scale).iter().map(|entry| entry * scale).collect();
                    replace_row_and_column(&mut entries, first, &row);
                }
                FootCondition::Loop { scale }
            }
            SymmetryPlane::Magnetic => {
                for &foot in mesh.feet.as_flattened() {
                    let mut unit_row = vec![Complex::ZERO; mesh.nodes];
                    unit_row[foot] = Complex::ONE;
                    replace_row_and_column(&mut entries, foot, &unit_row);
                }
                FootCondition::NoCurrent
            }
        };
        Self { factorised: Factorised::of_symmetric(entries), feet }
    }

    /// The node currents that 1 V at a `tap` drives.
    fn solve(&self, mesh: &Mesh, tap: &MeshTap) -> Vec<Complex> {
        let mut voltages = vec![Complex::ZERO; mesh.nodes];
        for share in &tap.weights {
            voltages[share.node] += share.weight;
        }
        match self.feet {
            FootCondition::Loop { scale } => {
                let unknowns = self.factorised.solve(&onto_loops(mesh, voltages, scale));
                from_loops(mesh, unknowns, scale)
            }
            FootCondition::NoCurrent => {
                for &foot in mesh.feet.as_flattened() {
                    voltages[foot] = Complex::ZERO;
                }
                self.factorised.solve(&voltages)
            }
        }
    }
}

fn replace_row_and_column(matrix: &mut SquareMatrix, index: usize, entries: &[Complex]) {
    for (other, &entry) in entries.iter().enumerate() {
        matrix[(index, other)] = entry;
        matrix[(other, index)] = entry;
    }
}

/// Turns the solved unknowns into node currents, by adding each wire's constant current to all of its nodes.
fn from_loops(mesh: &Mesh, mut currents: Vec<Complex>, scale: f64) -> Vec<Complex> {
    for &[first, last] in &mesh.feet {
        let constant = currents[first] * scale;
        currents[first] = Complex::ZERO;
        for current in &mut currents[first..=last] {
            *current += constant;
        }
    }
    currents
}

/// Turns voltages at nodes into those of the unknowns: a wire's first becomes the scaled sum over the whole wire.
fn onto_loops(mesh: &Mesh, mut values: Vec<Complex>, scale: f64) -> Vec<Complex> {
    for &[first, last] in &mesh.feet {
        values[first] = values[first..=last].iter().sum::<Complex>() * scale;
    }
    values
}
