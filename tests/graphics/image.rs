//! The pixels of a file or a window, as Netpbm decodes them.

use std::path::Path;
use std::process::Command;

pub type Colour = [u8; 3];

pub const BLACK: Colour = [0, 0, 0];
pub const WHITE: Colour = [255, 255, 255];
pub const RED: Colour = [255, 0, 0];
pub const LIME: Colour = [0, 255, 0];
pub const BLUE: Colour = [0, 0, 255];

#[derive(PartialEq)]
pub struct Image {
    pub size: (usize, usize),
    pixels: Vec<Colour>,
}

impl Image {
    /// The image that a shell command prints in a Netpbm format, if it prints one.
    pub fn printed_by(command: &str) -> Option<Image> {
        let output =
            Command::new("sh").arg("-c").arg(format!("{command} | ppmtoppm | pamdepth 255")).output();
        let bytes = output.unwrap().stdout;
        let mut fields = bytes.splitn(5, u8::is_ascii_whitespace).skip(1);
        let mut number = || str::from_utf8(fields.next()?).ok()?.parse().ok();
        let size = (number()?, number()?);
        Some(Image { size, pixels: fields.nth(1)?.as_chunks().0.to_vec() })
    }

    pub fn of_file(file: &Path) -> Image {
        let is_svg = file.extension().is_some_and(|it| it == "svg");
        let reader = if is_svg { "rsvg-convert" } else { "cat" };
        Image::printed_by(&format!("{reader} '{}' | pngtopam", file.display())).expect("the file is readable")
    }

    pub fn at(&self, x: usize, y: usize) -> Colour {
        assert!(x < self.size.0);
        self.pixels[y * self.size.0 + x]
    }

    pub fn count(&self, colour: Colour) -> usize {
        self.pixels.iter().filter(|&&pixel| pixel == colour).count()
    }

    /// How many pixels differ from those of another image by more than the smoothing of edges explains.
    pub fn differences(&self, other: &Image) -> usize {
        assert_eq!(self.size, other.size);
        let differ = |(one, other): &(&Colour, &Colour)| (0..3).any(|at| one[at].abs_diff(other[at]) > 128);
        self.pixels.iter().zip(&other.pixels).filter(differ).count()
    }
}
