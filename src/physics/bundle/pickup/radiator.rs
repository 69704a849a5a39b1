//! Rows of current elements, and the sum of a plane wave's emf over them and their images.

use std::ops::Range;

use crate::numerics::chebyshev::Pair;
use crate::numerics::complex::Complex;
use crate::numerics::lanes::{Block, Lanes, Phasor, sinc, turn};
use crate::numerics::matrix::Matrix;
use crate::numerics::vector::{Vector, minus, scaled, step};
use crate::physics::wave::{Angles, Waves};

/// Parallel filaments, each with an element at every node. Their phases are a product, so few need to be computed.
pub struct Radiator {
    filaments: Vec<Filament>,
    /// The unit vector along which the nodes lie, and their distances from the filaments' centres.
    forward: Vector,
    nodes: Vec<f64>,
    /// By probe, then by filament, then by node.
    weights: Vec<Complex>,
}

#[derive(Clone, Copy)]
pub struct Filament {
    centre: Vector,
    direction: Vector,
    /// Whether the direction is a piece of wire with a uniform current, rather than the unit vector of a point element.
    is_extended: bool,
}

impl Filament {
    pub fn point(centre: Vector, direction: Vector) -> Self {
        Self { centre, direction, is_extended: false }
    }

    pub fn between(from: Vector, to: Vector) -> Self {
        let direction = minus(to, from);
        Self { centre: step(from, 0.5, direction), direction, is_extended: true }
    }

    /// An image's current keeps its vertical part and reverses the rest.
    fn image(self) -> Self {
        Self { centre: mirrored(self.centre), direction: scaled(mirrored(self.direction), -1.0), ..self }
    }

    /// Its emf at α = 0 and at α = 90°.
    #[inline(always)]
    fn emfs<V: Lanes>(&self, wave: &WaveVectors<V>) -> [Phasor<V>; 2] {
        let mut phase = turn(-project(wave.k, self.centre));
        if self.is_extended {
            phase = phase.scaled(sinc(project(wave.k, self.direction) * 0.5));
        }
        [phase.scaled(project(wave.fields[0], self.direction)), phase.scaled(project(wave.fields[1], self.direction))]
    }
}

fn mirrored([x, y, z]: Vector) -> Vector {
    [-x, y, z]
}

#[inline(always)]
fn project<V: Lanes>(vectors: [V; 3], vector: Vector) -> V {
    vectors[0] * vector[0] + vectors[1] * vector[1] + vectors[2] * vector[2]
}

/// The wave vectors of eight directions, and their fields at α = 0 and at α = 90°.
pub struct WaveVectors<V> {
    k: [V; 3],
    fields: [[V; 3]; 2],
}

impl<V: Lanes> WaveVectors<V> {
    #[inline(always)]
    pub fn new(zero: V, waves: &Waves, wavenumber: f64) -> Self {
        let angles = Angles::load(zero, waves);
        let [x, y, z] = angles.direction();
        Self { k: [x * wavenumber, y * wavenumber, z * wavenumber], fields: angles.polarisations() }
    }
}

/// What all probes share of one block of waves.
#[derive(Default)]
pub struct Phases {
    of_nodes: Vec<Phasor<Block>>,
    of_filaments: Vec<Pair>,
}

impl Radiator {
    /// `weights` holds for each node a matrix with a row for each filament and a column for each probe.
    pub fn new(filaments: Vec<Filament>, forward: Vector, nodes: Vec<f64>, weights: &[Matrix]) -> Self {
        let probes = weights.first().map_or(0, Matrix::columns);
        let per_probe = filaments.len() * nodes.len();
        let mut by_probe = vec![Complex::ZERO; probes * per_probe];
        for filament in 0..filaments.len() {
            for (node, matrix) in weights.iter().enumerate() {
                for probe in 0..probes {
                    by_probe[probe * per_probe + filament * nodes.len() + node] = matrix.get(filament, probe);
                }
            }
        }
        Self { filaments, forward, nodes, weights: by_probe }
    }

    /// Adds its part to the `responses` of the `probes`.
    #[inline(always)]
    pub fn add_responses<V: Lanes>(
        &self,
        zero: V,
        wave: &WaveVectors<V>,
        probes: Range<usize>,
        phases: &mut Phases,
        responses: &mut [Pair],
    ) {
        // A level row and its image have the same phases along them, so their filaments are added first.
        let is_level = self.forward[0] == 0.0;
        self.set_node_phases(project(wave.k, self.forward), phases);
        phases.of_filaments.clear();
        for filament in &self.filaments {
            let mut emfs = filament.emfs(wave);
            if is_level {
                let of_image = filament.image().emfs(wave);
                emfs = [emfs[0] + of_image[0], emfs[1] + of_image[1]];
            }
            phases.of_filaments.push([emfs[0].block(), emfs[1].block()]);
        }
        self.add_weighted(zero, phases, probes.clone(), responses);
        if !is_level {
            self.set_node_phases(project(wave.k, mirrored(self.forward)), phases);
            for (filament, emfs) in self.filaments.iter().zip(&mut phases.of_filaments) {
                let of_image = filament.image().emfs(wave);
                *emfs = [of_image[0].block(), of_image[1].block()];
            }
            self.add_weighted(zero, phases, probes, responses);
        }
    }

    #[inline(always)]
    fn set_node_phases<V: Lanes>(&self, radians_per_metre: V, phases: &mut Phases) {
        phases.of_nodes.clear();
        for &node in &self.nodes {
            phases.of_nodes.push(turn(radians_per_metre * -node).block());
        }
    }

    #[inline(always)]
    fn add_weighted<V: Lanes>(&self, zero: V, phases: &Phases, probes: Range<usize>, responses: &mut [Pair]) {
        let per_probe = self.filaments.len() * self.nodes.len();
        for (probe, response) in probes.zip(responses) {
            let mut sums = [Phasor::load(zero, &response[0]), Phasor::load(zero, &response[1])];
            let weights = &self.weights[probe * per_probe..][..per_probe];
            for (of_filament, emfs) in weights.chunks_exact(self.nodes.len()).zip(&phases.of_filaments) {
                let mut along = Phasor { re: zero, im: zero };
                for (&weight, phase) in of_filament.iter().zip(&phases.of_nodes) {
                    along = along + Phasor::load(zero, phase).times(weight);
                }
                sums = [sums[0] + along * Phasor::load(zero, &emfs[0]), sums[1] + along * Phasor::load(zero, &emfs[1])];
            }
            *response = [sums[0].block(), sums[1].block()];
        }
    }
}
