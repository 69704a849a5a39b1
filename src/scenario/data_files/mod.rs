//! Reads the data files that a scenario names: tables, workbooks, Touchstone files, folders of them, and SPICE cards.
//!
//! `model` calls these readers with its keys and gets plain values back. Nothing here imports from `model`.

mod column_picker;
mod curve_table;
mod impedance_table;
mod impedance_term;
mod long_table;
mod measured_parameter;
mod measured_table;
mod opener;
mod part_fixture;
mod probe_table;
pub mod profile_table;
mod readings;
mod readings_table;
mod repeated_times;
mod row_order;
mod spice_file;
mod table_file;
mod table_options;
mod touchstone_file;
mod touchstone_folder;
mod trace_table;
mod transfer_rows;
mod wanted_column;

pub use column_picker::load_table;
pub use curve_table::load_current_curve;
pub use impedance_table::load_impedance_table;
pub use measured_parameter::MeasuredParameter;
pub use measured_table::{CurveRequest, MeasuredPoints, MeasuredTable, RowCondition, StatisticHeading};
pub use opener::load_once;
pub use part_fixture::Fixture;
pub use probe_table::ProbeTable;
pub use readings::Readings;
pub use readings_table::load_readings_table;
pub use spice_file::load_diode;
pub use table_options::TableOptions;
pub use touchstone_file::{NetworkFile, PortPair, load_touchstone_network, load_touchstone_port};
pub use touchstone_folder::FolderTransfers;
pub use trace_table::load_trace;
pub use transfer_rows::TransferRows;
pub use wanted_column::WantedColumn;
