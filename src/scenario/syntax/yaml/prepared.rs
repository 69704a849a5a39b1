//! Rewrites what the YAML library would misread or refuse, and leads back from its places to the user's.
//!
//! - serde_yaml_ng 0.10 numbers an anchor by the count of names so far. Once a name is defined twice, two anchors share
//!   a number and aliases get the wrong value. So each repeated anchor is given a name of its own.
//! - YAML keeps `%` for directives, but people write `unit: %`. So a lone `%` is put in quotes.
//! - A closing `---` starts a second, empty document. So it is cut off.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use super::tokens::{Token, TokenKind, tokens};
use crate::data::place_in;

/// The text for the library to read.
pub struct Prepared {
    pub text: String,
    /// Where the user's text starts a second document that is not empty.
    pub second_document: Option<usize>,
    /// In the order of the text.
    replacements: Vec<ReplacedToken>,
}

/// The bytes of one token in the user's text, and those of its stand-in in the prepared text.
struct ReplacedToken {
    original: Range<usize>,
    prepared: Range<usize>,
}

impl Prepared {
    pub fn new(original: &str) -> Self {
        let mut tokens = tokens(original);
        let mut end = original.len();
        while let Some(marker) = tokens.pop_if(|token| token.kind == TokenKind::DocumentMarker) {
            end = marker.bytes.start;
        }

        let mut anchors = AnchorNames::new(original, &tokens);
        let mut text = String::with_capacity(end);
        let mut replacements = Vec::new();
        let mut copied = 0;
        for token in &tokens {
            let written = &original[token.bytes.clone()];
            let stand_in = match token.kind {
                TokenKind::Anchor => anchors.define(&written[1..]).map(|name| format!("&{name}")),
                TokenKind::Alias => anchors.latest(&written[1..]).map(|name| format!("*{name}")),
                TokenKind::Plain if written == "%" => Some("'%'".to_owned()),
                _ => None,
            };
            let Some(stand_in) = stand_in else { continue };
            text.push_str(&original[copied..token.bytes.start]);
            let prepared = text.len()..text.len() + stand_in.len();
            replacements.push(ReplacedToken { original: token.bytes.clone(), prepared });
            text.push_str(&stand_in);
            copied = token.bytes.end;
        }
        text.push_str(&original[copied..end]);
        Self { text, second_document: second_document(&tokens), replacements }
    }

    /// Where `part`, a slice of the prepared text, lies in the user's; `None` if it is from another string.
    pub fn original_place(&self, part: &str) -> Option<Range<usize>> {
        let place = place_in(&self.text, part)?;
        Some(self.original_offset(place.start)..self.original_offset(place.end))
    }

    /// The offset in the user's text for one in the prepared text.
    pub fn original_offset(&self, offset: usize) -> usize {
        let begun = self.replacements.partition_point(|replacement| replacement.prepared.start < offset);
        let Some(ReplacedToken { original, prepared }) = self.replacements[..begun].last() else { return offset };
        // The first byte of a stand-in is its sign or its opening quote, so what follows that is the token's text.
        if offset == prepared.start + 1 { original.start } else { original.end + offset.saturating_sub(prepared.end) }
    }
}

/// The offset of the first marker after the start of the content, if any is left.
fn second_document(tokens: &[Token]) -> Option<usize> {
    let is_heading = |token: &&Token| matches!(token.kind, TokenKind::Directive | TokenKind::DocumentMarker);
    let marker = tokens.iter().skip_while(is_heading).find(|token| token.kind == TokenKind::DocumentMarker)?;
    Some(marker.bytes.start)
}

/// Numbers that stand in for the names of repeated anchors.
struct AnchorNames<'a> {
    /// The names of all anchors and aliases in the text, which no stand-in may have.
    written: HashSet<&'a str>,
    /// The stand-in for the latest anchor of each name; `None` while there has been only one.
    latest: HashMap<&'a str, Option<usize>>,
    last_number: usize,
}

impl<'a> AnchorNames<'a> {
    fn new(text: &'a str, tokens: &[Token]) -> Self {
        let named = tokens.iter().filter(|token| matches!(token.kind, TokenKind::Anchor | TokenKind::Alias));
        let written = named.map(|token| &text[token.bytes.start + 1..token.bytes.end]).collect();
        Self { written, latest: HashMap::new(), last_number: 0 }
    }

    /// Notes an anchor, and gives its stand-in if it needs one.
    fn define(&mut self, name: &'a str) -> Option<usize> {
        let stand_in = self.latest.contains_key(name).then(|| self.unused_number());
        self.latest.insert(name, stand_in);
        stand_in
    }

    fn latest(&self, name: &str) -> Option<usize> {
        self.latest.get(name).copied().flatten()
    }

    fn unused_number(&mut self) -> usize {
        loop {
            self.last_number += 1;
            if !self.written.contains(self.last_number.to_string().as_str()) {
                return self.last_number;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use serde_yaml::Value;

    use super::*;
    use crate::numerics::seeded;

    fn read(text: &str) -> Option<Value> {
        serde_yaml::from_str(text).ok()
    }

    /// Scraps of every construct that can hide a `&` or a `*`, in any order and at any indentation.
    fn scraps() -> impl Strategy<Value = String> {
        let line = "( {0,4})(- |[k-z]{2}: |\\? |: ){0,2}\
            (&a |&a |\\*a|!!str |x |x|µ|'|''|\"|\\\\|#| #|\\[|\\]|\\{|\\}|, |: |[|>][-+]?[12]?|\u{2028}|\\[&a y, \\*a\\]){0,3}\n";
        proptest::collection::vec(line, 1..5).prop_map(|lines| format!("first: &a 0\nsecond:\n{}", lines.concat()))
    }

    /// The library itself says whether a `&` or a `*` starts a token: `@` is refused there, and only there.
    fn starts_token(text: &str, offset: usize) -> bool {
        let changed = format!("{}@{}", &text[..offset], &text[offset + 1..]);
        serde_yaml::from_str::<serde::de::IgnoredAny>(&changed).is_err()
    }

    proptest! {
        #![proptest_config(seeded(2000))]
        #[test]
        fn anchors_and_aliases_are_found_where_the_library_finds_them(text in scraps()) {
            let prepared = Prepared::new(&text);
            prop_assert_eq!(prepared.original_offset(prepared.text.len()), text.len());
            if read(&text).is_some() {
                let named = tokens(&text).into_iter().filter(|token| matches!(token.kind, TokenKind::Anchor | TokenKind::Alias));
                let found: Vec<usize> = named.map(|token| token.bytes.start).collect();
                let signs = text.match_indices(['&', '*']).map(|(offset, _)| offset);
                let wanted: Vec<usize> = signs.filter(|&offset| starts_token(&text, offset)).collect();
                prop_assert_eq!(found, wanted);
            }
        }
    }

    proptest! {
        #![proptest_config(seeded(200))]
        #[test]
        fn an_alias_means_the_latest_anchor_of_its_name(steps in proptest::collection::vec(("[ab12]", any::<bool>()), 1..150)) {
            let mut latest = HashMap::new();
            let mut text = String::new();
            let mut wanted = Vec::new();
            for (index, (name, is_alias)) in steps.iter().enumerate() {
                if *is_alias && latest.contains_key(name) {
                    text += &format!("- *{name}\n");
                } else {
                    text += &format!("- &{name} {index}\n");
                    latest.insert(name, index);
                }
                wanted.push(latest[name]);
            }
            prop_assert_eq!(serde_yaml::from_str::<Vec<usize>>(&Prepared::new(&text).text).unwrap(), wanted);
        }
    }

    #[test]
    fn repeated_anchors_read_as_their_values_written_out() {
        for (text, written_out) in [
            ("[&a [1], &a [2], *a, &b [3], *a]", "[[1], [2], [2], [3], [2]]"),
            ("[&a {k: &a 1}, *a, &b 2, *a]", "[{k: 1}, 1, 2, 1]"),
            ("[&a 1, &b [*a], &a 2, &c 3, *b, *a]", "[1, [1], 2, 3, [1], 2]"),
            ("- &long 1\n- &long k: 2\n  l: 3\n- &b 4\n- *long : 5", "[1, {k: 2, l: 3}, 4, {k: 5}]"),
            ("a: &a\n- 1\nb: &a\n- 2\nc: &c\n- 3\nd: *a", "{a: [1], b: [2], c: [3], d: [2]}"),
            ("- &a 1\n- &a |\n  &a %\n- &b x\n  &a *a\n- *a # &a", r#"[1, "&a %\n", "x &a *a", "&a %\n"]"#),
            (
                "%YAML 1.2\n---\n{units: [MHz, %], step: 1 %, unit: %}\n...\n---",
                "{units: [MHz, '%'], step: 1 %, unit: '%'}",
            ),
        ] {
            assert_eq!(read(&Prepared::new(text).text).expect(text), read(written_out).unwrap(), "{text}");
        }
    }
}
