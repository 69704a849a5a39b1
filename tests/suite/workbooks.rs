//! Sheets, cells, limits and shards of workbooks.

use crate::harness::*;
use crate::workbook_files::{archive, ods, ods_of_xml, xlsx, xlsx_with_settings};

const WEAK: &str = "f (MHz),E (V/m)\n100,1.234\n1000,1.234";
const STRONG: &str = "\n,A title\n,f (MHz),E (V/m)\n,100,20,,a remark\n,1000,20";

fn with_field(table: &str) -> String {
    wire(&[("10 V/m", &format!("{{table: {table}}}"))])
}

#[test]
fn a_sheet_is_chosen_by_name_or_number_and_never_guessed() {
    let at_ten = Lab::of(WIRE).column("rms")[0];
    for write in [xlsx, ods] {
        let lab = Lab::new();
        lab.write("book", write(&[("Notes", "Chamber,2"), ("Weak", WEAK), ("Strong", STRONG)]));
        for (sheet, field) in [("weak", 1.234), ("2", 1.234), ("Strong", 20.0)] {
            lab.evaluate(&with_field(&format!("book, sheet: {sheet}"))).ends(0);
            assert_close(&lab.column("rms")[..1], &[at_ten * field / 10.0], 1e-10);
        }
        lab.run("check s.yaml")
            .says(&["book: in sheet `Strong`, `f` (MHz) as the frequency, `E` (V/m) as the field strength"]);
        lab.evaluate(&with_field("book")).ends(2).says(&["2 sheets", "`Weak`, `Strong`"]);
        lab.evaluate(&with_field("book, sheet: 4")).ends(2).says(&["no sheet `4`"]);
        lab.write("book", write(&[("Notes", "Chamber,2"), ("Weak", WEAK)])).evaluate(&with_field("book")).ends(0);
        lab.write("book", write(&[("Notes", "a\nb"), ("Strong", &STRONG.replace("1000,20", "1000,n/a\n,1100,20"))]));
        lab.evaluate(&with_field("book")).ends(2).says(&["sheet `Strong`, cell C5: `n/a` is not a number", "book:5:"]);
    }
    Lab::new().write("e.csv", WEAK).evaluate(&with_field("e.csv, sheet: 1")).ends(2).says(&["only to a workbook"]);
}

#[test]
fn shards_carry_a_workbook_and_its_hash_follows_its_cells() {
    let lab = Lab::new();
    let run_with = |book: Vec<u8>| {
        lab.write("book", book).evaluate(&with_field("book, sheet: Strong")).ends(0);
        lab.manifest("s")["inputs"].clone()
    };
    let changed = run_with(xlsx(&[("Weak", WEAK), ("Strong", WEAK)]));
    let sheets = [("Weak", WEAK), ("Strong", STRONG)];
    assert_ne!(run_with(xlsx(&sheets)), changed);
    assert_eq!(run_with(xlsx(&sheets)), run_with(ods(&sheets)));
    for shard in ["1/2", "2/2"] {
        lab.run(&format!("run s.yaml --shard {shard} --out shards")).ends(0);
    }
    std::fs::remove_file(lab.path("book")).unwrap();
    lab.run("merge shards --out merged").ends(0);
    assert_eq!(tree(&lab.path("merged/s")), tree(&lab.path("reports/s")));
}

#[test]
fn damaged_and_oversized_workbooks_are_refused() {
    let repeated = r#"<table:table table:name="a"><table:table-row table:number-rows-repeated="90000">
        <table:table-cell table:number-columns-repeated="1000" office:value-type="float" office:value="1"/>
        </table:table-row></table:table>"#;
    let files = [
        (xlsx(&[("Weak", WEAK)])[..300].to_vec(), "cannot be read"),
        (archive(&[("e.csv".into(), WEAK.into())]), "is an archive"),
        (ods_of_xml(repeated), "more than the limit"),
        (b"\xD0\xCF\x11\xE0 and so on".to_vec(), "`.xls`"),
    ];
    for (book, cause) in files {
        Lab::new().write("book", book).evaluate(&with_field("book")).ends(2).says(&[cause]);
    }
}

#[test]
fn a_formula_without_its_value_is_refused_wherever_it_is_needed() {
    let tables = [
        ("f (MHz),E (V/m)\n100,1\n=,=\n1000,1", "cell A3"),
        ("f (MHz),E (V/m)\n=,=\n100,1\n1000,1", "cell A2"),
        ("f (MHz),E (V/m)\n100,1\n1000,1\n=,=", "cell A4"),
        ("f (MHz),E (V/m)\n100,=\n1000,=", "cell B2"),
        ("=,=\n=,=", "cell A1"),
    ];
    let lab = Lab::new();
    for write in [xlsx, ods] {
        for (table, cell) in tables {
            lab.write("t", write(&[("Data", table)])).evaluate(&with_field("t")).ends(2).says(&[cell, "formula"]);
        }
        let aside = "f (MHz),E (V/m),Margin (dB)\n100,1,=\n1000,1,=";
        assert_eq!(lab.write("t", write(&[("Data", aside)])).evaluate(&with_field("t")).ends(0).stderr, "");
    }
    let zero = [("Data", "f (MHz),E (V/m)\n100,=2\n150,=0\n160,1\n1000,1")];
    lab.write("t", xlsx(&zero)).evaluate(&with_field("t")).ends(2).says(&["cell B3", "must be above 0"]);
    let uncalculated = xlsx_with_settings(&zero, r#"<calcPr fullCalcOnLoad="1"/>"#);
    lab.write("t", uncalculated).evaluate(&with_field("t")).ends(2).says(&["cell B3", "formula"]);
}
