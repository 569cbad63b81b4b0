//! What happens to a window, and the term that says so.

use ronri_machine::Machine;
use ronri_term::{Cell, Result, StoredTerm};
use std::sync::Arc;

/// Where the pointer is in a picture.
pub struct Spot {
    pub x: i64,
    pub y: i64,
    pub name: Option<Arc<StoredTerm>>,
}

pub enum Event {
    Click(&'static str, Spot),
    Release(&'static str, Spot),
    Scroll(&'static str, Spot),
    Move(Spot),
    Key(String, Vec<&'static str>),
    Resize(i64, i64),
    Close,
}

impl Event {
    /// Whether this makes the event just before it, in the same window, not worth reading.
    pub fn supersedes(&self, earlier: &Event) -> bool {
        matches!((self, earlier), (Event::Move(_), Event::Move(_)) | (Event::Resize(..), Event::Resize(..)))
    }

    pub fn name(&self) -> Option<&Arc<StoredTerm>> {
        match self {
            Event::Click(_, spot) | Event::Release(_, spot) | Event::Scroll(_, spot) | Event::Move(spot) => {
                spot.name.as_ref()
            }
            Event::Key(..) | Event::Resize(..) | Event::Close => None,
        }
    }

    pub fn into_term(self, m: &mut Machine) -> Result<Cell> {
        let (name, word, spot) = match self {
            Event::Click(button, spot) => ("click", Some(button), spot),
            Event::Release(button, spot) => ("release", Some(button), spot),
            Event::Scroll(direction, spot) => ("scroll", Some(direction), spot),
            Event::Move(spot) => ("move", None, spot),
            Event::Key(key, modifiers) => {
                let arguments = [m.term(key)?, m.term(modifiers)?];
                return m.compound("key", &arguments);
            }
            Event::Resize(width, height) => return m.compound("resize", &[width, height].map(Cell::int)),
            Event::Close => return m.term("close"),
        };
        let shape = match spot.name {
            Some(stored) => m.heap.load(&stored)?,
            None => m.term("none")?,
        };
        let word = word.map(|word| Cell::from(m.atom(word)));
        let arguments: Vec<Cell> =
            word.into_iter().chain([Cell::int(spot.x), Cell::int(spot.y), shape]).collect();
        m.compound(name, &arguments)
    }
}
