//! A file's text, whatever its encoding and line ends, and messages that point into it.

use std::cell::RefCell;
use std::fmt::Display;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use anyhow::{Context, Error, Result, anyhow, bail, ensure};
use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252, WINDOWS_1257};

use super::workbook::{self, Sheet};
use crate::words::quoted;

/// The largest file that is read: 1 GiB.
const MAX_BYTES: u64 = 1 << 30;

/// How much of a file is looked at to tell whether it is text at all.
const SAMPLE_BYTES: usize = 4096;

/// How the files start in which a GIS keeps its layers.
const GIS_FILES: [(&[u8], &str); 4] = [
    (b"SQLite format 3\0", "a GeoPackage or another database"),
    (b"\0\0\x27\x0a", "a shapefile"),
    (b"PAR1\x15", "a Parquet file"),
    (b"<?xml ", "XML, as KML and GPX are"),
];

pub struct Source {
    pub name: String,
    /// Every line ends in `\n` alone.
    pub text: String,
    /// Present if the text is a workbook's sheet as CSV.
    pub(super) sheet: Option<Sheet>,
    notes: RefCell<Vec<String>>,
}

impl Source {
    /// The file that a path means, and the sheet that it names, as `plan.xlsx#Costs` does.
    pub fn locate(path: &Path) -> (&Path, Option<&str>) {
        let whole = path.to_str().filter(|_| !path.exists()).unwrap_or_default();
        let mut splits = whole.match_indices('#').map(|(at, _)| (Path::new(&whole[..at]), Some(&whole[at + 1..])));
        splits.find(|(file, _)| file.is_file()).unwrap_or((path, None))
    }

    /// Reads a file, or standard input for `-`. See [`Source::decode`] for `code_page`.
    pub fn open(path: &Path, code_page: &mut Option<&'static Encoding>) -> Result<Self> {
        let stdin = path == Path::new("-");
        let name = if stdin { "standard input".into() } else { path.display().to_string() };
        let (path, sheet) = Self::locate(path);
        let bytes = if stdin {
            read_text(io::stdin().lock())
        } else {
            File::open(path).map_err(Error::from).and_then(|file| {
                check_size(file.metadata()?.len())?;
                read_text(file)
            })
        };
        let bytes = bytes.with_context(|| format!("cannot read {name}"))?;
        if sheet.is_some() { Self::unpack(name, &bytes, sheet) } else { Self::decode(name, bytes, code_page) }
    }

    fn unpack(name: String, bytes: &[u8], sheet: Option<&str>) -> Result<Self> {
        let (sheet, text) = workbook::read(bytes, sheet, workbook::MAX_UNPACKED_BYTES)
            .with_context(|| format!("cannot read {name}"))?;
        let notes = RefCell::new(sheet.notes.iter().map(|note| format!("{name}: {note}")).collect());
        Self { name, text, sheet: Some(sheet), notes }.tidy()
    }

    pub fn from_text(name: &str, text: &str) -> Result<Self> {
        Self::decode(name.into(), text.into(), &mut None)
    }

    /// `code_page` is for text that is not Unicode. If it is `None`, a guess is stored in it, so that the files of
    /// one problem all spell a name alike.
    pub fn decode(name: String, bytes: Vec<u8>, code_page: &mut Option<&'static Encoding>) -> Result<Self> {
        if workbook::is_zip(&bytes) {
            return Self::unpack(name, &bytes, None);
        }
        let mut source = Self { name, text: String::new(), sheet: None, notes: RefCell::default() };
        source.text = match unicode_form(&bytes) {
            Some((encoding, mark)) => source.convert(&bytes[mark..], encoding)?,
            None => match String::from_utf8(bytes) {
                Ok(text) => text,
                Err(error) => match code_page.is_none().then(|| source.mend(error.as_bytes())).flatten() {
                    Some(text) => text,
                    None => source
                        .convert(error.as_bytes(), code_page.get_or_insert_with(|| source.guess(error.as_bytes())))?,
                },
            },
        };
        source.tidy()
    }

    fn tidy(mut self) -> Result<Self> {
        if self.text.contains('\r') {
            self.text = self.text.replace("\r\n", "\n").replace('\r', "\n");
        }
        self.strip_wrapping();
        ensure!(!self.text.trim().is_empty(), "{} is empty", self.name);
        Ok(self)
    }

    fn convert(&self, bytes: &[u8], encoding: &'static Encoding) -> Result<String> {
        let (text, broken) = encoding.decode_without_bom_handling(bytes);
        if broken {
            let line = text.split('\u{fffd}').next().map_or(0, |good| good.matches('\n').count()) + 1;
            let cause = format!("this is not valid {}; save the file as UTF-8, or give --encoding", encoding.name());
            return Err(self.error_on(line, cause));
        }
        Ok(text.into_owned())
    }

    /// UTF-8 in which some letters, each among ASCII, were typed in Western Windows' code page.
    fn mend(&self, bytes: &[u8]) -> Option<String> {
        let (mut text, mut has_utf8, mut first_stray) = (String::new(), false, None);
        for chunk in bytes.utf8_chunks() {
            let (valid, stray) = (chunk.valid(), chunk.invalid());
            let is_wide = |c: char| !c.is_ascii();
            if (first_stray.is_some() && valid.starts_with(is_wide)) || (!stray.is_empty() && valid.ends_with(is_wide))
            {
                return None;
            }
            has_utf8 |= !valid.is_ascii();
            text += valid;
            first_stray = first_stray.or((!stray.is_empty()).then_some(text.len()));
            text += &WINDOWS_1252.decode_without_bom_handling(stray).0;
        }
        let line = 1 + text[..first_stray.filter(|_| has_utf8)?].matches('\n').count();
        self.note(format!("line {line} has a byte that is not UTF-8; read such bytes as windows-1252"));
        Some(text)
    }

    fn guess(&self, bytes: &[u8]) -> &'static Encoding {
        let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
        for line in bytes.split_inclusive(|&byte| byte == b'\n').filter(|line| !line.is_ascii()).take(10_000) {
            detector.feed(line, false);
        }
        detector.feed(b"\n", true);
        let mut encoding = detector.guess(None, Utf8Detection::Deny);
        // A few letters are too little evidence for a rare code page.
        let is_rare = encoding == WINDOWS_1257 || encoding.name().starts_with("ISO");
        if is_rare && bytes.iter().filter(|byte| !byte.is_ascii()).nth(20).is_none() {
            encoding = WINDOWS_1252;
        }
        self.note(format!("not UTF-8, so read as {}; give --encoding if names look wrong", encoding.name()));
        encoding
    }

    /// Removes a Markdown code fence and DOS's end-of-file mark. Line numbers stay as they are.
    fn strip_wrapping(&mut self) {
        self.text.truncate(self.text.trim_end_matches(['\u{1a}', '\0']).len());
        let inside = self.text.trim_end().strip_suffix("```").filter(|text| text.starts_with("```"));
        if let Some(text) = inside.and_then(|text| text.get(text.find('\n')?..)) {
            self.text = text.to_owned();
        }
    }

    pub fn has_extension(&self, wanted: &str) -> bool {
        Path::new(&self.name).extension().is_some_and(|extension| extension.eq_ignore_ascii_case(wanted))
    }

    /// The lines that are not blank, trimmed.
    pub fn lines(&self) -> impl Iterator<Item = &str> + Clone {
        self.text.lines().map(str::trim).filter(|line| !line.is_empty())
    }

    /// The line on which a slice of the text starts.
    pub fn line_of(&self, part: &str) -> usize {
        self.lines_of([part].into_iter()).sum()
    }

    /// [`Source::line_of`] for each of many slices, which come in order.
    pub fn lines_of<'a>(&self, parts: impl Iterator<Item = &'a str>) -> impl Iterator<Item = usize> {
        parts.scan((0, 1), |(counted, line), part| {
            let offset = self.offset_of(part);
            *line += self.text.as_bytes()[*counted..offset].iter().filter(|&&byte| byte == b'\n').count();
            *counted = offset;
            Some(*line)
        })
    }

    fn offset_of(&self, part: &str) -> usize {
        part.as_ptr().addr().saturating_sub(self.text.as_ptr().addr()).min(self.text.len())
    }

    pub fn error(&self, message: impl Display) -> Error {
        anyhow!("{}: {message}", self.name)
    }

    pub fn error_on(&self, line: usize, message: impl Display) -> Error {
        anyhow!("{}, {} {line}: {message}", self.name, if self.sheet.is_some() { "row" } else { "line" })
    }

    /// An error on the line where a slice of the text starts.
    pub fn error_at(&self, part: &str, message: impl Display) -> Error {
        self.error_on(self.line_of(part), message)
    }

    /// An error on the last line.
    pub fn error_at_end(&self, message: impl Display) -> Error {
        self.error_on(self.text.trim_end().lines().count(), message)
    }

    /// Records something that was assumed or left out.
    pub fn note(&self, message: impl Display) {
        self.notes.borrow_mut().push(format!("{}: {message}", self.name));
    }

    /// Records how the file was read, as the first of its notes.
    pub fn read_as(&self, form: impl Display) {
        let sheet = self.sheet.as_ref().map_or(String::new(), |sheet| format!("the sheet {} ", quoted(&sheet.name)));
        self.notes.borrow_mut().insert(0, format!("{}: read {sheet}as {form}", self.name));
    }

    pub fn take_notes(&self) -> Vec<String> {
        self.notes.take()
    }
}

fn check_size(bytes: u64) -> Result<()> {
    ensure!(bytes <= MAX_BYTES, "it is larger than the limit of 1 GiB");
    Ok(())
}

fn read_text(mut reader: impl Read) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    reader.by_ref().take(SAMPLE_BYTES as u64).read_to_end(&mut bytes)?;
    if let Some((_, kind)) = GIS_FILES.iter().find(|(start, _)| bytes.starts_with(start)) {
        bail!("it is {kind}; export the layer as GeoJSON or CSV, with a GIS or ogr2ogr");
    }
    match bytes[..] {
        [0xd0, 0xcf, 0x11, 0xe0, ..] => bail!("it is an old or encrypted workbook; save it as .xlsx or CSV"),
        [0x1f, 0x8b, ..] => bail!("it is compressed; unpack it first"),
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => bail!("it is UTF-32; save it as UTF-8"),
        _ => {}
    }
    let controls = bytes.iter().filter(|&&byte| matches!(byte, 0..9 | 14..26 | 28..32)).count();
    let is_text = unicode_form(&bytes).is_some() || controls <= 4 + bytes.len() / 16;
    ensure!(is_text || workbook::is_zip(&bytes), "it is not a text file");
    if bytes.len() == SAMPLE_BYTES {
        reader.take(MAX_BYTES).read_to_end(&mut bytes)?;
    }
    check_size(bytes.len() as u64)?;
    Ok(bytes)
}

/// The encoding that a byte-order mark or UTF-16's zero bytes show, and the length of the mark.
fn unicode_form(bytes: &[u8]) -> Option<(&'static Encoding, usize)> {
    Encoding::for_bom(bytes).or_else(|| {
        let sample = &bytes[..bytes.len().min(SAMPLE_BYTES)];
        let zeros = |first| sample.iter().skip(first).step_by(2).filter(|&&byte| byte == 0).count();
        let mostly = |these: usize, those: usize| these > sample.len() / 4 && those < these / 8 + 1;
        let (even, odd) = (zeros(0), zeros(1));
        [(UTF_16LE, mostly(odd, even)), (UTF_16BE, mostly(even, odd))]
            .iter()
            .find(|form| form.1)
            .map(|form| (form.0, 0))
    })
}
