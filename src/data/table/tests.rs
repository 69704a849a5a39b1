use super::*;

fn columns(text: &str) -> Result<Vec<Vec<f64>>, Fault> {
    let table = DataTable::parse(text, None)?;
    let numeric = (0..table.columns.len()).filter(|&index| table.columns[index].is_numeric);
    numeric
        .map(|index| {
            table.values(text, index, &table.columns[index].own_unit().unwrap_or(Ok(Dimension::Number.into()))?)
        })
        .collect()
}

#[test]
fn one_table_reads_the_same_however_it_is_written() {
    let files = [
        "f [MHz],E [V/m]\n80,1.5\n1000,20\n",
        "f [MHz], E [V/m]\n80, 1.5\n1000, 20",
        "Frequenz (MHz);Feldstärke (V/m)\n80;1,5\n1.000;20\n",
        "sep=;\nf/MHz;E in V/m;\n80;1,5;\n;;\n1000;20;\n\n",
        "FREQ_MHZ\tFIELD_V_M\n80\t1,5\n1000\t20\n",
        "Chamber 2, 3 March 2024\nPoints,2\n\n\"f, set\" (MHz),\"E (V/m)\"\n\"80\",\"1,5\"\n# a remark\n\"1000\",\"20\"\n",
        "# a title\n#   f (MHz)   field strength (V/m)\n   80   1.5 # a remark\n 1000    20\n",
        "Frequency (MHz) Field strength (V/m)\n-------\n80 1,5\n1000 20\n",
        "frequency,field\nMHz,V/m\n80,1.5\n\"1,000\",20\n",
        "!comment\n\nBEGIN CH1_DATA\nFreq(Hz),\"A,1\"(REAL)\n8e7,1.5\n1E+09,20\nEND\n\n",
        "8.0e+07 1.5\n1.0e+09 20\n",
        "A title\n8e7\t\t1.5\n1e9\t\t20\n",
        "f,E\n80 MHz,1.5 V/m\n1 GHz,20000 mV/m\n",
        "\"f\n(MHz)\",E [V/m],note\n80,1.5,\"door # open\n90,2\"\n1000,20,5\" off\n",
        "f [MHz],E [V/m],note\n80,1.5,\"\n1000,20,\"\n",
        "Span;920;MHz\nx-Unit;MHz;\ny-Unit;V/m;\nValues;2;\n80;1,5;\n1000;20;\nTRACE 2:\nTrace Mode;BLANK;\n",
        "X Axis Units,MHz\nY Axis Units,mV/m\nDATA\n80,1500\n1000,20000\n",
        "# Unit under test: A\n# Units: MHz, V/m\n80 1.5\n1000 20\n",
        "#Parameters = {a=1}\n#\"Frequency / GHz\"\t\"E [Magnitude]\"\n#---\n0.08\t1.5\n1\t20\n",
        "Freq.\tV(a)\n8e7\t1.5e0,0e0\n1e9\t-1.2e1,1.6e1\n",
        "f (MHz),80,1000\nE (mV/m),1500,20000\n",
        "\"#\"\"Frequency / MHz\"\"\"\tE / V/m\n80\t1.5\n1000\t20\n",
        "f,E [mV/m]\nMHz,-\n80,1500\n1000,20000\n",
        "probe,f [MHz],E [V/m],remark\nA,80,1.5,\nA,1000,20,\"fine, really\"\n",
    ];
    for text in files {
        assert_eq!(columns(text), Ok(vec![vec![8e7, 1e9], vec![1.5, 20.0]]), "{text}");
    }
}

#[test]
fn a_row_of_units_adds_to_the_headings_above_it() {
    let headings = [
        "Voltage [V],Current [mA]\nV,-",
        "Voltage [V],Current [mA]\nV,",
        "Voltage,Current [mA]\n(V),(–)",
        "Voltage [V],Current\n,mA",
        "U,I\nV,mA",
        "U,I\nin V,in mA",
    ];
    for heading in headings {
        assert_eq!(
            columns(&format!("{heading}\n1,500\n2,1000\n")),
            Ok(vec![vec![1.0, 2.0], vec![0.5, 1.0]]),
            "{heading}"
        );
    }
}

#[test]
fn a_scope_trace_is_read_beside_its_settings() {
    let text = "Record Length,4,,-1e-6,0.5,\nSample Interval,1e-6,,0,1,\nVertical Units,mV,,1e-6,2,\n,,,2e-6,4,\n";
    assert_eq!(columns(text), Ok(vec![vec![-1e-6, 0.0, 1e-6, 2e-6], vec![0.0005, 0.001, 0.002, 0.004]]));
    assert_eq!(DataTable::parse(text, None).unwrap().columns[3].dimension(), Some(Dimension::Time));
}

#[test]
fn typed_decimal_commas_leave_a_sheets_stored_numbers_alone() {
    let text = "80\t1,5\n90\t1.2340\n100\t1.000\n";
    let table = DataTable::parse_sheet(text, None).unwrap();
    assert_eq!(table.values(text, 1, &Dimension::Number.into()), Ok(vec![1.5, 1.234, 1000.0]));
}

#[test]
fn numbers_may_head_the_columns_of_a_wide_table() {
    let table = DataTable::parse("Run 7,,\nf [MHz],0,10\n80,1,2\n90,3,4\n", None).unwrap();
    assert_eq!(table.columns.iter().map(|column| &column.name[..]).collect::<Vec<_>>(), ["f", "0", "10"]);
    assert_eq!(table.rows(), 2);
}

#[test]
fn a_bad_cell_or_row_is_pointed_at_and_never_passed_over() {
    let files = [
        ("f,E\n80,1.5\n90,n/a\n100,2\n", "n/a", "not a number"),
        ("f,E\n8O,1.5\n90,2\n", "8O", "not a number"),
        ("f,E\nn/a,1.5\n90,2\n", "n/a", "not a number"),
        ("f,E\n80,1\n#N/A,2\n90,2\n", "#N/A", "not a number"),
        ("f,E\n80,NaN\n90,2\n", "NaN", "not a number"),
        ("f,E,x\n80,1,1\n90,,1\n", "", "empty"),
        ("f;E\n80;1,5\n90;2.5\n", "2.5", "decimal mark"),
        ("f\tE\n80\t1,500\n90\t2,500\n", "1,500", "ambiguous"),
        ("f,E\n80,1\n90,2,5\n", "90,2,5", "3 cells"),
        ("f,E\n80,1,5\n90,2,5\n", "f,E", "does not have the 3 cells"),
        ("80 1 2\n90 2\n100 1 1\n", "90 2", "2 cells"),
        ("f,E\n80,1\n90,2\nmean,1.5\n", "mean", "not a number"),
        ("f,E\n80,1\nEND\n90,2\n", "90,2", "END"),
        ("f,A (dB m^2)\n80,1\n", "A (dB m^2)", "not a known unit"),
    ];
    for (text, culprit, cause) in files {
        let fault = columns(text).expect_err(text);
        assert!(fault.cause.contains(cause), "{text}: {}", fault.cause);
        assert_eq!(&text[fault.place.unwrap()], culprit);
    }
}

#[test]
fn a_stated_decimal_mark_settles_what_the_numbers_leave_open() {
    let text = "80\t1,500\n";
    for (decimal, value) in [(Decimal::Comma, 1.5), (Decimal::Point, 1500.0)] {
        assert_eq!(
            DataTable::parse(text, Some(decimal)).unwrap().values(text, 1, &Dimension::Number.into()),
            Ok(vec![value])
        );
    }
}
