//! One probe of a line with nonlinear loads, in one environment and at one frequency.

use super::amplitude_curve::{AmplitudeCurve, MappedLaw};
use super::steady::{Accuracy, SteadyCircuit, SteadySolver};
use crate::cable::Drive;
use crate::data::notation::hertz;
use crate::evaluate::control::RunError;
use crate::evaluate::outputs::common::environment::{Ensemble, Excitation, Stimulus, Test};
use crate::evaluate::outputs::common::layout::Request;
use crate::numerics::complex::{Complex, abs};
use crate::numerics::sample::quantiles;
use crate::physics::{MonteCarlo, PlaneWave, Receiver, Turntable};
use crate::scenario::Problem;
use crate::scenario::model::{SteadyPart, ValueKind};

/// Levels are those of the carrier without modulation, and results are magnitudes.
pub struct Rectifier<'a> {
    test: &'a Test,
    /// Whether the result depends on one amplitude alone.
    pub has_one_curve: bool,
    solver: SteadySolver<'a>,
    /// Those of the ports and the readings, in an ensemble.
    receivers: Vec<Option<(Receiver, Complex)>>,
    /// The excitation for an amplitude of 1. For one excitation the amplitude is the field or the emf.
    /// Among many waves it is what the leading receiver gets.
    shape: Vec<Complex>,
    curve: AmplitudeCurve,
    pub is_at_boost: bool,
}

impl<'a> Rectifier<'a> {
    pub fn new(circuit: SteadyCircuit<'a>, test: &'a Test, has_one_curve: bool) -> Result<Self, RunError> {
        let receivers = test.ensemble().map(|_| circuit.ported.receivers(circuit.frequency, &circuit.readings));
        let receivers = receivers.transpose()?.unwrap_or_default();
        let solver = SteadySolver::new(circuit)?;
        let mut rectifier = Self {
            test,
            has_one_curve,
            solver,
            receivers,
            shape: Vec::new(),
            curve: AmplitudeCurve::default(),
            is_at_boost: false,
        };
        rectifier.find_shape()?;
        Ok(rectifier)
    }

    pub fn accuracy(&self) -> Accuracy {
        self.solver.accuracy
    }

    /// The receiver of the nonlinear load's current. Without such a load it is that of the last reading.
    pub fn leading_receiver(&self) -> &Receiver {
        let has_port = self.solver.circuit.ported.network.port_count() > 0;
        let leading = if has_port { self.receivers.first() } else { self.receivers.last() };
        &leading
            .and_then(Option::as_ref)
            .expect("only an ensemble asks for this, and a load comes before its measured parts")
            .0
    }

    fn find_shape(&mut self) -> Result<(), RunError> {
        let is_finite = self.receivers.iter().flatten().all(|(receiver, _)| receiver.gain.is_finite());
        self.shape = match &self.test.stimulus {
            Stimulus::One(Excitation::Lumped(_)) => self.solver.driven(),
            Stimulus::One(Excitation::Field(field)) => {
                let SteadyCircuit { ported, frequency, readings, .. } = &self.solver.circuit;
                ported.respond(*frequency, readings, Drive::Field(&**field))?.driven().map(|entry| *entry).collect()
            }
            Stimulus::Many(_) if !is_finite => vec![f64::INFINITY.into()],
            Stimulus::Many(_) => {
                // The rows that count are in the same ratio for every wave, so any wave that couples will do.
                let waves = [PlaneWave::new(37.0, 151.0, 23.0), PlaneWave::new(113.0, 203.0, 71.0)];
                let leading = self.leading_receiver().responses(&waves);
                let best = usize::from(abs(leading[1]) > abs(leading[0]));
                let scale = if leading[best] == Complex::ZERO { Complex::ZERO } else { leading[best].inv() };
                self.excitations(|receiver| receiver.responses(&waves))[best].iter().map(|it| it * scale).collect()
            }
        };
        if self.shape.iter().all(|phasor| phasor.is_finite()) {
            return Ok(());
        }
        let cause = format!(
            "at {} the line has no steady state, since it resonates without any loss",
            hertz(self.solver.circuit.frequency)
        );
        Err(Problem::error(self.test.key, cause, "give it a `conductivity`").into())
    }

    /// The excitation for each of the waves or positions whose `responses` a receiver gives.
    fn excitations(&self, responses: impl Fn(&Receiver) -> Vec<Complex>) -> Vec<Vec<Complex>> {
        let of_rows: Vec<Option<Vec<Complex>>> = self
            .receivers
            .iter()
            .map(|row| {
                row.as_ref().map(|(receiver, factor)| responses(receiver).into_iter().map(|it| it * factor).collect())
            })
            .collect();
        let count = of_rows.iter().flatten().next().map_or(0, Vec::len);
        (0..count)
            .map(|wave| of_rows.iter().map(|row| row.as_ref().map_or(Complex::ZERO, |row| row[wave])).collect())
            .collect()
    }

    fn at_crest(&self, level: f64) -> f64 {
        level * self.test.environment.modulation.map_or(1.0, |modulation| modulation.envelope())
    }

    /// The reported magnitude over that at the crest. The modulation may ask for a harmonic's instantaneous peak, and for
    /// the average of a harmonic or of a DC shift.
    fn over_crest(&self) -> f64 {
        let Some(modulation) = self.test.environment.modulation else { return 1.0 };
        let duty = modulation.averaged_duty().unwrap_or(1.0);
        match self.solver.circuit.part {
            SteadyPart::Harmonic(_) => modulation.over_rms_at_crest(),
            SteadyPart::Dc if self.solver.circuit.signal.quantity.is_squared() => duty.sqrt(),
            SteadyPart::Dc => duty,
            SteadyPart::Peak => 1.0,
        }
    }

    fn solve(&mut self, excitation: &[Complex], factor: f64) -> Result<f64, RunError> {
        Ok(self.over_crest() * self.solver.solve(&scaled(excitation, factor), None)?.magnitude)
    }

    fn extend_curve_to(&mut self, amplitude: f64) -> Result<(), RunError> {
        let over_crest = self.over_crest();
        let Self { curve, solver, shape, .. } = self;
        curve.extend_to(amplitude, &mut |amplitude, enough| {
            let mut rectified = solver.solve(&scaled(shape, amplitude), enough)?;
            rectified.magnitude *= over_crest;
            Ok(rectified)
        })
    }

    /// The result of one excitation.
    pub fn of_one_phasor(&mut self, level: f64) -> Result<f64, RunError> {
        let amplitude = match self.test.injection() {
            Some(injection) => {
                let calibrated = level * injection.emf_per_level(self.solver.circuit.frequency)?;
                injection.boost().map_or(Ok(calibrated), |boost| self.regulated(level, boost * calibrated))?
            }
            None => level,
        };
        self.solve(&self.shape.clone(), self.at_crest(amplitude))
    }

    /// The emf at which a closed loop's monitor reads the `current`, if that is no more than the `highest`.
    fn regulated(&mut self, current: f64, highest: f64) -> Result<f64, RunError> {
        let Self { solver, shape, .. } = self;
        let small_signal = solver.solve(&scaled(shape, 1e-6 * highest), None)?.monitored / (1e-6 * highest);
        let mut monitored = |emf: f64| Ok(solver.solve(&scaled(shape, emf), None)?.monitored);
        let emf = lowest_reaching(current, (0.1 * current / small_signal).min(0.1 * highest), highest, &mut monitored)?;
        self.is_at_boost = emf.is_none();
        Ok(emf.unwrap_or(highest))
    }

    /// Every amplitude below the largest is that of some wave too.
    pub fn in_worst_case(&mut self, level: f64) -> Result<f64, RunError> {
        let amplitude = self.at_crest(level) * self.leading_receiver().worst_case().response;
        self.extend_curve_to(amplitude)?;
        Ok(self.curve.highest_up_to(amplitude))
    }

    /// The test's largest result in each orientation.
    pub fn on_turntable(&mut self, turntable: Turntable, level: f64) -> Result<Vec<f64>, RunError> {
        let field = self.at_crest(level);
        if self.has_one_curve {
            let strongest = turntable.responses(self.leading_receiver());
            self.extend_curve_to(field * strongest.iter().copied().fold(0.0, f64::max))?;
            if self.curve.is_rising() {
                return Ok(strongest.into_iter().map(|amplitude| self.curve.at(field * amplitude)).collect());
            }
        }
        let mut largest = Vec::new();
        for orientation in 0..turntable.orientations as usize {
            let waves = turntable.waves_in(orientation);
            largest.push(self.of_each(|receiver| receiver.responses(&waves), field)?.into_iter().fold(0.0, f64::max));
        }
        Ok(largest)
    }

    /// The result at each position.
    pub fn simulated(&mut self, chamber: MonteCarlo, level: f64) -> Result<Vec<f64>, RunError> {
        self.of_each(|receiver| chamber.responses(receiver), self.at_crest(level))
    }

    fn of_each(&mut self, responses: impl Fn(&Receiver) -> Vec<Complex>, field: f64) -> Result<Vec<f64>, RunError> {
        if !self.has_one_curve {
            return self.excitations(responses).iter().map(|excitation| self.solve(excitation, field)).collect();
        }
        let amplitudes: Vec<f64> = responses(self.leading_receiver()).into_iter().map(|it| field * abs(it)).collect();
        self.extend_curve_to(amplitudes.iter().copied().fold(0.0, f64::max))?;
        Ok(amplitudes.into_iter().map(|amplitude| self.curve.at(amplitude)).collect())
    }

    /// The law of the output's quantity, where the leading receiver gets this `rms` value at a level of 1.
    pub fn law(&mut self, rms: f64, positions: u32, level: f64) -> Result<MappedLaw, RunError> {
        let positions = f64::from(positions);
        let rms = rms * self.at_crest(level);
        self.extend_curve_to(rms * MappedLaw::reach(positions))?;
        let curve =
            if self.solver.circuit.signal.quantity.is_squared() { self.curve.squared() } else { self.curve.clone() };
        Ok(MappedLaw { curve, rms, positions })
    }

    /// The leading receiver's lowest amplitude without modulation at which the result exceeds a `threshold`.
    /// The search goes on from the curve so far, and gives up at ten thousand times its end.
    pub fn failing_amplitude(&mut self, threshold: f64) -> Result<f64, RunError> {
        let last_tried = 1e4 * self.curve.last().amplitude;
        while self.curve.first_above(threshold).is_none() && self.curve.last().amplitude < last_tried {
            self.extend_curve_to(1.5 * self.curve.last().amplitude)?;
        }
        Ok(self.curve.first_above(threshold).unwrap_or(f64::INFINITY) / self.at_crest(1.0))
    }

    /// What the test does as one number. A chamber counts with its expected maximum, and a turntable with its median.
    pub fn stress(&mut self, level: f64) -> Result<f64, RunError> {
        let is_squared = self.solver.circuit.signal.quantity.is_squared();
        let Some(ensemble) = self.test.ensemble() else { return self.of_one_phasor(level) };
        let of_quantity = match ensemble {
            Ensemble::WorstCase => return self.in_worst_case(level),
            Ensemble::Turntable(turntable) => {
                quantiles(&self.on_turntable(*turntable, level)?, &[0.5], |it| if is_squared { it * it } else { it })[0]
            }
            Ensemble::Chamber(chamber) => {
                let law = self.law(self.leading_receiver().chamber_rms(), chamber.positions, level)?;
                law.statistic(Request { kind: ValueKind::Max, share: 0.5 })
            }
        };
        Ok(if is_squared { of_quantity.sqrt() } else { of_quantity })
    }

    /// The lowest level whose [`Self::stress`] is the one `wanted`; infinite if that is above the `highest`.
    pub fn level_for(&mut self, wanted: f64, highest: f64) -> Result<f64, RunError> {
        if self.stress(0.0)? >= wanted {
            return Ok(0.0);
        }
        Ok(lowest_reaching(wanted, 1e-6 * highest, highest, &mut |level| self.stress(level))?.unwrap_or(f64::INFINITY))
    }
}

fn scaled(excitation: &[Complex], factor: f64) -> Vec<Complex> {
    excitation.iter().map(|phasor| phasor * factor).collect()
}

/// Where a `function` first reaches the value `wanted` on the way up to `highest`. The search begins around `first`.
/// Each value costs a steady state and has that solver's error, so it stops far earlier than `rising_root` would.
fn lowest_reaching(
    wanted: f64,
    first: f64,
    highest: f64,
    function: &mut dyn FnMut(f64) -> Result<f64, RunError>,
) -> Result<Option<f64>, RunError> {
    const RATIO: f64 = 1.5;
    const CLOSE: f64 = 1e-4;
    const MOST_STEPS: usize = 20;
    let mut point = |level: f64| Ok::<_, RunError>((level, function(level)? - wanted));
    let mut low = point(first)?;
    while low.1 >= 0.0 && low.0 > 1e-12 * first {
        low = point(low.0 / 100.0)?;
    }
    let mut high = low;
    while high.1 < 0.0 {
        if high.0 >= highest {
            return Ok(None);
        }
        low = high;
        high = point((RATIO * low.0).min(highest))?;
    }
    // False position, kept off the ends so that it does not creep along a bent curve.
    for _ in 0..MOST_STEPS {
        if high.0 - low.0 <= CLOSE * high.0 {
            break;
        }
        let middle = point(low.0 + (high.0 - low.0) * (low.1 / (low.1 - high.1)).clamp(0.1, 0.9))?;
        if middle.1.abs() <= CLOSE * wanted && high.1 - low.1 > 100.0 * CLOSE * wanted {
            return Ok(Some(middle.0));
        }
        if middle.1 < 0.0 { low = middle } else { high = middle }
    }
    Ok(Some((low.0 + high.0) / 2.0))
}
