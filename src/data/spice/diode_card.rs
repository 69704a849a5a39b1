//! Finds one diode in a SPICE library, and reads its parameters.

use super::library::{Library, ModelCard, Subcircuit, spice_number};
use super::parameters::{Parameters, Statement};
use crate::data::{Fault, quoted};
use crate::physics::device::Diode;

/// How many models may derive from one another by `AKO:`.
const MOST_DERIVATIONS: usize = 8;

const BUILD_IT: &str = "build it from `diode`, `bias`, resistors and capacitors with `series` and `parallel`";

#[derive(Clone)]
pub struct DiodeCard {
    pub diode: Diode,
    /// Whether it lies in a subcircuit whose first pin is its cathode.
    pub has_cathode_first: bool,
    /// What the file says of it beyond that.
    pub warnings: Vec<Fault>,
}

pub enum CardFault {
    /// No model has the name, or none was named and the file has several. These are the names that it has.
    NotFound(Vec<String>),
    InFile(Fault),
}

/// The model or the subcircuit with this `name`, or else the file's only diode.
pub fn read_diode(text: &str, name: Option<&str>) -> Result<DiodeCard, CardFault> {
    let library = Library::parse(text);
    let names = diode_names(&library);
    let Some(name) = name.map(str::trim).or_else(|| only_part(&library, &names)) else {
        return Err(CardFault::NotFound(names));
    };
    let reader = CardReader { text, library: &library, parameters: Parameters::new(text), warnings: Vec::new() };
    reader.read_part(name).map_err(CardFault::InFile)?.ok_or_else(|| CardFault::NotFound(names.clone()))
}

/// The only one of the `names`. A subcircuit of one diode counts as one with that diode's card.
fn only_part<'a>(library: &Library<'a>, names: &'a [String]) -> Option<&'a str> {
    if let [only] = &library.subcircuits[..]
        && let [diode] = only.parts.iter().filter(|part| is_diode_element(part)).collect::<Vec<_>>()[..]
    {
        let is_own = |name: &String| name.eq_ignore_ascii_case(only.name) || name.eq_ignore_ascii_case(diode[3]);
        return names.iter().all(is_own).then_some(only.name);
    }
    if let [only] = names { Some(only) } else { None }
}

fn is_diode_element(part: &[&str]) -> bool {
    part[0].starts_with(['d', 'D']) && part.len() >= 4
}

/// Those of the subcircuits, and of the models outside them that may be diodes.
fn diode_names(library: &Library) -> Vec<String> {
    let is_diode = |model: &&ModelCard| model.words.iter().take(3).any(|word| word.eq_ignore_ascii_case("d"));
    let models = library.models.iter().filter(|model| model.within.is_none()).filter(is_diode).map(|model| model.name);
    models.chain(library.subcircuits.iter().map(|subcircuit| subcircuit.name)).map(str::to_owned).collect()
}

struct CardReader<'a> {
    text: &'a str,
    library: &'a Library<'a>,
    parameters: Parameters<'a>,
    warnings: Vec<Fault>,
}

impl<'a> CardReader<'a> {
    fn fault(&self, word: &str, cause: String, hint: &str) -> Fault {
        Fault::new(cause, hint).at_slice(self.text, word)
    }

    /// `None` if neither a subcircuit nor a model has this name.
    fn read_part(mut self, name: &str) -> Result<Option<DiodeCard>, Fault> {
        self.read_temperatures()?;
        let mut has_cathode_first = false;
        let model = if let Some(index) = self.only_subcircuit(name)? {
            let subcircuit = &self.library.subcircuits[index];
            let element = self.only_diode_of(subcircuit)?;
            has_cathode_first = self.has_cathode_first(subcircuit, element)?;
            let model = self.model_seen_from(Some(index), element[3])?.ok_or_else(|| self.undefined(element[3]))?;
            self.read_model(model, 0)?;
            self.warn_of_lost_plus(element);
            self.parameters.read_element(&element[4..])?;
            model
        } else {
            let Some(model) = self.model_named(name)? else { return Ok(None) };
            self.read_model(model, 0)?;
            model
        };
        let (diode, of_parameters) = self.parameters.finish(model.name)?;
        self.warnings.extend(of_parameters);
        Ok(Some(DiodeCard { diode, has_cathode_first, warnings: self.warnings }))
    }

    /// Reads what `.options` and `.temp` set for the whole file.
    fn read_temperatures(&mut self) -> Result<(), Fault> {
        for words in &self.library.options {
            self.parameters.read(Statement::Options, words)?;
        }
        let Some((first, others)) = self.library.temperatures.split_first() else { return Ok(()) };
        if let Some(other) = others.iter().find(|other| spice_number(other) != spice_number(first)) {
            return Err(self.fault(other, "the file sets more than one temperature".into(), "keep one"));
        }
        self.parameters.set(Statement::Options, "temp", Some(first))
    }

    fn warn_of_lost_plus(&mut self, statement: &[&'a str]) {
        if let Some(word) = self.library.lost_plus_in(statement) {
            let cause = "this line has no `+`, but is taken to continue the one before".into();
            self.warnings.push(self.fault(word, cause, "start it with `+`, or with `*` if it is a comment"));
        }
    }

    /// The model that a name means within a subcircuit, or outside all of them.
    fn model_seen_from(&self, within: Option<usize>, name: &str) -> Result<Option<&'a ModelCard<'a>>, Fault> {
        let own = self.only_model(name, |model| model.within == within)?;
        if own.is_some() { Ok(own) } else { self.only_model(name, |model| model.within.is_none()) }
    }

    fn only_model(&self, name: &str, is_seen: impl Fn(&ModelCard) -> bool) -> Result<Option<&'a ModelCard<'a>>, Fault> {
        let mut models = self.library.models.iter().filter(|it| it.name.eq_ignore_ascii_case(name) && is_seen(it));
        let first = models.next();
        match models.find(|other| first.is_some_and(|first| first.words != other.words)) {
            Some(other) => Err(self.defined_twice("model", other.name)),
            None => Ok(first),
        }
    }

    /// The index of the subcircuit with this name. A second one is harmless only if its parts and models are the same.
    fn only_subcircuit(&self, name: &str) -> Result<Option<usize>, Fault> {
        let Library { models, subcircuits, .. } = self.library;
        let content = |index: usize| {
            let own_models = models.iter().filter(|model| model.within == Some(index));
            let Subcircuit { pins, parts, .. } = &subcircuits[index];
            (pins, parts, own_models.map(|model| (model.name, &model.words)).collect::<Vec<_>>())
        };
        let mut named = (0..subcircuits.len()).filter(|&index| subcircuits[index].name.eq_ignore_ascii_case(name));
        let Some(first) = named.next() else { return Ok(None) };
        match named.find(|&other| content(other) != content(first)) {
            Some(other) => Err(self.defined_twice("`.subckt`", subcircuits[other].name)),
            None => Ok(Some(first)),
        }
    }

    fn defined_twice(&self, kind: &str, name: &str) -> Fault {
        let cause = format!("the {kind} {} is defined twice, in different ways", quoted(name));
        self.fault(name, cause, "copy the one that you mean into a file of its own")
    }

    /// The model that a scenario names, which may be a part of a subcircuit.
    fn model_named(&mut self, name: &str) -> Result<Option<&'a ModelCard<'a>>, Fault> {
        if let Some(model) = self.model_seen_from(None, name)? {
            return Ok(Some(model));
        }
        let Some(model) = self.only_model(name, |_| true)? else { return Ok(None) };
        if let Some(within) = model.within {
            let whole = quoted(self.library.subcircuits[within].name);
            let cause = format!("{} is only one part of the subcircuit {whole}, whose rest is ignored", quoted(name));
            self.warnings.push(self.fault(model.name, cause, &format!("if the whole is meant, {BUILD_IT}")));
        }
        Ok(Some(model))
    }

    /// The element of a subcircuit that is one diode. Some vendors add a resistor across it for its leakage.
    fn only_diode_of(&mut self, subcircuit: &'a Subcircuit<'a>) -> Result<&'a [&'a str], Fault> {
        let name = quoted(subcircuit.name);
        if let Some(command) = subcircuit.changed_by {
            let cause =
                format!("the parts of the `.subckt` {name} depend on {}, which is not followed", quoted(command));
            return Err(self.fault(command, cause, "write its diode and the `.model` card out in its place"));
        }
        let Some(diode) = subcircuit.parts.iter().find(|part| is_diode_element(part)) else {
            return Err(self.fault(subcircuit.name, format!("the `.subckt` {name} has no diode"), BUILD_IT));
        };
        let is_at = |part: &[&str], node: &str| part[1..3].iter().any(|own| own.eq_ignore_ascii_case(node));
        for part in subcircuit.parts.iter().filter(|part| !std::ptr::eq(*part, diode)) {
            let lies_across = part.len() == 4 && is_at(part, diode[1]) && is_at(part, diode[2]);
            let is_resistor = part[0].starts_with(['r', 'R']);
            if !(is_resistor && lies_across && spice_number(part[3]).is_some_and(|ohms| ohms >= 1e6)) {
                let cause =
                    format!("the `.subckt` {name} is more than one diode, and only a `.model` card can be used");
                return Err(self.fault(part[0], cause, BUILD_IT));
            }
            let cause = format!("the leakage resistor {} of the subcircuit {name} is ignored", quoted(part[0]));
            self.warnings.push(self.fault(part[0], cause, "if it matters, put it in `parallel` with the diode"));
        }
        Ok(diode)
    }

    /// Whether the `diode` has its cathode at an earlier pin than its anode.
    fn has_cathode_first(&mut self, subcircuit: &Subcircuit, diode: &[&str]) -> Result<bool, Fault> {
        let Subcircuit { name, pins, .. } = subcircuit;
        let name = quoted(name);
        let pin_at = |node: &str| {
            pins.iter().position(|pin| pin.eq_ignore_ascii_case(node)).ok_or_else(|| {
                let cause =
                    format!("the diode ends at the node {}, which is no pin of the `.subckt` {name}", quoted(node));
                self.fault(node, cause, "connect it to two pins, or name its `.model` card as the `model`")
            })
        };
        let (anode, cathode) = (pin_at(diode[1])?, pin_at(diode[2])?);
        if anode == cathode {
            return Err(self.fault(diode[2], "both ends of the diode are at one pin".into(), "connect it to two"));
        }
        if let Some(spare) = (0..pins.len()).find(|&pin| pin != anode && pin != cathode) {
            let cause = format!(
                "the `.subckt` {name} has {} pins, of which {} is taken as the load's first end and {} as its second",
                pins.len(),
                quoted(pins[anode.min(cathode)]),
                quoted(pins[anode.max(cathode)])
            );
            self.warnings.push(self.fault(pins[spare], cause, "check which way it conducts, and remove the spare pin"));
        }
        Ok(cathode < anode)
    }

    fn undefined(&self, name: &str) -> Fault {
        let hint = "copy its `.model` card into this file; `.include` and `.lib` are not followed";
        self.fault(name, format!("the file does not define the model {}", quoted(name)), hint)
    }

    fn read_model(&mut self, model: &'a ModelCard<'a>, derivations: usize) -> Result<(), Fault> {
        self.warn_of_lost_plus(&model.words);
        let mut words = &model.words[..];
        let base = match words {
            [ako, base, rest @ ..] if ako.eq_ignore_ascii_case("ako:") => Some((*base, rest)),
            [ako, rest @ ..] if ako.to_ascii_lowercase().starts_with("ako:") => Some((&ako[4..], rest)),
            _ => None,
        };
        if let Some((base, rest)) = base {
            if derivations == MOST_DERIVATIONS {
                return Err(self.fault(
                    base,
                    "the models derive from each other without end".into(),
                    "remove one `AKO:`",
                ));
            }
            let base = self.model_seen_from(model.within, base)?.ok_or_else(|| self.undefined(base))?;
            self.read_model(base, derivations + 1)?;
            words = rest;
        }
        match words {
            [kind, parameters @ ..] if kind.eq_ignore_ascii_case("d") => {
                self.parameters.read(Statement::Model, parameters)
            }
            _ if base.is_some() => self.parameters.read(Statement::Model, words),
            _ => {
                let cause = format!("the model {} is not a diode, whose type is `D`", quoted(model.name));
                Err(self.fault(words.first().unwrap_or(&model.name), cause, "name another model"))
            }
        }
    }
}
