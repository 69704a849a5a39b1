//! Line theory against a numerical integration of the telegrapher's equations.
//!
//! The reference shares no formula with the solution under test. It has its own constants, its own R′, L′, C′ and G′,
//! skin effect, loads and wave, and it takes its sources from the E and H of that wave.

use std::f64::consts::PI;

use proptest::prelude::*;

use crate::numerics::complex::{Complex, J, abs, cis};
use crate::numerics::seeded;
use crate::physics::{Conductor, Line, Model, Place, PlaneWave, Quantity, Termination};

/// μ₀ in H/m and ε₀ in F/m, from CODATA 2018.
const MU_0: f64 = 1.25663706212e-6;
const EPSILON_0: f64 = 8.8541878128e-12;

const FREQUENCY: f64 = 3e8;
const OMEGA: f64 = 2.0 * PI * FREQUENCY;
const RADIUS: f64 = 1e-3;

/// A line, its loads and a wave in plain numbers, from which the reference and the solution under test are both built.
#[derive(Clone, Debug)]
struct Experiment {
    over_ground: bool,
    length: f64,
    height: f64,
    losses: Option<Losses>,
    model: Model,
    near: SeriesRlc,
    far: SeriesRlc,
    /// θ, φ and α.
    degrees: [f64; 3],
}

#[derive(Clone, Copy, Debug)]
struct Losses {
    conductivity: f64,
    velocity_factor: f64,
    loss_tangent: f64,
}

#[derive(Clone, Copy, Debug)]
struct SeriesRlc {
    resistance: f64,
    inductance: f64,
    capacitance: Option<f64>,
}

impl SeriesRlc {
    fn impedance(self) -> Complex {
        let of_capacitor = self.capacitance.map_or(0.0, |capacitance| -1.0 / (OMEGA * capacitance));
        Complex::new(self.resistance, OMEGA * self.inductance + of_capacitor)
    }

    fn termination(self) -> Termination {
        let mut parts = vec![Termination::resistor(self.resistance), Termination::Inductor(self.inductance)];
        parts.extend(self.capacitance.map(Termination::Capacitor));
        Termination::Series(parts)
    }
}

/// The classical Runge–Kutta method for two unknowns, in equal steps between `from` and `to`.
fn runge_kutta(
    from: f64,
    to: f64,
    start: [Complex; 2],
    slope: impl Fn(f64, [Complex; 2]) -> [Complex; 2],
) -> [Complex; 2] {
    const STEPS: u32 = 4000;
    let dx = (to - from) / f64::from(STEPS);
    let moved =
        |state: [Complex; 2], slope: [Complex; 2], by: f64| [state[0] + slope[0] * by, state[1] + slope[1] * by];
    let mut state = start;
    for step in 0..STEPS {
        let x = from + f64::from(step) * dx;
        let k1 = slope(x, state);
        let k2 = slope(x + dx / 2.0, moved(state, k1, dx / 2.0));
        let k3 = slope(x + dx / 2.0, moved(state, k2, dx / 2.0));
        let k4 = slope(x + dx, moved(state, k3, dx));
        for part in 0..2 {
            state[part] += (k1[part] + 2.0 * (k2[part] + k3[part]) + k4[part]) * dx / 6.0;
        }
    }
    state
}

/// A wire's internal impedance in Ω/m: the field E at its surface over the current I inside it. Faraday's and Ampère's
/// laws are integrated outwards along the radius r, as dE/dr = jωμ₀I/(2πr) and dI/dr = 2πrσE.
fn internal_impedance(conductivity: f64) -> Complex {
    // What lies deeper than twenty skin depths changes the result by e⁻⁴⁰.
    let skin_depth = (2.0 / (OMEGA * MU_0 * conductivity)).sqrt();
    let innermost = (RADIUS - 20.0 * skin_depth).max(1e-3 * RADIUS);
    let start = [Complex::ONE, Complex::from(PI * innermost * innermost * conductivity)];
    let [field, current] = runge_kutta(innermost, RADIUS, start, |r, [field, current]| {
        [J * OMEGA * MU_0 * current / (2.0 * PI * r), 2.0 * PI * r * conductivity * field]
    });
    field / current
}

impl Experiment {
    /// Z′ = R′ + jωL′ and Y′ = G′ + jωC′.
    fn per_metre(&self) -> [Complex; 2] {
        let wires = if self.over_ground { 1.0 } else { 2.0 };
        let ratio = self.height / RADIUS;
        let geometry = wires * libm::log(ratio + (ratio * ratio - 1.0).sqrt()) / (2.0 * PI);
        let inductance = MU_0 * geometry;
        let capacitance_in_air = EPSILON_0 / geometry;
        let Some(losses) = self.losses else { return [J * OMEGA * inductance, J * OMEGA * capacitance_in_air] };
        let capacitance = capacitance_in_air / (losses.velocity_factor * losses.velocity_factor);
        let conductance = OMEGA * capacitance * losses.loss_tangent;
        [
            wires * internal_impedance(losses.conductivity) + J * OMEGA * inductance,
            conductance + J * OMEGA * capacitance,
        ]
    }

    /// k, Eₓ and H_y of the wave at the origin.
    fn incident_wave(&self) -> ReferenceWave {
        let [(sin_theta, cos_theta), (sin_phi, cos_phi), (sin_alpha, cos_alpha)] =
            self.degrees.map(|degrees| libm::sincos(degrees.to_radians()));
        let k = OMEGA * (MU_0 * EPSILON_0).sqrt();
        ReferenceWave {
            k_x: k * sin_theta * cos_phi,
            k_z: k * cos_theta,
            // E = cosα·θ̂ + sinα·φ̂, and ηH = cosα·φ̂ − sinα·θ̂.
            e_x: cos_alpha * cos_theta * cos_phi - sin_alpha * sin_phi,
            h_y: (cos_alpha * cos_phi - sin_alpha * cos_theta * sin_phi) * (EPSILON_0 / MU_0).sqrt(),
        }
    }

    /// The total voltage and the current towards the far end at `position`, from Taylor's equations
    /// dU/dz = −Z′I + jωμ₀ ∫H_y dx and dI/dz = −Y′(U + ∫Eₓ dx).
    fn integrated(&self, position: f64) -> [Complex; 2] {
        let [series, shunt] = self.per_metre();
        let wave = self.incident_wave();
        // The integrals run from −h to h. Over ground, the reflected wave stands in for the lower half.
        let width = if self.model == Model::Classical || wave.k_x == 0.0 {
            2.0 * self.height
        } else {
            2.0 * libm::sin(wave.k_x * self.height) / wave.k_x
        };
        let advance = |start: [Complex; 2], field_strength: f64, to: f64| {
            runge_kutta(0.0, to, start, |z, [voltage, current]| {
                let across = field_strength * width * cis(-wave.k_z * z);
                [J * OMEGA * MU_0 * wave.h_y * across - series * current, -shunt * (voltage + wave.e_x * across)]
            })
        };

        // The shooting method: the near load allows any multiple of one start, and the far load decides which.
        let start = [self.near.impedance(), -Complex::ONE];
        let mismatch = |[voltage, current]: [Complex; 2]| voltage - self.far.impedance() * current;
        let driven = advance([Complex::ZERO; 2], 1.0, self.length);
        let undriven = advance(start, 0.0, self.length);
        let multiple = -mismatch(driven) / mismatch(undriven);
        advance(start.map(|part| part * multiple), 1.0, position)
    }

    fn line_under_test(&self) -> Line {
        let wire = Conductor::Radius(RADIUS);
        let bare = if self.over_ground {
            Line::over_ground(self.length, self.height, wire).unwrap()
        } else {
            Line::two_wire(self.length, 2.0 * self.height, wire).unwrap()
        };
        let Some(losses) = self.losses else { return bare };
        let lossy = bare.with_conductivity(losses.conductivity).unwrap();
        lossy.with_dielectric(losses.velocity_factor, losses.loss_tangent).unwrap()
    }
}

struct ReferenceWave {
    k_x: f64,
    k_z: f64,
    e_x: f64,
    h_y: f64,
}

prop_compose! {
    fn any_load()(
        resistance in 1.0..2000.0,
        inductance in prop_oneof![Just(0.0), 0.0..3e-7],
        capacitance in prop::option::of(1e-12..1e-10),
    ) -> SeriesRlc {
        SeriesRlc { resistance, inductance, capacitance }
    }
}

prop_compose! {
    /// The skin depth runs from about the radius down to a three-hundredth of it. On a lossier line, the growing wave
    /// would take the digits of the shooting method.
    fn any_losses()(decades in 3.0..8.0, velocity_factor in 0.6..1.0, loss_tangent in 0.0..0.05) -> Losses {
        Losses { conductivity: libm::exp10(decades), velocity_factor, loss_tangent }
    }
}

prop_compose! {
    fn any_experiment()(
        over_ground in any::<bool>(),
        length in 0.01..3.0,
        height in 0.005..0.25,
        losses in prop::option::of(any_losses()),
        model in prop::sample::select(vec![Model::Classical, Model::FiniteHeight]),
        near in any_load(),
        far in any_load(),
        degrees in [0.0..180.0, 0.0..360.0, 0.0..180.0],
    ) -> Experiment {
        Experiment { over_ground, length, height, losses, model, near, far, degrees }
    }
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn responses_solve_the_telegraphers_equations(experiment in any_experiment(), share in 0.0..1.0f64) {
        let line = experiment.line_under_test();
        let ends = [experiment.near.termination(), experiment.far.termination()];
        let [theta, phi, alpha] = experiment.degrees;
        let wave = PlaneWave::new(theta, phi, alpha);
        let inside = share * experiment.length;
        for (place, position) in [(Place::Near, 0.0), (Place::Along(inside), inside), (Place::Far, experiment.length)] {
            let [voltage, onward_current] = experiment.integrated(position);
            let current = if place == Place::Near { -onward_current } else { onward_current };
            for (quantity, wanted) in [(Quantity::Voltage, voltage), (Quantity::Current, current)] {
                let receiver = line.receiver(FREQUENCY, experiment.model, &ends, quantity, place).unwrap();
                let error = abs(receiver.response(&wave) - wanted) / receiver.chamber_rms();
                prop_assert!(error < 1e-8, "{quantity:?} at {place:?} is off by {error:e}");
            }
        }
    }
}
