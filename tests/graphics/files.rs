//! Pictures saved with no display.

use crate::image::{BLACK, BLUE, Image, LIME, RED, WHITE};
use crate::toplevel::{Toplevel, ronri};
use std::fs;
use std::process::Command;

fn saved(prolog: &mut Toplevel, picture: &str, options: &str, file: &str) -> Image {
    prolog.run(&format!("picture_save({picture}, [{options}], '{file}')"));
    Image::of_file(&prolog.file(file))
}

#[test]
fn shapes_and_styles_give_the_same_pixels_in_both_formats() {
    let mut prolog = Toplevel::start(&mut ronri());
    let cases: &[(&str, &[_])] = &[
        ("fill(red, circle(50, 50, 40))", &[(50, 50, RED), (50, 12, RED), (15, 15, WHITE)]),
        ("fill(red, ellipse(50, 50, 40, 10))", &[(15, 50, RED), (50, 35, WHITE)]),
        ("rectangle(10.5, 10.5, 20, 30)", &[(10, 20, BLACK), (30, 40, BLACK), (20, 20, WHITE)]),
        ("fill(blue, rectangle(0, 0, 60, 60, 20))", &[(2, 2, WHITE), (30, 2, BLUE)]),
        ("fill('#0f0', polygon([0-0, 90-0, 0-90]))", &[(20, 20, LIME), (60, 60, WHITE)]),
        ("stroke(red, 6, fill(lime, line([10-10, 90-10, 90-90])))", &[(50, 11, RED), (70, 30, WHITE)]),
        ("fill(red, stroke(blue, 4, circle(50, 50, 30)))", &[(50, 50, RED), (50, 20, BLUE)]),
        ("stroke(red, 4, colour(blue, line(0, 50, 99, 50)))", &[(50, 50, BLUE)]),
        ("fill(red, fill(none, stroke(blue, 4, circle(50, 50, 30))))", &[(50, 50, WHITE), (50, 20, BLUE)]),
        ("dash([10], stroke(red, 4, line(0, 50, 99, 50)))", &[(5, 50, RED), (15, 50, WHITE), (25, 50, RED)]),
        ("fill(red, path([move(0, 0), curve(50, 100, 100, 0), close]))", &[(50, 45, RED), (50, 55, WHITE)]),
        ("fill(red, path([move(0, 0), curve(0, 80, 99, 80, 99, 0)]))", &[(50, 55, RED), (50, 65, WHITE)]),
        ("[fill(red, circle(40, 50, 20)), fill(blue, circle(60, 50, 20))]", &[(30, 50, RED), (50, 50, BLUE)]),
        (
            "translate(50, 0, rotate(90, fill(red, rectangle(0, 0, 80, 10))))",
            &[(45, 70, RED), (55, 5, WHITE)],
        ),
        ("scale(50, fill(rgb(0, 0, 255), circle(1, 1, 1)))", &[(16, 16, BLUE), (12, 12, WHITE)]),
        ("transform(1, 0, 1, 1, 0, 0, fill(red, rectangle(0, 0, 10, 90)))", &[(55, 50, RED), (5, 50, WHITE)]),
    ];
    for (picture, pixels) in cases {
        let [png, svg] = ["a.png", "a.svg"].map(|file| saved(&mut prolog, picture, "size(100, 100)", file));
        for &(x, y, colour) in *pixels {
            assert_eq!((png.at(x, y), svg.at(x, y)), (colour, colour), "{picture} at {x}, {y}");
        }
        assert!(png.differences(&svg) < 10, "{picture}");
    }
    assert_eq!(prolog.errors(), "");
}

#[test]
fn options_set_the_size_and_the_background() {
    let mut prolog = Toplevel::start(&mut ronri());
    let square = "fill(rgba(0, 0, 255, 0.5), rectangle(10, 5, 20, 20))";
    for file in ["a.png", "a.svg"] {
        let image = saved(&mut prolog, square, "scale(2), background(red)", file);
        assert_eq!((image.size, image.at(19, 10), image.count(RED)), ((80, 60), RED, 80 * 60 - 40 * 40));
        assert!(matches!(image.at(20, 10), [126..=129, 0, 126..=129]));
    }
    saved(&mut prolog, square, "background(none)", "a.png");
    let opacity =
        Image::printed_by(&format!("pngtopam -alpha '{}'", prolog.file("a.png").display())).unwrap();
    assert_eq!((opacity.at(0, 0), opacity.at(15, 15)), (BLACK, [128; 3]));
}

#[test]
fn japanese_text_has_glyphs_and_stays_text_in_svg() {
    let mut prolog = Toplevel::start(&mut ronri());
    // The character for "one" is a single level stroke, which the box for a missing glyph is not.
    let one = saved(&mut prolog, "colour(red, font_size(100, text(0, 90, 一)))", "size(100, 100)", "one.png");
    let inked = |y: &usize| one.at(50, *y) == RED;
    assert!((0..100).filter(inked).all(|y| (40..60).contains(&y)) && one.count(RED) > 400);

    let text = "font_size(40, [text(10, 45, 論理), align(right, bold(text(290, 95, 'a < b & \"c\"')))])";
    let [png, svg] = ["a.png", "a.svg"].map(|file| saved(&mut prolog, text, "size(300, 110)", file));
    assert!(png.count(BLACK) > 1000 && png.differences(&svg) < 400, "{}", png.differences(&svg));
    let source = fs::read_to_string(prolog.file("a.svg")).unwrap();
    assert!(source.contains(">論理</text>") && !source.contains("<path"), "{source}");
    assert_eq!(prolog.errors(), "");
}

#[test]
fn a_missing_font_is_reported_once_with_a_package_to_install() {
    let folder = tempfile::tempdir().unwrap();
    let configuration = folder.path().join("fonts.conf");
    let cases = [
        ("/usr/share/fonts/truetype/dejavu", "text(5, 20, 'a 論理')", "論", "fonts-noto-cjk"),
        (folder.path().to_str().unwrap(), "text(5, 20, abc)", "character a", "fonts-dejavu-core"),
        ("/usr/share/fonts/truetype/dejavu", "font('No Such', text(5, 20, a))", "No Such", "fonts-noto"),
    ];
    for (fonts, picture, lack, package) in cases {
        fs::write(&configuration, format!("<fontconfig><dir>{fonts}</dir></fontconfig>")).unwrap();
        let mut prolog = Toplevel::start(ronri().env("FONTCONFIG_FILE", &configuration));
        for file in ["a.png", "a.svg"] {
            assert_eq!(saved(&mut prolog, picture, "size(80, 30)", file).size, (80, 30));
        }
        let errors = prolog.errors();
        assert!(
            errors.matches("warning").count() == 1 && errors.contains(lack) && errors.contains(package),
            "{errors}"
        );
    }
}

#[test]
fn without_a_display_the_error_points_to_saving() {
    for display in ["", "nonsense"] {
        let output =
            ronri().env("DISPLAY", display).args(["-g", "window_open([], [], _)", "-t", "halt"]).output();
        let errors = String::from_utf8(output.unwrap().stderr).unwrap();
        assert!(errors.contains("display") && errors.contains("picture_save/3"), "{errors}");
    }
}

#[test]
fn the_executable_needs_no_library_of_a_window_system() {
    let output = Command::new("ldd").arg(env!("CARGO_BIN_EXE_ronri")).output().unwrap();
    let libraries = String::from_utf8(output.stdout).unwrap().to_lowercase();
    assert!(libraries.contains("libc.so"));
    assert!(
        !["libx", "wayland", "fontconfig", "freetype"].iter().any(|it| libraries.contains(it)),
        "{libraries}"
    );
}

#[test]
fn fonts_are_opened_by_the_first_text_and_not_before() {
    let mut prolog = Toplevel::start(&mut ronri());
    let maps = format!("/proc/{}/maps", prolog.process.0.id());
    let has_fonts = || fs::read_to_string(&maps).unwrap().contains("/fonts/");
    prolog.run("use_module(library(graphics)), picture_save(circle(5, 5, 5), [], 'a.png')");
    assert!(!has_fonts());
    prolog.run("picture_save(text(0, 20, a), [], 'a.png')");
    assert!(has_fonts());
}
