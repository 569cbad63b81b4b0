//! Message digests of text.

use super::form::{Accept, text};
use md5::{Digest, Md5};
use ronri_machine::{Machine, Outcome};
use ronri_macros::builtin;
use ronri_term::{Atom, Cell, Error, Result};
use sha1::Sha1;
use sha2::{Sha224, Sha256, Sha384, Sha512};
use std::borrow::Cow;

fn hexadecimal<D: Digest>(bytes: &[u8]) -> String {
    let digest = D::digest(bytes);
    let digits = digest.iter().flat_map(|byte| [byte >> 4, byte & 15]);
    digits.map(|digit| char::from(b"0123456789abcdef"[usize::from(digit)])).collect()
}

fn encoded<'a>(m: &Machine, text: &'a str, encoding: Atom) -> Result<Cow<'a, [u8]>> {
    let byte = |character| u8::try_from(character).map_err(|_| Error::representation("encoding"));
    match m.name(encoding) {
        "utf8" => Ok(text.as_bytes().into()),
        "octet" => text.chars().map(byte).collect(),
        _ => Err(Error::domain("encoding", encoding.into())),
    }
}

/// Hash is an atom of hexadecimal digits for Text in the Encoding `utf8` or `octet`.
#[builtin(pure, name = "$digest")]
fn digest(m: &mut Machine, algorithm: Atom, encoding: Atom, data: Cell, hash: Cell) -> Outcome {
    let held = Accept::ListFirst.hold(m, data)?;
    let function = match m.name(algorithm) {
        "md5" => hexadecimal::<Md5>,
        "sha1" => hexadecimal::<Sha1>,
        "sha224" => hexadecimal::<Sha224>,
        "sha256" => hexadecimal::<Sha256>,
        "sha384" => hexadecimal::<Sha384>,
        "sha512" => hexadecimal::<Sha512>,
        _ => return Err(Error::domain("algorithm", algorithm.into())),
    };
    let digits = function(&encoded(m, text(m, held), encoding)?);
    m.unify(hash, digits)
}
