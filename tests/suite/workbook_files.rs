//! Writes small workbooks for tests, from tables whose cells are set apart by commas.
//! The cell `=` is a formula without a value, and `=0` one with that value.

use std::io::{Cursor, Write};

use zip::ZipWriter;
use zip::write::SimpleFileOptions;

/// A sheet's name and its table.
pub type Sheet<'a> = (&'a str, &'a str);

pub fn archive(entries: &[(String, String)]) -> Vec<u8> {
    let mut writer = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in entries {
        writer.start_file(name, SimpleFileOptions::default()).unwrap();
        writer.write_all(content.as_bytes()).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

pub fn xlsx(sheets: &[Sheet]) -> Vec<u8> {
    xlsx_with_settings(sheets, "")
}

/// The `settings` are XML for the workbook as a whole.
pub fn xlsx_with_settings(sheets: &[Sheet], settings: &str) -> Vec<u8> {
    let mut entries = Vec::new();
    let mut listed = String::new();
    let mut related = String::new();
    let kinds = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    for (id, (name, table)) in sheets.iter().enumerate() {
        listed += &format!(r#"<sheet name="{name}" sheetId="{id}" r:id="r{id}"/>"#);
        related += &format!(r#"<Relationship Id="r{id}" Type="{kinds}/worksheet" Target="worksheets/{id}.xml"/>"#);
        let mut rows = String::new();
        for (row, line) in (1..).zip(table.lines()) {
            rows += &format!(r#"<row r="{row}">"#);
            for (column, cell) in ('A'..='Z').zip(line.split(',')) {
                rows += &match cell.parse::<f64>() {
                    Ok(number) => format!(r#"<c r="{column}{row}"><v>{number}</v></c>"#),
                    Err(_) if cell.starts_with('=') => {
                        format!(r#"<c r="{column}{row}"><f>1+1</f><v>{}</v></c>"#, &cell[1..])
                    }
                    Err(_) => format!(r#"<c r="{column}{row}" t="inlineStr"><is><t>{cell}</t></is></c>"#),
                };
            }
            rows += "</row>";
        }
        entries
            .push((format!("xl/worksheets/{id}.xml"), format!("<worksheet><sheetData>{rows}</sheetData></worksheet>")));
    }
    let root = format!(r#"<Relationship Id="r" Type="{kinds}/officeDocument" Target="xl/workbook.xml"/>"#);
    entries.extend([
        ("[Content_Types].xml".into(), "<Types/>".into()),
        ("_rels/.rels".into(), format!("<Relationships>{root}</Relationships>")),
        (
            "xl/workbook.xml".into(),
            format!(r#"<workbook xmlns:r="{kinds}"><sheets>{listed}</sheets>{settings}</workbook>"#),
        ),
        ("xl/_rels/workbook.xml.rels".into(), format!("<Relationships>{related}</Relationships>")),
    ]);
    archive(&entries)
}

pub fn ods(sheets: &[Sheet]) -> Vec<u8> {
    let mut tables = String::new();
    for (name, table) in sheets {
        tables += &format!(r#"<table:table table:name="{name}">"#);
        for line in table.lines() {
            tables += "<table:table-row>";
            for cell in line.split(',') {
                tables += &match cell.parse::<f64>() {
                    Ok(number) => format!(r#"<table:table-cell office:value-type="float" office:value="{number}"/>"#),
                    Err(_) if cell == "=" => r#"<table:table-cell table:formula="of:=1+1"/>"#.into(),
                    Err(_) if cell.is_empty() => "<table:table-cell/>".into(),
                    Err(_) => {
                        format!(
                            r#"<table:table-cell office:value-type="string"><text:p>{cell}</text:p></table:table-cell>"#
                        )
                    }
                };
            }
            tables += "</table:table-row>";
        }
        // LibreOffice fills a formatted sheet up with empty cells in this way.
        tables += r#"<table:table-row table:number-rows-repeated="1048000">"#;
        tables += r#"<table:table-cell table:number-columns-repeated="1024"/></table:table-row></table:table>"#;
    }
    ods_of_xml(&tables)
}

pub fn ods_of_xml(tables: &str) -> Vec<u8> {
    archive(&[
        ("mimetype".into(), "application/vnd.oasis.opendocument.spreadsheet".into()),
        ("META-INF/manifest.xml".into(), "<manifest:manifest/>".into()),
        ("content.xml".into(), format!("<office:document-content>{tables}</office:document-content>")),
    ])
}
