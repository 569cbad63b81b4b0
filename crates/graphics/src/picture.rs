//! Reading a picture term into a scene. The whole term is checked before anything is drawn.

use crate::fonts::Fonts;
use crate::scene::{ASCENT, Alignment, Form, LINE_HEIGHT, Pen, Scene, Shape, TextLine, Typeface, reach};
use crate::shapes;
use crate::values::{
    self, CLEAR, MAX_COORDINATE, blame, colour, length, number, point, positive, take_apart,
};
use ronri_machine::{FromTerm, Machine, Text};
use ronri_term::{Attributes, Cell, Error, Result, Tag, WORD};
use std::rc::Rc;
use std::sync::Arc;
use tiny_skia::{ColorU8, Path, PathBuilder, Point, Rect, Transform};

/// The most terms, points and characters in a picture. A small term that shares its parts can have more.
const MAX_PARTS: usize = 4_000_000;

const BLACK: ColorU8 = ColorU8::from_rgba(0, 0, 0, u8::MAX);

/// How each term is written, for the error about one with the wrong number of arguments.
const USAGES: &[&str] = &[
    "line(X1, Y1, X2, Y2)",
    "line(Points)",
    "rectangle(X, Y, Width, Height)",
    "circle(X, Y, Radius)",
    "ellipse(X, Y, RadiusX, RadiusY)",
    "polygon(Points)",
    "path(Steps)",
    "text(X, Y, Text)",
    "group(Pictures)",
    "named(Name, Picture)",
    "fill(Colour, Picture)",
    "stroke(Colour, Width, Picture)",
    "colour(Colour, Picture)",
    "color(Colour, Picture)",
    "dash(Lengths, Picture)",
    "font(Family, Picture)",
    "font_size(Size, Picture)",
    "bold(Picture)",
    "italic(Picture)",
    "align(Side, Picture)",
    "translate(X, Y, Picture)",
    "scale(Factor, Picture)",
    "rotate(Degrees, Picture)",
    "transform(A, B, C, D, E, F, Picture)",
];

/// What the terms around a shape have said.
#[derive(Clone)]
struct Style {
    transform: Transform,
    fill: Option<ColorU8>,
    stroke: Option<ColorU8>,
    /// The innermost fill or colour: that of text, and of outlines if no stroke is given.
    ink: Option<ColorU8>,
    width: f32,
    dashes: Arc<[f32]>,
    typeface: Typeface,
    font_size: f32,
    alignment: Alignment,
    name: Option<usize>,
}

impl Default for Style {
    fn default() -> Style {
        Style {
            transform: Transform::identity(),
            fill: None,
            stroke: None,
            ink: None,
            width: 1.0,
            dashes: Arc::default(),
            typeface: Typeface { family: "sans".into(), bold: false, italic: false },
            font_size: 16.0,
            alignment: Alignment::Left,
            name: None,
        }
    }
}

impl Style {
    fn paints(&self, form: &Form) -> (Option<ColorU8>, Option<Pen>) {
        if let Form::Text(_) = form {
            return (self.ink.or(self.stroke).or(Some(BLACK)), None);
        }
        let fill = self.fill.filter(|_| !matches!(form, Form::Line));
        let outline = self.stroke.or(fill.is_none().then(|| self.ink.unwrap_or(BLACK)));
        let outline = outline.filter(|&colour| colour != CLEAR && self.width > 0.0);
        (fill, outline.map(|colour| Pen { colour, width: self.width, dashes: self.dashes.clone() }))
    }

    fn apply(&mut self, transform: Transform) {
        self.transform = self.transform.pre_concat(transform);
    }
}

/// Refuses a picture that is made of too much.
pub fn check_parts(parts: usize) -> Result<()> {
    if parts <= MAX_PARTS {
        return Ok(());
    }
    let advice = format!("a picture has at most {MAX_PARTS} terms, points and characters");
    Err(Error::representation("max_picture_parts").with_message(advice))
}

impl FromTerm for Scene {
    fn from_term(m: &mut Machine, picture: Cell) -> Result<Scene> {
        if !m.heap.is_acyclic(picture) {
            return Err(Error::type_error("picture", picture).with_message("it is cyclic"));
        }
        let mut reader = Reader { m, scene: Scene::default(), pending: vec![(picture, Rc::default())] };
        while let Some((term, style)) = reader.pending.pop() {
            reader.m.check_interrupt()?;
            reader.read(term, &style).map_err(|error| blame(reader.m, error, "picture", term))?;
        }
        Ok(reader.scene)
    }
}

struct Reader<'a> {
    m: &'a mut Machine,
    scene: Scene,
    /// The terms still to read, the next one last.
    pending: Vec<(Cell, Rc<Style>)>,
}

impl Reader<'_> {
    fn count(&mut self, parts: usize) -> Result<()> {
        self.scene.parts += parts;
        check_parts(self.scene.parts)?;
        // The scene is outside the heap, but must not be a way round the engine's memory limit.
        self.m.heap.reserve(2 * self.scene.parts + self.scene.shapes.len() * size_of::<Shape>() / WORD)
    }

    fn read(&mut self, term: Cell, style: &Rc<Style>) -> Result<()> {
        if term == Cell::NIL || term.tag() == Tag::List {
            let items = self.m.heap.list_items(term)?;
            self.count(items.len())?;
            self.pending.extend(items.into_iter().rev().map(|item| (item, style.clone())));
            return Ok(());
        }
        let (name, arguments) = take_apart(self.m, term).ok_or_else(|| Error::expected("picture", term))?;
        if let ("text", &[x, y, text]) = (&*name, &*arguments) {
            return self.add_text(term, [x, y, text], style);
        }
        let mut path = PathBuilder::new();
        if let Some(form) = shapes::trace(self.m, &name, &arguments, &mut path)? {
            self.count(path.len())?;
            return path.finish().map_or(Ok(()), |outline| self.add(term, form, outline, style));
        }
        let mut inner_style = Style::clone(style);
        match arguments.split_last() {
            Some((&inner, settings)) if self.restyle(&name, settings, &mut inner_style)? => {
                self.pending.push((inner, Rc::new(inner_style)));
                self.count(1)
            }
            _ => Err(unknown(&name, term)),
        }
    }

    /// Changes a style as a term around a picture asks. Says whether there is such a term.
    fn restyle(&mut self, name: &str, settings: &[Cell], style: &mut Style) -> Result<bool> {
        let m = &mut *self.m;
        match (name, settings) {
            ("group", []) => {}
            ("named", &[name]) => {
                let name = m.heap.store(name, Attributes::Drop);
                self.count(name.cells().len())?;
                style.name = Some(self.scene.names.len());
                self.scene.names.push(Arc::new(name));
            }
            ("fill", &[paint]) => {
                style.fill = Some(colour(m, paint)?).filter(|&it| it != CLEAR);
                style.ink = style.fill.or(style.ink);
            }
            ("stroke", &[paint]) => style.stroke = Some(colour(m, paint)?),
            ("stroke", &[paint, width]) => {
                (style.stroke, style.width) = (Some(colour(m, paint)?), length(m, width)?);
            }
            ("colour" | "color", &[paint]) => {
                style.ink = Some(colour(m, paint)?);
                style.stroke = style.stroke.and(style.ink);
            }
            ("dash", &[list]) => {
                let lengths = m.heap.list_items(list)?.into_iter().map(|item| positive(m, item));
                let lengths = lengths.collect::<Result<Vec<_>>>()?;
                self.count(lengths.len())?;
                style.dashes = lengths.repeat(1 + lengths.len() % 2).into();
            }
            ("font", &[family]) => {
                Text::from_term(m, family).map_err(|_| Error::expected("font_family", family))?;
                style.typeface.family = values::text(m, family)?.into();
                self.count(style.typeface.family.len())?;
            }
            ("font_size", &[size]) => style.font_size = positive(m, size)?,
            ("bold", []) => style.typeface.bold = true,
            ("italic", []) => style.typeface.italic = true,
            ("align", &[side]) => style.alignment = alignment(m, side)?,
            ("translate", &[x, y]) => style.apply(Transform::from_translate(number(m, x)?, number(m, y)?)),
            ("scale", &[x @ y] | &[x, y]) => style.apply(Transform::from_scale(number(m, x)?, number(m, y)?)),
            ("rotate", &[degrees]) => style.apply(Transform::from_rotate(number(m, degrees)? % 360.0)),
            ("transform", &[a, b, c, d, e, f]) => {
                let [a, b, c, d, e, f] = [a, b, c, d, e, f].map(|it| number(m, it));
                style.apply(Transform::from_row(a?, b?, c?, d?, e?, f?));
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn add_text(&mut self, term: Cell, [x, y, text]: [Cell; 3], style: &Style) -> Result<()> {
        let (mut anchor, text) = (point(self.m, x, y)?, values::text(self.m, text)?);
        self.count(text.chars().count())?;
        let (size, alignment) = (style.font_size, style.alignment);
        for line in text.lines() {
            let text: String = line.chars().map(printable).collect();
            let setting = self.m.host.get::<Fonts>().set(&text, &style.typeface);
            let width = setting.width * size;
            let left = match alignment {
                Alignment::Left => anchor.x,
                Alignment::Centre => anchor.x - width / 2.0,
                Alignment::Right => anchor.x - width,
            };
            if let Some(frame) = Rect::from_xywh(left, anchor.y - ASCENT * size, width, LINE_HEIGHT * size) {
                let line =
                    TextLine { text, anchor, alignment, size, typeface: style.typeface.clone(), setting };
                self.add(term, Form::Text(Box::new(line)), PathBuilder::from_rect(frame), style)?;
            }
            anchor += Point::from_xy(0.0, LINE_HEIGHT * size);
        }
        Ok(())
    }

    fn add(&mut self, term: Cell, form: Form, outline: Path, style: &Style) -> Result<()> {
        let ((fill, pen), transform) = (style.paints(&form), style.transform);
        let reach = reach(pen.as_ref(), transform);
        let is_near = |it: &Rect| {
            [it.left(), it.top(), it.right(), it.bottom()].iter().all(|side| side.abs() <= MAX_COORDINATE)
        };
        let placed = outline.clone().transform(transform).filter(|it| is_near(&it.bounds()));
        let bounds = placed.and_then(|it| it.compute_tight_bounds()?.outset(reach, reach)).filter(is_near);
        let Some(bounds) = bounds else {
            let reason = "it reaches more than a million pixels from the origin";
            return Err(Error::domain("picture", term).with_message(reason));
        };
        self.scene.shapes.push(Shape { form, outline, transform, bounds, fill, pen, name: style.name });
        Ok(())
    }
}

/// A space for each character that XML cannot hold, or that would end a paragraph in the middle of a line.
fn printable(character: char) -> char {
    let is_unfit =
        character.is_control() || matches!(character, '\u{2028}' | '\u{2029}' | '\u{fffe}' | '\u{ffff}');
    if is_unfit { ' ' } else { character }
}

fn alignment(m: &Machine, side: Cell) -> Result<Alignment> {
    const EXPECTED: &str = "side:_left,_centre_or_right";
    match m.name(side.as_atom().ok_or_else(|| Error::expected(EXPECTED, side))?) {
        "left" => Ok(Alignment::Left),
        "centre" | "center" => Ok(Alignment::Centre),
        "right" => Ok(Alignment::Right),
        _ => Err(Error::domain(EXPECTED, side)),
    }
}

fn unknown(name: &str, term: Cell) -> Error {
    let name_in = |usage: &'static str| usage.split('(').next().unwrap_or_default();
    let usages: Vec<_> = USAGES.iter().copied().filter(|usage| name_in(usage) == name).collect();
    let advice = match &*usages {
        [] => "the shapes are line, rectangle, circle, ellipse, polygon, path and text".into(),
        _ => format!("write {}", usages.join(" or ")),
    };
    Error::domain("picture", term).with_message(advice)
}
