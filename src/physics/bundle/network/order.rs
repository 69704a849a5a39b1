//! The order in which a network's unknowns are eliminated: from the tips of the branches towards the first point.
//!
//! Then the equations at hand only ever concern one cross-section, and the work grows with the number of stretches.

use crate::physics::bundle::layout::Layout;

/// The unknowns by where they lie.
pub struct Batches {
    pub at_points: Vec<Vec<usize>>,
    /// For each stretch, those inside it from its first point to its last.
    pub within_stretches: Vec<Vec<Vec<usize>>>,
    /// Those of the circuit that touch no conductor.
    pub elsewhere: Vec<usize>,
}

impl Batches {
    pub fn new(layout: &Layout) -> Self {
        let at_points = vec![Vec::new(); layout.design.points.len()];
        Self { at_points, within_stretches: vec![Vec::new(); layout.stretches.len()], elsewhere: Vec::new() }
    }

    pub fn in_order(&self, layout: &Layout) -> Vec<&[usize]> {
        let mut stretches_at = vec![Vec::new(); self.at_points.len()];
        for (index, stretch) in layout.stretches.iter().enumerate() {
            stretch.points.iter().for_each(|&point| stretches_at[point].push(index));
        }
        // A walk that lists each point before what lies beyond it gives the wanted order backwards.
        let mut backwards: Vec<&[usize]> = vec![&self.elsewhere];
        let mut is_point_listed = vec![false; self.at_points.len()];
        let mut is_stretch_listed = vec![false; layout.stretches.len()];
        let mut waiting: Vec<usize> = layout.stretches.iter().rev().map(|stretch| stretch.points[0]).collect();
        while let Some(point) = waiting.pop() {
            if std::mem::replace(&mut is_point_listed[point], true) {
                continue;
            }
            backwards.push(&self.at_points[point]);
            for &stretch in &stretches_at[point] {
                if std::mem::replace(&mut is_stretch_listed[stretch], true) {
                    continue;
                }
                let inside = self.within_stretches[stretch].iter().map(Vec::as_slice);
                let [first, last] = layout.stretches[stretch].points;
                if first == point {
                    backwards.extend(inside);
                    waiting.push(last);
                } else {
                    backwards.extend(inside.rev());
                    waiting.push(first);
                }
            }
        }
        backwards.into_iter().rev().filter(|batch| !batch.is_empty()).collect()
    }
}
