//! Fuzzes the reader that the environment variable READER names: quantity, spice, table or touchstone.
#![no_main]

use std::sync::LazyLock;

static READER: LazyLock<fn(&[u8])> = LazyLock::new(|| match std::env::var("READER").as_deref() {
    Ok("quantity") => emcouple::fuzz::quantity,
    Ok("spice") => emcouple::fuzz::spice,
    Ok("touchstone") => emcouple::fuzz::touchstone,
    _ => emcouple::fuzz::table,
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| READER(bytes));
