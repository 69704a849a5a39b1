//! The `emcouple` command as its users meet it: files in, files and messages out.

mod bundle_input;
mod bundle_report;
mod cases;
mod commands;
mod data_files;
mod dissertation;
mod harness;
mod injection_report;
mod measurement;
mod nec_deck;
mod outputs;
mod published;
mod refusals;
mod review;
mod safety;
mod separate_runs;
mod shards;
mod sweeps;
mod table_kinds;
mod touchstone;
mod verdicts;
mod watch;
mod wires;
mod workbook_files;
mod workbooks;
mod yaml;
