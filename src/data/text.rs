//! Files as text, whatever their encoding and line ends.

use std::fs;
use std::io::ErrorKind;
use std::ops::Range;
use std::path::Path;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::{Fault, place_in};

/// The text of a file of at most `most_bytes`, with `\n` for its line ends.
pub fn read(path: &Path, most_bytes: u64) -> Result<String, Fault> {
    decode(read_bytes(path, most_bytes)?)
}

/// The content of an ordinary file of at most `most_bytes`.
pub fn read_bytes(path: &Path, most_bytes: u64) -> Result<Vec<u8>, Fault> {
    let unreadable = |error: std::io::Error| match error.kind() {
        ErrorKind::NotFound => {
            Fault::new("there is no such file", "a path in a scenario is relative to the file that names it")
        }
        _ => Fault::new(format!("the file cannot be read: {error}"), "check the path and its permissions"),
    };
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

/// UTF-8, UTF-16, or else Windows-1252.
pub fn decode(bytes: Vec<u8>) -> Result<String, Fault> {
    let save_as = "save it as plain text in UTF-8";
    let marked = match bytes[..] {
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => return Err(Fault::new("the file is in UTF-32", save_as)),
        [b'P', b'K', 3, 4, ..] => {
            return Err(Fault::new("the file is a workbook or an archive, not text", "a workbook can only be a table"));
        }
        [0xD0, 0xCF, 0x11, 0xE0, ..] => {
            let cause = "the file is a workbook in the old `.xls` format, or one with a password";
            return Err(Fault::new(cause, "save it as `.xlsx`, `.ods` or CSV, without a password"));
        }
        [1..=255, 0, 1..=255, 0, ..] => Some((UTF_16LE, 0)),
        [0, 1..=255, 0, 1..=255, ..] => Some((UTF_16BE, 0)),
        _ => Encoding::for_bom(&bytes),
    };
    let text = match marked {
        Some((encoding, mark)) => encoding
            .decode_without_bom_handling_and_without_replacement(&bytes[mark..])
            .ok_or_else(|| {
                Fault::new(format!("the file starts as {} but does not go on so", encoding.name()), save_as)
            })?
            .trim_start_matches('\u{FEFF}')
            .to_owned(),
        None => String::from_utf8(bytes).unwrap_or_else(|error| WINDOWS_1252.decode(error.as_bytes()).0.into_owned()),
    };
    let mut text = with_plain_line_ends(text);
    // DOS ends a file with Ctrl-Z, and some loggers pad it with zeros.
    text.truncate(text.trim_end_matches(['\u{1A}', '\0']).len());
    if text.contains('\0') {
        return Err(Fault::new("the file has zero bytes in it, so it is not text", save_as));
    }
    Ok(text)
}

/// In place, since a table may fill much of the memory allowed.
fn with_plain_line_ends(text: String) -> String {
    if !text.contains('\r') {
        return text;
    }
    let (mut bytes, mut kept, mut after_return) = (text.into_bytes(), 0, false);
    for index in 0..bytes.len() {
        let byte = bytes[index];
        bytes[kept] = if byte == b'\r' { b'\n' } else { byte };
        kept += usize::from(!(after_return && byte == b'\n'));
        after_return = byte == b'\r';
    }
    bytes.truncate(kept);
    String::from_utf8(bytes).expect("only ASCII bytes were changed")
}

/// The first bytes that look as if they had been decoded with the wrong encoding, such as `Ã¼` for `ü`.
pub fn garbled(text: &str) -> Option<Range<usize>> {
    let is_high = |c: char| ('\u{80}'..='\u{FF}').contains(&c) || "€‚ƒ†‡ˆ‰Š‹ŒŽ˜™š›œžŸ".contains(c);
    let is_garbled = |run: &&str| {
        let run: Vec<char> = run.chars().collect();
        let is_odd = |pair: &[char]| {
            "ÂÃÎ".contains(pair[0]) && !pair[1].is_uppercase() || pair.iter().any(|&c| "¤¦¨¬¯¸¹".contains(c))
        };
        run.windows(2).any(is_odd) || run.len() > 3 && run.iter().any(|&c| c != run[0])
    };
    place_in(text, text.split(|c| !is_high(c)).filter(|run| !run.is_empty()).find(is_garbled)?)
}

/// Whether a character could steer a terminal, reorder what is shown, or make XML ill-formed.
pub fn is_unprintable(character: char) -> bool {
    character.is_control()
        || matches!(character, '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}' | '\u{FFFE}' | '\u{FFFF}')
}

/// The text on one line, with nothing in it but what can be shown.
pub fn printable(text: &str) -> String {
    let shown = |c: char| {
        if !is_unprintable(c) {
            c
        } else if c.is_whitespace() {
            ' '
        } else {
            '\u{FFFD}'
        }
    };
    text.chars().map(shown).collect()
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
        files.into_iter().for_each(|bytes| assert_eq!(decode(bytes).unwrap(), "5 µA\n²"));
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
