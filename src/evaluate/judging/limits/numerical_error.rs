//! The error that the solvers for nonlinear loads have estimated, at its worst over a table.

use std::io;

use super::margin_search::is_guess;
use crate::data::notation::{counted, engineering, short};
use crate::data::quoted;
use crate::evaluate::outputs::{Finding, SolverResolution};
use crate::evaluate::planning::OutputPlan;
use crate::evaluate::table::{Aid, ErrorCause, Table, aid_in};
use crate::scenario::Problem;

/// A larger error gets a warning.
const NOTABLE_ERROR: f64 = 0.02;

pub struct NumericalError {
    share: f64,
    cause: ErrorCause,
    /// The number of cells without a steady state. Any of them counts as worse than all others.
    unsteady_cells: usize,
    /// Where in the table it is largest, in words.
    at: String,
    /// In a transient, when it is largest.
    time: Option<f64>,
    resolution: SolverResolution,
}

impl NumericalError {
    /// `None` for a table without such estimates.
    pub fn of(output: &OutputPlan, table: &Table) -> io::Result<Option<Self>> {
        let [Some(error), Some(cause), Some(resolution)] =
            [Aid::Error, Aid::Cause, Aid::Resolution].map(|aid| aid_in(&table.columns, aid))
        else {
            return Ok(None);
        };
        let mut worst = (0, (false, -1.0));
        let mut unsteady_rows = 0;
        let mut resolutions = [f64::INFINITY, 0.0];
        let of_shift = aid_in(&table.columns, Aid::EdgeShift);
        let mut edge_shift = 0.0_f64;
        table.scan(|row, _, values| {
            edge_shift = edge_shift.max(of_shift.map_or(0.0, |column| values[column]));
            let is_unsteady = is_guess(&table.columns, values);
            unsteady_rows += usize::from(is_unsteady);
            worst = if (is_unsteady, values[error]) > worst.1 { (row, (is_unsteady, values[error])) } else { worst };
            resolutions = [values[resolution].min(resolutions[0]), values[resolution].max(resolutions[1])];
        })?;
        let (row, (_, share)) = worst;
        let values = table.read(row..row + 1)?;
        let time = aid_in(&table.columns, Aid::ErrorTime).map(|column| values[column]);
        // All rows of a cell have its error, so the cell's own axis would say nothing.
        let mut cells = table.clone();
        if let Some(axis) = cells.grid.axes.last_mut().filter(|_| output.cell_rows > 1) {
            axis.members.clear();
        }
        Ok(Some(Self {
            share,
            cause: ErrorCause::of_number(values[cause]),
            unsteady_cells: unsteady_rows / output.cell_rows,
            at: cells.grid.describe_from(0, row).join(", "),
            time,
            resolution: if time.is_some() {
                SolverResolution::Steps { steps: resolutions, edge_shift }
            } else {
                SolverResolution::Harmonics(resolutions[1] as usize)
            },
        }))
    }

    pub fn finding(&self) -> Finding {
        Finding::NumericalError { share: self.share, resolution: self.resolution }
    }

    pub fn warning(&self, output: &OutputPlan) -> Option<Problem> {
        let at = if self.at.is_empty() { String::new() } else { format!(" at {}", self.at) };
        let (reason, hint) = match self.cause {
            _ if self.share <= NOTABLE_ERROR => return None,
            ErrorCause::NoSteadyState => {
                let others = match self.unsteady_cells - 1 {
                    0 => String::new(),
                    others => format!(" and at {}", counted(others, "other point")),
                };
                let cause = format!(
                    "{}{at}{others} is only a rough guess, since no steady state with the period of the carrier is found",
                    quoted(&output.name)
                );
                let hint = "a diode's stored charge on a line with little loss can ring at fractions of the carrier, or without any period: see what a `transient` with a long `burst` gives there";
                return Some(Problem::warning(output.place, cause, hint));
            }
            ErrorCause::Step => (
                "the solver's finest step does not resolve it",
                "end the span earlier, or give ideal elements the resistance and the capacitance that real ones have",
            ),
            ErrorCause::Detail => (
                "the waveform has a feature there that is too narrow for the solver's finest step or highest frequency",
                "cut the table down to the time around it; if it is only noise, smooth the table",
            ),
            ErrorCause::Ringing => (
                "the line's ringing has not died away in the longest window",
                "give it the losses that it really has, such as a `conductivity`",
            ),
            ErrorCause::Band => (
                "it depends on frequencies above the highest at which the line is solved",
                "measured data, the full-wave solver and the size of a bundle set that limit: slow the edges, or use line theory",
            ),
            ErrorCause::Mesh => ("it changes with the segments of the full-wave solver", "raise the line's `refine`"),
            ErrorCause::Harmonics => (
                "the most harmonics that the solver takes do not resolve it",
                "give ideal elements the resistance and the capacitance that real ones have",
            ),
        };
        let size = match self.time {
            Some(time) => {
                format!("{} % of its peak around {}", short(100.0 * self.share, 2), engineering(time, "s", 3))
            }
            None => format!("{} %", short(100.0 * self.share, 2)),
        };
        let cause = format!("{}{at} may be off by {size}, since {reason}", quoted(&output.name));
        Some(Problem::warning(output.place, cause, hint))
    }
}
