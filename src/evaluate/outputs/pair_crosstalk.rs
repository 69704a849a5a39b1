//! Warns of crosstalk between two pairs that the model of their twists leaves out.

use crate::cable::{BuiltLine, Description, Mode, ProbeTarget};
use crate::data::notation::{hertz, round_to};
use crate::data::quoted;
use crate::scenario::{Caveat, TextPlace};

/// `targets` are what an output drives and observes. The warning stands at `place`, and is for a band up to `frequency`.
pub fn warning(line: &BuiltLine, targets: &[ProbeTarget], frequency: f64, place: TextPlace) -> Option<Caveat> {
    let names = line.wire_names();
    let pairs: Vec<[usize; 2]> = targets.iter().filter_map(|target| pair_of(target, &names)).collect();
    // A description solves the cross-sections, which a check should do only where there is something to find.
    if pairs.iter().all(|pair| *pair == pairs[0]) {
        return None;
    }
    let Description::Bundle(bundle) = line.at(frequency).ok()?.describe(frequency) else { return None };
    let has_pair = |wires: &Vec<usize>| pairs.iter().any(|pair| pair.iter().all(|wire| wires.contains(wire)));
    let neighbours =
        bundle.twisted_neighbours.iter().find(|it| frequency > it.holds_up_to && it.wires.iter().all(has_pair))?;
    let [first, second] = neighbours.names.each_ref().map(|name| quoted(name));
    if neighbours.holds_up_to == 0.0 {
        let cause = format!(
            "the crosstalk between {first} and {second} is the mean over their twists, and the parts of a turn at their ends can give far more"
        );
        let hint = "take it as the least that they couple; with one `twist` for both, their true angles count";
        return Some(Caveat::new(place, cause, hint, f64::MAX));
    }
    let cause = format!(
        "above {} the crosstalk between {first} and {second} may be too low, since it leaves out how the waves change within a turn",
        hertz(round_to(neighbours.holds_up_to, 2))
    );
    let hint =
        "this matters where their twists cancel nearly all coupling; unequal loads, as real pins have, then give more";
    Some(Caveat::new(place, cause, hint, frequency / neighbours.holds_up_to))
}

/// The two wires whose difference a target is, in rising order.
fn pair_of(target: &ProbeTarget, names: &[&str]) -> Option<[usize; 2]> {
    let is_end_of = |node: &str, wire: &str| node.strip_prefix(wire).is_some_and(|end| end.starts_with('.'));
    let wire_at = |node: &str| names.iter().position(|wire| is_end_of(node, wire));
    let [first, second] = match target {
        ProbeTarget::Wires(target) if target.mode == Mode::Differential => [target.wires[0], target.wires[1]],
        ProbeTarget::Between(nodes) => [wire_at(&nodes.0[0].0)?, wire_at(&nodes.0[1].0)?],
        ProbeTarget::Wires(_) | ProbeTarget::Element(_) => return None,
    };
    Some([first.min(second), first.max(second)])
}
