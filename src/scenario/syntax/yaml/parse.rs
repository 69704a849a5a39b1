//! The steps from a text to its tree.

use serde::de::DeserializeSeed;
use serde_yaml::Deserializer;

use super::characters::check_characters;
use super::errors::syntax_problem;
use super::merge::apply_merges;
use super::prepared::Prepared;
use super::shape::read_shape;
use super::tree::TreePass;
use crate::scenario::diagnostic::Problem;
use crate::scenario::files::Source;
use crate::scenario::syntax::node::Node;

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
