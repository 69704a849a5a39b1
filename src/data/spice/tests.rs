use super::diode_card::{CardFault, DiodeCard, read_diode};
use super::library::spice_number;
use crate::numerics::assert_close;

fn read(text: &str, name: &str) -> DiodeCard {
    read_diode(text, Some(name)).unwrap_or_else(|_| panic!("{name} is refused in {text}"))
}

/// The cause, and the word that it points at.
fn refusal<'a>(text: &'a str, name: &str) -> (String, &'a str) {
    let Err(CardFault::InFile(fault)) = read_diode(text, Some(name)) else { panic!("{text} is not refused") };
    (fault.cause, &text[fault.place.unwrap()])
}

#[test]
fn numbers_have_the_scale_factors_of_spice() {
    let numbers = [
        ("1.2nF", 1.2e-9),
        ("20M", 0.02),
        ("2Meg", 2e6),
        ("1F", 1e-15),
        (".7", 0.7),
        ("5.1V", 5.1),
        ("4u7", 4.7e-6),
        ("3µ", 3e-6),
        ("1.11eV", 1.11),
        ("+2.5E-09A", 2.5e-9),
        ("10mOhm", 0.01),
    ];
    for (word, value) in numbers {
        assert_close(spice_number(word).unwrap(), value, 1e-15);
    }
    for word in ["", "e", "{is}", "1e999", "inf", "nan", "1.5.2", "1.5k2", "5%"] {
        assert_eq!(spice_number(word), None, "{word}");
    }
}

#[test]
fn a_card_reads_the_same_however_it_is_laid_out() {
    let plain = read(".model DZ D(IS=2n RS=1.5 CJO=3p BV=5.1)", "dz").diode;
    assert_eq!((plain.resistance, plain.breakdown), (1.5, Some(5.1)));
    let layouts = [
        "title\n.MODEL dz d ( is = 2N, rs = 1.5, cj0 = 3PF, bv = 5.1V )\n.END",
        "  .model\tDZ D\n* a remark\n+ IS=2n ; another\n\n +RS=1.5 $ and one\n+ CJO=3p\n+ BV 5.1",
        ".model base D(IS=2n RS=9 CJO=3p)\n.model DZ AKO: base D(RS=1.5 BV=5.1)",
        ".model base D(IS=2n RS=9 CJO=3p)\n.model DZ ako:base RS=1.5 BV=5.1",
        ".model one D(IS=1)\n.subckt DZ a k\nD1 a k one\n.model one D(IS=2n RS=1.5 CJO=3p BV=5.1)\n.ends",
        ".subckt DZ a k PARAMS: v=1\nD1 A K DZ OFF area=1 m=1\n.ends\n.model DZ D(IS=2n RS=1.5 CJO=3p BV=5.1)",
        ".options reltol=1e-4 noacct tnom=50\n.model DZ D(IS=2n RS=1.5 CJO=3p BV=5.1 TNOM=27 EG=0.69 XTI=2)",
    ];
    for text in layouts {
        let card = read(text, "Dz");
        assert!(card.diode == plain && card.warnings.is_empty(), "{text}");
    }
}

#[test]
fn what_is_ignored_is_named() {
    let card = read(".model d D(Is=1n Ikf=44m mfg=\"A B\" N=2 type=silicon Level=1 Isr=1n)", "d");
    assert_eq!(card.warnings[0].cause, "the card's `Ikf` and `Isr` are ignored");
    assert_eq!(card.diode.emission, 2.0);
    let with_leakage = read(".SUBCKT B 1 2\nR1 1 2 5.8E+9\nD1 1 2\n+ B\n.MODEL B D N=2\n.ENDS", "b");
    assert!(with_leakage.warnings[0].cause.contains("`R1`") && with_leakage.diode.emission == 2.0);
}

#[test]
fn what_cannot_be_used_is_refused_at_its_word() {
    let cases = [
        (".subckt x 1 2\nD1 1 2 a\nDZ 3 1 a\nVZ 2 3 4.2\n.model a D\n.ends", "more than one diode", "DZ"),
        (".subckt x 1 2\nD1 1 2 a n=4\n.model a D\n.ends", "is not read", "n"),
        (".subckt x 1 2\nD1 1 2 a {size}\n.model a D\n.ends", "needs a number", "{size}"),
        (".subckt x 1 2\nD1 1 3 a\n.model a D\n.ends", "no pin", "3"),
        (".subckt x 1 2\nD1 1 1 a\n.model a D\n.ends", "at one pin", "1"),
        (".subckt x 1 2\nD1 1 2 a\n.include case.lib\n.model a D\n.ends", "not followed", ".include"),
        (".temp 25 85\n.model x D", "more than one temperature", "85"),
        (".model x D(TNOM=-273 EG=100)", "no possible values", "x"),
        (".subckt x 1 2\nD1 1 2 a\n.ends", "does not define", "a"),
        (".model x NPN(BF=100)", "not a diode", "NPN"),
        (".model x D(Ron=.1 Vfwd=.4)", "idealised", "Ron"),
        (".model x D(IS={2*is})", "needs a number", "{2*is}"),
        (".model x D(IS= N=2)", "needs a number", "IS"),
        (".model x D(RS=1,5)", "belongs to no parameter", "5"),
        (".model x D(FC=1)", "below 1", "1"),
        (".model x D(N=1)\n.model X D(N=2)", "defined twice", "X"),
        (".subckt x 1 2\nD1 1 2 a\n.model a D\n.ends\n.subckt X 1 2\nD1 1 2 a\n.model a D(N=2)", "defined twice", "X"),
        (".model x ako:x D", "without end", "x"),
    ];
    for (text, cause, word) in cases {
        let refused = refusal(text, "x");
        assert!(refused.0.contains(cause) && refused.1 == word, "{text}: {refused:?}");
    }
}

#[test]
fn a_doubtful_reading_is_warned_of_at_its_word() {
    let plain = read(".model x D(RS=1500 BV=5.1)", "x").diode;
    let cases = [
        (".model x D(RS=1500\n* a remark\n  BV=5.1)", "no `+`", "BV"),
        (".model x D RS 1500\nBV 5.1\n+ N=1", "no `+`", "BV"),
        (".subckt x 1 2\n.model a D RS=1500\nBV = 5.1\nD1 1 2 a\n.ends", "no `+`", "BV"),
        (".model x D(RS=1k5 BV=51e-1)", "ngspice drops", "1k5"),
        (".subckt x 1 2 3\nD1 1 3 a\n.model a D(RS=1500 BV=5.1)\n.ends", "has 3 pins", "2"),
    ];
    for (text, cause, word) in cases {
        let card = read(text, "x");
        let [warning] = &card.warnings[..] else { panic!("{text}: {:?}", card.warnings) };
        assert!(card.diode == plain && warning.cause.contains(cause), "{text}: {warning:?}");
        assert_eq!(&text[warning.place.clone().unwrap()], word);
    }
    assert_eq!(read(".model x D(RS=1500\n& BV=5.1)", "x").diode, plain);
    assert!(read(".model x D\n.model other D\nBV=5", "x").warnings.is_empty());
}

#[test]
fn a_subcircuit_with_its_own_card_is_one_diode_in_the_order_of_its_pins() {
    for (pins, has_cathode_first) in [("a k", false), ("K A", true)] {
        let text = format!(".model dz D(BV=12)\n.subckt zener {pins}\nD1 a k dz\n.ends");
        assert_eq!(read_diode(&text, None).ok().map(|card| card.has_cathode_first), Some(has_cathode_first));
        assert!(!read(&text, "dz").has_cathode_first);
        assert!(matches!(read_diode(&format!("{text}\n.model other D"), None), Err(CardFault::NotFound(_))));
    }
}

#[test]
fn the_area_and_the_multiplier_scale_a_diode() {
    let scaled =
        |size: &str| read(&format!(".subckt x 1 2\nD1 1 2 a {size}\n.model a D RS=8 CJO=1p\n.ends"), "x").diode;
    for size in ["4", "area=4", "m=4", "2 OFF m=2"] {
        let diode = scaled(size);
        assert_eq!([diode.saturation_current, diode.resistance, diode.capacitance], [4e-14, 2.0, 4e-12], "{size}");
    }
}
