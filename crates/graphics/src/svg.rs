//! Writing a scene as SVG, one element for each shape. Text stays text.

use crate::fonts::css_family;
use crate::page::Page;
use crate::scene::{Alignment, Form, Scene, Shape, TextLine};
use std::fmt::{self, Display, Formatter, Write};
use tiny_skia::{ColorU8, IntSize, Path, PathSegment, Point, Transform};

pub struct Document<'a> {
    pub scene: &'a Scene,
    pub page: Page,
    pub pixels: IntSize,
}

impl Display for Document<'_> {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        let (width, height) = (self.page.size.width(), self.page.size.height());
        writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
        write!(out, r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}""#)?;
        writeln!(out, r#" width="{}" height="{}">"#, self.pixels.width(), self.pixels.height())?;
        if self.page.background.alpha() > 0 {
            write!(out, r#"<rect width="{width}" height="{height}""#)?;
            write_paint(out, "fill", self.page.background)?;
            writeln!(out, "/>")?;
        }
        self.scene.shapes.iter().try_for_each(|shape| write_shape(out, shape))?;
        writeln!(out, "</svg>")
    }
}

fn write_shape(out: &mut Formatter, shape: &Shape) -> fmt::Result {
    let frame = shape.outline.bounds();
    let (x, y, width, height) = (frame.x(), frame.y(), frame.width(), frame.height());
    match &shape.form {
        Form::Rectangle { radius } => {
            write!(out, r#"<rect x="{x}" y="{y}" width="{width}" height="{height}""#)?;
            if *radius > 0.0 {
                write!(out, r#" rx="{radius}""#)?;
            }
        }
        Form::Ellipse => {
            let (across, down) = (width / 2.0, height / 2.0);
            let centre = format_args!(r#"cx="{}" cy="{}""#, x + across, y + down);
            if across == down {
                write!(out, r#"<circle {centre} r="{across}""#)?;
            } else {
                write!(out, r#"<ellipse {centre} rx="{across}" ry="{down}""#)?;
            }
        }
        Form::Line | Form::OpenPath | Form::ClosedPath => open_path(out, &shape.outline)?,
        Form::Text(line) => open_text(out, line)?,
    }
    write_style(out, shape)?;
    match &shape.form {
        Form::Text(line) => writeln!(out, ">{}</text>", Escaped(&line.text)),
        _ => writeln!(out, "/>"),
    }
}

fn open_path(out: &mut Formatter, outline: &Path) -> fmt::Result {
    out.write_str(r#"<path d=""#)?;
    for segment in outline.segments() {
        let (command, points): (char, &[Point]) = match segment {
            PathSegment::MoveTo(to) => ('M', &[to]),
            PathSegment::LineTo(to) => ('L', &[to]),
            PathSegment::QuadTo(control, to) => ('Q', &[control, to]),
            PathSegment::CubicTo(first, second, to) => ('C', &[first, second, to]),
            PathSegment::Close => ('Z', &[]),
        };
        out.write_char(command)?;
        for (index, point) in points.iter().enumerate() {
            write!(out, "{}{},{}", if index == 0 { "" } else { " " }, point.x, point.y)?;
        }
    }
    out.write_char('"')
}

fn open_text(out: &mut Formatter, line: &TextLine) -> fmt::Result {
    write!(
        out,
        r#"<text x="{}" y="{}" font-size="{}" font-family=""#,
        line.anchor.x, line.anchor.y, line.size
    )?;
    // The families that measured the text come before the general one, so that it keeps its width.
    let (wanted, general) = (&*line.typeface.family, css_family(&line.typeface.family));
    let measured = line.setting.families.iter().map(String::as_str).filter(|&it| it != wanted);
    for family in general.is_none().then_some(wanted).into_iter().chain(measured).filter(|it| !it.is_empty())
    {
        write!(
            out,
            "'{}', ",
            Escaped(&family.replace(|it: char| it.is_control() || "'\\".contains(it), " "))
        )?;
    }
    write!(out, r#"{}" xml:space="preserve""#, general.unwrap_or("sans-serif"))?;
    if line.typeface.bold {
        out.write_str(r#" font-weight="bold""#)?;
    }
    if line.typeface.italic {
        out.write_str(r#" font-style="italic""#)?;
    }
    match line.alignment {
        Alignment::Left => Ok(()),
        Alignment::Centre => out.write_str(r#" text-anchor="middle""#),
        Alignment::Right => out.write_str(r#" text-anchor="end""#),
    }
}

fn write_style(out: &mut Formatter, shape: &Shape) -> fmt::Result {
    match shape.fill {
        Some(colour) => write_paint(out, "fill", colour)?,
        None => out.write_str(r#" fill="none""#)?,
    }
    if let Some(pen) = &shape.pen {
        write_paint(out, "stroke", pen.colour)?;
        write!(out, r#" stroke-width="{}""#, pen.width)?;
        if !shape.form.has_sharp_corners() {
            out.write_str(r#" stroke-linejoin="round""#)?;
        }
        if pen.has_round_ends() {
            out.write_str(r#" stroke-linecap="round""#)?;
        } else {
            let lengths: Vec<String> = pen.dashes.iter().map(f32::to_string).collect();
            write!(out, r#" stroke-dasharray="{}""#, lengths.join(" "))?;
        }
    }
    if shape.transform.is_identity() {
        return Ok(());
    }
    let Transform { sx, ky, kx, sy, tx, ty } = shape.transform;
    write!(out, r#" transform="matrix({sx} {ky} {kx} {sy} {tx} {ty})""#)
}

fn write_paint(out: &mut Formatter, attribute: &str, colour: ColorU8) -> fmt::Result {
    write!(out, r##" {attribute}="#{:02x}{:02x}{:02x}""##, colour.red(), colour.green(), colour.blue())?;
    if colour.is_opaque() {
        return Ok(());
    }
    write!(out, r#" {attribute}-opacity="{:.3}""#, f32::from(colour.alpha()) / 255.0)
}

struct Escaped<'a>(&'a str);

impl Display for Escaped<'_> {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        self.0.chars().try_for_each(|character| match character {
            '<' => out.write_str("&lt;"),
            '>' => out.write_str("&gt;"),
            '&' => out.write_str("&amp;"),
            '"' => out.write_str("&quot;"),
            _ => out.write_char(character),
        })
    }
}
