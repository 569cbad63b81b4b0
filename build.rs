//! Embeds `library/` in the binary, with an index of the exports in its module headers.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs};

fn main() {
    println!("cargo::rerun-if-changed=library");
    let root = PathBuf::from(env::var_os("CARGO_MANIFEST_DIR").expect("cargo names the package's folder"));
    let mut paths = Vec::new();
    collect(&root.join("library"), &mut paths);
    paths.sort();

    let (mut files, mut exports) = (String::new(), Vec::new());
    for (number, path) in paths.iter().enumerate() {
        let name = path.strip_prefix(&root).expect("the library is in the package").display().to_string();
        let mut module = "system".to_owned();
        if !name.starts_with("library/boot/") {
            let text = fs::read_to_string(path).unwrap_or_else(|error| panic!("{name}: {error}"));
            let items = header(&text).unwrap_or_else(|| panic!("{name} has no module header"));
            module = unquoted(&items[0]);
            exports.extend(items[1..].iter().filter_map(|item| indicator(item)).map(|key| (key, number)));
        }
        let text = format!("include_str!({path:?})");
        writeln!(files, "LibraryFile {{ path: {name:?}, module: {module:?}, text: {text} }},").unwrap();
    }
    exports.sort();
    exports.dedup_by(|later, first| later.0 == first.0);
    let mut index = String::new();
    for ((name, arity), file) in exports {
        writeln!(index, "Export {{ name: {name:?}, arity: {arity}, file: {file} }},").unwrap();
    }
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("cargo names the output folder"));
    fs::write(out.join("library.rs"), format!("Library {{ files: &[{files}], exports: &[{index}] }}"))
        .expect("the output folder is writable");
}

fn collect(folder: &Path, paths: &mut Vec<PathBuf>) {
    for entry in fs::read_dir(folder).expect("the library is readable").flatten() {
        let path = entry.path();
        if path.is_dir() {
            collect(&path, paths);
        } else if path.extension().is_some_and(|extension| extension == "pl") {
            paths.push(path);
        }
    }
}

/// The module's name and then each item of its export list, without layout or comments. Using the
/// real reader here would compile it and its dependencies a second time, for the build host.
fn header(text: &str) -> Option<Vec<String>> {
    const OPENING: &str = ":- module(";
    let start = text.match_indices(OPENING).find(|&(at, _)| at == 0 || text[..at].ends_with('\n'))?.0;
    let mut characters = text[start + OPENING.len()..].chars();
    let (mut items, mut depth, mut quoted) = (vec![String::new()], 0, false);
    while let Some(character) = characters.next() {
        match character {
            '\'' => quoted = !quoted,
            _ if quoted => {}
            '(' => depth += 1,
            ')' if depth == 0 => return Some(items),
            ')' => depth -= 1,
            '%' => {
                characters.find(|&next| next == '\n');
                continue;
            }
            ',' if depth == 0 => {
                items.push(String::new());
                continue;
            }
            '[' | ']' if depth == 0 => continue,
            _ if character.is_whitespace() => continue,
            _ => {}
        }
        items.last_mut()?.push(character);
    }
    None
}

/// The name and arity of `Name/Arity` or `Name//Arity`.
fn indicator(item: &str) -> Option<(String, usize)> {
    let (name, arity) = item.rsplit_once('/')?;
    let (name, hidden) = name.strip_suffix('/').map_or((name, 0), |name| (name, 2));
    Some((unquoted(name), arity.parse::<usize>().ok()? + hidden))
}

fn unquoted(name: &str) -> String {
    let name = name.strip_prefix('(').and_then(|name| name.strip_suffix(')')).unwrap_or(name);
    match name.strip_prefix('\'').and_then(|name| name.strip_suffix('\'')) {
        Some(inside) => inside.replace("\\\\", "\\"),
        None => name.to_owned(),
    }
}
