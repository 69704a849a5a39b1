//! Rows of current elements, and the sum of a plane wave's emf over them and their images.

use std::f64::consts::FRAC_PI_2;
use std::ops::Range;

use crate::numerics::chebyshev::Pair;
use crate::numerics::lanes::{Block, LANES, Lanes, Phasor, Real, sinc, sinc_of_small, turn, vectorized};
use crate::numerics::matrix::Matrix;
use crate::numerics::vector::{Vector, dot, minus, scaled, step};
use crate::physics::receiving::currents::Currents;
use crate::physics::receiving::wave::{Angles, Waves, mirrored, project};

/// Parallel filaments, each with an element at every node. Their phases are a product, so few need to be computed.
pub struct Radiator {
    filaments: Vec<Filament>,
    /// The unit vector along which the nodes lie, and their distances from the filaments' centres.
    forward: Vector,
    nodes: Vec<f64>,
    probes: usize,
    /// By filament, then by node, then by probe, with the probes in blocks of eight.
    weights: Vec<Phasor<Block>>,
}

#[derive(Clone, Copy)]
pub struct Filament {
    centre: Vector,
    direction: Vector,
    shape: FilamentShape,
}

#[derive(Clone, Copy, PartialEq)]
enum FilamentShape {
    /// The direction is a unit vector.
    Point,
    /// The direction is a piece of wire with a uniform current.
    Piece,
    /// A vertical piece from the ground with a uniform current, together with its image.
    RiserAndImage,
}

impl Filament {
    pub fn point(centre: Vector, direction: Vector) -> Self {
        Self { centre, direction, shape: FilamentShape::Point }
    }

    pub fn between(from: Vector, to: Vector) -> Self {
        let direction = minus(to, from);
        if direction[1] == 0.0 && direction[2] == 0.0 && (from[0] == 0.0 || to[0] == 0.0) {
            return Self {
                centre: [0.0, to[1], to[2]],
                direction: scaled(direction, 2.0),
                shape: FilamentShape::RiserAndImage,
            };
        }
        Self { centre: step(from, 0.5, direction), direction, shape: FilamentShape::Piece }
    }

    /// An image's current keeps its vertical part and reverses the rest.
    fn image(self) -> Self {
        Self { centre: mirrored(self.centre), direction: scaled(mirrored(self.direction), -1.0), ..self }
    }

    /// Its emf at α = 0 and at α = 90°.
    #[inline(always)]
    fn emfs<V: Lanes>(&self, wave: &WaveVectors<V>) -> [Phasor<V>; 2] {
        let mut phase = turn(-project(wave.k, self.centre));
        if self.shape != FilamentShape::Point {
            let half_angle = project(wave.k, self.direction) * 0.5;
            let is_short = dot(self.direction, self.direction) <= wave.quarter_wavelength_squared;
            phase = phase.scaled(if is_short { sinc_of_small(half_angle) } else { sinc(half_angle) });
        }
        [phase.scaled(project(wave.fields[0], self.direction)), phase.scaled(project(wave.fields[1], self.direction))]
    }
}

/// The wave vectors of eight directions, and their fields at α = 0 and at α = 90°.
pub struct WaveVectors<V> {
    k: [V; 3],
    fields: [[V; 3]; 2],
    quarter_wavelength_squared: f64,
}

impl<V: Lanes> WaveVectors<V> {
    #[inline(always)]
    pub fn new(zero: V, waves: &Waves, wavenumber: f64) -> Self {
        let angles = Angles::load(zero, waves);
        let [x, y, z] = angles.direction();
        let quarter_wavelength = FRAC_PI_2 / wavenumber;
        Self {
            k: [x * wavenumber, y * wavenumber, z * wavenumber],
            fields: angles.polarisations(),
            quarter_wavelength_squared: quarter_wavelength * quarter_wavelength,
        }
    }
}

/// Room for the work on one radiator.
#[derive(Default)]
pub struct Scratch {
    /// For the row and for its image, the radians per metre for which the sums hold.
    summed_for: [Option<Block>; 2],
    /// Σ weight·phase over the nodes, by probe and then by filament.
    sums: [Vec<Phasor<Block>>; 2],
    node_phases: Vec<Phasor<Block>>,
    emfs: Vec<Pair>,
}

impl Scratch {
    /// Must be called before it serves another radiator or other probes.
    pub fn forget(&mut self) {
        self.summed_for = [None; 2];
    }
}

/// The row of elements itself, or its image in the ground.
#[derive(Clone, Copy, PartialEq)]
enum RowOrImage {
    Row = 0,
    Image = 1,
}

impl Radiator {
    /// Its weights are all 0. Without `nodes`, each filament has one element, at its centre.
    pub fn new(filaments: Vec<Filament>, forward: Vector, nodes: Vec<f64>, probes: usize) -> Self {
        let weights = vec![Phasor::default(); filaments.len() * nodes.len().max(1) * probes.div_ceil(LANES)];
        Self { filaments, forward, nodes, probes, weights }
    }

    /// The weights of one filament, by node and then by block of probes.
    #[inline(always)]
    fn range_of(&self, filament: usize) -> Range<usize> {
        let size = self.nodes.len().max(1) * self.probes.div_ceil(LANES);
        filament * size..(filament + 1) * size
    }

    /// Sets the weights at a `node` to `factor` times the `rows`, which hold all probes for one filament after the other.
    pub fn set_weights<'a>(&mut self, node: usize, rows: impl Iterator<Item = &'a [Phasor<Block>]>, factor: f64) {
        for (filament, row) in rows.enumerate() {
            let first = self.range_of(filament).start + node * row.len();
            for (weights, entries) in self.weights[first..].iter_mut().zip(row) {
                *weights =
                    Phasor { re: entries.re.map(|part| part * factor), im: entries.im.map(|part| part * factor) };
            }
        }
    }

    pub fn set_all_weights(&mut self, node: usize, matrix: &Matrix, factor: f64) {
        self.set_weights(node, (0..matrix.rows()).map(|row| matrix.row(row)), factor);
    }

    /// Sets each filament's weights at a `node` to a sum of the `rows`, for which it has so many of the `shares` in turn.
    pub fn set_mixed_weights(&mut self, node: usize, shares: &[f64], rows: &[&[Phasor<Block>]]) {
        let blocks = self.probes.div_ceil(LANES);
        let of_filaments = self.weights.chunks_exact_mut(self.nodes.len() * blocks);
        vectorized!(zero => for (weights, shares) in of_filaments.zip(shares.chunks_exact(rows.len())) {
            for (block, weight) in weights[node * blocks..][..blocks].iter_mut().enumerate() {
                let mut sum = Phasor { re: zero, im: zero };
                for (row, &share) in rows.iter().zip(shares) {
                    sum = sum + Phasor::load(zero, &row[block]).scaled(zero.filled(share));
                }
                *weight = sum.block();
            }
        });
    }

    /// Adds its elements to the `currents` of a `probe`, for a field that changes by so many `radians_per_metre`.
    pub fn add_currents(&self, probe: usize, radians_per_metre: f64, currents: &mut Currents) {
        let weight = |filament: usize, node: usize| {
            self.weights[self.range_of(filament)][node * self.probes.div_ceil(LANES) + probe / LANES]
                .lane(probe % LANES)
        };
        for (node, &distance) in self.nodes.iter().enumerate() {
            for (index, filament) in self.filaments.iter().enumerate() {
                currents.add_element(
                    step(filament.centre, distance, self.forward),
                    filament.direction,
                    weight(index, node),
                );
            }
        }
        for (index, filament) in self.filaments.iter().enumerate().filter(|(_, it)| it.shape != FilamentShape::Point) {
            let ends = [-0.5, 0.5].map(|share| step(filament.centre, share, filament.direction));
            // Only a riser's image reaches below the ground.
            currents.add_piece(ends.map(|[x, y, z]| [x.max(0.0), y, z]), radians_per_metre, |_| weight(index, 0));
        }
    }

    /// A level row and its image have the same phases along them, so they are summed as one.
    #[inline(always)]
    fn parts(&self) -> &'static [RowOrImage] {
        if self.forward[0] == 0.0 { &[RowOrImage::Row] } else { &[RowOrImage::Row, RowOrImage::Image] }
    }

    /// Each filament's emf in one of the [`Self::parts`].
    #[inline(always)]
    fn find_emfs<V: Lanes>(&self, wave: &WaveVectors<V>, part: RowOrImage, all: &mut Vec<Pair>) {
        all.clear();
        all.reserve(self.filaments.len());
        for filament in &self.filaments {
            let mut emfs = if part == RowOrImage::Row { *filament } else { filament.image() }.emfs(wave);
            if self.parts().len() == 1 && filament.shape != FilamentShape::RiserAndImage {
                let of_image = filament.image().emfs(wave);
                emfs = [emfs[0] + of_image[0], emfs[1] + of_image[1]];
            }
            all.push([emfs[0].block(), emfs[1].block()]);
        }
    }

    /// The phase at each node of one of the [`Self::parts`].
    #[inline(always)]
    fn find_phases<V: Lanes>(&self, radians_per_metre: V, phases: &mut Vec<Phasor<Block>>) {
        phases.clear();
        phases.reserve(self.nodes.len());
        for &node in &self.nodes {
            phases.push(turn(radians_per_metre * -node).block());
        }
    }

    #[inline(always)]
    fn radians_per_metre<V: Lanes>(&self, wave: &WaveVectors<V>, part: RowOrImage) -> V {
        project(wave.k, if part == RowOrImage::Row { self.forward } else { mirrored(self.forward) })
    }

    /// Adds its part to the `responses` of all probes, eight to a block, for a `wave` that fills all lanes. Each sum has
    /// the order of [`Self::add_responses`], and so its bits.
    #[inline(always)]
    pub fn add_responses_to_one<V: Lanes>(
        &self,
        zero: V,
        wave: &WaveVectors<V>,
        scratch: &mut Scratch,
        responses: &mut [Pair],
    ) {
        let blocks = responses.len();
        for &part in self.parts() {
            self.find_emfs(wave, part, &mut scratch.emfs);
            self.find_phases(self.radians_per_metre(wave, part), &mut scratch.node_phases);
            for (filament, emfs) in scratch.emfs.iter().enumerate() {
                let weights = &self.weights[self.range_of(filament)];
                for (block, response) in responses.iter_mut().enumerate() {
                    let mut sum = if self.nodes.is_empty() {
                        Phasor::load(zero, &weights[block])
                    } else {
                        Phasor { re: zero, im: zero }
                    };
                    for (of_node, phase) in weights.chunks_exact(blocks).zip(&scratch.node_phases) {
                        sum = sum + Phasor::load(zero, phase) * Phasor::load(zero, &of_node[block]);
                    }
                    for (total, emf) in response.iter_mut().zip(emfs) {
                        *total = (Phasor::load(zero, total) + sum * Phasor::load(zero, emf)).block();
                    }
                }
            }
        }
    }

    /// Adds its part to the `responses` of the `probes`, for eight waves.
    #[inline(always)]
    pub fn add_responses<V: Lanes>(
        &self,
        zero: V,
        wave: &WaveVectors<V>,
        probes: Range<usize>,
        scratch: &mut Scratch,
        responses: &mut [Pair],
    ) {
        for &part in self.parts() {
            self.find_emfs(wave, part, &mut scratch.emfs);
            if self.nodes.is_empty() {
                self.add_single_elements(zero, probes.clone(), &scratch.emfs, responses);
                continue;
            }
            self.sum_along(zero, self.radians_per_metre(wave, part), probes.clone(), part, scratch);
            for (response, sums) in responses.iter_mut().zip(scratch.sums[part as usize].chunks(self.filaments.len())) {
                let mut totals = [Phasor::load(zero, &response[0]), Phasor::load(zero, &response[1])];
                for (sum, emfs) in sums.iter().zip(&scratch.emfs) {
                    let sum = Phasor::load(zero, sum);
                    totals = [
                        totals[0] + sum * Phasor::load(zero, &emfs[0]),
                        totals[1] + sum * Phasor::load(zero, &emfs[1]),
                    ];
                }
                *response = [totals[0].block(), totals[1].block()];
            }
        }
    }

    /// Filaments of one element need no sum along them.
    #[inline(always)]
    fn add_single_elements<V: Lanes>(&self, zero: V, probes: Range<usize>, emfs: &[Pair], responses: &mut [Pair]) {
        for (response, probe) in responses.iter_mut().zip(probes) {
            let mut totals = [Phasor::load(zero, &response[0]), Phasor::load(zero, &response[1])];
            for (weights, emfs) in self.weights.chunks_exact(self.probes.div_ceil(LANES)).zip(emfs) {
                let weight = weights[probe / LANES].lane(probe % LANES);
                totals = [
                    totals[0] + Phasor::load(zero, &emfs[0]).times(weight),
                    totals[1] + Phasor::load(zero, &emfs[1]).times(weight),
                ];
            }
            *response = [totals[0].block(), totals[1].block()];
        }
    }

    /// Waves at the same angle to the row have the same sums, so those of the last block are kept if they serve.
    #[inline(always)]
    fn sum_along<V: Lanes>(
        &self,
        zero: V,
        radians_per_metre: V,
        probes: Range<usize>,
        part: RowOrImage,
        scratch: &mut Scratch,
    ) {
        if scratch.summed_for[part as usize].replace(radians_per_metre.block()) == Some(radians_per_metre.block()) {
            return;
        }
        self.find_phases(radians_per_metre, &mut scratch.node_phases);
        let sums = &mut scratch.sums[part as usize];
        sums.resize(probes.len() * self.filaments.len(), Phasor::default());
        let blocks = self.probes.div_ceil(LANES);
        for filament in 0..self.filaments.len() {
            let weights = &self.weights[self.range_of(filament)];
            // Two probes advance together, so that neither sum waits for its own last term. An odd one is summed twice.
            for first in probes.clone().step_by(2) {
                let pair = [first, (first + 1).min(probes.end - 1)];
                let mut totals = [Phasor { re: zero, im: zero }; 2];
                for (of_node, phase) in weights.chunks_exact(blocks).zip(&scratch.node_phases) {
                    let phase = Phasor::load(zero, phase);
                    for (total, probe) in totals.iter_mut().zip(pair) {
                        *total = *total + phase.times(of_node[probe / LANES].lane(probe % LANES));
                    }
                }
                for (total, probe) in totals.into_iter().zip(pair) {
                    sums[(probe - probes.start) * self.filaments.len() + filament] = total.block();
                }
            }
        }
    }
}
