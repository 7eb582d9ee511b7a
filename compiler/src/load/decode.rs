//! Turns bytes into text: by a byte-order mark, by the host's label, as UTF-8, or as plausible Windows-1252.
//!
//! [`decode`] does a whole file. A streaming reader asks [`declared`] about the first bytes; where that says nothing and
//! the bytes turn out not to be UTF-8, it asks [`reads_as_windows_1252`], and reports [`guessed`] or [`undecodable`].

use encoding_rs::{DecoderResult, Encoding, UTF_8, WINDOWS_1252};
use lacevm_vm::{Diagnostic, ErrorKind};

/// The text of a file, and what was amiss.
#[derive(Debug)]
pub struct Decoded {
    /// The text, without a byte-order mark. After an error, only good for showing the place.
    pub text: String,
    /// A warning or an error, and the offset in `text` that it is about.
    pub remark: Option<(Diagnostic, usize)>,
}

/// Decodes the file called `name`. `label` is the value of `--encoding`.
pub fn decode(name: &str, bytes: Vec<u8>, label: Option<&str>) -> Result<Decoded, Diagnostic> {
    if let Some((encoding, mark)) = declared(name, &bytes, label)? {
        let bytes = &bytes[mark..];
        let (text, malformed) = encoding.decode_without_bom_handling(bytes);
        let remark = malformed.then(|| {
            let good = decodable_prefix(encoding, bytes);
            (undecodable(name, last_line(&good), encoding), good.len())
        });
        return Ok(Decoded { text: text.into_owned(), remark });
    }
    let error = match String::from_utf8(bytes) {
        Ok(text) => return Ok(Decoded { text, remark: None }),
        Err(error) => error,
    };
    let (bytes, offset) = (error.as_bytes(), error.utf8_error().valid_up_to());
    let line = last_line(&String::from_utf8_lossy(&bytes[..offset]));
    Ok(if reads_as_windows_1252(bytes) {
        let offset = WINDOWS_1252.decode_without_bom_handling(&bytes[..offset]).0.len();
        let text = WINDOWS_1252.decode_without_bom_handling(bytes).0.into_owned();
        Decoded { text, remark: Some((guessed(name, line), offset)) }
    } else {
        let text = String::from_utf8_lossy(bytes).into_owned();
        Decoded { text, remark: Some((undecodable(name, line, UTF_8), offset)) }
    })
}

/// The encoding that a byte-order mark in `head`, or else `label`, declares, and the length of the mark.
pub fn declared(
    name: &str,
    head: &[u8],
    label: Option<&str>,
) -> Result<Option<(&'static Encoding, usize)>, Diagnostic> {
    let labelled = label.map(encoding_for).transpose()?;
    let refuse = |reason: String| Err(Diagnostic::error(ErrorKind::Encoding, format!("{name} {reason}")));
    let unmarked =
        |label| format!("has NUL bytes in line 1, like UTF-16 with no byte-order mark: try --encoding {label}");
    match (head, Encoding::for_bom(head).or(labelled.map(|encoding| (encoding, 0)))) {
        ([0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..], _) => {
            refuse("is UTF-32 from line 1, which no --encoding reads: save it as UTF-8".into())
        }
        ([1..=255, 0, 1..=255, 0, ..], None) => refuse(unmarked("utf-16le")),
        ([0, 1..=255, 0, 1..=255, ..], None) => refuse(unmarked("utf-16be")),
        (_, declared) => Ok(declared),
    }
}

/// The encoding that `label` names.
pub fn encoding_for(label: &str) -> Result<&'static Encoding, Diagnostic> {
    Encoding::for_label_no_replacement(label.as_bytes()).ok_or_else(|| {
        Diagnostic::error(ErrorKind::Usage, format!("unknown encoding: {label}"))
            .help("--encoding takes a label such as utf-8, utf-16le, windows-1251, macintosh or shift_jis")
    })
}

/// Whether `bytes`, which are not UTF-8, look like Western text. Nearly any bytes *decode* as Windows-1252, so this
/// looks for the signs of something else: binary data, damaged UTF-8, another script, or another code page.
pub fn reads_as_windows_1252(bytes: &[u8]) -> bool {
    let is_binary = |byte: &u8| matches!(byte, 0..=8 | 0x0E..=0x19 | 0x1C..=0x1F | 0x81 | 0x8D | 0x8F | 0x90 | 0x9D);
    if bytes.iter().any(is_binary) || is_damaged_utf8(bytes) {
        return false;
    }
    let (mut high, mut odd, mut run) = (0, 0, 0);
    for (at, &byte) in bytes.iter().enumerate() {
        let is_punctuation = matches!(byte, 0x80 | 0x85 | 0x91..=0x97 | 0xA0 | 0xAB | 0xBB);
        high += usize::from(!byte.is_ascii());
        run = if byte.is_ascii() || is_punctuation { 0 } else { run + 1 };
        if run == 0 {
            continue;
        }
        let after_lower = at > 0 && bytes[at - 1].is_ascii_lowercase();
        let before_lower = bytes.get(at + 1).is_some_and(u8::is_ascii_lowercase);
        odd += match byte {
            // Western words seldom have three accented letters in a row; other scripts have little else.
            _ if run == 3 => 3,
            _ if run > 3 => 1,
            // `ƒ` is all but unused, and starts each katakana in Shift_JIS, whose second byte may be ASCII.
            0x83 => 1,
            // Capitals and opening marks do not follow a small letter.
            0x82 | 0x84 | 0x86..=0x8C | 0x8E | 0x9F | 0xA1 | 0xBF | 0xC0..=0xD6 | 0xD8..=0xDE => {
                usize::from(after_lower)
            }
            // Nor do symbols stand inside a word.
            0xA2..=0xA9 | 0xAC | 0xAF | 0xB1..=0xB3 | 0xB6 | 0xB8 | 0xB9 | 0xBC..=0xBE => {
                usize::from(after_lower && before_lower)
            }
            _ => 0,
        };
    }
    odd * 4 <= high
}

/// The warning for a file that is read as Windows-1252.
pub fn guessed(name: &str, line: usize) -> Diagnostic {
    Diagnostic::warning(
        ErrorKind::Encoding,
        format!("{name} is not UTF-8 at line {line}, and was read as Windows-1252"),
    )
    .help("save it as UTF-8, or name its encoding with --encoding NAME")
}

/// The error for a file that is not in `encoding`.
pub fn undecodable(name: &str, line: usize, encoding: &'static Encoding) -> Diagnostic {
    let encoding = encoding.name();
    let message = format!("{name} is not valid {encoding} at line {line} (name its encoding with --encoding NAME)");
    Diagnostic::error(ErrorKind::Encoding, message)
}

/// Western text forms UTF-8 sequences only by chance (`ß“`), and then not those of Latin letters or punctuation.
fn is_damaged_utf8(bytes: &[u8]) -> bool {
    let (mut valid, mut invalid) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        for character in chunk.valid().chars().filter(|character| !character.is_ascii()) {
            if matches!(character, '\u{80}'..='\u{17F}' | '\u{2000}'..='\u{2BFF}' | '\u{1F000}'..='\u{1FFFF}') {
                return true;
            }
            valid += 1;
        }
        invalid += usize::from(!chunk.invalid().is_empty());
    }
    valid >= invalid.max(1)
}

fn decodable_prefix(encoding: &'static Encoding, mut bytes: &[u8]) -> String {
    let mut decoder = encoding.new_decoder_without_bom_handling();
    let mut text = String::new();
    loop {
        text.reserve(bytes.len() + 8);
        match decoder.decode_to_string_without_replacement(bytes, &mut text, true) {
            (DecoderResult::OutputFull, read) => bytes = &bytes[read..],
            _ => return text,
        }
    }
}

fn last_line(text: &str) -> usize {
    1 + text.matches(['\n', '\r']).count() - text.matches("\r\n").count()
}
