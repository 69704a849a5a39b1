//! The one place that knows the YAML library.
//!
//! The text is prepared, and then read twice. The first pass learns its shape and holds it to the limits. The second,
//! knowing where the scalars are, asks for each as a string borrowed from the text: that gives its spelling and place.

mod errors;
mod limits;
mod prepared;
mod shape;
mod tokens;
mod tree;

use serde::de::DeserializeSeed;
use serde_yaml::Deserializer;

use super::node::Node;
use crate::scenario::diagnostic::Problem;
use crate::scenario::files::Source;
use errors::syntax_problem;
use limits::check_characters;
use prepared::Prepared;
use shape::read_shape;
use tree::{TreePass, apply_merges};

pub use limits::MOST_BYTES;

/// The tree of `source`. Repeated keys and bad merges are added to `problems`, and leave a usable tree.
pub fn parse(source: &Source, problems: &mut Vec<Problem>) -> Option<Node> {
    match read_tree(source) {
        Ok(mut root) => {
            apply_merges(&mut root, problems);
            Some(root)
        }
        Err(problem) => {
            problems.push(problem);
            None
        }
    }
}

fn read_tree(source: &Source) -> Result<Node, Problem> {
    check_characters(source)?;
    let prepared = Prepared::new(&source.text);
    let explain = |error| syntax_problem(source, &prepared, &error);
    let shape = read_shape(&prepared.text).map_err(explain)?;
    let second_pass = TreePass { prepared: &prepared, shape: &shape, fallback_span: source.span };
    second_pass.deserialize(Deserializer::from_str(&prepared.text)).map_err(explain)
}
