//! The options of files and windows, and the size in pixels that they come to.

use crate::scene::Scene;
use crate::values::{blame, colour, positive, take_apart};
use ronri_machine::Machine;
use ronri_term::{Cell, Dialect, Error, Result};
use tiny_skia::{ColorU8, IntSize, Size};

const MAX_SIDE: f32 = 16_384.0;
const MAX_AREA: f32 = 8_192.0 * 8_192.0;
/// The most room left after a picture that sets its own size.
const MAX_MARGIN: f32 = 20.0;

/// What a picture is drawn on.
#[derive(Clone, Copy)]
pub struct Page {
    /// In the picture's own units.
    pub size: Size,
    pub is_sized_by_picture: bool,
    /// The pixels in one of those units.
    pub scale: f32,
    pub background: ColorU8,
}

impl Page {
    /// Reads a list of options. `other` is offered those that a page does not have, and says whether it
    /// knows them.
    pub fn read(
        m: &mut Machine,
        scene: &Scene,
        options: Cell,
        mut other: impl FnMut(&mut Machine, &str, &[Cell]) -> Result<bool>,
    ) -> Result<Page> {
        const KIND: &str = "picture_option";
        let white = ColorU8::from_rgba(u8::MAX, u8::MAX, u8::MAX, u8::MAX);
        let mut page =
            Page { size: own_size(scene), is_sized_by_picture: true, scale: 1.0, background: white };
        // The first of two options with one name counts.
        for option in m.heap.list_items(options)?.into_iter().rev() {
            let (name, values) = take_apart(m, option).ok_or_else(|| Error::expected(KIND, option))?;
            let mut take = || Ok(page.take(m, &name, &values)? || other(m, &name, &values)?);
            let known = take().map_err(|error| blame(m, error, KIND, option))?;
            if !known && (m.dialect() == Dialect::Iso || values.is_empty()) {
                return Err(Error::domain(KIND, option));
            }
        }
        Ok(page)
    }

    fn take(&mut self, m: &mut Machine, name: &str, values: &[Cell]) -> Result<bool> {
        match (name, values) {
            ("size", &[width, height]) => {
                self.size = Size::from_wh(positive(m, width)?, positive(m, height)?).unwrap_or(self.size);
                self.is_sized_by_picture = false;
            }
            ("scale", &[factor]) => self.scale = positive(m, factor)?,
            ("background", &[paint]) => self.background = colour(m, paint)?,
            _ => return Ok(false),
        }
        Ok(true)
    }

    /// Its size in pixels, unless that is past the limit.
    pub fn pixels(&self, m: &mut Machine) -> Result<IntSize> {
        let [width, height] =
            [self.size.width(), self.size.height()].map(|it| (it * self.scale).round().max(1.0));
        match IntSize::from_wh(width as u32, height as u32) {
            Some(size) if width.max(height) <= MAX_SIDE && width * height <= MAX_AREA => Ok(size),
            _ => {
                let size = m.compound("size", &[width, height].map(|side| Cell::int(side as i64)))?;
                let advice = format!(
                    "the limits are {MAX_SIDE} pixels a side and {MAX_AREA} in all; scale(0.5) halves each side"
                );
                Err(Error::domain("picture_size", size).with_message(advice))
            }
        }
    }
}

/// Reaches from the origin past the picture, which leaves as much room after it as it has before.
fn own_size(scene: &Scene) -> Size {
    let side = |start: f32, end: f32| (end + start.clamp(0.0, MAX_MARGIN)).ceil().max(1.0);
    let (width, height) = match scene.bounds() {
        Some(bounds) => (side(bounds.left(), bounds.right()), side(bounds.top(), bounds.bottom())),
        None => (640.0, 480.0),
    };
    Size::from_wh(width, height).expect("both sides are positive and finite")
}
