use super::*;

fn columns(text: &str) -> Result<Vec<Vec<f64>>, Fault> {
    let table = Table::parse(text, None)?;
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
        "probe,f [MHz],E [V/m],remark\nA,80,1.5,\nA,1000,20,\"fine, really\"\n",
    ];
    for text in files {
        assert_eq!(columns(text), Ok(vec![vec![8e7, 1e9], vec![1.5, 20.0]]), "{text}");
    }
}

#[test]
fn numbers_may_head_the_columns_of_a_wide_table() {
    let table = Table::parse("Run 7,,\nf [MHz],0,10\n80,1,2\n90,3,4\n", None).unwrap();
    assert_eq!(table.columns.iter().map(|column| &column.name[..]).collect::<Vec<_>>(), ["f", "0", "10"]);
    assert_eq!(table.starts.len(), 2);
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
            Table::parse(text, Some(decimal)).unwrap().values(text, 1, &Dimension::Number.into()),
            Ok(vec![value])
        );
    }
}
