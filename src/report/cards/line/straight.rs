//! The card of a straight line: its facts, and a drawing that is labelled with them.

use crate::cable::{BuiltLine, Netlist};
use crate::data::notation::metres;
use crate::numerics::complex::abs;
use crate::physics::Line;
use crate::report::cards::card::{Card, Picture};
use crate::report::cards::fact::{Fact, Sizes, SweptFact};
use crate::report::cards::marks::{Mark, draw_marks};
use crate::report::cards::sketching::{THIN, WIRE, draw_ground, draw_load};
use crate::report::drawing::{Align, Canvas, LABEL_SIZE, Svg, TextStyle, shortened_to_fit, text_width};
use crate::scenario::model::ModelName;

/// The pixels at which a straight line's ends, its wire and its return path lie.
const NEAR_X: f64 = 102.0;
const FAR_X: f64 = 338.0;
const WIRE_Y: f64 = 50.0;
const RETURN_Y: f64 = 122.0;

/// The widths in pixels for the labels of a straight line. That of a dimension starts with a symbol, as in "2h = ".
const LOAD_ROOM: f64 = 88.0;
const DIMENSION_ROOM: f64 = 190.0;
const SYMBOL_ROOM: f64 = 36.0;

/// The labels of the facts that hold the loads.
const ENDS: [&str; 2] = ["near", "far"];

pub struct StraightPicture {
    pub over_ground: bool,
    /// For each of the [`ENDS`].
    pub load_names: [LoadNames; 2],
}

/// What the scenario calls the loads that a sweep puts at one end. A load without a name goes by its value.
pub struct LoadNames {
    names: SweptFact,
    /// Each load behind its name, for where the drawing has no room for the names.
    named_loads: SweptFact,
    has_any_name: bool,
}

impl LoadNames {
    pub fn new(name: Option<&str>, load: &Fact) -> Self {
        let named_load = name.map_or(load.text.clone(), |name| format!("{name}: {}", load.text));
        Self {
            names: SweptFact::of(Fact::words(name.unwrap_or(&load.text))),
            named_loads: SweptFact::of(Fact::words(named_load)),
            has_any_name: name.is_some(),
        }
    }
}

impl StraightPicture {
    pub fn merge(&mut self, other: Self) {
        for (known, other) in self.load_names.iter_mut().zip(other.load_names) {
            known.names.merge(other.names);
            known.named_loads.merge(other.named_loads);
            known.has_any_name |= other.has_any_name;
        }
    }
}

pub fn straight_card(
    built: &BuiltLine,
    line: &Line,
    model: ModelName,
    netlist: &Netlist,
    frequency: f64,
    sizes: Sizes,
) -> Card {
    let ends = netlist.ends_of(0);
    let kind = if line.over_ground { "Wire over ground" } else { "Two-wire line" };
    let loads = ends.map(Fact::load);
    let load_names = [0, 1].map(|end| LoadNames::new(built.load_names()[end], &loads[end]));
    let picture = Picture::Straight(StraightPicture { over_ground: line.over_ground, load_names });
    let mut card = Card::new(&built.name, kind, picture);
    card.note("length", sizes.length(line.length));
    if line.over_ground {
        card.note("height", Fact::length(line.height));
    } else {
        card.note("spacing", Fact::ordered(line.height, metres(2.0 * line.height)));
    }
    for (end, load) in ENDS.into_iter().zip(loads) {
        card.note(end, load);
    }
    card.note("radius", Fact::length(line.radius));
    card.note("Zc", Fact::measure(abs(line.impedance(frequency)), "ohm"));
    let (label, resonating) = match model {
        ModelName::FullWave => ("first resonance, with risers", line.lengthened(2.0 * line.height)),
        ModelName::Classical | ModelName::FiniteHeight => ("first resonance", *line),
    };
    let resonance =
        resonating.first_resonance(&ends.map(Clone::clone)).map(|frequency| sizes.resonance(frequency, line.length));
    card.note(label, resonance.unwrap_or_else(|| Fact::words("none")));
    card.note("model", Fact::words(model.word().replace('_', " ")));
    if let Some(conductivity) = line.conductivity {
        card.note("conductivity", Fact::measure(conductivity, "S/m"));
    }
    if line.velocity_factor != 1.0 || line.loss_tangent != 0.0 {
        card.note("velocity factor", Fact::measure(line.velocity_factor, ""));
        card.note("loss tangent", Fact::measure(line.loss_tangent, ""));
    }
    card
}

/// Draws a straight line, and takes out of `facts` the labels and values that the drawing shows in full.
pub fn draw_straight(picture: &StraightPicture, facts: &mut Vec<(String, String)>, marks: &[Mark]) -> Svg {
    let names = picture.load_names.each_ref().map(|loads| loads.names.summary());
    let svg = Svg::draw(440.0, 134.0, |canvas| {
        let cross_section = if picture.over_ground {
            draw_ground(canvas, NEAR_X - 40.0, FAR_X + 40.0, RETURN_Y);
            canvas.line(&[(NEAR_X, RETURN_Y), (NEAR_X, WIRE_Y), (FAR_X, WIRE_Y), (FAR_X, RETURN_Y)], WIRE);
            format!("h = {}", value_of(facts, "height"))
        } else {
            canvas.outline((NEAR_X, WIRE_Y), (FAR_X, RETURN_Y), WIRE);
            format!("2h = {}", value_of(facts, "spacing"))
        };
        draw_loads(canvas, facts, &names);
        draw_dimensions(canvas, facts, &cross_section);
        draw_marks(canvas, marks, |[along, _, up]| {
            (NEAR_X + along * (FAR_X - NEAR_X), RETURN_Y + up * (WIRE_Y - RETURN_Y))
        });
    });

    facts.retain(|(label, value)| text_width(value, LABEL_SIZE) > room_in_drawing(label));
    for ((end, name), load_names) in ENDS.into_iter().zip(names).zip(&picture.load_names) {
        let Some((label, loads)) = facts.iter_mut().find(|(label, _)| label == end) else { continue };
        if fits_beside_load(&name) {
            *label = format!("{end}: {name}");
        } else if load_names.has_any_name {
            *loads = load_names.named_loads.summary();
        }
    }
    svg
}

fn fits_beside_load(text: &str) -> bool {
    !text.is_empty() && text_width(text, LABEL_SIZE) <= LOAD_ROOM
}

fn value_of<'a>(facts: &'a [(String, String)], wanted: &str) -> &'a str {
    facts.iter().find(|(label, _)| label == wanted).map_or("", |(_, value)| value)
}

/// The width that the drawing of a straight line has for the value of a fact.
fn room_in_drawing(label: &str) -> f64 {
    match label {
        "near" | "far" => LOAD_ROOM,
        "length" | "height" | "spacing" | "Zc" => DIMENSION_ROOM - SYMBOL_ROOM,
        _ => 0.0,
    }
}

/// A load that is too long for the drawing goes by its name, and the card lists it in full.
fn draw_loads(canvas: &mut Canvas, facts: &[(String, String)], names: &[String; 2]) {
    let places = [(NEAR_X, NEAR_X - 14.0, Align::Right), (FAR_X, FAR_X + 14.0, Align::Left)];
    for ((end, name), (x, label_x, align)) in ENDS.into_iter().zip(names).zip(places) {
        draw_load(canvas, (x - 7.0, 70.0), (x + 7.0, 104.0));
        canvas.text(end, (label_x, 78.0), TextStyle::tick(align));
        let fitting = [value_of(facts, end), name].into_iter().find(|text| fits_beside_load(text));
        canvas.text(fitting.unwrap_or("as listed"), (label_x, 95.0), TextStyle::label(align));
    }
}

fn draw_dimensions(canvas: &mut Canvas, facts: &[(String, String)], cross_section: &str) {
    let middle_x = (NEAR_X + FAR_X) / 2.0;
    let middle_y = (WIRE_Y + RETURN_Y) / 2.0;
    canvas.arrow((middle_x, 32.0), (NEAR_X, 32.0), THIN);
    canvas.arrow((middle_x, 32.0), (FAR_X, 32.0), THIN);
    canvas.arrow((130.0, middle_y), (130.0, WIRE_Y + 2.0), THIN);
    canvas.arrow((130.0, middle_y), (130.0, RETURN_Y - 1.0), THIN);

    let length = format!("l = {}", value_of(facts, "length"));
    let impedance = format!("Zc = {}", value_of(facts, "Zc"));
    canvas.text(&shortened_to_fit(&length, 400.0, LABEL_SIZE), (middle_x, 18.0), TextStyle::label(Align::Centre));
    for (text, y) in [(cross_section, 76.0), (&impedance, 96.0)] {
        canvas.text(&shortened_to_fit(text, DIMENSION_ROOM, LABEL_SIZE), (138.0, y), TextStyle::label(Align::Left));
    }
}
