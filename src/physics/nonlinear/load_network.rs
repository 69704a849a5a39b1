//! The loads that have been taken out of a cable, as linear equations around their junctions.
//!
//! A port has the reference resistance R and the emf a where its load was, so the load's voltage is U = a + R·I.
//! The cable answers with the currents I = Y·a + j, where j is what the wave or the source drives. A junction is
//! treated alike, as [`JUNCTION_RESISTANCE`] with an emf that stands for its law.

use std::f64::consts::TAU;

use crate::numerics::complex::{Complex, J, abs};
use crate::numerics::frontal::Equations;
use crate::numerics::linear;
use crate::numerics::matrix::Matrix;
use crate::physics::device::{Device, DeviceKind, JUNCTION_RESISTANCE};
use crate::physics::loads::termination::Termination;

/// What the equations are solved for.
#[derive(Clone, Copy)]
pub enum Regime {
    DirectCurrent,
    Frequency(f64),
    /// One step of this length in time, by Gear's rule of second order: x′ = (3x − 4x₁ + x₂)/(2·step).
    TimeStep(f64),
}

#[derive(Default)]
pub struct LoadNetwork {
    /// In the order of the loads, and of the parts within each.
    pub junctions: Vec<Junction>,
    /// The parts that are known only in frequency. Each is one more port, after those of the loads.
    pub measured: Vec<Termination>,
    ports: Vec<Port>,
    branches: Vec<Branch>,
    /// Kirchhoff's laws: in each list, the first unknown is the sum of the others.
    sums: Vec<Vec<usize>>,
    unknowns: usize,
}

#[derive(Clone)]
pub struct Junction {
    pub device: Device,
    /// The load that holds it.
    pub load: usize,
}

/// The unknowns of something with two terminals.
#[derive(Clone, Copy)]
struct TwoPole {
    voltage: usize,
    current: usize,
}

struct Port {
    unknowns: TwoPole,
    reference: f64,
    /// −1 for a measured part, whose own current flows against that of a port.
    sense: f64,
}

/// An impedance in series with an emf.
struct Branch {
    unknowns: TwoPole,
    kind: BranchKind,
}

#[derive(Clone, Copy)]
enum BranchKind {
    Resistor(f64),
    Capacitor(f64),
    Inductor(f64),
    Junction,
    Bias(f64),
}

impl BranchKind {
    fn impedance(self, regime: Regime) -> Complex {
        let rate = match regime {
            Regime::DirectCurrent => Complex::ZERO,
            Regime::Frequency(frequency) => J * TAU * frequency,
            Regime::TimeStep(step) => (1.5 / step).into(),
        };
        let impedance = match self {
            Self::Resistor(resistance) => resistance.into(),
            Self::Capacitor(capacitance) if abs(rate) * capacitance * Termination::NEARLY_OPEN <= 1.0 => {
                Termination::NEARLY_OPEN.into()
            }
            Self::Capacitor(capacitance) => (rate * capacitance).inv(),
            Self::Inductor(inductance) => rate * inductance,
            Self::Junction => JUNCTION_RESISTANCE.into(),
            Self::Bias(_) => Complex::ZERO,
        };
        if impedance == Complex::ZERO { Termination::NEARLY_SHORT.into() } else { impedance }
    }

    /// Whether it has an emf of its own in this regime: a bias at DC, and the past of an L or a C in time.
    fn is_source_in(self, regime: Regime) -> bool {
        match regime {
            Regime::DirectCurrent => matches!(self, Self::Bias(_)),
            Regime::Frequency(_) => false,
            Regime::TimeStep(_) => matches!(self, Self::Capacitor(_) | Self::Inductor(_)),
        }
    }
}

impl LoadNetwork {
    /// Each load comes with its port's reference resistance, for which a multiple of Zc in it stands too.
    pub fn new<'a>(loads: impl Iterator<Item = (&'a Termination, f64)>) -> Self {
        let mut network = Self::default();
        for (index, (load, reference)) in loads.enumerate() {
            let unknowns = TwoPole { voltage: network.new_unknown(), current: network.new_unknown() };
            network.ports.insert(index, Port { unknowns, reference, sense: 1.0 });
            network.add(load, unknowns, index);
        }
        network
    }

    /// The reference resistance of each port.
    pub fn references(&self) -> impl ExactSizeIterator<Item = f64> {
        self.ports.iter().map(|port| port.reference)
    }

    pub fn port_count(&self) -> usize {
        self.ports.len()
    }

    /// The voltage of each bias.
    pub fn biases(&self) -> impl Iterator<Item = f64> {
        self.branches.iter().filter_map(|it| if let BranchKind::Bias(voltage) = it.kind { Some(voltage) } else { None })
    }

    fn new_unknown(&mut self) -> usize {
        self.unknowns += 1;
        self.unknowns - 1
    }

    fn add(&mut self, part: &Termination, unknowns: TwoPole, load: usize) {
        let kind = match part {
            Termination::Series(parts) => {
                let mut sum = vec![unknowns.voltage];
                for part in parts {
                    let voltage = self.new_unknown();
                    sum.push(voltage);
                    self.add(part, TwoPole { voltage, ..unknowns }, load);
                }
                return self.sums.push(sum);
            }
            Termination::Parallel(parts) => {
                let mut sum = vec![unknowns.current];
                for part in parts {
                    let current = self.new_unknown();
                    sum.push(current);
                    self.add(part, TwoPole { current, ..unknowns }, load);
                }
                return self.sums.push(sum);
            }
            Termination::Device(device) => return self.add_device(device, unknowns, load),
            Termination::Open => BranchKind::Resistor(Termination::NEARLY_OPEN),
            Termination::Impedance(impedance) if impedance.im == 0.0 => BranchKind::Resistor(impedance.re),
            Termination::Relative(multiple) => BranchKind::Resistor(multiple * self.ports[load].reference),
            Termination::Capacitor(capacitance) => BranchKind::Capacitor(*capacitance),
            Termination::Inductor(inductance) => BranchKind::Inductor(*inductance),
            Termination::Impedance(_) | Termination::Sampled(_) => {
                self.ports.push(Port { unknowns, reference: self.ports[load].reference, sense: -1.0 });
                return self.measured.push(part.clone());
            }
        };
        self.branches.push(Branch { unknowns, kind });
    }

    fn add_device(&mut self, device: &Device, whole: TwoPole, load: usize) {
        if let DeviceKind::Bias(voltage) = device.kind {
            return self.branches.push(Branch { unknowns: whole, kind: BranchKind::Bias(voltage) });
        }
        let [junction, resistor] = [(); 2].map(|()| TwoPole { voltage: self.new_unknown(), ..whole });
        self.sums.push(vec![whole.voltage, junction.voltage, resistor.voltage]);
        self.branches.push(Branch { unknowns: junction, kind: BranchKind::Junction });
        self.branches.push(Branch { unknowns: resistor, kind: BranchKind::Resistor(device.series_resistance()) });
        self.junctions.push(Junction { device: device.clone(), load });
    }

    /// The matrix that solves the linear equations, for the `admittance` Y between two ports; `None` if they are singular.
    ///
    /// | Index runs over | What a column is multiplied by | What a row gives |
    /// |---|---|---|
    /// | the junctions | its emf | its voltage |
    /// | then the ports | its driven current j | its emf a |
    /// | then, at DC, the biases | its voltage | its current |
    /// | or, in time, each L and C | (4x₁ − x₂)/3 of its past | its state x |
    pub fn solve(&self, admittance: impl Fn(usize, usize) -> Complex, regime: Regime) -> Option<Matrix> {
        let mut equations = Equations::with_capacity(self.unknowns);
        let unknowns: Vec<usize> = (0..self.unknowns).map(|_| equations.new_unknown()).collect();
        let mut junctions = Vec::new();
        let mut sources = Vec::new();
        for Branch { unknowns: TwoPole { voltage, current }, kind } in &self.branches {
            let impedance = kind.impedance(regime);
            let scale = 1.0 / (abs(impedance) / JUNCTION_RESISTANCE).max(1.0);
            let equation = equations.add([(*voltage, scale.into()), (*current, -impedance * scale)]);
            let terms = match kind {
                BranchKind::Bias(_) => vec![(*current, 1.0)],
                BranchKind::Inductor(_) => vec![(*current, -impedance.re)],
                _ => vec![(*voltage, 1.0)],
            };
            if matches!(kind, BranchKind::Junction) {
                junctions.push(MatrixIndex { equation, scale, terms });
            } else if kind.is_source_in(regime) {
                sources.push(MatrixIndex { equation, scale, terms });
            }
        }
        let mut indices = junctions;
        for (row, port) in self.ports.iter().enumerate() {
            let mut terms = vec![(port.unknowns.current, Complex::from(port.sense * port.reference))];
            for (column, other) in self.ports.iter().enumerate() {
                let factor = -admittance(row, column) * port.reference;
                terms.extend(other.emf().map(|(unknown, weight)| (unknown, factor * weight)));
            }
            indices.push(MatrixIndex {
                equation: equations.add(terms),
                scale: port.reference,
                terms: port.emf().into(),
            });
        }
        indices.extend(sources);
        for sum in &self.sums {
            let parts = sum[1..].iter().map(|&part| (part, -Complex::ONE));
            equations.add(parts.chain([(sum[0], Complex::ONE)]));
        }

        let mut right_sides = Matrix::zeros(equations.count(), indices.len());
        for (column, index) in indices.iter().enumerate() {
            right_sides.set(index.equation, column, index.scale.into());
        }
        let solutions = equations.factorise([&unknowns[..]])?.solve(right_sides);
        let matrix = Matrix::from_fn(indices.len(), indices.len(), |row, column| {
            indices[row].terms.iter().map(|&(unknown, weight)| solutions.get(unknown, column) * weight).sum()
        });
        matrix.norm().is_finite().then_some(matrix)
    }

    /// The impedance across each junction for small signals, with the junction itself and all else in place.
    pub fn across_junctions(
        &self,
        admittance: impl Fn(usize, usize) -> Complex,
        frequency: f64,
    ) -> Option<Vec<Complex>> {
        let matrix = self.solve(admittance, Regime::Frequency(frequency))?;
        let emf_per_volt = |Junction { device, .. }: &Junction| {
            let state = device.at(device.rest);
            1.0 - JUNCTION_RESISTANCE * Complex::new(state.conductance, TAU * frequency * state.capacitance)
        };
        let count = self.junctions.len();
        // One ampere into a junction adds as much to its emf as its resistance has ohms.
        let across = |fed: usize| {
            let equation = |row: usize| {
                let terms = self.junctions.iter().enumerate();
                let terms =
                    terms.map(|(column, it)| f64::from(row == column) - matrix.get(row, column) * emf_per_volt(it));
                terms.chain([matrix.get(row, fed) * JUNCTION_RESISTANCE]).collect()
            };
            Some(linear::solve((0..count).map(equation).collect())?[fed])
        };
        (0..count).map(across).collect()
    }
}

/// Where one column of the solving matrix enters the equations, and the unknowns that make up the row of that number.
struct MatrixIndex {
    equation: usize,
    scale: f64,
    terms: Vec<(usize, f64)>,
}

impl Port {
    /// The terms of a = U − R·I.
    fn emf(&self) -> [(usize, f64); 2] {
        [(self.unknowns.voltage, 1.0), (self.unknowns.current, -self.sense * self.reference)]
    }
}
