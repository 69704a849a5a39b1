//! What a bundle's card says.

use std::f64::consts::PI;

use crate::cable::{BundleDescription, CircuitEntry};
use crate::data::notation::short;
use crate::physics::SPEED_OF_LIGHT;
use crate::physics::bundle::CoatedMetal;
use crate::report::cards::card::{BundlePicture, Card, Picture};
use crate::report::cards::fact::{Fact, Facts};
use crate::report::cards::fact_table::{FactTable, NOT_APPLICABLE};
use crate::report::cards::sizes::Sizes;

const PAIRS_REMARK: &str = "\
    These hold at the start of that stretch, without loss and with all other wires at ground potential. The common \
    impedance is that of both wires together against the ground.";

pub fn card(name: &str, bundle: Box<BundleDescription>, sizes: Sizes) -> Card {
    let facts = overview(&bundle, sizes);
    let tables = vec![wires(&bundle, sizes), pairs(&bundle), circuit(&bundle)];
    let frequency = match sizes {
        Sizes::InMetres => None,
        Sizes::InWavelengths(wavelength) => Some(SPEED_OF_LIGHT / wavelength),
    };
    let picture = Picture::Bundle(BundlePicture { bundle, frequency, is_one_of_several: false });
    Card { name: name.into(), kind: "Bundle", picture, facts, tables }
}

fn overview(bundle: &BundleDescription, sizes: Sizes) -> Facts {
    let mut facts = Facts::default();
    facts.note("wires", Fact::count(bundle.conductors.len() as u32));
    facts.note("stretches", Fact::count(bundle.stretches.len() as u32));
    let longest = bundle.conductors.iter().map(|conductor| conductor.length).fold(0.0, f64::max);
    facts.note("longest wire", sizes.length(longest));
    for point in bundle.stretches.iter().flat_map(|stretch| stretch.points) {
        let [_, _, height] = bundle.points[point].position;
        facts.note("height", Fact::length(height));
    }
    facts
}

fn wires(bundle: &BundleDescription, sizes: Sizes) -> FactTable {
    let mut table = FactTable::new("Wires", "Wire");
    for conductor in &bundle.conductors {
        let mut cells = Facts::default();
        note_metal(&mut cells, conductor.shape);
        note_coat(&mut cells, conductor.shape);
        cells.note("Twist", conductor.twist.map_or_else(not_applicable, Fact::length));
        cells.note("Route", route(bundle, &conductor.route));
        cells.note("Length", sizes.length(conductor.length));
        cells.note("Near", Fact::load(&conductor.ends[0]));
        cells.note("Far", Fact::load(&conductor.ends[1]));
        table.add_row(&conductor.name, cells);
    }
    table
}

fn not_applicable() -> Fact {
    Fact::ordered(0.0, NOT_APPLICABLE)
}

fn note_metal(cells: &mut Facts, shape: CoatedMetal) {
    let square_millimetres = 1e6 * PI * shape.radius * shape.radius;
    cells.note("Radius", Fact::ordered(shape.radius, millimetres(shape.radius)));
    cells.note("Area", Fact::ordered(shape.radius, format!("{} mm²", short(square_millimetres, 3))));
}

fn note_coat(cells: &mut Facts, shape: CoatedMetal) {
    let thickness = shape.outer_radius - shape.radius;
    let loss_tangent = -shape.permittivity.im / shape.permittivity.re;
    if shape.has_coat() {
        cells.note("Coat", Fact::ordered(thickness, millimetres(thickness)));
        cells.note("εr", Fact::measure(shape.permittivity.re, ""));
    } else {
        cells.note("Coat", Fact::ordered(0.0, "bare"));
        cells.note("εr", not_applicable());
    }
    cells.note("tan δ", if loss_tangent > 0.0 { Fact::measure(loss_tangent, "") } else { not_applicable() });
}

/// Data sheets give a wire's sizes in millimetres, however small they are.
fn millimetres(size: f64) -> String {
    format!("{} mm", short(1e3 * size, 4))
}

fn route(bundle: &BundleDescription, points: &[usize]) -> Fact {
    let names: Vec<&str> = points.iter().map(|&point| bundle.points[point].name.as_str()).collect();
    Fact::words(names.join(" → "))
}

fn pairs(bundle: &BundleDescription) -> FactTable {
    let mut table = FactTable::new("Pairs", "Pair").with_remark(PAIRS_REMARK);
    for pair in &bundle.pairs {
        let [first, second] = pair.wires.map(|wire| &bundle.conductors[wire].name);
        let name = match &pair.name {
            Some(group) => format!("{group}: {first}, {second}"),
            None => format!("{first}, {second}"),
        };
        let mut cells = Facts::default();
        cells.note("Differential impedance", Fact::measure(pair.impedances.differential, "ohm"));
        cells.note("Common impedance", Fact::measure(pair.impedances.common, "ohm"));
        cells.note("Stretch", route(bundle, &bundle.stretches[pair.stretch].points));
        table.add_row(&name, cells);
    }
    table
}

fn circuit(bundle: &BundleDescription) -> FactTable {
    let mut table = FactTable::new("Circuit", "Between");
    for entry in &bundle.circuit {
        let mut cells = Facts::default();
        match entry {
            CircuitEntry::Element { nodes, load } => {
                cells.note("Load", Fact::load(load));
                table.add_row(&nodes.join(" and "), cells);
            }
            CircuitEntry::MultiPort { ports, file } => {
                let mut numbered = Vec::new();
                for (index, nodes) in ports.iter().enumerate() {
                    numbered.push(format!("port {}: {}", index + 1, nodes.join(" and ")));
                }
                cells.note("Load", Fact::words(file));
                table.add_row(&numbered.join("; "), cells);
            }
        }
    }
    table
}
