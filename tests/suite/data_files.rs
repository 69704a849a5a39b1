//! Loads, fields and measured curves from users' files.

use crate::harness::*;

fn with_file(name: &str, content: impl AsRef<[u8]>, edits: &[(&str, &str)]) -> (Lab, Ran) {
    let lab = Lab::new();
    let ran = lab.write(name, content).evaluate(&wire(edits));
    (lab, ran)
}

#[test]
fn one_load_is_the_same_from_every_kind_of_file() {
    let wanted = Lab::of(&wire(&[("1 kohm", "30+40j ohm")])).column("rms");
    let utf16: Vec<u8> = "\u{FEFF}Last Nr. 3\r\nX (kΩ)\tFrequenz (GHz)\tR (Ω)\r\n0,04\t1\t30\r\n0,04\t0,1\t30\r\n"
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    let files: [(&str, &[u8], &str); 5] = [
        ("z.csv", b"f [MHz],R [ohm],X [ohm]\n100,30,40\n1000,30,40\n", "{table: z.csv}"),
        ("z.txt", &utf16, "{table: z.txt}"),
        ("z.dat", b"7 100 30 40\n7 1000 30 40\n", "{table: z.dat, columns: [2, 3, 4], units: [MHz, ohm]}"),
        ("a b.S1P", b"! \xE9\n# MHz S MA R 50\n100 .5 90\n1000 .5 90\n", "{touchstone: a b.S1P}"),
        ("z.s2p", b"# GHz Z RI R 10\n.1 1 0 0 0 0 0 3 4\n1 1 0 0 0 0 0 3 4\n", "{touchstone: z.s2p, port: 2}"),
    ];
    for (name, content, load) in files {
        let (lab, ran) = with_file(name, content, &[("1 kohm", load)]);
        assert_eq!(ran.ends(0).stderr, "", "{name}");
        assert_close(&lab.column("rms"), &wanted, 1e-10);
    }
}

#[test]
fn doubtful_data_warns_and_bad_data_is_pointed_at() {
    let files: [(&str, &str, i32, &[&str]); 9] = [
        ("z.s1p", "# MHz S RI\n100 1.1 0\n1000 1.1 0\n", 0, &["the load is active"]),
        ("z.s1p", "# MHz S RI\n100 0.9 0\n1000 -0.9 0\n", 0, &["too coarse"]),
        ("z.csv", "1e8,1,0\n1e9,1,0\n", 0, &["taken in SI units"]),
        ("z.s1p", "# MHz S RI\n300 0 0\n2000 0 0\n", 2, &["covers 300 MHz to 2 GHz", "200 MHz is asked for"]),
        ("z.s1p", "# MHz S RI\n100 0 0\n1000 0 x\n", 2, &["z.s1p:3:8", "s.yaml:5:"]),
        ("z.csv", "f [MHz];R;X\n100;1;0\n1000;-;0\n", 2, &["z.csv:3:6", "not a number"]),
        ("z.csv", "f [MHz],R,X\n1e8,1,0\n1e9,1,0\n", 2, &["z.csv:1:1", "seem to be in Hz"]),
        ("z.csv", "f [MHz],|Z| [ohm],phase\n100,1,0\n1000,1,0\n", 2, &["degrees or in radians"]),
        ("other.csv", "", 2, &["s.yaml:5:", "no such file"]),
    ];
    for (name, content, status, message) in files {
        let load = if name.ends_with("s1p") { "{touchstone: z.s1p}" } else { "{table: z.csv}" };
        with_file(name, content, &[("1 kohm", load)]).1.ends(status).says(message);
    }
}

#[test]
fn a_field_follows_its_table_by_interpolation_or_in_bands() {
    let per_volt: Vec<f64> = Lab::of(WIRE).column("rms").iter().map(|rms| rms / 10.0).collect();
    let ways = [
        ("linear", [1.0, 1.0 + 99.0 * 0.375, 100.0]),
        ("log", [1.0, libm::pow(100.0, libm::log(2.5) / libm::log(5.0)), 100.0]),
        ("bands", [1.0, 1.0, 100.0]),
    ];
    for (interpolation, fields) in ways {
        for table in ["e.csv", "[[200 MHz, 1 V/m], [1 GHz, 100 V/m]]"] {
            let (lab, ran) = with_file(
                "e.csv",
                b"f (MHz);E (dB\xB5V/m)\n200;120\n1000;160\n",
                &[("10 V/m", &format!("{{table: {table}, interpolation: {interpolation}}}"))],
            );
            ran.ends(0);
            assert_close(&lab.column("rms"), &[0, 1, 2].map(|row| per_volt[row] * fields[row]), 1e-10);
        }
    }
}

#[test]
fn a_measured_curve_gets_its_mean_and_largest_deviation() {
    let levels: Vec<f64> = Lab::of(&wire(&[("[rms]", "[rms], unit: dBuV")])).column("rms");
    let table = format!("f [MHz],U [dBuV]\n200,{}\n500,{}\n3000,0\n", levels[0] + 1.0, levels[1] - 3.0);
    for unit in ["V", "dBmV"] {
        let (lab, ran) = with_file(
            "m.csv",
            &table,
            &[("[rms]", &format!("[rms], unit: {unit}, measured: {{table: m.csv, label: bench}}"))],
        );
        ran.ends(0).says(&["at 500 MHz; 2 of its 3 points"]);
        assert_close(&["mean_deviation", "largest_deviation"].map(|name| lab.finding("s", name)), &[-1.0, -3.0], 1e-8);
        assert!(lab.read("reports/s/out.svg").contains(">bench<"));
    }
}

#[test]
fn a_value_of_set_may_stand_in_a_file_which_a_shard_does_not_need() {
    let wanted = Lab::of(&wire(&[("[200 MHz, 500 MHz, 1 GHz]", "[300 MHz, 400 MHz]")])).column("rms");
    let lab = Lab::new();
    lab.write("s.yaml", WIRE).write("list.txt", "[300 MHz,\r\n 400 MHz]\r\n");
    lab.run("run s.yaml --set frequency=@list.txt").ends(0);
    assert_eq!(lab.column("rms"), wanted);
    lab.run("run s.yaml --set frequency=@list.txt --shard 1/1 --out parts").ends(0);
    std::fs::remove_file(lab.path("list.txt")).unwrap();
    lab.run("merge parts --out merged").ends(0);
    assert_eq!(lab.read("merged/s/out.csv"), lab.read("reports/s/out.csv"));
    lab.run("run s.yaml --set frequency=@list.txt").ends(2).says(&["`@list.txt`: there is no such file"]);
}
