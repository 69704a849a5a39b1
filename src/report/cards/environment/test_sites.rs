//! The environments that light a line from many sides: the worst plane wave, a turntable and a reverberation chamber.

use std::f64::consts::TAU;

use super::plane_wave::{POLAR_ANGLES, WAVE};
use super::{EnvironmentInReport, Usage, site_sketch};
use crate::physics::Turntable;
use crate::report::cards::card::Card;
use crate::report::cards::fact::Fact;
use crate::report::cards::sketching::WIRE;
use crate::report::drawing::palette::{GRID, MUTED};
use crate::report::drawing::{Canvas, Point, Stroke, Svg};
use crate::scenario::model::{Chamber, Level};

/// So many arrows stand for waves from all sides.
const ARROWS: i32 = 11;
const MOST_TURNTABLE_ARROWS: u32 = 16;

/// The line that those arrows point at.
const CENTRAL_LINE: [Point; 2] = [(62.0, 65.0), (108.0, 65.0)];

const TURNTABLE: &str = "\
    On the turntable the line's orientation in the device is unknown. Statistics are of the test's largest \
    response, over random orientations.";
const CHAMBER: &str = "\
    The chamber is ideal, and its stirrer positions are independent. `max` and `min` are the expected extremes \
    over them.";
const SIMULATED: &str = "\
    A simulated chamber sums random plane waves at each stirrer position, so its results scatter as a \
    measurement's do.";

/// The worst plane wave, which has no keys of its own.
pub struct WorstCase;

impl EnvironmentInReport for WorstCase {
    fn title(&self) -> &'static str {
        "Worst plane wave"
    }

    fn assumption(&self) -> &'static str {
        POLAR_ANGLES
    }

    fn level(&self, usage: &Usage) -> (String, Fact) {
        (usage.level_label("field"), usage.field_strength())
    }

    fn note_facts(&self, card: &mut Card, _: &Usage) {
        card.note("direction", Fact::words("the worst at each row"));
    }

    /// Waves from all sides, of which one stands out.
    fn sketch(&self) -> Svg {
        const WORST_ARROW: i32 = 4;
        site_sketch(|canvas| {
            canvas.line(&CENTRAL_LINE, WIRE);
            for index in 0..ARROWS {
                let stroke =
                    if index == WORST_ARROW { Stroke { width: 2.6, ..WAVE } } else { Stroke::solid(GRID, 1.4) };
                draw_inward_arrow(canvas, index, 0.0, stroke);
            }
        })
    }
}

impl EnvironmentInReport for Turntable {
    fn title(&self) -> &'static str {
        "Turntable test"
    }

    fn assumption(&self) -> &'static str {
        TURNTABLE
    }

    fn level(&self, usage: &Usage) -> (String, Fact) {
        (usage.level_label("field"), usage.field_strength())
    }

    fn note_facts(&self, card: &mut Card, _: &Usage) {
        card.note("directions", Fact::count(self.directions));
        card.note("planes", Fact::count(self.planes));
        card.note("orientations", Fact::count(self.orientations));
    }

    /// A line on a disc, and waves from evenly spaced directions.
    fn sketch(&self) -> Svg {
        site_sketch(|canvas| {
            let disc: Vec<Point> = (0..48).map(|corner| on_ellipse(42.0, f64::from(corner) / 48.0, 0.62)).collect();
            canvas.polygon(&disc, GRID, 1.0);
            canvas.line(&[(64.0, 74.0), (106.0, 50.0)], WIRE);
            let arrows = self.directions.min(MOST_TURNTABLE_ARROWS);
            for index in 0..arrows {
                let turns = f64::from(index) / f64::from(arrows);
                canvas.arrow(on_ellipse(80.0, turns, 0.7), on_ellipse(47.0, turns, 0.66), WAVE);
            }
        })
    }
}

impl EnvironmentInReport for Chamber {
    fn title(&self) -> &'static str {
        if self.is_simulated() { "Simulated reverberation chamber" } else { "Reverberation chamber" }
    }

    fn assumption(&self) -> &'static str {
        if self.is_simulated() { SIMULATED } else { CHAMBER }
    }

    fn level(&self, usage: &Usage) -> (String, Fact) {
        ("E₀, rms total field".into(), usage.field_strength())
    }

    fn note_facts(&self, card: &mut Card, usage: &Usage) {
        card.note("stirrer positions", Fact::count(self.positions));
        if self.level != Level::TotalRms {
            card.note(
                if self.level == Level::MaxComponent { "largest component" } else { "largest total field" },
                Fact::measure(usage.field() * self.level_ratio, "V/m"),
            );
        }
        let Some(simulation) = self.simulation(usage.frequency) else { return };
        card.note(if simulation.standing { "standing waves" } else { "waves" }, Fact::count(simulation.waves));
        card.note("seed", Fact::words(simulation.seed.to_string()));
        card.note(
            "waves are",
            Fact::words(if self.redraw { "new at each frequency" } else { "the same at each frequency" }),
        );
        if simulation.fresh < simulation.waves {
            let fresh_percent = 100.0 * f64::from(simulation.fresh) / f64::from(simulation.waves);
            card.note("overlap", Fact::measure(100.0 - fresh_percent, "%"));
        }
    }

    /// Walls, a stirrer, and waves from all sides alike.
    fn sketch(&self) -> Svg {
        site_sketch(|canvas| {
            canvas.line(&CENTRAL_LINE, WIRE);
            canvas.outline((6.0, 6.0), (164.0, 124.0), Stroke::solid(MUTED, 2.0));
            let stirrer = [(150.0, 10.0), (158.0, 20.0), (142.0, 30.0), (158.0, 40.0), (150.0, 50.0)];
            canvas.line(&stirrer, Stroke::solid(MUTED, 1.6));
            for index in 0..ARROWS {
                // These slants look random, but are the same in every report.
                let slant = 0.05 * libm::sin(f64::from(index * index));
                draw_inward_arrow(canvas, index, slant, Stroke { width: 1.3, ..WAVE });
            }
        })
    }
}

/// A point of an ellipse around the middle of the drawing. The angle is given in whole `turns`.
fn on_ellipse(half_width: f64, turns: f64, height_to_width: f64) -> Point {
    (85.0 + half_width * libm::cos(TAU * turns), 65.0 - height_to_width * half_width * libm::sin(TAU * turns))
}

/// The `slant` moves the arrow's tail around the drawing by that part of a turn.
fn draw_inward_arrow(canvas: &mut Canvas, index: i32, slant: f64, stroke: Stroke) {
    let turns = f64::from(index) / f64::from(ARROWS);
    canvas.arrow(on_ellipse(62.0, turns + slant, 0.82), on_ellipse(32.0, turns, 0.7), stroke);
}
