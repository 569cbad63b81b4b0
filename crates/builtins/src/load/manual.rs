//! The texts of `help/1`: the doc comments of built-ins, and the `%!` comments of the library.

use super::library::{Library, LibraryFile};
use ronri_machine::{BUILTINS, Builtin, Machine, Mode, Outcome};
use ronri_macros::builtin;
use ronri_term::{Cell, Functor, Result};

/// One description, of one or more predicates.
#[derive(Default)]
struct Entry {
    predicates: Vec<(&'static str, usize)>,
    origin: String,
    templates: Vec<String>,
    lines: Vec<&'static str>,
}

fn of_builtin(builtin: &'static Builtin) -> Entry {
    let parameter = |&(name, mode): &(&str, Mode)| match mode {
        Mode::In => format!("+{name}"),
        Mode::Out => format!("-{name}"),
        Mode::Any => name.to_owned(),
    };
    let parameters: Vec<String> = builtin.parameters.iter().map(parameter).collect();
    let arguments =
        if parameters.is_empty() { String::new() } else { format!("({})", parameters.join(", ")) };
    Entry {
        predicates: vec![(builtin.name, parameters.len())],
        origin: if builtin.iso { "ISO" } else { "built in" }.into(),
        templates: vec![format!("{}{arguments}", builtin.name)],
        lines: builtin.documentation.lines().collect(),
    }
}

/// The name and arity in `name(+A, -B)`, `name(+A)//`, `name` or `+A name +B`.
fn template_predicate(template: &'static str) -> (&'static str, usize) {
    let (template, hidden) = template.strip_suffix("//").map_or((template, 0), |rest| (rest, 2));
    let Some((name, arguments)) = template.split_once('(').filter(|(name, _)| !name.contains(' ')) else {
        return template.split(' ').nth(1).map_or((template, hidden), |operator| (operator, 2));
    };
    let mut depth = 0;
    let is_separator = |character: &char| {
        depth += i32::from("([{".contains(*character)) - i32::from(")]}".contains(*character));
        *character == ',' && depth == 0
    };
    (name.trim_matches('\''), 1 + arguments.chars().filter(is_separator).count() + hidden)
}

fn of_file(file: &LibraryFile) -> Vec<Entry> {
    let name = file.path.trim_start_matches("library/").trim_end_matches(".pl");
    let is_built_in = file.is_boot() || name.starts_with("system/");
    let origin = if is_built_in { "built in".to_owned() } else { format!("library({name})") };
    let (mut entries, mut entry) = (Vec::new(), Entry::default());
    for line in file.text.lines() {
        let template = line.strip_prefix("%!").map(str::trim);
        let continues = if template.is_some() { entry.lines.is_empty() } else { line.starts_with('%') };
        if !continues && !entry.templates.is_empty() {
            entries.push(Entry { origin: origin.clone(), ..std::mem::take(&mut entry) });
        }
        if let Some(template) = template {
            entry.predicates.push(template_predicate(template));
            entry.templates.push(template.to_owned());
        } else if !entry.templates.is_empty() {
            entry.lines.push(line[1..].trim());
        }
    }
    entries
}

/// The words of some lines, in lines that fit a narrow terminal.
fn fill(lines: &[&str]) -> Vec<String> {
    const WIDTH: usize = 74;
    let mut filled: Vec<String> = Vec::new();
    for word in lines.iter().flat_map(|line| line.split_whitespace()) {
        match filled.last_mut().filter(|line| line.len() + word.len() < WIDTH) {
            Some(line) => line.extend([" ", word]),
            None => filled.push(word.to_owned()),
        }
    }
    filled
}

fn entry_term(m: &mut Machine, entry: Entry) -> Result<Cell> {
    let mut indicators = Vec::new();
    for (name, arity) in entry.predicates {
        let functor = Functor::new(m.atom(name), arity);
        indicators.push(m.heap.indicator(functor)?);
    }
    let parts =
        [m.term(indicators)?, m.term(entry.origin)?, m.term(entry.templates)?, m.term(fill(&entry.lines))?];
    m.compound("entry", &parts)
}

/// Entries holds entry(Indicators, Origin, Templates, Lines) for each description.
#[builtin(name = "$manual")]
fn manual(m: &mut Machine, entries: Cell) -> Outcome {
    let mut found: Vec<Entry> = BUILTINS.iter().map(|builtin| of_builtin(builtin)).collect();
    found.extend(Library::of(m).files.iter().flat_map(of_file));
    found.retain(|entry| !entry.predicates[0].0.starts_with('$'));
    found.sort_by_key(|entry| entry.predicates[0]);
    let terms = found.into_iter().map(|entry| entry_term(m, entry)).collect::<Result<Vec<_>>>()?;
    m.unify(entries, terms)
}
