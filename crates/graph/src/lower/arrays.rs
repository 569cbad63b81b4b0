//! Array access inline. An array is `'$array'(Type, Dimensions, Data)`; whatever is unusual about a call,
//! a bad index included, goes to the built-in.

use super::builder::Lowerer;
use super::scope::Scope;
use crate::graph::{BlockId, Exit, Node, Reg, Value};
use crate::types::Types;
use ronri_clause::{Comparison, Operator, Term};
use ronri_term::{Cell, Functor, Tag, atom};

const TYPE: usize = 1;
const DIMENSIONS: usize = 2;
const DATA: usize = 3;

/// The elements of a term that is a proper list.
fn elements(mut term: &Term) -> Option<Vec<&Term>> {
    let mut elements = Vec::new();
    while let Term::Compound(Functor::LIST, parts) = term {
        elements.push(&parts[0]);
        term = &parts[1];
    }
    (*term == Term::Atomic(Cell::NIL) && !elements.is_empty()).then_some(elements)
}

/// Where an element is.
struct Element {
    array: Reg,
    data: Reg,
    /// Its position, which is also its word in the data.
    word: Reg,
}

impl Lowerer<'_> {
    fn part(&mut self, base: Reg, tag: Tag, word: usize) -> Value {
        self.compute(|to| Node::Read { to, base, tag, word }).into()
    }

    /// A subscript that is from 1 to an extent.
    fn subscript(&mut self, value: Value, extent: Value, general: BlockId) -> Reg {
        let subscript = self.expect(value, Types::INT, general);
        self.require(Comparison::Greater, [subscript.into(), Value::int(0)], general);
        self.require(Comparison::AtMost, [subscript.into(), extent], general);
        subscript
    }

    /// The position for one subscript a dimension.
    fn row_major(&mut self, scope: &mut Scope, array: Reg, subscripts: &[&Term], general: BlockId) -> Value {
        let (mut dimensions, mut position) = (self.part(array, Tag::Struct, DIMENSIONS), None);
        for term in subscripts {
            let cell = self.expect(dimensions, Types::LIST, general);
            let (extent, given) = (self.part(cell, Tag::List, 0), self.build(scope, term));
            let extent = self.expect(extent, Types::INT, general).into();
            let subscript = self.subscript(given, extent, general).into();
            position = Some(position.map_or(subscript, |outer| {
                let rows = self.step_by(Operator::Subtract, [outer, Value::int(1)], general);
                let skipped = self.step_by(Operator::Multiply, [rows, extent], general);
                self.step_by(Operator::Add, [skipped, subscript], general)
            }));
            dimensions = self.part(cell, Tag::List, 1);
        }
        self.require(Comparison::Equal, [dimensions, Value::Constant(Cell::NIL)], general);
        position.unwrap_or(Value::int(0))
    }

    fn element(&mut self, scope: &mut Scope, array: &Term, index: &Term, general: BlockId) -> Element {
        let array = self.build(scope, array);
        let array = self.expect(array, Types::STRUCT, general);
        self.require_functor(array, Functor::new(atom::ARRAY, 3), general);
        let position = match elements(index) {
            Some(subscripts) => self.row_major(scope, array, &subscripts, general),
            None => self.build(scope, index),
        };
        let data = self.part(array, Tag::Struct, DATA);
        let data = self.expect(data, Types::STRUCT, general);
        let header = self.header(data);
        let size = self.compute(|to| Node::Arity { to, header });
        Element { array, data, word: self.subscript(position, size.into(), general) }
    }

    /// Goes to a block for each type of element, in the order integer, float, term.
    fn by_element_type(&mut self, array: Reg, blocks: [BlockId; 3], otherwise: BlockId) {
        let name = self.part(array, Tag::Struct, TYPE);
        let value = self.expect(name, Types::ATOM, otherwise);
        let cases =
            [atom::INTEGER, atom::FLOAT, atom::TERM].map(Cell::atom).into_iter().zip(blocks).collect();
        self.exit(Exit::Key { value, cases, otherwise });
    }

    pub fn array_get(&mut self, scope: &mut Scope, [array, index, value]: [&Term; 3], general: BlockId) {
        let (Element { array, data, word }, next) =
            (self.element(scope, array, index, general), self.block());
        self.by_element_type(array, [next; 3], general);
        self.current = next;
        let element = self.compute(|to| Node::ReadIndexed { to, base: data, word });
        let element = self.expect(element.into(), Types::NONVAR, general);
        self.unify(scope, element.into(), value, false);
    }

    /// Assigns a bound value; with `permanent`, only one that needs no copy.
    pub fn array_set(
        &mut self,
        scope: &mut Scope,
        [array, index, value]: [&Term; 3],
        permanent: bool,
        general: BlockId,
    ) {
        let Element { array, data, word } = self.element(scope, array, index, general);
        let value = self.build(scope, value);
        let value = self.expect(value, if permanent { Types::IMMEDIATE } else { Types::NONVAR }, general);
        let old = self.compute(|to| Node::ReadIndexed { to, base: data, word });
        self.expect(old.into(), Types::NONVAR, general);
        let [integer, float, admitted] = [(); 3].map(|()| self.block());
        self.by_element_type(array, [integer, float, admitted], general);
        self.current = integer;
        self.expect(value.into(), Types::INT, general);
        self.jump(admitted);
        self.current = float;
        self.expect_float(value.into(), general);
        self.jump(admitted);
        self.current = admitted;
        self.emit(Node::Assign { base: data, word, value, trailed: !permanent });
        self.allocates = true;
    }
}
