//! A bundle's points, and the routes that name them.

use crate::data::notation::metres;
use crate::data::quoted;
use crate::numerics::vector::{Vector, length, minus};
use crate::scenario::model::{BundleKeys, RouteKeys};
use crate::scenario::{Problem, TextPlace, choices};

/// Two points of a route must be so many metres apart.
const SHORTEST_STRETCH: f64 = 1e-6;

pub struct Points {
    pub names: Vec<String>,
    /// As (along, left, up).
    pub positions: Vec<Vector>,
    pub places: Vec<TextPlace>,
}

impl Points {
    pub fn new(keys: &BundleKeys, wavelength: Option<f64>) -> Result<Self, Problem> {
        let height = |place: TextPlace| match keys.height {
            Some(height) => Ok(height.metres(wavelength)),
            None => {
                Err(Problem::error(place, "`height` is missing", "give the height of the bundle's axis, like `50 mm`"))
            }
        };
        let hint = "give `length` for one straight run, or `points` for any other route";
        match (keys.length, &keys.points) {
            (Some(length), None) => {
                let height = height(keys.places.whole)?;
                let positions = vec![[0.0, 0.0, height], [length.metres(wavelength), 0.0, height]];
                Ok(Self {
                    names: vec!["near".into(), "far".into()],
                    positions,
                    places: vec![keys.places.of("length"); 2],
                })
            }
            (None, Some(named)) => {
                let mut points = Self { names: Vec::new(), positions: Vec::new(), places: Vec::new() };
                for (name, point) in &named.0 {
                    let up = point.up.map_or_else(|| height(name.place), |up| Ok(up.metres(wavelength)))?;
                    points.names.push(name.value.clone());
                    points.positions.push([point.along.metres(wavelength), point.left.metres(wavelength), up]);
                    points.places.push(name.place);
                }
                points.check_heights()?;
                Ok(points)
            }
            (Some(_), Some(_)) => {
                Err(Problem::error(keys.places.of("length"), "`length` cannot be given beside `points`", hint))
            }
            (None, None) => Err(Problem::error(keys.places.whole, "`length` or `points` is missing", hint)),
        }
    }

    fn check_heights(&self) -> Result<(), Problem> {
        let Some(index) = self.positions.iter().position(|position| position[2] <= 0.0) else { return Ok(()) };
        let cause = format!(
            "the point {} at a height of {} is not above the ground",
            quoted(&self.names[index]),
            metres(self.positions[index][2])
        );
        let hint = "a route runs above the ground; the risers at its ends are added";
        Err(Problem::error(self.places[index], cause, hint))
    }

    /// All points in their order.
    pub fn whole_route(&self) -> Result<Vec<usize>, Problem> {
        self.checked((0..self.names.len()).collect(), &self.places)
    }

    pub fn route(&self, named: &RouteKeys) -> Result<Vec<usize>, Problem> {
        let mut route = Vec::new();
        for name in named {
            route.push(self.names.iter().position(|known| *known == name.0).ok_or_else(|| {
                let cause = format!("the bundle has no point {}", quoted(&name.0));
                Problem::error(name.place, cause, choices(&name.0, self.names.iter().map(String::as_str)))
            })?);
        }
        self.checked(route, &named.iter().map(|name| name.place).collect::<Vec<_>>())
    }

    fn checked(&self, route: Vec<usize>, places: &[TextPlace]) -> Result<Vec<usize>, Problem> {
        if route.len() < 2 {
            let cause = "a route needs at least two points";
            return Err(Problem::error(places[0], cause, "add the point at which it ends"));
        }
        for (index, &[from, to]) in route.array_windows().enumerate() {
            let both = || format!("{} and {}", quoted(&self.names[from]), quoted(&self.names[to]));
            if length(minus(self.positions[from], self.positions[to])) < SHORTEST_STRETCH {
                let cause = format!("{} are at the same place, so the stretch between them has no length", both());
                return Err(Problem::error(places[index + 1], cause, "remove one of them from the route, or move it"));
            }
            if route[..=index].array_windows().any(|&earlier| earlier == [from, to] || earlier == [to, from]) {
                let cause = format!("the route takes the stretch between {} twice", both());
                let hint = "use two wires, and splice their ends with a `short` in the `circuit`";
                return Err(Problem::error(places[index + 1], cause, hint));
            }
        }
        Ok(route)
    }

    /// Such as "between `ecu` and `fork`".
    pub fn between(&self, [first, last]: [usize; 2]) -> String {
        format!("between {} and {}", quoted(&self.names[first]), quoted(&self.names[last]))
    }
}
