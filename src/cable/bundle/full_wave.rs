//! What a bundle must keep to in full wave, and the warning where it is too fat for that to be accurate.

use super::geometry::BundleGeometry;
use super::solver::BundleSolver;
use crate::cable::line_kind::hint;
use crate::cable::probe::{Mode, Probe, ProbeTarget};
use crate::cable::seam::Band;
use crate::data::notation::{hertz, metres, round_to};
use crate::data::quoted;
use crate::physics::bundle::{RunName, overlapping_runs};
use crate::physics::{Culprit, Place, Quantity, check_refinement, wavenumber};
use crate::scenario::model::BundleKeys;
use crate::scenario::{Caveat, Problem};

/// Each thread then needs about 350 MB.
const MOST_UNKNOWNS: usize = 2000;
/// The radians by which metal may lie off the axis without a warning, and at most.
const ACCURATE_REACH: f64 = 0.6;
const FARTHEST_REACH: f64 = 1.5;
const ACCURATE_CROSSTALK_DB: f64 = 0.5;

const THINNER: &str =
    "end the band lower, or put the axis in the middle of the wires; wires far apart need routes of their own";

/// How many times finer than usual the segments are; `None` in line theory.
pub fn refinement(keys: &BundleKeys) -> Result<Option<f64>, Problem> {
    if !keys.is_full_wave() {
        return Ok(None);
    }
    let refinement = keys.refine.map_or(1.0, |factor| factor.0);
    check_refinement(refinement)
        .map_err(|error| Problem::error(keys.places.of("refine"), error.to_string(), hint(error.culprit)))?;
    Ok(Some(refinement))
}

impl BundleGeometry {
    /// Refuses wires that run through each other, which line theory does not notice.
    pub(in crate::cable) fn check_room_for_full_wave(&self) -> Result<(), Problem> {
        let Some(runs) = overlapping_runs(self.designed.as_ref().unwrap_or(&self.solved.layout)) else { return Ok(()) };
        let points = &self.named_points;
        let [(first, _), (second, point)] = runs.map(|run| match run {
            RunName::Stretch(ends) => (format!("the stretch {}", points.between(ends)), ends[1]),
            RunName::Riser(point) => (format!("the riser at {}", quoted(&points.names[point])), point),
        });
        let cause = format!("{first} and {second} lie in each other, which full wave cannot solve");
        let hint = "let routes name the same points where they run or end together, or move the points apart";
        Err(Problem::error(points.places[point], cause, hint))
    }
}

impl BundleSolver {
    pub(super) fn check_full_wave(&self, frequency: f64, refinement: f64) -> Result<(), Problem> {
        let place = self.keys.places.find("model").unwrap_or(self.keys.places.whole);
        if let Some(fatness) = self.too_fat(frequency, FARTHEST_REACH) {
            return Err(Problem::error(place, format!("{fatness}, which is too far for full wave"), THINNER));
        }
        let unknowns = self.bundle.runs_shape().unknowns(frequency, refinement);
        if unknowns > MOST_UNKNOWNS {
            let cause =
                format!("the bundle needs {unknowns} unknowns at {}; the limit is {MOST_UNKNOWNS}", hertz(frequency));
            return Err(Problem::error(place, cause, hint(Culprit::Unknowns)));
        }
        Ok(())
    }

    /// Whether its wires lie so far apart that one tube cannot stand for them at any frequency.
    pub(super) fn is_too_wide(&self) -> bool {
        self.bundle.runs_shape().fatness.of_crosstalk_db > ACCURATE_CROSSTALK_DB
    }

    pub(super) fn fatness_warning(&self, band: Band) -> Option<Caveat> {
        let place = self.keys.places.find("model").unwrap_or(self.keys.places.whole);
        if self.is_too_wide() {
            let cause = "the bundle's wires lie far apart for its height and length, so full wave has their crosstalk wrong at any frequency";
            return Some(Caveat::new(
                place,
                cause,
                "give them routes of their own, or describe them as a `routed` line",
                f64::MAX,
            ));
        }
        let cause = format!("{}, so full wave loses accuracy", self.too_fat(band.highest, ACCURATE_REACH)?);
        Some(Caveat::new(place, cause, THINNER, band.highest * self.bundle.runs_shape().fatness.reach))
    }

    /// In words, if at this `frequency` metal lies more than so many `radians` off the axis.
    fn too_fat(&self, frequency: f64, radians: f64) -> Option<String> {
        let reach = self.bundle.runs_shape().fatness.reach;
        let limit = radians / (wavenumber(1.0) * reach);
        let [from, reach] = [hertz(round_to(limit, 3)), metres(round_to(reach, 3))];
        (frequency > limit).then(|| {
            format!("above {from} the bundle's metal, at up to {reach}, lies more than {radians} rad off its axis")
        })
    }
}

/// A voltage against the ground depends on the way that it is taken, unless the field is that of line theory.
pub fn check_probe(probe: &Probe) -> Result<(), Problem> {
    if let ProbeTarget::Wires(target) = probe.target
        && matches!(target.place, Place::Along(_))
        && probe.quantity == Quantity::Voltage
        && target.mode != Mode::Differential
    {
        let cause = "in full wave a position along a bundle has no voltage against the ground";
        let hint = "observe the current there, the voltage between two wires with `mode: differential`, or an end";
        return Err(Problem::error(probe.key, cause, hint));
    }
    Ok(())
}
