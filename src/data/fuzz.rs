//! What a fuzzer runs. No input may cause a panic, a place outside the text, or a number that is not finite.

use super::quantity::Amount;
use super::table::Table;
use super::text::decode;
use super::touchstone::Network;
use super::unit::Dimension;
use super::{Fault, notation};

fn check(text: &str, fault: &Fault) {
    assert!(fault.place.clone().is_none_or(|place| text.get(place).is_some()), "{fault:?}");
}

/// A quantity reads back as it is written.
pub fn quantity(bytes: &[u8]) {
    let Some(read) = decode(bytes.into()).ok().and_then(|text| Amount::parse(&text).ok()) else { return };
    assert!(read.value.is_finite());
    if read.dimension != Dimension::WireGauge {
        let again = Amount::parse(&format!("{} {}", notation::number(read.value), read.dimension.symbol()));
        assert_eq!(again, Ok(Amount { value: notation::round_to(read.value, 12), ..read }));
    }
}

/// A table's columns are equally long, in a text and in a sheet.
pub fn table(bytes: &[u8]) {
    let Ok(text) = decode(bytes.into()) else { return };
    for parsed in [Table::parse(&text, None), Table::parse_sheet(&text, None)] {
        match parsed {
            Ok(table) => check_columns(&text, &table),
            Err(fault) => check(&text, &fault),
        }
    }
}

fn check_columns(text: &str, table: &Table) {
    for (index, column) in table.columns.iter().enumerate() {
        let unit = column.own_unit().and_then(|unit| unit.inspect_err(|fault| check(text, fault)).ok());
        match table.values(text, index, &unit.unwrap_or(Dimension::Number.into())) {
            Ok(values) => {
                assert!(!values.is_empty() && values.iter().all(|value| value.is_finite()));
                assert_eq!(values.len(), table.rows());
            }
            Err(fault) => check(text, &fault),
        }
    }
}

/// The first byte chooses the file's extension.
pub fn touchstone(bytes: &[u8]) {
    let Some((choice, Ok(text))) = bytes.split_first().map(|(choice, rest)| (choice, decode(rest.into()))) else {
        return;
    };
    let extension = ["ts", "s1p", "s2p", "s3p"][usize::from(choice % 4)];
    let Ok(network) = Network::parse(&text, extension).inspect_err(|fault| check(&text, fault)) else { return };
    assert!(network.frequencies.is_sorted_by(|a, b| a < b) && network.frequencies.iter().all(|f| f.is_finite()));
    for entries in network.scattering(network.ports() - 1, 0).iter() {
        assert!(entries.len() == network.frequencies.len() && entries.iter().all(|entry| entry.is_finite()));
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use crate::numerics::seeded;

    proptest! {
        #![proptest_config(seeded(1500))]
        #[test]
        fn scraps_of_files_break_no_reader(text in "(# MHz [SYZ] RI\n)?([-0-9.,]{1,4}|[ \t;,\"\n]|f|µ|MHz|END|unit|dB|e1|Record Length|[#!]|\\[|\\)){0,30}") {
            super::quantity(text.as_bytes());
            super::table(text.as_bytes());
            super::touchstone(format!("1{text}").as_bytes());
        }
    }
}
