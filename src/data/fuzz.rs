//! What a fuzzer runs. No input may cause a panic, a place outside the text, or a number that is not finite.

use super::quantity::Amount;
use super::spice::{CardFault, read_diode};
use super::table::DataTable;
use super::text::decode;
use super::touchstone::Network;
use super::unit::Dimension;
use super::{Fault, notation};

/// A fault points at whole characters within the text.
fn check_place(text: &str, fault: &Fault) {
    assert!(fault.place.clone().is_none_or(|place| text.get(place).is_some()), "{fault:?}");
}

/// A quantity reads back as it is written.
pub fn quantity(bytes: &[u8]) {
    let Ok(text) = decode(bytes.into()) else { return };
    let Ok(read) = Amount::parse(&text) else { return };
    assert!(read.value.is_finite());
    if read.dimension != Dimension::WireGauge {
        let again = Amount::parse(&format!("{} {}", notation::number(read.value), read.dimension.symbol()));
        assert_eq!(again, Ok(Amount { value: notation::round_to(read.value, 12), ..read }));
    }
}

/// A table's columns are equally long, in a text and in a sheet.
pub fn table(bytes: &[u8]) {
    let Ok(text) = decode(bytes.into()) else { return };
    for parsed in [DataTable::parse(&text, None), DataTable::parse_sheet(&text, None)] {
        match parsed {
            Ok(table) => check_columns(&text, &table),
            Err(fault) => check_place(&text, &fault),
        }
    }
}

fn check_columns(text: &str, table: &DataTable) {
    for (index, column) in table.columns.iter().enumerate() {
        let mut unit = Dimension::Number.into();
        match column.own_unit() {
            Some(Ok(own_unit)) => unit = own_unit,
            Some(Err(fault)) => check_place(text, &fault),
            None => {}
        }
        match table.values(text, index, &unit) {
            Ok(values) => {
                assert!(!values.is_empty() && values.iter().all(|value| value.is_finite()));
                assert_eq!(values.len(), table.rows());
            }
            Err(fault) => check_place(text, &fault),
        }
    }
}

/// A network has finite entries at rising frequencies. The first byte chooses the file's extension.
pub fn touchstone(bytes: &[u8]) {
    let Some((choice, content)) = bytes.split_first() else { return };
    let Ok(text) = decode(content.into()) else { return };
    let extension = match choice % 4 {
        0 => "ts",
        1 => "s1p",
        2 => "s2p",
        _ => "s3p",
    };
    let network = match Network::parse(&text, extension) {
        Ok(network) => network,
        Err(fault) => return check_place(&text, &fault),
    };
    assert!(network.frequencies.is_sorted_by(|a, b| a < b));
    assert!(network.frequencies.iter().all(|frequency| frequency.is_finite()));
    if let Ok(entries) = network.scattering(network.ports() - 1, 0) {
        assert!(entries.len() == network.frequencies.len() && entries.iter().all(|entry| entry.is_finite()));
    }
}

/// A diode that is read has possible parameters. The first line is the name that is asked for, unless it is empty.
pub fn spice(bytes: &[u8]) {
    let Ok(text) = decode(bytes.into()) else { return };
    match read_diode(&text, text.lines().next().filter(|name| !name.is_empty())) {
        Ok(card) => {
            let diode = &card.diode;
            let positive =
                [diode.saturation_current, diode.emission, diode.junction_potential, diode.breakdown_current];
            assert!(positive.iter().chain(&diode.breakdown).all(|value| value.is_finite() && *value > 0.0));
            assert!([diode.resistance, diode.capacitance, diode.transit_time].iter().all(|value| *value >= 0.0));
            card.warnings.iter().for_each(|warning| check_place(&text, warning));
        }
        Err(CardFault::InFile(fault)) => check_place(&text, &fault),
        Err(CardFault::NotFound(_)) => {}
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use crate::numerics::seeded;

    proptest! {
        #![proptest_config(seeded(1500))]
        #[test]
        fn scraps_of_files_break_no_reader(text in "(# MHz [SYZ] RI\n)?([-0-9.,]{1,4}|[ \t;,\"\n]|f|µ|MHz|END|unit|dB|e1|Record Length|dt=|Increment|[#!]|\\[|\\)){0,30}") {
            super::quantity(text.as_bytes());
            super::table(text.as_bytes());
            super::touchstone(format!("1{text}").as_bytes());
        }

        #[test]
        fn scraps_of_cards_break_no_reader(text in "a?\n(\n.model [ab] (D|ako:[ab])|\n.subckt a 1 2|\n.ends|\nD1 1 2 b|\n.temp |\n.options tnom| m=|\n\\+| IS=| bv|[-0-9.e]{1,3}|[ ={}();*\"µn]){0,20}") {
            super::spice(text.as_bytes());
        }
    }
}
