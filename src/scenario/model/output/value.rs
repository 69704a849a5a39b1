//! The names of an output's columns.

use crate::scenario::syntax::{At, Node, OneOrMore, Read, Reader, schema};

/// A percentile is at least this far from 0 and from 1. It is a little under 1e-8, to allow for rounding.
const LEAST_TAIL: f64 = 0.999e-8;

macro_rules! value_kinds {
    ($($variant:ident = $name:literal,)*) => {
        /// What a column holds. Which of them an output can give is for its evaluation to say.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum ValueKind {
            $($variant,)*
        }

        impl ValueKind {
            const ALL: &[Self] = &[$(Self::$variant,)*];

            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }
        }
    };
}

// A name that ends in N takes a percentage there.
value_kinds! {
    Value = "value",
    Phase = "phase",
    Real = "real",
    Imag = "imag",
    Theta = "theta",
    Phi = "phi",
    Alpha = "alpha",
    Mean = "mean",
    Rms = "rms",
    Std = "std",
    Percentile = "pN",
    Max = "max",
    Min = "min",
    MaxPercentile = "max_pN",
    MinPercentile = "min_pN",
    MeanPercentile = "mean_pN",
    RealMean = "real_mean",
    ImagMean = "imag_mean",
    RealStd = "real_std",
    ImagStd = "imag_std",
    MaxToMean = "max_to_mean",
    MeanToMin = "mean_to_min",
    StirringRatio = "stirring_ratio",
    FailureProbability = "failure_probability",
    FailureField = "failure_field_pN",
    Sample = "sample",
    SamplePhase = "sample_phase",
    SampleX = "sample_x",
    SampleY = "sample_y",
    SampleZ = "sample_z",
    Loss = "loss_pN",
    ChamberHarsher = "chamber_harsher",
    ChamberField = "chamber_field_pN",
    DeterministicField = "deterministic_field_pN",
    Theory = "theory",
    Simulated = "simulated",
    Pdf = "pdf",
    Cdf = "cdf",
    SimulatedPdf = "simulated_pdf",
    SimulatedCdf = "simulated_cdf",
    NormalPdf = "normal_pdf",
    NormalCdf = "normal_cdf",
    PredictedMean = "predicted_mean",
    PredictedStd = "predicted_std",
    PredictedMax = "predicted_max",
    PredictedMeanPercentile = "predicted_mean_pN",
    Field = "field",
    Magnitude = "magnitude",
    Level = "level",
    Peak = "peak",
    Energy = "energy",
    Uniformity = "uniformity",
    IndependentPositions = "independent_positions",
    UniformityX = "uniformity_x",
    UniformityY = "uniformity_y",
    UniformityZ = "uniformity_z",
}

impl ValueKind {
    /// A percentile's name without its N, such as `max_p`; `None` for any other kind.
    fn percentile_stem(self) -> Option<&'static str> {
        self.name().strip_suffix('N')
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct RequestedValue {
    /// As it was written, in lower case.
    pub name: String,
    /// `None` for a name that means nothing. That is refused where the valid ones are known.
    pub kind: Option<ValueKind>,
    /// A percentile's N as a share of 1. It is 0.5 for a name without a number.
    pub share: f64,
}

impl RequestedValue {
    pub fn named(name: &str) -> Self {
        let name = name.trim().to_lowercase();
        let stem = name.trim_end_matches(|character: char| character.is_ascii_digit() || character == '.');
        let percent = name[stem.len()..].parse::<f64>().ok();
        let mut kinds = ValueKind::ALL.iter().copied();
        let kind = match percent {
            Some(_) => kinds.find(|kind| kind.percentile_stem() == Some(stem)),
            None => kinds.find(|kind| kind.name() == name),
        };
        Self { name, kind, share: percent.unwrap_or(50.0) / 100.0 }
    }
}

impl Read for RequestedValue {
    fn read(node: &Node, reader: &mut Reader) -> Option<Self> {
        let Some(text) = node.scalar() else {
            return reader.mismatch(node, "the name of a value", "write it like `mean` or `p95`");
        };
        let value = Self::named(&text);
        if value.kind.is_some() && !(LEAST_TAIL..=1.0 - LEAST_TAIL).contains(&value.share) {
            let cause = format!("{} is no percentile: N lies between 0.000001 and 99.999999", node.described());
            return reader.refuse(node.span, cause, "for the extremes, use `min` and `max`");
        }
        Some(value)
    }
}

/// An output's `values`. They are empty if the key is missing, which is refused where the valid ones are known.
#[derive(Clone)]
pub struct RequestedValues(pub Vec<At<RequestedValue>>);

impl Read for RequestedValues {
    const WHEN_ABSENT: Option<Self> = Some(Self(Vec::new()));
    const IS_MISSED_LATER: bool = true;

    fn read(node: &Node, reader: &mut Reader) -> Option<Self> {
        Some(Self(OneOrMore::read(node, reader)?.0))
    }
}

schema!(RequestedValues => OneOrMore<RequestedValue>);

schema!(@shared RequestedValue as "Value" => {
    "anyOf": [{ "enum": plain_names() }, { "type": "string", "pattern": percentile_pattern() }]
});

/// The names that take no percentage.
fn plain_names() -> Vec<&'static str> {
    ValueKind::ALL.iter().filter(|kind| kind.percentile_stem().is_none()).map(|kind| kind.name()).collect()
}

fn percentile_pattern() -> String {
    let stems: Vec<&str> = ValueKind::ALL.iter().filter_map(|kind| kind.percentile_stem()).collect();
    format!("^({})[0-9.]+$", stems.join("|"))
}
