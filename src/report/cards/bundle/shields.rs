//! The table of a bundle's shields. Their routes are those of their wires.

use super::cells::{millimetres, not_applicable, shield_around};
use crate::cable::BundleDescription;
use crate::data::notation::{engineering, short};
use crate::physics::Termination;
use crate::physics::bundle::ShieldWall;
use crate::report::cards::fact::{Fact, Facts};
use crate::report::cards::fact_table::FactTable;

const BRAID_REMARK: &str = "\
    A braid is given as carriers × ends × diameter, and its coverage is the optical one. Its Zt follows Vance's \
    model. Braid models differ from each other by factors, so a measured Zt is better.";
const ASSUMED_PHASE_REMARK: &str = "\
    A table of magnitudes has no phase. That of R + jωL is assumed, with R the magnitude at the table's lowest \
    frequency; where the magnitude is below R, the phase is 0.";

pub fn table(bundle: &BundleDescription) -> FactTable {
    let mut table = FactTable::new("Shields", "Shield");
    for (conductor, shield) in bundle.shields() {
        let shape = conductor.shape;
        let jacket = shape.outer_radius - shape.radius;
        let mut cells = Facts::default();
        cells.note("Kind", Fact::words(wall_in_words(&shield.wall)));
        cells.note("Coverage", coverage(&shield.wall));
        cells.note("Inner radius", millimetres(shield.inner_radius));
        cells.note("εr inside", Fact::measure(shield.filling, ""));
        cells.note("Jacket", if shape.has_coat() { millimetres(jacket) } else { not_applicable() });
        cells.note("Inside", shield_around(bundle, conductor));
        cells.note("Near", bond(&conductor.ends[0]));
        cells.note("Far", bond(&conductor.ends[1]));
        table.add_row(&conductor.name, cells);
        match &shield.wall {
            ShieldWall::Braid(_) => table.add_remark(BRAID_REMARK),
            ShieldWall::Measured(measured) if !measured.has_phase() => table.add_remark(ASSUMED_PHASE_REMARK),
            ShieldWall::Measured(_) | ShieldWall::Given { .. } | ShieldWall::Tube(_) => {}
        }
    }
    table
}

pub fn wall_in_words(wall: &ShieldWall) -> String {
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
