//! One trial's lay along the longest route: how the axis wanders, and where the wires lie around it.

use serde::Serialize;

use crate::cable::BundleGeometry;
use crate::data::text::printable;
use crate::numerics::complex::Complex;
use crate::numerics::vector::{Vector, dot, minus};
use crate::report::chart::{NamedCurve, chart_along_route};

/// More lines could not be told apart.
const MOST_WIRES: usize = 12;
/// A wire's line changes its place over this share of a piece at each end, so that the eye can follow it.
const RAMP: f64 = 0.25;

#[derive(Serialize)]
pub struct DrawnLayCharts {
    remark: String,
    charts: Vec<String>,
}

/// A point of the route.
struct Station {
    point: usize,
    /// Along the designed route.
    distance: f64,
    /// How far it lies to the left of the designed route.
    sideways: f64,
}

/// `None` unless the bundle is that of one trial with a lay.
pub fn draw_lay(bundle: &BundleGeometry) -> Option<DrawnLayCharts> {
    let lay = bundle.lay.as_ref().filter(|lay| lay.is_drawn)?;
    let (longest, route) =
        bundle.conductors.iter().zip(&bundle.routes).rev().max_by(|a, b| a.0.length.total_cmp(&b.0.length))?;
    let stations = stations(bundle, route, &lay.designed_points);
    let axis = |offset: &dyn Fn(&Station) -> f64| {
        let points = stations.iter().map(|station| (station.distance, offset(station))).collect();
        vec![NamedCurve { name: "axis".into(), points }]
    };
    let from_above = wire_curves(bundle, &stations, |centre| centre.re);
    let from_side = wire_curves(bundle, &stations, |centre| centre.im);
    let mut remark = format!(
        "Along the route of {}, with the offsets magnified. A shield stands for what it holds.",
        printable(&longest.name)
    );
    if from_above.len() == MOST_WIRES {
        remark += &format!(" No more than the first {MOST_WIRES} wires are drawn.");
    }
    let charts = [
        ("The axis from above", "To the left", axis(&|station| station.sideways)),
        ("The axis from the side", "Height", axis(&|station| bundle.points[station.point].position[2])),
        ("The wires from above, against the axis", "To the left", from_above),
        ("The wires from the side, against the axis", "Above", from_side),
    ];
    let charts = charts
        .map(|(title, caption, curves)| chart_along_route(title, caption, &curves).inline("The lay along the route"));
    Some(DrawnLayCharts { remark, charts: charts.into() })
}

/// A lay cuts each designed stretch into pieces of equal length.
fn stations(bundle: &BundleGeometry, route: &[usize], designed: &[Vector]) -> Vec<Station> {
    let named: Vec<usize> = (0..route.len()).filter(|&index| !bundle.is_inserted(route[index])).collect();
    let mut stations = Vec::new();
    let mut start_distance = 0.0;
    for &[first, last] in named.array_windows() {
        let start = designed[route[first]];
        let run = minus(designed[route[last]], start);
        let length = dot(run, run).sqrt();
        let left = [-run[1], run[0], 0.0];
        let level_length = dot(left, left).sqrt();
        // A later stretch starts where the one before it has ended.
        for (index, &point) in route[first..=last].iter().enumerate().skip(usize::from(first > 0)) {
            let offset = minus(bundle.points[point].position, start);
            let sideways = if level_length > 0.0 { dot(offset, left) / level_length } else { offset[1] };
            let distance = start_distance + length * index as f64 / (last - first) as f64;
            stations.push(Station { point, distance, sideways });
        }
        start_distance += length;
    }
    stations
}

/// One `coordinate` of the centre of each outermost conductor.
fn wire_curves(bundle: &BundleGeometry, stations: &[Station], coordinate: fn(Complex) -> f64) -> Vec<NamedCurve> {
    let outermost = bundle.conductors.iter().enumerate().filter(|(_, conductor)| conductor.inside.is_none());
    let mut curves = Vec::new();
    for (index, conductor) in outermost {
        let mut points = Vec::new();
        for [from, to] in stations.array_windows() {
            let Some(centre) = centre_between(bundle, index, [from.point, to.point]) else { continue };
            let ramp = RAMP * (to.distance - from.distance);
            points.extend([from.distance + ramp, to.distance - ramp].map(|distance| (distance, coordinate(centre))));
        }
        if !points.is_empty() {
            curves.push(NamedCurve { name: printable(&conductor.name), points });
        }
        if curves.len() == MOST_WIRES {
            break;
        }
    }
    curves
}

/// As seen from the first point towards the second; `None` if the conductor does not run there.
fn centre_between(bundle: &BundleGeometry, conductor: usize, [from, to]: [usize; 2]) -> Option<Complex> {
    let stretch =
        bundle.stretches.iter().find(|stretch| stretch.points == [from, to] || stretch.points == [to, from])?;
    let centre = stretch.cross_section.strands.iter().find(|strand| strand.conductor == conductor)?.centre;
    Some(if stretch.points[0] == from { centre } else { Complex::new(-centre.re, centre.im) })
}
