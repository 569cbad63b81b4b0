//! Copying the frames between a call of an open table and the answer that they lead to, and building
//! them again. Entries say which slots are live, so the copy serves both tiers.

use crate::control::catch;
use crate::linkage::{Entry, Kind};
use crate::machine::Machine;
use crate::shared::Shared;
use crate::stack::Choice;
use crate::system::System;
use crate::tables::outlook::{Obstacle, only_fails};
use crate::tables::space::number;
use ronri_clause::is_control;
use ronri_term::{Attributes, Cell, Error, Functor, Heap, Result, Visited, WORD, atom};
use smallvec::SmallVec;

/// Stands in a copy for a choice point to cut back to. It is no term.
const MARK: Cell = Functor::new(atom::CUT, 0).header();

type Entries = SmallVec<[Shared<Entry>; 8]>;

/// Whether cutting back to a mark would lose nothing.
fn has_no_alternatives(newest: Choice, mark: Cell) -> bool {
    let mut newer = newest.chain().take_while(|&choice| choice > Choice::from_cell(mark));
    newer.all(|choice| match &choice.alternative().kind {
        Kind::Site(site) => only_fails(site),
        Kind::System(system) => matches!(system, System::Catch | System::Fail),
        _ => false,
    })
}

fn has_cut(heap: &Heap, body: Cell) -> bool {
    let (mut visited, mut later) = (Visited::default(), vec![body]);
    while let Some(goal) = later.pop() {
        let Some((functor, arguments)) = heap.as_callable(goal) else { continue };
        if functor == Functor::new(atom::CUT, 0) {
            return true;
        }
        let is_transparent = is_control(functor) || functor == Functor::new(atom::COLON, 2);
        if is_transparent && visited.visit(heap.deref(goal), 2, ()).is_none() {
            later.extend(arguments);
        }
    }
    false
}

impl Machine {
    /// Makes the call that is about to return a consumer of an open table.
    pub(super) fn suspend(&mut self, source: usize, template: Cell) -> Result<()> {
        self.scratch.clear();
        self.scratch.push(template);
        let mut entries = Entries::new();
        let owner = match self.gather_frames(source, &mut entries) {
            Ok(owner) => owner,
            Err(obstacle) => return Err(self.obstacle_error(source, obstacle)),
        };
        let roots = self.scratch.len();
        self.heap.store_in_place(&mut self.scratch, 0, Attributes::Keep);
        self.tables.evaluation.add_consumer([source, owner], (&self.scratch, roots), &entries);
        self.tables.check_space(self.choice)
    }

    #[cold]
    fn obstacle_error(&mut self, source: usize, obstacle: Obstacle) -> Error {
        let table = &self.tables.evaluation.open[source];
        let (group, call) = (table.group, table.call);
        let module = self.tables.groups[group].predicate.module;
        self.tabled_goal(group, call)
            .and_then(|goal| if module == atom::USER { Ok(goal) } else { self.qualify(module, goal) })
            .map_or_else(|error| error, |goal| Error::permission(obstacle.action(), "incomplete_table", goal))
    }

    /// Adds the live slots of the frames to the scratch buffer, and gives the table that they end in.
    ///
    /// A cut among them is harmless in two cases. It may have nothing to cut, if the call has one answer
    /// at most. Or it may be the last step in proving a call without variables, which needs one proof.
    fn gather_frames(&mut self, source: usize, entries: &mut Entries) -> Result<usize, Obstacle> {
        let is_ground = self.tables.evaluation.open[source].outputs == 0;
        let (mut frame, mut entry, mut final_cut) = (self.frame, self.continuation, None);
        loop {
            match &entry.kind {
                Kind::Site(site) => {
                    let outlook = self.tables.outlooks.of(entry, site, &self.program.atoms);
                    if let Some(obstacle) = final_cut.filter(|_| !outlook.is_final) {
                        return Err(obstacle);
                    }
                    for mark in &outlook.marks {
                        if !(is_ground && has_no_alternatives(self.choice, frame.slot(mark.slot))) {
                            final_cut = Some(mark.is_final.then_some(mark.obstacle).ok_or(mark.obstacle)?);
                        }
                    }
                    let slots = site.slots.iter().map(|&slot| slot as usize);
                    if outlook.gathers {
                        return Err(Obstacle::Aggregation);
                    } else if outlook.interprets
                        && slots.clone().any(|it| has_cut(&self.heap, frame.slot(it)))
                    {
                        return Err(Obstacle::Cut);
                    }
                    let is_mark = |slot| outlook.marks.iter().any(|mark| mark.slot == slot);
                    self.scratch
                        .extend(slots.map(|slot| if is_mark(slot) { MARK } else { frame.slot(slot) }));
                }
                Kind::System(System::Deliver) => self.scratch.push(frame.slot(0)),
                Kind::System(System::LeaveCatch) => {
                    let mark = Choice::from_cell(frame.slot(0));
                    let choice = self.choice.chain().find(|&choice| choice <= mark);
                    let choice = choice.filter(|&it| it == mark && it.alternative().is(System::Catch));
                    let choice = choice.ok_or(Obstacle::Frame)?;
                    self.scratch
                        .extend([catch::MODULE, catch::RECOVERY, catch::CATCHER].map(|it| choice.saved(it)));
                }
                Kind::System(System::Answer) => {
                    let (owner, template) = (number(frame.slot(0)), frame.slot(1));
                    self.scratch.push(template);
                    return final_cut.filter(|_| template.is_compound()).map_or(Ok(owner), Err);
                }
                _ => return Err(Obstacle::Frame),
            }
            entries.push(entry);
            (frame, entry) = (frame.caller(), frame.continuation());
        }
    }

    /// Builds a consumer's frames, and gives the template of its call.
    pub(super) fn rebuild_frames(&mut self, consumer: usize) -> Result<Cell> {
        let evaluation = &self.tables.evaluation;
        let consumer = &evaluation.consumers[consumer];
        let (owner, entries) = (consumer.owner, consumer.entries.clone());
        let mut address = self.heap.load_cells(&evaluation.cells[consumer.cells.clone()])?;
        address += consumer.roots * WORD;
        let mut take = |heap: &Heap| {
            address -= WORD;
            heap.read(address)
        };
        let template = take(&self.heap);
        self.push_system_frame(System::Answer, &[Cell::int(owner as i64), template])?;
        for index in entries.rev() {
            let entry = self.tables.evaluation.entries[index];
            match &entry.kind {
                Kind::Site(site) => {
                    let size = site.code.form.as_ref().and_then(|form| form.slots);
                    let frame = self.push_frame(size.expect("a clause that is returned to has a frame"))?;
                    for &slot in site.slots.iter().rev() {
                        let cell = take(&self.heap);
                        frame.set_slot(slot as usize, if cell == MARK { self.mark() } else { cell });
                    }
                    self.continuation = entry;
                }
                Kind::System(System::LeaveCatch) => {
                    let [catcher, recovery, module] = std::array::from_fn(|_| take(&self.heap));
                    self.context = module.as_atom().unwrap_or(atom::USER);
                    self.enter_catch(catcher, recovery)?;
                }
                _ => {
                    let output = take(&self.heap);
                    self.push_system_frame(System::Deliver, &[output])?;
                }
            }
        }
        Ok(take(&self.heap))
    }
}
