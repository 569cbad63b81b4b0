//! Message digests of text.

use super::bytes::encoded;
use md5::{Digest, Md5};
use ronri_machine::{Machine, Outcome};
use ronri_macros::builtin;
use ronri_term::{Atom, Cell, Error};
use sha1::Sha1;
use sha2::{Sha224, Sha256, Sha384, Sha512};

fn hexadecimal<D: Digest>(bytes: &[u8]) -> String {
    let digest = D::digest(bytes);
    let digits = digest.iter().flat_map(|byte| [byte >> 4, byte & 15]);
    digits.map(|digit| char::from(b"0123456789abcdef"[usize::from(digit)])).collect()
}

/// Hash is an atom of hexadecimal digits for Text in an Encoding.
#[builtin(pure, name = "$digest")]
fn digest(m: &mut Machine, algorithm: Atom, encoding: Atom, data: Cell, hash: Cell) -> Outcome {
    let function = match m.name(algorithm) {
        "md5" => hexadecimal::<Md5>,
        "sha1" => hexadecimal::<Sha1>,
        "sha224" => hexadecimal::<Sha224>,
        "sha256" => hexadecimal::<Sha256>,
        "sha384" => hexadecimal::<Sha384>,
        "sha512" => hexadecimal::<Sha512>,
        _ => return Err(Error::domain("algorithm", algorithm.into())),
    };
    let digits = function(&encoded(m, data, encoding)?);
    m.unify(hash, digits)
}
