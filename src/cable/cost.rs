//! What the solvers' work takes, in nanoseconds of one core. The figures are fitted with `benches/estimates.py` on a
//! 3 GHz processor.

use crate::numerics::chebyshev::terms_for;
use crate::physics::bundle::Bundle;
use crate::physics::{Harness, Line, Model, wavenumber};

#[derive(Clone, Copy)]
pub struct SolverCost {
    /// For one frequency, whatever the number of probes.
    pub solve: f64,
    /// For what the probes of one frequency share of an average over all directions.
    pub all_directions: f64,
    /// The others are for one probe.
    pub receiver: f64,
    pub wave: f64,
    pub turntable_wave: f64,
    pub mean_square: f64,
    pub supremum: f64,
    /// The length of the pattern's series in cosθ, if it has one.
    pub series_terms: Option<usize>,
}

impl SolverCost {
    /// That of a probe of the field itself, which needs no solving.
    pub const OF_FIELD_PROBE: Self = Self {
        solve: 0.0,
        all_directions: 0.0,
        receiver: 50.0,
        wave: 2.0,
        turntable_wave: 2.0,
        mean_square: 0.0,
        supremum: 0.0,
        series_terms: None,
    };

    pub(super) fn of_line(line: &Line, model: Model, frequency: f64, is_between_ends: bool) -> Self {
        let kl = wavenumber(frequency) * line.length;
        let has_taper = model == Model::FiniteHeight;
        let kh = if has_taper { wavenumber(frequency) * line.height } else { 0.0 };
        let stretches = if is_between_ends { 2.0 } else { 1.0 } + if line.riser_length() > 0.0 { 2.0 } else { 0.0 };
        let has_fast_kernel = line.is_lossless_in_air() && !is_between_ends;
        let mut cost = Self {
            solve: if line.conductivity.is_some() { 450.0 } else { 100.0 },
            all_directions: 0.0,
            receiver: 150.0,
            wave: 5.0 * stretches + if has_taper { 1.5 } else { 0.0 },
            turntable_wave: if has_fast_kernel { 0.9 } else { 7.0 * stretches },
            mean_square: (32.0 + 1.4 * kl + 6.0 * kh) * if has_taper { 80.0 + 8.0 * kh } else { 20.0 },
            supremum: (4.0 * kl + 8.0 * kh + 40.0) * stretches * if has_taper { 700.0 } else { 250.0 },
            series_terms: Some(terms_for(kl) * if has_taper { 6 } else { 1 }),
        };
        let has_closed_forms = has_fast_kernel && !has_taper;
        if has_closed_forms {
            cost.mean_square = 20.0;
            cost.supremum = 200.0;
        }
        cost
    }

    pub(super) fn of_bundle(bundle: &Bundle, frequency: f64) -> Self {
        let work = bundle.work(frequency);
        let wave = 0.2 * work.terms + 2.5 * work.phases;
        let [whole, across] = [bundle.diameter(), bundle.width()].map(|size| wavenumber(frequency) * size);
        let directions = (whole / 2.0 + 8.0) * (across / 2.0 + 5.0);
        Self {
            solve: 5000.0 + 0.6 * work.of_network,
            all_directions: 4.0 * work.phases * directions,
            receiver: 500.0 + 0.4 * work.of_probe + 5.0 * work.terms,
            wave,
            turntable_wave: wave,
            mean_square: 0.3 * work.terms * directions,
            supremum: ((3.0 * whole + 16.0) * (3.0 * across + 16.0) + 1000.0) * wave,
            series_terms: None,
        }
    }

    /// That of a `bundle` in full wave, from this one in line theory.
    pub(super) fn in_full_wave(self, bundle: &Bundle, frequency: f64, refinement: f64) -> Self {
        let shape = bundle.runs_shape();
        let unknowns = shape.unknowns(frequency, refinement) as f64;
        let stretches = &bundle.layout.stretches;
        let wires = stretches.iter().map(|stretch| stretch.strands.len()).fold(1, usize::max) as f64;
        let of_risers = 1.0 + 2.0 * shape.risers.len() as f64 / stretches.len() as f64;
        let of_networks = self.solve * of_risers * (2.0 + unknowns / (5.0 * (wires + 12.0)));
        let of_moments = unknowns * (12_000.0 + unknowns * (60.0 + 3.0 * wires + 0.17 * unknowns));
        Self {
            solve: of_networks + of_moments,
            receiver: self.receiver + unknowns * (100.0 + wires * (20.0 + 2.0 * wires)),
            all_directions: 2.0 * self.all_directions + 4000.0 * unknowns,
            mean_square: 1.5 * self.mean_square,
            ..self
        }
    }

    pub(super) fn of_moments(harness: &Harness, frequency: f64, is_between_ends: bool) -> Self {
        let unknowns = harness.unknowns(frequency) as f64;
        let size = harness.box_size();
        let diagonal = wavenumber(frequency) * size.diagonal;
        let across = wavenumber(frequency) * size.across;
        let wave = 60.0 + 1.2 * unknowns;
        let substitution = if is_between_ends { 5.0 * unknowns * unknowns } else { 0.0 };
        Self {
            solve: unknowns * unknowns * (35.0 + 0.08 * unknowns),
            all_directions: 0.0,
            receiver: 2000.0 + 30.0 * unknowns + substitution,
            wave,
            turntable_wave: wave,
            mean_square: (2.0 * diagonal + 32.0) * (across / 2.0 + 8.0) * wave,
            supremum: ((3.0 * diagonal + 16.0) * (3.0 * across + 16.0) + 1000.0) * wave,
            series_terms: None,
        }
    }
}
