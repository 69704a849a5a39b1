//! Each finding as a sentence, and its numbers under the names that `results.json` has for them.

use super::test_methods::{at_boost, chamber_against_hall, equivalence, positions_needed};
use super::trials;
use crate::data::notation::{count, counted, decibels, engineering, metres, readable, rough_hertz, short};
use crate::data::quoted;
use crate::evaluate::{Deviation, Finding, OutputResult, RankedWire, SolverResolution, WireRanking};

/// An error below this is not worth a sentence.
const LEAST_NOTABLE_DB: f64 = 0.05;

/// Readings are said not to follow their law if chance alone gives so poor a fit less often than this.
const SIGNIFICANCE: f64 = 0.01;

/// The sentence of a ranking names so many wires. The page has a table of all.
const MOST_NAMED_WIRES: usize = 3;

/// The sentence on one of the findings of an `output`.
pub fn finding_sentence(finding: &Finding, output: &OutputResult) -> String {
    match finding {
        Finding::ChamberAgainstHall(factor) => chamber_against_hall(factor),
        Finding::PositionsNeeded(needed) => positions_needed(needed),
        Finding::SampleAgainstLaw { samples, ks_distance, ks_p_value } => {
            let which = match samples {
                1 => "The simulated sample".into(),
                _ => format!("The worst of {samples} simulated samples"),
            };
            format!("{which} lies within {} of its law's cdf {}.", short(*ks_distance, 2), ks_test(*ks_p_value))
        }
        Finding::ReadingsAgainstLaw { readings, stride, ks_distance, ks_p_value } => {
            let thinned = if *stride > 1 { format!(" that lie {stride} positions apart") } else { String::new() };
            let verdict = if *ks_p_value < SIGNIFICANCE { "do not follow" } else { "agree with" };
            format!(
                "The {} readings{thinned} {verdict} the Rayleigh law: their cdf lies within {} of it {}.",
                count(*readings as u64),
                short(*ks_distance, 2),
                ks_test(*ks_p_value)
            )
        }
        Finding::MeansInsideBand { share } => format!(
            "{} % of the means lie inside the predicted 5 to 95 % band; chance alone leaves 90 % there.",
            short(100.0 * share, 3)
        ),
        Finding::IndependentPositions { median, positions, threshold, threshold_by_count } => {
            independent_positions(*median, *positions, *threshold, *threshold_by_count)
        }
        Finding::ProbeField { median } => format!("The probes give a median E₀ of {}.", engineering(*median, "V/m", 3)),
        Finding::Uniformity { median, worst } => {
            let [median, worst] = [median, worst].map(|figure| short(*figure, 2));
            format!("The field uniformity is {median} dB in the median and {worst} dB at worst.")
        }
        Finding::AxisUniformity { worst } => {
            let [x, y, z] = worst.map(|figure| short(figure, 2));
            format!("For each axis alone, it is at worst {x} dB (x), {y} dB (y) and {z} dB (z).")
        }
        Finding::ElectricalLength { length, resonance, order } => format!(
            "The line's electrical length is {}, taking the reflection's minimum at {} as that of order {order}.",
            metres(*length),
            rough_hertz(*resonance)
        ),
        Finding::SolverError { decibels, frequency, combination, unknowns, of_cross_section_db, points_tried } => {
            let of_width = match *of_cross_section_db > LEAST_NOTABLE_DB {
                true => format!(
                    " The bundle's width may add up to {} dB at the highest frequency.",
                    short(*of_cross_section_db, 2)
                ),
                false => String::new(),
            };
            let separator = if combination.is_empty() { "" } else { ", " };
            format!(
                "Full wave with up to {unknowns} unknowns. The remaining error is estimated at {} dB: with half as many \
                 segments, the response averaged over all directions changes by at most that much at {}{separator}{combination}, \
                 the worst of {} tried.{of_width}",
                short(*decibels, 2),
                rough_hertz(*frequency),
                counted(*points_tried, "point"),
            )
        }
        Finding::NumericalError { share, resolution } => numerical_error(*share, *resolution),
        Finding::MissedPeak { value, near } => {
            format!("Between the rows the curve reaches {value}, near {near}. A smaller `step` would show that.")
        }
        Finding::MeasuredCurve { label, column, curve, deviation } => {
            let which: String = curve.iter().map(|value| format!(" for {value}")).collect();
            measured_curve(&quoted(label), &format!("the computed {column}{which}"), deviation.as_ref())
        }
        Finding::DifferenceSpan { column, lowest, lowest_at, highest, highest_at } => {
            let [lowest, highest] = [lowest, highest].map(|difference| decibels(*difference));
            let which = if column.is_empty() { String::new() } else { format!(" ({column})") };
            if lowest == highest {
                return format!("The difference{which} is {lowest} throughout.");
            }
            format!("The difference{which} runs from {lowest} ({lowest_at}) to {highest} ({highest_at}).")
        }
        Finding::AtBoost { clamp, bands } => at_boost(clamp, bands),
        Finding::Equivalence(levels) => equivalence(levels),
        Finding::WorstTrial { number, draws, figure, value } => trials::worst_trial(*number, draws, figure, *value),
        Finding::SearchedTrials { searched, relied_on } => trials::searched(*searched, *relied_on),
        Finding::SpreadCauses { figure, causes } => trials::spread_causes(figure, causes, output),
        Finding::ChanceOverTrials { kind, chance, at } => trials::chance(*kind, *chance, at),
        Finding::EnvelopePeak { causes } => {
            let causes: Vec<String> = causes.iter().map(|(name, value)| format!("{name} = {value}")).collect();
            format!("The extreme comes from {}.", causes.join(", "))
        }
        Finding::WireRanking(ranking) => highest_peaks(ranking) + &wires_beyond_limit(ranking),
    }
}

/// These names are released, and `emcouple diff` pairs findings by them.
pub fn finding_numbers(finding: &Finding) -> Vec<(&'static str, f64)> {
    match *finding {
        Finding::ChamberAgainstHall(ref factor) => vec![
            ("lowest_median_db", factor.lowest_median),
            ("highest_median_db", factor.highest_median),
            ("widest_p5_db", factor.widest_span[0]),
            ("widest_p95_db", factor.widest_span[1]),
        ],
        Finding::PositionsNeeded(ref needed) => {
            let most = needed.against_over_and_under_testing.map(|[over, under]| f64::from(over.max(under)));
            vec![("positions_needed", most.unwrap_or(f64::INFINITY))]
        }
        Finding::SampleAgainstLaw { ks_distance, ks_p_value, .. }
        | Finding::ReadingsAgainstLaw { ks_distance, ks_p_value, .. } => {
            vec![("ks_distance", ks_distance), ("ks_p_value", ks_p_value)]
        }
        Finding::DifferenceSpan { lowest, highest, .. } => {
            vec![("lowest_difference_db", lowest), ("highest_difference_db", highest)]
        }
        Finding::AtBoost { ref bands, .. } => {
            vec![("at_boost_from", bands[0].lowest), ("at_boost_to", bands[bands.len() - 1].highest)]
        }
        Finding::Equivalence(ref levels) => levels.sensible.map_or(Vec::new(), |it| {
            vec![("lowest_level", it.lowest), ("median_level", it.median), ("highest_level", it.highest)]
        }),
        Finding::WorstTrial { number, .. } => vec![("worst_trial", number as f64)],
        Finding::SearchedTrials { searched, .. } => vec![("searched_trials", searched as f64)],
        Finding::SpreadCauses { ref causes, .. } => vec![("share_of_first_cause", causes[0].share)],
        Finding::ChanceOverTrials { chance, .. } => vec![("highest_chance", chance)],
        Finding::MeansInsideBand { share } => vec![("share_inside_band", share)],
        Finding::IndependentPositions { median, .. } => vec![("independent_positions", median)],
        Finding::ProbeField { median } => vec![("field", median)],
        Finding::Uniformity { worst, .. } => vec![("worst_uniformity_db", worst)],
        Finding::AxisUniformity { worst: [x, y, z] } => {
            vec![("worst_uniformity_x_db", x), ("worst_uniformity_y_db", y), ("worst_uniformity_z_db", z)]
        }
        Finding::ElectricalLength { length, resonance, order } => {
            vec![("electrical_length", length), ("resonance", resonance), ("order", order)]
        }
        Finding::SolverError { decibels, unknowns, .. } => {
            vec![("unknowns", unknowns as f64), ("estimated_error_db", decibels)]
        }
        Finding::NumericalError { share, .. } => vec![("estimated_error_db", 20.0 * libm::log10(1.0 + share))],
        Finding::MeasuredCurve { deviation: Some(Deviation { mean, mean_size, largest, .. }), .. } => {
            vec![("mean_deviation", mean), ("mean_absolute_deviation", mean_size), ("largest_deviation", largest)]
        }
        Finding::MeasuredCurve { deviation: None, .. } | Finding::EnvelopePeak { .. } | Finding::MissedPeak { .. } => {
            Vec::new()
        }
        // The peaks are rows of the table, which `emcouple diff` compares with their unit and noise floor. As numbers
        // here they would be told twice, and judged without either.
        Finding::WireRanking(ref ranking) => vec![("ranked_wires", ranking.wires.len() as f64)],
    }
}

fn numerical_error(share: f64, resolution: SolverResolution) -> String {
    let size = if share < 1e-4 { "below 0.01 %".into() } else { format!("{} %", short(100.0 * share, 2)) };
    match resolution {
        SolverResolution::Steps { steps, edge_shift } => {
            let [shortest, longest] = steps.map(|step| engineering(step, "s", 2));
            let steps = if shortest == longest { shortest } else { format!("{shortest} to {longest}") };
            let edges = format!(", and a steep edge may be {} early or late", engineering(edge_shift, "s", 2));
            format!(
                "Solved in steps of {steps}. The estimated numerical error is {size} of the peak{}.",
                if edge_shift > 0.0 { &edges } else { "" }
            )
        }
        SolverResolution::Harmonics(..=1) => "No load is nonlinear, so there is no numerical error.".into(),
        SolverResolution::Harmonics(most) => {
            format!("Solved with up to {most} harmonics. The estimated numerical error is {size}.")
        }
    }
}

fn ks_test(p_value: f64) -> String {
    format!("(Kolmogorov–Smirnov test, p = {})", short(p_value, 2))
}

fn independent_positions(median: f64, positions: usize, threshold: f64, threshold_by_count: Option<f64>) -> String {
    let mut text = format!(
        "In the median over frequency, {} of the {positions} stirrer positions are independent, by a correlation threshold of {}.",
        short(median, 3),
        short(threshold, 2)
    );
    if let Some(by_count) = threshold_by_count {
        let by_count = short(by_count, 2);
        text += &format!(" That is the same for any count; `correlation_threshold: by_count` takes {by_count}.");
    }
    text
}

fn measured_curve(label: &str, computed: &str, deviation: Option<&Deviation>) -> String {
    let Some(deviation) = deviation else {
        return format!("{label} has no point that can be compared with {computed}.");
    };
    let show = |difference: f64| match &deviation.plain_unit {
        Some(unit) => engineering(difference, unit, 4),
        None => decibels(difference),
    };
    format!(
        "{label} deviates from {computed} by {} on average ({} in size) and by {} at most, at {}; {} of its {} compared.",
        show(deviation.mean),
        show(deviation.mean_size).trim_start_matches('+'),
        show(deviation.largest),
        engineering(deviation.largest_at, &deviation.x_unit, 4),
        deviation.points_compared,
        counted(deviation.points, "point"),
    )
}

fn highest_peaks(ranking: &WireRanking) -> String {
    let mut named = Vec::new();
    for wire in ranking.wires.iter().take(MOST_NAMED_WIRES) {
        let place = if wire.peak.at.is_empty() { String::new() } else { format!(" at {}", wire.peak.at) };
        named.push(format!("{} with {}{place}", quoted(&wire.name), readable(wire.peak.value, &ranking.unit)));
    }
    let column = if ranking.label.is_empty() { String::new() } else { format!(" ({})", ranking.label) };
    let worst = if ranking.is_lowest { "lowest values" } else { "highest peaks" };
    format!("The {worst}{column} of the {}: {}.", counted(ranking.wires.len(), "wire"), named.join("; "))
}

/// Under a mask or a lower bound, these need not be the wires with the highest peaks.
fn wires_beyond_limit(ranking: &WireRanking) -> String {
    let beyond: Vec<&RankedWire> = ranking.wires.iter().filter(|wire| wire.is_beyond_limit()).collect();
    if beyond.is_empty() {
        return String::new();
    }
    if beyond.len() == ranking.wires.len() {
        return " All are beyond the limit.".into();
    }
    let names: Vec<String> = beyond.iter().take(MOST_NAMED_WIRES).map(|wire| quoted(&wire.name)).collect();
    let others = match beyond.len() - names.len() {
        0 => String::new(),
        others => format!(" and {others} more"),
    };
    format!(" Beyond the limit: {}{others}.", names.join(", "))
}
