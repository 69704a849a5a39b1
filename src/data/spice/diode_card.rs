//! Finds one diode in a SPICE library, and reads its parameters.

use super::library::{Library, ModelCard};
use super::number::spice_number;
use crate::data::text::listed;
use crate::data::{Fault, quoted};
use crate::physics::device::Diode;

/// How many models may derive from one another by `AKO:`.
const MOST_DERIVATIONS: usize = 8;

/// A warning names no more of the ignored parameters than this.
const MOST_NAMED: usize = 16;

/// With any of these, LTspice takes a diode of straight lines instead of a junction.
const OF_IDEAL_DIODE: [&str; 5] = ["ron", "roff", "vfwd", "vrev", "rrev"];

const BUILD_IT: &str = "build it from `diode`, `bias`, resistors and capacitors with `series` and `parallel`";

pub struct DiodeCard {
    pub diode: Diode,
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
    let name = match (name, &names[..]) {
        (Some(name), _) => name.trim(),
        (None, [only]) => only,
        (None, _) => return Err(CardFault::NotFound(names)),
    };
    let mut reader =
        CardReader { text, library: &library, diode: Diode::default(), ignored: Vec::new(), warnings: Vec::new() };
    let model = match reader.only_subcircuit(name).map_err(CardFault::InFile)? {
        Some(subcircuit) => reader.only_diode_of(subcircuit).map(Some),
        None => reader.model_named(name),
    };
    let model = model.map_err(CardFault::InFile)?.ok_or_else(|| CardFault::NotFound(names.clone()))?;
    reader.read(model, 0).map_err(CardFault::InFile)?;
    Ok(reader.finish())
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
    diode: Diode,
    ignored: Vec<&'a str>,
    warnings: Vec<Fault>,
}

impl<'a> CardReader<'a> {
    fn fault(&self, word: &str, cause: String, hint: &str) -> Fault {
        Fault::new(cause, hint).at_slice(self.text, word)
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
        let Library { models, subcircuits } = self.library;
        let content = |index: usize| {
            let own_models = models.iter().filter(|model| model.within == Some(index));
            (&subcircuits[index].parts, own_models.map(|model| (model.name, &model.words)).collect::<Vec<_>>())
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

    /// The model of a subcircuit that is one diode. Some vendors add a resistor across it for its leakage.
    fn only_diode_of(&mut self, index: usize) -> Result<&'a ModelCard<'a>, Fault> {
        let subcircuit = &self.library.subcircuits[index];
        let name = quoted(subcircuit.name);
        let is_kind = |part: &[&str], letter: char| part[0].to_lowercase().starts_with(letter);
        let Some(diode) = subcircuit.parts.iter().find(|part| is_kind(part, 'd') && part.len() >= 4) else {
            return Err(self.fault(subcircuit.name, format!("the `.subckt` {name} has no diode"), BUILD_IT));
        };
        for part in subcircuit.parts.iter().filter(|part| !std::ptr::eq(*part, diode)) {
            let lies_across = part.len() == 4 && part[1..3].iter().all(|node| diode[1..3].contains(node));
            if !(is_kind(part, 'r') && lies_across && spice_number(part[3]).is_some_and(|ohms| ohms >= 1e6)) {
                let cause =
                    format!("the `.subckt` {name} is more than one diode, and only a `.model` card can be used");
                return Err(self.fault(part[0], cause, BUILD_IT));
            }
            let cause = format!("the leakage resistor {} of the subcircuit {name} is ignored", quoted(part[0]));
            self.warnings.push(self.fault(part[0], cause, "if it matters, put it in `parallel` with the diode"));
        }
        if let Some(more) = diode.get(4).filter(|area| spice_number(area) != Some(1.0)) {
            let cause = format!("the `.subckt` {name} scales its diode, and only a plain `.model` card can be used");
            return Err(self.fault(more, cause, "give the scaled values by the keys of `diode`"));
        }
        self.model_seen_from(Some(index), diode[3])?.ok_or_else(|| self.undefined(diode[3]))
    }

    fn undefined(&self, name: &str) -> Fault {
        let hint = "copy its `.model` card into this file; `.include` and `.lib` are not followed";
        self.fault(name, format!("the file does not define the model {}", quoted(name)), hint)
    }

    fn read(&mut self, model: &'a ModelCard<'a>, derivations: usize) -> Result<(), Fault> {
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
            self.read(base, derivations + 1)?;
            words = rest;
        }
        match words {
            [kind, parameters @ ..] if kind.eq_ignore_ascii_case("d") => self.read_parameters(parameters),
            _ if base.is_some() => self.read_parameters(words),
            _ => {
                let cause = format!("the model {} is not a diode, whose type is `D`", quoted(model.name));
                Err(self.fault(words.first().unwrap_or(&model.name), cause, "name another model"))
            }
        }
    }

    fn read_parameters(&mut self, mut words: &[&'a str]) -> Result<(), Fault> {
        while let [name, rest @ ..] = words {
            words = match rest {
                ["=", value, rest @ ..] if rest.first() != Some(&"=") => self.set(name, Some(value)).map(|()| rest)?,
                ["=", rest @ ..] => self.set(name, None).map(|()| rest)?,
                [value, rest @ ..] if spice_number(value).is_some() => self.set(name, Some(value)).map(|()| rest)?,
                _ if spice_number(name).is_some() => {
                    let cause = format!("the number {} belongs to no parameter", quoted(name));
                    return Err(self.fault(name, cause, "write each like `RS=1.5`, with a decimal point and no space"));
                }
                _ => self.set(name, None).map(|()| rest)?,
            };
        }
        Ok(())
    }

    fn set(&mut self, name: &'a str, word: Option<&str>) -> Result<(), Fault> {
        let value = word.and_then(spice_number).unwrap_or(f64::NAN);
        let diode = &mut self.diode;
        let (target, is_possible, range) = match name.to_lowercase().as_str() {
            "is" | "js" => (&mut diode.saturation_current, value > 0.0, "above 0"),
            "n" => (&mut diode.emission, value > 0.0, "above 0"),
            "rs" => (&mut diode.resistance, value >= 0.0, "of 0 or more"),
            "cjo" | "cj0" | "cj" => (&mut diode.capacitance, value >= 0.0, "of 0 or more"),
            "vj" | "pb" => (&mut diode.junction_potential, value > 0.0, "above 0"),
            "m" | "mj" => (&mut diode.grading, (0.0..=20.0).contains(&value), "from 0 to 20"),
            "fc" => (&mut diode.forward_share, (0.0..1.0).contains(&value), "from 0 to below 1"),
            "tt" => (&mut diode.transit_time, value >= 0.0, "of 0 or more"),
            "bv" => (diode.breakdown.insert(value), value > 0.0, "above 0"),
            "ibv" | "ib" => (&mut diode.breakdown_current, value > 0.0, "above 0"),
            "nbv" => (diode.breakdown_emission.insert(value), value > 0.0, "above 0"),
            other if OF_IDEAL_DIODE.contains(&other) => {
                let cause = format!("{} makes this an idealised diode of straight lines, not a junction", quoted(name));
                return Err(self.fault(name, cause, "give its corners as a `curve`"));
            }
            _ => {
                self.ignored.push(name);
                return Ok(());
            }
        };
        *target = value;
        if is_possible {
            return Ok(());
        }
        let hint = "write it like `1.2n` or `1.2e-9`; expressions in braces are not worked out";
        Err(self.fault(word.unwrap_or(name), format!("{} needs a number {range}", quoted(name)), hint))
    }

    fn finish(mut self) -> DiodeCard {
        if let Some(first) = self.ignored.first() {
            let mut names: Vec<String> = self.ignored.iter().take(MOST_NAMED).map(|name| quoted(name)).collect();
            names.extend((self.ignored.len() > MOST_NAMED).then(|| "more".into()));
            let hint = "the diode is at 27 °C and takes IS, N, RS, CJO, VJ, M, FC, TT, BV, IBV and NBV; \
                        ratings and the keys of temperature and noise change nothing, but IKF, ISR and the like would";
            let verb = if names.len() == 1 { "is" } else { "are" };
            let cause = format!("the card's {} {verb} ignored", listed(&names, "and"));
            self.warnings.push(self.fault(first, cause, hint));
        }
        DiodeCard { diode: self.diode, warnings: self.warnings }
    }
}
