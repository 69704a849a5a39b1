//! Finds where the sources, clamps and monitors of an output sit on its line.

use crate::cable::{BuiltLine, Description, StraightDescription};
use crate::numerics::vector::{Vector, length, minus, step};
use crate::physics::Place;
use crate::scenario::model::{ClampKeys, EndName, ModelName, NodePair, Position, SourceKeys, WireChoice};

/// A line at one frequency.
pub struct MarkFinder<'a> {
    pub line: &'a BuiltLine,
    pub description: &'a Description,
    pub frequency: f64,
}

impl MarkFinder<'_> {
    fn wire_named(&self, name: &str) -> Option<usize> {
        self.line.wire_names().iter().position(|known| *known == name)
    }

    /// The wire ends at which a source sits.
    pub fn driven_ends(&self, keys: &SourceKeys) -> Vec<Vector> {
        if let Some(NodePair(nodes)) = &keys.wires.between {
            return nodes.iter().filter_map(|node| self.end_named(&node.0)).collect();
        }
        let wires: Vec<usize> = match keys.wires.wire.as_deref().or(keys.wires.wires.as_deref()) {
            None => vec![0],
            Some(WireChoice::List(names)) => names.iter().filter_map(|name| self.wire_named(&name.0)).collect(),
            Some(WireChoice::One(name)) => match self.wire_named(&name.0) {
                Some(wire) => vec![wire],
                // The only other word that is accepted is `all`.
                None => (0..self.line.wire_names().len()).collect(),
            },
        };
        let end = if keys.at == Some(EndName::Far) { Place::Far } else { Place::Near };
        wires.into_iter().map(|wire| self.position(wire, end)).collect()
    }

    /// The ground and the circuit's own nodes have no place.
    fn end_named(&self, node: &str) -> Option<Vector> {
        let (wire, end) = node.rsplit_once('.')?;
        let end = if end.trim().eq_ignore_ascii_case("far") { Place::Far } else { Place::Near };
        Some(self.position(self.wire_named(wire.trim())?, end))
    }

    /// The point `at` a position along the wire of a clamp.
    pub fn on_route(&self, keys: &ClampKeys, at: Position) -> Option<Vector> {
        let wire = keys.wire.as_ref().map_or(Some(0), |name| self.wire_named(&name.0))?;
        let length = self.line.at(self.frequency).ok()?.wire_length(wire);
        Some(self.position(wire, Place::Along(at.metres(length, self.frequency))))
    }

    fn position(&self, wire: usize, place: Place) -> Vector {
        match self.description {
            Description::Straight(straight) => on_straight_line(straight, place),
            Description::Routed(wires) => on_path(&wires[wire].path, place),
            Description::Bundle(bundle) => {
                let route = &bundle.conductors[wire].route;
                on_path(&route.iter().map(|&point| bundle.points[point].position).collect::<Vec<_>>(), place)
            }
        }
    }
}

/// In shares of the length and the height.
fn on_straight_line(straight: &StraightDescription, place: Place) -> Vector {
    /// A source is drawn between the wire and its load.
    const ABOVE_LOAD: f64 = 0.85;
    let length = straight.line.length;
    let height = straight.line.height;
    match place {
        Place::Near => [0.0, 0.0, ABOVE_LOAD],
        Place::Far => [1.0, 0.0, ABOVE_LOAD],
        // In full wave a position counts the risers.
        Place::Along(_) if straight.model == ModelName::FullWave => {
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
