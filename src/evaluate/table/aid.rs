//! Columns that are not written, but tell the judge and the chart what a solver knew of each row.
//! Shards hold them, so an output's list of them must stay as it is.

/// Their values are in native units.
#[derive(Clone, Copy, PartialEq)]
pub enum Aid {
    /// The quantity at the DC operating point.
    Rest,
    /// The extremes of a curve from halfway to the row before to halfway to the next.
    Lowest,
    Highest,
    /// The waveform, for a level of 1.
    Waveform,
    /// The estimated numerical error, as a share of the curve's peak or of the value.
    Error,
    /// How far the curve gets from its rest.
    Swing,
    /// The number of an [`ErrorCause`].
    Cause,
    /// When that error is largest.
    ErrorTime,
    /// By how much a steep edge may be early or late, beyond that error.
    EdgeShift,
    /// The solver's step in time, or its number of harmonics.
    Resolution,
    /// What the largest value of a chamber test exceeds in one test of a hundred.
    RareMaximum,
    /// 1 where a closed loop has stopped at its `boost`.
    AtBoost,
}

/// What contributes most to a numerical error.
#[derive(Clone, Copy, PartialEq)]
pub enum ErrorCause {
    Step = 0,
    Ringing = 1,
    Band = 2,
    Mesh = 3,
    Harmonics = 4,
    /// Neither Newton's method nor a march in time finds a state with the period of the carrier. The row holds a finite
    /// guess, and its error is given as 1.
    NoSteadyState = 5,
    /// A recorded waveform has a feature that is narrower than the solver resolves.
    Detail = 6,
}

impl ErrorCause {
    pub fn number(self) -> f64 {
        f64::from(self as u8)
    }

    pub fn of_number(number: f64) -> Self {
        let others = [Self::Ringing, Self::Band, Self::Mesh, Self::Harmonics, Self::NoSteadyState, Self::Detail];
        others.into_iter().find(|cause| cause.number() == number).unwrap_or(Self::Step)
    }
}
