//! Responses in time: the waveforms, a cable's impulse responses from its spectra, and the march through its loads.

mod detail;
mod impulse_response;
mod layer;
mod march;
mod waveform;

pub use detail::Detail;
pub use impulse_response::{ImpulseResponse, gain_by_causality};
pub use layer::{Layer, Passband, Rolloff, WrappedResponse};
pub use march::{March, MarchFault, march};
pub use waveform::{Shape, Trace, Waveform};
