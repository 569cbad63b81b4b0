//! Finding the named shape under a point.

use crate::scene::{Form, Scene, Shape, reach};
use ronri_term::StoredTerm;
use std::sync::Arc;
use tiny_skia::{PathSegment, Point};

/// How far from a thin line a point still hits it.
const LENIENCE: f32 = 3.0;
/// The straight pieces that stand in for a curve.
const CURVE_PIECES: u8 = 32;

/// The name of the topmost named shape at a point. A shape without a name hides nothing.
pub fn name_at(scene: &Scene, point: Point) -> Option<&Arc<StoredTerm>> {
    let shape = scene.shapes.iter().rev().find(|shape| shape.name.is_some() && covers(shape, point))?;
    scene.names.get(shape.name?)
}

fn covers(shape: &Shape, point: Point) -> bool {
    let near = shape.bounds.outset(LENIENCE, LENIENCE).is_some_and(|it| {
        (it.left()..=it.right()).contains(&point.x) && (it.top()..=it.bottom()).contains(&point.y)
    });
    if !near {
        return false;
    }
    let has_inside = shape.fill.is_some() || !matches!(shape.form, Form::Line | Form::OpenPath);
    let probe = Probe::around(shape, point);
    let reach = reach(shape.pen.as_ref(), shape.transform);
    if has_inside {
        probe.winding != 0 || probe.distance < reach
    } else {
        probe.distance <= reach.max(LENIENCE)
    }
}

/// What a walk along an outline learns about a point.
struct Probe {
    point: Point,
    /// Where the current part of the outline started, and where it has got to.
    start: Point,
    last: Point,
    winding: i32,
    /// To the nearest edge.
    distance: f32,
}

impl Probe {
    fn around(shape: &Shape, point: Point) -> Probe {
        let mut probe = Probe { point, start: point, last: point, winding: 0, distance: f32::INFINITY };
        let place = |mut point: Point| {
            shape.transform.map_point(&mut point);
            point
        };
        for segment in shape.outline.segments() {
            match segment {
                PathSegment::MoveTo(to) => {
                    probe.wind(probe.start);
                    (probe.start, probe.last) = (place(to), place(to));
                }
                PathSegment::LineTo(to) => probe.edge(place(to)),
                PathSegment::QuadTo(control, to) => probe.curve([probe.last, place(control), place(to)]),
                PathSegment::CubicTo(first, second, to) => {
                    probe.curve([probe.last, place(first), place(second), place(to)]);
                }
                PathSegment::Close => probe.edge(probe.start),
            }
        }
        // Filling closes an open outline with an edge that is not stroked.
        probe.wind(probe.start);
        probe
    }

    fn wind(&mut self, to: Point) {
        let side = (to - self.last).cross(self.point - self.last);
        match (self.last.y <= self.point.y, to.y <= self.point.y) {
            (true, false) if side > 0.0 => self.winding += 1,
            (false, true) if side < 0.0 => self.winding -= 1,
            _ => {}
        }
    }

    fn edge(&mut self, to: Point) {
        self.wind(to);
        let along = to - self.last;
        let share = along.dot(self.point - self.last) / along.dot(along).max(f32::MIN_POSITIVE);
        self.distance = self.distance.min(between(self.last, to, share.clamp(0.0, 1.0)).distance(self.point));
        self.last = to;
    }

    /// Follows a Bézier curve, by de Casteljau's construction.
    fn curve<const N: usize>(&mut self, controls: [Point; N]) {
        for piece in 1..=CURVE_PIECES {
            let (share, mut points) = (f32::from(piece) / f32::from(CURVE_PIECES), controls);
            for count in (1..N).rev() {
                (0..count).for_each(|at| points[at] = between(points[at], points[at + 1], share));
            }
            self.edge(points[0]);
        }
    }
}

fn between(from: Point, to: Point, share: f32) -> Point {
    Point::from_xy(from.x + (to.x - from.x) * share, from.y + (to.y - from.y) * share)
}
