//! How large a YAML text may be. Aliases can make a short text stand for a huge tree.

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
