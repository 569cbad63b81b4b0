//! Hides the passwords in text that a message quotes, such as a source line that connects to a database.

use std::ops::Range;

/// The length of the argument that a text starts with.
fn argument_length(text: &str) -> usize {
    let (mut quote, mut is_escaped) = (None, false);
    for (at, character) in text.char_indices() {
        match (quote, character) {
            _ if is_escaped => is_escaped = false,
            (_, '\n') | (None, ',' | ')') => return at,
            (None, '\'' | '"' | '`') => quote = Some(character),
            (Some(_), '\\') => is_escaped = true,
            (Some(open), _) if open == character => quote = None,
            _ => {}
        }
    }
    text.len()
}

/// The constant at an offset, less its quotes. A variable is no secret.
fn constant(text: &str, from: usize) -> Option<Range<usize>> {
    let rest = text[from..].trim_start();
    let (start, argument) = (text.len() - rest.len(), rest[..argument_length(rest)].trim_end());
    let first = argument.chars().next().filter(|&it| !it.is_uppercase() && it != '_')?;
    let opening = usize::from("'\"`".contains(first));
    let closing = usize::from(opening == 1 && argument.len() > 1 && argument.ends_with(first));
    Some(start + opening..start + argument.len() - closing)
}

/// The constant after the argument at an offset.
fn next_constant(text: &str, from: usize) -> Option<Range<usize>> {
    let rest = text[from..].trim_start();
    let after = rest[argument_length(rest)..].trim_start().strip_prefix(',')?;
    constant(text, text.len() - after.len())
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
        found.extend(source.and_then(|rest| next_constant(text, text.len() - rest.len())));
    }
    found.extend(ends("'PGPASSWORD'").filter_map(|from| next_constant(text, from)));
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
