//! Painting scenes as pixels.

use crate::scene::{Form, Scene, Shape};
use std::sync::atomic::{AtomicBool, Ordering};
use tiny_skia::{
    Color, ColorU8, FillRule, IntSize, LineCap, LineJoin, Paint, Pixmap, Stroke, StrokeDash, Transform,
};

fn blendable(colour: ColorU8) -> Color {
    Color::from_rgba8(colour.red(), colour.green(), colour.blue(), colour.alpha())
}

fn paint_of(colour: ColorU8) -> Paint<'static> {
    let mut paint = Paint::default();
    paint.set_color(blendable(colour));
    paint
}

/// Paints scenes over one another as seen through `view`. Gives nothing once `abandoned` is set.
pub fn paint<'a>(
    scenes: impl IntoIterator<Item = &'a Scene>,
    size: IntSize,
    background: ColorU8,
    view: Transform,
    abandoned: &AtomicBool,
) -> Option<Pixmap> {
    let mut pixmap = Pixmap::new(size.width(), size.height())?;
    pixmap.fill(blendable(background));
    for shape in scenes.into_iter().flat_map(|scene| &scene.shapes) {
        if abandoned.load(Ordering::Relaxed) {
            return None;
        }
        let is_in_sight = shape.bounds.transform(view).is_some_and(|it| {
            // Glyphs can overhang their box.
            let slack = 1.0 + it.width().min(it.height());
            it.right().min(it.bottom()) > -slack
                && it.left() < size.width() as f32 + slack
                && it.top() < size.height() as f32 + slack
        });
        if is_in_sight {
            paint_shape(&mut pixmap, shape, view.pre_concat(shape.transform));
        }
    }
    Some(pixmap)
}

fn paint_shape(pixmap: &mut Pixmap, shape: &Shape, transform: Transform) {
    match (shape.fill.map(paint_of), &shape.form) {
        (Some(paint), Form::Text(line)) => {
            let start = transform.pre_translate(shape.outline.bounds().left(), line.anchor.y);
            for (place, outline) in &line.setting.glyphs {
                let transform = start.pre_scale(line.size, line.size).pre_translate(place.x, place.y);
                pixmap.fill_path(outline, &paint, FillRule::Winding, transform, None);
            }
        }
        (Some(paint), _) => pixmap.fill_path(&shape.outline, &paint, FillRule::Winding, transform, None),
        (None, _) => {}
    }
    if let Some(pen) = &shape.pen {
        let stroke = Stroke {
            width: pen.width,
            line_cap: if pen.has_round_ends() { LineCap::Round } else { LineCap::Butt },
            line_join: if shape.form.has_sharp_corners() { LineJoin::Miter } else { LineJoin::Round },
            dash: StrokeDash::new(pen.dashes.to_vec(), 0.0),
            ..Stroke::default()
        };
        let (across, down) = transform.get_scale();
        let (paint, scale) = (paint_of(pen.colour), across.max(down));
        // The quick way with a thin stroke leaves a notch in a sharp corner.
        let is_plain_frame = shape.form.has_sharp_corners() && stroke.dash.is_none();
        if is_plain_frame && pen.width * scale > 0.5 {
            if let Some(band) = shape.outline.stroke(&stroke, scale) {
                pixmap.fill_path(&band, &paint, FillRule::Winding, transform, None);
            }
        } else {
            pixmap.stroke_path(&shape.outline, &paint, &stroke, transform, None);
        }
    }
}
