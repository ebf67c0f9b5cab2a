//! Finds the files of a Marxan problem: by `input.dat` if there is one, and otherwise by their usual names.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use encoding_rs::Encoding;

use crate::number::Decimal;
use crate::read::{Side, Source, Sources};
use crate::words::quoted;

const PARAMETERS: &str = "input.dat";
const USUAL_FOLDER: &str = "input";

/// The parameter that names each file, and its usual name: the amounts, the planning units and the features.
const FILES: [(&str, &str); 3] = [("PUVSPRNAME", "puvspr.dat"), ("PUNAME", "pu.dat"), ("SPECNAME", "spec.dat")];

/// Parameters that name files of rules which are not modelled.
const REFUSED: [(&str, &str); 2] = [("BLOCKDEFNAME", "block definitions"), ("ZONESNAME", "zones")];

/// Parameters that change Marxan's objective unless they are 0, and what is said of them.
const NOTED: [(&str, &str); 1] = [("COSTTHRESH", "the cost threshold is not applied; --budget sets a firm one")];

/// No parameter file is longer.
const MAX_PARAMETER_BYTES: u64 = 1 << 16;

pub struct Folder {
    /// Parameter files in a folder that has no `input.dat`.
    unused: Vec<PathBuf>,
    parameters: Option<(PathBuf, Source)>,
    files: [PathBuf; 3],
}

impl Folder {
    /// Whether a path can only mean a Marxan problem: it is a folder, or a parameter file.
    pub fn is_meant(path: &Path) -> bool {
        path.is_dir() || is_parameter_file(path)
    }

    /// `path` is the folder, or a parameter file.
    pub fn find(path: &Path) -> Result<Self> {
        let (root, parameters) = match path.parent() {
            Some(parent) if !path.is_dir() => (parent, Some(path.to_owned())),
            _ => (path, entry(path, PARAMETERS)),
        };
        let unused = if parameters.is_none() { parameter_files(path) } else { Vec::new() };
        let advice = unused.first().map_or(String::new(), |file| format!("; give {} instead", file.display()));
        let parameters = parameters.map(|path| Source::open(&path, &mut None).map(|text| (path, text))).transpose()?;
        let stated = |key| parameters.as_ref().and_then(|(_, source)| parameter(source, key));
        // A folder that has moved keeps the path that it had.
        let folders =
            [stated("INPUTDIR").and_then(|name| entry(root, name)), Some(root.into()), entry(root, USUAL_FOLDER)];
        let name = |(key, usual)| stated(key).unwrap_or(usual);
        let has_any = |folder: &PathBuf| FILES.into_iter().any(|file| entry(folder, name(file)).is_some());
        let Some(folder) = folders.into_iter().flatten().find(has_any) else {
            let [amounts, units, features] = FILES.map(name);
            let what = if path.is_dir() { "it is a folder, but it holds" } else { "it leads to" };
            bail!("cannot read {}: {what} none of Marxan's {units}, {features} and {amounts}{advice}", path.display());
        };
        let find = |file| {
            entry(&folder, name(file)).with_context(|| {
                format!("cannot read {}: Marxan's {} is missing{advice}", path.display(), quoted(name(file)))
            })
        };
        let files = [find(FILES[0])?, find(FILES[1])?, find(FILES[2])?];
        Ok(Self { unused, parameters, files })
    }

    pub fn into_paths(self) -> impl Iterator<Item = PathBuf> {
        self.files.into_iter().chain(self.parameters.map(|(path, _)| path))
    }

    pub fn open(&self, code_page: &mut Option<&'static Encoding>) -> Result<Sources> {
        let [amounts, units, features] = self.files.each_ref().map(|path| Source::open(path, code_page));
        let files = Sources::new(amounts?).with(Side::Units, units?).with(Side::Features, features?);
        for file in &self.unused {
            files.main.note(format!("{} is not used; to use it, give it in place of its folder", file.display()));
        }
        let Some((_, parameters)) = &self.parameters else { return Ok(files) };
        for key in FILES.map(|(key, _)| key).into_iter().chain(["INPUTDIR"]) {
            let last = parameter(parameters, key);
            if let Some(last) = last.filter(|last| values(parameters, key).any(|value| value != *last)) {
                let name = &parameters.name;
                files
                    .main
                    .note(format!("{key} is repeated in {name}; as in Marxan, the last counts: {}", quoted(last)));
            }
        }
        for (key, what) in REFUSED {
            let cause =
                format!("{key} names a file of {what}, which are not modelled; remove it to solve without them");
            ensure!(parameter(parameters, key).is_none(), parameters.error(cause));
        }
        for (key, note) in NOTED {
            if parameter(parameters, key).is_some_and(|text| !text.parse().is_ok_and(|x: Decimal| x.is_zero())) {
                files.main.note(format!("{key} in {}: {note}", parameters.name));
            }
        }
        Ok(files)
    }
}

/// Whether a file names Marxan's files or their folder. Under Marxan's own name for it, one such line will do.
fn is_parameter_file(path: &Path) -> bool {
    let is_named = path.file_name().is_some_and(|name| name.eq_ignore_ascii_case(PARAMETERS));
    let has_keys = |source: Source| {
        let keys = FILES.map(|(key, _)| key).into_iter().chain(["INPUTDIR"]);
        keys.filter(|key| parameter(&source, key).is_some()).count() >= if is_named { 1 } else { 2 }
    };
    let is_short = fs::metadata(path).is_ok_and(|found| found.is_file() && found.len() <= MAX_PARAMETER_BYTES);
    is_short && Source::open(path, &mut None).is_ok_and(has_keys)
}

fn parameter_files(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path());
    let is_data = |path: &PathBuf| path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("dat"));
    let mut files: Vec<PathBuf> = paths.filter(is_data).filter(|path| is_parameter_file(path)).collect();
    files.sort();
    files
}

/// The rest of each line that starts with a key.
fn values<'s>(source: &'s Source, key: &str) -> impl Iterator<Item = &'s str> {
    let pairs = source.lines().filter_map(|line| line.split_once(char::is_whitespace));
    pairs.filter(move |(word, _)| *word == key).map(|(_, value)| value.trim().trim_matches('"'))
}

/// A key's value. As in Marxan, the last counts, and `NULL` names no file.
fn parameter<'s>(source: &'s Source, key: &str) -> Option<&'s str> {
    values(source, key).last().filter(|&value| value != "NULL")
}

/// A path from a folder, as Windows would find it: with either slash, and in any case.
fn entry(folder: &Path, name: &str) -> Option<PathBuf> {
    let step = |folder: PathBuf, part: &str| {
        let listed = if folder.as_os_str().is_empty() { Path::new(".") } else { &folder };
        let names = || fs::read_dir(listed).into_iter().flatten().flatten().map(|entry| entry.file_name());
        let alike = || names().filter(|name| name.eq_ignore_ascii_case(part)).min().map(|name| folder.join(name));
        Some(folder.join(part)).filter(|exact| exact.exists()).or_else(alike)
    };
    let exact = Some(folder.join(name)).filter(|exact| exact.exists());
    exact.or_else(|| name.split(['/', '\\']).filter(|part| !part.is_empty()).try_fold(folder.to_owned(), step))
}
