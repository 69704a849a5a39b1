//! Reads the data files that a scenario names: tables, workbooks, Touchstone files and folders of them.
//!
//! `model` calls these readers with its keys and gets plain values back. Nothing here imports from `model`.

mod column_picker;
mod impedance_table;
mod impedance_term;
mod long_table;
mod measured_parameter;
mod measured_table;
mod opener;
mod probe_table;
pub mod profile_table;
mod readings;
mod readings_table;
mod row_order;
mod table_file;
mod table_options;
mod touchstone_file;
mod touchstone_folder;
mod transfer_rows;
mod wanted_column;

pub use column_picker::load_table;
pub use impedance_table::load_impedance_table;
pub use measured_parameter::MeasuredParameter;
pub use measured_table::{CurveRequest, MeasuredPoints, MeasuredTable, RowCondition, StatisticHeading};
pub use opener::load_once;
pub use probe_table::ProbeTable;
pub use readings::Readings;
pub use readings_table::load_readings_table;
pub use table_options::TableOptions;
pub use touchstone_file::{NetworkFile, PortPair, load_touchstone_network, load_touchstone_port};
pub use touchstone_folder::FolderTransfers;
pub use transfer_rows::TransferRows;
pub use wanted_column::WantedColumn;
