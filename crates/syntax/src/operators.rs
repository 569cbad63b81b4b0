//! Operator tables. A module sees its own operators, then those of `user`, then those of `system`.

use ronri_term::{Atom, Atoms, atom};
use rustc_hash::FxHashMap;

/// The greatest priority of an operator.
pub const MAX_PRIORITY: u16 = 1200;
/// The greatest priority of an argument or list element.
pub const ARGUMENT_PRIORITY: u16 = 999;

/// Where an operator stands. A name has at most one definition for each.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fixity {
    Prefix,
    Infix,
    Postfix,
}

/// An operator's fixity and associativity.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Specifier {
    Fx,
    Fy,
    Xfx,
    Xfy,
    Yfx,
    Xf,
    Yf,
}

use Specifier::{Fx, Fy, Xf, Xfx, Xfy, Yf, Yfx};

impl Specifier {
    pub fn from_name(name: &str) -> Option<Specifier> {
        [Fx, Fy, Xfx, Xfy, Yfx, Xf, Yf].into_iter().find(|specifier| specifier.name() == name)
    }

    pub fn name(self) -> &'static str {
        ["fx", "fy", "xfx", "xfy", "yfx", "xf", "yf"][self as usize]
    }

    pub fn fixity(self) -> Fixity {
        match self {
            Fx | Fy => Fixity::Prefix,
            Xfx | Xfy | Yfx => Fixity::Infix,
            Xf | Yf => Fixity::Postfix,
        }
    }
}

/// One definition of an operator. In a table, priority 0 hides an inherited definition.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Operator {
    pub priority: u16,
    pub specifier: Specifier,
}

impl Operator {
    /// The greatest priority of the left operand.
    pub(crate) fn left(self) -> u16 {
        self.priority - u16::from(!matches!(self.specifier, Yfx | Yf))
    }

    /// The greatest priority of the right operand.
    pub(crate) fn right(self) -> u16 {
        self.priority - u16::from(!matches!(self.specifier, Xfy | Fy))
    }
}

/// How much an operator gets in the way of programs that use its name for something else.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Standing {
    /// As an operand it needs parentheses.
    #[default]
    Strict,
    /// Predefined but not by ISO, so it may be read as a plain operand.
    Customary,
    /// Like `Customary`, and never written as an operator: few systems have it and many programs use the name.
    ReadOnly,
}

/// The definitions of one name.
#[derive(Clone, Copy, Debug, Default)]
pub struct Definitions {
    by_fixity: [Option<Operator>; 3],
    pub(crate) standing: Standing,
}

impl Definitions {
    #[inline]
    pub fn get(&self, fixity: Fixity) -> Option<Operator> {
        self.by_fixity[fixity as usize].filter(|operator| operator.priority > 0)
    }

    pub fn iter(self) -> impl Iterator<Item = Operator> {
        self.by_fixity.into_iter().flatten().filter(|operator| operator.priority > 0)
    }

    #[inline]
    pub fn is_operator(&self) -> bool {
        self.iter().next().is_some()
    }
}

const ISO: &[(u16, Specifier, &str)] = &[
    (1200, Xfx, ":- -->"),
    (1200, Fx, ":- ?-"),
    (1100, Xfy, ";"),
    (1050, Xfy, "->"),
    (1000, Xfy, ","),
    (900, Fy, r"\+"),
    (700, Xfx, r"= \= == \== @< @=< @> @>= =.. is =:= =\= < =< > >="),
    (500, Yfx, r"+ - /\ \/"),
    (400, Yfx, "* / // rem mod div << >>"),
    (200, Xfx, "**"),
    (200, Xfy, "^"),
    (200, Fy, r"- + \"),
];

const CUSTOMARY: &[(u16, Specifier, &str)] = &[
    (1200, Xfx, "=>"),
    (1150, Fx, "discontiguous dynamic initialization meta_predicate module_transparent multifile"),
    (1150, Fx, "public table thread_local volatile"),
    (1105, Xfy, "|"),
    (1050, Xfy, "*->"),
    (800, Xfx, ":="),
    (700, Xfx, r"=@= \=@= as"),
    (600, Xfy, ":"),
    (400, Yfx, "rdiv xor"),
];

const READ_ONLY: &[(u16, Specifier, &str)] = &[(1150, Fx, "mode"), (700, Xfx, ":< >:<"), (1, Fx, "$")];

type Table = FxHashMap<Atom, Definitions>;

/// The operators of every module. The default has none at all.
#[derive(Default)]
pub struct Operators {
    system: Table,
    user: Table,
    others: FxHashMap<Atom, Table>,
}

impl Operators {
    /// The predefined operators.
    pub fn new(atoms: &mut Atoms) -> Operators {
        let mut operators = Operators::default();
        let groups =
            [(Standing::Strict, ISO), (Standing::Customary, CUSTOMARY), (Standing::ReadOnly, READ_ONLY)];
        for (standing, rows) in groups {
            for &(priority, specifier, names) in rows {
                for name in names.split(' ') {
                    let definitions = operators.system.entry(atoms.intern(name)).or_default();
                    definitions.by_fixity[specifier.fixity() as usize] =
                        Some(Operator { priority, specifier });
                    definitions.standing = standing;
                }
            }
        }
        operators
    }

    /// Adds, changes or, with priority 0, removes a definition.
    pub fn define(&mut self, module: Atom, name: Atom, operator: Operator) {
        let predefined = self.system.get(&name).map(|definitions| definitions.standing);
        let table = match module {
            atom::SYSTEM => &mut self.system,
            atom::USER => &mut self.user,
            _ => self.others.entry(module).or_default(),
        };
        let definitions = table.entry(name).or_default();
        definitions.by_fixity[operator.specifier.fixity() as usize] = Some(operator);
        definitions.standing = predefined.unwrap_or_default().min(Standing::Customary);
    }

    /// The operators that a module sees. A library does not see `user`, so no program changes how it reads.
    #[inline]
    pub fn scope(&self, module: Atom, sees_user: bool) -> Scope<'_> {
        Scope([self.others.get(&module), sees_user.then_some(&self.user), Some(&self.system)])
    }

    pub fn mark_atoms(&self, mark: &mut dyn FnMut(Atom)) {
        let tables = self.others.values().chain([&self.user, &self.system]);
        tables.flat_map(Table::keys).chain(self.others.keys()).copied().for_each(mark);
    }
}

/// The tables that one module sees, nearest first.
#[derive(Clone, Copy)]
pub struct Scope<'a>([Option<&'a Table>; 3]);

impl Scope<'_> {
    #[inline]
    pub fn get(&self, name: Atom) -> Definitions {
        let mut found = Definitions::default();
        for nearer in self.0.iter().rev().flatten().filter_map(|table| table.get(&name)) {
            found.standing = nearer.standing;
            for (slot, operator) in found.by_fixity.iter_mut().zip(nearer.by_fixity) {
                *slot = operator.or(*slot);
            }
        }
        found
    }

    /// Every name that may be an operator, once each.
    pub fn names(&self) -> Vec<Atom> {
        let mut names: Vec<Atom> = self.0.iter().flatten().flat_map(|table| table.keys().copied()).collect();
        names.sort_unstable();
        names.dedup();
        names
    }
}
