//! Finds where the sources, clamps and monitors of an output sit on its line.

use crate::cable::{Cable, Form};
use crate::numerics::vector::{Vector, length, minus, step};
use crate::physics::loads::circuit::{Side, Terminal};
use crate::physics::{Line, Place};
use crate::scenario::model::{ClampKeys, EndName, ModelName, Position, SourceKeys, WireChoice};

/// A line at one frequency.
pub struct MarkFinder<'a> {
    pub cable: &'a Cable,
    pub frequency: f64,
}

impl MarkFinder<'_> {
    fn wire_named(&self, name: &str) -> Option<usize> {
        self.cable.geometry.wires.iter().position(|wire| wire.name == name)
    }

    /// The wire ends at which a source sits.
    pub fn driven_ends(&self, keys: &SourceKeys) -> Vec<Vector> {
        if let Some(nodes) = &keys.wires.between {
            // The ground and the circuit's own nodes have no place.
            let position = |node| {
                let Terminal::End(end) = node else { return None };
                Some(self.position(end.conductor, if end.side == Side::Far { Place::Far } else { Place::Near }))
            };
            return self.cable.netlist.nodes.find_pair(nodes).into_iter().flatten().filter_map(position).collect();
        }
        let wires: Vec<usize> = match keys.wires.wire.as_deref().or(keys.wires.wires.as_deref()) {
            None => vec![0],
            Some(WireChoice::List(names)) => names.iter().filter_map(|name| self.wire_named(&name.0)).collect(),
            Some(WireChoice::One(name)) => match self.wire_named(&name.0) {
                Some(wire) => vec![wire],
                // The only other word that is accepted is `all`.
                None => (0..self.cable.geometry.wires.len()).collect(),
            },
        };
        let end = if keys.at == Some(EndName::Far) { Place::Far } else { Place::Near };
        wires.into_iter().map(|wire| self.position(wire, end)).collect()
    }

    /// The point `at` a position along the wire of a clamp.
    pub fn on_route(&self, keys: &ClampKeys, at: Position) -> Option<Vector> {
        let wire = keys.wire.as_ref().map_or(Some(0), |name| self.wire_named(&name.0))?;
        let length = self.cable.geometry.wires[wire].length;
        Some(self.position(wire, Place::Along(at.metres(length, self.frequency))))
    }

    fn position(&self, wire: usize, place: Place) -> Vector {
        let geometry = &self.cable.geometry;
        let path = match &geometry.form {
            Form::Straight { line, model } => return on_straight_line(line, *model, place),
            Form::Routed => geometry.wires[wire].thin_wire.iter().flat_map(|bare| bare.path.clone()).collect(),
            Form::Bundle(bundle) => {
                Vec::from_iter(bundle.routes[wire].iter().map(|&point| bundle.points[point].position))
            }
        };
        on_path(&path, place)
    }
}

/// In shares of the length and the height.
fn on_straight_line(line: &Line, model: ModelName, place: Place) -> Vector {
    /// A source is drawn between the wire and its load.
    const ABOVE_LOAD: f64 = 0.85;
    let Line { length, height, .. } = *line;
    match place {
        Place::Near => [0.0, 0.0, ABOVE_LOAD],
        Place::Far => [1.0, 0.0, ABOVE_LOAD],
        // In full wave a position counts the risers.
        Place::Along(_) if model == ModelName::FullWave => {
            let path = [[0.0; 3], [0.0, 0.0, height], [length, 0.0, height], [length, 0.0, 0.0]];
            let [along, _, up] = on_path(&path, place);
            [along / length, 0.0, up / height]
        }
        Place::Along(distance) => [distance / length, 0.0, 1.0],
    }
}

fn on_path(path: &[Vector], place: Place) -> Vector {
    let far_end = path[path.len() - 1];
    let mut remaining = match place {
        Place::Near => return path[0],
        Place::Far => return far_end,
        Place::Along(distance) => distance,
    };
    for &[from, to] in path.array_windows() {
        let piece = minus(to, from);
        if remaining < length(piece) {
            return step(from, remaining / length(piece), piece);
        }
        remaining -= length(piece);
    }
    far_end
}
