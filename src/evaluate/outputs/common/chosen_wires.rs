//! The wires that `wire`, or `wires` and `mode`, choose from a line.

use std::sync::Arc;

use crate::cable::Mode;
use crate::data::notation::counted;
use crate::data::quoted;
use crate::scenario::model::{ModeName, Text, WireChoice, WireKeys};
use crate::scenario::{At, Problem, choices};

pub struct ChosenWires {
    indices: Vec<usize>,
    pub mode: Mode,
    /// Given if the output has the axis `wire`.
    pub axis_names: Option<Arc<[String]>>,
}

impl ChosenWires {
    pub fn one(index: usize) -> Self {
        Self { indices: vec![index], mode: Mode::Single, axis_names: None }
    }

    /// `names` are those of the line's wires.
    pub fn new(keys: &WireKeys, names: &[&str]) -> Result<Self, Problem> {
        let places = &keys.places;
        if let Some(key) = ["wire", "wires"].into_iter().find(|key| names.is_empty() && places.find(key).is_some()) {
            let cause = "only a bundle or a routed line has wires to choose from";
            return Err(Problem::error(places.of(key), cause, format!("remove `{key}`")));
        }
        match (&keys.wire, &keys.wires, keys.mode) {
            (Some(_), Some(_), _) => {
                let hint = "`wire` takes wires one by one; `wires` with a `mode` takes them together";
                Err(Problem::error(places.of("wires"), "`wires` cannot be given beside `wire`", hint))
            }
            (_, None, Some(_)) => {
                Err(Problem::error(places.of("mode"), "a `mode` needs `wires`", "name them, like `wires: [high, low]`"))
            }
            (_, Some(_), None) => {
                let hint = "add `mode: differential` or `mode: common`; or write `wire` to take them one by one";
                Err(Problem::error(places.of("wires"), "`wires` needs a `mode`", hint))
            }
            (None, Some(choice), Some(mode)) => Self::together(choice, mode, names),
            (Some(choice), None, None) => Self::one_by_one(choice, names),
            (None, None, None) if names.len() > 1 => {
                let cause = "the line has several wires, so `wire` must name one, list some, or be `all`";
                Err(Problem::error(places.whole, cause, choices("", names.iter().copied())))
            }
            (None, None, None) => Ok(Self::one(0)),
        }
    }

    fn one_by_one(choice: &WireChoice, names: &[&str]) -> Result<Self, Problem> {
        let indices = indices(choice, names)?;
        let has_axis = matches!(choice, WireChoice::List(_)) || is_all(choice, names);
        let axis_names = has_axis.then(|| indices.iter().map(|&index| names[index].to_owned()).collect());
        Ok(Self { indices, mode: Mode::Single, axis_names })
    }

    fn together(choice: &At<WireChoice>, mode: ModeName, names: &[&str]) -> Result<Self, Problem> {
        let indices = indices(choice, names)?;
        let mode = match mode {
            ModeName::Differential if indices.len() != 2 => {
                let cause =
                    format!("a differential mode is that of two wires, not of {}", counted(indices.len(), "wire"));
                return Err(Problem::error(choice.place, cause, "name two, like `wires: [high, low]`"));
            }
            ModeName::Differential => Mode::Differential,
            ModeName::Common if is_all(choice, names) => Mode::CommonOfThoseThere,
            ModeName::Common => Mode::Common,
        };
        Ok(Self { indices, mode, axis_names: None })
    }

    /// The number of rows that they give for each place.
    pub fn rows(&self) -> usize {
        if self.mode == Mode::Single { self.indices.len() } else { 1 }
    }

    pub fn in_row(&self, row: usize) -> &[usize] {
        if self.mode == Mode::Single { &self.indices[row..=row] } else { &self.indices }
    }
}

/// A wire that is itself called `all` keeps its name.
fn is_all(choice: &WireChoice, names: &[&str]) -> bool {
    choice.is_all() && !matches!(choice, WireChoice::One(name) if names.contains(&name.0.as_str()))
}

fn indices(choice: &WireChoice, names: &[&str]) -> Result<Vec<usize>, Problem> {
    let listed = match choice {
        _ if is_all(choice, names) => return Ok((0..names.len()).collect()),
        WireChoice::One(name) => std::slice::from_ref(name),
        WireChoice::List(listed) => listed,
    };
    let mut indices = Vec::new();
    for name in listed {
        let index = wire_index(name, names)?;
        if indices.contains(&index) {
            let cause = format!("the wire {} is listed twice", quoted(&name.0));
            return Err(Problem::error(name.place, cause, "remove one of the two"));
        }
        indices.push(index);
    }
    Ok(indices)
}

pub fn wire_index(name: &At<Text>, names: &[&str]) -> Result<usize, Problem> {
    names.iter().position(|known| *known == name.0).ok_or_else(|| {
        let cause = format!("the line has no wire {}", quoted(&name.0));
        Problem::error(name.place, cause, choices(&name.0, names.iter().copied()))
    })
}
