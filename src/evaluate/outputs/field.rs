//! The chamber's own field.

use super::super::job::{Cell, Cost, Drawn, Ensemble, Job, Outline, Work};
use super::super::statistics::{OF_LAW, OF_SAMPLE, RATIOS, Size, of_law, of_sample};
use super::super::target::Effort;
use super::{chamber, position_axis};
use crate::data::quoted;
use crate::data::unit::Dimension;
use crate::grid::Axis;
use crate::numerics::laws::Gaussian;
use crate::physics::{self, Receiver, WAVE_IMPEDANCE, wavenumber};
use crate::scenario::model::ValueKind::{self, Sample, SampleX, SampleY, SampleZ};
use crate::scenario::model::{
    Environment, Field, FieldKind, FieldProbe, FieldQuantity, Length, Named, PresentationKeys,
};
use crate::scenario::{Problem, Sweep};

const SAMPLES: &[ValueKind] = &[SampleX, SampleY, SampleZ, Sample];

/// A quantity of the electric or the magnetic field.
#[derive(Clone, Copy)]
pub(super) struct Probed<'a>(pub &'a FieldProbe, pub FieldQuantity);

impl Probed<'_> {
    fn is_magnetic(self) -> bool {
        self.0.kind == Some(FieldKind::Magnetic)
    }

    fn is_squared(self) -> bool {
        matches!(self.1, FieldQuantity::ComponentSquared | FieldQuantity::TotalSquared)
    }

    pub fn components(self) -> u32 {
        if matches!(self.1, FieldQuantity::Total | FieldQuantity::TotalSquared) { 3 } else { 1 }
    }

    pub fn outline(self, environment: &Named<Environment>, giver: &'static str, offered: &[ValueKind]) -> Outline {
        let (letter, dimensions) = match self.is_magnetic() {
            true => ("H", [Dimension::Magnetic, Dimension::MagneticSquared]),
            false => ("E", [Dimension::Electric, Dimension::ElectricSquared]),
        };
        let what =
            ["One component of", "The square of one component of", "The magnitude of", "The squared magnitude of"]
                [self.1 as usize];
        let (subject, power) =
            (format!("{what} {letter} in {}", quoted(&environment.name)), if self.is_squared() { "²" } else { "" });
        let mut outline = Outline::new(
            subject,
            giver,
            offered,
            dimensions[usize::from(self.is_squared())],
            &format!("|{letter}|{power}"),
        );
        outline.normalized = Some(format!("|{letter}|{power} / {letter}₀{power}"));
        outline.label_modulation(environment);
        outline
    }

    /// The size of what a probe in a chamber of 1 V/m reads.
    pub fn size(self, environment: &Environment, frequency: f64, normalized: bool) -> Result<Size, Problem> {
        let field = if normalized {
            1.0
        } else {
            environment.field(frequency)? / if self.is_magnetic() { WAVE_IMPEDANCE } else { 1.0 }
        };
        Ok(Size { factor: field * environment.crest(), squared: self.is_squared() })
    }

    /// The share of the total field's rms value that the quantity has.
    pub fn rms_share(self) -> f64 {
        (f64::from(self.components()) / 3.0).sqrt()
    }

    /// The index of the component that the first probe reads. The others follow in turn.
    fn first_axis(self) -> usize {
        self.0.component.map_or(0, |component| component as usize)
    }

    pub fn receivers(self, kz: f64, count: usize) -> Vec<Receiver> {
        let probe = |turn: usize| physics::field::FieldProbe {
            axis: (self.first_axis() + turn) % 3,
            magnetic: self.is_magnetic(),
            kz,
        };
        (0..count).map(|turn| probe(turn).receiver()).collect()
    }
}

/// k times a distance, which must leave a phase its digits.
pub(super) fn radians(distances: &Sweep, index: usize, frequency: f64) -> Result<f64, Problem> {
    let radians = wavenumber(frequency) * Length::<true>(distances.quantity(index)).at(frequency);
    if radians.abs() > 1e6 {
        return Err(Problem::error(
            distances.node(index).span,
            "this distance is more than the limit of a million radians",
            "check its unit",
        ));
    }
    Ok(radians)
}

impl Field {
    fn probed(&self) -> Probed<'_> {
        Probed(&self.probe, self.quantity)
    }

    fn receivers_needed(&self) -> usize {
        if self.asks_for(&SAMPLES[..3]) { 3 } else { self.probed().components() as usize }
    }

    fn simulated(&self, size: Size, drawn: Drawn) -> Vec<f64> {
        let squares = drawn.squares(self.probed().components() as usize);
        let summary = of_sample(size, &squares, self.values(), |_, _| 0.0);
        if !self.asks_for(SAMPLES) {
            return summary;
        }
        let samples = |(statistic, _)| match SAMPLES.iter().position(|sample| *sample == statistic)? {
            3 => Some(squares.clone()),
            axis => {
                Some(Drawn { first: drawn.first + (axis + 3 - self.probed().first_axis()) % 3, ..drawn }.squares(1))
            }
        };
        let columns: Vec<Option<Vec<f64>>> = self.values().map(samples).collect();
        let row = |position: usize| {
            columns.iter().zip(&summary).map(move |(samples, &whole)| {
                samples.as_ref().map_or(whole, |squares| size.of(size.shape(squares[position])))
            })
        };
        (0..squares.len()).flat_map(row).collect()
    }
}

impl Job for Field {
    fn common(&self) -> &PresentationKeys {
        &self.common
    }

    fn environments(&self) -> Vec<&Named<Environment>> {
        vec![&self.environment]
    }

    fn outline(&self) -> Result<Outline, Problem> {
        let chamber = chamber(&self.environment, self.places.of("environment"))?;
        let (giver, offered) = if chamber.is_simulated() {
            ("a simulated field", OF_SAMPLE)
        } else {
            ("the field of a reverberation chamber", OF_LAW)
        };
        let mut outline = self.probed().outline(&self.environment, giver, &[offered, RATIOS].concat());
        outline.offer_if(chamber.is_simulated(), SAMPLES, " without `monte_carlo`");
        outline.inner.extend(
            self.at
                .iter()
                .filter(|at| !matches!(at.sweep, Sweep::Single(_)))
                .map(|at| Axis::of("at", &at.sweep, Dimension::Length)),
        );
        if self.asks_for(SAMPLES) {
            outline.inner.push(position_axis(chamber));
            outline.last_axis_at_once = true;
        }
        Ok(outline)
    }

    fn verify(&self, frequency: f64) -> Result<(), Problem> {
        self.at.iter().try_for_each(|at| {
            at.sweep.telling_indices().into_iter().try_for_each(|index| radians(&at.sweep, index, frequency).map(drop))
        })
    }

    fn chamber_law(&self) -> Option<(Gaussian, u32)> {
        let chamber = self.environment.chamber().filter(|chamber| !chamber.is_simulated())?;
        Some((
            Gaussian { components: self.probed().components(), squared: self.probed().is_squared() },
            chamber.positions,
        ))
    }

    fn cost(&self, frequency: f64) -> Cost {
        let waves = self.environment.chamber().and_then(|chamber| chamber.simulation(frequency));
        waves.map_or(Cost::of(2000.0), |waves| Effort::FIELD_PROBE.in_chamber(waves, self.receivers_needed()))
    }

    fn evaluate(&self, cell: Cell) -> Result<Work<'_>, Problem> {
        let (chamber, probed) = (chamber(&self.environment, self.places.of("environment"))?, self.probed());
        let size = probed.size(&self.environment, cell.frequency, self.is_normalized())?;
        let Some(waves) = chamber.simulation(cell.frequency) else {
            let size = Size { factor: size.factor * probed.rms_share(), ..size };
            return Ok(Work::Done(
                self.values().map(|value| of_law(size, probed.components(), chamber.positions, value)).collect(),
            ));
        };
        let kz = self.at.as_ref().map_or(Ok(0.0), |at| radians(&at.sweep, cell.inner, cell.frequency))?;
        Ok(Work::Sampled(
            Ensemble::Chamber(waves),
            probed.receivers(kz, self.receivers_needed()),
            Box::new(move |_, drawn| self.simulated(size, drawn)),
        ))
    }
}
