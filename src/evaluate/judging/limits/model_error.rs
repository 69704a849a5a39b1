//! Whether the error of the model may be larger than a margin, on this line and with these loads.
//!
//! No table can say that of line theory. Between reflecting loads, the few per cent by which the risers lower a
//! resonance make tens of decibels on its flank. So the output is evaluated again with risers: over its band with a
//! likely length, and with every possible length where a resonance could enter or leave the band or a part of a mask.
//! What then remains of the error grows with kh alone. Where that leaves little of the margin, full wave is asked.
//! The validation page gives the measurements.

use super::between_rows::{BetweenRows, WIDEST_PHASE_STEP, place_of, rising};
use super::joint_sweep::{SweepShare, Sweeper};
use super::margin_search::{Case, JudgedCase, MarginSearch, Path, Searched};
use super::scrutiny::KeptLimit;
use crate::cable::{Band, BuiltLine, Variation};
use crate::data::notation::{decibels, rough_hertz, short};
use crate::data::unit::Dimension;
use crate::evaluate::control::RunError;
use crate::evaluate::table::Scale;
use crate::physics::Risers;
use crate::scenario::Caveat;
use crate::scenario::model::Output;

/// The length of line that acts as a riser does, over the riser's height, lies between these. It is shorter at a load
/// of low impedance than at one of high impedance.
const RISER_LENGTHS: [f64; 2] = [0.4, 1.2];
const LIKELY_RISER_LENGTH: f64 = 0.85;

/// The error that remains with the risers, in dB: this much, and so much more for each unit of kh. Where the parts of one
/// excitation nearly cancel, more remains than among many waves.
const LEAST_REMAINING_DB: f64 = 0.2;
const REMAINING_DB_PER_KH: f64 = 13.0;
const REMAINING_DB_PER_KH_OF_MANY_WAVES: f64 = 6.0;

/// Within the band the risers move the peaks, and hardly raise the highest. A curve that keeps this distance from its
/// limit throughout is not evaluated again there.
const SAFE_MARGIN_DB: f64 = 30.0;

/// Near a null of one wave, no estimate of the error in dB holds. So where less than this is left of a margin, full wave
/// is asked too, if it can solve the line: at a few frequencies, and below the second over the whole band.
const CONFIRMED_BELOW_DB: f64 = 15.0;
const SEARCHED_BELOW_DB: f64 = 3.0;
/// Its share of the time for a search.
const SHARE_FOR_FULL_WAVE: f64 = 0.05;
/// What its segments may cost of a margin: this much, and a decibel more for each unit of kh.
const LEAST_FULL_WAVE_ERROR_DB: f64 = 0.1;
/// The error of a bundle's width is measured in a chamber. Where the parts of one excitation nearly cancel, it is larger.
const MORE_OF_ONE_EXCITATION: f64 = 3.0;

/// What the model's error leaves of a margin.
pub struct ModelError {
    /// The least margin in dB that is left; negative if the limit may be exceeded.
    pub safe_margin_db: f64,
    pub caveat: Option<Caveat>,
    /// Whether there was no time to look at all that matters.
    pub is_abandoned: bool,
}

/// The least margin with the model's error, and where that is.
struct Closest {
    safe_margin_db: f64,
    frequency: f64,
    /// `None` for a row of the table.
    varied: Option<JudgedCase>,
    is_in_full_wave: bool,
}

impl Closest {
    /// Moves to the worst case of a search if that has less margin.
    fn take(&mut self, searched: Searched, is_in_full_wave: bool) {
        if let Some(worst) = searched.worst.filter(|worst| worst.safe_margin_db() < self.safe_margin_db) {
            self.is_in_full_wave = is_in_full_wave;
            self.safe_margin_db = worst.safe_margin_db();
            self.frequency = worst.case.frequency.unwrap_or(self.frequency);
            self.varied = Some(worst);
        }
    }
}

/// The line with risers of the likely length, on which a band is searched again.
pub fn with_likely_risers(line: &BuiltLine) -> BuiltLine {
    line.varied(Variation::Risers(Risers { length_over_height: LIKELY_RISER_LENGTH, radiate: true }))
}

impl KeptLimit<'_> {
    /// Its part in a joint sweep of the line [`with_likely_risers`].
    pub fn sweeper_with_risers(&self, with_risers: &BuiltLine, between: &BetweenRows) -> Option<Sweeper<'_>> {
        // Where the error is allowed for by another threshold, each frequency has a job of its own.
        let job = self.job_for(&between.keys, Some(with_risers.clone())).filter(|_| self.has_levels())?;
        self.sweeper(job, between.curves_within(SAFE_MARGIN_DB))
    }

    /// `None` where there is no line, or no estimate. `shared` is its share of the sweep with risers.
    pub fn model_error(
        &self,
        between: &BetweenRows,
        search: &mut MarginSearch,
        shared: Option<SweepShare>,
    ) -> Result<Option<ModelError>, RunError> {
        let Some(line) = self.combination.job.line() else { return Ok(None) };
        if line.accuracy(self.searched_band().highest).has_segments() {
            return self.error_of_full_wave(line, search);
        }
        // Beyond kh = 1 no bound holds, and the line has its own warning.
        let whole = self.searched_band();
        let band = Band { highest: line.end_of_line_theory(whole).unwrap_or(whole.highest), ..whole };
        if line.accuracy(band.lowest).neglected_kh.is_some_and(|kh| kh > 1.0) {
            return Ok(None);
        }
        self.error_of_line_theory(line, band, between, search, shared).map(Some)
    }

    /// The estimate for the whole band holds for an average over all directions. The deciding row may change more.
    fn error_of_full_wave(&self, line: &BuiltLine, search: &MarginSearch) -> Result<Option<ModelError>, RunError> {
        // A transient estimates the error of its segments along with its other numerical errors.
        if self.output.band.is_none() {
            return Ok(None);
        }
        let verdict = &self.judged.verdict;
        let cell = verdict.row % self.output.combination_rows() / self.output.cell_rows;
        let count = self.output.cells_per_frequency();
        let frequency = self.frequencies[cell / count];
        let of_cross_section = self.error_of_width_db(line, frequency);
        let of_band = self.solver_error_db;
        let coarser = line.varied(Variation::Coarser);
        let case = self.erring_case(&self.combination.keys, coarser, frequency, of_band + of_cross_section);
        let judged = case.map(|case| search.judge_one(case, cell % count)).transpose()?.flatten();
        let change = judged.map_or(0.0, |coarse| verdict.margin.decibels - coarse.margin.decibels);
        // Finer segments move a level the other way than coarser ones, but a probability was made to err upwards.
        let error = if self.has_levels() { change.abs().max(of_band) + of_cross_section } else { change };
        let safe_margin_db = verdict.margin.decibels - error;
        let cause = within_error_of_full_wave(&decibels(verdict.margin.decibels), &self.at_row(verdict.row)?, error);
        let mut closest = (safe_margin_db, cause);
        // The error of a fat bundle grows with the frequency, so a row with more margin may have less of it left.
        let at_rows = self.closest_row(self.searched_band(), |it| of_band + self.error_of_width_db(line, it));
        if at_rows.safe_margin_db < safe_margin_db && at_rows.frequency != frequency {
            let error = of_band + self.error_of_width_db(line, at_rows.frequency);
            let [margin, at] =
                [decibels(at_rows.safe_margin_db + error), format!(" at {}", rough_hertz(at_rows.frequency))];
            closest = (at_rows.safe_margin_db, within_error_of_full_wave(&margin, &at, error));
        }
        let (safe_margin_db, cause) = closest;
        let hint = match of_cross_section > verdict.margin.decibels.min(of_band) {
            true => "leave more margin: so much may come from the width of the bundle, whatever its `refine`",
            false => "raise the line's `refine`",
        };
        let caveat = (safe_margin_db < 0.0).then(|| self.caveat(cause, hint, -safe_margin_db));
        Ok(Some(ModelError { safe_margin_db, caveat, is_abandoned: false }))
    }

    fn error_of_line_theory(
        &self,
        line: &BuiltLine,
        band: Band,
        between: &BetweenRows,
        search: &mut MarginSearch,
        shared: Option<SweepShare>,
    ) -> Result<ModelError, RunError> {
        let time_for_full_wave = SHARE_FOR_FULL_WAVE * search.nanoseconds_left;

        let closest_row = || self.closest_row(band, |frequency| self.remaining_error_db(line, frequency));
        let mut closest = closest_row();
        let is_near_limit = !between.curves_within(SAFE_MARGIN_DB).is_empty();
        let mut is_abandoned = false;
        for searched in self.search_with_risers(line, band, between, search, shared)? {
            is_abandoned |= searched.is_abandoned && is_near_limit;
            closest.take(searched, false);
        }

        let in_full_wave = line.in_full_wave(&self.output.cache);
        let can_confirm = in_full_wave.accuracy(band.highest).has_segments();
        if can_confirm && self.output.band.is_some() && closest.safe_margin_db < CONFIRMED_BELOW_DB {
            search.nanoseconds_left = time_for_full_wave;
            let case_at = |frequency| {
                let of_cross_section = self.error_of_width_db(&in_full_wave, frequency);
                let error_db = LEAST_FULL_WAVE_ERROR_DB + self.kh_of_harmonic(line, frequency) + of_cross_section;
                self.erring_case(&between.keys, in_full_wave.clone(), frequency, error_db)
            };
            let curves = between.curves_within(f64::INFINITY);
            let mut is_confirmed = false;
            if closest.safe_margin_db < SEARCHED_BELOW_DB {
                let searched = self.over_band(search, band, &case_at, &curves, None)?;
                // A search of the whole band in full wave leaves nothing for the risers to guess. Only in the null of one
                // excitation is full wave no surer of several wires than they are.
                is_confirmed = !searched.is_abandoned && searched.unsolved_at.is_none();
                if is_confirmed && (self.has_many_waves() || line.wire_names().len() <= 1) {
                    closest = closest_row();
                }
                closest.take(searched, true);
            }
            if !is_confirmed {
                for frequency in rising(vec![band.lowest, closest.frequency, band.highest]) {
                    closest.take(search.along(Path::new(&case_at, vec![frequency], &curves))?, true);
                }
            }
        }
        let caveat =
            (closest.safe_margin_db < 0.0).then(|| self.within_line_theory_error(line, &in_full_wave, &closest));
        Ok(ModelError { safe_margin_db: closest.safe_margin_db, caveat, is_abandoned })
    }

    /// One search over the risers' length at each edge, and one over the `band`.
    fn search_with_risers(
        &self,
        line: &BuiltLine,
        band: Band,
        between: &BetweenRows,
        search: &mut MarginSearch,
        shared: Option<SweepShare>,
    ) -> Result<Vec<Searched>, RunError> {
        let is_pulse = self.output.band.is_none();
        let case_at = |length_over_height: f64, frequency: f64| {
            let with_risers = line.varied(Variation::Risers(Risers { length_over_height, radiate: !is_pulse }));
            self.erring_case(&between.keys, with_risers, frequency, self.remaining_error_db(line, frequency))
        };
        let near_limit = between.curves_within(SAFE_MARGIN_DB);
        // A pulse has no sharp edge for a resonance to cross, and each of its cases is a whole simulation.
        let at_edges = if is_pulse { near_limit.clone() } else { between.curves_within(f64::INFINITY) };
        let mut searches = Vec::new();
        for edge in self.edges_within(band) {
            let lengths = riser_lengths(self.kh_of_harmonic(line, edge));
            searches.push(search.along(Path::new(&|length| case_at(length, edge), lengths, &at_edges))?);
        }
        if band.lowest < band.highest {
            let case_at = |frequency| case_at(LIKELY_RISER_LENGTH, frequency);
            searches.push(self.over_band(search, band, &case_at, &near_limit, shared)?);
        }
        Ok(searches)
    }

    /// The ends of the `band`, and the corners of the limit's masks within it.
    fn edges_within(&self, band: Band) -> Vec<f64> {
        let mut edges = self.judge.corner_frequencies();
        edges.retain(|corner| (band.lowest..band.highest).contains(corner));
        edges.extend([band.lowest, band.highest]);
        rising(edges)
    }

    /// Of the table's own rows in the `band`, which have so much error at each frequency.
    fn closest_row(&self, band: Band, error_db: impl Fn(f64) -> f64) -> Closest {
        let frequencies = if self.output.band.is_some() { self.frequencies } else { &[band.highest] };
        let margins_db = self.judged.cell_margins_db.chunks(self.output.cells_per_frequency());
        let mut closest =
            Closest { safe_margin_db: f64::INFINITY, frequency: band.highest, varied: None, is_in_full_wave: false };
        for (&frequency, margins_db) in frequencies.iter().zip(margins_db).filter(|(it, _)| **it <= band.highest) {
            let error_db = if self.has_levels() { error_db(frequency) } else { 0.0 };
            let safe_margin_db = margins_db.iter().copied().fold(f64::INFINITY, f64::min) - error_db;
            if safe_margin_db < closest.safe_margin_db {
                closest = Closest { safe_margin_db, frequency, ..closest };
            }
        }
        closest
    }

    /// A rectifier's error is that of its highest harmonic that matters. No law of the error holds beyond kh = 1.
    fn kh_of_harmonic(&self, line: &BuiltLine, frequency: f64) -> f64 {
        (line.accuracy(frequency).neglected_kh.unwrap_or(0.0) * self.combination.job.highest_harmonic() as f64).min(1.0)
    }

    fn has_many_waves(&self) -> bool {
        let environments = self.combination.keys.environments();
        !environments.is_empty() && environments.iter().all(|it| it.has_many_waves())
    }

    /// What the width of a bundle may cost in full wave.
    fn error_of_width_db(&self, line: &BuiltLine, frequency: f64) -> f64 {
        line.accuracy(frequency).of_cross_section_db * if self.has_many_waves() { 1.0 } else { MORE_OF_ONE_EXCITATION }
    }

    fn remaining_error_db(&self, line: &BuiltLine, frequency: f64) -> f64 {
        let slope = if self.has_many_waves() { REMAINING_DB_PER_KH_OF_MANY_WAVES } else { REMAINING_DB_PER_KH };
        LEAST_REMAINING_DB + slope * self.kh_of_harmonic(line, frequency)
    }

    /// Whether an error of the response in dB takes as much of the judged value's margin. That of an angle or of a
    /// probability does not.
    fn has_levels(&self) -> bool {
        let column = self.judge.column;
        column.scale != Scale::Linear || (column.is_signed && column.native() != Dimension::Angle)
    }

    /// The output with these `keys` on another `line`, whose response may be off by `error_db`.
    fn erring_case(&self, keys: &Output, line: BuiltLine, frequency: f64, error_db: f64) -> Option<Case> {
        if self.has_levels() {
            return Some(self.case_of(self.job_for(keys, Some(line))?, frequency, error_db));
        }
        // A stronger response makes a failure as much likelier as a lower threshold does.
        let change_db = if self.judged.verdict.margin.is_upper { -error_db } else { error_db };
        Some(self.case_of(
            self.job_for(&keys.with_threshold_changed(change_db, frequency), Some(line))?,
            frequency,
            0.0,
        ))
    }

    fn within_line_theory_error(&self, line: &BuiltLine, in_full_wave: &BuiltLine, closest: &Closest) -> Caveat {
        let margin_db = self.judged.verdict.margin.decibels;
        let column = self.judge.column;
        let error_db = margin_db - closest.safe_margin_db;
        let size = if error_db.is_finite() { format!("{} dB", short(error_db, 2)) } else { "any size".into() };
        let mut cause = format!(
            "the margin of {} is smaller than the error of line theory, which with this line's loads reaches {size} at {} (kh = {})",
            decibels(margin_db),
            rough_hertz(closest.frequency),
            short(line.accuracy(closest.frequency).neglected_kh.unwrap_or(0.0), 2)
        );
        if let Some(worst) = closest.varied.as_ref().filter(|worst| worst.margin.decibels < 0.0) {
            let place = if worst.inner_place().is_empty() { String::new() } else { format!(" at {}", place_of(worst)) };
            let value = column.describe(worst.margin.value);
            cause += &match closest.is_in_full_wave {
                true => format!(": in full wave, `{}` is {value}{place}", column.name),
                false => format!(": with the risers that it leaves out, `{}` may be {value}{place}", column.name),
            };
        }
        let takes_model = line.accuracy(closest.frequency).has_full_wave_model
            && in_full_wave.accuracy(closest.frequency).has_segments();
        let hint = if takes_model {
            "confirm it with `model: full_wave`"
        } else {
            "leave more margin, or describe the line so that `model: full_wave` takes it"
        };
        self.caveat(cause, hint, -closest.safe_margin_db)
    }
}

fn within_error_of_full_wave(margin: &str, at: &str, error_db: f64) -> String {
    let error = short(error_db, 2);
    format!("the margin of {margin}{at} is smaller than the estimated error of the full-wave solution, {error} dB")
}

/// Lengths over the height, in steps over which the two risers together delay a wave by at most [`WIDEST_PHASE_STEP`].
fn riser_lengths(kh: f64) -> Vec<f64> {
    let [shortest, longest] = RISER_LENGTHS;
    let steps = (2.0 * kh * (longest - shortest) / WIDEST_PHASE_STEP).ceil().max(2.0);
    (0..=steps as usize).map(|step| shortest + (longest - shortest) * step as f64 / steps).collect()
}
