//! A harness as input for NEC-2, whose X, Y and Z are along, left and up.

mod card;
mod geometry;
mod loads;

use super::harness::Harness;
use crate::numerics::vector::{Vector, dot};
use crate::physics::error::{Culprit, Error};
use crate::physics::materials::SPEED_OF_LIGHT;
use crate::physics::receiving::receiver::Place;
use crate::physics::receiving::wave::PlaneWave;
use card::{comment_cards, exact_card, frequency_cards, with_decimals, with_digits, written};
use geometry::{Geometry, Segment};
use loads::NecElement;

/// On a wire of fewer wavelengths, rounding starts to show in nec2c. At a twentieth of this it can be 20 dB off.
const LEAST_WAVELENGTHS: f64 = 0.01;

impl Harness {
    /// A deck that lights the wires with `wave` at 1 V/m (NEC prints amplitudes, so read its currents as rms) at each
    /// of the `frequencies`, and prints the current at a `place` of one `wire`. The `remarks` become comments.
    pub(crate) fn nec_deck(
        &self,
        frequencies: &[f64],
        wave: &PlaneWave,
        wire: usize,
        place: Place,
        remarks: &[String],
    ) -> Result<String, Error> {
        let wavelength = SPEED_OF_LIGHT / frequencies.iter().copied().fold(0.0, f64::max);
        let geometry = Geometry::new(self, wavelength, wire, place);
        let (Segment { tag, number }, whereabouts) = observed_segment(&geometry, wire, place);
        let runs = self.nec_runs(&geometry, frequencies, wave)?;

        let mut comments = vec![
            "Exported by emcouple. Lengths in m. X is along, Y left, Z up.".to_owned(),
            format!("One plane wave of 1 V/m. The observed current is in tag {tag}, segment {number}: {whereabouts}."),
        ];
        comments.extend_from_slice(remarks);
        comments.push(self.lower_limit_remark());
        if runs.len() > 1 {
            let cause = "The frequencies or the loads do not fit one sweep, so there are several runs.";
            comments.push(format!("{cause} nec2c runs them all, but xnec2c only the first."));
        }

        let mut cards: Vec<String> = comments.iter().flat_map(|comment| comment_cards(comment)).collect();
        cards.push("CE".into());
        cards.extend(geometry.wire_cards()?);
        cards.push(if self.over_ground() { "GE 1\nGN 1" } else { "GE 0" }.into());
        cards.push(format!("PT 0 {tag} {number} {number}"));
        cards.extend(runs.into_iter().flatten());
        Ok(cards.join("\n") + "\nEN\n")
    }

    fn lower_limit_remark(&self) -> String {
        let shortest = self.shortest_wire_length();
        let megahertz = written(with_digits(LEAST_WAVELENGTHS * SPEED_OF_LIGHT / shortest / 1e6, 2));
        format!(
            "NEC-2 has a lower limit: below about {megahertz} MHz, where a wire is shorter than {LEAST_WAVELENGTHS} \
             wavelengths, it loses the current of a small loop and can be off by 20 dB and more."
        )
    }

    /// The cards up to each XQ: a sweep if the loads' cards hold at every frequency, and else one frequency.
    fn nec_runs(&self, geometry: &Geometry, frequencies: &[f64], wave: &PlaneWave) -> Result<Vec<Vec<String>>, Error> {
        let [theta, phi, eta] = self.nec_angles(wave).map(|degrees| with_decimals(degrees, 9));
        let excitation = exact_card("EX 1 1 1 0", &[theta, phi, eta, 0.0, 0.0, 0.0]);
        let run = |frequency_card: String, load_cards: Vec<String>| {
            [vec![frequency_card], load_cards, vec![excitation.clone(), "XQ".into()]].concat()
        };
        let mut runs = Vec::new();
        if let Some(mut load_cards) = self.lasting_load_cards(geometry, frequencies[0]) {
            for frequency_card in frequency_cards(frequencies) {
                // NEC keeps its loads until it reads new ones, so only the first run has them.
                runs.push(run(frequency_card, std::mem::take(&mut load_cards)));
            }
        } else {
            for &frequency in frequencies {
                runs.push(run(frequency_cards(&[frequency]).concat(), self.load_cards_at(geometry, frequency)?));
            }
        }
        Ok(runs)
    }

    /// The LD cards that hold at every frequency; `None` if a load has none.
    fn lasting_load_cards(&self, geometry: &Geometry, any_frequency: f64) -> Option<Vec<String>> {
        let zc = self.line.filter(|line| line.conductivity.is_none()).map(|line| line.impedance(any_frequency));
        let mut cards = Vec::new();
        for (load, &segment) in self.ends.as_flattened().iter().zip(geometry.loads.as_flattened()) {
            cards.extend(loads::elements(load, zc)?.into_iter().map(|element| element.card(segment)));
        }
        cards.extend(geometry.metal_cards());
        Some(cards)
    }

    /// The LD cards that hold at one `frequency`.
    fn load_cards_at(&self, geometry: &Geometry, frequency: f64) -> Result<Vec<String>, Error> {
        let mut cards = Vec::new();
        for (load, &segment) in self.ends.as_flattened().iter().zip(geometry.loads.as_flattened()) {
            let impedance = load.impedance(frequency, self.reference_impedance(frequency));
            let impedance =
                impedance.map_err(|_| Error::new(Culprit::SampledData, "a load is not known at every frequency"))?;
            cards.push(NecElement::fixed(impedance).card(segment));
        }
        cards.extend(geometry.metal_cards());
        Ok(cards)
    }

    /// NEC's θ and φ, where the wave comes from, and its polarisation angle, in degrees.
    fn nec_angles(&self, wave: &PlaneWave) -> [f64; 3] {
        let (mut direction, mut field) = wave.vectors();
        if self.over_ground() && direction[0] > 0.0 {
            // A wave that leaves the ground is the reflection of this one, which comes down.
            direction[0] = -direction[0];
            field[1] = -field[1];
            field[2] = -field[2];
        }
        let in_nec_frame = |[x, y, z]: Vector| [z, -y, x];
        let [along, left, up] = in_nec_frame(direction.map(|part| -part));
        let field = in_nec_frame(field);
        let theta = libm::atan2(libm::hypot(along, left), up);
        let phi = libm::atan2(left, along);
        let (_, theta_hat) = PlaneWave::from_radians(theta, phi, 0.0).vectors();
        let (_, phi_hat) = PlaneWave::from_radians(theta, phi, 90f64.to_radians()).vectors();
        let eta = libm::atan2(dot(field, phi_hat), dot(field, theta_hat));
        [theta, phi, eta].map(f64::to_degrees)
    }
}

/// The segment for a `place` on a `wire`, and where it is in words.
fn observed_segment(geometry: &Geometry, wire: usize, place: Place) -> (Segment, String) {
    match place {
        Place::Near => (geometry.loads[wire][0], "the near load".into()),
        Place::Far => (geometry.loads[wire][1], "the far load".into()),
        Place::Along(position) => {
            let (segment, centre) = geometry.nearest_segment(wire, position);
            let [asked, found] = [position, centre].map(|metres| written(with_decimals(metres, 6)));
            let mut whereabouts = format!("{found} m along the wire");
            if found != asked {
                whereabouts += &format!(", the nearest centre of a segment to {asked} m");
            }
            (segment, whereabouts)
        }
    }
}
