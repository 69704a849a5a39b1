//! A bundle's wires and groups as one list, each group before its members.

use crate::scenario::At;
use crate::scenario::model::{BundleKeys, ByName, MemberKeys};

#[derive(Clone, Copy)]
pub struct NamedMember<'a> {
    pub name: &'a At<String>,
    pub keys: &'a MemberKeys,
    /// The index of the group that holds it.
    pub group: Option<usize>,
}

pub fn members(keys: &BundleKeys) -> Vec<NamedMember<'_>> {
    let mut all = Vec::new();
    append(&keys.wires, None, &mut all);
    all
}

/// The members that are conductors, in the order in which outputs and the physics number them.
pub fn conductors(keys: &BundleKeys) -> Vec<NamedMember<'_>> {
    members(keys).into_iter().filter(|member| member.keys.is_conductor()).collect()
}

fn append<'a>(siblings: &'a ByName<MemberKeys>, group: Option<usize>, all: &mut Vec<NamedMember<'a>>) {
    for (name, keys) in &siblings.0 {
        all.push(NamedMember { name, keys, group });
        if let MemberKeys::Group(inner) = keys {
            append(&inner.wires, Some(all.len() - 1), all);
        }
    }
}
