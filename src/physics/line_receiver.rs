//! A straight line's receiver, by line theory or in full wave.

use super::error::Error;
use super::full_wave::Harness;
use super::line::{Line, Model};
use super::probe::{Place, Quantity};
use super::receiver::Receiver;
use super::termination::Termination;

impl Line {
    /// The `quantity` at `place` for the terminations `ends` = \[near, far\], at `frequency`.
    pub fn receiver(
        &self,
        frequency: f64,
        model: Model,
        ends: &[Termination; 2],
        quantity: Quantity,
        place: Place,
    ) -> Result<Receiver, Error> {
        if model == Model::FullWave {
            self.check_frequency(frequency)?;
            return Harness::of_line(self, ends)?.receiver(frequency, 0, quantity, place);
        }
        self.solve(frequency, model, ends.each_ref())?.receiver(quantity, place)
    }
}
