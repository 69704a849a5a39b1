//! A harness as input for NEC-2, whose X, Y and Z are along, left and up.

use super::super::{Error, PlaneWave, SPEED_OF_LIGHT};
use super::Harness;
use super::route::{Wire, size};
use crate::numerics::complex::Complex;
use crate::numerics::vector::{Vector, dot};

/// NEC has no open circuit.
const OPEN: f64 = 1e12;

/// A segment, by its wire card's tag and its number there.
type Segment = (usize, usize);

impl Harness {
    /// A deck that lights the wires with `wave` at 1 V/m (NEC prints amplitudes, so read its currents as rms) at each of
    /// the `frequencies`, and prints the current in the near or the `far` load of one `wire`.
    pub(crate) fn nec_deck(
        &self,
        frequencies: &[f64],
        wave: &PlaneWave,
        wire: usize,
        far: bool,
    ) -> Result<String, Error> {
        let wavelength = SPEED_OF_LIGHT / frequencies.iter().copied().fold(0.0, f64::max);
        let (mut geometry, mut ports, mut metals) = (Vec::new(), Vec::<Segment>::new(), Vec::new());
        for wire in self.wires.iter() {
            let wanted = (wavelength / 40.0).min((wire.top() / 4.0).max(wire.length() / 1000.0)).max(6.0 * wire.radius);
            let (first, mut counts) = (geometry.len() + 1, Vec::new());
            for piece in self.nec_pieces(wire) {
                let count = ((size(piece) / wanted).round() as usize).max(1) | usize::from(!self.over_ground());
                let numbers: Vec<String> =
                    piece.as_flattened().iter().chain([&wire.radius]).map(|&x| number(x)).collect();
                geometry.push(format!("GW {} {count} {}", geometry.len() + 1, numbers.join(" ")));
                metals.extend(wire.conductivity.map(|sigma| format!("LD 5 {} 0 0 {}", geometry.len(), number(sigma))));
                counts.push(count);
            }
            ports.extend(match counts[..] {
                [near, _, far, _] if !self.over_ground() => [(first, near.div_ceil(2)), (first + 2, far.div_ceil(2))],
                _ => [(first, 1), (geometry.len(), counts[counts.len() - 1])],
            });
        }
        let (tag, segment) = ports[2 * wire + usize::from(far)];
        let mut cards = vec![
            "CM Exported by emcouple. Lengths in m. X is along, Y left, Z up.".to_owned(),
            format!("CM One plane wave of 1 V/m. The observed load is tag {tag}, segment {segment}."),
            "CE".to_owned(),
        ];
        cards.extend(geometry);
        cards.push(if self.over_ground() { "GE 1\nGN 1" } else { "GE 0" }.to_owned());
        cards.push(format!("PT 0 {tag} {segment} {segment}"));
        for &frequency in frequencies {
            cards.push(format!("FR 0 1 0 0 {} 0", number(frequency / 1e6)));
            for (load, (tag, segment)) in self.port_loads(frequency)?.iter().zip(&ports) {
                let open = load.current == Complex::ZERO;
                let z = if open { OPEN.into() } else { self.reference(frequency) * load.voltage / load.current };
                cards.push(format!("LD 4 {tag} {segment} {segment} {} {}", number(z.re), number(z.im)));
            }
            cards.extend(metals.iter().cloned());
            cards.push(format!("EX 1 1 1 0 {} 0 0 0\nXQ", self.nec_angles(wave).map(number).join(" ")));
        }
        Ok(cards.join("\n") + "\nEN\n")
    }

    /// A wire's pieces; for a two-wire line, its whole loop in free space.
    fn nec_pieces(&self, wire: &Wire) -> Vec<[Vector; 2]> {
        if self.over_ground() {
            return wire.pieces().collect();
        }
        let (near, far, below) = (wire.path[1], wire.path[2], |[along, left, up]: Vector| [along, left, -up]);
        vec![[below(near), near], [near, far], [far, below(far)], [below(far), below(near)]]
    }

    /// NEC's θ and φ, where the wave comes from, and its polarisation angle, in degrees.
    fn nec_angles(&self, wave: &PlaneWave) -> [f64; 3] {
        let (mut direction, mut field) = wave.vectors();
        if self.over_ground() && direction[0] > 0.0 {
            (direction[0], field[1], field[2]) = (-direction[0], -field[1], -field[2]);
        }
        let [[along, left, up], field] = [direction.map(|x| -x), field].map(|[x, y, z]| [z, -y, x]);
        let [theta, phi] = [libm::atan2(libm::hypot(along, left), up), libm::atan2(left, along)];
        let [polar, azimuthal] =
            [0.0, 90f64.to_radians()].map(|alpha| PlaneWave::from_radians(theta, phi, alpha).vectors().1);
        [theta, phi, libm::atan2(dot(field, azimuthal), dot(field, polar))].map(f64::to_degrees)
    }
}

/// Seven digits, and no more characters than they need: a card has 80 columns.
fn number(value: f64) -> String {
    let rounded: f64 = format!("{value:.6e}").parse().unwrap_or(value);
    if rounded.abs() < 1e-12 {
        "0".into()
    } else if (1e-4..1e7).contains(&rounded.abs()) {
        rounded.to_string()
    } else {
        format!("{rounded:e}")
    }
}
