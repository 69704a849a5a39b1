//! A bundle's shields: their table, and the chart of their transfer impedance. Their routes are those of their wires.

use super::facts::{BundlePicture, NamedWall, millimetres, not_applicable, shield_around};
use crate::cable::{Band, BundleGeometry, Netlist};
use crate::data::notation::{engineering, short};
use crate::numerics::complex::abs;
use crate::physics::Termination;
use crate::physics::bundle::ShieldWall;
use crate::report::cards::fact::{Fact, Facts};
use crate::report::cards::fact_table::FactTable;
use crate::report::cards::sketching::CardDrawing;
use crate::report::chart::{DataPoint, NamedCurve, log_log_chart};
use crate::report::drawing::palette::CURVES;

const BRAID_REMARK: &str = "\
    A braid is given as carriers × ends × diameter, and its coverage is the optical one. Its Zt follows Vance's \
    model. Braid models differ from each other by factors, so a measured Zt is better.";
const ASSUMED_PHASE_REMARK: &str = "\
    A table of magnitudes has no phase. That of R + jωL is assumed, with R the magnitude at the table's lowest \
    frequency; where the magnitude is below R, the phase is 0.";

/// The width of the chart in pixels, and its steps in frequency.
const WIDTH_ON_DESK: f64 = 600.0;
const STEPS: u32 = 200;

pub fn shield_table(bundle: &BundleGeometry, netlist: &Netlist) -> FactTable {
    let mut table = FactTable::new("Shields", "Shield");
    for (index, shield) in bundle.shields() {
        let conductor = &bundle.conductors[index];
        let [near, far] = netlist.ends_of(index);
        let shape = conductor.shape;
        let jacket = shape.outer_radius - shape.radius;
        let mut cells = Facts::default();
        cells.note("Kind", Fact::words(wall_in_words(&shield.wall)));
        cells.note("Coverage", coverage(&shield.wall));
        cells.note("Inner radius", millimetres(shield.inner_radius));
        cells.note("εr inside", Fact::measure(shield.filling.re, ""));
        cells.note("Jacket", if shape.has_coat() { millimetres(jacket) } else { not_applicable() });
        cells.note("Inside", shield_around(bundle, conductor));
        cells.note("Near", bond(near));
        cells.note("Far", bond(far));
        table.add_row(&conductor.name, cells);
        match &shield.wall {
            ShieldWall::Braid(_) => table.add_remark(BRAID_REMARK),
            ShieldWall::Measured(measured) if !measured.has_phase() => table.add_remark(ASSUMED_PHASE_REMARK),
            ShieldWall::Measured(_) | ShieldWall::Given { .. } | ShieldWall::Tube(_) => {}
        }
    }
    table
}

fn wall_in_words(wall: &ShieldWall) -> String {
    match wall {
        ShieldWall::Given { resistance, inductance } => {
            format!("Zt of {} and {}", engineering(*resistance, "ohm/m", 4), engineering(*inductance, "H/m", 4))
        }
        ShieldWall::Measured(measured) if measured.has_phase() => "table of Zt with phase".into(),
        ShieldWall::Measured(_) => "table of |Zt|".into(),
        ShieldWall::Tube(tube) => format!("tube, {} thick", millimetres(tube.outer_radius - tube.inner_radius).text),
        ShieldWall::Braid(braid) => format!(
            "braid, {} × {} × {} at {}",
            braid.carriers,
            braid.ends,
            millimetres(braid.wire_diameter).text,
            engineering(braid.angle.to_degrees(), "deg", 4)
        ),
    }
}

fn coverage(wall: &ShieldWall) -> Fact {
    let ShieldWall::Braid(braid) = wall else { return not_applicable() };
    Fact::ordered(braid.coverage(), format!("{} %", short(100.0 * braid.coverage(), 3)))
}

fn bond(load: &Termination) -> Fact {
    match load {
        _ if *load == Termination::SHORT => Fact::ordered(0.0, "bond all round"),
        Termination::Inductor(inductance) => Fact::ordered(*inductance, format!("{} pigtail", Fact::load(load).text)),
        _ => Fact::load(load),
    }
}

struct WallCurve<'a> {
    named: &'a NamedWall,
    points: Vec<DataPoint>,
}

/// The shields' |Zt| over frequency; `None` if no shield lets anything through.
pub fn transfer_chart(picture: &BundlePicture) -> Option<CardDrawing> {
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
