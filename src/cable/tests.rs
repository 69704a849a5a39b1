//! Any field on any cable: the integral along the currents against the patterns, and against lumped sources.

use std::f64::consts::PI;
use std::path::Path;
use std::sync::Arc;

use proptest::prelude::*;

use super::*;
use crate::numerics::complex::{Complex, abs};
use crate::numerics::seeded;
use crate::numerics::vector::Vector;
use crate::physics::receiving::currents::{ComplexVector, Field, readings};
use crate::physics::{Place, PlaneWave, Quantity, Risers, wavenumber};
use crate::scenario::model::NamedLine;
use crate::scenario::{Files, Scenario, TextPlace};

const PINS: &str = "near: {series: [1 nF, 2 nH, 0.1 ohm]}, far: {parallel: [47 kohm, 10 pF]}";

/// Lines of every solver. Each has a wire along the axis from 0 to at least 1 m.
const LINES: [&str; 9] = [
    "type: wire_over_ground, length: 1.5 m, height: 3 cm, radius: 1 mm, conductivity: copper, PINS",
    "type: wire_over_ground, length: 1.5 m, height: 5 cm, radius: 1 mm, model: finite_height, velocity_factor: 0.8, PINS",
    "type: two_wire, length: 1.2 m, spacing: 2 cm, radius: 1 mm, model: finite_height, PINS",
    "type: two_wire, length: 1.2 m, spacing: 4 cm, radius: 1 mm, model: full_wave, PINS",
    "type: wire_over_ground, length: 1.1 m, height: 5 cm, radius: 1 mm, model: full_wave, PINS",
    "type: bundle, model: full_wave, height: 5 cm, length: 1.1 m, wires: {a: &w {radius: 0.4 mm, insulation: {thickness: 0.3 mm, permittivity: 3}, PINS}, pair: {twist: 25 mm, wires: {b: *w, c: *w}}}",
    "type: routed, wires: {a: {path: [[0, 0, 0], [0, 0, 5 cm], [1 m, 0, 5 cm], [1 m, 30 cm, 8 cm], [1 m, 30 cm, 0]], radius: 1 mm, PINS}}",
    "type: bundle, height: 5 cm, length: 1.3 m, wires: {a: {radius: 0.5 mm, offset: [0, 0], PINS}, b: {radius: 0.5 mm, offset: [3 mm, 1 mm], PINS}}",
    "type: bundle, height: 5 cm, points: {p: [0, 0], q: [1 m, 0], r: [1.2 m, 30 cm, 9 cm]}, wires: {a: &w {radius: 0.4 mm, insulation: {thickness: 0.3 mm, permittivity: 3}, PINS}, pair: {twist: 25 mm, wires: {b: *w, c: *w}}, cable: {near: 10 nH, far: short, shield: {radius: 2 mm, transfer_impedance: {resistance: 0.01 ohm/m}}, wires: {d: *w}}}",
];

fn cable(line: &str) -> Arc<Cable> {
    let text = format!("version: 1\nlines: {{line: {{{}}}}}", line.replace("PINS", PINS));
    let files = Files::archived([("line.yaml".into(), text)].into());
    let scenario = Scenario::load(Path::new("line.yaml"), &[], files.into(), &mut Vec::new()).ok().unwrap();
    let mut reader = scenario.reader(&[]);
    let line = NamedLine::at_index(0, &mut reader).unwrap_or_else(|| panic!("{}", reader.problems[0].cause));
    BuiltLine::new(&line, &SolverCache::default()).at(1e6).unwrap_or_else(|problem| panic!("{}", problem.cause))
}

fn probe(wires: &[usize], quantity: Quantity, place: Place) -> Probe<'_> {
    let target = ProbeTarget::Wires(WireTarget::new(wires, Mode::Single, place));
    Probe { target, quantity, key: TextPlace::default() }
}

/// An emf of 1 V along the axis, spread around one place as a normal law.
struct Bump {
    centre: f64,
    deviation: f64,
}

impl Field for Bump {
    fn at(&self, [_, _, z]: Vector, _: f64, _: bool) -> ComplexVector {
        let distance = (z - self.centre) / self.deviation;
        let density = libm::exp(-0.5 * distance * distance) / (2.0 * PI).sqrt();
        [Complex::ZERO, Complex::ZERO, (density / self.deviation).into()]
    }

    fn delay_to(&self, _: &[Vector]) -> f64 {
        0.0
    }

    fn radians_per_metre(&self, _: f64) -> f64 {
        5.0 / self.deviation
    }
}

proptest! {
    #![proptest_config(seeded(6))]

    #[test]
    fn a_plane_wave_gives_the_same_along_the_currents_as_by_the_pattern(
        elevation in 5.0..85.0, azimuth in 0.0..360.0, polarization in 0.0..180.0, decades in 5.0..8.9, position in 0.1..0.9
    ) {
        let wave = PlaneWave::from_site(elevation, azimuth, polarization);
        let frequency = libm::exp10(decades);
        let with_risers = Variation::Risers(Risers { length_over_height: 0.8, radiate: true });
        for line in LINES {
            let as_given = cable(line);
            for cable in as_given.varied(with_risers).into_iter().chain([as_given]) {
                let wires: Vec<usize> = (0..cable.geometry.wires.len()).collect();
                let mut probes = Vec::new();
                for wire in wires.chunks(1) {
                    for quantity in [Quantity::Voltage, Quantity::Current] {
                        probes.extend([Place::Near, Place::Far, Place::Along(position)].map(|at| probe(wire, quantity, at)));
                    }
                }
                probes.retain(|probe| cable.check_probe(frequency, probe).is_ok());
                let solution = cable.solve(frequency).ok().unwrap();
                let currents = solution.currents(&probes, wavenumber(frequency)).ok().unwrap();
                let receivers = solution.receivers(&probes).ok().unwrap();
                prop_assert!(receivers.len() >= 5);
                for (integral, receiver) in readings(&currents, &wave, frequency).into_iter().zip(receivers) {
                    let by_pattern = receiver.response(&wave);
                    prop_assert!(abs(integral - by_pattern) <= 1e-6 * abs(by_pattern), "{line}: {integral} {by_pattern}");
                }
            }
        }
    }

    /// The bump is far narrower than a wavelength, so the solvers must sample it more finely than any wave.
    #[test]
    fn a_narrow_field_acts_as_a_clamp_does(centre in 0.3..0.7, decades in 4.0..7.5) {
        let frequency = libm::exp10(decades);
        for line in LINES.into_iter().filter(|line| !line.contains("two_wire") && !line.contains("conductivity")) {
            let cable = cable(line);
            let riser = if cable.accuracy(frequency).has_segments() && cable.geometry.bundle().is_none() { 0.05 } else { 0.0 };
            let wires: Vec<usize> = (0..cable.geometry.wires.len()).collect();
            let clamped = WireTarget::new(&wires, Mode::Common, Place::Along(centre + riser));
            let clamp = LumpedSource { target: ProbeTarget::Wires(clamped), key: TextPlace::default() };
            let probes = [probe(&[0], Quantity::Voltage, Place::Far), probe(&[0], Quantity::Current, Place::Near)];
            let solution = cable.solve(frequency).ok().unwrap();
            let in_field = solution.readings(&Bump { centre, deviation: 0.01 }, frequency, &probes).ok().unwrap();
            for (spread, lumped) in in_field.into_iter().zip(solution.transfers(&[clamp], &probes).ok().unwrap().concat()) {
                prop_assert!(abs(spread - lumped) < 1e-3 * abs(lumped), "{line}: {spread} {lumped}");
            }
        }
    }
}
