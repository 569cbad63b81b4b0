//! Setting text in the system's fonts, which are looked for when an engine first needs one.

use crate::scene::{Setting, Typeface};
use cosmic_text::fontdb::{Database, ID};
use cosmic_text::skrifa::instance::Size;
use cosmic_text::skrifa::outline::{DrawSettings, OutlinePen};
use cosmic_text::skrifa::{FontRef, GlyphId, MetadataProvider};
use cosmic_text::{
    Attrs, AttrsList, CacheKeyFlags, Family, FontSystem, Hinting, LayoutGlyph, ShapeLine, Shaping, Style,
    Weight, Wrap,
};
use ronri_machine::{Machine, State, Step};
use ronri_term::{Atom, Result};
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;
use tiny_skia::{Path, PathBuilder, Point, Transform};
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

/// Each general name for a family, what CSS calls it, and the families that it stands for, best first.
const GENERAL_FAMILIES: [(&str, &str, &[&str]); 3] = [
    ("sans", "sans-serif", &["Noto Sans", "Noto Sans CJK JP", "DejaVu Sans", "Liberation Sans", "Arial"]),
    ("serif", "serif", &["Noto Serif", "Noto Serif CJK JP", "DejaVu Serif", "Liberation Serif", "Times"]),
    ("mono", "monospace", &["Noto Sans Mono", "DejaVu Sans Mono", "Liberation Mono", "Menlo", "Courier"]),
];

/// The shear of a glyph that stands in for an italic one.
const SLANT: f32 = -0.22;

/// Something that no installed font offers.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Lack {
    Japanese,
    Latin,
    OtherScript,
    Family(Arc<str>),
}

#[derive(Default)]
pub struct Fonts {
    system: Option<FontSystem>,
    /// The installed family for each that was asked for.
    families: FxHashMap<Arc<str>, String>,
    outlines: FxHashMap<(ID, u16, Weight, bool), Option<Arc<Path>>>,
    /// Each lack is reported once.
    lacks: FxHashSet<Lack>,
    /// With the character or family that showed it.
    unreported: Vec<(Lack, String)>,
}

impl State for Fonts {
    fn mark_atoms(&self, _: &mut dyn FnMut(Atom)) {}
}

fn general(family: &str) -> Option<(&'static str, &'static [&'static str])> {
    let found = GENERAL_FAMILIES.iter().find(|&&(name, css, _)| family == name || family == css);
    found.map(|&(_, css, families)| (css, families))
}

/// What CSS calls a family that has a general name.
pub fn css_family(family: &str) -> Option<&'static str> {
    general(family).map(|(css, _)| css)
}

fn load_system() -> FontSystem {
    let mut database = Database::new();
    database.load_system_fonts();
    // The locale chooses among the national forms of Han characters.
    let mut system = FontSystem::new_with_locale_and_db("ja".into(), database);
    // Shaping needs one font that can be read, so those that cannot are dropped until one is found.
    loop {
        let first = system.db().faces().next().map(|face| face.id);
        match first {
            Some(id) if system.get_font(id, Weight::NORMAL).is_none() => system.db_mut().remove_face(id),
            _ => return system,
        }
    }
}

impl Fonts {
    fn system(&mut self) -> &mut FontSystem {
        self.system.get_or_insert_with(load_system)
    }

    /// Sets one line, which has no control characters. A character that no font has keeps its room.
    pub fn set(&mut self, text: &str, typeface: &Typeface) -> Setting {
        /// Text is laid out at this size and scaled down, clear of any rounding.
        const SIZE: f32 = 1024.0;
        if self.system().db().is_empty() {
            text.chars().for_each(|character| self.lack_character(character));
            return Setting { width: text.width() as f32 * 0.55, ..Setting::default() };
        }
        let family = self.installed_family(&typeface.family);
        let attributes = Attrs::new()
            .family(Family::Name(&family))
            .weight(if typeface.bold { Weight::BOLD } else { Weight::NORMAL })
            .style(if typeface.italic { Style::Italic } else { Style::Normal });
        let shaped = ShapeLine::new(self.system(), text, &AttrsList::new(&attributes), Shaping::Advanced, 1);
        let mut setting = Setting { families: vec![family.clone()], ..Setting::default() };
        for line in shaped.layout(SIZE, None, Wrap::None, None, None, Hinting::Disabled) {
            setting.width = line.w / SIZE;
            for glyph in &line.glyphs {
                if glyph.glyph_id == 0 {
                    let cluster = text.get(glyph.start..glyph.end).unwrap_or_default();
                    // In a letter with a mark, it is the mark that is likely to be missing.
                    let rarest = cluster.chars().max();
                    rarest.into_iter().for_each(|character| self.lack_character(character));
                }
                let place = Point::from_xy(glyph.x / SIZE + glyph.x_offset, glyph.y / SIZE - glyph.y_offset);
                setting.glyphs.extend(self.outline(glyph).map(|outline| (place, outline)));
                let used = self.system().db().face(glyph.font_id).and_then(|face| face.families.first());
                if let Some((name, _)) = used.filter(|(name, _)| !setting.families.contains(name)) {
                    setting.families.push(name.clone());
                }
            }
        }
        setting
    }

    /// The name of an installed family, or no name to leave the choice to the shaper.
    fn installed_family(&mut self, wanted: &Arc<str>) -> String {
        if let Some(found) = self.families.get(wanted) {
            return found.clone();
        }
        let database = self.system().db();
        let find = |wanted: &str| {
            let mut names = database.faces().flat_map(|face| &face.families).map(|(name, _)| name);
            names.find(|name| name.eq_ignore_ascii_case(wanted)).cloned()
        };
        let best = |families: &[&str]| families.iter().find_map(|name| find(name)).unwrap_or_default();
        let chosen = general(wanted).map(|(_, families)| best(families)).or_else(|| find(wanted));
        let found = chosen.clone().unwrap_or_else(|| best(GENERAL_FAMILIES[0].2));
        if chosen.is_none() {
            self.lack(Lack::Family(wanted.clone()), wanted);
        }
        self.families.insert(wanted.clone(), found.clone());
        found
    }

    /// A glyph's outline at a font size of 1.
    fn outline(&mut self, glyph: &LayoutGlyph) -> Option<Arc<Path>> {
        let slanted = glyph.cache_key_flags.contains(CacheKeyFlags::FAKE_ITALIC);
        let key = (glyph.font_id, glyph.glyph_id, glyph.font_weight, slanted);
        let system = self.system.as_mut()?;
        self.outlines.entry(key).or_insert_with(|| trace(system, glyph, slanted).map(Arc::new)).clone()
    }

    fn lack_character(&mut self, character: char) {
        let lack = match character {
            _ if character.is_whitespace() => return,
            _ if character.is_ascii() => Lack::Latin,
            // Half-width kana, and the wide characters other than emoji.
            '\u{ff61}'..='\u{ff9f}' => Lack::Japanese,
            '\u{2e80}'..='\u{ffff}' | '\u{20000}'.. if character.width() == Some(2) => Lack::Japanese,
            _ => Lack::OtherScript,
        };
        self.lack(lack, character.encode_utf8(&mut [0; 4]));
    }

    fn lack(&mut self, lack: Lack, example: &str) {
        if self.lacks.insert(lack.clone()) {
            self.unreported.push((lack, example.into()));
        }
    }
}

fn trace(system: &mut FontSystem, glyph: &LayoutGlyph, slanted: bool) -> Option<Path> {
    let data = system.get_font(glyph.font_id, glyph.font_weight)?;
    let font = FontRef::from_index(data.data(), system.db().face(glyph.font_id)?.index).ok()?;
    let location = font.axes().location([("wght", f32::from(glyph.font_weight.0))]);
    let mut tracer = Tracer(PathBuilder::new());
    let outline = font.outline_glyphs().get(GlyphId::from(glyph.glyph_id))?;
    outline.draw(DrawSettings::unhinted(Size::unscaled(), &location), &mut tracer).ok()?;
    let unit = 1.0 / f32::from(data.metrics().units_per_em);
    let shear = Transform::from_skew(if slanted { SLANT } else { 0.0 }, 0.0);
    tracer.0.finish()?.transform(shear.pre_scale(unit, -unit))
}

struct Tracer(PathBuilder);

impl OutlinePen for Tracer {
    fn move_to(&mut self, x: f32, y: f32) {
        self.0.move_to(x, y);
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.0.line_to(x, y);
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        self.0.quad_to(x1, y1, x, y);
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        self.0.cubic_to(x1, y1, x2, y2, x, y);
    }

    fn close(&mut self) {
        self.0.close();
    }
}

/// Ends a built-in that has set text, by warning of the fonts that were missed for the first time.
pub fn warn_of_missing(m: &mut Machine, succeeded: bool) -> Result<Step> {
    let unreported = std::mem::take(&mut m.host.get::<Fonts>().unreported);
    if unreported.is_empty() {
        return Ok(succeeded.into());
    }
    let mut goal = m.term(if succeeded { "true" } else { "fail" })?;
    for (lack, example) in unreported.into_iter().rev() {
        let (kind, package) = match lack {
            Lack::Japanese => ("character", "fonts-noto-cjk"),
            Lack::Latin => ("character", "fonts-dejavu-core"),
            Lack::OtherScript => ("character", "fonts-noto-core"),
            Lack::Family(_) => ("family", "fonts-noto"),
        };
        let example = m.term(example)?;
        let details = [m.compound(kind, &[example])?, m.term(package)?];
        let arguments = [m.term("warning")?, m.compound("missing_font", &details)?];
        let warning = m.compound("print_message", &arguments)?;
        goal = m.compound(",", &[warning, goal])?;
    }
    Ok(Step::Call(goal))
}
