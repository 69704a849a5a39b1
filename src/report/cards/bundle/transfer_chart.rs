//! The chart of the shields' |Zt| over frequency.

use super::shields::wall_in_words;
use crate::cable::Band;
use crate::numerics::complex::abs;
use crate::physics::bundle::ShieldWall;
use crate::report::cards::card::{BundlePicture, NamedWall};
use crate::report::cards::room::CardDrawing;
use crate::report::chart::{DataPoint, NamedCurve, log_log_chart};
use crate::report::drawing::palette::CURVES;

/// In pixels.
const WIDTH_ON_DESK: f64 = 600.0;
const STEPS: u32 = 200;

struct WallCurve<'a> {
    named: &'a NamedWall,
    points: Vec<DataPoint>,
}

/// `None` if no shield lets anything through.
pub fn draw(picture: &BundlePicture) -> Option<CardDrawing> {
    let frequencies = frequencies(picture.band);
    let mut distinct: Vec<WallCurve> = Vec::new();
    for named in &picture.walls {
        let points = magnitudes(&named.wall, &frequencies);
        let is_known = distinct.iter().any(|known| known.named.shield == named.shield && known.points == points);
        if !is_known && !points.is_empty() {
            distinct.push(WallCurve { named, points });
        }
    }
    if distinct.is_empty() {
        return None;
    }
    let mut curves = Vec::new();
    for (index, curve) in distinct.iter().enumerate() {
        curves.push(NamedCurve { name: label(&distinct, index), points: curve.points.clone() });
    }
    Some(CardDrawing::for_each_room(|room| log_log_chart("|Zt|", "ohm/m", &curves, room.width(WIDTH_ON_DESK))))
}

/// A single frequency gets a decade on each side.
fn frequencies(band: Band) -> Vec<f64> {
    let widening = if band.lowest == band.highest { 10.0 } else { 1.0 };
    let lowest = band.lowest / widening;
    let highest = band.highest * widening;
    let at_step = |step: u32| lowest * libm::pow(highest / lowest, f64::from(step) / f64::from(STEPS));
    (0..STEPS).map(at_step).chain([highest]).collect()
}

fn magnitudes(wall: &ShieldWall, frequencies: &[f64]) -> Vec<DataPoint> {
    let mut points = Vec::new();
    for &frequency in frequencies {
        if let Some(impedances) = wall.impedances(frequency)
            && abs(impedances.transfer) > 0.0
        {
            points.push((frequency, abs(impedances.transfer)));
        }
    }
    points
}

/// The walls that a sweep gives one shield are told apart as long as the colours suffice.
fn label(curves: &[WallCurve], index: usize) -> String {
    let NamedWall { shield, wall } = curves[index].named;
    let of_shield = |curve: &&WallCurve| curve.named.shield == *shield;
    if curves.iter().filter(of_shield).count() == 1 || curves.len() > CURVES.len() {
        return shield.clone();
    }
    let words = wall_in_words(wall);
    let reads_alike = |curve: &&WallCurve| of_shield(curve) && wall_in_words(&curve.named.wall) == words;
    if curves.iter().filter(reads_alike).count() == 1 {
        return format!("{shield}: {words}");
    }
    format!("{shield}: variant {} of the sweep", curves[..=index].iter().filter(of_shield).count())
}
