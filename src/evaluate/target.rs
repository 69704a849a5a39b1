//! A quantity at places on a line: its receivers, its units, and what they cost.

use super::job::{Cost, Outline};
use crate::data::notation::engineering;
use crate::data::quoted;
use crate::data::unit::Dimension;
use crate::grid::Axis;
use crate::numerics::chebyshev::terms_for;
use crate::numerics::complex::abs;
use crate::physics::{self, Model, MonteCarlo, Place, Quantity, Receiver, SPEED_OF_LIGHT, Turntable, wavenumber};
use crate::scenario::model::{CoupledQuantity, Line, Named, Profile, Spot, Structure, Target, Text, ValueKind};
use crate::scenario::{self, At, Problem, Sweep};

#[derive(Clone, Copy)]
pub struct Observer<'a> {
    pub line: &'a Named<Line>,
    pub quantity: CoupledQuantity,
    wire: Option<&'a At<Text>>,
    spots: Spots<'a>,
    output: scenario::TextPlace,
    at: scenario::TextPlace,
}

#[derive(Clone, Copy)]
enum Spots<'a> {
    One(Spot),
    Sweep(&'a Sweep),
}

impl CoupledQuantity {
    pub fn is_squared(self) -> bool {
        !matches!(self, Self::Voltage | Self::Current)
    }

    pub fn dimension(self) -> Dimension {
        [Dimension::Voltage, Dimension::Current, Dimension::VoltageSquared, Dimension::CurrentSquared, Dimension::Power]
            [self as usize]
    }

    pub fn caption(self) -> &'static str {
        ["Voltage", "Current", "Squared voltage", "Squared current", "Power"][self as usize]
    }

    pub fn physical(self) -> Quantity {
        match self {
            Self::Voltage | Self::VoltageSquared => Quantity::Voltage,
            Self::Current | Self::CurrentSquared => Quantity::Current,
            Self::Power => Quantity::RootPower,
        }
    }

    /// A threshold as the magnitude that a receiver gives. It may be stated as a magnitude or as its square.
    pub fn magnitude_of(self, threshold: &Profile, frequency: f64) -> Result<f64, Problem> {
        let (own, given) = (
            self.dimension(),
            if threshold.dimension == Dimension::Number { self.dimension() } else { threshold.dimension },
        );
        if given.root().unwrap_or(given) != own.root().unwrap_or(own) {
            let cause = format!("the threshold is {}, but the quantity is {}", given.described(), own.described());
            return Err(Problem::error(threshold.place, cause, format!("give it in {}", own.symbol())));
        }
        threshold.at(frequency).map(|value| if given.decibels_per_decade() == 20.0 { value } else { value.sqrt() })
    }
}

impl<'a> Observer<'a> {
    pub fn of(target: &'a Target, quantity: CoupledQuantity) -> Self {
        let (line, wire, spots) = (&target.line, target.wire.as_ref(), Spots::Sweep(&target.at.sweep));
        Self { line, quantity, wire, spots, output: target.places.whole, at: target.places.of("at") }
    }

    /// For an output in which the line is optional and has one spot.
    pub fn single(
        line: &'a Named<Line>,
        at: &At<Spot>,
        wire: Option<&'a At<Text>>,
        quantity: CoupledQuantity,
        output: scenario::TextPlace,
    ) -> Self {
        Self { line, quantity, wire, spots: Spots::One(at.value), output, at: at.place }
    }

    pub fn spot(&self, index: usize) -> Spot {
        match self.spots {
            Spots::One(spot) => spot,
            Spots::Sweep(sweep) => sweep.spot(index),
        }
    }

    pub fn spot_count(&self) -> usize {
        match self.spots {
            Spots::One(_) => 1,
            Spots::Sweep(sweep) => sweep.len(),
        }
    }

    pub fn wire(&self) -> Result<usize, Problem> {
        self.line.wire_index(self.wire, self.output)
    }

    /// Such as "at the near end of `cable`".
    pub fn whereabouts(&self) -> String {
        let line = match self.wire {
            Some(wire) => format!("wire {} of {}", quoted(&wire.0), quoted(&self.line.name)),
            None => quoted(&self.line.name),
        };
        match (self.spots, self.spot(0)) {
            (Spots::Sweep(Sweep::List(_) | Sweep::Range(..)), _) => format!("on {line}"),
            (_, Spot::Near) => format!("at the near end of {line}"),
            (_, Spot::Far) => format!("at the far end of {line}"),
            (_, Spot::Along(position)) => {
                format!("{} along {line}", engineering(position.value, position.dimension.symbol(), 4))
            }
        }
    }

    /// The outline of a table of this quantity, with the axis `at` if that is swept.
    pub fn outline(&self, setting: &str, giver: &'static str, offered: &[ValueKind]) -> Outline {
        let subject = format!("{} {}{setting}", self.quantity.caption(), self.whereabouts());
        let mut outline = Outline::new(subject, giver, offered, self.quantity.dimension(), self.quantity.caption());
        let normalized =
            ["|U| / Eh", "|I| / (Eh/Zc)", "|U|² / (Eh)²", "|I|² / (Eh/Zc)²", "P / ((Eh)²/Zc)"][self.quantity as usize];
        // The stand-in for a broken line has no wires, and must not cause errors of its own.
        outline.normalized =
            (!matches!(**self.line, Line::Routed(_)) || self.line.wires().is_empty()).then(|| normalized.into());
        if let Spots::Sweep(sweep @ (Sweep::List(_) | Sweep::Range(..))) = self.spots {
            outline.inner.push(Axis::of("at", sweep, Dimension::Length));
        }
        outline
    }

    pub fn place(&self, structure: &Structure, frequency: f64, index: usize) -> Result<Place, Problem> {
        Ok(match self.spot(index) {
            Spot::Near => Place::Near,
            Spot::Far => Place::Far,
            Spot::Along(position) => Place::Along(
                position.value
                    * match (position.dimension, structure) {
                        (Dimension::Wavelengths, _) => SPEED_OF_LIGHT / frequency,
                        (Dimension::Percent, Structure::Uniform(line, ..)) => line.length / 100.0,
                        (Dimension::Percent, Structure::Wires(harness, _)) => {
                            harness.wires[self.wire()?].length() / 100.0
                        }
                        _ => 1.0,
                    },
            ),
        })
    }

    fn blame(&self, error: &physics::Error) -> Problem {
        let problem = self.line.blame(error);
        if error.culprit == physics::Culprit::Position { Problem { place: self.at, ..problem } } else { problem }
    }

    /// The receiver at the spot with this index. If `normalized`, the divisor that makes 1 V/m give U/Eh or I/(Eh/Zc).
    pub fn receiver(&self, frequency: f64, index: usize, normalized: bool) -> Result<(Receiver, Option<f64>), Problem> {
        let (structure, quantity) = (self.line.at(frequency)?, self.quantity.physical());
        let place = self.place(&structure, frequency, index)?;
        let (receiver, line) = match &structure {
            Structure::Uniform(line, model, ends) => {
                (line.receiver(frequency, *model, ends, quantity, place), Some(line))
            }
            Structure::Wires(harness, line) => {
                (harness.receiver(frequency, self.wire()?, quantity, place), line.as_ref())
            }
        };
        let divisor = line.filter(|_| normalized).map(|line| match quantity {
            Quantity::Voltage => line.height,
            Quantity::Current => line.height / abs(line.impedance(frequency)),
            Quantity::RootPower => line.height / abs(line.impedance(frequency)).sqrt(),
        });
        Ok((receiver.map_err(|error| self.blame(&error))?, divisor))
    }

    /// Refuses what `receiver` would, without solving anything large.
    pub fn verify(&self, frequency: f64) -> Result<(), Problem> {
        let (wire, structure) = (self.wire()?, self.line.at(frequency)?);
        let indices = if let Spots::Sweep(sweep) = self.spots { sweep.telling_indices() } else { vec![0] };
        indices.into_iter().try_for_each(|index| match &structure {
            Structure::Uniform(..) => self.receiver(frequency, index, false).map(drop),
            Structure::Wires(harness, _) => harness
                .check_frequency(frequency)
                .and(harness.check_probe(wire, self.quantity.physical(), self.place(&structure, frequency, index)?))
                .map_err(|error| self.blame(&error)),
        })
    }

    pub fn effort(&self, frequency: f64) -> Effort {
        let (k, inside) = (wavenumber(frequency), matches!(self.spot(0), Spot::Along(_)));
        match self.line.at(frequency) {
            Ok(Structure::Uniform(line, model, _)) => {
                let (kl, kh) = (k * line.length, if model == Model::Classical { 0.0 } else { k * line.height });
                let plain_end =
                    !inside && line.conductivity.is_none() && line.velocity_factor == 1.0 && line.loss_tangent == 0.0;
                let (closed, stretches) = (plain_end && kh == 0.0, if inside { 2.0 } else { 1.0 });
                Effort {
                    build: if line.conductivity.is_some() { 600.0 } else { 250.0 },
                    wave: 5.0 * stretches + if kh > 0.0 { 1.5 } else { 0.0 },
                    hall_wave: if plain_end { 0.9 } else { 7.0 * stretches },
                    mean_square: if closed {
                        20.0
                    } else {
                        (32.0 + 1.4 * kl + 6.0 * kh) * (20.0 + if kh > 0.0 { 60.0 + 8.0 * kh } else { 0.0 })
                    },
                    supremum: if closed {
                        200.0
                    } else {
                        (4.0 * kl + 8.0 * kh + 40.0) * stretches * if kh > 0.0 { 2000.0 } else { 250.0 }
                    },
                    series_terms: (terms_for(kl) * if kh > 0.0 { 6 } else { 1 }) as f64,
                }
            }
            Ok(Structure::Wires(harness, _)) => {
                let (unknowns, size) = (
                    harness.unknowns(frequency) as f64,
                    [harness.box_size().diagonal, harness.box_size().across].map(|size| k * size),
                );
                let wave = 60.0 + 1.2 * unknowns;
                Effort {
                    build: unknowns * unknowns * (35.0 + 0.08 * unknowns)
                        / if let Spots::Sweep(sweep) = self.spots { sweep.len() as f64 } else { 1.0 },
                    wave,
                    hall_wave: wave,
                    mean_square: (2.0 * size[0] + 32.0) * (size[1] / 2.0 + 8.0) * wave,
                    supremum: ((3.0 * size[0] + 16.0) * (3.0 * size[1] + 16.0) + 1000.0) * wave,
                    series_terms: f64::INFINITY,
                }
            }
            Err(_) => Effort::FIELD_PROBE,
        }
    }
}

/// Nanoseconds of one core, fitted to runs on a 3 GHz processor with AVX2.
#[derive(Clone, Copy)]
pub struct Effort {
    pub build: f64,
    pub wave: f64,
    hall_wave: f64,
    pub mean_square: f64,
    pub supremum: f64,
    series_terms: f64,
}

impl Effort {
    pub const FIELD_PROBE: Self =
        Self { build: 50.0, wave: 2.0, hall_wave: 2.0, mean_square: 0.0, supremum: 0.0, series_terms: f64::INFINITY };

    /// The cost of as many `receivers` in a simulated chamber.
    pub fn in_chamber(self, chamber: MonteCarlo, receivers: usize) -> Cost {
        let positions = f64::from(chamber.positions);
        let waves = positions * f64::from(chamber.waves) * if chamber.standing { 2.0 } else { 1.0 };
        let (summing, shared) = match chamber.draw {
            0 if self.series_terms <= chamber.most_terms() as f64 => {
                (positions * self.series_terms * 0.4, waves * (10.0 + 0.35 * self.series_terms))
            }
            0 => (waves * self.wave, waves * 10.0),
            _ => (waves * (self.wave + 10.0), 0.0),
        };
        let samples = chamber.positions as usize * receivers;
        Cost {
            each: receivers as f64 * (self.build + summing) + 12.0 * samples as f64,
            shared,
            together: 1024,
            samples,
        }
    }

    /// The cost of one receiver on a turntable.
    pub fn in_hall(self, hall: Turntable) -> Cost {
        let waves = f64::from(hall.orientations) * f64::from(hall.directions * hall.planes);
        let each = self.build + waves * self.hall_wave + 2.5 * f64::from(hall.orientations);
        Cost { each, shared: 6.0 * waves, together: 48, samples: hall.orientations as usize }
    }
}
