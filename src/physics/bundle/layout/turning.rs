//! How the twisted groups of a stretch turn, as the field around them sees it.

use super::routes::Layout;
use super::stretch::Stretch;

/// Pitches that differ by no more than this share are one pitch, written in two ways.
const ROUNDING: f64 = 1e-12;

/// One twisted group on one stretch.
#[derive(Clone, Copy)]
pub struct Turning {
    /// By its index among the bundle's members.
    pub group: usize,
    /// The conductor in which it lies directly; `None` over the ground.
    pub shield: Option<usize>,
    /// Its angle at the stretch's first point, and the radians per metre from there on.
    pub start: f64,
    pub rate: f64,
}

impl Turning {
    /// Whether the two are in one field and keep their angle to each other.
    pub fn is_locked_to(&self, other: &Self) -> bool {
        self.shield == other.shield && (self.rate - other.rate).abs() <= ROUNDING * self.rate.abs()
    }
}

impl Layout {
    /// Of each group that moves a conductor of the stretch against the ground, or against the shield around it.
    pub fn turnings(&self, stretch: &Stretch) -> Vec<Turning> {
        let mut turnings: Vec<Turning> = Vec::new();
        for strand in &stretch.strands {
            let enclosure = self.enclosures[strand.conductor].as_ref();
            let shield = enclosure.map(|it| it.shield);
            for arm in &enclosure.map_or(&strand.orbit, |it| &it.orbit).arms {
                if turnings.iter().any(|known| known.group == arm.twist) {
                    continue;
                }
                let (start, rate) = match shield {
                    None => (self.twist_angle(strand, arm.twist, 0.0), self.turn_rate(arm.twist)),
                    // A shield's inside is seen from the shield's own near end, and turns with it.
                    Some(shield) => {
                        let own_rate = self.turn_rate(arm.twist) - self.turn_rate(self.conductors[shield]);
                        (own_rate * strand.distance_at_start, own_rate * strand.sense)
                    }
                };
                turnings.push(Turning { group: arm.twist, shield, start, rate });
            }
        }
        turnings
    }

    /// The number of a stretch's conductors that lie directly in a `shield`, or in none.
    pub fn count_within(&self, stretch: &Stretch, shield: Option<usize>) -> usize {
        let shield_of = |conductor: usize| self.enclosures[conductor].as_ref().map(|it| it.shield);
        stretch.strands.iter().filter(|strand| shield_of(strand.conductor) == shield).count()
    }
}
