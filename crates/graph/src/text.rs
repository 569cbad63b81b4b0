//! The graph's text form, for people and for tests. `parse` reads the part of it that passes act on.

use crate::graph::{Block, Exit, Field, Graph, Leave, Node, Reg, Value};
use crate::types::Types;
use ronri_term::{Atom, Cell, Functor, Tag};
use std::fmt::{Display, Formatter, Result};

fn joined<T: Display>(items: impl IntoIterator<Item = T>, separator: &str) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(separator)
}

fn lower_case(value: impl std::fmt::Debug) -> String {
    format!("{value:?}").to_lowercase()
}

impl Display for Types {
    fn fmt(&self, f: &mut Formatter) -> Result {
        let names = Types::NAMES.iter().enumerate().filter(|(bit, _)| self.0 >> bit & 1 == 1);
        f.write_str(&joined(names.map(|it| it.1), "+"))
    }
}

impl Display for Reg {
    fn fmt(&self, f: &mut Formatter) -> Result {
        match *self {
            Reg::HEAP => f.write_str("heap"),
            Reg::FRAME => f.write_str("frame"),
            Reg(number) => write!(f, "r{number}"),
        }
    }
}

impl Display for Value {
    fn fmt(&self, f: &mut Formatter) -> Result {
        match *self {
            Value::Reg(reg) => reg.fmt(f),
            Value::Constant(cell) => match (cell.as_int(), cell.as_atom(), Functor::from_header(cell)) {
                (Some(value), ..) => value.fmt(f),
                (_, Some(atom), _) => write!(f, "atom#{}", atom.index()),
                (.., functor) => write!(f, "atom#{}/{}", functor.name().index(), functor.arity()),
            },
            Value::Word(word) => write!(f, "{word:#x}"),
            Value::Heap(offset, tag) => write!(f, "{}@{offset}", lower_case(tag)),
        }
    }
}

impl Display for Field {
    fn fmt(&self, f: &mut Formatter) -> Result {
        f.write_str(&lower_case(self))
    }
}

impl Display for Node {
    fn fmt(&self, f: &mut Formatter) -> Result {
        match self {
            Node::Assume(reg, types) => write!(f, "assume {reg} {types}"),
            Node::Move(to, value) => write!(f, "move {to} {value}"),
            Node::Follow(reg) => write!(f, "follow {reg}"),
            Node::Read { to, base, tag, word } => write!(f, "read {to} {} {base} {word}", lower_case(tag)),
            Node::ReadIndexed { to, base, word } => write!(f, "read_indexed {to} {base} {word}"),
            Node::Name { to, header } => write!(f, "name {to} {header}"),
            Node::Arity { to, header } => write!(f, "arity {to} {header}"),
            Node::Write(offset, value) => write!(f, "write {offset} {value}"),
            Node::Variable(to, offset) => write!(f, "variable {to} {offset}"),
            Node::Advance(cells) => write!(f, "advance {cells}"),
            Node::Bind(variable, value) => write!(f, "bind {variable} {value}"),
            Node::Assign { base, word, value, trailed } => {
                write!(f, "assign{} {base} {word} {value}", if *trailed { "" } else { "_untrailed" })
            }
            Node::IntegerToFloat(to, value) => write!(f, "integer_to_float {to} {value}"),
            Node::Float { operator, to, operands: [a, b] } => {
                write!(f, "float_{} {to} {a} {b}", lower_case(operator))
            }
            Node::CompareFloats { comparison, to, operands: [a, b] } => {
                write!(f, "float_{} {to} {a} {b}", lower_case(comparison))
            }
            Node::Word { operator, to, operands: [a, b] } => {
                write!(f, "word_{} {to} {a} {b}", lower_case(operator))
            }
            Node::Load { to, base, part } => write!(f, "load {to} {} {base}", lower_case(part)),
            Node::Refresh { to, base, part } => write!(f, "load {to} {} {base:#x}", lower_case(part)),
            Node::Store { base, part, value } => write!(f, "store {} {base} {value}", lower_case(part)),
            Node::Unbind(variable) => write!(f, "unbind {variable}"),
            Node::Trail(variable) => write!(f, "trail {variable}"),
            Node::TrailAlways(variable) => write!(f, "trail_always {variable}"),
            Node::Undo(mark) => write!(f, "undo {mark}"),
            Node::Get(to, field) => write!(f, "get {to} {field}"),
            Node::Set(field, value) => write!(f, "set {field} {value}"),
            Node::Allocate(slots) => write!(f, "allocate {slots}"),
            Node::Deallocate => f.write_str("deallocate"),
            Node::PushChoice { alternative, heap, trail, saved } => {
                write!(f, "push_choice {:#x} {heap} {trail} [{}]", alternative.0, joined(saved, " "))
            }
            Node::Restore => f.write_str("restore"),
            Node::Cut(choice) => write!(f, "cut {choice}"),
            Node::Runtime { to, function, arguments: [a, b] } => {
                write!(f, "runtime {to} {} {a} {b}", lower_case(function))
            }
        }
    }
}

impl Display for Exit {
    fn fmt(&self, f: &mut Formatter) -> Result {
        match self {
            Exit::Jump(next) => write!(f, "jump b{next}"),
            Exit::Type(reg, arms) => {
                write!(
                    f,
                    "type {reg} {}",
                    joined(arms.iter().map(|(types, next)| format!("{types}:b{next}")), " ")
                )
            }
            Exit::Key { value, cases, otherwise } => {
                let cases = cases.iter().map(|&(key, next)| format!("{}:b{next}", Value::Constant(key)));
                write!(f, "key {value} {} else:b{otherwise}", joined(cases, " "))
            }
            Exit::Compare { comparison, operands: [a, b], yes, no } => {
                write!(f, "compare {a} {} {b} yes:b{yes} no:b{no}", lower_case(comparison))
            }
            Exit::Arithmetic { operator, to, operands: [a, b], next, overflow } => {
                write!(f, "{} {to} {a} {b} next:b{next} overflow:b{overflow}", lower_case(operator))
            }
            Exit::Poll { next, attention } => write!(f, "poll next:b{next} attention:b{attention}"),
            Exit::Call(target, arguments) => write!(f, "call {:#x} [{}]", target.0, joined(arguments, " ")),
            Exit::CallResolved(entry) => write!(f, "call_resolved {entry}"),
            Exit::Proceed(None) => f.write_str("proceed"),
            Exit::Proceed(Some(output)) => write!(f, "proceed {output}"),
            Exit::Backtrack => f.write_str("backtrack"),
            Exit::Leave(Leave::Enter(target)) => write!(f, "leave enter {:#x}", target.0),
            Exit::Leave(Leave::Interpret(target)) => write!(f, "leave interpret {:#x}", target.0),
            Exit::Leave(leave) => write!(f, "leave {}", lower_case(leave)),
        }
    }
}

impl Display for Graph {
    fn fmt(&self, f: &mut Formatter) -> Result {
        writeln!(f, "arity {}", self.arity)?;
        for (id, block) in self.blocks.iter().enumerate() {
            writeln!(f, "b{id}:{}", if block.cold { " cold" } else { "" })?;
            block.nodes.iter().try_for_each(|node| writeln!(f, "    {node}"))?;
            writeln!(f, "    {}", block.exit)?;
        }
        Ok(())
    }
}

/// A graph as a numbered cluster for Graphviz. `readable` may put names into each block's text.
pub fn dot_cluster(graph: &Graph, number: usize, title: &str, readable: &dyn Fn(&str) -> String) -> String {
    let quoted = |text: &str| text.replace('\\', "\\\\").replace('"', "\\\"").replace('\n', "\\l");
    let mut text = format!("  subgraph cluster{number} {{\n    label=\"{}\";\n", quoted(title));
    for (id, block) in graph.blocks.iter().enumerate() {
        let lines = block.nodes.iter().map(Node::to_string).chain([block.exit.to_string()]);
        let (label, style) = (
            readable(&format!("b{id}:\n{}\n", joined(lines, "\n"))),
            if block.cold { "dashed" } else { "solid" },
        );
        text += &format!("    g{number}b{id} [label=\"{}\", style={style}];\n", quoted(&label));
        text.extend(
            block.exit.successors().iter().map(|next| format!("    g{number}b{id} -> g{number}b{next};\n")),
        );
    }
    text + "  }\n"
}

fn parse_types(text: &str) -> Option<Types> {
    let bit = |name| Types::NAMES.iter().position(|&known| known == name);
    text.split('+').try_fold(Types::NONE, |types, name| Some(types | Types(1 << bit(name)?)))
}

fn parse_tag(text: &str) -> Option<Tag> {
    [Tag::Ref, Tag::List, Tag::Struct].into_iter().find(|tag| lower_case(tag) == text)
}

fn parse_reg(text: &str) -> Option<Reg> {
    text.strip_prefix('r')?.parse().ok().map(Reg)
}

fn parse_block(text: &str) -> Option<usize> {
    text.strip_prefix('b')?.parse().ok()
}

fn parse_value(text: &str) -> Option<Value> {
    if let Some((tag, offset)) = text.split_once('@') {
        return Some(Value::Heap(offset.parse().ok()?, parse_tag(tag)?));
    }
    if let Some(index) = text.strip_prefix("atom#") {
        return Some(Value::Constant(Atom::from_index(index.parse().ok()?).into()));
    }
    parse_reg(text).map(Value::Reg).or_else(|| Cell::try_int(text.parse().ok()?).map(Value::Constant))
}

fn parse_node(words: &[&str]) -> Option<Node> {
    Some(match *words {
        ["assume", reg, types] => Node::Assume(parse_reg(reg)?, parse_types(types)?),
        ["move", to, value] => Node::Move(parse_reg(to)?, parse_value(value)?),
        ["follow", reg] => Node::Follow(parse_reg(reg)?),
        ["read", to, tag, base, word] => Node::Read {
            to: parse_reg(to)?,
            base: parse_reg(base)?,
            tag: parse_tag(tag)?,
            word: word.parse().ok()?,
        },
        ["write", offset, value] => Node::Write(offset.parse().ok()?, parse_value(value)?),
        ["variable", to, offset] => Node::Variable(parse_reg(to)?, offset.parse().ok()?),
        ["advance", cells] => Node::Advance(cells.parse().ok()?),
        ["bind", variable, value] => Node::Bind(parse_reg(variable)?, parse_value(value)?),
        ["trail", variable] => Node::Trail(parse_reg(variable)?),
        _ => return None,
    })
}

fn parse_exit(words: &[&str]) -> Option<Exit> {
    let arm =
        |arm: &&str| arm.split_once(':').and_then(|(types, next)| parse_types(types).zip(parse_block(next)));
    Some(match *words {
        ["jump", next] => Exit::Jump(parse_block(next)?),
        ["type", reg, ref arms @ ..] => {
            Exit::Type(parse_reg(reg)?, arms.iter().map(arm).collect::<Option<_>>()?)
        }
        ["proceed"] => Exit::Proceed(None),
        ["backtrack"] => Exit::Backtrack,
        _ => return None,
    })
}

/// Reads a graph of tag tests, reads, writes and bindings. Blocks are numbered in order, and `%` starts a comment.
pub fn parse(text: &str) -> std::result::Result<Graph, String> {
    let mut graph = Graph { arity: 0, registers: 0, attributed: false, blocks: Vec::new() };
    for line in text.lines() {
        let words: Vec<&str> = line.split('%').take(1).flat_map(str::split_whitespace).collect();
        let (label, unreadable) = (format!("b{}:", graph.blocks.len()), || format!("cannot read: {line}"));
        match (&words[..], graph.blocks.last_mut()) {
            ([], _) => {}
            (["arity", arity], None) => graph.arity = arity.parse().map_err(|_| unreadable())?,
            ([first, rest @ ..], _) if *first == label => {
                graph.blocks.push(Block::new(Exit::Backtrack, rest == ["cold"]));
            }
            (_, Some(block)) => match parse_node(&words) {
                Some(node) => block.nodes.push(node),
                None => block.exit = parse_exit(&words).ok_or_else(unreadable)?,
            },
            (_, None) => return Err(unreadable()),
        }
        let highest = words.iter().filter_map(|word| parse_reg(word)).map(|reg| reg.0 + 1);
        graph.registers = highest.fold(graph.registers.max(Reg::argument(graph.arity).0), usize::max);
    }
    Ok(graph)
}
