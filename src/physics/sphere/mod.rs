//! Averages and maxima over all directions, for any pattern.

mod climb;
mod directions;
mod mean_square;
mod samples;
mod supremum;

pub(super) use mean_square::mean_square;
pub(super) use supremum::supremum;
