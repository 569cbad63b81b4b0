//! Calling a tabled predicate: running its clauses, adding their answers, and handing answers back.
//!
//! A call's template is a structure of its variables, so an answer is one value for each. No answer leaves
//! a component before all of it is complete.

use crate::builtin::Outcome;
use crate::linkage::Predicate;
use crate::machine::Machine;
use crate::next::Next;
use crate::shared::Shared;
use crate::system::System;
use crate::tables::evaluation::{Open, Turn};
use crate::tables::group::{Answers, State};
use crate::tables::rows::Rows;
use crate::tables::space::{number, outputs, reader};
use ronri_term::{Cell, Heap, Result, Tag, WORD, atom};
use smallvec::SmallVec;

/// Unifies a template with an answer, which is copied to the heap only if it is more than constants.
#[inline(always)]
fn unify_answer(heap: &mut Heap, template: Cell, answer: &[Cell]) -> Outcome {
    for (at, &value) in answer.iter().enumerate() {
        let target = heap.deref(heap.read(template.address() + (at + 1) * WORD));
        if !value.is_immediate() || target.tag() != Tag::Ref {
            return unify_copy(heap, template, answer, at);
        }
        heap.bind_plain(target, value);
    }
    Ok(true)
}

#[inline(never)]
fn unify_copy(heap: &mut Heap, template: Cell, answer: &[Cell], from: usize) -> Outcome {
    let (base, count) = (heap.load_cells(answer)?, outputs(heap, template).len());
    Ok((from..count).all(|at| heap.unify(outputs(heap, template)[at], heap.read(base + at * WORD))))
}

#[inline(always)]
fn proceed_if(holds: bool) -> Next {
    if holds { Next::Proceed } else { Next::Backtrack }
}

impl Machine {
    #[inline(never)]
    pub(crate) fn call_tabled(&mut self, predicate: Shared<Predicate>) -> Next {
        let next = self.consult_table(predicate);
        self.or_raise(next)
    }

    #[inline(always)]
    fn consult_table(&mut self, predicate: Shared<Predicate>) -> Result<Next> {
        let (tables, arguments) = (&mut self.tables, &self.registers[..predicate.arity()]);
        let group = tables.group_of(predicate);
        let own = &tables.groups[group];
        if own.modes.is_empty() {
            tables.encoder.encode(&self.heap, arguments, tables.limit)?;
        } else {
            let (mut plain, mut modes) = (SmallVec::<[Cell; 8]>::new(), own.modes.iter().peekable());
            for (at, &argument) in arguments.iter().enumerate() {
                if modes.next_if(|mode| mode.0 == at).is_none() {
                    plain.push(argument);
                }
            }
            tables.encoder.encode(&self.heap, &plain, tables.limit)?;
            tables.encoder.variables.extend(own.modes.iter().map(|mode| arguments[mode.0]));
        }
        let call = tables.call_number(group);
        let (state, outputs) = (tables.groups[group].states[call], &tables.encoder.variables);
        if let State::Complete(Answers::Only(value)) = state {
            return Ok(proceed_if(self.heap.unify(outputs[0], value)));
        }
        let template = self.heap.compound(atom::CURLY, outputs)?;
        match state {
            State::Vacant => self.generate(group, call, template),
            State::Open(position) => self.consume(position, template),
            State::Complete(answers) => self.hand_back(answers, template),
        }
    }

    /// Opens a table, and runs the clauses. They get a new variable for each argument with a mode.
    fn generate(&mut self, group: usize, call: usize, template: Cell) -> Result<Next> {
        let (own, outputs) = (&self.tables.groups[group], &mut self.tables.encoder.variables);
        let (predicate, has_modes, count) = (own.predicate, !own.modes.is_empty(), outputs.len());
        for (output, &(position, _)) in outputs[count - own.modes.len()..].iter_mut().zip(&own.modes) {
            *output = self.heap.variable()?;
            self.registers[position] = *output;
        }
        let inner = if has_modes { self.heap.compound(atom::CURLY, outputs)? } else { template };
        let table = Open {
            group,
            call,
            outputs: count,
            answers: Rows::default(),
            best: has_modes.then(Box::default),
            bytes: 0,
            unseen: 0,
            idle: None,
            is_abolished: false,
        };
        let choice = self.push_system_choice(System::Generator, &[template])?;
        let position = self.tables.evaluation.begin(table, choice);
        self.tables.groups[group].set_state(call, State::Open(position));
        self.tables.check_space(choice)?;
        self.push_system_frame(System::Answer, &[Cell::int(position as i64), inner])?;
        Ok(self.select_clause(predicate))
    }

    /// Takes the answer that has come to the current frame, and looks for the next.
    #[inline(never)]
    pub(crate) fn add_answer(&mut self) -> Result<Next> {
        let (position, template) = (number(self.frame.slot(0)), self.frame.slot(1));
        let (heap, tables) = (&self.heap, &mut self.tables);
        let table = &mut tables.evaluation.open[position];
        if table.best.is_some() {
            return self.merge_answer(position, template);
        }
        let constant = |term: Cell| Some(heap.deref(term)).filter(|cell| cell.is_immediate());
        // The commonest answers get code for their width.
        let (_, is_new) = match *outputs(heap, template) {
            [] => return self.add_proof(position),
            [a] if let Some(a) = constant(a) => table.answers.intern(&[a]),
            [a, b] if let (Some(a), Some(b)) = (constant(a), constant(b)) => table.answers.intern(&[a, b]),
            ref values => {
                tables.encoder.encode(heap, values, tables.limit)?;
                table.answers.intern(&tables.encoder.cells)
            }
        };
        if is_new {
            tables.announce(position, self.choice)?;
        }
        Ok(Next::Backtrack)
    }

    /// A call without variables needs one proof, and all that is above the generator seeks another.
    fn add_proof(&mut self, position: usize) -> Result<Next> {
        let evaluation = &mut self.tables.evaluation;
        evaluation.open[position].answers.intern(&[]);
        evaluation.wake(position);
        let generator = evaluation.generator().choice;
        if self.cleanup < generator {
            self.drop_choices_after(generator);
        }
        Ok(Next::Backtrack)
    }

    /// Goes on at the generator whose choice point is the newest.
    #[inline(never)]
    pub(crate) fn schedule(&mut self) -> Result<Next> {
        let (choice, template) = (self.choice, self.choice.saved(0));
        match self.tables.evaluation.turn() {
            // No catch/3 among frames that are half built may take the error.
            Turn::Resume(consumer) => {
                self.resume_consumer(consumer).inspect_err(|_| self.drop_choices_after(choice))
            }
            Turn::Complete(heights) => {
                self.pop_choice();
                let answers = self.tables.complete(heights);
                self.hand_back(answers, template)
            }
            Turn::Yield(position) => {
                self.pop_choice();
                self.consume(position, template)
            }
        }
    }

    fn consume(&mut self, position: usize, template: Cell) -> Result<Next> {
        if self.tables.evaluation.open[position].is_settled() {
            return Ok(Next::Proceed);
        }
        self.suspend(position, template).map(|()| Next::Backtrack)
    }

    /// The frames are built once for all the answers that there are, or that come meanwhile.
    fn resume_consumer(&mut self, consumer: usize) -> Result<Next> {
        let template = self.rebuild_frames(consumer)?;
        if template.is_compound() {
            self.push_system_choice(System::Consumer, &[template])?;
            return self.feed_consumer();
        }
        Ok(proceed_if(self.tables.evaluation.take_answer().is_some()))
    }

    /// Returns the answers that `take` binds for the newest choice point. Those of a last call in a tabled
    /// clause go from table to table without leaving this loop.
    #[inline(always)]
    fn return_answers(&mut self, take: impl Fn(&mut Machine) -> Outcome) -> Result<Next> {
        let choice = self.choice;
        loop {
            let is_bound = take(self)?;
            let is_last_call = self.continuation.is(System::Answer);
            if !(is_bound && is_last_call && self.choice == choice) || self.heap.needs_attention() {
                return Ok(proceed_if(is_bound));
            }
            match self.add_answer()? {
                Next::Backtrack if self.choice == choice => _ = self.restore_choice(),
                next => return Ok(next),
            }
        }
    }

    /// Gives the next answer to the consumer whose choice point is the newest.
    #[inline(never)]
    pub(crate) fn feed_consumer(&mut self) -> Result<Next> {
        self.return_answers(|m| match m.tables.evaluation.take_answer() {
            Some(answer) => unify_answer(&mut m.heap, m.choice.saved(0), answer),
            None => {
                m.pop_choice();
                Ok(false)
            }
        })
    }

    fn hand_back(&mut self, answers: Answers, template: Cell) -> Result<Next> {
        match answers {
            Answers::None => Ok(false),
            Answers::Yes => Ok(true),
            Answers::Only(value) => unify_answer(&mut self.heap, template, &[value]),
            Answers::Set(set) => {
                if self.tables.sets[set].count() > 1 {
                    self.push_system_choice(
                        System::Answers,
                        &[template, Cell::int(set as i64), Cell::int(1)],
                    )?;
                }
                unify_answer(&mut self.heap, template, self.tables.sets[set].row(0))
            }
        }
        .map(proceed_if)
    }

    /// Gives the next answer of the complete table in the newest choice point.
    #[inline(never)]
    pub(crate) fn hand_back_next(&mut self) -> Result<Next> {
        self.return_answers(|m| {
            let choice = m.choice;
            let (set, row) = (number(choice.saved(reader::SET)), number(choice.saved(reader::ROW)));
            if row + 1 < m.tables.sets[set].count() {
                choice.save(reader::ROW, Cell::int(row as i64 + 1));
            } else {
                m.pop_choice();
            }
            unify_answer(&mut m.heap, choice.saved(reader::TEMPLATE), m.tables.sets[set].row(row))
        })
    }
}
