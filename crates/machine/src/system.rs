//! The continuations and alternatives that are the machine's own, and the shapes of their frames and choice points.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum System {
    /// The query has succeeded.
    Succeed,
    /// A query that can be resumed has an answer, whose template is in the frame.
    Reply,
    /// The query has failed.
    Stop,
    /// Restores registers and goes on at an interrupted entry.
    Resume,
    /// Returns the term in its frame as an output.
    Deliver,
    LeaveCatch,
    Catch,
    LeaveCleanup,
    Cleanup,
    /// Throws again the ball that a cleanup interrupted.
    Rethrow,
    /// Fails once a cleanup has run.
    Refail,
    /// An alternative that a soft cut has removed.
    Fail,
    /// The next answer of a built-in.
    Builtin,
    /// The next answer of `clause/2` or `retract/1`.
    Clauses,
    /// Adds an answer to a table.
    Answer,
    /// Adds the answer that the modes of a table have made of two.
    Merged,
    /// The first call of a table, which completes it.
    Generator,
    /// The next answer of an open table.
    Consumer,
    /// The next answer of a complete table.
    Answers,
}

impl System {
    pub(crate) const ALL: [System; 19] = [
        System::Succeed,
        System::Reply,
        System::Stop,
        System::Resume,
        System::Deliver,
        System::LeaveCatch,
        System::Catch,
        System::LeaveCleanup,
        System::Cleanup,
        System::Rethrow,
        System::Refail,
        System::Fail,
        System::Builtin,
        System::Clauses,
        System::Answer,
        System::Merged,
        System::Generator,
        System::Consumer,
        System::Answers,
    ];

    /// The most cells that a built-in can keep for its next answer.
    pub(crate) const RETRY_CELLS: usize = 8;

    /// How many cells its choice point saves.
    pub(crate) fn saved(self) -> usize {
        match self {
            System::Catch => 4,
            System::Cleanup => 2,
            System::Builtin => 2 + System::RETRY_CELLS,
            System::Clauses => 8,
            System::Generator | System::Consumer => 1,
            System::Answers => 3,
            _ => 0,
        }
    }

    /// The slots of its frame, if it is a continuation with a frame of its own.
    pub(crate) fn slots(self) -> Option<&'static [u32]> {
        match self {
            System::Resume | System::Rethrow | System::Answer => Some(&[0, 1]),
            System::Merged => Some(&[0, 1, 2]),
            System::Reply | System::Deliver | System::LeaveCatch | System::LeaveCleanup => Some(&[0]),
            System::Refail => Some(&[]),
            _ => None,
        }
    }
}
