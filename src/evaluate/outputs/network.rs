//! The S-parameters between some ports of a line.

use std::io;
use std::sync::atomic::AtomicBool;

use super::common::finding::{Conclusion, ScatteringData};
use super::common::job::{Cost, Evaluator, FrequencyJob, Job};
use super::common::layout::{OutputLayout, OwnQuantity, Requests};
use super::common::sampling::Work;
use crate::cable::{
    Band, BuiltLine, Mode, Ports, Probe, ProbeTarget, Solutions, SolverCache, TerminatedCable, WireTarget,
};
use crate::data::unit::Dimension;
use crate::evaluate::control::RunError;
use crate::evaluate::table::{Column, Role, Table};
use crate::grid::{Axis, Cells};
use crate::numerics::complex::{Complex, abs, arg};
use crate::physics::{Place, Quantity};
use crate::scenario::model::{NetworkKeys, ValueKind};
use crate::scenario::{Caveat, Problem};

const MOST_PORTS: usize = 64;

pub struct NetworkJob {
    keys: NetworkKeys,
    line: BuiltLine,
    requests: Requests,
}

impl NetworkJob {
    pub fn new(keys: &NetworkKeys, cache: &SolverCache) -> Result<Self, Problem> {
        if let Some(port) = keys.ports.get(MOST_PORTS) {
            let cause = format!("a network has no more than the limit of {MOST_PORTS} ports");
            let hint = "leave out the ends that are of no interest; they keep their loads";
            return Err(Problem::error(port.place, cause, hint));
        }
        Ok(Self { keys: keys.clone(), line: BuiltLine::new(&keys.line, cache), requests: Requests::of(&keys.common) })
    }

    fn ports(&self) -> Ports<'_> {
        Ports { nodes: &self.keys.ports, reference: self.keys.reference_resistance() }
    }

    fn terminated(&self, frequency: f64) -> Result<TerminatedCable, Problem> {
        TerminatedCable::new(&*self.line.at(frequency)?, self.ports())
    }

    /// S11, S12, … row by row. From ten ports on, a comma sets the two numbers apart.
    fn entries_axis(&self) -> Axis {
        let count = self.keys.ports.len();
        let comma = if count < 10 { "" } else { "," };
        let names = (0..count * count).map(|entry| format!("S{}{comma}{}", entry / count + 1, entry % count + 1));
        Axis::new("parameter", Dimension::Number, Cells::Words(names.collect()))
    }
}

impl Job for NetworkJob {
    fn layout(&self) -> OutputLayout {
        let mut layout =
            OutputLayout::new("a network", &[ValueKind::Magnitude, ValueKind::Phase], OwnQuantity::ratio("|S|"));
        layout.inner_axes.push(self.entries_axis());
        // The real and the imaginary part, for the Touchstone file.
        layout.extra_columns = vec![Column::hidden("", Role::Internal); 2];
        layout.concludes_each_combination = true;
        layout.reference_resistance = Some(self.ports().reference);
        layout
    }

    fn evaluator(&self) -> Evaluator<'_> {
        Evaluator::PerFrequency(self)
    }

    fn line(&self) -> Option<&BuiltLine> {
        Some(&self.line)
    }

    fn log_characteristics(&self, at: &Solutions) -> Vec<f64> {
        let terminated = self.terminated(at.frequency).ok();
        Vec::from_iter(terminated.and_then(|it| it.cable.solve(at.frequency).ok()?.log_determinant()))
    }

    fn conclude_combination(&self, rows: &Table) -> io::Result<Conclusion> {
        let count = self.keys.ports.len();
        let frequencies = &rows.grid.axes[0].members[0];
        let mut matrices: Vec<(f64, Vec<Complex>)> = Vec::new();
        rows.scan(|row, indices, values| {
            if row % (count * count) == 0 {
                matrices.push((frequencies.number(indices[0]), Vec::new()));
            }
            if let (Some((_, matrix)), &[.., re, im]) = (matrices.last_mut(), values) {
                matrix.push(Complex::new(re, im));
            }
        })?;
        matrices.sort_by(|a, b| a.0.total_cmp(&b.0));
        matrices.dedup_by_key(|(frequency, _)| *frequency);
        let ports = self.keys.ports.iter().map(|port| port.in_words()).collect();
        let scattering = ScatteringData { ports, reference: self.ports().reference, matrices };
        Ok(Conclusion { scattering: Some(scattering), ..Conclusion::default() })
    }
}

impl FrequencyJob for NetworkJob {
    fn check(&self, frequency: f64) -> Result<(), Problem> {
        self.line.check_loads(frequency)?;
        self.line.at(frequency)?.check_frequency(frequency)?;
        self.terminated(frequency).map(drop)
    }

    fn warnings(&self, band: Band) -> Vec<Caveat> {
        let pairs: Vec<_> = self.keys.ports.iter().map(|port| port.as_pair()).collect();
        let targets: Vec<_> = pairs.iter().map(ProbeTarget::Between).collect();
        let Ok(cable) = self.line.at(band.highest) else { return Vec::new() };
        Vec::from_iter(cable.pair_crosstalk_warning(&targets, band.highest, self.keys.places.of("ports")))
    }

    fn cost(&self, frequency: f64) -> Cost {
        let target = ProbeTarget::Wires(WireTarget::new(&[0], Mode::Single, Place::Near));
        let probe = Probe { target, quantity: Quantity::Voltage, key: self.keys.places.whole };
        let Ok(cable) = self.line.at(frequency) else { return Cost::default() };
        let solver = cable.cost(frequency, &probe);
        let per_frequency = solver.solve + solver.receiver * self.keys.ports.len() as f64;
        Cost { per_frequency, ..Cost::per_cell(500.0) }
    }

    fn evaluate(&self, at: &Solutions, cells: &[usize], _: &AtomicBool) -> Result<Vec<Work<'_>>, RunError> {
        let frequency = at.frequency;
        let entries = self.terminated(frequency)?.scattering(frequency)?;
        let work = |&cell: &usize| {
            let entry = entries[cell];
            let mut row = self
                .requests
                .row(|request| if request.kind == ValueKind::Phase { arg(entry).to_degrees() } else { abs(entry) });
            row.extend([entry.re, entry.im]);
            Work::Done(row)
        };
        Ok(cells.iter().map(work).collect())
    }
}
