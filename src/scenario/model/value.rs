//! The names of an output's columns.

use super::super::syntax::{Node, Read, Reader, schema};

macro_rules! statistics {
    ($($variant:ident = $name:literal,)*) => {
        /// What a column holds. Which of them an output can give is for its evaluation to say.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum ValueKind {
            $($variant,)*
        }

        const NAMES: &[(ValueKind, &str)] = &[$((ValueKind::$variant, $name),)*];
    };
}

// A name that ends in N takes a percentage there.
statistics! {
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
    Uniformity = "uniformity",
    IndependentPositions = "independent_positions",
    UniformityX = "uniformity_x",
    UniformityY = "uniformity_y",
    UniformityZ = "uniformity_z",
}

impl ValueKind {
    pub fn name(self) -> &'static str {
        NAMES[self as usize].1
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct RequestedValue {
    /// As it was written, in lower case.
    pub name: String,
    /// `None` for a name that means nothing. That is refused where the valid ones are known.
    pub kind: Option<ValueKind>,
    /// A percentile's N as a share.
    pub share: f64,
}

impl RequestedValue {
    pub fn named(name: &str) -> Self {
        let name = name.trim().to_lowercase();
        let stem = name.trim_end_matches(|c: char| c.is_ascii_digit() || c == '.');
        let percent = name[stem.len()..].parse::<f64>().ok();
        let matches =
            |known: &str| if percent.is_some() { known.strip_suffix('N') == Some(stem) } else { known == name };
        Self {
            kind: NAMES.iter().find(|known| matches(known.1)).map(|known| known.0),
            share: percent.unwrap_or(50.0) / 100.0,
            name,
        }
    }
}

impl Read for RequestedValue {
    fn read(node: &Node, reader: &mut Reader) -> Option<Self> {
        let Some(text) = node.scalar() else {
            return reader.mismatch(node, "the name of a value", "write it like `mean` or `p95`");
        };
        let value = Self::named(&text);
        if value.kind.is_some() && !(0.999e-8..=1.0 - 0.999e-8).contains(&value.share) {
            let cause = format!("{} is no percentile: N lies between 0.000001 and 99.999999", node.described());
            return reader.refuse(node.span, cause, "for the extremes, use `min` and `max`");
        }
        Some(value)
    }
}

schema!(@shared RequestedValue as "Value" => {
    "anyOf": [
        { "enum": NAMES.iter().map(|known| known.1).filter(|name| !name.ends_with('N')).collect::<Vec<_>>() },
        {
            "type": "string",
            "pattern": format!("^({})[0-9.]+$", NAMES.iter().filter_map(|known| known.1.strip_suffix('N')).collect::<Vec<_>>().join("|")),
        },
    ]
});
