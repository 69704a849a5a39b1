//! Reads a Touchstone file line by line, and gathers its numbers into records of one frequency each.

use super::comments::{CommentPosition, Comments};
use super::header::{OptionLine, TouchstoneHeader, TouchstoneVersion};
use super::network::{Network, PortImpedances};
use super::order::Records;
use super::{fault_at, number};
use crate::data::Fault;
use crate::data::quantity::{LARGEST, starts_as_number};
use crate::numerics::complex::{Complex, abs};

const MOST_PORTS: usize = 128;

/// A row of noise data has a frequency and four values.
const NOISE_NUMBERS: usize = 5;

const EXPORT_AGAIN: &str = "the file may have been cut off: export it again";

pub fn read(text: &str, extension: &str) -> Result<Network, Fault> {
    let mut reader =
        TouchstoneReader { text, header: TouchstoneHeader::from_extension(extension), ..TouchstoneReader::default() };
    for line in text.lines() {
        reader.read_line(line)?;
    }
    reader.finish()
}

#[derive(Clone, Copy, Default, PartialEq)]
enum FileSection {
    #[default]
    Network,
    References,
    /// Version 1 has no keyword before its noise data.
    UnmarkedNoise,
    /// Information or noise data, which a keyword announces.
    Skipped,
    Ended,
}

/// The record being read. It starts on a new line and may be wrapped over several.
#[derive(Default)]
struct OpenRecord<'a> {
    first_line: &'a str,
    numbers: Vec<f64>,
    numbers_per_line: Vec<usize>,
}

#[derive(Default)]
struct TouchstoneReader<'a> {
    text: &'a str,
    header: TouchstoneHeader,
    comments: Comments<'a>,
    section: FileSection,
    records: Records<'a>,
    open: OpenRecord<'a>,
    /// What follows the `#` of the first option line.
    option_line: &'a str,
    /// The first line that is passed over although it could change the result, with the reason.
    passed_over: Option<(&'a str, &'static str)>,
}

/// The ports of the network whose record has so many `numbers` on one line.
fn ports_of_row(numbers: usize) -> Option<usize> {
    match numbers {
        3 => Some(1),
        9 => Some(2),
        _ => None,
    }
}

impl<'a> TouchstoneReader<'a> {
    fn read_line(&mut self, line: &'a str) -> Result<(), Fault> {
        let (content, comment) = line.split_once('!').unwrap_or((line, ""));
        let content = content.trim();
        if !content.is_empty() && self.section != FileSection::Ended {
            self.comments.end_list();
            match self.read_content(content) {
                Err(fault) if fault.place.is_none() => return Err(fault.at_slice(self.text, content)),
                outcome => outcome?,
            }
        }
        if self.section == FileSection::Ended && starts_as_number(content) {
            self.passed_over.get_or_insert((content, "these numbers follow [End], and are ignored"));
        }
        if !comment.is_empty() && self.section == FileSection::Network {
            let position = if self.has_data() { CommentPosition::AmongData } else { CommentPosition::AboveData };
            self.comments.read(self.text, comment, position)?;
        }
        Ok(())
    }

    fn has_data(&self) -> bool {
        !self.records.frequencies.is_empty() || !self.open.numbers.is_empty()
    }

    fn read_content(&mut self, line: &'a str) -> Result<(), Fault> {
        if let Some((keyword, value)) = line.strip_prefix('[').and_then(|line| line.split_once(']')) {
            return self.read_keyword(&keyword.trim().to_ascii_lowercase(), value.trim());
        }
        match (self.section, line.strip_prefix('#')) {
            (FileSection::Skipped | FileSection::Ended, _) => Ok(()),
            // The standard has option lines after the first ignored.
            (_, Some(options)) if self.header.options.is_some() => {
                let words = |line: &str| line.split_whitespace().map(str::to_lowercase).collect::<Vec<_>>();
                if words(options) != words(self.option_line) {
                    self.passed_over.get_or_insert((line, "this option line differs from the first, and is ignored"));
                }
                Ok(())
            }
            (_, Some(options)) => {
                self.option_line = options;
                self.header.read_option_line(self.text, options)
            }
            (FileSection::References, None) => {
                self.header.read_references(self.text, line)?;
                self.expect_references_or_data();
                Ok(())
            }
            (FileSection::UnmarkedNoise, None) if line.split_whitespace().count() == NOISE_NUMBERS => Ok(()),
            (FileSection::UnmarkedNoise, None) => Err(Fault::new(
                "this follows rows of five numbers, which are noise data and must end the file",
                "check that no number or line is missing above",
            )),
            (FileSection::Network, None) => self.read_data(line),
        }
    }

    fn read_keyword(&mut self, keyword: &str, value: &str) -> Result<(), Fault> {
        match keyword {
            "end" => self.section = FileSection::Ended,
            "end information" | "network data" => self.section = FileSection::Network,
            _ if self.section == FileSection::Skipped => {}
            "begin information" | "noise data" => self.section = FileSection::Skipped,
            _ if self.has_data() => {
                return Err(Fault::new("a keyword stands among the data", "move it above [Network Data]"));
            }
            _ => {
                self.header.read_keyword(self.text, keyword, value)?;
                if keyword == "reference" {
                    self.expect_references_or_data();
                }
            }
        }
        Ok(())
    }

    fn expect_references_or_data(&mut self) {
        self.section = if self.header.lacks_references() { FileSection::References } else { FileSection::Network };
    }

    fn options(&self) -> Result<&OptionLine, Fault> {
        self.header.options.as_ref().ok_or_else(|| {
            let hint =
                "a Touchstone file has a line like `# MHz S RI R 50` before its data, and comments start with `!`";
            Fault::new("there is no option line above this", hint)
        })
    }

    fn read_data(&mut self, line: &'a str) -> Result<(), Fault> {
        self.options()?;
        let earlier = self.open.numbers.len();
        if earlier == 0 {
            self.open.first_line = line;
        }
        for word in line.split_whitespace() {
            self.open.numbers.push(number(self.text, word)?);
        }
        let on_this_line = self.open.numbers.len() - earlier;
        if on_this_line == NOISE_NUMBERS && self.open_record_may_be_noise() {
            self.section = FileSection::UnmarkedNoise;
            self.open = OpenRecord::default();
            return Ok(());
        }
        self.open.numbers_per_line.push(on_this_line);
        self.close_record_if_complete(on_this_line)
    }

    /// Refuses a record that its last line has made too long.
    fn close_record_if_complete(&mut self, on_this_line: usize) -> Result<(), Fault> {
        let total = self.open.numbers.len();
        let earlier = total - on_this_line;
        let ports = self.settle_ports(on_this_line)?;
        let wanted = 1 + 2 * self.header.layout(ports).entries(ports);
        let miscounted = |found: usize| {
            let cause = format!("this frequency has {found} numbers, but a {ports}-port has {wanted}");
            let hint = "check the file's extension, and that no number or line is missing";
            Err(fault_at(self.text, self.open.first_line, cause, hint))
        };
        // The rows of a smaller network can add up to one record of a larger one.
        let is_smaller_network = earlier > 0
            && ports_of_row(on_this_line).is_some()
            && self.open.numbers_per_line.iter().all(|&count| count == on_this_line);
        if is_smaller_network && total >= wanted {
            return miscounted(on_this_line);
        }
        if total > wanted {
            return miscounted(if earlier > 0 { earlier } else { total });
        }
        if total == wanted {
            self.close_record()?;
        }
        Ok(())
    }

    /// A line of five numbers is noise data or the start of a wrapped two-port. Only what follows it tells which.
    fn open_record_may_be_noise(&self) -> bool {
        self.header.version == TouchstoneVersion::One
            && self.header.ports == Some(2)
            && !self.records.frequencies.is_empty()
            && self.open.numbers_per_line == [NOISE_NUMBERS]
    }

    /// A file that does not give its number of ports shows it by the length of its first row.
    fn settle_ports(&mut self, numbers_in_row: usize) -> Result<usize, Fault> {
        self.header.ports = self.header.ports.or(ports_of_row(numbers_in_row));
        self.header.ports.filter(|ports| (1..=MOST_PORTS).contains(ports)).ok_or_else(|| {
            let cause = format!("the number of ports is not given, or not from 1 to {MOST_PORTS}");
            Fault::new(cause, "name the file like `.s4p`")
        })
    }

    fn close_record(&mut self) -> Result<(), Fault> {
        let notation = self.options()?.notation;
        let frequency = self.options()?.frequency(self.open.numbers[0]);
        if frequency < 0.0 {
            let hint = "export a frequency sweep; a sweep over time or power cannot be used";
            return Err(fault_at(self.text, self.open.first_line, "the frequency is negative", hint));
        }
        for pair in self.open.numbers[1..].chunks(2) {
            let entry = notation.entry(pair[0], pair[1]);
            if !entry.is_finite() || entry.l1_norm() > LARGEST {
                return Err(Fault::new("a value is out of range", "check the option line's RI, MA or DB"));
            }
            self.records.entries.push(entry);
        }
        self.records.frequencies.push(frequency);
        self.records.first_lines.push(self.open.first_line);
        self.open.numbers.clear();
        self.open.numbers_per_line.clear();
        Ok(())
    }

    /// Refuses a file that has lost its end, and otherwise gives its number of ports.
    fn check_complete(&self) -> Result<usize, Fault> {
        if let Some(&first) = self.open.numbers.first() {
            // Noise data starts no higher than the network's data has reached.
            let frequency = self.options()?.frequency(first);
            let steps_back = self.records.frequencies.iter().any(|&earlier| frequency <= earlier);
            if !(steps_back && self.open_record_may_be_noise()) {
                return Err(fault_at(
                    self.text,
                    self.open.first_line,
                    "the last frequency lacks numbers",
                    EXPORT_AGAIN,
                ));
            }
        }
        let count = self.records.frequencies.len();
        let ports = match self.header.ports {
            Some(ports) if count > 0 => ports,
            _ => return Err(Fault::new("the file holds no network data", EXPORT_AGAIN)),
        };
        if let Some(announced) = self.header.announced_frequencies.filter(|&announced| announced != count) {
            return Err(Fault::new(
                format!("the file announces {announced} frequencies but has {count}"),
                EXPORT_AGAIN,
            ));
        }
        Ok(ports)
    }

    /// A comment that speaks of another kind of sweep is believed, unless the option line names a unit of frequency.
    fn check_kind_of_sweep(&self) -> Result<Option<Fault>, Fault> {
        let Some(comment) = self.comments.other_sweep else { return Ok(None) };
        let cause = "this says that the file holds a sweep over time or power, and not over frequency";
        let fault =
            fault_at(self.text, comment, cause, "export a frequency sweep, or remove the comment if it is wrong");
        if self.options()?.unit.is_some() { Ok(Some(fault)) } else { Err(fault) }
    }

    /// Warns where the file leaves in doubt what its parameters are against.
    fn reference_warning(&self, references: &[f64]) -> Option<Fault> {
        let impedances = &self.records.port_impedances;
        let names_references = !self.header.references.is_empty();
        let hint = "export the file renormalized to 50 ohm";
        if let Some(comment) = self.comments.not_renormalized {
            let cause = "the data is not renormalized and the port impedances are not given, so 50 ohm is assumed";
            return (impedances.is_empty() && !names_references).then(|| fault_at(self.text, comment, cause, hint));
        }
        if !names_references {
            return None;
        }
        let differs = |(impedance, reference): (&Complex, &f64)| abs(impedance - reference) > 0.01 * reference;
        let index = impedances.iter().zip(references.iter().cycle()).position(differs)?;
        let cause = "the port impedances in the comments differ from the file's reference resistance, and replace it";
        Some(fault_at(self.text, self.records.first_lines[index / references.len()], cause, hint))
    }

    fn finish(mut self) -> Result<Network, Fault> {
        let ports = self.check_complete()?;
        let parameter = self.options()?.parameter;
        let mut references = self.header.reference_of_each_port(ports)?;
        let impedances = self.comments.port_impedances(self.text, ports, self.records.frequencies.len())?;
        self.records.port_impedances = impedances.unwrap_or_default();

        let mut warnings = Vec::new();
        let hint = "keep one sweep in a file; a comment starts with `!`";
        warnings.extend(self.passed_over.map(|(line, cause)| fault_at(self.text, line, cause, hint)));
        warnings.extend(self.check_kind_of_sweep()?);
        warnings.extend(self.reference_warning(&references));
        let records = self.records.in_rising_order(self.text, &mut warnings)?;

        let mut needs_renormalizing = false;
        if !records.port_impedances.is_empty() {
            for (port, reference) in references.iter_mut().enumerate() {
                match fixed_resistance(&records.port_impedances, ports, port) {
                    Some(resistance) => *reference = resistance,
                    None => needs_renormalizing = true,
                }
            }
        }
        let port_impedances = PortImpedances { values: records.port_impedances, definition: self.comments.definition };
        Ok(Network {
            frequencies: records.frequencies,
            references,
            warnings,
            entries: records.entries,
            parameter,
            layout: self.header.layout(ports),
            version: self.header.version,
            port_impedances: needs_renormalizing.then_some(port_impedances),
        })
    }
}

/// A port's impedance, if it is the same resistance at every frequency.
fn fixed_resistance(impedances: &[Complex], ports: usize, port: usize) -> Option<f64> {
    let resistance = impedances[port].re;
    let is_fixed = impedances[port..].iter().step_by(ports).all(|&impedance| impedance == resistance.into());
    (is_fixed && resistance > 0.0).then_some(resistance)
}
