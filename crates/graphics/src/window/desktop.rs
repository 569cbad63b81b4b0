//! An engine's windows as they should be, and the events that it has not read. Its threads share this.

use super::event::{Event, Spot};
use crate::hit;
use crate::page::Page;
use crate::scene::Scene;
use ronri_term::{Atom, stored_atoms};
use std::collections::{BTreeMap, VecDeque};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;
use tiny_skia::{IntSize, Point, Transform};

/// The most events that wait for one window. Past this the oldest is dropped.
const MAX_EVENTS: usize = 10_000;

pub type WindowNumber = i64;
/// The server's name for a window.
pub type Resource = u32;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Life {
    /// The server does not have it yet.
    Planned,
    Shown(Resource),
    /// The user has closed it. It is kept until the program has read its last event.
    Closed,
}

pub struct Window {
    pub life: Life,
    pub title: String,
    pub position: Option<(i16, i16)>,
    pub page: Page,
    /// Whether the page is scaled to the window.
    pub fits: bool,
    pub pixels: IntSize,
    /// From the bottom up.
    pub layers: Vec<Arc<Scene>>,
    /// The sum of the layers' parts.
    pub parts: usize,
    pub needs_title: bool,
    pub needs_paint: bool,
    /// Each with its place among the events of all windows.
    pub events: VecDeque<(u64, Event)>,
}

impl Window {
    /// From the picture's coordinates to the window's pixels.
    pub fn view(&self) -> Transform {
        if !self.fits {
            return Transform::from_scale(self.page.scale, self.page.scale);
        }
        let (room, page) = ((self.pixels.width() as f32, self.pixels.height() as f32), self.page.size);
        let scale = (room.0 / page.width()).min(room.1 / page.height());
        let margin = |room: f32, side: f32| ((room - side * scale) / 2.0).round();
        Transform::from_row(
            scale,
            0.0,
            0.0,
            scale,
            margin(room.0, page.width()),
            margin(room.1, page.height()),
        )
    }

    /// Its size in the units in which it was asked for.
    pub fn size(&self) -> (i64, i64) {
        let side = |pixels: u32| (pixels as f32 / self.page.scale).round().min(1.0e9) as i64;
        (side(self.pixels.width()), side(self.pixels.height()))
    }

    pub fn spot(&self, x: i16, y: i16) -> Spot {
        let mut point = Point::from_xy(f32::from(x) + 0.5, f32::from(y) + 0.5);
        self.view().invert().unwrap_or_default().map_point(&mut point);
        let name = self.layers.iter().rev().find_map(|scene| hit::name_at(scene, point)).cloned();
        Spot { x: (point.x.floor() as i32).into(), y: (point.y.floor() as i32).into(), name }
    }
}

#[derive(Default)]
pub struct Desktop {
    pub windows: BTreeMap<WindowNumber, Window>,
    /// The number of the newest window. None is used twice.
    pub newest: WindowNumber,
    /// Windows that the server is still to remove.
    pub doomed: Vec<Resource>,
    events_filed: u64,
}

impl Desktop {
    pub fn shown(&mut self, resource: Resource) -> Option<(WindowNumber, &mut Window)> {
        let found = self.windows.iter_mut().find(|(_, window)| window.life == Life::Shown(resource));
        found.map(|(&number, window)| (number, window))
    }

    pub fn file(&mut self, number: WindowNumber, event: Event) {
        let Some(Window { events, .. }) = self.windows.get_mut(&number) else { return };
        events.pop_back_if(|(_, earlier)| event.supersedes(earlier));
        if events.len() == MAX_EVENTS {
            events.pop_front();
        }
        self.events_filed += 1;
        events.push_back((self.events_filed, event));
    }

    /// Takes the oldest event of one window, or of any. A window is forgotten with its last event.
    pub fn take_event(&mut self, wanted: Option<WindowNumber>) -> Option<(WindowNumber, Event)> {
        let candidates = self.windows.iter().filter(|&(&number, _)| wanted.is_none_or(|it| it == number));
        let (_, number) =
            candidates.filter_map(|(&number, it)| Some((it.events.front()?.0, number))).min()?;
        let (_, event) = self.windows.get_mut(&number)?.events.pop_front()?;
        if let Event::Close = event {
            self.windows.remove(&number);
        }
        Some((number, event))
    }

    /// Closes a window on the program's word, which needs no event.
    pub fn remove(&mut self, number: WindowNumber) {
        if let Some(Window { life: Life::Shown(resource), .. }) = self.windows.remove(&number) {
            self.doomed.push(resource);
        }
    }

    /// Notes that a window has gone from the screen.
    pub fn close(&mut self, number: WindowNumber) {
        if let Some(window) = self.windows.get_mut(&number).filter(|window| window.life != Life::Closed) {
            window.life = Life::Closed;
            window.layers.clear();
            self.file(number, Event::Close);
        }
    }

    pub fn mark_atoms(&self, mark: &mut dyn FnMut(Atom)) {
        for window in self.windows.values() {
            let drawn = window.layers.iter().flat_map(|scene| &scene.names);
            let hit = window.events.iter().filter_map(|(_, event)| event.name());
            drawn.chain(hit).for_each(|name| stored_atoms(name.cells(), &mut *mark));
        }
    }
}

#[derive(Default)]
pub struct SharedDesktop {
    desktop: Mutex<Desktop>,
    changed: Condvar,
}

impl SharedDesktop {
    pub fn lock(&self) -> MutexGuard<'_, Desktop> {
        self.desktop.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Makes a change, and wakes whoever waits for one.
    pub fn change<T>(&self, change: impl FnOnce(&mut Desktop) -> T) -> T {
        let result = change(&mut self.lock());
        self.changed.notify_all();
        result
    }

    /// Looks for something until it is found, or for no longer than `patience`.
    pub fn wait<T>(&self, patience: Duration, mut find: impl FnMut(&mut Desktop) -> Option<T>) -> Option<T> {
        let mut found = None;
        drop(self.changed.wait_timeout_while(self.lock(), patience, |desktop| {
            found = find(desktop);
            found.is_none()
        }));
        found
    }
}
