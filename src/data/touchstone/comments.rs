//! Comments that change what a Touchstone file means.
//!
//! HFSS and scikit-rf follow each record with `! Port Impedance` and a real and an imaginary part for each port, or for
//! each entry of a matrix whose diagonal holds the ports' own. The list may go on in further comment lines.

use super::waves::WaveDefinition;
use super::{as_number, fault_at, number};
use crate::data::Fault;
use crate::data::notation::counted;
use crate::numerics::complex::Complex;

#[derive(Clone, Copy, PartialEq)]
pub enum CommentPosition {
    AboveData,
    AmongData,
}

/// One `! Port Impedance` comment with its further lines.
struct ImpedanceList<'a> {
    first_line: &'a str,
    numbers: Vec<f64>,
    position: CommentPosition,
}

#[derive(Default)]
pub struct Comments<'a> {
    lists: Vec<ImpedanceList<'a>>,
    /// A comment of nothing but numbers would continue the last list.
    list_is_open: bool,
    pub definition: WaveDefinition,
    /// The comment which says that S is against the ports' own impedances.
    pub not_renormalized: Option<&'a str>,
    /// The comment which says that the first column is a time or a power.
    pub other_sweep: Option<&'a str>,
}

impl<'a> Comments<'a> {
    /// Reads what follows a `!`.
    pub fn read(&mut self, text: &str, comment: &'a str, position: CommentPosition) -> Result<(), Fault> {
        let comment = comment.trim();
        if let Some(values) = after_port_impedance(comment) {
            return self.start_list(text, comment, values, position);
        }
        if self.list_is_open
            && let Some(numbers) = all_numbers(comment)
            && let Some(list) = self.lists.last_mut()
        {
            list.numbers.extend(numbers);
            return Ok(());
        }
        self.end_list();
        if position == CommentPosition::AboveData {
            self.read_remark(comment);
        }
        Ok(())
    }

    /// Notes that something other than a comment has been read.
    pub fn end_list(&mut self) {
        self.list_is_open = false;
    }

    fn start_list(
        &mut self,
        text: &str,
        comment: &'a str,
        values: &str,
        position: CommentPosition,
    ) -> Result<(), Fault> {
        self.end_list();
        let numbers = match all_numbers(values) {
            Some(numbers) => numbers,
            // A remark like "Port impedance 50 ohm" is no list, but among the data it is a damaged one.
            None if position == CommentPosition::AboveData => return Ok(()),
            None => values.split_whitespace().map(|word| number(text, word)).collect::<Result<_, _>>()?,
        };
        self.lists.push(ImpedanceList { first_line: comment, numbers, position });
        self.list_is_open = true;
        Ok(())
    }

    fn read_remark(&mut self, comment: &'a str) {
        let remark = comment.to_lowercase();
        if remark.contains("not renormalized") {
            self.not_renormalized = Some(comment);
        }
        if remark.contains("uses the power definition") {
            self.definition = WaveDefinition::Power;
        }
        if remark.contains("uses the pseudo definition") {
            self.definition = WaveDefinition::Pseudo;
        }
        let last_field = remark.rsplit([':', '=']).next().unwrap_or("").trim();
        let names_sweep = ["cw time sweep", "time sweep", "power sweep"].contains(&last_field);
        let heads_columns = (remark.starts_with("time[") || remark.starts_with("power[")) && remark.contains("s11");
        if names_sweep || heads_columns {
            self.other_sweep = Some(comment);
        }
    }

    /// Record by record in the file's order, each port's impedance; `None` if the file lists none.
    pub fn port_impedances(&self, text: &str, ports: usize, records: usize) -> Result<Option<Vec<Complex>>, Fault> {
        let is_remark =
            |list: &ImpedanceList| list.position == CommentPosition::AboveData && list.impedances(ports).is_none();
        let lists: Vec<&ImpedanceList> = self.lists.iter().filter(|list| !is_remark(list)).collect();
        let Some(last) = lists.last() else { return Ok(None) };

        let hint = "HFSS writes one such comment after each frequency: export the file again";
        let mut impedances = Vec::new();
        for list in &lists {
            let Some(of_ports) = list.impedances(ports) else {
                let cause = format!(
                    "these port impedances are {}, and not a finite real and imaginary part for {}",
                    counted(list.numbers.len(), "number"),
                    counted(ports, "port")
                );
                return Err(fault_at(text, list.first_line, cause, hint));
            };
            impedances.extend(of_ports);
        }
        if lists.len() == 1 && last.position == CommentPosition::AboveData {
            return Ok(Some(impedances.repeat(records)));
        }
        if lists.len() != records {
            let cause = format!("the file gives port impedances for {} of its {records} frequencies", lists.len());
            return Err(fault_at(text, last.first_line, cause, hint));
        }
        Ok(Some(impedances))
    }
}

impl ImpedanceList<'_> {
    /// `None` if the numbers do not suit so many ports.
    fn impedances(&self, ports: usize) -> Option<Vec<Complex>> {
        let stride = match self.numbers.len() {
            count if count == 2 * ports => 1,
            // Of a whole matrix, only the diagonal is taken.
            count if count == 2 * ports * ports => ports + 1,
            _ => return None,
        };
        let pairs = self.numbers.chunks(2).step_by(stride);
        let impedances: Vec<Complex> = pairs.map(|pair| Complex::new(pair[0], pair[1])).collect();
        impedances.iter().all(|impedance| impedance.is_finite()).then_some(impedances)
    }
}

/// What follows the words "Port Impedance". Older versions of HFSS leave no space before the first number.
fn after_port_impedance(comment: &str) -> Option<&str> {
    let mut rest = comment;
    for word in ["port", "impedance"] {
        let (start, after) = rest.trim_start().split_at_checked(word.len())?;
        if !start.eq_ignore_ascii_case(word) {
            return None;
        }
        rest = after;
    }
    Some(rest.trim_start_matches(|character: char| character.is_whitespace() || "!:=".contains(character)))
}

fn all_numbers(words: &str) -> Option<Vec<f64>> {
    words.split_whitespace().map(as_number).collect()
}
