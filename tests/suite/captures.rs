//! Records over time as oscilloscopes and people write them. The exports are simulated in their makers' layouts.

use crate::harness::*;
use crate::workbook_files::xlsx;

/// A matched line, which halves the source and delays it by 1 ns.
const MATCHED: &str = "\
version: 1
lines:
  line: {type: wire_over_ground, length: 299.792458 mm, height: 1 mm, impedance: 50 ohm, near: 50 ohm, far: 50 ohm}
environments:
  drive: {type: source, voltage: 6 V, at: near}
outputs:
  out: {type: transient, line: line, environment: drive, quantity: voltage, at: far, waveform: {table: t}, time: {from: 1 ns, to: 151 ns, step: 50 ns}, values: [value]}
";

/// What it gives for the samples 0, 1, 3 and 2, which are 50 ns apart, at their times.
const ANSWER: [f64; 4] = [0.0, 1.0, 3.0, 2.0];

#[track_caller]
fn assert_near(got: &[f64], wanted: &[f64], export: &str) {
    let is_near = |(got, wanted): (&f64, &f64)| (got - wanted).abs() < 0.02;
    assert!(got.len() == wanted.len() && got.iter().zip(wanted).all(is_near), "{export}: {got:?}");
}

/// The `heading`, and a `row` for each sample with its number as `N`, its time in ns as `T` and its value as `U`.
fn export(heading: &str, row: &str) -> String {
    let mut text = format!("{heading}\n");
    for (number, value) in (0..).zip([0, 1, 3, 2, 0]) {
        let filled = row.replace('N', &number.to_string()).replace('T', &(50 * number - 100).to_string());
        text += &(filled.replace('U', &value.to_string()) + "\n");
    }
    text
}

#[test]
fn every_layout_gives_the_same_waveform_without_a_warning() {
    let layouts = [
        ("CH1V,t0 =-1.000000e-07, tInc = 5.000000e-08,", "U,,"),
        ("CH1(V),t0 = -1.0e-07s, tInc = 5.0e-08s", "U"),
        ("CH1V;t0 =-1,0e-07; tInc = 5,0e-08;", "U,0;;"),
        ("Time(s),CH1V,t0 =-1e-07, tInc = 5e-08,", "Te-9,U"),
        ("X,CH1,Start,Increment,\nSequence,Volt,-1e-07,5e-08", "N,U,"),
        ("X,CH1,Start,Increment,Note\nSequence,Volt,-1e-07,5e-08", "N,U,,,checked"),
        ("CH1V,t0 = -1e-07, tInc = 5e-08,Note", "U,,,checked"),
        ("CH1,Start,Increment,\nVolt,-1e-07,5e-08", "U,"),
        ("Memory Length,5,\nVertical Units,V,\nHorizontal Units,S,\nSampling Period,5.0e-08,\nWaveform Data,", "U,"),
        ("Channel :,CH1\nTime interval\t:,0.05uS\n\nindex,CH1_Voltage(mV)", "N,U"),
        ("Points:,5\nXInc:,5E-08\nXOrg:,-1E-07\nXUnits:,second\nYUnits:,Volt\nData:,", "U"),
        (
            "\"BlockNumber\",1\n\"HResolution\",5e-08\n\"HOffset\",-1e-07\n\"HUnit\",\"s\"\n\"Time\",\"12:00:00\"\n",
            ",U",
        ),
        ("Record Length,Analog:5\nSample Interval,CH1:5e-08\nVertical Units,CH1:V,,\nSecond,Value", "Te-9,U"),
        ("Model,MSO\nHorizontal Units,S\nSample Interval,5e-08\n,\nTIME,CH1", "Te-9,U"),
        ("# Sample rate: 20 MSa/s\nVoltage [V]", "U"),
        ("Sample interval (ns),50", "N,U"),
        ("dt = 50 ns", "U"),
        ("in s,C1 in V", "Te-9,U"),
        ("Time,Channel A\n(us),(mV)\n", "Te-3,U"),
        ("Time [ns],CH1\n-,V", "T,U"),
        ("Time,CH1 [V]\nns,", "T,U"),
        ("ns,V\nTime,CH1", "T,U"),
        ("ns,V", "T,U"),
        ("time_s,u_V", "Te-9,U"),
    ];
    let lab = Lab::new();
    for (heading, row) in layouts {
        let text = export(heading, row);
        println!("{text}");
        let is_plain = !text.contains([';', '"', '\t']);
        for content in [Some(text.clone().into_bytes()), is_plain.then(|| xlsx(&[("Data", &text)]))].iter().flatten() {
            assert_eq!(lab.write("t", content).evaluate(MATCHED).ends(0).stderr, "");
            assert_near(&lab.column("value"), &ANSWER, &text);
        }
    }
}

#[test]
fn a_channel_is_chosen_with_or_without_naming_the_times() {
    let lab = Lab::new();
    lab.write("t", export("CH1V,CH2V,t0 = -1e-7, tInc = 5e-8", "7,U,,"));
    let with = |keys: &str| edited(MATCHED, &[("table: t", &format!("table: t, {keys}"))]);
    for keys in ["columns: [2]", "columns: [time, CH2V]", "columns: [CH2V], units: [mV]", "columns: [2], units: [s, V]"]
    {
        assert_eq!(lab.evaluate(&with(keys)).ends(0).stderr, "");
        assert_near(&lab.column("value"), &ANSWER, keys);
    }
    lab.run("check s.yaml").says(&["in steps of 50 ns"]);
    lab.evaluate(MATCHED).ends(2).says(&["`CH1V` or `CH2V`"]);
    lab.evaluate(&with("columns: [1, 2]")).ends(2).says(&["follow from the file's settings"]);
}

#[test]
fn a_record_whose_times_are_in_doubt_is_refused() {
    let refusals = [
        (export("CH1 (V)", "U"), "`dt = 1 ns`"),
        (export("dt = 1 ns\nXInc: 2 ns", "U"), "no table"),
        (export("Time [ns],U [V]\nus,V", "T,U"), "`ns or us`"),
        (export("Horizontal Units,us\nSample Interval,0.05", "U"), "could be in seconds"),
        (export("Record Length,7,Points,,0\nSample Interval,5e-8,s,,0", ",,,,U"), "error"),
        (export("dt = 1 ns\nNaN", "U"), "`NaN` is not a number"),
        (export("t [ns],U [V]", "0,U"), "not later"),
        (export("t [ns],Channel,U [V]", "T,A,U\nT,B,1"), "differ in `Channel`"),
    ];
    for (text, cause) in refusals {
        Lab::new().write("t", text).evaluate(MATCHED).ends(2).says(&[cause]);
    }
}

#[test]
fn rounded_times_give_the_waveform_of_the_exact_ones() {
    let record = |resolution: f64| {
        let row = |number: i32| {
            let time = 2.0 * f64::from(number);
            format!("{},{}\n", (time / resolution).round() * resolution, libm::sin(time / 20.0))
        };
        format!("t [ns],U [V]\n{}", (0..=200).map(row).collect::<String>())
    };
    let lab = Lab::new();
    lab.write("t", record(1.0)).evaluate(MATCHED).ends(0);
    let wanted = lab.column("value");
    for resolution in [2.5, 5.0, 10.0] {
        assert_eq!(lab.write("t", record(resolution)).evaluate(MATCHED).ends(0).stderr, "");
        assert_near(&lab.column("value"), &wanted, &format!("to {resolution} ns"));
    }
    let with_two_digits =
        (0..=200).map(|number| 2.0 * f64::from(number)).map(|it| format!("{it:.1e},{}\n", libm::sin(it / 20.0)));
    let text = format!("t [ns],U [V]\n{}", with_two_digits.collect::<String>());
    assert_eq!(lab.write("t", text).evaluate(MATCHED).ends(0).stderr, "");
    assert_near(&lab.column("value"), &wanted, "to two digits");
}

#[test]
fn a_doubled_time_in_a_short_table_is_a_jump_and_a_doubled_row_counts_once() {
    let lab = Lab::new();
    let jumps = "t [ns],U [V]\n0,0\n49,0\n49,3\n99,3\n99,1\n200,1\n";
    lab.write("t", jumps).evaluate(MATCHED).ends(0).says(&["t:4:1", "is taken to last 490 ps"]);
    assert_near(&lab.column("value"), &[0.0, 3.0, 1.0, 1.0], jumps);
    assert_eq!(lab.write("t", export("t [ns],U [V]", "T,U\nT,U")).evaluate(MATCHED).ends(0).stderr, "");
    assert_near(&lab.column("value"), &ANSWER, "doubled rows");
}

#[test]
fn a_measured_channel_keeps_the_time_axis_of_the_waveform() {
    let scenario = edited(MATCHED, &[("from: 1 ns, to: 151 ns, step: 50 ns}", "to: 160 ns}, measured: {table: m}")]);
    let lab = Lab::new();
    lab.write("t", export("t [ns],U [V]", "T,U"));
    let mut summaries = Vec::new();
    let earlier_result = "time [s],value [V]\n0,0\n50e-9,1\n100e-9,3\n150e-9,2\n200e-9,0\n";
    for measured in [earlier_result.into(), export("t [ns],U [V]", "T,U"), export("CH2V,t0 = -1e-7, tInc = 5e-8", "U")]
    {
        assert_eq!(lab.write("m", measured).evaluate(&scenario).ends(0).stderr, "");
        summaries.push(lab.manifest("s")["tables"][0]["findings"].to_string());
    }
    assert!(summaries[0].contains("deviates"), "{}", summaries[0]);
    let texts: Vec<&str> = summaries.iter().map(|it| it.split("\"numbers\"").next().unwrap()).collect();
    assert_eq!(texts, [texts[0]; 3]);
    lab.write("m", export("t [us],U [V]", "0.0N,U")).evaluate(&scenario).ends(0).says(&["taken as they stand"]);
}
