//! One Touchstone file that a scenario names, and what is taken from its ports.

mod fixture;

use std::sync::Arc;

use super::measured_table::MeasuredPoints;
use super::opener::{Opener, error_in, load_once};
use crate::data::notation::{counted, engineering, hertz};
use crate::data::touchstone::Network;
use crate::data::unit::Dimension;
use crate::data::{Fault, quoted, text};
use crate::numerics::complex::{Complex, abs, arg};
use crate::physics::SampledLoad;
use crate::physics::loads::circuit::SampledNetwork;
use crate::scenario::diagnostic::{Problem, Severity};
use crate::scenario::files::Source;
use crate::scenario::syntax::{At, Reader, Text, TextPlace};
use fixture::DrivenTwoPort;

pub use fixture::Fixture;

/// Names one S parameter: a wave goes in at the port `from` and out at the port `to`. Ports are counted from 1.
#[derive(Clone, Copy)]
pub struct PortPair {
    pub to: usize,
    pub from: usize,
}

impl PortPair {
    fn reflection_at(port: usize) -> Self {
        Self { to: port, from: port }
    }

    pub fn highest(self) -> usize {
        self.to.max(self.from)
    }

    /// Reads what [`Self::name`] writes, in either letter case.
    pub fn named(name: &str) -> Option<Self> {
        let numbers = name.trim().strip_prefix(['S', 's'])?;
        let (to, from) = match numbers.split_once(',') {
            Some(both) => both,
            None if numbers.len() == 2 => numbers.split_at_checked(1)?,
            None => return None,
        };
        let port = |number: &str| number.trim().parse().ok().filter(|&port: &usize| port > 0);
        Some(Self { to: port(to)?, from: port(from)? })
    }

    /// Such as `S21` or `S12,3`.
    pub fn name(self) -> String {
        let comma = if self.highest() < 10 { "" } else { "," };
        format!("S{}{comma}{}", self.to, self.from)
    }
}

/// A Touchstone file that has been read. Its ports are counted from 1, as in a scenario.
pub struct NetworkFile {
    pub(super) network: Network,
    source: Arc<Source>,
    /// The path as the scenario writes it, and where.
    written: String,
    named_at: TextPlace,
}

impl NetworkFile {
    pub fn open(opener: &mut Opener, written: &str) -> Result<Self, Problem> {
        let source = opener.open(text::read, written)?;
        let named_at = opener.named_at;
        let extension = source.path.extension().unwrap_or_default().to_string_lossy();
        let network = Network::parse(&source.text, &extension).map_err(|fault| error_in(&source, named_at, fault))?;
        for fault in &network.warnings {
            let warning = Problem { severity: Severity::Warning, ..error_in(&source, named_at, fault.clone()) };
            // The files of a folder share their flaws, and one warning says it for all.
            if !opener.warnings.iter().any(|earlier| earlier.cause == warning.cause) {
                opener.warnings.push(warning);
            }
        }
        Ok(Self { network, source, written: written.to_owned(), named_at })
    }

    pub fn frequencies(&self) -> &[f64] {
        &self.network.frequencies
    }

    /// The magnitude of a port's reflection at each frequency. One that the analyser only filled in is refused.
    pub fn measured_reflections(&self, port: usize) -> Result<Vec<f64>, Problem> {
        let ports = PortPair::reflection_at(port);
        let magnitudes = self.magnitudes(ports)?;
        match self.placeholder_warning(ports) {
            Some(warning) => Err(Problem { severity: Severity::Error, ..warning }),
            None => Ok(magnitudes),
        }
    }

    /// |S| between two ports, at each frequency.
    pub(super) fn magnitudes(&self, ports: PortPair) -> Result<Vec<f64>, Problem> {
        Ok(self.entries(ports)?.into_iter().map(abs).collect())
    }

    /// S between two ports, at each frequency.
    fn entries(&self, ports: PortPair) -> Result<Vec<Complex>, Problem> {
        let port_count = self.network.ports();
        if ports.highest() > port_count {
            let name = quoted(&self.written);
            let cause = format!("{name} has {}, so there is no port {}", counted(port_count, "port"), ports.highest());
            return Err(Problem::error(self.named_at, cause, "set the ports that were used"));
        }
        self.network.scattering(ports.to - 1, ports.from - 1).map_err(|fault| self.error(fault))
    }

    /// Warns if the S parameter between two ports that the file has seems not to be measured.
    pub(super) fn placeholder_warning(&self, ports: PortPair) -> Option<Problem> {
        if !self.network.is_placeholder(ports.to - 1, ports.from - 1) {
            return None;
        }
        let entry = ports.name();
        let name = quoted(&self.written);
        let cause = format!("{entry} of {name} is the same filler at every frequency, so it seems not to be measured");
        let hint =
            "an analyser that drives one port fills in the rest of the matrix: choose the ports that it measured";
        Some(Problem::warning(self.named_at, cause, hint))
    }

    /// What makes the whole matrix doubtful: a filler for a reflection, gain, or rows that lie far apart.
    fn multiport_warnings(&self, network: &SampledNetwork) -> Vec<Problem> {
        let reflections = (1..=self.network.ports()).map(PortPair::reflection_at);
        let is_filler = |ports: &PortPair| self.network.is_placeholder(ports.to - 1, ports.from - 1);
        // An ideal matched part has only zeros for reflections. An analyser that drives one port fills in the others.
        let has_measured_one = !reflections.clone().all(|ports| is_filler(&ports));
        let filler = reflections.filter(|_| has_measured_one).find_map(|ports| self.placeholder_warning(ports));
        let active = network.first_gain().map(|frequency| {
            let cause = format!("the network is active: at {} it gives out more power than it takes", hertz(frequency));
            Problem::warning(self.named_at, cause, "check the calibration, and expect resonances that are too high")
        });
        let coarse = network.first_coarse_step().map(|[from, to]| {
            let cause = format!("the data is too coarse: its S-parameters jump from {} to {}", hertz(from), hertz(to));
            let hint = "results between such points are uncertain: measure with more points";
            Problem::warning(self.named_at, cause, hint)
        });
        [filler, active, coarse].into_iter().flatten().collect()
    }

    /// The `port` that the scenario sets at `place`, if the file has it. A one-port needs none.
    fn choose_port(&self, port: Option<usize>, place: TextPlace) -> Result<usize, Problem> {
        let port_count = self.network.ports();
        match port {
            Some(port) if port <= port_count => Ok(port),
            None if port_count == 1 => Ok(1),
            _ => {
                let cause = format!("the file has {}", counted(port_count, "port"));
                let of_part =
                    if port_count == 2 { ", or for a single part `fixture` to `series` or `shunt`" } else { "" };
                Err(Problem::error(place, cause, format!("set `port` to a number from 1 to {port_count}{of_part}")))
            }
        }
    }

    /// `None` unless the file is a two-port, of which this is a `port`.
    fn driven_at(&self, port: usize) -> Option<DrivenTwoPort> {
        let &[first, second] = &self.network.references[..] else { return None };
        Some(DrivenTwoPort {
            reflected: self.entries(PortPair::reflection_at(port)).ok()?,
            transmitted: self.entries(PortPair { to: 3 - port, from: port }).ok()?,
            references: if port == 1 { [first, second] } else { [second, first] },
        })
    }

    /// Warns if the load at a `port` is a single part together with the other port's reference resistance.
    fn fixture_warning(&self, port: usize) -> Option<Problem> {
        let two_port = self.driven_at(port)?;
        let fixture = Fixture::ALL.into_iter().find(|&fixture| two_port.looks_like(fixture))?;
        let cause = format!(
            "{} seems to be a part that was measured in {} ({}), so the load includes the other port's {}",
            quoted(&self.written),
            fixture.word(),
            fixture.law(),
            engineering(two_port.references[1], "ohm", 4)
        );
        Some(Problem::warning(self.named_at, cause, format!("for the part alone, add `fixture: {}`", fixture.word())))
    }

    /// The part that was measured in a `fixture` from a `port` that the file has.
    fn into_part(self, fixture: &At<Fixture>, port: usize, opener: &mut Opener) -> Result<SampledLoad, Problem> {
        let Some(two_port) = self.driven_at(port) else {
            let ports = counted(self.network.ports(), "port");
            let cause = format!("`fixture` needs the S-parameters of a two-port, and the file has {ports}");
            return Err(Problem::error(fixture.place, cause, "remove it"));
        };
        opener.warnings.extend(self.placeholder_warning(PortPair { to: 3 - port, from: port }));
        if two_port.contradicts(fixture.value) {
            let cause =
                format!("the file does not look like a part in {}, for which {}", fixture.word(), fixture.law());
            let hint = "check how it was measured, and that the fixture's own lines were taken out";
            opener.warnings.push(Problem::warning(fixture.place, cause, hint));
        }
        let reflections = two_port.reflections_of_part(fixture.value);
        self.into_sampled(reflections, two_port.references[0])
    }

    /// The load at a `port` that the file has.
    fn into_load(self, port: usize) -> Result<SampledLoad, Problem> {
        let load = self.network.load(port - 1).map_err(|fault| self.error(fault))?;
        self.into_sampled(load.reflections, load.reference)
    }

    fn into_sampled(self, reflections: Vec<Complex>, reference: f64) -> Result<SampledLoad, Problem> {
        SampledLoad::from_reflections(self.network.frequencies, reflections, reference)
            .map_err(|error| Problem::error(self.named_at, error.to_string(), "export the file again"))
    }

    fn error(&self, fault: Fault) -> Problem {
        error_in(&self.source, self.named_at, fault)
    }
}

/// The load at a `port` of the Touchstone file that the scenario calls `written`, or the part in its `fixture`.
/// A wrong port is reported at `port_place`.
pub fn load_touchstone_port(
    reader: &mut Reader,
    written: &At<Text>,
    port: Option<usize>,
    port_place: TextPlace,
    fixture: Option<&At<Fixture>>,
) -> Option<Arc<SampledLoad>> {
    load_once(reader, written, &format!("{port:?}{:?}", fixture.map(|fixture| fixture.word())), |opener| {
        let file = NetworkFile::open(opener, &written.0)?;
        if let Some(fixture) = fixture {
            let port = file.choose_port(port.or(Some(1)), port_place)?;
            return file.into_part(fixture, port, opener).map(Arc::new);
        }
        let port = file.choose_port(port, port_place)?;
        opener.warnings.extend(file.fixture_warning(port));
        opener.warnings.extend(file.placeholder_warning(PortPair::reflection_at(port)));
        file.into_load(port).map(Arc::new)
    })
}

/// All S-parameters of the file that the scenario calls `written`, for which it lists so many `ports` at `ports_place`.
pub fn load_touchstone_network(
    reader: &mut Reader,
    written: &At<Text>,
    ports: usize,
    ports_place: TextPlace,
) -> Option<Arc<SampledNetwork>> {
    load_once(reader, written, &format!("all {ports} ports"), |opener| {
        let file = NetworkFile::open(opener, &written.0)?;
        if file.network.ports() != ports {
            let cause = format!("the file has {}, but `ports` lists {ports}", counted(file.network.ports(), "port"));
            let hint = "list a node or a pair of nodes for each port, in the file's order";
            return Err(Problem::error(ports_place, cause, hint));
        }
        let mut entries = vec![Vec::new(); ports];
        for (to, row) in entries.iter_mut().enumerate() {
            for from in 0..ports {
                row.push(file.network.scattering(to, from).map_err(|fault| file.error(fault))?);
            }
        }
        let network = SampledNetwork {
            frequencies: file.frequencies().to_vec(),
            references: file.network.references.clone(),
            entries,
        };
        opener.warnings.extend(file.multiport_warnings(&network));
        Ok(Arc::new(network))
    })
}

/// One S-parameter of a Touchstone file, as a measured curve.
pub struct MeasuredParameter {
    pub ports: PortPair,
    /// The reference resistances of the port that the wave leaves, and of the one that it enters.
    pub references: [f64; 2],
    /// In dB, which suits a ratio of magnitudes and one of powers alike.
    pub magnitudes: Arc<MeasuredPoints>,
    pub phases: Arc<MeasuredPoints>,
}

impl MeasuredParameter {
    /// Reads it from the file that the scenario calls `written`.
    pub fn load(reader: &mut Reader, written: &At<Text>, ports: PortPair) -> Option<Arc<Self>> {
        load_once(reader, written, &ports.name(), |opener| {
            let file = NetworkFile::open(opener, &written.0)?;
            let entries = file.entries(ports)?;
            opener.warnings.extend(file.placeholder_warning(ports));
            let mut magnitudes = Vec::new();
            let mut phases = Vec::new();
            for (&frequency, entry) in file.frequencies().iter().zip(entries) {
                magnitudes.push((frequency, 20.0 * libm::log10(abs(entry))));
                phases.push((frequency, arg(entry).to_degrees()));
            }
            let curve = |dimension, points| {
                Arc::new(MeasuredPoints::new([Dimension::Frequency, dimension], points, Vec::new()))
            };
            Ok(Arc::new(Self {
                ports,
                references: [ports.to, ports.from].map(|port| file.network.references[port - 1]),
                magnitudes: curve(Dimension::Decibel, magnitudes),
                phases: curve(Dimension::Angle, phases),
            }))
        })
    }
}
