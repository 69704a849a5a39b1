//! The cards of a report's set-up: for each line and environment a drawing, and its facts beside it.

mod assumptions;
mod bundle;
mod card;
mod drawn;
mod environment;
mod fact;
mod fact_table;
mod line_drawing;
mod line_facts;
mod mark_places;
mod marks;
mod room;
mod routed_drawing;
mod sizes;

pub use assumptions::assumptions;
pub use drawn::{DrawnCard, cards};
