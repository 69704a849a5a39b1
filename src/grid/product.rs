//! A product of axes, whose rows are addressed by index and never held in memory.

use super::axis::{Axis, Member};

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
