//! What a bundle's card says, and what its drawings are made from, collected over the combinations of a sweep.

use std::f64::consts::PI;
use std::sync::Arc;

use super::shields::shield_table;
use crate::cable::{Band, BundleGeometry, Netlist, WireGeometry};
use crate::data::notation::short;
use crate::physics::SPEED_OF_LIGHT;
use crate::physics::bundle::ShieldWall;
use crate::physics::loads::circuit::Terminal;
use crate::physics::materials::CoatedMetal;
use crate::report::cards::card::{Card, Picture};
use crate::report::cards::fact::{Fact, Facts, NOT_APPLICABLE, Sizes};
use crate::report::cards::fact_table::FactTable;

const PAIRS_REMARK: &str = "\
    These hold at the start of that stretch, without loss and with all other wires at ground potential. The common \
    impedance is that of both wires together against the ground.";
const SHIELDED_PAIR_REMARK: &str = "Inside a shield, that shield takes the place of the ground.";

pub fn card(name: &str, bundle: &Arc<BundleGeometry>, netlist: &Netlist, sizes: Sizes, band: Band) -> Card {
    let facts = overview(bundle, sizes);
    let tables =
        vec![wires(bundle, netlist, sizes), shield_table(bundle, netlist), pairs(bundle), circuit(bundle, netlist)];
    let frequency = sizes.wavelength().map(|wavelength| SPEED_OF_LIGHT / wavelength);
    let mut walls = Vec::new();
    for (conductor, shield) in bundle.shields() {
        walls.push(NamedWall { shield: bundle.conductors[conductor].name.clone(), wall: shield.wall.clone() });
    }
    let picture =
        Picture::Bundle(BundlePicture { bundle: bundle.clone(), frequency, is_one_of_several: false, walls, band });
    Card { facts, tables, ..Card::new(name, "Bundle", picture) }
}

fn overview(bundle: &BundleGeometry, sizes: Sizes) -> Facts {
    let mut facts = Facts::default();
    let shields = bundle.shields().count();
    facts.note("wires", Fact::count((bundle.conductors.len() - shields) as u32));
    if shields > 0 {
        facts.note("shields", Fact::count(shields as u32));
    }
    let designed = bundle.stretches.iter().filter(|stretch| !bundle.is_inserted(stretch.points[0]));
    facts.note("stretches", Fact::count(designed.count() as u32));
    let longest = bundle.conductors.iter().map(|conductor| conductor.length).fold(0.0, f64::max);
    facts.note("longest wire", sizes.length(longest));
    for point in bundle.stretches.iter().flat_map(|stretch| stretch.points) {
        let [_, _, height] = bundle.points[point].position;
        facts.note("height", Fact::length(height));
    }
    facts.note("model", Fact::words(if bundle.is_full_wave() { "full wave" } else { "line theory" }));
    if let Some(lay) = &bundle.lay {
        let wavelength = sizes.wavelength();
        if let Some(length) = lay.mixing_length {
            facts.note("lay: mixing length", sizes.length(length.metres(wavelength)));
        }
        if let Some(wander) = lay.wander {
            facts.note("lay: wander (σ)", Fact::length(wander.metres(wavelength)));
        }
    }
    facts
}

fn wires(bundle: &BundleGeometry, netlist: &Netlist, sizes: Sizes) -> FactTable {
    let mut table = FactTable::new("Wires", "Wire");
    for (index, conductor) in bundle.conductors.iter().enumerate().filter(|(_, it)| it.shield.is_none()) {
        let [near, far] = netlist.ends_of(index);
        let mut cells = Facts::default();
        note_metal(&mut cells, conductor.shape);
        note_coat(&mut cells, conductor.shape);
        cells.note("Twist", conductor.twist.map_or_else(not_applicable, Fact::length));
        cells.note("Inside", shield_around(bundle, conductor));
        cells.note("Route", route(bundle, &bundle.routes[index]));
        cells.note("Length", sizes.length(conductor.length));
        cells.note("Near", Fact::load(near));
        cells.note("Far", Fact::load(far));
        table.add_row(&conductor.name, cells);
    }
    table
}

fn note_metal(cells: &mut Facts, shape: CoatedMetal) {
    let square_millimetres = 1e6 * PI * shape.radius * shape.radius;
    cells.note("Radius", millimetres(shape.radius));
    cells.note("Area", Fact::ordered(shape.radius, format!("{} mm²", short(square_millimetres, 3))));
}

fn note_coat(cells: &mut Facts, shape: CoatedMetal) {
    let thickness = shape.outer_radius - shape.radius;
    let loss_tangent = -shape.permittivity.im / shape.permittivity.re;
    if shape.has_coat() {
        cells.note("Coat", millimetres(thickness));
        cells.note("εr", Fact::measure(shape.permittivity.re, ""));
    } else {
        cells.note("Coat", Fact::ordered(0.0, "bare"));
        cells.note("εr", not_applicable());
    }
    cells.note("tan δ", if loss_tangent > 0.0 { Fact::measure(loss_tangent, "") } else { not_applicable() });
}

fn pairs(bundle: &BundleGeometry) -> FactTable {
    let mut table = FactTable::new("Pairs", "Pair");
    table.add_remark(PAIRS_REMARK);
    for pair in bundle.pairs() {
        let [first, second] = pair.wires.map(|wire| &bundle.conductors[wire].name);
        if bundle.conductors[pair.wires[0]].inside.is_some() {
            table.add_remark(SHIELDED_PAIR_REMARK);
        }
        let name = match &pair.name {
            Some(group) => format!("{group}: {first}, {second}"),
            None => format!("{first}, {second}"),
        };
        let mut cells = Facts::default();
        cells.note("Differential impedance", Fact::measure(pair.impedances.differential, "ohm"));
        cells.note("Common impedance", Fact::measure(pair.impedances.common, "ohm"));
        cells.note("Stretch", route(bundle, &named_ends(bundle, pair.stretch)));
        table.add_row(&name, cells);
    }
    table
}

/// The ends of the designed stretch that a piece of a lay belongs to.
fn named_ends(bundle: &BundleGeometry, stretch: usize) -> [usize; 2] {
    let mut ends = bundle.stretches[stretch].points;
    for (side, end) in ends.iter_mut().enumerate() {
        while bundle.is_inserted(*end) {
            let Some(next) = bundle.stretches.iter().find(|next| next.points[1 - side] == *end) else { break };
            *end = next.points[side];
        }
    }
    ends
}

fn circuit(bundle: &BundleGeometry, netlist: &Netlist) -> FactTable {
    let mut table = FactTable::new("Circuit", "Between");
    let between = |terminals: [Terminal; 2]| terminals.map(|terminal| netlist.nodes.name_of(terminal)).join(" and ");
    let mut add_row = |name: String, load: Fact| {
        let mut cells = Facts::default();
        cells.note("Load", load);
        table.add_row(&name, cells);
    };
    // The loads at the conductors' ends stand in their own tables.
    for element in &netlist.circuit.elements[2 * bundle.conductors.len()..] {
        add_row(between(element.terminals), Fact::load(&element.load));
    }
    for (multiport, file) in netlist.circuit.multiports.iter().zip(&netlist.files) {
        let ports = (1..).zip(&multiport.ports).map(|(number, &port)| format!("port {number}: {}", between(port)));
        add_row(ports.collect::<Vec<_>>().join("; "), Fact::words(file));
    }
    table
}

pub fn not_applicable() -> Fact {
    Fact::ordered(0.0, NOT_APPLICABLE)
}

/// Data sheets give a cable's sizes in millimetres, however small they are.
pub fn millimetres(size: f64) -> Fact {
    Fact::ordered(size, format!("{} mm", short(1e3 * size, 4)))
}

fn route(bundle: &BundleGeometry, points: &[usize]) -> Fact {
    let points: Vec<usize> = points.iter().copied().filter(|&point| !bundle.is_inserted(point)).collect();
    let names: Vec<&str> = points.iter().map(|&point| bundle.points[point].name.as_str()).collect();
    Fact::words(names.join(" → "))
}

pub fn shield_around(bundle: &BundleGeometry, conductor: &WireGeometry) -> Fact {
    conductor.inside.map_or_else(not_applicable, |shield| Fact::words(&bundle.conductors[shield].name))
}

pub struct BundlePicture {
    pub bundle: Arc<BundleGeometry>,
    /// The frequency at which it is drawn, if some size is given in wavelengths.
    pub frequency: Option<f64>,
    /// Whether other combinations or frequencies would be drawn differently.
    pub is_one_of_several: bool,
    /// Those of all combinations.
    pub walls: Vec<NamedWall>,
    /// That of all outputs on this bundle.
    pub band: Band,
}

pub struct NamedWall {
    pub shield: String,
    pub wall: ShieldWall,
}

impl NamedWall {
    /// Tables cannot be compared, and count as different.
    fn is_same_as(&self, other: &Self) -> bool {
        self.shield == other.shield && self.sizes().is_some() && self.sizes() == other.sizes()
    }

    /// All numbers that define it. Each kind has another count of them.
    fn sizes(&self) -> Option<Vec<f64>> {
        match self.wall {
            ShieldWall::Given { resistance, inductance } => Some(vec![resistance, inductance]),
            ShieldWall::Measured(_) => None,
            ShieldWall::Tube(tube) => Some(vec![tube.inner_radius, tube.outer_radius, tube.conductivity]),
            ShieldWall::Braid(braid) => Some(vec![
                braid.inner_radius,
                braid.carriers,
                braid.ends,
                braid.wire_diameter,
                braid.angle,
                braid.conductivity,
            ]),
        }
    }
}

impl BundlePicture {
    pub fn merge(&mut self, other: Self) {
        // That each trial has its own lay goes without saying.
        let is_lay_of_design = other.bundle.is_laid() && !self.bundle.is_laid();
        self.is_one_of_several |= !is_lay_of_design && !self.bundle.has_geometry_of(&other.bundle);
        self.band.lowest = self.band.lowest.min(other.band.lowest);
        self.band.highest = self.band.highest.max(other.band.highest);
        for wall in other.walls {
            if !self.walls.iter().any(|known| known.is_same_as(&wall)) {
                self.walls.push(wall);
            }
        }
    }
}
