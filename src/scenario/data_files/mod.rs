//! Reads the data files that a scenario names: tables, workbooks, Touchstone files, folders of them, and SPICE cards.
//!
//! `model` calls these readers with its keys and gets plain values back. Nothing here imports from `model`.

mod chamber;
mod columns;
mod devices;
mod impedance;
mod measured_table;
mod opener;
mod oscilloscope;
pub mod profile_table;
mod touchstone;

pub use chamber::{FolderTransfers, ProbeTable, Readings, load_readings_table};
pub use columns::{TableOptions, WantedColumn, load_table};
pub use devices::{load_current_curve, load_diode};
pub use impedance::{TransferCurves, load_impedance_table, load_transfer_table};
pub use measured_table::{CurveRequest, MeasuredPoints, MeasuredTable, RowCondition, StatisticHeading};
pub use opener::load_once;
pub use oscilloscope::load_trace;
pub use touchstone::{
    Fixture, MeasuredParameter, NetworkFile, PortPair, load_touchstone_network, load_touchstone_port,
};
