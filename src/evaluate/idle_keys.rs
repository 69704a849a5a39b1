//! Finds keys that change nothing. Whoever writes one expects an effect, and would trust a result that lacks it.
//!
//! A key is idle only if it is so in every combination of every output: `refine` beside a swept `model` is not.

use std::collections::BTreeMap;

use super::job::job;
use crate::scenario::model::ValueKind::{
    ChamberField, DeterministicField, FailureField, FailureProbability, Simulated, SimulatedCdf, SimulatedPdf,
};
use crate::scenario::model::{AnyObserved, Environment, FieldProbe, FieldQuantity, Line, ModelName, Output};
use crate::scenario::{KeyPlaces, Problem, Span};

/// For each key that may be idle, by the place of its value: why it is, or `None` once it has had an effect.
#[derive(Default)]
pub(super) struct KeyEffects(BTreeMap<Span, Option<Idle>>);

#[derive(Clone, Copy)]
struct Idle {
    key: &'static str,
    /// What the key needs to have an effect.
    needs: &'static str,
}

impl KeyEffects {
    pub fn append(&mut self, more: Self) {
        for (span, idle) in more.0 {
            self.record(span, idle);
        }
    }

    fn record(&mut self, span: Span, idle: Option<Idle>) {
        let known = self.0.entry(span).or_insert(idle);
        *known = known.filter(|_| idle.is_some());
    }

    /// Notes whether `key` has an effect, if it is among the `places`.
    fn key(&mut self, places: &KeyPlaces, key: &'static str, has_effect: bool, needs: &'static str) {
        if let Some(place) = places.find(key) {
            self.record(place.key(), (!has_effect).then_some(Idle { key, needs }));
        }
    }

    /// Notes the keys of an output, and those of its line and its environments.
    pub fn note(&mut self, output: &Output) {
        self.note_output(output);
        if let Some(observer) = job(output).observer() {
            self.note_line(observer.line);
        }
        for environment in job(output).environments() {
            self.note_environment(environment, output);
        }
    }

    fn note_line(&mut self, line: &Line) {
        let straight = match line {
            Line::TwoWire(line) => &line.straight,
            Line::WireOverGround(line) => &line.straight,
            Line::Routed(routed) => {
                let is_needed = routed.wires.0.iter().any(|(_, wire)| wire.conductivity.is_none());
                return self.key(&routed.places, "conductivity", is_needed, "a wire that has none of its own");
            }
        };
        self.key(&straight.places, "refine", line.model() == ModelName::FullWave, "`model: full_wave`");
    }

    fn note_environment(&mut self, environment: &Environment, output: &Output) {
        let job = job(output);
        let simulates = match output {
            Output::Coupling(_) | Output::Field(_) => true,
            _ => job.asks_for(&[Simulated, SimulatedPdf, SimulatedCdf]),
        };
        let needs = "an output with simulated values, which a comparison and a measurement do not have";
        self.key(&environment.places, "monte_carlo", simulates, needs);
        let depends_on_level = match output {
            Output::Comparison(_) => job.asks_for(&[ChamberField, DeterministicField]),
            Output::Correlation(_) => false,
            _ => true,
        };
        self.key(&environment.places, "modulation", depends_on_level, "an output that depends on the field strength");
    }

    fn note_output(&mut self, output: &Output) {
        let job = job(output);
        let is_simulated = job.environments().iter().any(|site| site.chamber().is_some_and(|it| it.is_simulated()));
        match output {
            Output::Coupling(coupling) => {
                let needs = "`failure_probability` or `failure_field_pN` among the `values`; a verdict needs a `limit`";
                self.key(&coupling.places, "threshold", job.asks_for(&[FailureProbability, FailureField]), needs);
            }
            Output::Comparison(comparison) => {
                let needs = "`chamber_field_pN` or `deterministic_field_pN` among the `values`";
                self.key(&comparison.places, "threshold", job.asks_for(&[ChamberField, DeterministicField]), needs);
            }
            Output::Field(field) => {
                self.key(&field.places, "at", is_simulated, "`monte_carlo`, since the laws are the same everywhere");
                self.note_component(&field.probe, field.quantity, is_simulated);
            }
            Output::Distribution(distribution) => {
                let simulates = job.asks_for(&[SimulatedPdf, SimulatedCdf]);
                let needs = "`simulated_pdf` or `simulated_cdf` among the `values`";
                self.key(&distribution.places, "trials", simulates, needs);
                if let Some(AnyObserved::Field(quantity)) = distribution.quantity {
                    self.note_component(&distribution.probe, quantity, simulates);
                }
            }
            Output::Measurement(measurement) => {
                let has_field = measurement.probes.is_some() || measurement.environment.is_some();
                let needs = "`probes` or `environment` for a prediction, or a `reflection`";
                self.key(&measurement.places, "line", has_field || measurement.reflection.is_some(), needs);
            }
            Output::Directivity(_) | Output::Uncertainty(_) | Output::Correlation(_) | Output::Pattern(_) => {}
        }
    }

    fn note_component(&mut self, probe: &FieldProbe, quantity: FieldQuantity, is_simulated: bool) {
        let is_of_component = matches!(quantity, FieldQuantity::Component | FieldQuantity::ComponentSquared);
        self.key(&probe.places, "component", is_simulated && is_of_component, "a simulation of a single component");
    }

    pub fn warnings(&self) -> Vec<Problem> {
        let warning = |(&span, idle): (&Span, &Option<Idle>)| {
            let Idle { key, needs } = (*idle)?;
            Some(Problem::warning(span, format!("`{key}` changes nothing here"), format!("it needs {needs}")))
        };
        self.0.iter().filter_map(warning).collect()
    }
}
