//! A diode from a SPICE library.

use super::opener::{error_in, load_once};
use crate::data::quoted;
use crate::data::spice::{CardFault, DiodeCard, read_diode};
use crate::scenario::syntax::{At, Reader, Text};
use crate::scenario::{Problem, Severity, choices};

/// The `model` may be left out if the file has only one diode.
pub fn load_diode(reader: &mut Reader, written: &At<Text>, model: Option<&At<Text>>) -> Option<DiodeCard> {
    let name = model.map(|model| model.0.as_str());
    load_once(reader, written, &format!("diode {name:?}"), |opener| {
        let source = opener.open_text(&written.0)?;
        let in_file = |fault| error_in(&source, written.place, fault);
        match read_diode(&source.text, name) {
            Ok(mut card) => {
                let warnings = card.warnings.drain(..).map(in_file);
                opener.warnings.extend(warnings.map(|problem| Problem { severity: Severity::Warning, ..problem }));
                Ok(card)
            }
            Err(CardFault::InFile(fault)) => Err(in_file(fault)),
            Err(CardFault::NotFound(names)) => Err(not_found(written, model, &names)),
        }
    })
}

fn not_found(written: &At<Text>, model: Option<&At<Text>>, names: &[String]) -> Problem {
    let file = quoted(&written.0);
    let hint = |given: &str| match names {
        [] => "it needs a card like `.model NAME D(IS=2n RS=0.5)`; an encrypted library cannot be read".into(),
        _ => choices(given, names.iter().map(String::as_str)),
    };
    match model {
        Some(model) => Problem::error(model.place, format!("{file} has no model {}", quoted(&model.0)), hint(&model.0)),
        None if names.is_empty() => Problem::error(written.place, format!("{file} has no diode"), hint("")),
        None => Problem::error(written.place, format!("{file} has several diodes, so `model` must name one"), hint("")),
    }
}
