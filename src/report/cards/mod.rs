//! The cards of a report's set-up: for each line and environment a drawing, and its facts beside it.

mod bundle;
mod card;
mod drawn;
mod environment_drawing;
mod environment_facts;
mod fact;
mod fact_table;
mod injection_drawing;
mod injection_facts;
mod line_drawing;
mod line_facts;
mod mark_places;
mod marks;
mod room;
mod routed_drawing;
mod sizes;
mod wave_drawing;

pub use bundle::DrawnCrossSection;
pub use drawn::{DrawnCard, cards};
