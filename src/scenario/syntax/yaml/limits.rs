//! How large a YAML text may be, and what is refused before the library sees it.
//!
//! Aliases can make a short text stand for a huge tree. The library would report a control character without its place,
//! and take quadratic time over deeply nested brackets.

use crate::scenario::diagnostic::Problem;
use crate::scenario::files::Source;

/// The largest scenario file.
pub const MOST_BYTES: u64 = 1 << 20;
pub const MOST_DEPTH: usize = 100;

// These two are counted with every alias written out.
pub const MOST_VALUES: usize = 300_000;
pub const MOST_EXPANDED_BYTES: usize = 8 << 20;

/// The library passes our errors on as text inside its own. This character, which no scenario may hold, marks their start.
pub const OWN_MESSAGE_MARK: char = '\u{1}';

pub fn too_deep() -> String {
    format!("the nesting is deeper than the limit of {MOST_DEPTH}")
}

pub fn too_many_values() -> String {
    format!(
        "with its aliases written out, the file has more than the limit of {MOST_VALUES} values or {MOST_EXPANDED_BYTES} bytes"
    )
}

/// Refuses control characters, and brackets that are nested too deeply.
pub fn check_characters(source: &Source) -> Result<(), Problem> {
    let mut brackets = BracketCounter { depth: 0, skip_until: None, previous: '\n' };
    for (offset, character) in source.text.char_indices() {
        let span = source.span.moved(offset..offset + character.len_utf8());
        if is_forbidden(character) {
            let cause = format!("the control character U+{:04X} is not allowed", u32::from(character));
            return Err(Problem::error(span, cause, "delete it"));
        }
        brackets.advance(character);
        if brackets.depth > MOST_DEPTH {
            return Err(Problem::error(span, too_deep(), "close the brackets, or name inner parts"));
        }
    }
    Ok(())
}

fn is_forbidden(character: char) -> bool {
    matches!(character, '\0'..='\u{8}' | '\u{B}'..='\u{1F}' | '\u{7F}'..='\u{9F}' | '\u{FFFE}' | '\u{FFFF}')
}

/// Counts the open brackets outside comments and quotes.
struct BracketCounter {
    depth: usize,
    /// Inside a comment or a quoted text, the character that ends it.
    skip_until: Option<char>,
    previous: char,
}

impl BracketCounter {
    fn advance(&mut self, character: char) {
        let previous = std::mem::replace(&mut self.previous, character);
        if let Some(closing) = self.skip_until {
            let is_escaped = closing == '"' && previous == '\\';
            if character == closing && !is_escaped {
                self.skip_until = None;
            }
            return;
        }
        match character {
            '#' if previous.is_whitespace() => self.skip_until = Some('\n'),
            '"' | '\'' if self.depth > 0 && " \n[{,:".contains(previous) => self.skip_until = Some(character),
            '[' | '{' => self.depth += 1,
            ']' | '}' => self.depth = self.depth.saturating_sub(1),
            _ => {}
        }
    }
}
