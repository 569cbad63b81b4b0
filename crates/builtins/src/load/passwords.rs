//! Hides the passwords in text that a message quotes, such as a source line that connects to a database.

use std::ops::Range;

const QUOTES: &str = "'\"`";

/// The length of a quotation, which ends with its line if it is not closed.
fn quotation_length(text: &str, quote: char) -> usize {
    let mut characters = text.char_indices().skip(1).peekable();
    while let Some((at, character)) = characters.next() {
        match character {
            '\n' => return at,
            '\\' => _ = characters.next(),
            _ if character == quote && characters.next_if(|it| it.1 == quote).is_none() => return at + 1,
            _ => {}
        }
    }
    text.len()
}

/// The length of the argument that a text starts with.
fn argument_length(text: &str) -> usize {
    let mut at = 0;
    while let Some(next) = text[at..].chars().next().filter(|it| !"\n,)".contains(*it)) {
        at += if QUOTES.contains(next) { quotation_length(&text[at..], next) } else { next.len_utf8() };
    }
    at
}

fn is_variable_start(character: char) -> bool {
    character.is_uppercase() || character == '_'
}

/// The range of a constant that starts at an offset, less its quotes.
fn unquoted(start: usize, constant: &str) -> Range<usize> {
    let quote = constant.chars().next().filter(|&it| QUOTES.contains(it));
    let is_closed = constant.len() > 1 && quote.is_some_and(|it| constant.ends_with(it));
    start + usize::from(quote.is_some())..start + constant.len() - usize::from(is_closed)
}

/// The tokens of the text around an offset, from the full stop that ends a line before it to the next.
fn clause_tokens(text: &str, at: usize) -> Vec<Range<usize>> {
    let is_end = |&(stop, _): &(usize, &str)| text[stop + 1..].starts_with(['\n', '\r']);
    let mut from = text[..at].rmatch_indices('.').find(is_end).map_or(0, |(stop, _)| stop + 1);
    let later = text[at..].match_indices('.').map(|(stop, it)| (at + stop, it)).find(is_end);
    let (end, mut tokens) = (later.map_or(text.len(), |(stop, _)| stop), Vec::new());
    while let Some(first) = text[from..end].chars().next() {
        let rest = &text[from..end];
        let length = match first {
            _ if QUOTES.contains(first) => quotation_length(rest, first),
            '%' => rest.find('\n').unwrap_or(rest.len()),
            _ if rest.starts_with("0'") => rest.ceil_char_boundary(3),
            _ => word(rest).len().max(first.len_utf8()),
        };
        tokens.extend((!first.is_whitespace() && first != '%').then_some(from..from + length));
        from += length;
    }
    tokens
}

fn word(text: &str) -> &str {
    &text[..text.find(|it: char| !it.is_alphanumeric() && it != '_').unwrap_or(text.len())]
}

/// The constants that `=` gives to the variable at an offset, also by way of other variables.
fn values(text: &str, at: usize) -> Vec<Range<usize>> {
    let tokens = clause_tokens(text, at);
    let equations = || tokens.windows(3).filter(|it| &text[it[1].clone()] == "=");
    let (mut variables, mut found) = (vec![word(&text[at..])], Vec::new());
    let mut next = 0;
    while let Some(&variable) = variables.get(next) {
        for (side, other) in equations().flat_map(|it| [(&it[0], &it[2]), (&it[2], &it[0])]) {
            let name = &text[other.clone()];
            if &text[side.clone()] != variable || variables.contains(&name) {
                continue;
            } else if name.starts_with(is_variable_start) {
                variables.push(name);
            } else if name.starts_with(|it: char| it.is_alphanumeric() || QUOTES.contains(it)) {
                found.push(unquoted(other.start, name));
            }
        }
        next += 1;
    }
    found
}

/// The argument after the one at an offset if it is a constant, or else the values of that variable.
fn next_constants(text: &str, from: usize) -> Vec<Range<usize>> {
    let rest = text[from..].trim_start();
    let Some(after) = rest[argument_length(rest)..].trim_start().strip_prefix(',') else { return Vec::new() };
    let after = after.trim_start();
    let start = text.len() - after.len();
    match after.starts_with(is_variable_start) {
        true => values(text, start),
        false => vec![unquoted(start, after[..argument_length(after)].trim_end())],
    }
}

/// The rest of the quoted URL whose scheme ends at an offset.
fn rest_of_url(text: &str, from: usize) -> &str {
    let line = text[from..].lines().next().unwrap_or_default();
    &line[..["')", "\")", "',", "\","].iter().filter_map(|end| line.find(end)).min().unwrap_or(line.len())]
}

fn passwords(text: &str) -> Vec<Range<usize>> {
    let ends = |mark: &'static str| text.match_indices(mark).map(move |(at, _)| at + mark.len());
    let mut found = Vec::new();
    for from in ends("postgres://").chain(ends("postgresql://")) {
        let url = rest_of_url(text, from);
        let user_end = url.rfind('@').and_then(|at| Some(url[..at].find(':')? + 1..at));
        let setting = url.find("password=").map(|at| at + "password=".len());
        let setting = setting.map(|at| at..url[at..].find('&').map_or(url.len(), |length| at + length));
        found.extend(user_end.into_iter().chain(setting).map(|it| from + it.start..from + it.end));
    }
    for from in ends("connect(") {
        let source = text[from..].trim_start().strip_prefix("rdb(");
        found.extend(source.into_iter().flat_map(|rest| next_constants(text, text.len() - rest.len())));
    }
    found.extend(ends("'PGPASSWORD'").flat_map(|from| next_constants(text, from)));
    found
}

/// The text with a star for each character of a password, so that positions in it stay the same.
pub(super) fn hide(text: &str) -> String {
    let mut hidden = passwords(text);
    if hidden.is_empty() {
        return text.to_owned();
    }
    hidden.sort_by_key(|range| range.start);
    let mut ranges = hidden.into_iter().peekable();
    let shown = |(at, character)| {
        while ranges.next_if(|range| range.end <= at).is_some() {}
        if ranges.peek().is_some_and(|range| range.start <= at) { '*' } else { character }
    };
    text.char_indices().map(shown).collect()
}

#[cfg(test)]
mod tests {
    use super::hide;

    #[test]
    fn passwords_are_hidden_and_nothing_else() {
        for (text, shown) in [
            ("connect(rdb(ann, secret)), go", "connect(rdb(ann, ******)), go"),
            ("connect(\n rdb('a,b',\n '秘\\')'), c)", "connect(\n rdb('a,b',\n '****'), c)"),
            ("postgres('postgres://a:b@c@h:1/d'), f('@')", "postgres('postgres://a:***@h:1/d'), f('@')"),
            ("'postgresql://h:1?password=ab&user=c'", "'postgresql://h:1?password=**&user=c'"),
            ("setenv('PGPASSWORD', \"ab\")", "setenv('PGPASSWORD', \"**\")"),
            ("P = ab, U = cd, connect(rdb(U, P))", "P = **, U = cd, connect(rdb(U, P))"),
            (
                "'a''b'=Q, % it's\nQ=_1, setenv('PGPASSWORD',_1)",
                "'****'=Q, % it's\nQ=_1, setenv('PGPASSWORD',_1)",
            ),
            ("P = a.\nconnect(rdb(a, P)), P = 秘.\nP = c", "P = a.\nconnect(rdb(a, P)), P = *.\nP = c"),
            ("connect(rdb(a, 'ab", "connect(rdb(a, '**"),
        ] {
            assert_eq!(hide(text), shown);
        }
        for text in
            ["connect(rdb(a, Password))", "extdefine(rdb(b/2, bb))", "connect(rdb(", "postgres://a@h:1"]
        {
            assert_eq!(hide(text), text);
        }
    }
}
