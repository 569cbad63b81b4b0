//! Turning steps into stages. A stage takes a batch of lanes, makes candidates of them a block at a time,
//! tests those, and adds the survivors to the next stage's batch.
//!
//! A value is computed where it is first needed: on the block if it depends on the stage's own row, and
//! else once for the whole batch. It is carried on only for as long as a later stage needs it.

use super::graph::{FALSE, Graph, Node, Value};
use super::state::Step;
use crate::kernels::{Binary, CHUNK, Column, Comparison, Lane, Width, with_lane};
use rustc_hash::FxHashMap;

/// The most candidates at a time. Their columns should stay in the first-level cache.
pub const BLOCK: usize = 2048;
/// A batch is run once it has `BLOCK` lanes, and kernels need room past the last.
pub const CAPACITY: usize = 2 * BLOCK + 3 * CHUNK;
/// After this many bytes of work on each candidate, survivors are gathered before the next test.
const STAGE_COST: usize = 96;
const MAX_STAGES: usize = 200;
/// The most bytes that the columns of a part may take.
const MAX_BYTES: usize = 64 << 20;
/// The most rows that each lane of a stage may have for its candidates to be listed in advance.
const MAX_PATTERN_ROWS: i64 = 128;

/// The number of a column.
pub type Slot = usize;

#[derive(Clone, Copy, Debug)]
pub enum Input {
    Column(Slot),
    Constant(i64),
}

/// An instruction that writes `out`, whose lanes have `width` unless they are flags.
#[derive(Clone, Copy, Debug)]
pub struct Instruction {
    pub out: Slot,
    pub width: Width,
    pub action: Action,
}

#[derive(Clone, Copy, Debug)]
pub enum Action {
    Fill(i64),
    /// Each candidate's row.
    Row,
    /// Each candidate's value in a column of the batch.
    Expand(Slot),
    Convert(Slot, Width),
    Binary(Binary, Slot, Input),
    Select(Slot, Slot, Slot),
    /// A table, and a column of indices with its width.
    LookUp(usize, Slot, Width),
    /// Sets the flags in `out` to a comparison.
    Compare(Comparison, Slot, Input),
    /// Clears the flags in `out` where a comparison does not hold.
    Keep(Comparison, Slot, Input),
    /// Stops if a lane has its flag set both here and in `out`.
    Decline(Slot),
}

/// A column of the next batch, and where its values come from.
#[derive(Clone, Copy, Debug)]
pub struct Carry {
    pub to: Slot,
    pub from: Slot,
    pub width: Width,
    pub is_from_batch: bool,
}

#[derive(Debug)]
pub enum Counts {
    /// Each lane has this many rows. The rows and parents of a full block are listed.
    Pattern { rows_each: usize, rows: Column, parents: Vec<u8> },
    /// A column has each lane's number of rows.
    Column { counts: Slot, width: Width },
}

#[derive(Debug, Default)]
pub struct Stage {
    /// The columns of its batch.
    pub columns: Vec<(Slot, Width)>,
    pub on_batch: Vec<Instruction>,
    /// The last stage has none: its lanes are the solutions.
    pub counts: Option<Counts>,
    pub on_block: Vec<Instruction>,
    pub carries: Vec<Carry>,
}

#[derive(Debug)]
pub struct Schedule {
    pub stages: Vec<Stage>,
    /// The columns of the last batch that hold the wanted values.
    pub results: Vec<(Slot, Width)>,
    pub tables: Vec<Column>,
    pub slots: usize,
    /// The columns that all blocks use.
    pub scratch: Vec<(Slot, Width)>,
    /// The most bytes of work that a lane takes between two tests that apply to every lane.
    pub longest_stretch: usize,
}

/// The column of flags that says which candidates are still alive.
pub const ALIVE: Slot = 0;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Place {
    Batch(usize),
    Block(usize),
}

struct Scheduler<'a> {
    graph: &'a Graph,
    stages: Vec<Stage>,
    widths: Vec<Width>,
    slots: FxHashMap<(Place, Value, Width), Slot>,
    /// The first stage that has each value.
    homes: FxHashMap<Value, usize>,
    /// The stage of each generator.
    generators: Vec<usize>,
    tables: Vec<(usize, Width)>,
    /// The bytes of work for each lane: in the last stage, and since the last test that applies to all.
    cost: usize,
    stretch: usize,
}

/// Gives nothing if the stages are too many or too large.
pub fn schedule(graph: &Graph, steps: &[Step], results: &[Value]) -> Option<Schedule> {
    let mut scheduler = Scheduler {
        graph,
        stages: Vec::new(),
        widths: vec![Width::Byte],
        slots: FxHashMap::default(),
        homes: FxHashMap::default(),
        generators: Vec::new(),
        tables: Vec::new(),
        cost: 0,
        stretch: 0,
    };
    let mut longest_stretch = 0;
    for &step in steps {
        scheduler.step(step);
        longest_stretch = longest_stretch.max(scheduler.stretch);
        if matches!(step, Step::Keep(truth) if !matches!(graph.node(truth), Node::Binary(Binary::Or, ..))) {
            scheduler.stretch = 0;
        }
        if scheduler.stages.len() > MAX_STAGES || scheduler.widths.len() > MAX_BYTES / CAPACITY {
            return None;
        }
    }
    let last = Place::Batch(scheduler.add_stage());
    let results =
        results.iter().map(|&value| (scheduler.column(last, value, graph.width(value)), graph.width(value)));
    let results = results.collect();
    let scratch = scheduler.share_scratch();
    let Scheduler { stages, widths, tables, .. } = scheduler;
    let all = stages.iter().flat_map(|stage| &stage.columns).chain(&scratch);
    let bytes: usize = all.map(|&(_, width)| CAPACITY * width as usize).sum();
    let tables = tables.into_iter().map(|(table, width)| {
        let entries = &graph.tables[table];
        column_of(width, entries.len().max(2 * CHUNK), entries.iter().copied())
    });
    (bytes <= MAX_BYTES).then(|| Schedule {
        stages,
        results,
        tables: tables.collect(),
        longest_stretch,
        slots: widths.len(),
        scratch,
    })
}

fn column_of(width: Width, lanes: usize, values: impl Iterator<Item = i64>) -> Column {
    let mut column = Column::new(width, lanes);
    with_lane!(width, T => column.lanes_mut::<T>().iter_mut().zip(values).for_each(|(lane, value)| *lane = T::wrap(value)));
    column
}

fn pattern(rows_each: usize) -> Counts {
    let (mut rows, mut parents) = (Column::new(Width::Byte, BLOCK), vec![0; BLOCK]);
    for (parent, (rows, parents)) in
        rows.lanes_mut::<i8>().chunks_mut(rows_each).zip(parents.chunks_mut(rows_each)).enumerate()
    {
        rows.iter_mut().enumerate().for_each(|(number, row)| *row = number as i8);
        parents.fill(parent as u8);
    }
    Counts::Pattern { rows_each, rows, parents }
}

impl Action {
    /// The columns that it reads, other than those of the batch that it expands.
    fn inputs(&mut self) -> [Option<&mut Slot>; 3] {
        match self {
            Action::Fill(_) | Action::Row | Action::Expand(_) => [None, None, None],
            Action::Convert(a, _) | Action::LookUp(_, a, _) | Action::Decline(a) => [Some(a), None, None],
            Action::Binary(_, a, b) | Action::Compare(_, a, b) | Action::Keep(_, a, b) => {
                [Some(a), if let Input::Column(b) = b { Some(b) } else { None }, None]
            }
            Action::Select(flags, a, b) => [Some(flags), Some(a), Some(b)],
        }
    }
}

impl Scheduler<'_> {
    fn add_stage(&mut self) -> usize {
        self.cost = 0;
        self.stages.push(Stage::default());
        self.stages.len() - 1
    }

    fn generate(&mut self, count: Value, row: Value) {
        let stage = self.add_stage();
        self.generators.resize(self.graph.generator(row) + 1, stage);
        self.homes.insert(row, stage);
        self.stages[stage].counts = Some(match self.graph.as_constant(count) {
            Some(rows_each @ ..=MAX_PATTERN_ROWS) => pattern(rows_each as usize),
            _ => {
                // Splitting a part changes this column, so it is a copy.
                let (place, width) = (Place::Batch(stage), self.graph.width(count));
                let given = self.column(place, count, width);
                let counts = self.emit(place, Width::Full, Width::Full, Action::Convert(given, width));
                Counts::Column { counts, width: self.graph.width(row) }
            }
        });
    }

    /// The stage for the next test.
    fn testing_stage(&mut self) -> usize {
        if self.stages.is_empty() || self.cost > STAGE_COST {
            let stage = self.add_stage();
            self.stages[stage].counts = Some(pattern(1));
        }
        self.stages.len() - 1
    }

    fn step(&mut self, step: Step) {
        let (stage, width, action) = match step {
            Step::Generate { count, row } => return self.generate(count, row),
            Step::Keep(truth) => {
                let stage = self.testing_stage();
                let (width, comparison, a, b) = self.comparison(Place::Block(stage), truth);
                (stage, width, Action::Keep(comparison, a, b))
            }
            Step::Decline(truth) => {
                let stage = self.testing_stage();
                (stage, Width::Byte, Action::Decline(self.column(Place::Block(stage), truth, Width::Byte)))
            }
        };
        self.cost += width as usize;
        self.stages[stage].on_block.push(Instruction { out: ALIVE, width, action });
    }

    fn slot(&mut self, place: Place, width: Width) -> Slot {
        if let Place::Batch(stage) = place {
            self.stages[stage].columns.push((self.widths.len(), width));
        }
        self.widths.push(width);
        self.widths.len() - 1
    }

    fn emit(&mut self, place: Place, out_width: Width, width: Width, action: Action) -> Slot {
        let out = self.slot(place, out_width);
        self.stretch += width as usize;
        self.cost += width as usize;
        match place {
            Place::Batch(stage) => &mut self.stages[stage].on_batch,
            Place::Block(stage) => &mut self.stages[stage].on_block,
        }
        .push(Instruction { out, width, action });
        out
    }

    fn input(&mut self, place: Place, value: Value, width: Width) -> Input {
        self.graph
            .as_constant(value)
            .map_or_else(|| Input::Column(self.column(place, value, width)), Input::Constant)
    }

    fn comparison(&mut self, place: Place, truth: Value) -> (Width, Comparison, Slot, Input) {
        let (is_negated, plain) =
            if let Node::Not(inner) = self.graph.node(truth) { (true, inner) } else { (false, truth) };
        let (a, b, comparisons) = match self.graph.node(plain) {
            Node::Less(a, b) => (a, b, [Comparison::Less, Comparison::AtLeast]),
            Node::Equal(a, b) => (a, b, [Comparison::Equal, Comparison::NotEqual]),
            _ => (plain, FALSE, [Comparison::NotEqual, Comparison::Equal]),
        };
        let width = self.graph.width(a).max(self.graph.width(b));
        (
            width,
            comparisons[usize::from(is_negated)],
            self.column(place, a, width),
            self.input(place, b, width),
        )
    }

    /// The column that holds a value in a width.
    fn column(&mut self, place: Place, value: Value, width: Width) -> Slot {
        if let Some(&slot) = self.slots.get(&(place, value, width)) {
            return slot;
        }
        let (node, own_width) = (self.graph.node(value), self.graph.width(value));
        let slot = match (place, node) {
            (_, Node::Constant(constant)) => self.emit(place, width, width, Action::Fill(constant)),
            (Place::Block(stage), _) if self.generators[self.graph.generator(value)] < stage => {
                let source = self.column(Place::Batch(stage), value, width);
                self.emit(place, width, width, Action::Expand(source))
            }
            _ if width != own_width => {
                let source = self.column(place, value, own_width);
                self.emit(place, width, width, Action::Convert(source, own_width))
            }
            (Place::Batch(stage), _) if self.homes.get(&value).is_some_and(|&home| home < stage) => {
                self.carry(stage, value, width)
            }
            (Place::Batch(stage) | Place::Block(stage), _) => {
                self.homes.insert(value, stage);
                self.compute(place, value, width)
            }
        };
        self.slots.insert((place, value, width), slot);
        slot
    }

    fn carry(&mut self, stage: usize, value: Value, width: Width) -> Slot {
        let (before, cost) = (stage - 1, self.cost);
        let is_from_batch = !self.slots.contains_key(&(Place::Block(before), value, width))
            && self.generators[self.graph.generator(value)] < before;
        let from = self.column(
            if is_from_batch { Place::Batch(before) } else { Place::Block(before) },
            value,
            width,
        );
        let to = self.slot(Place::Batch(stage), width);
        self.stages[before].carries.push(Carry { to, from, width, is_from_batch });
        self.cost = cost;
        to
    }

    fn compute(&mut self, place: Place, value: Value, width: Width) -> Slot {
        let graph = self.graph;
        let (wide, action) = match graph.node(value) {
            Node::Constant(constant) => (width, Action::Fill(constant)),
            Node::Row(_) => (width, Action::Row),
            Node::Within(inner, ..) => return self.column(place, inner, width),
            Node::Binary(function, a, b) => {
                let wide = width.max(graph.width(a)).max(graph.width(b));
                (wide, Action::Binary(function, self.column(place, a, wide), self.input(place, b, wide)))
            }
            Node::Less(..) | Node::Equal(..) | Node::Not(_) => {
                let (wide, comparison, a, b) = self.comparison(place, value);
                return self.emit(place, Width::Byte, wide, Action::Compare(comparison, a, b));
            }
            Node::Select(truth, a, b) => {
                let flags = self.column(place, truth, Width::Byte);
                (width, Action::Select(flags, self.column(place, a, width), self.column(place, b, width)))
            }
            Node::LookUp { table, index } => {
                let index_width =
                    if width.max(graph.width(index)) == Width::Byte { Width::Byte } else { Width::Half };
                let number = self.tables.iter().position(|&it| it == (table, width)).unwrap_or_else(|| {
                    self.tables.push((table, width));
                    self.tables.len() - 1
                });
                (width, Action::LookUp(number, self.column(place, index, index_width), index_width))
            }
        };
        let result = self.emit(place, wide, wide, action);
        if wide == width { result } else { self.emit(place, width, width, Action::Convert(result, wide)) }
    }

    /// Lets the columns of blocks share memory once they have been read for the last time.
    fn share_scratch(&mut self) -> Vec<(Slot, Width)> {
        let mut scratch = Vec::new();
        for stage in &mut self.stages {
            let mut last_uses = FxHashMap::default();
            for (position, instruction) in stage.on_block.iter_mut().enumerate() {
                last_uses
                    .extend(instruction.action.inputs().into_iter().flatten().map(|slot| (*slot, position)));
            }
            last_uses.extend(stage.carries.iter().map(|carry| (carry.from, usize::MAX)));
            let (mut free, mut shared) = (scratch.clone(), FxHashMap::default());
            for (position, instruction) in stage.on_block.iter_mut().enumerate() {
                if instruction.out != ALIVE {
                    let wanted = (instruction.out, self.widths[instruction.out]);
                    let found = free
                        .iter()
                        .rposition(|it: &(Slot, Width)| it.1 == wanted.1)
                        .map(|at| free.remove(at));
                    scratch.extend(found.is_none().then_some(wanted));
                    instruction.out = found.unwrap_or(wanted).0;
                    shared.insert(wanted.0, instruction.out);
                }
                for slot in instruction.action.inputs().into_iter().flatten() {
                    let own = std::mem::replace(slot, shared[&*slot]);
                    if last_uses.get(&own) == Some(&position) {
                        last_uses.remove(&own);
                        free.push((*slot, self.widths[own]));
                    }
                }
            }
            stage
                .carries
                .iter_mut()
                .filter(|carry| !carry.is_from_batch)
                .for_each(|carry| carry.from = shared[&carry.from]);
        }
        scratch.push((ALIVE, Width::Byte));
        scratch
    }
}
