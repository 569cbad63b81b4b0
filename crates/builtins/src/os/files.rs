//! Files and directories as wholes: testing, listing, making, moving and deleting them.

use super::environment::Environment;
use super::names::{FilePath, absolute, bundled, normalise, unify_path};
use crate::access::{self, require};
use crate::bundle::Bundle;
use crate::io::options::{Setting, meaning};
use crate::io::{Mode, Request, reason};
use crate::text::any_text;
use ronri_machine::{FromTerm, Machine, Outcome, State};
use ronri_macros::builtin;
use ronri_term::{Atom, Cell, Error, Result};
use rustix::fs::Access;
use rustix::io::Errno;
use std::fs;
use std::hash::BuildHasher;
use std::io::{self, ErrorKind};
use std::os::unix::fs::{MetadataExt, OpenOptionsExt};
use std::path::{Path, PathBuf};

/// The ISO error for an action on a file that the system refused.
pub fn file_error(error: &io::Error, action: &'static str, kind: &'static str, culprit: Cell) -> Error {
    let formal = match error.kind() {
        ErrorKind::NotFound | ErrorKind::NotADirectory => Error::existence(kind, culprit),
        ErrorKind::InvalidInput | ErrorKind::InvalidFilename => Error::domain("source_sink", culprit),
        ErrorKind::StorageFull | ErrorKind::QuotaExceeded => Error::resource("disk_space"),
        _ if matches!(Errno::from_io_error(error), Some(Errno::MFILE | Errno::NFILE)) => {
            Error::resource("open_files")
        }
        _ => Error::permission(action, kind, culprit),
    };
    formal.with_message(reason(error))
}

impl FilePath {
    fn attempt<'a, T>(
        &'a self,
        action: &'static str,
        kind: &'static str,
        operation: impl FnOnce(&'a Path) -> io::Result<T>,
    ) -> Result<T> {
        operation(&self.path).map_err(|error| file_error(&error, action, kind, self.term))
    }
}

/// File exists and is a regular file.
#[builtin]
fn exists_file(m: &mut Machine, file: FilePath) -> Outcome {
    Ok(file.path.is_file() || bundled(m, &file.path).is_some())
}

/// Directory exists and is a directory.
#[builtin]
fn exists_directory(m: &mut Machine, directory: FilePath) -> Outcome {
    Ok(directory.path.is_dir() || m.host.get::<Bundle>().has_directory(&normalise(&directory.path)))
}

/// File can be used in Mode: `none`, `exist`, `read`, `write`, `append`, `execute` or `search`. A file
/// that does not exist can be written if it can be made.
#[builtin]
fn access_file(m: &mut Machine, file: FilePath, mode: Atom) -> Outcome {
    const MODES: [(&str, Option<Access>); 7] = [
        ("none", None),
        ("exist", Some(Access::EXISTS)),
        ("read", Some(Access::READ_OK)),
        ("write", Some(Access::WRITE_OK)),
        ("append", Some(Access::WRITE_OK)),
        ("execute", Some(Access::EXEC_OK)),
        ("search", Some(Access::EXEC_OK)),
    ];
    let wanted = meaning(m, &MODES, mode.into()).ok_or_else(|| Error::domain("io_mode", mode.into()))?;
    if wanted.is_some_and(|it| it == Access::EXISTS || it == Access::READ_OK)
        && (bundled(m, &file.path).is_some() || m.host.get::<Bundle>().has_directory(&normalise(&file.path)))
    {
        return Ok(true);
    }
    Ok(wanted.is_none_or(|wanted| match (rustix::fs::access(&file.path, wanted), file.path.parent()) {
        (Err(Errno::NOENT), Some(parent)) if wanted == Access::WRITE_OK => {
            rustix::fs::access(parent, wanted).is_ok()
        }
        (result, _) => result.is_ok(),
    }))
}

/// File has Size bytes.
#[builtin]
fn size_file(m: &mut Machine, file: FilePath, size: Cell) -> Outcome {
    m.unify(size, file.attempt("size", "file", fs::metadata)?.size() as i64)
}

/// File was last changed at Time, in seconds since 1970.
#[builtin]
fn time_file(m: &mut Machine, file: FilePath, time: Cell) -> Outcome {
    let metadata = file.attempt("time", "file", fs::metadata)?;
    m.unify(time, metadata.mtime() as f64 + metadata.mtime_nsec() as f64 / 1e9)
}

fn is_same(first: &Path, second: &Path) -> bool {
    let identity = |path: &Path| path.metadata().map(|it| (it.dev(), it.ino())).ok();
    first == second || identity(first).is_some_and(|it| Some(it) == identity(second))
}

/// First and Second name one file.
#[builtin]
fn same_file(_m: &mut Machine, first: FilePath, second: FilePath) -> Outcome {
    Ok(is_same(&first.path, &second.path))
}

/// Deletes File.
#[builtin]
fn delete_file(_m: &mut Machine, file: FilePath) -> Outcome {
    file.attempt("delete", "file", fs::remove_file).map(|()| true)
}

/// Renames the file or directory Old to New, replacing any file of that name.
#[builtin]
fn rename_file(_m: &mut Machine, old: FilePath, new: FilePath) -> Outcome {
    old.attempt("rename", "file", fs::symlink_metadata)?;
    new.attempt("rename", "file", |path| fs::rename(&old.path, path)).map(|()| true)
}

/// Copies the file From to To, or into To if that is a directory.
#[builtin]
fn copy_file(_m: &mut Machine, from: FilePath, mut to: FilePath) -> Outcome {
    if let Some(name) = from.path.file_name().filter(|_| to.path.is_dir()) {
        to.path.push(name);
    }
    let regular = |path| {
        fs::metadata(path)?.is_file().then_some(path).ok_or_else(|| io::Error::other("not a regular file"))
    };
    from.attempt("copy", "file", |path| fs::File::open(regular(path)?))?;
    if is_same(&from.path, &to.path) {
        return Err(Error::permission("copy", "file", to.term).with_message("it is the same file"));
    }
    to.attempt("copy", "file", |path| fs::copy(&from.path, path)).map(|_| true)
}

/// Makes the new Directory.
#[builtin]
fn make_directory(_m: &mut Machine, directory: FilePath) -> Outcome {
    directory.attempt("create", "directory", fs::create_dir).map(|()| true)
}

/// Makes Directory and those above it, as far as they are missing.
#[builtin]
fn make_directory_path(_m: &mut Machine, directory: FilePath) -> Outcome {
    directory.attempt("create", "directory", fs::create_dir_all).map(|()| true)
}

/// Deletes the empty Directory.
#[builtin]
fn delete_directory(_m: &mut Machine, directory: FilePath) -> Outcome {
    directory.attempt("delete", "directory", fs::remove_dir).map(|()| true)
}

/// Deletes Directory and all that is in it. Links are deleted, not followed.
#[builtin]
fn delete_directory_and_contents(_m: &mut Machine, directory: FilePath) -> Outcome {
    directory.attempt("delete", "directory", fs::remove_dir_all).map(|()| true)
}

/// Entries is the sorted list of names in Directory, with `.` and `..`.
#[builtin]
fn directory_files(m: &mut Machine, directory: FilePath, entries: Cell) -> Outcome {
    let mut names: Vec<String> = directory.attempt("read", "directory", |path| {
        fs::read_dir(path)?.map(|entry| Ok(entry?.file_name().to_string_lossy().into_owned())).collect()
    })?;
    names.extend([".".into(), "..".into()]);
    names.sort();
    m.unify(entries, names)
}

/// The temporary names that an engine has handed out. Their files go when it does.
#[derive(Default)]
struct Temporaries(Vec<PathBuf>);

impl State for Temporaries {
    fn mark_atoms(&self, _: &mut dyn FnMut(Atom)) {}
}

impl Drop for Temporaries {
    fn drop(&mut self) {
        for path in &self.0 {
            fs::remove_file(path).ok();
        }
    }
}

/// Deletes the temporary files, for an engine that halts without being dropped.
pub fn delete_temporaries(m: &mut Machine) {
    *m.host.get() = Temporaries::default();
}

/// A name that nobody else can guess.
fn temporary_name(m: &mut Machine, base: &str, extension: &str) -> PathBuf {
    let directory = m.host.get::<Environment>().variable("TMPDIR").filter(|name| !name.is_empty());
    let directory = absolute(m, directory.as_deref().unwrap_or("/tmp"));
    let nonce = std::hash::RandomState::new().hash_one(());
    let dot = if extension.is_empty() || extension.starts_with('.') { "" } else { "." };
    let path = directory.join(format!("ronri_{base}{nonce:016x}{dot}{extension}").replace('/', "_"));
    m.host.get::<Temporaries>().0.push(path.clone());
    path
}

/// File is an unused name with Base in it, in the temporary directory. Such a file is deleted at halt.
#[builtin]
fn tmp_file(m: &mut Machine, base: Cell, file: Cell) -> Outcome {
    require(m, access::Access::Files)?;
    let base = format!("{}_", &*any_text(m, base)?);
    let path = temporary_name(m, &base, "");
    unify_path(m, file, &path)
}

/// Makes a temporary File that only its owner can read, and opens Stream to write it. Called either as
/// `tmp_file_stream(Encoding, File, Stream)`, where Encoding may be `text` or `binary`, or as
/// `tmp_file_stream(File, Stream, Options)` with `extension(E)` and the options of `open/4`.
#[builtin]
fn tmp_file_stream(m: &mut Machine, first: Cell, second: Cell, third: Cell) -> Outcome {
    require(m, access::Access::Files)?;
    let (file, stream, options) = if first.is_var() {
        (first, second, third)
    } else {
        let kind = Atom::from_term(m, first)?;
        let name = if m.name(kind) == "binary" { "type" } else { "encoding" };
        let option = m.compound(name, &[first])?;
        (second, third, m.heap.list([option])?)
    };
    let (extensions, settings): (Vec<_>, Vec<_>) =
        Setting::list(m, options, "stream_option")?.into_iter().partition(|it| it.name == "extension");
    let extension = extensions.first().map_or(Ok(String::new()), |setting| setting.atom(m))?;
    let request = Request::new(m, &settings)?;
    let path = temporary_name(m, "", &extension);
    let name = m.term(&*path.to_string_lossy())?;
    let created = fs::OpenOptions::new().write(true).create_new(true).mode(0o600).open(&path);
    let created = created.map_err(|error| file_error(&error, "open", "source_sink", name))?;
    let id = request.attach(m, created, Mode::Write, Some(&path));
    Ok(m.unify(file, name)? && m.unify(stream, id)?)
}
