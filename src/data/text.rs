//! Files as text, whatever their encoding and line ends.

use std::borrow::Borrow;
use std::fs;
use std::io::{ErrorKind, Read};
use std::ops::Range;
use std::path::Path;
use std::sync::OnceLock;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::{Fault, place_in};

/// The path that stands for standard input.
pub const STANDARD_INPUT: &str = "-";

const SAVE_AS_UTF_8: &str = "save it as plain text in UTF-8";

/// A message shows no more characters of a user's text than this.
const LONGEST_QUOTE: usize = 60;

/// The text of a file of at most `most_bytes`, with `\n` for its line ends.
pub fn read(path: &Path, most_bytes: u64) -> Result<String, Fault> {
    decode(read_bytes(path, most_bytes)?)
}

/// The text of a scenario, which may come from standard input. That is read once, however often it is asked for.
pub fn read_file_or_input(path: &Path, most_bytes: u64) -> Result<String, Fault> {
    static INPUT: OnceLock<Result<String, Fault>> = OnceLock::new();
    if path != Path::new(STANDARD_INPUT) {
        return read(path, most_bytes);
    }
    let read_input = || {
        let mut bytes = Vec::new();
        std::io::stdin().take(most_bytes + 1).read_to_end(&mut bytes).map_err(unreadable)?;
        if bytes.len() as u64 > most_bytes {
            let cause = format!("it has more than the limit of {most_bytes} bytes");
            return Err(Fault::new(cause, "use ranges for long lists"));
        }
        decode(bytes)
    };
    INPUT.get_or_init(read_input).clone()
}

/// The content of an ordinary file of at most `most_bytes`.
pub fn read_bytes(path: &Path, most_bytes: u64) -> Result<Vec<u8>, Fault> {
    let metadata = fs::metadata(path).map_err(unreadable)?;
    if !metadata.is_file() {
        return Err(Fault::new("this is not an ordinary file", "name a file, not a folder, pipe or device"));
    }
    if metadata.len() > most_bytes {
        let cause = format!("the file has {} bytes; the limit is {most_bytes}", metadata.len());
        return Err(Fault::new(cause, "split it, or keep fewer points"));
    }
    fs::read(path).map_err(unreadable)
}

fn unreadable(error: std::io::Error) -> Fault {
    match error.kind() {
        ErrorKind::NotFound => {
            Fault::new("there is no such file", "a path in a scenario is relative to the file that names it")
        }
        _ => Fault::new(format!("the file cannot be read: {error}"), "check the path and its permissions"),
    }
}

/// Decodes UTF-8, UTF-16, or else Windows-1252, and makes every line end `\n`.
pub fn decode(bytes: Vec<u8>) -> Result<String, Fault> {
    refuse_other_formats(&bytes)?;
    let text = match encoding_by_first_bytes(&bytes) {
        Some(encoding) => decode_strictly(&bytes, encoding)?,
        None => match String::from_utf8(bytes) {
            Ok(text) => text,
            Err(error) => WINDOWS_1252.decode(error.as_bytes()).0.into_owned(),
        },
    };
    let mut text = with_plain_line_ends(text);
    // DOS ends a file with Ctrl-Z, and some loggers pad it with zeros.
    text.truncate(text.trim_end_matches(['\u{1A}', '\0']).len());
    if text.contains('\0') {
        return Err(Fault::new("the file has zero bytes in it, so it is not text", SAVE_AS_UTF_8));
    }
    Ok(text)
}

/// Names the formats that are easily mistaken for a text file, and that their first bytes give away.
fn refuse_other_formats(bytes: &[u8]) -> Result<(), Fault> {
    match bytes {
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => Err(Fault::new("the file is in UTF-32", SAVE_AS_UTF_8)),
        [b'P', b'K', 3, 4, ..] => {
            Err(Fault::new("the file is a workbook or an archive, not text", "a workbook can only be a table"))
        }
        [0xD0, 0xCF, 0x11, 0xE0, ..] => {
            let cause = "the file is a workbook in the old `.xls` format, or one with a password";
            Err(Fault::new(cause, "save it as `.xlsx`, `.ods` or CSV, without a password"))
        }
        _ => Ok(()),
    }
}

/// The encoding that a byte order mark names. Without one, UTF-16 shows by a zero in every other byte.
fn encoding_by_first_bytes(bytes: &[u8]) -> Option<&'static Encoding> {
    match bytes {
        [1..=255, 0, 1..=255, 0, ..] => Some(UTF_16LE),
        [0, 1..=255, 0, 1..=255, ..] => Some(UTF_16BE),
        _ => Encoding::for_bom(bytes).map(|(encoding, _)| encoding),
    }
}

/// The text without its byte order mark. A malformed byte is refused rather than replaced.
fn decode_strictly(bytes: &[u8], encoding: &'static Encoding) -> Result<String, Fault> {
    match encoding.decode_without_bom_handling_and_without_replacement(bytes) {
        Some(text) => Ok(text.trim_start_matches('\u{FEFF}').to_owned()),
        None => Err(Fault::new(format!("the file starts as {} but does not go on so", encoding.name()), SAVE_AS_UTF_8)),
    }
}

/// Replaces `\r\n` and `\r` by `\n`. It works in place, since a table may fill much of the memory allowed.
fn with_plain_line_ends(text: String) -> String {
    if !text.contains('\r') {
        return text;
    }
    let mut bytes = text.into_bytes();
    let mut follows_return = false;
    bytes.retain_mut(|byte| {
        let is_second_half = follows_return && *byte == b'\n';
        follows_return = *byte == b'\r';
        if follows_return {
            *byte = b'\n';
        }
        !is_second_half
    });
    String::from_utf8(bytes).expect("only ASCII bytes were changed")
}

/// The first bytes that look as if they had been decoded with the wrong encoding, such as `Ã¼` for `ü`.
pub fn garbled(text: &str) -> Option<Range<usize>> {
    let runs = text.split(|character| !is_in_upper_half_of_windows_1252(character));
    let garbled = runs.filter(|run| !run.is_empty()).find(|run| is_garbled(run))?;
    place_in(text, garbled)
}

fn is_in_upper_half_of_windows_1252(character: char) -> bool {
    ('\u{80}'..='\u{FF}').contains(&character) || "€‚ƒ†‡ˆ‰Š‹ŒŽ˜™š›œžŸ".contains(character)
}

/// Whether a `run` of characters beyond ASCII is one that no Western language has.
fn is_garbled(run: &str) -> bool {
    const UTF_8_LEAD_BYTES: &str = "ÂÃÎ";
    const RARE_SIGNS: &str = "¤¦¨¬¯¸¹";
    let run: Vec<char> = run.chars().collect();
    let has_misread_utf_8 = run.windows(2).any(|pair| UTF_8_LEAD_BYTES.contains(pair[0]) && !pair[1].is_uppercase());
    let has_rare_sign = run.len() > 1 && run.iter().any(|&character| RARE_SIGNS.contains(character));
    // A word in another script becomes a long run. One of equal characters is only a rule or a row of dots.
    let is_long_and_varied = run.len() > 3 && run.iter().any(|&character| character != run[0]);
    has_misread_utf_8 || has_rare_sign || is_long_and_varied
}

/// Whether a character could steer a terminal, reorder what is shown, or make XML ill-formed.
pub fn is_unprintable(character: char) -> bool {
    character.is_control()
        || matches!(character, '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}' | '\u{FFFE}' | '\u{FFFF}')
}

/// The path as text that is safe to print on a terminal.
pub fn printable_path(path: &Path) -> String {
    printable(&path.to_string_lossy())
}

/// The text on one line, with nothing in it but what can be shown.
pub fn printable(text: &str) -> String {
    text.chars().map(printable_character).collect()
}

fn printable_character(character: char) -> char {
    if !is_unprintable(character) {
        character
    } else if character.is_whitespace() {
        ' '
    } else {
        char::REPLACEMENT_CHARACTER
    }
}

/// A user's text for a message: in backticks, on one line and not too long.
pub fn quoted(text: &str) -> String {
    let shown: String = text.chars().take(LONGEST_QUOTE).collect();
    let ellipsis = if shown.len() < text.len() { "…" } else { "" };
    format!("`{}{ellipsis}`", printable(&shown))
}

/// Such as "a, b and c", where the `conjunction` is "and".
pub fn listed<S: Borrow<str>>(items: &[S], conjunction: &str) -> String {
    match items {
        [others @ .., last] if !others.is_empty() => format!("{} {conjunction} {}", others.join(", "), last.borrow()),
        _ => items.concat(),
    }
}

pub fn capitalised(words: &str) -> String {
    let mut letters = words.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_encoding_and_line_end_gives_the_same_text() {
        let utf16 =
            |mark: &str, bytes: fn(u16) -> [u8; 2]| format!("{mark}5 µA\r\n²").encode_utf16().flat_map(bytes).collect();
        let files: [Vec<u8>; 6] = [
            "5 µA\n²".into(),
            "\u{FEFF}5 µA\r²\u{1A}".into(),
            b"5 \xB5A\r\n\xB2".into(),
            utf16("\u{FEFF}", u16::to_le_bytes),
            utf16("\u{FEFF}", u16::to_be_bytes),
            utf16("", u16::to_le_bytes),
        ];
        for bytes in files {
            assert_eq!(decode(bytes).unwrap(), "5 µA\n²");
        }
    }

    #[test]
    fn other_and_mixed_encodings_are_noticed() {
        let found =
            |bytes: &[u8]| decode(bytes.into()).map(|text| garbled(&text).map(|place| text[place].to_owned())).unwrap();
        assert_eq!(found(b"Pr\xC3\xBCfung f\xFCr").as_deref(), Some("Ã¼"));
        assert_eq!(found(b"Pr\xA8\xB9fung").as_deref(), Some("¨¹"));
        assert_eq!(found(b"\xEA\xE0\xE1\xE5\xEB\xFC").as_deref(), Some("êàáåëü"));
        assert_eq!(found("Größe 4 mm², ±3°, «câblé», AÇÃO, ÃÉ, кабель, 电缆 ······".as_bytes()), None);
    }

    #[test]
    fn what_is_not_text_is_named() {
        assert!(decode(b"PK\x03\x04...".into()).unwrap_err().cause.contains("workbook"));
        assert!(decode(b"\xFF\xFE\0\0a\0\0\0".into()).unwrap_err().cause.contains("UTF-32"));
        assert!(decode(b"\xEF\xBB\xBF\xB5".into()).unwrap_err().cause.contains("UTF-8"));
    }
}
