//! The top of one lobe of a function of two coordinates.

/// Two coordinates, and the square that a pattern has there.
#[derive(Clone, Copy)]
pub struct PatternPoint {
    pub square: f64,
    pub place: [f64; 2],
}

/// A function that gives the square at each of several places.
pub type SquaresAt<'a> = &'a dyn Fn(&[[f64; 2]]) -> Vec<f64>;

/// The offsets of a point's neighbours in steps, in the order that [`paraboloid_vertex`] takes them.
const NEIGHBOURS: [[f64; 2]; 8] =
    [[-1., 0.], [1., 0.], [0., -1.], [0., 1.], [-1., -1.], [1., 1.], [-1., 1.], [1., -1.]];

/// A pattern search with Newton steps. It moves to the best of eight neighbours, or to the top of the paraboloid
/// through them, and shortens its steps whenever no neighbour is higher.
pub fn climb(squares_at: SquaresAt, mut top: PatternPoint, steps: [f64; 2]) -> PatternPoint {
    const MOST_MOVES: usize = 300;
    const FINEST_SCALE: f64 = 1e-5;
    let mut scale = 0.5;
    for _ in 0..MOST_MOVES {
        let centre = top;
        let place_at = |offset: [f64; 2]| {
            [centre.place[0] + scale * steps[0] * offset[0], centre.place[1] + scale * steps[1] * offset[1]]
        };
        let places = NEIGHBOURS.map(place_at);
        let squares = squares_at(&places);
        for (&square, place) in squares.iter().zip(places) {
            if square > top.square {
                top = PatternPoint { square, place };
            }
        }
        if let Some(vertex) = paraboloid_vertex(centre.square, &squares) {
            let place = place_at(vertex);
            let square = squares_at(&[place])[0];
            if square > top.square {
                top = PatternPoint { square, place };
            }
        }
        if squares.iter().all(|&square| square <= centre.square) {
            scale /= 4.0;
        }
        if scale < FINEST_SCALE {
            break;
        }
    }
    top
}

/// Newton's step −H⁻¹g, with the gradient g and the Hessian H from central differences; `None` unless it leads to a
/// maximum.
fn paraboloid_vertex(centre: f64, neighbours: &[f64]) -> Option<[f64; 2]> {
    let &[west, east, south, north, south_west, north_east, north_west, south_east] = neighbours else { return None };
    let slope_x = (east - west) / 2.0;
    let slope_y = (north - south) / 2.0;
    let bend_x = west + east - 2.0 * centre;
    let bend_y = south + north - 2.0 * centre;
    let twist = (south_west + north_east - north_west - south_east) / 4.0;
    let determinant = bend_x * bend_y - twist * twist;
    let is_maximum = determinant > 0.0 && bend_x < 0.0;
    let x = (twist * slope_y - bend_y * slope_x) / determinant;
    let y = (twist * slope_x - bend_x * slope_y) / determinant;
    is_maximum.then_some([x, y])
}
