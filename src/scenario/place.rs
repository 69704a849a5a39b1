//! Where something stands in the texts of a scenario.

use std::ops::Range;

/// Bytes of one of a scenario's texts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Span {
    file: u32,
    start: u32,
    end: u32,
}

impl Span {
    /// The start of the text with this index. Texts are counted in the order in which they were opened.
    pub(super) fn start_of_file(index: usize) -> Self {
        Self { file: index as u32, start: 0, end: 0 }
    }

    pub(super) fn file_index(self) -> usize {
        self.file as usize
    }

    pub(super) fn bytes(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    /// Other bytes of the same text.
    pub fn moved(self, range: Range<usize>) -> Self {
        Self { start: range.start as u32, end: range.end as u32, ..self }
    }

    /// Whether `next` follows with only one byte between.
    pub fn is_joined_to(self, next: Self) -> bool {
        self.file == next.file && self.end + 1 == next.start
    }
}

/// Where a value stands and, if it came from a parameter or another file, where that is used.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct TextPlace {
    pub span: Span,
    pub used_at: Option<Span>,
}

impl TextPlace {
    /// Where the value is used, which is the same for all values of a parameter.
    pub fn key(self) -> Span {
        self.used_at.unwrap_or(self.span)
    }
}

impl From<Span> for TextPlace {
    fn from(span: Span) -> Self {
        Self { span, used_at: None }
    }
}
