//! The cards of the exported NEC deck. `tests/nec.py` runs such decks through nec2c.

use crate::harness::*;

const ROUTE: &str = "\
version: 1
frequency: [100 MHz, 200 MHz, 300 MHz]
lines:
  harness:
    type: routed
    wires:
      w: {path: [[0, 0, 0], [0, 0, 0.05], [0.4, 0, 0.05], [0.4, 0, 0]], awg: 20, near: 50 ohm, far: 1 kohm}
environments:
  wave: {type: plane_wave, field: 1 V/m, elevation: 30 deg, azimuth: 20 deg, polarization: vertical}
outputs:
  out: {type: coupling, line: harness, environment: wave, quantity: current, at: near, values: [value]}
";

struct Deck(String);

impl Deck {
    /// The deck of `ROUTE` with these edits. Every card must fit its 80 columns.
    #[track_caller]
    fn of(edits: &[(&str, &str)]) -> Self {
        let text = Lab::of(&edited(ROUTE, edits)).read("reports/s/out.nec");
        assert!(text.is_ascii() && text.lines().all(|card| card.len() <= 80), "{text}");
        Self(text)
    }

    /// What follows the `name` on each such card.
    fn cards(&self, name: &str) -> Vec<&str> {
        self.0.lines().filter_map(|card| card.strip_prefix(name)).map(str::trim).collect()
    }

    fn numbers(&self, name: &str) -> Vec<Vec<f64>> {
        self.cards(name).iter().map(|card| card.split(' ').map(|word| word.parse().unwrap()).collect()).collect()
    }

    fn comment(&self) -> String {
        self.cards("CM").join(" ")
    }

    /// The centre of the segment whose current is printed.
    fn observed_point(&self) -> [f64; 3] {
        let print = &self.numbers("PT")[0];
        let wire = &self.numbers("GW")[print[1] as usize - 1];
        let share = (print[2] - 0.5) / wire[1];
        [2, 3, 4].map(|axis| wire[axis] + share * (wire[axis + 3] - wire[axis]))
    }
}

#[test]
fn long_coordinates_fit_their_cards_and_still_meet() {
    let near = "-0.41234571, -0.23187642";
    let far = "-0.01234567, -0.03187643";
    let path = format!("[[{near}, 0], [{near}, 0.05234567], [{far}, 0.06123456], [{far}, 0]]");
    let wires = Deck::of(&[("[[0, 0, 0], [0, 0, 0.05], [0.4, 0, 0.05], [0.4, 0, 0]]", &path)]).numbers("GW");
    let wanted = [-0.41234571, -0.23187642, 0.05234567, -0.01234567, -0.03187643, 0.06123456];
    assert!(wires[1][2..8].iter().zip(wanted).all(|(got, wanted)| (got - wanted).abs() <= 5e-8), "{wires:?}");
    assert!(wires.windows(2).all(|pair| pair[0][5..8] == pair[1][2..5]));
}

#[test]
fn the_place_asked_for_is_the_centre_of_the_printed_segment() {
    let places = [("50 %", [0.2, 0.0, 0.05]), ("0.123 m", [0.073, 0.0, 0.05]), ("0.48 m", [0.4, 0.0, 0.02])];
    for (place, point) in places {
        assert_close(&Deck::of(&[("at: near", &format!("at: {place}"))]).observed_point(), &point, 1e-9);
    }
    assert!(Deck::of(&[("at: near", "at: 0.051 m")]).comment().contains("nearest centre of a segment to 0.051 m"));
    assert_close(&Deck::of(&[("at: near", "at: far")]).observed_point(), &[0.4, 0.0, 0.00625], 1e-9);
}

#[test]
fn lumped_loads_are_swept_by_one_card() {
    let deck = Deck::of(&[("1 kohm", "{series: [2 ohm, 10 nH, {parallel: [1 kohm, 0.5 pF]}]}")]);
    assert_eq!(deck.cards("FR"), ["0 3 0 0 100 100"]);
    assert_eq!(deck.cards("LD"), ["0 1 1 1 50 0 0", "1 3 4 4 1000 0 5e-13", "0 3 4 4 2 1e-8 0"]);
    assert_eq!(deck.cards("XQ").len(), 1);
    assert!(deck.comment().contains("below about 6 MHz") && !deck.comment().contains("swept"));

    let logarithmic = ("[100 MHz, 200 MHz, 300 MHz]", "{from: 1 MHz, to: 100 MHz, points: 5, scale: log}");
    assert_eq!(Deck::of(&[logarithmic]).cards("FR"), ["1 5 0 0 1 3.16227766017"]);
}

#[test]
fn a_load_that_no_card_holds_is_given_anew_at_each_frequency() {
    let deck = Deck::of(&[("1 kohm", "{parallel: [1 nF, {series: [5 ohm, 10 nH]}]}")]);
    assert_eq!([deck.cards("FR").len(), deck.cards("XQ").len(), deck.cards("LD 4").len()], [3; 3]);
    assert!(deck.comment().contains("xnec2c only the first"));
}

#[test]
fn a_swept_output_says_which_combination_the_deck_is_for() {
    let loads = [("version: 1", "version: 1\nparameters: {load: [75 ohm, 1 kohm]}"), ("far: 1 kohm", "far: $load")];
    for deck in [Deck::of(&loads), Deck::of(&[("at: near", "at: [0.1 m, 0.2 m]")])] {
        assert!(deck.comment().contains("for the first combination"));
    }
}
