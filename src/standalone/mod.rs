//! `ronri build`, and running what it has built: a copy of this executable with a program's files after
//! it. `library/system/build.pl` finds those files.

mod payload;

use crate::api::{ErrorKind, Term};
use crate::complaint::complain;
use crate::engine::Engine;
use payload::Payload;
use ronri_builtins::bundle::Bundle;
use ronri_builtins::os::normalise;
use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{self, BufWriter};
use std::os::unix::fs::{MetadataExt, OpenOptionsExt};
use std::path::{Path, PathBuf};

/// What to build.
pub struct BuildRequest {
    pub file: String,
    pub output: Option<PathBuf>,
    pub goals: Vec<String>,
    /// More files and folders to hold.
    pub includes: Vec<PathBuf>,
}

/// A program that the running executable holds.
pub struct Built {
    executable: PathBuf,
    payload: Payload,
}

/// Without `/proc`, the name that started the process is all there is to go by.
fn own_executable() -> io::Result<PathBuf> {
    std::env::current_exe().or_else(|_| fs::canonicalize(std::env::args_os().next().unwrap_or_default()))
}

impl Built {
    pub fn find() -> Result<Option<Built>, String> {
        let Ok(executable) = own_executable() else { return Ok(None) };
        let Ok(file) = File::open(&executable) else { return Ok(None) };
        let payload = Payload::read(&file).map_err(|error| about(&executable, "run", &error))?;
        Ok(payload.map(|payload| Built { executable, payload }))
    }

    /// The command line that built it.
    pub fn words(&self) -> Vec<OsString> {
        self.payload.words.clone()
    }

    /// Gives an engine the files, and says which to load and which goals to run.
    pub fn install(self, engine: &mut Engine) -> (String, Vec<String>) {
        let Payload { goals, folders, files, .. } = self.payload;
        let main = files[0].0.clone();
        let bundle = engine.machine.host.get::<Bundle>();
        *bundle = Bundle::new(self.executable, folders, files);
        (bundle.place(&main).to_string_lossy().into_owned(), goals)
    }
}

fn about(path: &Path, action: &str, error: &io::Error) -> String {
    let reason = error.to_string();
    format!("cannot {action} {}: {}", path.display(), reason.split(" (os error").next().unwrap_or_default())
}

/// Adds a file, or the files under a folder. A link to a folder is followed only if it is named itself.
fn add_files(path: PathBuf, files: &mut Vec<PathBuf>) -> Result<(), String> {
    let mut pending = vec![path];
    while let Some(path) = pending.pop() {
        let unreadable = |error| about(&path, "read", &error);
        let kind = path.metadata().map_err(unreadable)?;
        if kind.is_dir() {
            let entries = fs::read_dir(&path).map_err(unreadable)?.map(|entry| Ok(entry?.path()));
            let mut entries = entries.collect::<io::Result<Vec<_>>>().map_err(unreadable)?;
            entries.retain(|entry| !(entry.is_symlink() && entry.is_dir()));
            entries.sort();
            pending.append(&mut entries);
        } else if !kind.is_file() {
            return Err(unreadable(io::Error::other("it is not a regular file")));
        } else if !files.contains(&path) {
            files.push(path);
        }
    }
    Ok(())
}

fn is_same_file(first: &Path, second: &Path) -> bool {
    let identity = |path: &Path| path.metadata().map(|it| (it.dev(), it.ino())).ok();
    identity(first).is_some_and(|it| Some(it) == identity(second))
}

/// Writes beside the output and then renames, so that a failure leaves what was there.
fn write_executable(output: &Path, payload: &Payload) -> io::Result<()> {
    if output.metadata().is_ok_and(|found| !found.is_file()) {
        return Err(io::Error::other("it is not a regular file"));
    }
    let mut partial = output.as_os_str().to_owned();
    partial.push(format!(".{}.partial", std::process::id()));
    let mut file = File::options().write(true).create_new(true).mode(0o777).open(&partial)?;
    let write = || {
        let start = io::copy(&mut File::open(own_executable()?)?, &mut file)?;
        let mut out = BufWriter::new(file);
        payload.write(&mut out, start)?;
        drop(out.into_inner()?);
        fs::rename(&partial, output)
    };
    write().inspect_err(|_| drop(fs::remove_file(&partial)))
}

fn assemble(request: &BuildRequest, sources: Vec<PathBuf>, goals: Vec<String>) -> Result<(), String> {
    let here = std::env::current_dir().map_err(|error| about(Path::new("."), "read", &error))?;
    let main = sources.first().cloned().unwrap_or_default();
    let output = request.output.clone().unwrap_or_else(|| main.file_stem().unwrap_or_default().into());
    let mut paths = Vec::new();
    sources.into_iter().try_for_each(|source| add_files(source, &mut paths))?;
    let named = paths.iter().chain(&request.includes);
    if named.cloned().chain(own_executable().ok()).any(|path| is_same_file(&path, &output)) {
        return Err(format!("{} would be overwritten; name another output with -o", output.display()));
    }
    request.includes.iter().try_for_each(|path| add_files(normalise(&here.join(path)), &mut paths))?;
    // An included folder may hold the last build.
    paths.retain(|path| !is_same_file(path, &output));
    let read =
        |path: PathBuf| fs::read(&path).map_err(|error| about(&path, "read", &error)).map(|it| (path, it));
    let payload = Payload {
        words: std::env::args_os().collect(),
        goals,
        folders: main.parent().map(Path::to_owned).into_iter().chain([here]).collect(),
        files: paths.into_iter().map(read).collect::<Result<_, _>>()?,
    };
    write_executable(&output, &payload).map_err(|error| about(&output, "write", &error))
}

impl Engine {
    /// Writes an executable that holds a program. Gives 0 if it could.
    pub(crate) fn build(&mut self, request: &BuildRequest) -> i32 {
        let given = request.goals.iter().collect();
        let goal =
            Term::compound("$build", [(&request.file).into(), given, Term::variable(0), Term::variable(1)]);
        let plan = self.session.call(&mut self.machine, &goal).and_then(|solved| {
            solved.map(|goal| goal.to::<(String, Vec<String>, Vec<PathBuf>, Vec<String>)>()).transpose()
        });
        let failure = match plan {
            Ok(Some((_, _, sources, goals))) => assemble(request, sources, goals).err(),
            Ok(None) => Some("nothing was built".into()),
            Err(error) if let ErrorKind::Halt(status) = error.kind() => return status.max(1),
            Err(error) => Some(error.to_string()),
        };
        failure.inspect(|failure| complain(failure)).is_some().into()
    }
}
