//! Tables of complex values over frequency: the impedance of a load, and the transfer impedance of a shield.

mod load;
mod term;
mod transfer;

pub use load::load_impedance_table;
pub use transfer::TransferRows;
