//! A bundle at one frequency. A position is a cut in the network, so the equations wait until the probes are known.

use super::taps::TapFinder;
use crate::cable::probe::{LumpedSource, Probe};
use crate::cable::seam::Solution;
use crate::data::notation::hertz;
use crate::numerics::complex::Complex;
use crate::physics::Receiver;
use crate::physics::bundle::{Bundle, NetworkFault, RoutePosition, WeightedTap};
use crate::scenario::{Problem, TextPlace};

pub struct BundleSolution<'a> {
    pub bundle: &'a Bundle,
    pub taps: TapFinder<'a>,
    /// Where the bundle is defined.
    pub place: TextPlace,
}

/// Probes that need the same network: those at one position, or all those at ends and in the circuit.
struct ProbeGroup {
    position: Option<RoutePosition>,
    numbers: Vec<usize>,
    taps: Vec<Vec<WeightedTap>>,
}

impl BundleSolution<'_> {
    /// The answers to all `probes` in their order, from those to each group of them.
    fn by_groups<T>(
        &self,
        probes: &[Probe],
        answer: impl Fn(&ProbeGroup) -> Result<Vec<T>, NetworkFault>,
    ) -> Result<Vec<T>, Problem> {
        let mut groups: Vec<ProbeGroup> = Vec::new();
        for (number, probe) in probes.iter().enumerate() {
            let found = self.taps.of_probe(probe)?;
            let index = groups.iter().position(|group| group.position == found.position).unwrap_or(groups.len());
            if index == groups.len() {
                groups.push(ProbeGroup { position: found.position, numbers: Vec::new(), taps: Vec::new() });
            }
            groups[index].numbers.push(number);
            groups[index].taps.push(found.taps);
        }
        let mut numbered = Vec::with_capacity(probes.len());
        for group in groups {
            let answers = answer(&group).map_err(|fault| self.explain(fault))?;
            numbered.extend(group.numbers.into_iter().zip(answers));
        }
        numbered.sort_by_key(|&(number, _)| number);
        Ok(numbered.into_iter().map(|(_, answer)| answer).collect())
    }

    fn explain(&self, fault: NetworkFault) -> Problem {
        let at = hertz(self.taps.frequency);
        let (cause, hint) = match fault {
            NetworkFault::CrossSection => (
                "the field between the bundle's wires cannot be resolved".into(),
                "leave more room between their metals",
            ),
            NetworkFault::OutsideData => {
                (format!("measured data in the bundle does not cover {at}"), "narrow the band")
            }
            NetworkFault::Singular => (
                format!("at {at} the bundle and its circuit have no single solution"),
                "look for a loop of loads without impedance or a node between opens, or add some loss",
            ),
        };
        Problem::error(self.place, cause, hint)
    }
}

impl Solution for BundleSolution<'_> {
    fn receivers(&self, probes: &[Probe]) -> Result<Vec<Receiver>, Problem> {
        let TapFinder { wiring, frequency, .. } = self.taps;
        self.by_groups(probes, |group| {
            self.bundle.receivers(&wiring.circuit, group.position.as_slice(), frequency, &group.taps)
        })
    }

    fn transfers(&self, sources: &[LumpedSource], probes: &[Probe]) -> Result<Vec<Vec<Complex>>, Problem> {
        let mut source_cuts = Vec::new();
        let mut emfs = Vec::new();
        for source in sources {
            let found = self.taps.of_source(source)?;
            // Sources at one position share a cut, since each cut adds four unknowns for every wire.
            let shared = source_cuts.iter().position(|&cut| Some(cut) == found.position);
            emfs.push((shared.unwrap_or(source_cuts.len()), found.taps));
            source_cuts.extend(found.position.filter(|_| shared.is_none()));
        }
        self.by_groups(probes, |group| {
            // The probes' own cut is number 0, and those of the sources follow.
            let first_of_sources = group.position.iter().count();
            let cuts = [group.position.as_slice(), &source_cuts].concat();
            let network = self.bundle.network(&self.taps.wiring.circuit, &cuts, self.taps.frequency)?;
            let driven = network.drive(&group.taps)?;
            let transfer = |probe: usize, (cut, taps): &(usize, Vec<WeightedTap>)| {
                taps.iter().map(|it| it.weight * driven.reading(it.tap.at_cut(first_of_sources + cut), probe)).sum()
            };
            Ok((0..group.taps.len()).map(|probe| emfs.iter().map(|emf| transfer(probe, emf)).collect()).collect())
        })
    }
}
