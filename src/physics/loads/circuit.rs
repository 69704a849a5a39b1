//! The linear circuit at the ends of a cable's conductors: loads between nodes, and measured multiports.

use std::sync::Arc;

use super::sampled_load::COARSE;
use super::termination::Termination;
use crate::numerics::bracket;
use crate::numerics::complex::{Complex, abs};
use crate::numerics::matrix::Matrix;

#[derive(Clone, Default)]
pub struct Circuit {
    /// The loads at the conductors' ends are among them.
    pub elements: Vec<Element>,
    pub multiports: Vec<MultiPort>,
    pub own_nodes: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Terminal {
    Ground,
    End(WireEnd),
    /// A node of the circuit's own.
    Own(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct WireEnd {
    pub conductor: usize,
    pub side: Side,
}

impl WireEnd {
    /// The ends are numbered conductor by conductor, the near one first.
    pub fn number(self) -> usize {
        2 * self.conductor + usize::from(self.side == Side::Far)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Side {
    Near,
    Far,
}

/// Its current counts from the first terminal to the second.
#[derive(Clone, PartialEq)]
pub struct Element {
    pub terminals: [Terminal; 2],
    pub load: Termination,
}

#[derive(Clone)]
pub struct MultiPort {
    /// Each port's plus and minus terminal.
    pub ports: Vec<[Terminal; 2]>,
    pub network: Arc<SampledNetwork>,
}

/// S-parameters at rising frequencies: interpolated linearly between them, never extrapolated.
pub struct SampledNetwork {
    pub frequencies: Vec<f64>,
    /// Each port's reference resistance.
    pub references: Vec<f64>,
    /// `entries[to][from]` holds S at each frequency.
    pub entries: Vec<Vec<Vec<Complex>>>,
}

impl SampledNetwork {
    /// `None` outside its frequencies.
    pub fn scattering(&self, frequency: f64) -> Option<Matrix> {
        let (before, share) = bracket(&self.frequencies, frequency)?;
        let ports = self.references.len();
        Some(Matrix::from_fn(ports, ports, |to, from| {
            let samples = &self.entries[to][from];
            samples.get(before + 1).map_or(samples[before], |next| samples[before] + (next - samples[before]) * share)
        }))
    }

    /// The first frequency at which a wave into one port comes out stronger, by more than an analyser's error.
    pub fn first_gain(&self) -> Option<f64> {
        let power_out =
            |sample: usize, from: usize| self.entries.iter().map(|row| row[from][sample].norm_sqr()).sum::<f64>();
        let has_gain = |sample: usize| (0..self.references.len()).any(|from| power_out(sample, from) > 1.02);
        (0..self.frequencies.len()).find(|&sample| has_gain(sample)).map(|sample| self.frequencies[sample])
    }

    /// The first two neighbouring frequencies that are too far apart to be interpolated well.
    pub fn first_coarse_step(&self) -> Option<[f64; 2]> {
        let jumps =
            |sample: usize| self.entries.iter().flatten().any(|entry| abs(entry[sample] - entry[sample - 1]) > COARSE);
        let sample = (1..self.frequencies.len()).find(|&sample| jumps(sample))?;
        Some([self.frequencies[sample - 1], self.frequencies[sample]])
    }
}

impl Circuit {
    /// Each branch's terminals: those of the elements, then those of the ports.
    pub fn branches(&self) -> impl Iterator<Item = [Terminal; 2]> {
        let of_ports = self.multiports.iter().flat_map(|multiport| multiport.ports.iter().copied());
        self.elements.iter().map(|element| element.terminals).chain(of_ports)
    }

    /// The elements between two terminals, each with 1 if it runs from the first to the second and otherwise −1.
    pub fn elements_between(&self, [first, second]: [Terminal; 2]) -> Vec<(usize, f64)> {
        let sense = |element: &Element| match element.terminals {
            terminals if terminals == [first, second] => Some(1.0),
            terminals if terminals == [second, first] => Some(-1.0),
            _ => None,
        };
        self.elements.iter().enumerate().filter_map(|(index, element)| Some((index, sense(element)?))).collect()
    }

    /// Whether it stays the same when two conductors change places.
    pub fn is_symmetric_in(&self, [first, second]: [usize; 2]) -> bool {
        let swapped = |terminal: Terminal| match terminal {
            Terminal::End(end) if end.conductor == first => Terminal::End(WireEnd { conductor: second, ..end }),
            Terminal::End(end) if end.conductor == second => Terminal::End(WireEnd { conductor: first, ..end }),
            other => other,
        };
        let count_like = |terminals: [Terminal; 2], load: &Termination| {
            self.elements_between(terminals).iter().filter(|&&(index, _)| self.elements[index].load == *load).count()
        };
        let has_twin = |element: &Element| {
            count_like(element.terminals.map(swapped), &element.load) == count_like(element.terminals, &element.load)
        };
        let mut ports = self.multiports.iter().flat_map(|multiport| &multiport.ports);
        self.elements.iter().all(has_twin) && ports.all(|port| port.map(swapped) == *port)
    }
}
