//! The built-ins on pictures that need no display.

use crate::fonts::warn_of_missing;
use crate::page::Page;
use crate::scene::Scene;
use crate::svg::Document;
use crate::values::point;
use crate::waiting::aside;
use crate::{hit, raster};
use ronri_builtins::os::{FilePath, file_error};
use ronri_machine::{Machine, Step};
use ronri_macros::builtin;
use ronri_term::{Cell, Error, Result};
use std::sync::atomic::Ordering;
use std::{fs, io};
use tiny_skia::Transform;

/// Draws Picture into File, as PNG or SVG by its extension. No display is needed. A picture is a shape
/// such as circle(X, Y, Radius) or text(X, Y, Text), a list of pictures, or a picture inside a term such
/// as fill(Colour, Picture). Options: size(Width, Height), scale(Factor) and background(Colour).
#[builtin(control)]
fn picture_save(m: &mut Machine, picture: Scene, options: Cell, file: FilePath) -> Result<Step> {
    let page = Page::read(m, &picture, options, |_, _, _| Ok(false))?;
    let is_svg = match file.path.extension().and_then(|it| it.to_str()).map(str::to_lowercase).as_deref() {
        Some("svg") => true,
        Some("png") => false,
        _ => return Err(Error::domain("picture_file", file.term).with_message("end it in .png or .svg")),
    };
    let (pixels, path) = (page.pixels(m)?, file.path);
    let saved = aside(m, move |abandoned| {
        let bytes = if is_svg {
            Some(Document { scene: &picture, page, pixels }.to_string().into_bytes())
        } else {
            let view = Transform::from_scale(page.scale, page.scale);
            let pixmap = raster::paint([&picture], pixels, page.background, view, abandoned);
            pixmap.map(|it| it.encode_png()).transpose().map_err(io::Error::other)?
        };
        // An earlier file stays as it is until all of the new one is ready.
        bytes.filter(|_| !abandoned.load(Ordering::Relaxed)).map_or(Ok(()), |bytes| fs::write(path, bytes))
    })?;
    saved.map_err(|error| file_error(&error, "open", "source_sink", file.term))?;
    warn_of_missing(m, true)
}

/// Bounds is rectangle(X, Y, Width, Height), the smallest around Picture. This also measures text.
#[builtin(control)]
fn picture_bounds(m: &mut Machine, picture: Scene, bounds: Cell) -> Result<Step> {
    let sides = picture.bounds().map_or([0.0; 4], |it| [it.x(), it.y(), it.width(), it.height()]);
    // Further digits would only show the rounding of single precision.
    let [x, y, width, height] = sides.map(|side| m.term((f64::from(side) * 1000.0).round() / 1000.0 + 0.0));
    let rectangle = m.compound("rectangle", &[x?, y?, width?, height?])?;
    let unified = m.unify(bounds, rectangle)?;
    warn_of_missing(m, unified)
}

/// Name is that of the topmost shape at X, Y that is inside named(Name, Picture). Fails if there is none.
#[builtin(control)]
fn picture_hit(m: &mut Machine, picture: Scene, x: Cell, y: Cell, name: Cell) -> Result<Step> {
    let found = hit::name_at(&picture, point(m, x, y)?).map(|stored| m.heap.load(stored)).transpose()?;
    let unified = found.is_some_and(|found| m.heap.unify(name, found));
    warn_of_missing(m, unified)
}
