//! The directions of a grid with the columns that they give a table, and their product, whose rows are addressed by index and
//! never held in memory.

use std::sync::Arc;

use crate::data::notation::{engineering, is_round, round_to};
use crate::data::quantity::Amount;
use crate::data::text::printable;
use crate::data::unit::Dimension;
use crate::scenario::{Draws, Node, Range, Sweep, TRIAL};

#[derive(Clone, PartialEq)]
pub struct Axis {
    pub name: String,
    pub len: usize,
    /// One, or several that vary together. None where a column of values says where a row lies.
    pub members: Vec<Member>,
}

#[derive(Clone, PartialEq)]
pub struct Member {
    pub name: String,
    pub dimension: Dimension,
    pub cells: Cells,
}

#[derive(Clone, PartialEq)]
pub enum Cells {
    Range(Range),
    Numbers(Arc<[f64]>),
    Words(Arc<[String]>),
}

impl Axis {
    pub fn new(name: &str, dimension: Dimension, cells: Cells) -> Self {
        let len = match &cells {
            Cells::Range(range) => range.len,
            Cells::Numbers(numbers) => numbers.len(),
            Cells::Words(words) => words.len(),
        };
        Self { name: name.into(), len, members: vec![Member { name: name.into(), dimension, cells }] }
    }

    /// `len` evenly spaced numbers.
    pub fn linear(name: &str, dimension: Dimension, from: f64, to: f64, len: usize) -> Self {
        Self::new(name, dimension, Cells::Range(Range::linear(from, to, len, dimension)))
    }

    /// The axis of a sweep. Bare numbers are taken to be of the dimension `bare`.
    pub fn of(name: &str, sweep: &Sweep, bare: Dimension) -> Self {
        let items = match sweep {
            Sweep::Range(range, _) => {
                let dimension = if range.dimension == Dimension::Number { bare } else { range.dimension };
                return Self::new(name, dimension, Cells::Range(range.clone()));
            }
            Sweep::Single(node) => std::slice::from_ref(node),
            Sweep::List(items) => items,
        };
        let mut members = Vec::new();
        if are_mappings_with_the_same_keys(items) {
            for entry in items[0].entries() {
                let values = items.iter().filter_map(|item| item.get(&entry.key)).collect();
                members.push(Member::of(format!("{name}.{}", entry.key), values, bare));
            }
        } else {
            members.push(Member::of(name.into(), items.iter().collect(), bare));
        }
        Self { name: name.into(), len: items.len(), members }
    }

    /// This axis without its value with this index.
    pub fn without(&self, left_out: usize) -> Self {
        self.picked(&(0..self.len).filter(|&index| index != left_out).collect::<Vec<_>>())
    }

    /// The axis of its values with these `indices`.
    pub fn picked(&self, indices: &[usize]) -> Self {
        let member = |member: &Member| {
            let cells = match &member.cells {
                Cells::Words(words) => Cells::Words(indices.iter().map(|&index| words[index].clone()).collect()),
                _ => Cells::Numbers(indices.iter().map(|&index| member.number(index)).collect()),
            };
            Member { name: member.name.clone(), dimension: member.dimension, cells }
        };
        Self { name: self.name.clone(), len: indices.len(), members: self.members.iter().map(member).collect() }
    }

    /// Adds the columns of what a random parameter has drawn.
    pub fn add_draws(&mut self, name: &str, draws: &Draws) {
        match draws {
            Draws::Amounts { values, dimension, .. } => {
                self.members.push(Member {
                    name: name.into(),
                    dimension: *dimension,
                    cells: Cells::Numbers(values.clone()),
                });
            }
            Draws::Choices { options, chosen } => {
                self.members
                    .extend(Self::of(name, &Sweep::List(options.clone()), Dimension::Number).picked(chosen).members);
            }
        }
    }

    /// One of the axis's values for people: `200 MHz`, `length = 1 m`, or `a = open, b = short`.
    /// A mapping's `label` stands for all of it.
    pub fn describe(&self, index: usize) -> String {
        // The draws would make too long a description, and the table has them.
        if self.name == TRIAL && self.members[0].dimension == Dimension::Number && self.members[0].is_numeric() {
            return format!("{TRIAL} = {}", self.members[0].number(index));
        }
        if let Some(label) = self.members.iter().find(|member| member.name.ends_with(".label")) {
            return label.describe(index);
        }
        if self.name == "frequency" {
            return self.members[0].describe(index);
        }
        let mut settings = Vec::new();
        for member in &self.members {
            let key = member.name.split_once('.').map_or(&*member.name, |(_, key)| key);
            settings.push(format!("{} = {}", printable(key), member.describe(index)));
        }
        settings.join(", ")
    }
}

fn are_mappings_with_the_same_keys(items: &[Node]) -> bool {
    let keys = items[0].entries();
    let has_these_keys =
        |item: &Node| item.entries().len() == keys.len() && keys.iter().all(|entry| item.get(&entry.key).is_some());
    !keys.is_empty() && items.iter().all(has_these_keys)
}

/// The one dimension of all `amounts` that have a unit; `None` if they have several.
fn common_dimension(amounts: &[Amount], bare: Dimension) -> Option<Dimension> {
    let mut dimensions = amounts.iter().map(|amount| amount.dimension).filter(|&it| it != Dimension::Number);
    let first = dimensions.next().unwrap_or(bare);
    dimensions.all(|other| other == first).then_some(first)
}

impl Member {
    /// Numbers if all `items` are amounts of one dimension, and otherwise words.
    fn of(name: String, items: Vec<&Node>, bare: Dimension) -> Self {
        let amounts: Option<Vec<Amount>> = items.iter().map(|item| item.quantity()).collect();
        if let Some(amounts) = amounts
            && let Some(dimension) = common_dimension(&amounts, bare)
        {
            return Self {
                name,
                dimension,
                cells: Cells::Numbers(amounts.iter().map(|amount| amount.value).collect()),
            };
        }
        let words = items.iter().map(|item| item.on_one_line()).collect();
        Self { name, dimension: Dimension::Number, cells: Cells::Words(words) }
    }

    pub fn is_numeric(&self) -> bool {
        !matches!(self.cells, Cells::Words(_))
    }

    /// A cell's number; for words, their index.
    pub fn number(&self, index: usize) -> f64 {
        match &self.cells {
            Cells::Range(range) => range.value(index),
            Cells::Numbers(numbers) => numbers[index],
            Cells::Words(_) => index as f64,
        }
    }

    /// The smallest and the largest number.
    pub fn span(&self) -> (f64, f64) {
        let numbers = match &self.cells {
            Cells::Range(range) => &[range.value(0), range.value(range.len - 1)][..],
            Cells::Numbers(numbers) => numbers,
            Cells::Words(words) => &[0.0, (words.len() - 1) as f64],
        };
        numbers.iter().fold((f64::MAX, f64::MIN), |(low, high), &number| (low.min(number), high.max(number)))
    }

    /// A cell for people.
    pub fn describe(&self, index: usize) -> String {
        if let Cells::Words(words) = &self.cells {
            return printable(&words[index]);
        }
        let digits = match (&self.cells, self.dimension) {
            (Cells::Range(range), _) if self.name == "frequency" => telling_digits(range, index),
            (_, Dimension::Frequency) => 6,
            _ => 4,
        };
        engineering(self.number(index), self.dimension.symbol(), digits)
    }
}

/// The digits of a value that someone may have typed. Of any other, just enough to tell it from its neighbours.
fn telling_digits(range: &Range, index: usize) -> usize {
    const MOST_DIGITS: usize = 12;
    let value = range.value(index);
    let neighbours = [index.checked_sub(1), Some(index + 1).filter(|&next| next < range.len)];
    let gap = neighbours.into_iter().flatten().map(|other| (range.value(other) - value).abs()).fold(value, f64::min);
    let least = if is_round(value) { 5 } else { 3 };
    (least..MOST_DIGITS).find(|&digits| (round_to(value, digits) - value).abs() < gap / 2.0).unwrap_or(MOST_DIGITS)
}

/// Rows are numbered with the first axis varying slowest.
#[derive(Clone, Default, PartialEq)]
pub struct Grid {
    pub axes: Vec<Axis>,
}

impl Grid {
    /// The number of rows, or `usize::MAX` if there are more.
    pub fn rows(&self) -> usize {
        self.axes.iter().fold(1, |rows, axis| rows.saturating_mul(axis.len))
    }

    /// The number of rows from one value of an axis to its next.
    pub fn stride(&self, axis: usize) -> usize {
        self.axes[axis + 1..].iter().map(|axis| axis.len).product()
    }

    /// A row's index on one axis.
    pub fn index(&self, row: usize, axis: usize) -> usize {
        row / self.stride(axis) % self.axes[axis].len
    }

    /// A row's index on every axis.
    pub fn indices(&self, row: usize) -> Vec<usize> {
        (0..self.axes.len()).map(|axis| self.index(row, axis)).collect()
    }

    /// Steps `indices` to the next row, and gives the first axis that changed.
    pub fn advance(&self, indices: &mut [usize]) -> usize {
        for (axis, index) in indices.iter_mut().enumerate().rev() {
            *index += 1;
            if *index < self.axes[axis].len {
                return axis;
            }
            *index = 0;
        }
        0
    }

    /// The number of the combination that `indices` have on some of the `axes`.
    pub fn combination(&self, indices: &[usize], axes: &[usize]) -> usize {
        axes.iter().fold(0, |number, &axis| number * self.axes[axis].len + indices[axis])
    }

    /// The grid of some of the `axes`.
    pub fn restricted(&self, axes: &[usize]) -> Self {
        Self { axes: axes.iter().map(|&axis| self.axes[axis].clone()).collect() }
    }

    /// The axis with this name, or with a member of this name, and which member that is.
    pub fn find(&self, name: &str) -> Option<(usize, usize)> {
        self.axes.iter().enumerate().find_map(|(index, axis)| {
            let member = axis.members.iter().position(|member| member.name == name);
            member
                .or((axis.name == name).then(|| axis.members.iter().position(Member::is_numeric).unwrap_or(0)))
                .map(|member| (index, member))
        })
    }

    /// A row's values on the axes from `first_axis` on, for people, with the frequency first.
    pub fn describe_from(&self, first_axis: usize, row: usize) -> Vec<String> {
        let axes = self.axes.iter().zip(self.indices(row)).skip(first_axis);
        let mut axes: Vec<_> = axes.filter(|(axis, _)| !axis.members.is_empty()).collect();
        axes.sort_by_key(|(axis, _)| axis.name != "frequency");
        axes.into_iter().map(|(axis, index)| axis.describe(index)).collect()
    }

    /// Every column that the axes give a table.
    pub fn members(&self) -> impl Iterator<Item = &Member> {
        self.axes.iter().flat_map(|axis| &axis.members)
    }
}
