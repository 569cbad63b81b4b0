//! The outline that each geometric term stands for.

use crate::scene::Form;
use crate::values::{length, number, pair, point, take_apart};
use ronri_machine::Machine;
use ronri_term::{Cell, Error, Result};
use tiny_skia::{PathBuilder, Point};

/// How far along the tangents a cubic curve's control points lie, for a quarter of a circle.
const QUARTER: f32 = 0.552_284_8;

/// Adds the outline of a term to `path`. Gives nothing if no shape has that name and arity.
pub fn trace(
    m: &mut Machine,
    name: &str,
    arguments: &[Cell],
    path: &mut PathBuilder,
) -> Result<Option<Form>> {
    Ok(Some(match (name, arguments) {
        ("line", &[x1, y1, x2, y2]) => {
            join(path, &[point(m, x1, y1)?, point(m, x2, y2)?]);
            Form::Line
        }
        ("line", &[list]) => {
            join(path, &points(m, list)?);
            Form::Line
        }
        ("polygon", &[list]) => {
            join(path, &points(m, list)?);
            path.close();
            Form::ClosedPath
        }
        ("rectangle", &[x, y, width, height] | &[x, y, width, height, _]) => {
            let (corner, width, height) = (point(m, x, y)?, length(m, width)?, length(m, height)?);
            let radius = arguments.get(4).map_or(Ok(0.0), |&it| length(m, it))?.min(width.min(height) / 2.0);
            rounded_box(path, corner, Point::from_xy(width, height), Point::from_xy(radius, radius));
            Form::Rectangle { radius }
        }
        ("circle", &[x, y, across @ down]) | ("ellipse", &[x, y, across, down]) => {
            let (centre, radii) = (point(m, x, y)?, Point::from_xy(length(m, across)?, length(m, down)?));
            rounded_box(path, centre - radii, radii + radii, radii);
            Form::Ellipse
        }
        ("path", &[list]) => follow(m, list, path)?,
        _ => return Ok(None),
    }))
}

fn points(m: &mut Machine, list: Cell) -> Result<Vec<Point>> {
    m.heap.list_items(list)?.into_iter().map(|item| pair(m, item)).collect()
}

fn join(path: &mut PathBuilder, points: &[Point]) {
    if let [first, rest @ ..] = points {
        path.move_to(first.x, first.y);
        rest.iter().for_each(|to| path.line_to(to.x, to.y));
    }
}

/// A box whose corners are quarters of an ellipse. The curves are cubic, to stay round at any scale.
fn rounded_box(path: &mut PathBuilder, corner: Point, size: Point, radii: Point) {
    if size.x == 0.0 || size.y == 0.0 {
        return;
    }
    let (left, top, right, bottom) = (corner.x, corner.y, corner.x + size.x, corner.y + size.y);
    // Each corner, with the steps from it back along the side before and on along the side after.
    let turns = [
        ((right, top), (-radii.x, 0.0), (0.0, radii.y)),
        ((right, bottom), (0.0, -radii.y), (-radii.x, 0.0)),
        ((left, bottom), (radii.x, 0.0), (0.0, -radii.y)),
        ((left, top), (0.0, radii.y), (radii.x, 0.0)),
    ];
    path.move_to(left + radii.x, top);
    for ((x, y), back, on) in turns {
        path.line_to(x + back.0, y + back.1);
        if radii.x > 0.0 {
            let near = 1.0 - QUARTER;
            path.cubic_to(
                x + back.0 * near,
                y + back.1 * near,
                x + on.0 * near,
                y + on.1 * near,
                x + on.0,
                y + on.1,
            );
        }
    }
    path.close();
}

fn follow(m: &mut Machine, list: Cell, path: &mut PathBuilder) -> Result<Form> {
    let mut form = Form::OpenPath;
    for step in m.heap.list_items(list)? {
        let (name, arguments) = take_apart(m, step).ok_or_else(|| Error::expected("path_step", step))?;
        let numbers = arguments.into_iter().map(|it| number(m, it)).collect::<Result<Vec<_>>>()?;
        match (&*name, &*numbers) {
            ("move", &[x, y]) => path.move_to(x, y),
            _ if path.is_empty() => return Err(Error::domain("move_to_start_a_path", step)),
            ("line", &[x, y]) => path.line_to(x, y),
            ("curve", &[x1, y1, x, y]) => path.quad_to(x1, y1, x, y),
            ("curve", &[x1, y1, x2, y2, x, y]) => path.cubic_to(x1, y1, x2, y2, x, y),
            ("close", []) => path.close(),
            _ => return Err(Error::domain("path_step", step)),
        }
        form = if name == "close" { Form::ClosedPath } else { Form::OpenPath };
    }
    Ok(form)
}
