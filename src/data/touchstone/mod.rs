//! Touchstone files, versions 1 and 2.

mod comments;
mod header;
mod network;
mod order;
mod reader;
#[cfg(test)]
mod tests;
mod waves;
mod words;

use super::fault::Fault;
pub use network::Network;

impl Network {
    /// Reads a file's `text`. Version 1 has the number of ports in the file's `extension`.
    pub fn parse(text: &str, extension: &str) -> Result<Self, Fault> {
        reader::read(text, extension)
    }
}
