//! A table is read by what it says, or refused with the true cause; as text and as a workbook alike.

use crate::harness::*;
use crate::workbook_files::{ods, xlsx};

const READINGS: &str = "type: measurement, data: t, quantity: voltage, values: [mean]";
const PROBES: &str = "type: measurement, data: d.csv, probes: t, quantity: voltage, values: [field]";

/// Runs `WIRE` with one edit, and with `table` as the file `t` in each format.
fn in_each_format(table: &str, edit: (&str, &str), check: impl Fn(&Lab, Ran)) {
    println!("{table}");
    for content in [table.into(), xlsx(&[("Data", table)]), ods(&[("Data", table)])] {
        let lab = Lab::new();
        lab.write("d.csv", "f (MHz),a (V),b (V)\n200,1,2\n").write("t", content);
        let ran = lab.evaluate(&wire(&[edit]));
        check(&lab, ran);
    }
}

fn gives(table: &str, edit: (&str, &str), column: &str, wanted: &[f64]) {
    in_each_format(table, edit, |lab, ran| {
        assert_eq!(ran.ends(0).stderr, "");
        assert_close(&lab.column(column), wanted, 1e-9);
    });
}

fn is_refused(table: &str, edit: (&str, &str), cause: &str) {
    in_each_format(table, edit, |_, ran| drop(ran.ends(2).says(&[cause])));
}

/// A table with the same `cells` at 200 MHz, 500 MHz and 1 GHz.
fn constant(headings: &str, cells: &str) -> String {
    format!("f (MHz),{headings}\n200,{cells}\n500,{cells}\n1000,{cells}\n")
}

#[test]
fn every_certain_form_of_an_impedance_is_converted() {
    let load = ("1 kohm", "{table: t}");
    let forms = [
        ("Rp (Ohm),Xp (Ohm)", "200,100", "{parallel: [200 ohm, 0+100j ohm]}"),
        ("Phase (deg),|Z| (kohm)", "53.13010235415598,0.05", "30+40j ohm"),
        ("|Y| (mS),theta (rad)", "20,0.9272952180016122", "30-40j ohm"),
        ("G (mS),B (mS)", "12,-16", "30+40j ohm"),
        ("Re(Y) [S],Im(Y) [S]", "0.012,0.016", "30-40j ohm"),
        ("Z' (ohm),Z'' (ohm)", "30,40", "30+40j ohm"),
        ("|Z| (ohm),R (ohm),X (ohm),Temp (°C)", "50,30,40,23", "30+40j ohm"),
        ("Ls (nH),Rs (ohm)", "20,30", "{series: [30 ohm, 20 nH]}"),
        ("Cs (pF),Rs (ohm)", "5,30", "{series: [30 ohm, 5 pF]}"),
        ("Cp (pF),Rp (ohm)", "5,300", "{parallel: [300 ohm, 5 pF]}"),
        ("Lp (nH),G (mS)", "50,5", "{parallel: [200 ohm, 50 nH]}"),
    ];
    for (headings, cells, same) in forms {
        let wanted = Lab::of(&wire(&[("1 kohm", same)])).column("rms");
        in_each_format(&constant(headings, cells), load, |lab, ran| {
            ran.ends(0);
            assert_close(&lab.column("rms"), &wanted, 1e-9);
        });
    }
    let refusals = [
        ("|Z| (ohm),X (ohm)", "magnitude of the impedance"),
        ("Rp (ohm),X (ohm)", "parallel resistance"),
        ("S11(REAL),S11(IMAG)", "S-parameters"),
        ("Mag,Phase (deg)", "does not name"),
        ("R (ohm),L (nH)", "in series"),
        ("Mean (ohm),Std (ohm)", "`Std` is a standard deviation"),
    ];
    for (headings, cause) in refusals {
        is_refused(&constant(headings, "0.5,0.4"), load, cause);
    }
}

#[test]
fn a_field_is_never_another_column_or_two_sweeps() {
    let field = ("10 V/m", "{table: t}");
    let wanted = Lab::of(WIRE).column("rms");
    gives(&constant("Limit (V/m),Forward power,Level (V/m)", "3,4,10"), field, "rms", &wanted);
    gives(&constant("Ex (V/m),Ey (V/m),Total (V/m)", "6,8,10"), field, "rms", &wanted);
    gives("f (MHz),E (V/m)\n2000,30\n1500,30\n1500,10\n100,10\n", field, "rms", &wanted);
    let refusals = [
        (constant("Forward power", "10"), "is the input power"),
        (constant("Temperature", "23"), "is a temperature"),
        (constant("Std (V/m)", "1"), "is a standard deviation"),
        ("Time (s),E (V/m)\n1,10\n2e9,10\n".into(), "is time"),
        ("Record Length,3,,0,1\nSource,CH1,,1e-9,2\n,,,2e-9,3\n".into(), "is time"),
        ("f (MHz),E (V/m)\n".into(), "no rows"),
        ("f (MHz),E (V/m)\n200,1\n1000,1\n200,3\n1000,3\n".into(), "whole sweeps"),
        ("f (MHz),Pol,E (V/m)\n200,V,1\n200,H,3\n1000,V,1\n1000,H,3\n".into(), "differ in `Pol`"),
        ("f (MHz),Pol,E (V/m)\n200,V,1\n600,V,1\n1000,V,1\n210,H,3\n610,H,3\n990,H,3\n".into(), "differ in `Pol`"),
        ("f (MHz),E (V/m)\n200,1\n1000,1\nf (MHz),E (V/m)\n200,3\n".into(), "more than one sweep"),
    ];
    for (table, cause) in refusals {
        is_refused(&table, field, cause);
    }
}

#[test]
fn readings_are_the_positions_alone() {
    let tables = [
        "f (MHz),P1 (mV),P2 (mV),Mean (mV),Std (mV),Pfwd (W),Time (s)\n200,1,3,2,1.4,5,60\n",
        "No.,f (MHz),Pos 1 max (mV),Pos 2 max (mV)\n1,200,1,3\n",
        "f (MHz),Re 1 (mV),Im 1 (mV),Re 2 (mV),Im 2 (mV)\n200,0.6,-0.8,0,3\n",
        "f (MHz),Temperature,Stirrer,Forward power (W),U (mVrms)\n200,23,A,5,1\n200,24,B,5,3\n",
    ];
    for table in tables {
        gives(table, (OUTPUT, READINGS), "mean", &[0.002]);
    }
    let transposed =
        ["U (mV),200 MHz,0.4 GHz\n1,1,2\n2,3,4\n", "f (MHz),200,400\nPos 1 (mV),1,2\nPos 2 (mV),3,4\nMax (mV),3,4\n"];
    for table in transposed {
        gives(table, (OUTPUT, READINGS), "mean", &[0.002, 0.003]);
    }
    let refusals = [
        ("f (MHz),P1 (mV),P2 (mV),Ref (mV)\n200,1,3,9\n", "whether `Ref` is a stirrer position"),
        ("f (MHz),Mean (mV),Max (mV)\n200,1,3\n", "`Max` is a maximum"),
        ("f (MHz),P1 (mV),P2 (mV)\n200,1,3\n400,1,3\n200,2,4\n400,2,4\n", "whole sweeps"),
        ("Position,200 MHz,400 MHz\n", "no rows"),
        ("Position,200,400\n1,1,2\n2,3,4\n", "transposed"),
    ];
    for (table, cause) in refusals {
        is_refused(table, (OUTPUT, READINGS), cause);
    }
}

#[test]
fn probes_give_their_components_or_their_total() {
    let table = |headings: &str, cells: &str| format!("f (MHz),Position,{headings}\n200,1,{cells}\n200,2,{cells}\n");
    let sound = [
        ("Ex (V/m),Ey (V/m),Ez (V/m),Etot (V/m)", "3,4,12,13"),
        ("|E| (V/m),Probe,Ex (V/m),Ey (V/m),Ez (V/m)", "13,1,3,4,12"),
        ("Temp,E (V/m)", "23,13"),
    ];
    for (headings, cells) in sound {
        gives(&table(headings, cells), (OUTPUT, PROBES), "field", &[13.0]);
    }
    for headings in ["Probe 1 (V/m),Probe 2 (V/m),Probe 3 (V/m)", "Ex (V/m),Ey (V/m),Max (V/m)"] {
        is_refused(&table(headings, "3,4,12"), (OUTPUT, PROBES), "neither the total field nor its three components");
    }
}

#[test]
fn an_earlier_result_serves_as_a_measured_curve() {
    let sweep = [
        ("version: 1", "version: 1\nparameters: {l: [1 m, 1.5 m], end: [open, short]}"),
        ("1.5 m, h", "$l, h"),
        ("1 kohm", "$end"),
    ];
    let lab = Lab::of(&edited(&wire(&sweep), &[("[rms]", "[mean, rms, p95], unit: mV")]));
    lab.write("t", lab.read("reports/s/out.csv"));
    let compare = |keys: &str| {
        lab.evaluate(&wire(&[("1 kohm", "short"), ("[rms]", &format!("[rms, max], measured: {{table: t{keys}}}"))]))
    };
    compare(", where: {l: 150 cm, end: short}").ends(0).says(&["3 of its 3 points"]);
    assert!(lab.finding("s", "largest_deviation").abs() < 1e-9);
    lab.run("check s.yaml")
        .says(&["`frequency` (Hz) as the frequency, `rms` (mV) as the measured `rms`; not used: `mean`, `p95`"]);
    compare(", where: {end: short}").ends(2).says(&["whole sweeps, which differ in `l`"]);
    compare(", of: max, where: {l: 1 m, end: short}").ends(2).says(&["no column for the measured `max`"]);
}

#[test]
fn ltspice_gives_one_curve_in_either_form() {
    let rms = Lab::of(WIRE).column("rms")[0];
    let polar = format!("Freq.\tV(a)\n2.0e+08\t({:e}dB,-4.5e+01°)\n", 20.0 * libm::log10(2.0 * rms));
    let cartesian = format!("Freq.\tV(a)\n2.0e+08\t{:e},{:e}\n", 1.2 * rms, -1.6 * rms);
    for table in [polar, cartesian] {
        for keys in ["", ", columns: [1, V(a)]", ", columns: [1, 2], units: [Hz, dBV]", ", units: [Hz, V]"] {
            let lab = Lab::new();
            lab.write("t", &table)
                .evaluate(&wire(&[("[rms]", &format!("[rms], measured: {{table: t{keys}}}"))]))
                .ends(0);
            assert_close(&[lab.finding("s", "mean_deviation")], &[20.0 * libm::log10(2.0)], 1e-9);
        }
    }
    let lab = Lab::new();
    lab.write("t", "Freq.\tV(a)/I(V1)\n1e8\t3e1,4e1\n1e9\t3e1,4e1\n")
        .evaluate(&wire(&[("1 kohm", "{table: t}")]))
        .ends(0);
    assert_close(&lab.column("rms"), &Lab::of(&wire(&[("1 kohm", "30+40j ohm")])).column("rms"), 1e-10);
}
