//! Puts files in place so that a failed, killed or concurrent run loses nothing, and no file of anyone else's is touched.
//!
//! Files are written into a hidden staging folder beside their destination, and move in under the lock of the `--out`
//! folder. Whoever takes that lock first sets right what killed runs have left.

mod error;
mod index;
mod listing;
mod lock;
mod ownership;
mod replace;
mod staging;
mod stand_in;
mod transaction;

pub use error::{ReplaceError, about};
pub use index::{IndexOutcome, publish_index};
pub use staging::{Staging, abandon_and_exit};
