//! The keys that name a chamber's readings: a table, or a folder of Touchstone files.

use super::amount::Count;
use super::profile::InputPower;
use super::table_keys::TableKeys;
pub use crate::scenario::data_files::Readings;
use crate::scenario::data_files::{FolderTransfers, PortPair, load_readings_table};
use crate::scenario::syntax::{At, Node, Read, Reader, Text, keys, schema};

keys! {
    /// A folder with one Touchstone file for each stirrer position, in the order of the numbers in their names.
    pub struct FolderKeys {
        /// The folder, relative to this file.
        touchstone: At<Text>,
        /// The power that goes into the feeding port, for which the readings are computed.
        power: InputPower,
        /// The port that feeds the chamber; 1 unless given.
        from_port: Option<Count<1, 128>>,
        /// The port on the line; 2 unless given.
        to_port: Option<Count<1, 128>>,
    }
}

impl FolderKeys {
    fn readings(&self, reader: &mut Reader) -> Option<Readings> {
        let ports = PortPair {
            from: self.from_port.map_or(1, |port| port.0 as usize),
            to: self.to_port.map_or(2, |port| port.0 as usize),
        };
        let transfers = FolderTransfers::load(reader, &self.touchstone, ports)?;
        let InputPower(power) = &self.power;
        reader.accept(transfers.readings(|frequency| power.at(frequency)))
    }
}

impl Read for Readings {
    fn read(node: &Node, reader: &mut Reader) -> Option<Self> {
        let readings = if node.get("touchstone").is_some() {
            FolderKeys::read(node, reader)?.readings(reader)?
        } else {
            let keys = TableKeys::read_or_file_name(node, reader)?;
            load_readings_table(reader, &keys.table, &keys.options)?
        };
        if readings.positions() < 2 || readings.frequencies[0] == 0.0 {
            let cause = "the data needs at least two stirrer positions, at frequencies above 0";
            return reader.refuse(node.span, cause, "check which columns or files it has");
        }
        Some(readings)
    }
}

schema!(Readings => String | TableKeys | FolderKeys);
