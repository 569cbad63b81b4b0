//! The built-ins on windows.

use super::desktop::{Life, Window, WindowNumber};
use super::session::{desktop, server};
use crate::fonts::warn_of_missing;
use crate::page::Page;
use crate::picture::check_parts;
use crate::scene::Scene;
use crate::values::{self, point};
use crate::waiting::NAP;
use ronri_builtins::io::{self, StreamId};
use ronri_machine::{FromTerm, Machine, Outcome, Step};
use ronri_macros::builtin;
use ronri_term::{Cell, Error, Result};
use std::collections::VecDeque;
use std::sync::Arc;
use std::time::{Duration, Instant};

const MAX_WINDOWS: usize = 256;
/// The most of the screen's width or height that a window takes unless it is given a size.
const SCREEN_SHARE: f32 = 0.9;
const HANDLE: &str = "$window";

/// A window that was opened at some time.
struct Handle {
    number: WindowNumber,
    term: Cell,
}

impl FromTerm for Handle {
    fn from_term(m: &mut Machine, term: Cell) -> Result<Handle> {
        let name = m.atom(HANDLE);
        let number = m.heap.matching(term, name).and_then(|[number]| number.as_int());
        let handle = Handle { number: number.ok_or_else(|| Error::expected("window", term))?, term };
        let newest = desktop(m).lock().newest;
        if (1..=newest).contains(&handle.number) { Ok(handle) } else { Err(Error::existence("window", term)) }
    }
}

impl Handle {
    /// A window that the user has closed can still be changed until the program has been told.
    fn change<T>(&self, m: &mut Machine, change: impl FnOnce(&mut Window) -> T) -> Result<T> {
        let changed = desktop(m).change(|desktop| desktop.windows.get_mut(&self.number).map(change));
        changed.ok_or_else(|| Error::existence("window", self.term).with_message("it has been closed"))
    }
}

fn handle_term(m: &mut Machine, number: WindowNumber) -> Result<Cell> {
    m.compound(HANDLE, &[Cell::int(number)])
}

/// Window is a new window that shows Picture, which is a term as for picture_save/3. Options:
/// title(Text), size(Width, Height), scale(Factor), background(Colour), position(X, Y), and fit(true) to
/// scale the picture with the window.
#[builtin(control)]
fn window_open(m: &mut Machine, picture: Scene, options: Cell, window: Cell) -> Result<Step> {
    let (mut title, mut position, mut fit) = (String::from("Ronri"), None, None);
    let mut page = Page::read(m, &picture, options, |m, name, values| {
        match (name, values) {
            ("title", &[text]) => title = values::text(m, text)?,
            ("position", &[x, y]) => position = Some(point(m, x, y)?),
            ("fit", &[flag]) => fit = Some(bool::from_term(m, flag)?),
            _ => return Ok(false),
        }
        Ok(true)
    })?;
    if !window.is_var() {
        return Err(Error::uninstantiation(window));
    }
    if !page.is_sized_by_picture {
        page.pixels(m)?;
    }
    let server = server(m)?;
    page.scale *= server.scale;
    let position = position.map(|it| ((it.x * server.scale) as i16, (it.y * server.scale) as i16));
    let across = f32::from(server.screen.width_in_pixels) / page.size.width();
    let room = SCREEN_SHARE * across.min(f32::from(server.screen.height_in_pixels) / page.size.height());
    let is_shrunk = page.is_sized_by_picture && room < page.scale;
    let fits = fit.unwrap_or(is_shrunk);
    let first = Page { scale: if is_shrunk { room } else { page.scale }, ..page };
    let pixels = first.pixels(m)?;
    let number = desktop(m).change(|desktop| {
        if desktop.windows.values().filter(|it| it.life != Life::Closed).count() >= MAX_WINDOWS {
            return Err(Error::resource("windows").with_message(format!("at most {MAX_WINDOWS} can be open")));
        }
        let opened = Window {
            life: Life::Planned,
            title,
            position,
            page,
            fits,
            pixels,
            parts: picture.parts,
            layers: vec![Arc::new(picture)],
            needs_title: false,
            needs_paint: false,
            events: VecDeque::new(),
        };
        desktop.newest += 1;
        desktop.windows.insert(desktop.newest, opened);
        if server.is_gone() {
            desktop.close(desktop.newest);
        }
        Ok(desktop.newest)
    })?;
    let handle = handle_term(m, number)?;
    let unified = m.unify(window, handle)?;
    warn_of_missing(m, unified)
}

/// Window shows Picture in place of what it showed.
#[builtin(control)]
fn window_draw(m: &mut Machine, window: Handle, picture: Scene) -> Result<Step> {
    window.change(m, |window| {
        (window.parts, window.needs_paint) = (picture.parts, true);
        std::mem::replace(&mut window.layers, vec![Arc::new(picture)])
    })?;
    warn_of_missing(m, true)
}

/// Window shows Picture on top of what it showed.
#[builtin(control)]
fn window_add(m: &mut Machine, window: Handle, picture: Scene) -> Result<Step> {
    window.change(m, |window| {
        let parts = window.parts + picture.parts.max(1);
        check_parts(parts).map(|()| {
            (window.parts, window.needs_paint) = (parts, true);
            window.layers.push(Arc::new(picture));
        })
    })??;
    warn_of_missing(m, true)
}

/// Gives Window a new Title.
#[builtin]
fn window_title(m: &mut Machine, window: Handle, title: Cell) -> Outcome {
    let title = values::text(m, title)?;
    window.change(m, |window| (window.title, window.needs_title) = (title, true)).map(|()| true)
}

/// Window now has this Width and Height.
#[builtin]
fn window_size(m: &mut Machine, window: Handle, width: Cell, height: Cell) -> Outcome {
    let size = window.change(m, |window| window.size())?;
    Ok(m.unify(width, size.0)? && m.unify(height, size.1)?)
}

/// Closes Window, if it is still open, and drops its unread events.
#[builtin]
fn window_close(m: &mut Machine, window: Handle) -> Outcome {
    desktop(m).change(|desktop| desktop.remove(window.number));
    Ok(true)
}

/// Window is open.
#[builtin(control)]
fn current_window(m: &mut Machine, window: Cell) -> Result<Step> {
    let is_open = |(&number, it): (&WindowNumber, &Window)| (it.life != Life::Closed).then_some(number);
    let open: Vec<_> = desktop(m).lock().windows.iter().filter_map(is_open).collect();
    let handles = open.into_iter().map(|number| handle_term(m, number)).collect::<Result<Vec<_>>>()?;
    m.answers(window, handles)
}

/// Waits for an event that unifies with Event, in Window or, if that is unbound, in any. Events that do
/// not are dropped. Fails if the last window that it waits on is closed first. An event is
/// click(Button, X, Y, Name), release(Button, X, Y, Name), move(X, Y, Name), scroll(Direction, X, Y, Name),
/// key(Key, Modifiers), resize(Width, Height) or close.
#[builtin]
fn window_event(m: &mut Machine, window: Cell, event: Cell) -> Outcome {
    await_event(m, window, event, Duration::MAX)
}

/// Like window_event/2, but fails if no such event comes within Seconds, which may be 0.
#[builtin(name = "window_event")]
fn window_event_within(m: &mut Machine, window: Cell, event: Cell, seconds: f64) -> Outcome {
    if seconds.is_nan() || seconds < 0.0 {
        return Err(Error::domain("not_less_than_zero", m.call_argument(2)));
    }
    await_event(m, window, event, Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
}

fn await_event(m: &mut Machine, window: Cell, pattern: Cell, patience: Duration) -> Outcome {
    let (shared, start) = (desktop(m), Instant::now());
    let wanted = match Option::<Handle>::from_term(m, window)? {
        Some(handle) => Some(handle.change(m, |_| handle.number)?),
        None if shared.lock().windows.is_empty() => {
            return Err(Error::existence("window", m.atom("any").into()).with_message("none is open"));
        }
        None => None,
    };
    io::flush(m, StreamId::OUTPUT)?;
    let asked = m.compound("-", &[window, pattern])?;
    loop {
        let left = patience.saturating_sub(start.elapsed());
        let Some((number, event)) = shared.wait(left.min(NAP), |desktop| desktop.take_event(wanted)) else {
            m.check_interrupt()?;
            if left.is_zero() {
                return Ok(false);
            }
            continue;
        };
        let found = [handle_term(m, number)?, event.into_term(m)?];
        let found = m.compound("-", &found)?;
        if m.heap.tentatively(|heap| heap.unify(asked, found)) {
            return m.unify(asked, found);
        }
        if !shared.lock().windows.keys().any(|&number| wanted.is_none_or(|it| it == number)) {
            return Ok(false);
        }
    }
}
