//! Touchstone files, versions 1 and 2.

use super::unit::{Dimension, Unit};
use super::{Fault, place_in, quoted};
use crate::numerics::complex::{Complex, cis};
use crate::numerics::linear;

const MOST_PORTS: usize = 128;

#[derive(Clone, Copy, PartialEq)]
enum Parameter {
    Scattering,
    Admittance,
    Impedance,
}

#[derive(Clone, Copy, PartialEq)]
enum Notation {
    RealImaginary,
    MagnitudeAngle,
    DecibelAngle,
}

/// Which entries a record lists, row by row unless `Columns`.
#[derive(Clone, Copy, PartialEq)]
enum Layout {
    Rows,
    Columns,
    Lower,
    Upper,
}

/// A network's matrix at rising frequencies.
pub struct Network {
    pub frequencies: Vec<f64>,
    /// Each port's reference resistance.
    pub references: Vec<f64>,
    entries: Vec<Complex>,
    parameter: Parameter,
    layout: Layout,
    /// Version 1 gives Y and Z divided by their reference.
    normalised: bool,
}

impl Network {
    /// Reads a file's `text`. Version 1 has the number of ports in the file's `extension`.
    pub fn parse(text: &str, extension: &str) -> Result<Self, Fault> {
        let digits = extension.to_ascii_lowercase().strip_suffix('p').and_then(|rest| rest.get(1..)?.parse().ok());
        let mut reader = Reader { ports: digits, ..Reader::default() };
        for whole in text.lines() {
            let line = whole.split('!').next().unwrap_or("").trim();
            if !line.is_empty() && reader.section != Section::Ended {
                let placed = |fault: Fault| Fault { place: fault.place.clone().or(place_in(text, line)), ..fault };
                reader.line(text, line).map_err(placed)?;
            }
        }
        reader.finish(text)
    }

    pub fn ports(&self) -> usize {
        self.references.len()
    }

    /// S for the wave out of the port `to` over the wave into the port `from`, both counted from 0, at each frequency.
    pub fn scattering(&self, to: usize, from: usize) -> Result<Vec<Complex>, Fault> {
        let ports = self.ports();
        let convert = |record: &[Complex]| {
            let entry = |row: usize, column: usize| {
                let (low, high) = (row.min(column), row.max(column));
                record[match self.layout {
                    Layout::Rows => row * ports + column,
                    Layout::Columns => column * ports + row,
                    Layout::Lower => high * (high + 1) / 2 + low,
                    Layout::Upper => low * (2 * ports - low - 1) / 2 + high,
                }]
            };
            if self.parameter == Parameter::Scattering {
                return Some(entry(to, from));
            }
            // With z and y normalised, S = 1 − 2(z + 1)⁻¹ = 2(y + 1)⁻¹ − 1.
            let is_impedance = self.parameter == Parameter::Impedance;
            let plus_one = |row: usize, column: usize| {
                let scale = if self.normalised { 1.0 } else { (self.references[row] * self.references[column]).sqrt() };
                entry(row, column) * if is_impedance { 1.0 / scale } else { scale } + f64::from(row == column)
            };
            let equation =
                |row| (0..ports).map(|column| plus_one(row, column)).chain([f64::from(row == from).into()]).collect();
            let twice_inverse = 2.0 * linear::solve((0..ports).map(equation).collect())?[to];
            Some((twice_inverse - f64::from(to == from)) * if is_impedance { -1.0 } else { 1.0 })
        };
        let singular =
            || Fault::new("the matrix has no S parameters at one of its frequencies", "export S parameters instead");
        self.entries
            .chunks(self.entries.len() / self.frequencies.len())
            .map(|record| convert(record).ok_or_else(singular))
            .collect()
    }
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Section {
    #[default]
    Network,
    References,
    Skipped,
    Ended,
}

#[derive(Default)]
struct Reader<'a> {
    options: Option<(Unit, Parameter, Notation)>,
    second_version: bool,
    ports: Option<usize>,
    references: Vec<f64>,
    triangle: Option<Layout>,
    by_columns: Option<bool>,
    promised: Option<usize>,
    section: Section,
    frequencies: Vec<f64>,
    entries: Vec<Complex>,
    /// The numbers of the record being read, and its first line.
    pending: Vec<f64>,
    record_line: &'a str,
}

fn number(text: &str, word: &str) -> Result<f64, Fault> {
    let value = word.parse().or_else(|_| word.replace(',', ".").replace(['d', 'D'], "e").parse());
    // An exact 0 is −inf in dB.
    value.ok().filter(|value: &f64| value.abs() <= super::quantity::LARGEST || *value == f64::NEG_INFINITY).ok_or_else(
        || Fault {
            place: place_in(text, word),
            ..Fault::new(
                format!("{} is not a number", quoted(word)),
                "numbers are set apart by spaces, and a comment starts with `!`",
            )
        },
    )
}

impl<'a> Reader<'a> {
    fn line(&mut self, text: &str, line: &'a str) -> Result<(), Fault> {
        if let Some((keyword, rest)) = line.strip_prefix('[').and_then(|line| line.split_once(']')) {
            return self.keyword(text, &keyword.trim().to_ascii_lowercase(), rest.trim());
        }
        match (self.section, line.strip_prefix('#')) {
            (Section::Skipped | Section::Ended, _) => Ok(()),
            // The standard has option lines after the first ignored.
            (_, Some(options)) => {
                if self.options.is_none() {
                    self.option_line(text, options)
                } else {
                    Ok(())
                }
            }
            (Section::References, None) => self.more_references(text, line),
            (Section::Network, None) => self.data_line(text, line),
        }
    }

    fn option_line(&mut self, text: &str, line: &str) -> Result<(), Fault> {
        let (mut unit, mut parameter, mut notation) =
            (Unit::parse("GHz")?, Parameter::Scattering, Notation::MagnitudeAngle);
        let mut after_r = false;
        for word in line.split_whitespace() {
            let lower = word.to_ascii_lowercase();
            match lower.as_str() {
                "s" => parameter = Parameter::Scattering,
                "y" => parameter = Parameter::Admittance,
                "z" => parameter = Parameter::Impedance,
                "g" | "h" => return Err(Fault::new("G and H parameters are not read", "export S, Y or Z parameters")),
                "ri" => notation = Notation::RealImaginary,
                "ma" => notation = Notation::MagnitudeAngle,
                "db" => notation = Notation::DecibelAngle,
                "r" => after_r = true,
                _ => match Unit::parse(&lower) {
                    Ok(found) if found.dimension == Dimension::Frequency => unit = found,
                    _ if after_r => self.references.push(number(text, word)?),
                    _ => {
                        let cause = format!("{} does not belong in the option line", quoted(word));
                        return Err(Fault::new(cause, "it reads like `# MHz S RI R 50`; a comment starts with `!`"));
                    }
                },
            }
        }
        self.options = Some((unit, parameter, notation));
        Ok(())
    }

    fn keyword(&mut self, text: &str, keyword: &str, rest: &str) -> Result<(), Fault> {
        let wrong = |hint: &str| Fault::new(format!("{} is no value for [{keyword}]", quoted(rest)), hint);
        let count = || rest.parse::<usize>().map_err(|_| wrong("give a whole number"));
        let started = !self.frequencies.is_empty() || !self.pending.is_empty();
        match (keyword, rest.to_ascii_lowercase().as_str()) {
            ("end", _) => self.section = Section::Ended,
            ("end information" | "network data", _) => self.section = Section::Network,
            _ if self.section == Section::Skipped => {}
            ("begin information" | "noise data", _) => self.section = Section::Skipped,
            _ if started => return Err(Fault::new("a keyword stands among the data", "move it above [Network Data]")),
            ("version", _) => {
                self.second_version =
                    rest.starts_with('2').then_some(true).ok_or_else(|| wrong("versions 1 and 2 are read"))?
            }
            ("number of ports", _) => self.ports = Some(count()?),
            ("number of frequencies", _) => self.promised = Some(count()?),
            ("number of noise frequencies", _) => {}
            ("two-port data order", order @ ("12_21" | "21_12")) => self.by_columns = Some(order == "21_12"),
            ("two-port data order", _) => return Err(wrong("it is 12_21 or 21_12")),
            ("matrix format", "full") => self.triangle = None,
            ("matrix format", "lower") => self.triangle = Some(Layout::Lower),
            ("matrix format", "upper") => self.triangle = Some(Layout::Upper),
            ("matrix format", _) => return Err(wrong("it is Full, Lower or Upper")),
            ("reference", _) => {
                self.references.clear();
                self.more_references(text, rest)?;
            }
            ("mixed-mode order", _) => {
                return Err(Fault::new("mixed-mode data is not read", "export single-ended parameters"));
            }
            _ => {
                return Err(Fault::new(
                    format!("{} is not a Touchstone keyword", quoted(keyword)),
                    "a comment starts with `!`",
                ));
            }
        }
        Ok(())
    }

    fn more_references(&mut self, text: &str, line: &str) -> Result<(), Fault> {
        for word in line.split_whitespace() {
            self.references.push(number(text, word)?);
        }
        self.section =
            if self.references.len() < self.ports.unwrap_or(0) { Section::References } else { Section::Network };
        Ok(())
    }

    fn data_line(&mut self, text: &str, line: &'a str) -> Result<(), Fault> {
        let Some((unit, _, notation)) = &self.options else {
            return Err(Fault::new(
                "there is no option line above this",
                "a Touchstone file has a line like `# MHz S RI R 50` before its data, and comments start with `!`",
            ));
        };
        let starts_record = self.pending.is_empty();
        if starts_record {
            self.record_line = line;
        }
        for word in line.split_whitespace() {
            self.pending.push(number(text, word)?);
        }
        let ports =
            self.ports.or([(3, 1), (9, 2)].iter().find(|known| known.0 == self.pending.len()).map(|known| known.1));
        let ports = *self.ports.insert(ports.filter(|ports| (1..=MOST_PORTS).contains(ports)).ok_or_else(|| {
            Fault::new(
                format!("the number of ports is not given, or not from 1 to {MOST_PORTS}"),
                "name the file like `.s4p`",
            )
        })?);
        let frequency = unit.value_of(self.pending[0]);
        if starts_record && (frequency < 0.0 || self.frequencies.last().is_some_and(|&last| frequency <= last)) {
            // In version 1 only the step back in frequency tells where a two-port's noise data begins.
            if ports == 2 && self.pending.len() == 5 && !self.second_version {
                self.section = Section::Ended;
                self.pending.clear();
                return Ok(());
            }
            return Err(Fault::new(
                "the frequency is negative or no higher than the one before",
                "sort the rows and remove repeated ones",
            ));
        }
        let wanted = 1 + 2 * if self.triangle.is_some() { ports * (ports + 1) / 2 } else { ports * ports };
        let one_line = ports <= 2 && !self.second_version;
        if self.pending.len() > wanted || (one_line && self.pending.len() < wanted) {
            let cause = format!("this frequency has {} numbers, but a {ports}-port has {wanted}", self.pending.len());
            return Err(Fault::new(cause, "check the file's extension, and that no number or line is missing"));
        }
        if self.pending.len() == wanted {
            self.frequencies.push(frequency);
            for pair in self.pending[1..].chunks(2) {
                let entry = match notation {
                    Notation::RealImaginary => Complex::new(pair[0], pair[1]),
                    Notation::MagnitudeAngle => pair[0] * cis(pair[1].to_radians()),
                    Notation::DecibelAngle => libm::exp10(pair[0] / 20.0) * cis(pair[1].to_radians()),
                };
                if !entry.is_finite() || entry.l1_norm() > super::quantity::LARGEST {
                    return Err(Fault::new("a value is out of range", "check the option line's RI, MA or DB"));
                }
                self.entries.push(entry);
            }
            self.pending.clear();
        }
        Ok(())
    }

    fn finish(mut self, text: &str) -> Result<Network, Fault> {
        let export_again = "the file may have been cut off: export it again";
        if !self.pending.is_empty() {
            return Err(Fault {
                place: place_in(text, self.record_line),
                ..Fault::new("the last frequency lacks numbers", export_again)
            });
        }
        let (Some((_, parameter, _)), Some(ports), false) = (self.options, self.ports, self.frequencies.is_empty())
        else {
            return Err(Fault::new("the file holds no network data", export_again));
        };
        if let Some(promised) = self.promised.filter(|&promised| promised != self.frequencies.len()) {
            return Err(Fault::new(
                format!("the file announces {promised} frequencies but has {}", self.frequencies.len()),
                export_again,
            ));
        }
        if self.references.len() <= 1 {
            self.references = vec![self.references.first().copied().unwrap_or(50.0); ports];
        }
        if self.references.len() != ports
            || self.references.iter().any(|&reference| reference < 1.0 / super::quantity::LARGEST)
        {
            return Err(Fault::new(
                "the reference resistances are not one positive number, or one for each port",
                "write them like `R 50`",
            ));
        }
        let by_columns = ports == 2 && self.by_columns.unwrap_or(true);
        let layout = self.triangle.unwrap_or(if by_columns { Layout::Columns } else { Layout::Rows });
        let Self { frequencies, references, entries, .. } = self;
        Ok(Network { frequencies, references, entries, parameter, layout, normalised: !self.second_version })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numerics::complex::abs;

    #[track_caller]
    fn assert_entry(text: &str, extension: &str, ports: (usize, usize), wanted: Complex) {
        let network = Network::parse(text, extension).unwrap();
        assert_eq!(network.frequencies[0], 1e6);
        assert!(abs(network.scattering(ports.0, ports.1).unwrap()[0] - wanted) < 1e-6);
    }

    #[test]
    fn one_load_reads_the_same_in_every_notation() {
        let files = [
            "# MHz S RI R 50\n1 0 0.5",
            "! note\n  #  r 50 ma khz ! note\n\n1000 0,5 90 ! note",
            "# Hz S dB\n1e6 -6.0206 90",
            "#\n0.001 0.5 90",
            "# MHz Z RI R 50\n1 0.6 0.8",
            "# MHz Y RI R 50\n1 0.6 -0.8",
            "[Version] 2.0\n# MHz Z RI R 1\n[Number of Ports] 1\n[Reference]\n50\n[Network Data]\n1 30\n40\n[End]\nafter",
            "[version] 2.1\n# MHz Y RI\n[Begin Information]\n[Any] thing\n[End Information]\n[Network Data]\n1 0.012 -0.016",
        ];
        files.into_iter().for_each(|text| assert_entry(text, "S1P", (0, 0), Complex::new(0.0, 0.5)));
    }

    #[test]
    fn two_ports_have_their_own_order_and_may_end_in_noise_data() {
        let record = "1 0.11 0 0.21 0 0.12 0 0.22 0";
        assert_entry(&format!("# MHz S RI\n{record}\n1 2.0 0.5 30 0.2\n2 2.1 0.5 30 0.2"), "txt", (1, 0), 0.21.into());
        let second = format!(
            "[Version] 2.0\n# MHz S RI\n[Number of Ports] 2\n[Two-Port Data Order] 12_21\n[Network Data]\n{record}\n[Noise Data]\n1 2 3 4 5"
        );
        assert_entry(&second, "ts", (0, 1), 0.21.into());
    }

    #[test]
    fn a_shunt_resistor_given_by_impedances_reflects_as_circuit_theory_says() {
        let text =
            "[Version] 2.0\n# MHz Z RI\n[Number of Ports] 2\n[Reference] 50 75\n[Network Data]\n1 75 0 75 0 75 0 75 0";
        assert_entry(text, "ts", (0, 0), ((37.5 - 50.0) / (37.5 + 50.0)).into());
    }

    #[test]
    fn triangles_are_mirrored() {
        let file = |format: &str, data: &str| {
            format!("[Version] 2.0\n# MHz S RI\n[Number of Ports] 3\n[Matrix Format] {format}\n1 {data}")
        };
        assert_entry(&file("Lower", "11 0\n21 0 22 0\n31 0 32 0 33 0"), "ts", (1, 2), 32.0.into());
        assert_entry(&file("Upper", "11 0 12 0 13 0\n22 0 23 0\n33 0"), "ts", (2, 1), 23.0.into());
    }

    #[test]
    fn damaged_files_are_refused_with_their_cause() {
        let refusals = [
            ("1 0 0", "s1p", "no option line"),
            ("# MHz S RI\n1 0 O.5", "s1p", "`O.5` is not a number"),
            ("# MHz S RI\n1 0 nan", "s1p", "not a number"),
            ("# MHz S RI\n1 0 0\n2 0 0\n3 0 0", "s2p", "a 2-port has 9"),
            ("# MHz S RI\n2 0 0\n1 0 0", "s1p", "no higher"),
            ("# MHz S RI\n1 0 0 0 0 0 0", "s3p", "lacks numbers"),
            ("# MHz S RI R 0\n1 0 0", "s1p", "reference"),
            ("# MHz S RI\n1 0 0", "s99999999999p", "number of ports"),
            ("[Version] 2.0\n# MHz S RI\n[Number of Frequencies] 2\n1 0 0", "s1p", "announces 2"),
        ];
        for (text, extension, cause) in refusals {
            assert!(Network::parse(text, extension).err().unwrap().cause.contains(cause), "{text}");
        }
    }
}
