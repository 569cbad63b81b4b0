//! Puts a recorded trace into the page that draws it.

use ronri_machine::{Machine, Outcome, Text};
use ronri_macros::builtin;
use ronri_term::Cell;

/// Page is the self-contained page for a trace, which is given as the text Json.
#[builtin(name = "$trace_page")]
fn trace_page(m: &mut Machine, json: Text, page: Cell) -> Outcome {
    // With no `<` in the data, nothing in a program can end the element that holds it.
    let text = include_str!("page/page.html")
        .replacen("/* style */", include_str!("page/page.css"), 1)
        .replacen("/* script */", include_str!("page/page.js"), 1)
        .replacen("/* trace */", &json.replace('<', "\\u003c"), 1);
    let text = m.heap.string(&text)?;
    m.unify(page, text)
}
