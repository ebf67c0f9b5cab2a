//! Standard output, standard error and files. A file is replaced whole or not at all.

use std::fmt::Display;
use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use tempfile::NamedTempFile;

pub fn note(message: impl Display) {
    complain("note", message);
}

/// There is nowhere to report a failure to write here.
pub fn complain(kind: &str, message: impl Display) {
    let _ = writeln!(io::stderr(), "{kind}: {message}");
}

/// A reader that has gone away, as `head` does, is not an error.
pub fn print(text: &str) -> Result<()> {
    let mut stdout = io::stdout().lock();
    match stdout.write_all(text.as_bytes()).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(error).context("cannot write to standard output")
        }
        _ => Ok(()),
    }
}

pub fn is_stdout(path: &Path) -> bool {
    path == Path::new("-")
}

/// Refuses, before any long work, a path that cannot be written or that is one of the other files.
pub fn check(outputs: &[Option<&Path>], inputs: impl Iterator<Item = PathBuf>) -> Result<()> {
    let mut taken: Vec<PathBuf> = inputs.map(|path| resolve(&path)).collect();
    for &path in outputs.iter().flatten().filter(|&&path| !is_stream(path)) {
        ensure!(!taken.contains(&resolve(path)), "cannot write {}: it is another file of this run", path.display());
        stage(path, "")?;
        taken.push(resolve(path));
    }
    Ok(())
}

/// Writes every text beside its file first, so that a failure leaves all the files as they were.
pub fn save(outputs: &[(&Path, String)]) -> Result<()> {
    let files = outputs.iter().filter(|(path, _)| !is_stream(path));
    let staged = files.map(|(path, text)| Ok((path, stage(path, text)?))).collect::<Result<Vec<_>>>()?;
    for (path, text) in outputs.iter().filter(|(path, _)| is_stream(path)) {
        if is_stdout(path) {
            print(text)?;
        } else {
            fs::write(path, text).with_context(|| format!("cannot write {}", path.display()))?;
        }
    }
    for (path, file) in staged {
        file.persist(resolve(path)).with_context(|| format!("cannot write {}", path.display()))?;
    }
    Ok(())
}

/// Standard output, a pipe or a device: written in place.
fn is_stream(path: &Path) -> bool {
    is_stdout(path)
        || path.starts_with("/dev/stdout")
        || fs::metadata(path).is_ok_and(|found| !found.is_file() && !found.is_dir())
}

/// The file that a path leads to, so that a symbolic link is written through.
fn resolve(path: &Path) -> PathBuf {
    fs::canonicalize(path).or_else(|_| std::path::absolute(path)).unwrap_or_else(|_| path.into())
}

fn stage(path: &Path, text: &str) -> Result<NamedTempFile> {
    let write = || {
        let (target, mut builder) = (resolve(path), tempfile::Builder::new());
        let existing = fs::metadata(&target).ok();
        ensure!(!target.is_dir(), "it is a folder");
        ensure!(existing.as_ref().is_none_or(|found| !found.permissions().readonly()), "it is read-only");
        let folder = target.parent().filter(|folder| folder.is_dir()).context("its folder does not exist")?;
        #[cfg(unix)]
        builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
        let mut file = builder.prefix(".maxcover").tempfile_in(folder)?;
        if let Some(existing) = existing {
            file.as_file().set_permissions(existing.permissions())?;
        }
        file.write_all(text.as_bytes())?;
        file.as_file().sync_all()?;
        Ok(file)
    };
    write().with_context(|| format!("cannot write {}", path.display()))
}
