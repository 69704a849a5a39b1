//! Finds where the tokens of a YAML text lie, which the library does not tell.
//!
//! Whether a `&` starts an anchor or is part of a text depends on quotes, brackets and indentation. The rules here are
//! those of YAML 1.1 as libyaml applies them. Nothing is refused: faults are for the library to report.

use std::ops::Range;

/// The characters that end a line, of those that a scenario may hold.
pub const LINE_BREAKS: [char; 3] = ['\n', '\u{2028}', '\u{2029}'];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum TokenKind {
    /// `&name`
    Anchor,
    /// `*name`
    Alias,
    /// A text without quotes.
    Plain,
    /// `---` or `...`
    DocumentMarker,
    /// A line like `%YAML 1.2`.
    Directive,
    Other,
}

pub struct Token {
    pub kind: TokenKind,
    pub bytes: Range<usize>,
}

/// Everything in `text` but its white space and comments, in order.
pub fn tokens(text: &str) -> Vec<Token> {
    let mut scanner = Scanner { text, offset: 0, column: 0, open_brackets: 0, indents: Vec::new(), key_column: None };
    let mut tokens = Vec::new();
    loop {
        scanner.skip_space_and_comments();
        let Some(first) = scanner.peek() else { return tokens };
        let start = scanner.offset;
        let kind = scanner.skip_token(first);
        let length = text[start..scanner.offset].trim_end_matches(is_space).len();
        tokens.push(Token { kind, bytes: start..start + length });
    }
}

fn is_space(character: char) -> bool {
    character == ' ' || character == '\t' || LINE_BREAKS.contains(&character)
}

fn is_in_anchor_name(character: char) -> bool {
    character.is_ascii_alphanumeric() || character == '_' || character == '-'
}

struct Scanner<'a> {
    text: &'a str,
    offset: usize,
    /// In characters, from 0.
    column: usize,
    open_brackets: usize,
    /// The columns of the open block mappings and block lists, innermost last.
    indents: Vec<usize>,
    /// Where the value on this line began. It turns out to be a key if a colon follows.
    key_column: Option<usize>,
}

impl Scanner<'_> {
    fn rest(&self) -> &str {
        &self.text[self.offset..]
    }

    fn peek(&self) -> Option<char> {
        self.rest().chars().next()
    }

    fn advance(&mut self) {
        let Some(character) = self.peek() else { return };
        self.offset += character.len_utf8();
        self.column += 1;
        if LINE_BREAKS.contains(&character) {
            self.column = 0;
            self.key_column = None;
        }
    }

    fn skip_while(&mut self, is_skipped: impl Fn(char) -> bool) {
        while self.peek().is_some_and(&is_skipped) {
            self.advance();
        }
    }

    fn skip_to_line_end(&mut self) {
        self.skip_while(|character| !LINE_BREAKS.contains(&character));
    }

    fn skip_space_and_comments(&mut self) {
        self.skip_while(is_space);
        while self.peek() == Some('#') {
            self.skip_to_line_end();
            self.skip_while(is_space);
        }
    }

    /// Whether `sign` comes next, with white space or the end of the text after it.
    fn is_at(&self, sign: &str) -> bool {
        self.rest().strip_prefix(sign).is_some_and(|after| after.chars().next().is_none_or(is_space))
    }

    fn is_at_document_marker(&self) -> bool {
        self.column == 0 && (self.is_at("---") || self.is_at("..."))
    }

    fn is_in_brackets(&self) -> bool {
        self.open_brackets > 0
    }

    /// The least column at which a text of the innermost block goes on.
    fn inner_column(&self) -> usize {
        self.indents.last().map_or(0, |indent| indent + 1)
    }

    fn skip_token(&mut self, first: char) -> TokenKind {
        while !self.is_in_brackets() && self.indents.last().is_some_and(|&indent| indent > self.column) {
            self.indents.pop();
        }
        if self.is_at_document_marker() {
            self.skip_while(|character| character == first);
            self.indents.clear();
            return TokenKind::DocumentMarker;
        }
        if self.column == 0 && (self.is_at("%YAML") || self.is_at("%TAG")) {
            self.skip_to_line_end();
            return TokenKind::Directive;
        }
        if self.is_at("-") || self.is_at("?") || self.is_at(":") || (self.is_in_brackets() && "?:".contains(first)) {
            self.start_entry();
            return TokenKind::Other;
        }
        self.key_column.get_or_insert(self.column);
        self.skip_part_of_value(first)
    }

    /// Passes the `-`, `?` or `:` of an entry, which opens a block if it is indented further than the last.
    fn start_entry(&mut self) {
        if !self.is_in_brackets() {
            let column = self.key_column.take().unwrap_or(self.column);
            if column >= self.inner_column() {
                self.indents.push(column);
            }
        }
        self.advance();
    }

    fn skip_part_of_value(&mut self, first: char) -> TokenKind {
        self.advance();
        match first {
            '&' | '*' if self.peek().is_some_and(is_in_anchor_name) => {
                self.skip_while(is_in_anchor_name);
                return if first == '&' { TokenKind::Anchor } else { TokenKind::Alias };
            }
            '[' | '{' => self.open_brackets += 1,
            ']' | '}' => self.open_brackets = self.open_brackets.saturating_sub(1),
            ',' => {}
            '!' => self.skip_tag(),
            '\'' | '"' => self.skip_quoted(first),
            '|' | '>' if !self.is_in_brackets() => self.skip_block_scalar(),
            _ => {
                self.skip_plain();
                return TokenKind::Plain;
            }
        }
        TokenKind::Other
    }

    fn skip_tag(&mut self) {
        // Only a tag that is written out, like `!<tag:yaml.org,2002:str>`, may hold commas and brackets.
        let ends = if self.peek() == Some('<') { "" } else { ",[]{}" };
        self.skip_while(|character| !is_space(character) && !ends.contains(character));
    }

    fn skip_quoted(&mut self, quote: char) {
        while let Some(character) = self.peek() {
            self.advance();
            let is_escape = match quote {
                '"' => character == '\\',
                _ => character == quote && self.peek() == Some(quote),
            };
            if is_escape {
                self.advance();
            } else if character == quote {
                return;
            }
        }
    }

    fn skip_plain(&mut self) {
        while let Some(character) = self.peek() {
            if self.is_at(":") || (self.is_in_brackets() && ",[]{}".contains(character)) {
                return;
            }
            if !is_space(character) {
                self.advance();
                continue;
            }
            self.skip_while(is_space);
            let has_left_block = !self.is_in_brackets() && self.column < self.inner_column();
            if has_left_block || self.peek() == Some('#') || self.is_at_document_marker() {
                return;
            }
        }
    }

    /// Passes what follows a `|` or a `>`: its options, and all lines that are indented as far as its text.
    fn skip_block_scalar(&mut self) {
        let stated_indent =
            self.rest().trim_start_matches(['+', '-']).chars().next().and_then(|sign| sign.to_digit(10));
        let is_blank = |character| character == ' ' || LINE_BREAKS.contains(&character);
        self.skip_to_line_end();
        self.skip_while(is_blank);
        let text_column = match stated_indent {
            Some(indent) => self.indents.last().unwrap_or(&0) + indent as usize,
            None => self.column.max(self.inner_column()).max(1),
        };
        while self.peek().is_some() && self.column >= text_column {
            self.skip_to_line_end();
            self.skip_while(is_blank);
        }
    }
}
