//! A picture as a flat list of shapes, each with its whole style. Any thread can paint one.

use ronri_term::StoredTerm;
use std::sync::Arc;
use tiny_skia::{ColorU8, Path, Point, Rect, Transform};

/// How far a line of text reaches above its baseline, and the distance between baselines, in font sizes.
/// They are the same for every font, so that mixing scripts moves nothing.
pub const ASCENT: f32 = 0.95;
pub const LINE_HEIGHT: f32 = 1.25;

#[derive(Default)]
pub struct Scene {
    /// From the bottom up.
    pub shapes: Vec<Shape>,
    pub names: Vec<Arc<StoredTerm>>,
    /// How many terms, points and characters it was made of.
    pub parts: usize,
}

pub struct Shape {
    pub form: Form,
    /// For text, the box around it.
    pub outline: Path,
    pub transform: Transform,
    /// What it covers once transformed.
    pub bounds: Rect,
    pub fill: Option<ColorU8>,
    pub pen: Option<Pen>,
    /// An index into the scene's names.
    pub name: Option<usize>,
}

/// What an outline stands for.
pub enum Form {
    /// A line, which is never filled.
    Line,
    /// A path that ends open, and so has an inside only if it is filled.
    OpenPath,
    ClosedPath,
    Rectangle {
        radius: f32,
    },
    Ellipse,
    Text(Box<TextLine>),
}

#[derive(Clone)]
pub struct Pen {
    pub colour: ColorU8,
    pub width: f32,
    /// The lengths of dashes and gaps in turn: an even number, or none.
    pub dashes: Arc<[f32]>,
}

#[derive(Clone, PartialEq, Eq)]
pub struct Typeface {
    pub family: Arc<str>,
    pub bold: bool,
    pub italic: bool,
}

#[derive(Clone, Copy)]
pub enum Alignment {
    Left,
    Centre,
    Right,
}

pub struct TextLine {
    pub text: String,
    /// The point on the baseline that the text is aligned with.
    pub anchor: Point,
    pub alignment: Alignment,
    pub size: f32,
    pub typeface: Typeface,
    pub setting: Setting,
}

/// A line of text set at a font size of 1, with its baseline starting at the origin.
#[derive(Default)]
pub struct Setting {
    pub width: f32,
    pub glyphs: Vec<(Point, Arc<Path>)>,
    /// The families that the glyphs come from.
    pub families: Vec<String>,
}

impl Scene {
    /// The smallest rectangle around every shape, if there is one.
    pub fn bounds(&self) -> Option<Rect> {
        let corners =
            |it: Rect| [Point::from_xy(it.left(), it.top()), Point::from_xy(it.right(), it.bottom())];
        Rect::from_points(&self.shapes.iter().flat_map(|shape| corners(shape.bounds)).collect::<Vec<_>>())
    }
}

impl Form {
    /// Only a rectangle's stroke has sharp corners: they would be spikes on a jagged line.
    pub fn has_sharp_corners(&self) -> bool {
        matches!(self, Form::Rectangle { .. })
    }
}

impl Pen {
    /// Round ends would fill the gaps between dashes.
    pub fn has_round_ends(&self) -> bool {
        self.dashes.is_empty()
    }
}

/// How far from its outline a shape's stroke can reach once transformed.
pub fn reach(pen: Option<&Pen>, transform: Transform) -> f32 {
    let (across, down) = transform.get_scale();
    pen.map_or(0.0, |pen| pen.width / 2.0 * across.max(down))
}
