//! The title of each table, and the line below it that says what it holds.

use crate::data::notation::{counted, engineering, hertz, short};
use crate::data::quoted;
use crate::data::text::{listed, printable};
use crate::data::unit::Dimension;
use crate::evaluate::{Content, NetworkResult, OutputResult, Results};
use crate::physics::transient::{Shape, Waveform};
use crate::scenario::Sweep;
use crate::scenario::model::{
    AnyObserved, ComparisonKeys, CoupledQuantity, DistributionKeys, FieldKind, FieldProbeKeys, FieldQuantity,
    NamedEnvironment, NodePair, Observed, Output, OverPositions, PatternPolarization, RectificationKeys, Spot,
    SteadyPart, ValueKind, Variable, WireChoice,
};

/// More wordings than this are told as a span from the first to the last.
const MOST_ALTERNATIVES: usize = 4;

pub fn scenario_title(results: &Results) -> String {
    printable(results.scenario.title.as_deref().unwrap_or(&results.name).trim())
}

pub fn title(output: &OutputResult) -> String {
    let title = &output.title;
    let derived = match output.content {
        Content::Output { .. } | Content::Waveform => return title.clone(),
        Content::ReadingsCdf => "distribution of the readings",
        Content::Spread { .. } => "spread",
        Content::Difference { .. } => "difference",
        Content::Envelope { .. } => "envelope",
    };
    if title.ends_with('?') { format!("{title} ({derived})") } else { format!("{title}: {derived}") }
}

pub fn subject(output: &OutputResult) -> String {
    match &output.content {
        Content::Output { setups, .. } => {
            let subjects: Vec<String> = setups.iter().map(|setup| subject_of(&setup.keys)).collect();
            with_alternatives(&subjects) + &port_references(output)
        }
        Content::ReadingsCdf => "Every reading over the rms value at its frequency, beside the Rayleigh law".into(),
        Content::Waveform => "The waveform".into(),
        Content::Spread { trials } => format!("Statistics over {}", counted(*trials, "trial")),
        Content::Difference { against } => {
            format!("By how many dB each curve lies above the one for {against}")
        }
        Content::Envelope { over } => {
            let names: Vec<String> = over.iter().map(|name| quoted(name)).collect();
            format!("The largest and the smallest value over {}", listed(&names, "and"))
        }
    }
}

/// Empty unless the output is a network.
fn port_references(output: &OutputResult) -> String {
    let in_ohms = |network: &NetworkResult| engineering(network.data.reference, "ohm", 4);
    let references: Vec<String> = output.networks.iter().map(in_ohms).collect();
    if references.is_empty() { String::new() } else { format!("; the reference is {}", with_alternatives(&references)) }
}

fn subject_of(output: &Output) -> String {
    match output {
        Output::Coupling(keys) => coupled(keys.quantity, keys.target.observed(), &keys.environment),
        Output::Transient(keys) => {
            format!(
                "{}, for {}",
                coupled(keys.quantity, keys.target.observed(), &keys.environment),
                waveform(&keys.waveform)
            )
        }
        Output::Rectification(RectificationKeys { coupling: keys, part, .. }) => {
            let crest = keys.environment.modulation.map_or(String::new(), |it| format!(", {}", it.label_of(*part)));
            let what = part.of(keys.quantity);
            format!("{what} {} {}{crest}", whereabouts(keys.target.observed()), within(&keys.environment))
        }
        Output::Directivity(keys) => format!("Directivity {}", whereabouts(keys.target.observed())),
        Output::Comparison(keys) => comparison(keys),
        Output::Equivalence(keys) => format!(
            "The level at which {} gives the same {} as {}, {}",
            quoted(&keys.environment.name),
            part_in_sentence(keys.part, keys.quantity),
            quoted(&keys.reference.name),
            whereabouts(keys.target.observed())
        ),
        Output::Network(keys) => {
            let ports = keys
                .ports
                .iter()
                .enumerate()
                .map(|(index, port)| format!("{} = {}", index + 1, quoted(&port.in_words())));
            format!(
                "S-parameters of {}, with the ports {}",
                quoted(&keys.line.name),
                ports.collect::<Vec<_>>().join(", ")
            )
        }
        Output::Uncertainty(keys) => meaning(keys.variable).into(),
        Output::Field(keys) => field(keys.quantity, &keys.probe, &keys.environment),
        Output::Correlation(keys) => {
            let between = if keys.lag.is_some() { "stirrer positions" } else { "points" };
            format!("Correlation of the field between two {between} in {}", quoted(&keys.environment.name))
        }
        Output::Distribution(keys) => distribution(keys),
        Output::Pattern(keys) => format!(
            "{} {} over the direction that the wave travels to, for {}",
            keys.quantity.caption(),
            whereabouts(keys.target.observed()),
            polarization(keys.polarization.unwrap_or(PatternPolarization::Best))
        ),
        Output::Measurement(keys) => {
            let place = keys.observed().map_or(String::new(), |observed| format!(" {}", whereabouts(observed)));
            format!("{}{place}, from readings at {} stirrer positions", keys.quantity.caption(), keys.data.positions())
        }
    }
}

/// It is about the first of the values, which the first chart draws.
fn comparison(keys: &ComparisonKeys) -> String {
    let place = whereabouts(keys.target.observed());
    let [chamber, hall] = [&keys.chamber, &keys.deterministic].map(|site| quoted(&site.name));
    match keys.common.values.0.first().and_then(|value| value.kind) {
        Some(ValueKind::Loss) => format!("The largest response of a test in {hall} over the worst case, {place}"),
        Some(ValueKind::ChamberField | ValueKind::DeterministicField) => {
            format!("The field that {chamber} and {hall} need to reach the threshold {place}")
        }
        _ => format!("Chamber over hall {place}: {chamber} against {hall}"),
    }
}

fn coupled(quantity: CoupledQuantity, observed: Observed, environment: &NamedEnvironment) -> String {
    format!("{} {} {}", quantity.caption(), whereabouts(observed), surroundings(environment))
}

fn field(quantity: FieldQuantity, probe: &FieldProbeKeys, environment: &NamedEnvironment) -> String {
    let what = match quantity {
        FieldQuantity::Component => "A component of",
        FieldQuantity::ComponentSquared => "A squared component of",
        FieldQuantity::Total => "The magnitude of",
        FieldQuantity::TotalSquared => "The squared magnitude of",
    };
    let letter = if probe.kind == Some(FieldKind::Magnetic) { "H" } else { "E" };
    format!("{what} {letter} {}", surroundings(environment))
}

fn distribution(keys: &DistributionKeys) -> String {
    let what = match (keys.variable, keys.quantity, &keys.environment, keys.observed()) {
        (Some(variable), ..) => meaning(variable).into(),
        (_, Some(AnyObserved::Field(quantity)), Some(environment), _) => field(quantity, &keys.probe, environment),
        (_, Some(AnyObserved::Coupled(quantity)), Some(environment), Some(observed)) => {
            coupled(quantity, observed, environment)
        }
        _ => "A distribution".into(),
    };
    what + match keys.of.unwrap_or(OverPositions::Single) {
        OverPositions::Single => "",
        OverPositions::Mean => ": the mean over the positions",
        OverPositions::Max => ": the maximum over the positions",
        OverPositions::Min => ": the minimum over the positions",
        OverPositions::Real => ": the real part",
    }
}

fn surroundings(environment: &NamedEnvironment) -> String {
    let crest = environment.modulation.map_or(String::new(), |modulation| format!(", {}", modulation.label()));
    within(environment) + &crest
}

fn within(environment: &NamedEnvironment) -> String {
    let word = if environment.level_dimension() == Dimension::ElectricField { "in" } else { "from" };
    format!("{word} {}", quoted(&environment.name))
}

/// Such as "peak of the voltage", for the middle of a sentence.
fn part_in_sentence(part: Option<SteadyPart>, quantity: CoupledQuantity) -> String {
    match part {
        None => quantity.caption().to_lowercase(),
        // An abbreviation keeps its capitals.
        Some(SteadyPart::Dc) => SteadyPart::Dc.of(quantity),
        Some(part @ (SteadyPart::Peak | SteadyPart::Harmonic(_))) => part.of(quantity).to_lowercase(),
    }
}

fn waveform(waveform: &Waveform) -> String {
    let seconds = |time: f64| engineering(time, "s", 3);
    match waveform.shape {
        Shape::DoubleExponential { alpha: 4e7, beta: 6e8 } => "the early-time pulse".into(),
        Shape::DoubleExponential { alpha, beta } => {
            format!("a double exponential with α = {} and β = {} per second", short(alpha, 3), short(beta, 3))
        }
        Shape::DampedSine { frequency, quality } => {
            format!("a damped sine of {} with Q = {}", hertz(frequency), short(quality, 3))
        }
        Shape::Trapezoid { rise, hold, fall } => {
            format!(
                "a trapezoid that rises in {}, holds for {} and falls in {}",
                seconds(rise),
                seconds(hold),
                seconds(fall)
            )
        }
        Shape::Burst { frequency, duration } => {
            format!("a burst of {} that lasts {}", hertz(frequency), seconds(duration))
        }
        Shape::Table(ref trace) => format!("a waveform from a file that lasts {}", seconds(trace.duration())),
    }
}

/// Such as "at the near end of `cable`".
fn whereabouts(observed: Observed) -> String {
    let line = quoted(&observed.line.name);
    if let Some(NodePair([first, second])) = &observed.wires.between {
        return format!("between {} and {} of {line}", quoted(&first.0), quoted(&second.0));
    }
    let wires = match (observed.wires.wire.as_deref(), observed.wires.wires.as_deref().zip(observed.wires.mode)) {
        (_, Some((choice, mode))) => format!("{} of {line} ({} mode)", wire_names(choice), mode.word()),
        (None, None) => line,
        (Some(choice), None) if choice.is_all() => format!("each wire of {line}"),
        (Some(WireChoice::One(wire)), None) => format!("wire {} of {line}", quoted(&wire.0)),
        (Some(choice), None) => format!("each of {} of {line}", wire_names(choice)),
    };
    let Some(at @ Sweep::Single(_)) = observed.at else { return format!("on {wires}") };
    match at.spot(0) {
        Spot::Near => format!("at the near end of {wires}"),
        Spot::Far => format!("at the far end of {wires}"),
        Spot::Along(position) => {
            format!("{} along {wires}", engineering(position.value, position.dimension.symbol(), 4))
        }
    }
}

/// Such as "`high` and `low`".
fn wire_names(choice: &WireChoice) -> String {
    let names: Vec<String> = match choice {
        _ if choice.is_all() => return "all wires".into(),
        WireChoice::One(name) => vec![quoted(&name.0)],
        WireChoice::List(names) => names.iter().map(|name| quoted(&name.0)).collect(),
    };
    if names.len() > MOST_ALTERNATIVES { format!("{} wires", names.len()) } else { listed(&names, "and") }
}

fn meaning(variable: Variable) -> &'static str {
    match variable {
        Variable::Z => "Z, the largest squared response over its expectation",
        Variable::Q => "Q, the mean squared response over its expectation",
        Variable::W => "W, the scatter when the field is taken from its maximum",
        Variable::T => "T, the largest squared response over the measured mean",
        Variable::THat => "T̂, the scatter when the field is taken from its mean",
    }
}

fn polarization(polarization: PatternPolarization) -> String {
    match polarization {
        PatternPolarization::Best => "the best polarisation".into(),
        PatternPolarization::Vertical => "vertical polarisation".into(),
        PatternPolarization::Horizontal => "horizontal polarisation".into(),
        PatternPolarization::MinusPhi => "α = −φ".into(),
        PatternPolarization::Alpha(alpha) => format!("α = {}", engineering(alpha, Dimension::Angle.symbol(), 4)),
    }
}

/// One line for subjects that a sweep varies: the words that all begin and end with, and the others as alternatives.
pub fn with_alternatives(subjects: &[String]) -> String {
    let all_words: Vec<Vec<&str>> = subjects.iter().map(|subject| subject.split(' ').collect()).collect();
    let Some(first) = all_words.first() else { return String::new() };
    let shortest = all_words.iter().map(Vec::len).min().unwrap_or(0);
    let all_begin_with = |count: usize| all_words.iter().all(|words| words.starts_with(&first[..count]));
    let all_end_with = |count: usize| all_words.iter().all(|words| words.ends_with(&first[first.len() - count..]));
    let leading = (1..=shortest).take_while(|&count| all_begin_with(count)).count();
    let trailing = (1..=shortest - leading).take_while(|&count| all_end_with(count)).count();

    let mut alternatives: Vec<String> = Vec::new();
    for words in &all_words {
        let middle = words[leading..words.len() - trailing].join(" ");
        if !alternatives.contains(&middle) {
            alternatives.push(middle);
        }
    }
    if leading == 0 {
        // Only the first of them starts the sentence.
        for later in alternatives
            .iter_mut()
            .skip(1)
            .filter(|it| it.starts_with("A ") || it.chars().nth(1).is_some_and(char::is_lowercase))
        {
            *later = later.chars().take(1).flat_map(char::to_lowercase).chain(later.chars().skip(1)).collect();
        }
    }
    let middle = match &alternatives[..] {
        [first, .., last] if alternatives.len() > MOST_ALTERNATIVES => format!("{first} to {last}"),
        _ if alternatives.iter().any(|words| words.contains(',')) => alternatives.join("; or "),
        _ => listed(&alternatives, "or"),
    };
    [first[..leading].join(" "), middle, first[first.len() - trailing..].join(" ")].join(" ").trim().to_owned()
}
