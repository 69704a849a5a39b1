//! Seeded random lines of every kind, with loads as real pins have them.

use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

pub struct Dice(ChaCha8Rng);

#[derive(Clone, Copy, Debug)]
pub enum Kind {
    Wire,
    TwoWire,
    Bundle,
    Fork,
}

/// Bare wires in line theory, and the same in full wave.
pub struct RandomLine {
    pub in_line_theory: String,
    pub in_full_wave: String,
    pub height: f64,
    /// What picks the first wire and the last, such as `, wire: w0`.
    pub first_wire: String,
    pub last_wire: String,
}

impl Dice {
    pub fn new(seed: u64) -> Self {
        Self(ChaCha8Rng::seed_from_u64(seed))
    }

    /// Evenly on a logarithmic axis, with five digits.
    pub fn between(&mut self, lowest: f64, highest: f64) -> f64 {
        let value = lowest * libm::pow(highest / lowest, self.0.random());
        format!("{value:.4e}").parse().unwrap()
    }

    pub fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.0.random_range(0..choices.len())].clone()
    }

    /// A resistor, an input with its capacitance, a filtered pin, a driver behind its lead, or a bare capacitor.
    pub fn pin(&mut self) -> String {
        let [input, lead, loss] = [self.between(1e3, 1e5), self.between(1e-9, 5e-9), self.between(0.05, 0.5)];
        let capacitor = format!("{{series: [{} F, {lead} H, {loss} ohm]}}", self.between(1e-11, 1e-7));
        match self.0.random_range(0..6) {
            0 => format!("{} ohm", self.between(1.0, 1e5)),
            1 => "50 ohm".into(),
            2 => format!("{{parallel: [{input} ohm, {} F]}}", self.between(2e-12, 1e-10)),
            3 => format!("{{parallel: [{input} ohm, {capacitor}]}}"),
            4 => format!("{{series: [{} ohm, {} H]}}", self.between(0.1, 100.0), self.between(1e-9, 1e-6)),
            _ => capacitor,
        }
    }

    /// The keys of a plane wave of 10 V/m. Waves from above and from the side have the deepest nulls.
    pub fn wave(&mut self) -> String {
        let [elevation, azimuth] = [self.0.random_range(5..90), self.0.random_range(0..360)];
        let (elevation, azimuth) = (self.pick(&[5, 90, elevation, elevation]), self.pick(&[90, azimuth, azimuth]));
        let polarization = match self.pick(&["vertical", "vertical", "horizontal", "30 deg"]) {
            // This wave's field would be at right angles to every wire.
            "vertical" if (elevation, azimuth) == (90, 90) => "30 deg",
            other => other,
        };
        format!(
            "type: plane_wave, field: 10 V/m, elevation: {elevation} deg, azimuth: {azimuth} deg, polarization: {polarization}"
        )
    }

    /// `far` is the first wire's far load, which is otherwise a pin too.
    pub fn line(&mut self, kind: Kind, far: Option<String>) -> RandomLine {
        let (length, height) = (self.between(0.3, 2.5), self.pick(&[0.01, 0.02, 0.03, 0.05, 0.05]));
        let count = match kind {
            Kind::Wire | Kind::TwoWire => 1,
            Kind::Bundle => self.pick(&[1, 2, 3]),
            Kind::Fork => 2,
        };
        let mut far = far.into_iter();
        let mut loads = || format!("near: {}, far: {}", self.pin(), far.next().unwrap_or_else(|| self.pin()));
        let loads: Vec<String> = (0..count).map(|_| loads()).collect();
        let across = match kind {
            Kind::Wire => format!("type: wire_over_ground, height: {height}"),
            Kind::TwoWire => format!("type: two_wire, spacing: {}", 2.0 * height),
            Kind::Bundle | Kind::Fork => return self.harness(matches!(kind, Kind::Fork), length, height, &loads),
        };
        let keys = format!("{across}, length: {length}, radius: 0.4 mm, conductivity: copper, {}", loads[0]);
        RandomLine {
            in_line_theory: format!("{{{keys}}}"),
            in_full_wave: format!("{{{keys}, model: full_wave}}"),
            height,
            first_wire: String::new(),
            last_wire: String::new(),
        }
    }

    /// Wires side by side. At a fork, the second one turns left.
    fn harness(&mut self, has_fork: bool, length: f64, height: f64, loads: &[String]) -> RandomLine {
        let (gap, fork, aside) = (self.pick(&[0.004, 0.006, 0.01]), length / 2.0, self.between(0.2, 0.6));
        let (mut in_bundle, mut routed) = (Vec::new(), Vec::new());
        for (index, loads) in loads.iter().enumerate() {
            let left = index as f64 * gap;
            let (last_point, corners) = match index {
                1 if has_fork => ("d", vec![[0.0, left], [fork - left, left], [fork - left, aside]]),
                _ => ("c", vec![[0.0, left], [length, left]]),
            };
            let on_ground = |[along, left]: [f64; 2]| [along, left, 0.0];
            let mut path = vec![on_ground(corners[0])];
            path.extend(corners.iter().map(|&[along, left]| [along, left, height]));
            path.push(on_ground(corners[corners.len() - 1]));
            let both = format!("radius: 0.4 mm, {loads}");
            in_bundle.push(format!("w{index}: {{{both}, route: [a, b, {last_point}], offset: [{left}, 0]}}"));
            routed.push(format!("w{index}: {{{both}, path: {path:?}}}"));
        }
        let branch = if has_fork { format!(", d: [{fork}, {aside}]") } else { String::new() };
        let points = format!("{{a: [0, 0], b: [{fork}, 0], c: [{length}, 0]{branch}}}");
        RandomLine {
            in_line_theory: format!(
                "{{type: bundle, height: {height}, conductivity: copper, points: {points}, wires: {{{}}}}}",
                in_bundle.join(", ")
            ),
            in_full_wave: format!("{{type: routed, conductivity: copper, wires: {{{}}}}}", routed.join(", ")),
            height,
            first_wire: ", wire: w0".into(),
            last_wire: format!(", wire: w{}", loads.len() - 1),
        }
    }
}

/// A scenario of the line `line`, the given `environments` and the output `out`, which has these `keys` too.
pub fn scenario(frequency: &str, line: &str, environments: &str, keys: &str) -> String {
    format!(
        "version: 1\nfrequency: {frequency}\nlines:\n  line: {line}\nenvironments: {{{environments}}}\n\
         outputs:\n  out: {{line: line, {keys}}}\n"
    )
}

/// The same `scenario` with a limit on its output.
pub fn limited(scenario: &str, side: &str, bound: f64) -> String {
    scenario.replacen("out: {", &format!("out: {{limit: {{{side}: {bound:e}}}, "), 1)
}

pub fn highest(values: &[f64]) -> f64 {
    values.iter().copied().fold(0.0, f64::max)
}
