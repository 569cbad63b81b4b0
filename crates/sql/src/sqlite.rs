//! SQLite's connections and statements behind safe types. A statement borrows nothing, so that it can wait
//! in a cursor while Prolog runs; SQLite keeps a closed connection until its last statement is gone.
#![allow(unsafe_code)]

use crate::failure::{Attempt, Failure, Kind};
use crate::value::Value;
use libsqlite3_sys as ffi;
use ronri_machine::Interrupter;
use rustc_hash::FxHashMap;
use std::ffi::{CStr, CString, c_char, c_int, c_void};
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::ptr::{NonNull, null, null_mut};
use std::sync::Arc;
use std::time::Duration;

unsafe extern "C" {
    fn sqlite3_close_v2(database: *mut ffi::sqlite3) -> c_int;
}

/// How many instructions SQLite runs between two looks for an interrupt.
const PROGRESS_STEP: c_int = 20_000;
const LOCK_POLL: Duration = Duration::from_millis(5);
const MAX_CACHED_TEXTS: usize = 256;
const MAX_IDLE_COPIES: usize = 8;

/// What SQLite's callbacks consult.
struct Patience {
    interrupter: Interrupter,
    lock_timeout: Duration,
}

pub struct Opening {
    pub lock_timeout: Duration,
    pub is_read_only: bool,
    pub may_create: bool,
    pub may_attach: bool,
}

pub struct Database {
    handle: NonNull<ffi::sqlite3>,
    _patience: Arc<Patience>,
    /// The index in `idle` for each text.
    slots: FxHashMap<Box<str>, usize>,
    /// Nested calls need several statements with one text.
    idle: Vec<Vec<Statement>>,
    /// How often the cache has been emptied.
    generation: usize,
}

/// A place in the cache of statements.
#[derive(Clone, Copy)]
pub struct Home {
    generation: usize,
    slot: usize,
}

/// One word wide, since it is passed from hand to hand for every call.
pub type Statement = Box<Compiled>;

pub struct Compiled {
    handle: NonNull<ffi::sqlite3_stmt>,
    /// Which of the given parameters each placeholder takes.
    sources: Box<[usize]>,
    home: Option<Home>,
}

// SAFETY: SQLite is built for threads, and a connection and its statements move with their engine, which one
// thread uses at a time.
unsafe impl Send for Database {}
// SAFETY: as for `Database`.
unsafe impl Send for Compiled {}

extern "C" fn should_stop(patience: *mut c_void) -> c_int {
    // SAFETY: the database keeps its `Patience` alive, and removes the callbacks when it is dropped.
    unsafe { &*patience.cast::<Patience>() }.interrupter.is_pending().into()
}

extern "C" fn should_wait(patience: *mut c_void, waits: c_int) -> c_int {
    // SAFETY: as for `should_stop`.
    let patience = unsafe { &*patience.cast::<Patience>() };
    let is_patient =
        LOCK_POLL * waits.unsigned_abs() < patience.lock_timeout && !patience.interrupter.is_pending();
    if is_patient {
        std::thread::sleep(LOCK_POLL);
    }
    is_patient.into()
}

/// # Safety
/// The pointer is null or a C string.
unsafe fn owned_text(text: *const c_char) -> String {
    if text.is_null() {
        return String::new();
    }
    // SAFETY: the caller's promise.
    unsafe { CStr::from_ptr(text) }.to_string_lossy().into_owned()
}

/// The last failure of a connection.
#[cold]
fn failure(database: NonNull<ffi::sqlite3>) -> Failure {
    // SAFETY: the connection is open, and its message is copied at once.
    let (code, reason) = unsafe {
        (ffi::sqlite3_extended_errcode(database.as_ptr()), owned_text(ffi::sqlite3_errmsg(database.as_ptr())))
    };
    let kind = match code & 0xff {
        _ if code == ffi::SQLITE_CONSTRAINT_DATATYPE => Kind::Data,
        ffi::SQLITE_BUSY | ffi::SQLITE_LOCKED => Kind::Locked,
        ffi::SQLITE_CONSTRAINT => Kind::Constraint,
        ffi::SQLITE_INTERRUPT => Kind::Interrupted,
        ffi::SQLITE_CANTOPEN | ffi::SQLITE_NOTADB => Kind::Connection,
        ffi::SQLITE_MISMATCH | ffi::SQLITE_TOOBIG => Kind::Data,
        ffi::SQLITE_IOERR | ffi::SQLITE_FULL | ffi::SQLITE_CORRUPT | ffi::SQLITE_NOMEM => Kind::Storage,
        _ => Kind::Statement,
    };
    Failure::coded(kind, code.to_string(), reason)
}

impl Database {
    pub fn open(path: &Path, opening: &Opening, interrupter: Interrupter) -> Attempt<Database> {
        let name = CString::new(path.as_os_str().as_bytes()).map_err(Failure::connection)?;
        let mode = match (opening.is_read_only, opening.may_create) {
            (true, _) => ffi::SQLITE_OPEN_READONLY,
            (false, true) => ffi::SQLITE_OPEN_READWRITE | ffi::SQLITE_OPEN_CREATE,
            (false, false) => ffi::SQLITE_OPEN_READWRITE,
        };
        let (mut raw, patience) =
            (null_mut(), Arc::new(Patience { interrupter, lock_timeout: opening.lock_timeout }));
        // SAFETY: the name is a C string, and `raw` receives a connection even if opening fails.
        let status =
            unsafe { ffi::sqlite3_open_v2(name.as_ptr(), &mut raw, mode | ffi::SQLITE_OPEN_NOMUTEX, null()) };
        let handle = NonNull::new(raw).ok_or_else(|| Failure::new(Kind::Storage, "out of memory"))?;
        let context = Arc::as_ptr(&patience).cast_mut().cast();
        let database = Database {
            handle,
            _patience: patience,
            slots: FxHashMap::default(),
            idle: Vec::new(),
            generation: 0,
        };
        if status != ffi::SQLITE_OK {
            return Err(failure(handle));
        }
        // SAFETY: the connection is open, and `database` keeps the context alive.
        unsafe {
            ffi::sqlite3_progress_handler(raw, PROGRESS_STEP, Some(should_stop), context);
            ffi::sqlite3_busy_handler(raw, Some(should_wait), context);
            ffi::sqlite3_limit(raw, ffi::SQLITE_LIMIT_ATTACHED, if opening.may_attach { -1 } else { 0 });
        }
        Ok(database)
    }

    /// Compiles the first statement of a text, if it has one, and moves the text past it.
    pub fn compile(&mut self, text: &mut &str) -> Attempt<Option<Statement>> {
        let length = c_int::try_from(text.len()).ok().filter(|_| !text.contains('\0'));
        let length =
            length.ok_or_else(|| Failure::new(Kind::Statement, "the text is too long or holds a NUL"))?;
        if text.is_empty() {
            return Ok(None);
        }
        let (mut raw, mut tail) = (null_mut(), null());
        // SAFETY: the text has this length, and `tail` is left pointing into it.
        let status = unsafe {
            ffi::sqlite3_prepare_v2(self.handle.as_ptr(), text.as_ptr().cast(), length, &mut raw, &mut tail)
        };
        if status != ffi::SQLITE_OK {
            return Err(failure(self.handle));
        }
        *text = text.get(tail.addr() - text.as_ptr().addr()..).unwrap_or_default();
        Ok(NonNull::new(raw).map(Compiled::new))
    }

    /// The one statement of a text, from the cache if it is there.
    pub fn prepare(&mut self, text: &str) -> Attempt<Statement> {
        match self.slots.get(text).and_then(|&slot| self.idle[slot].pop()) {
            Some(statement) => Ok(statement),
            None => self.prepare_anew(text),
        }
    }

    /// Like `prepare`, for a caller that remembers where this connection keeps the text.
    #[inline]
    pub fn prepare_from(&mut self, text: &str, home: &mut Option<Home>) -> Attempt<Statement> {
        let known = home
            .filter(|home| home.generation == self.generation)
            .and_then(|home| self.idle[home.slot].pop());
        known.map_or_else(|| self.prepare(text).inspect(|statement| *home = statement.home), Ok)
    }

    #[cold]
    fn prepare_anew(&mut self, text: &str) -> Attempt<Statement> {
        let mut rest = text;
        let first = self.compile(&mut rest)?;
        let statement = first.filter(|_| matches!(self.compile(&mut rest), Ok(None)));
        let mut statement =
            statement.ok_or_else(|| Failure::new(Kind::Statement, "the text must be one statement"))?;
        if self.slots.len() == MAX_CACHED_TEXTS {
            (self.slots, self.idle, self.generation) =
                (FxHashMap::default(), Vec::new(), self.generation + 1);
        }
        let slot = *self.slots.entry(text.into()).or_insert(self.idle.len());
        self.idle.resize_with(self.slots.len(), Vec::new);
        statement.home = Some(Home { generation: self.generation, slot });
        Ok(statement)
    }

    /// Stops a statement from `prepare`, which frees its locks, and keeps it for the next use.
    #[inline]
    pub fn release(&mut self, statement: Statement) {
        // SAFETY: the statement is live. The status repeats that of its last step.
        unsafe { ffi::sqlite3_reset(statement.handle.as_ptr()) };
        if let Some(Home { generation, slot }) = statement.home
            && generation == self.generation
            && self.idle[slot].len() < MAX_IDLE_COPIES
        {
            self.idle[slot].push(statement);
        }
    }

    pub fn is_in_transaction(&self) -> bool {
        // SAFETY: the connection is open.
        unsafe { ffi::sqlite3_get_autocommit(self.handle.as_ptr()) == 0 }
    }

    /// The rows that the last INSERT, UPDATE or DELETE changed itself, and all changes so far.
    pub fn changes(&self) -> (i64, i64) {
        // SAFETY: the connection is open.
        unsafe {
            (ffi::sqlite3_changes64(self.handle.as_ptr()), ffi::sqlite3_total_changes64(self.handle.as_ptr()))
        }
    }
}

impl Drop for Database {
    fn drop(&mut self) {
        // SAFETY: the connection is open, and this way of closing lets its statements be finalised later.
        unsafe {
            ffi::sqlite3_progress_handler(self.handle.as_ptr(), 0, None, null_mut());
            ffi::sqlite3_busy_handler(self.handle.as_ptr(), None, null_mut());
            sqlite3_close_v2(self.handle.as_ptr());
        }
    }
}

impl Compiled {
    /// SQLite numbers `$2` by where it first occurs. Here it takes the second parameter, as in PostgreSQL.
    fn new(handle: NonNull<ffi::sqlite3_stmt>) -> Statement {
        // SAFETY: the statement is live.
        let count = unsafe { ffi::sqlite3_bind_parameter_count(handle.as_ptr()) };
        let source = |index: c_int| {
            // SAFETY: the statement is live, and the name is copied at once.
            let name = unsafe { owned_text(ffi::sqlite3_bind_parameter_name(handle.as_ptr(), index + 1)) };
            let number =
                name.strip_prefix('$').and_then(|digits| digits.parse::<usize>().ok()?.checked_sub(1));
            number.unwrap_or(index as usize)
        };
        Box::new(Compiled { handle, sources: (0..count).map(source).collect(), home: None })
    }

    #[cold]
    fn failure(&self) -> Failure {
        // SAFETY: the statement is live.
        failure(
            NonNull::new(unsafe { ffi::sqlite3_db_handle(self.handle.as_ptr()) })
                .expect("it has a connection"),
        )
    }

    #[inline]
    pub fn bind(&mut self, parameters: &[Value]) -> Attempt<()> {
        let wanted = self.sources.iter().max().map_or(0, |last| last + 1);
        if wanted != parameters.len() {
            let reason = format!("the statement has {wanted} parameters and was given {}", parameters.len());
            return Err(Failure::new(Kind::Statement, reason));
        }
        let (raw, copy) = (self.handle.as_ptr(), ffi::SQLITE_TRANSIENT());
        for (index, &source) in (1..).zip(&self.sources) {
            // SAFETY: the statement is live, and SQLite copies the bytes, whose pointer is never null.
            let status = unsafe {
                match &parameters[source] {
                    Value::Null => ffi::sqlite3_bind_null(raw, index),
                    Value::Integer(value) => ffi::sqlite3_bind_int64(raw, index, *value),
                    Value::Real(value) => ffi::sqlite3_bind_double(raw, index, *value),
                    Value::Text(bytes) => {
                        let (start, length) = (bytes.as_ptr().cast(), bytes.len() as u64);
                        ffi::sqlite3_bind_text64(raw, index, start, length, copy, ffi::SQLITE_UTF8 as u8)
                    }
                    Value::Blob(bytes) => {
                        ffi::sqlite3_bind_blob64(raw, index, bytes.as_ptr().cast(), bytes.len() as u64, copy)
                    }
                }
            };
            if status != ffi::SQLITE_OK {
                return Err(self.failure());
            }
        }
        Ok(())
    }

    /// Moves to the next row, and says whether there is one.
    #[inline]
    pub fn step(&mut self) -> Attempt<bool> {
        // SAFETY: the statement is live, and `&mut self` ends every borrow of its last row.
        match unsafe { ffi::sqlite3_step(self.handle.as_ptr()) } {
            ffi::SQLITE_ROW => Ok(true),
            ffi::SQLITE_DONE => Ok(false),
            _ => Err(self.failure()),
        }
    }

    pub fn column_count(&self) -> usize {
        // SAFETY: the statement is live.
        unsafe { ffi::sqlite3_column_count(self.handle.as_ptr()) as usize }
    }

    /// Whether it gives rows and changes nothing.
    pub fn is_query(&self) -> bool {
        // SAFETY: the statement is live.
        self.column_count() > 0 && unsafe { ffi::sqlite3_stmt_readonly(self.handle.as_ptr()) } != 0
    }

    /// The type that each column of the result has in its table, and nothing for an expression.
    pub fn declared_types(&self) -> impl Iterator<Item = String> {
        (0..self.column_count() as c_int).map(|index| {
            // SAFETY: the statement is live, and the name is copied at once.
            unsafe { owned_text(ffi::sqlite3_column_decltype(self.handle.as_ptr(), index)) }
        })
    }

    /// A value of the current row, which is NULL if there is no such row or column.
    #[inline(always)]
    pub fn column(&self, index: usize) -> Value<'_> {
        // SAFETY: the statement is live. A value is read only as the type that it has, so its bytes stay
        // where they are until the next step or reset, which need `&mut self` or `self`.
        unsafe {
            let value = ffi::sqlite3_column_value(self.handle.as_ptr(), index as c_int);
            let bytes = |start: *const u8| match start.is_null() {
                true => &[][..],
                false => std::slice::from_raw_parts(start, ffi::sqlite3_value_bytes(value) as usize),
            };
            match ffi::sqlite3_value_type(value) {
                ffi::SQLITE_INTEGER => Value::Integer(ffi::sqlite3_value_int64(value)),
                ffi::SQLITE_FLOAT => Value::Real(ffi::sqlite3_value_double(value)),
                ffi::SQLITE_TEXT => Value::Text(bytes(ffi::sqlite3_value_text(value)).into()),
                ffi::SQLITE_BLOB => Value::Blob(bytes(ffi::sqlite3_value_blob(value).cast()).into()),
                _ => Value::Null,
            }
        }
    }

    pub fn row(&self) -> impl Iterator<Item = Value<'_>> {
        (0..self.column_count()).map(|index| self.column(index))
    }
}

impl Drop for Compiled {
    fn drop(&mut self) {
        // SAFETY: the statement is live, and is not used again.
        unsafe { ffi::sqlite3_finalize(self.handle.as_ptr()) };
    }
}
