//! Clause selection: a decision tree over the arguments, whose leaves are chains of the clauses that may
//! match. A case that the profile has not seen becomes an entry of its own, compiled if it ever gets hot.

use super::builder::Lowerer;
use super::chain::neck;
use super::guards::{self, accepted_types, key_of};
use super::scope::Ending;
use super::units::{Call, MAX_BLOCKS};
use super::{Known, Selection};
use crate::graph::{BlockId, Exit};
use crate::types::Types;
use ronri_clause::{Form, Term};
use ronri_term::{Cell, Functor};

impl Lowerer<'_> {
    /// Whether a clause may be ruled out by its tests, without running its head.
    pub fn may_skip_head(&self, form: &Form, known: &[Known]) -> bool {
        !self.options.wakeups || guards::is_quiet(form, known)
    }

    /// Whether the bytecode tier has tried any of these clauses, or has no say because it has tried none at all.
    pub fn has_been_tried(&self, call: Call, selection: &Selection) -> bool {
        let is_entered = |clause: usize| call.form(clause).profile.is_entered();
        !self.options.modes
            || selection.clauses.iter().copied().any(is_entered)
            || !(0..call.procedure.clauses.len()).any(is_entered)
    }

    /// The selection that is left once more is known of an argument. Structures and constants whose key
    /// is not given match no clause that has one.
    fn narrowed(&self, call: Call, selection: &Selection, position: usize, found: Known) -> Selection {
        let mut known = selection.known.clone();
        known[position] = found;
        let may_match = |&clause: &usize| {
            let (form, by_tests) = (call.form(clause), self.may_skip_head(call.form(clause), &known));
            found.types.meets(Types::VAR)
                || accepted_types(form, position, by_tests).meets(found.types)
                    && key_of(&form.head[position]).is_none_or(|key| Some(key) == found.key)
                    && !(by_tests && guards::fails_on_keys(form, &known))
        };
        Selection { clauses: selection.clauses.iter().copied().filter(may_match).collect(), known }
    }

    /// The argument to look at next, if any is worth it.
    fn position(&self, call: Call, selection: &Selection) -> Option<usize> {
        let forms = || selection.clauses.iter().map(|&clause| call.form(clause));
        // A lone clause has a profile of its own, which is finer.
        if selection.clauses.len() == 1 && forms().all(|form| form.profile.is_entered()) {
            return None;
        }
        let open = || {
            (0..selection.known.len()).filter(|&position| {
                selection.known[position].types == Types::ANY && !call.is_unboxed(position)
            })
        };
        let seen =
            |position: usize| if self.options.modes { call.procedure.seen[position] } else { Types::ANY };
        let has_key = |position: usize| forms().any(|form| !matches!(form.head[position], Term::Var(_)));
        let tells_apart = |&position: &usize| {
            let demand = |form: &Form| (key_of(&form.head[position]), accepted_types(form, position, true));
            seen(position).meets(Types::NONVAR)
                && forms().any(|form| Some(demand(form)) != forms().next().map(demand))
        };
        // A short chain of clauses that all commit is as quick as another switch, and smaller.
        let is_first = selection
            .known
            .iter()
            .all(|known| !known.types.meets(Types::NONVAR) || known.types == Types::ANY);
        let needs_switch =
            is_first || selection.clauses.len() > 3 || forms().rev().skip(1).any(|form| !neck(form).1);
        let is_output = |&position: &usize| {
            let is_repeated = |form: &Form| match form.head[position] {
                Term::Var(var) => form.head.iter().filter(|term| term.mentions(var)).count() > 1,
                _ => false,
            };
            seen(position) == Types::UNBOUND && (has_key(position) || forms().any(is_repeated))
        };
        let is_input = |&position: &usize| {
            let key = |form: &Form| key_of(&form.head[position]);
            !seen(position).meets(Types::VAR)
                && has_key(position)
                && forms().all(|form| key(form) == forms().next().and_then(key))
        };
        open()
            .find(tells_apart)
            .filter(|_| needs_switch)
            .or_else(|| open().find(is_input))
            .or_else(|| open().find(is_output))
    }

    /// Lowers a stage of selection here, or jumps to an entry for it if it is not expected.
    pub fn select(&mut self, call: Call, selection: Selection, expected: bool) {
        if selection.clauses.is_empty() {
            return self.jump(self.backtrack);
        }
        let expected = expected || !self.options.modes;
        if !expected || self.graph.blocks.len() > MAX_BLOCKS {
            self.graph.blocks[self.current].cold = !expected;
            return self.hand_over(call, &selection);
        }
        match self.position(call, &selection) {
            Some(position) => self.switch(call, &selection, position),
            None => self.chain(call, selection),
        }
    }

    pub fn hand_over(&mut self, call: Call, selection: &Selection) {
        if let Ending::Inline(..) = call.ending {
            return self.jump(call.doubt);
        }
        let target = self.links.select(&call.generalised(selection));
        let arguments = self.boxed_arguments(call.arguments, call.unboxed);
        self.exit(Exit::Call(target, arguments));
    }

    fn switch(&mut self, call: Call, selection: &Selection, position: usize) {
        let seen = call.procedure.seen[position];
        let mut keys: Vec<Cell> = Vec::new();
        for key in selection.clauses.iter().filter_map(|&clause| key_of(&call.form(clause).head[position])) {
            keys.extend((!keys.contains(&key)).then_some(key));
        }
        let kind_of = |key: Cell| match key {
            _ if key == Functor::LIST.header() => Types::LIST,
            _ if key.tag() == ronri_term::Tag::Header => Types::STRUCT,
            _ => Types::of_constant(key),
        };

        // Kinds without keys share an arm if they leave the same clauses.
        let mut groups: Vec<(Types, bool, Selection)> = Vec::new();
        for kind in [
            Types::LIST,
            Types::STRUCT,
            Types::INT,
            Types::ATOM,
            Types::BOXED,
            Types::UNBOUND,
            Types::ATTRIBUTED,
        ] {
            let has_keys = keys.iter().any(|&key| kind_of(key) == kind);
            let rest = self.narrowed(call, selection, position, Known { types: kind, key: None });
            let is_alike = |group: &&mut (Types, bool, Selection)| {
                !has_keys
                    && !group.1
                    && Types::NONVAR.contains(kind | group.0)
                    && group.2.clauses == rest.clauses
            };
            match groups.iter_mut().find(is_alike) {
                Some(group) => group.0 = group.0 | kind,
                None if kind == Types::ATTRIBUTED && !self.options.wakeups => {}
                None => groups.push((kind, has_keys, rest)),
            }
        }
        groups.sort_by_key(|group| !group.0.meets(seen));

        let arms: Vec<(Types, BlockId)> = groups.iter().map(|group| (group.0, self.block())).collect();
        let reg = self.inspect(call.arguments[position].into(), &arms, self.backtrack);
        for ((types, has_keys, mut rest), (_, block)) in groups.into_iter().zip(arms) {
            // A list that has been long so far still has an end.
            let expected = types.meets(seen) || types == Types::ATOM && has_keys && seen.meets(Types::LIST);
            self.current = block;
            rest.known[position].types = types;
            let mut cases: Vec<(Cell, BlockId)> = Vec::new();
            for &key in keys.iter().filter(|&&key| kind_of(key) == types) {
                let (case, narrowed) =
                    (self.block(), self.narrowed(call, selection, position, Known { types, key: Some(key) }));
                let expected = expected && self.has_been_tried(call, &narrowed);
                cases.push((key, self.within(case, |this| this.select(call, narrowed, expected))));
            }
            if let (Types::LIST, [(_, only)]) = (types, &cases[..]) {
                self.jump(*only);
                continue;
            }
            if has_keys {
                let value = if types == Types::STRUCT { self.header(reg) } else { reg };
                self.step(|otherwise| Exit::Key { value, cases, otherwise });
            }
            let expected = expected && self.has_been_tried(call, &rest);
            self.select(call, rest, expected);
        }
    }
}
