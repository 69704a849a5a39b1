//! Writes S-parameters as a Touchstone file of version 1, with every digit.

use std::io::{self, BufWriter, Write};

use crate::evaluate::NetworkResult;
use crate::numerics::complex::Complex;

/// The format allows no more on one line.
const ENTRIES_PER_LINE: usize = 4;

pub fn write(network: &NetworkResult, file: impl Write) -> io::Result<()> {
    let mut file = BufWriter::new(file);
    let data = &network.data;
    writeln!(file, "! Simulated by emcouple {}", env!("CARGO_PKG_VERSION"))?;
    if !network.combination.is_empty() {
        writeln!(file, "! For {}", as_comment(&network.combination))?;
    }
    for (index, port) in data.ports.iter().enumerate() {
        writeln!(file, "! Port[{}] = {}", index + 1, as_comment(port))?;
    }
    writeln!(file, "# Hz S RI R {}", data.reference)?;
    for (frequency, entries) in &data.matrices {
        write!(file, "{frequency:e}")?;
        // A two-port alone is written column by column, and on one line.
        if let &[s11, s12, s21, s22] = &entries[..] {
            write_line(&mut file, &[s11, s21, s12, s22])?;
            continue;
        }
        for row in entries.chunks(data.ports.len()) {
            row.chunks(ENTRIES_PER_LINE).try_for_each(|line| write_line(&mut file, line))?;
        }
    }
    file.flush()
}

fn write_line(file: &mut impl Write, entries: &[Complex]) -> io::Result<()> {
    for entry in entries {
        write!(file, " {:e} {:e}", entry.re, entry.im)?;
    }
    writeln!(file)
}

/// Other programs expect ASCII, and a line end would turn the rest of a name into data.
fn as_comment(text: &str) -> String {
    let spelled = text.replace('Ω', "ohm").replace('µ', "u").replace('°', " deg").replace('−', "-");
    spelled
        .chars()
        .map(|character| if character == ' ' || character.is_ascii_graphic() { character } else { '?' })
        .collect()
}
