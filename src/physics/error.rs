//! Why a structure, or a question about it, has no answer.

use std::fmt;

/// Why a structure or a question about it has no answer.
#[derive(Clone, Debug, PartialEq)]
pub struct Error {
    pub(crate) culprit: Culprit,
    /// The index of the wire at fault, where there is one.
    pub(crate) wire: Option<usize>,
    /// The index of the point of its path.
    pub(crate) point: Option<usize>,
    message: String,
}

/// What is at fault, so that a scenario can point at the key that gave it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Culprit {
    Frequency,
    Length,
    Height,
    Spacing,
    Radius,
    Impedance,
    Conductivity,
    VelocityFactor,
    LossTangent,
    Thickness,
    Permittivity,
    /// A dielectric that is no coat, where a solver knows only coats.
    Dielectric,
    Path,
    Wires,
    Unknowns,
    Refinement,
    /// The place that is observed.
    Position,
    NearLoad,
    FarLoad,
    /// The numbers of a measured load.
    SampledData,
    ReferenceResistance,
    /// The numbers of waves, positions, directions or planes.
    Sampling,
    Overlap,
}

impl Culprit {
    /// What a message calls it.
    pub fn noun(self) -> &'static str {
        match self {
            Self::Frequency => "frequency",
            Self::Length => "length",
            Self::Height => "height",
            Self::Spacing => "spacing",
            Self::Radius => "radius",
            Self::Impedance => "impedance",
            Self::Conductivity => "conductivity",
            Self::VelocityFactor => "velocity factor",
            Self::LossTangent => "loss tangent",
            Self::Thickness => "thickness",
            Self::Permittivity => "permittivity",
            Self::Dielectric => "dielectric",
            Self::Path => "path",
            Self::Wires => "wires",
            Self::Unknowns => "unknowns",
            Self::Refinement => "refinement",
            Self::Position => "position",
            Self::NearLoad => "near load",
            Self::FarLoad => "far load",
            Self::SampledData => "sampled data",
            Self::ReferenceResistance => "reference resistance",
            Self::Sampling => "sampling",
            Self::Overlap => "overlap",
        }
    }
}

impl Error {
    pub(super) fn new(culprit: Culprit, message: impl Into<String>) -> Self {
        Self { culprit, wire: None, point: None, message: message.into() }
    }

    /// Fails with `message` unless the condition `holds`.
    pub(super) fn unless(holds: bool, culprit: Culprit, message: &str) -> Result<(), Self> {
        if holds { Ok(()) } else { Err(Self::new(culprit, message)) }
    }

    pub(super) fn unless_positive(value: f64, culprit: Culprit) -> Result<(), Self> {
        if value > 0.0 && value.is_finite() {
            return Ok(());
        }
        Err(Self::new(culprit, format!("the {} must be positive and finite, not {value}", culprit.noun())))
    }

    /// This error, about the wire with this index.
    pub(super) fn in_wire(self, wire: usize) -> Self {
        Self { wire: Some(wire), ..self }
    }

    /// This error, about the point with this index.
    pub(super) fn at_point(self, point: Option<usize>) -> Self {
        Self { point, ..self }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.message)
    }
}

impl std::error::Error for Error {}
