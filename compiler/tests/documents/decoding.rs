//! Files as people save them.

use encoding_rs::{Encoding, MACINTOSH, SHIFT_JIS, WINDOWS_1250, WINDOWS_1251, WINDOWS_1252};
use lacevm_compiler::load::{LoadOptions, Loader};
use lacevm_vm::Limits;

/// The text and the warnings, or the error.
fn read(bytes: &[u8], label: Option<&str>) -> Result<(String, Vec<String>), String> {
    let mut loader = Loader::new(LoadOptions { encoding: label.map(Into::into), ..LoadOptions::default() });
    let source = loader.main_reader("f", &mut &*bytes).map_err(|error| error.message.clone())?;
    Ok((source.text.clone(), loader.warnings.iter().map(|warning| warning.message.clone()).collect()))
}

fn encode(text: &str, encoding: &'static Encoding) -> Vec<u8> {
    encoding.encode(text).0.into_owned()
}

#[test]
fn a_byte_order_mark_decides() {
    let marked = "\u{FEFF}café 🦉";
    let little: Vec<u8> = marked.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let big: Vec<u8> = marked.encode_utf16().flat_map(u16::to_be_bytes).collect();
    for bytes in [marked.as_bytes(), &little, &big] {
        assert_eq!(read(bytes, None), Ok(("café 🦉".into(), vec![])));
        assert_eq!(read(bytes, Some("latin1")), Ok(("café 🦉".into(), vec![])));
    }
    assert!(read(&little[2..], None).unwrap_err().contains("--encoding utf-16le"));
    assert_eq!(read(&little[2..], Some("utf-16le")).unwrap().0, "café 🦉");
    assert!(read(&little[..little.len() - 1], None).unwrap_err().contains("not valid UTF-16LE at line 1"));
}

#[test]
fn western_text_is_read_as_windows_1252_with_a_warning() {
    for text in ["a\r\ncafé", "a\n„Grüße“, größer", "a\r« ça coûte 5 € »", "a\n¿Qué año?", "a\nit’s 20°C, informação"]
    {
        let warning = "f is not UTF-8 at line 2, and was read as Windows-1252".to_owned();
        assert_eq!(read(&encode(text, WINDOWS_1252), None), Ok((text.to_owned(), vec![warning])));
    }
}

#[test]
fn other_encodings_must_be_named() {
    let error = "f is not valid UTF-8 at line 2 (name its encoding with --encoding NAME)";
    let texts = [
        ("a\nпривет", WINDOWS_1251),
        ("a\nこんにちは", SHIFT_JIS),
        ("a\nアイス", SHIFT_JIS),
        ("a\nmały pająk", WINDOWS_1250),
        ("a\ncafé", MACINTOSH),
    ];
    for (text, encoding) in texts {
        assert_eq!(read(&encode(text, encoding), None).unwrap_err(), error, "{text}");
        assert_eq!(read(&encode(text, encoding), Some(encoding.name())), Ok((text.to_owned(), vec![])));
    }
    assert_eq!(read(b"caf\xC3\xA9\ncaf\xE9", None).unwrap_err(), error);
    assert_eq!(read(b"a", Some("klingon")).unwrap_err(), "unknown encoding: klingon");
}

#[test]
fn an_endless_stream_stops_at_the_source_limit() {
    let limits = Limits { max_source: 1000, ..Limits::default() };
    let mut loader = Loader::new(LoadOptions { limits, ..LoadOptions::default() });
    assert!(loader.main_reader("f", &mut std::io::repeat(b' ')).unwrap_err().message.contains("--max-source"));
    assert!(loader.main_reader("f", &mut &[b' '; 1000][..]).is_ok());
}
