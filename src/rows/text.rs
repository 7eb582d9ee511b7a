//! Decodes a stream piece by piece, by the rules for whole files.

use std::io::{self, Read};
use std::path::Path;

use encoding_rs::{Decoder, DecoderResult, Encoding, UTF_8, WINDOWS_1252};
use lacevm_compiler::load::decode;
use lacevm_vm::{Diagnostic, ErrorKind, Limits};

use super::malformed;

const PIECE: usize = 64 << 10;
/// The header is looked for in this many lines, unless they are longer than `SAMPLE_BYTES` together.
pub(super) const SAMPLE_LINES: usize = 50;
const SAMPLE_BYTES: usize = 1 << 20;

/// The part of a file that has been decoded and not yet used.
pub(super) struct Text<'a> {
    pub(super) name: String,
    pub(super) limits: Limits,
    pub(super) report: Box<dyn FnMut(crate::Diagnostic) + Send + 'a>,
    /// The line on which `rest` starts.
    pub(super) line: u64,
    reader: Box<dyn Read + Send + 'a>,
    label: Option<String>,
    /// There is none while the file has declared no encoding and shown only ASCII.
    decoder: Option<Decoder>,
    bytes: Vec<u8>,
    text: String,
    used: usize,
    state: State,
}

enum State {
    Unread,
    Reading,
    Ended,
    /// The error waits until the text before it is used up.
    Failed(Diagnostic),
}

impl<'a> Text<'a> {
    pub(super) fn new(name: &str, reader: Box<dyn Read + Send + 'a>, label: Option<String>, limits: Limits) -> Self {
        Self {
            name: name.to_owned(),
            limits,
            report: Box::new(drop),
            line: 1,
            reader,
            label,
            decoder: None,
            bytes: Vec::new(),
            text: String::new(),
            used: 0,
            state: State::Unread,
        }
    }

    pub(super) fn rest(&self) -> &str {
        &self.text[self.used..]
    }

    /// Whether nothing follows `rest`.
    pub(super) fn is_complete(&self) -> bool {
        matches!(self.state, State::Ended)
    }

    pub(super) fn advance(&mut self, bytes: usize, lines: u64) {
        self.used += bytes;
        self.line += lines;
    }

    pub(super) fn has_extension(&self, extensions: &[&str]) -> bool {
        let own = Path::new(&self.name).extension().unwrap_or_default();
        extensions.iter().any(|extension| own.eq_ignore_ascii_case(extension))
    }

    pub(super) fn warn(&mut self, message: String) {
        (self.report)(crate::Diagnostic(Diagnostic::warning(ErrorKind::Data, message)));
    }

    /// Reads enough to tell the file's format, and to find its header or first row.
    pub(super) fn read_sample(&mut self) -> Result<(), Diagnostic> {
        while matches!(self.state, State::Unread | State::Reading) {
            let lines = line_breaks(self.rest().trim_start());
            if lines >= SAMPLE_LINES as u64 || lines >= 2 && self.rest().len() >= SAMPLE_BYTES {
                break;
            }
            if lines < 2 && self.rest().len() / 2 > self.limits.max_source {
                return Err(self.too_long());
            }
            self.read_more()?;
        }
        match &self.state {
            State::Failed(error) if line_breaks(self.rest()) < SAMPLE_LINES as u64 => Err(error.clone()),
            _ => Ok(()),
        }
    }

    /// The error for the row at the start of `rest`.
    pub(super) fn too_long(&self) -> Diagnostic {
        self.limits.source_exceeded(&format!("the row at line {} of {}", self.line, self.name))
    }

    /// Adds to `rest` about as much as it has, so that a long row is scanned only a few times.
    pub(super) fn read_more(&mut self) -> Result<(), Diagnostic> {
        if let State::Failed(error) = &self.state {
            return Err(error.clone());
        }
        self.text.drain(..std::mem::take(&mut self.used));
        self.bytes.clear();
        let is_first = matches!(self.state, State::Unread);
        self.read_bytes(self.text.len().min(self.limits.max_source / 4).max(PIECE))?;
        if is_first {
            self.read_start()?;
        }
        if self.decoder.is_none() && !self.bytes.is_ascii() {
            self.guess()?;
        }
        self.decode();
        Ok(())
    }

    fn read_bytes(&mut self, count: usize) -> Result<(), Diagnostic> {
        self.bytes.reserve(count);
        let read = self.reader.by_ref().take(count as u64).read_to_end(&mut self.bytes);
        let read = read.map_err(|error| unreadable(&self.name, &error))?;
        self.state = if read < count { State::Ended } else { State::Reading };
        Ok(())
    }

    fn read_start(&mut self) -> Result<(), Diagnostic> {
        if self.bytes.starts_with(b"PK\x03\x04") || self.bytes.starts_with(b"\xD0\xCF\x11\xE0") {
            return Err(malformed(format!("{} is a workbook or an archive: save the sheet as CSV", self.name)));
        }
        if let Some((encoding, mark)) = decode::declared(&self.name, &self.bytes, self.label.as_deref())? {
            self.bytes.drain(..mark);
            self.decoder = Some(encoding.new_decoder_without_bom_handling());
        }
        Ok(())
    }

    /// Settles the encoding by the first bytes that are not ASCII, and a piece of what follows them.
    fn guess(&mut self) -> Result<(), Diagnostic> {
        if !self.is_complete() {
            self.read_bytes(PIECE)?;
        }
        let fault = str::from_utf8(&self.bytes).err().filter(|fault| fault.error_len().is_some() || self.is_complete());
        let mut encoding: &'static Encoding = UTF_8;
        if let Some(fault) = fault
            && decode::reads_as_windows_1252(&self.bytes)
        {
            let line = self.last_line() + line_breaks(&String::from_utf8_lossy(&self.bytes[..fault.valid_up_to()]));
            (self.report)(crate::Diagnostic(decode::guessed(&self.name, line as usize)));
            encoding = WINDOWS_1252;
        }
        self.decoder = Some(encoding.new_decoder_without_bom_handling());
        Ok(())
    }

    fn decode(&mut self) {
        let is_last = self.is_complete();
        let Some(decoder) = &mut self.decoder else {
            return self.text.push_str(str::from_utf8(&self.bytes).expect("it is ASCII"));
        };
        let mut bytes = &self.bytes[..];
        let result = loop {
            self.text.reserve(bytes.len() + 8);
            match decoder.decode_to_string_without_replacement(bytes, &mut self.text, is_last) {
                (DecoderResult::OutputFull, read) => bytes = &bytes[read..],
                (result, _) => break result,
            }
        };
        if result != DecoderResult::InputEmpty {
            let encoding = decoder.encoding();
            self.state = State::Failed(decode::undecodable(&self.name, self.last_line() as usize, encoding));
        }
    }

    fn last_line(&self) -> u64 {
        self.line + line_breaks(self.rest())
    }
}

/// How many of LF, CRLF and CR there are.
pub(super) fn line_breaks(text: &str) -> u64 {
    let bytes = text.as_bytes();
    memchr::memchr2_iter(b'\n', b'\r', bytes).filter(|&at| !bytes[at..].starts_with(b"\r\n")).count() as u64
}

pub(super) fn unreadable(name: &str, error: &io::Error) -> Diagnostic {
    Diagnostic::error(ErrorKind::Io, format!("cannot read {name}: {error}"))
}
