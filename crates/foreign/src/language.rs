//! The languages, and the names that their compilers give to routines.

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Language {
    C,
    Fortran,
    Cobol,
    Pli,
}

impl Language {
    pub fn named(name: &str) -> Option<Language> {
        match name {
            "c" => Some(Language::C),
            "fortran" => Some(Language::Fortran),
            "cobol" => Some(Language::Cobol),
            "pli" => Some(Language::Pli),
            _ => None,
        }
    }

    /// The symbols that a routine may have, the likeliest first.
    pub fn symbols(self, name: &str) -> Vec<String> {
        let lower = name.to_lowercase();
        let mut symbols = match self {
            Language::C => vec![name.to_owned()],
            // The bare name is not tried, since it could be a C function that takes values.
            Language::Fortran if name.ends_with('_') => vec![format!("{lower}_"), lower],
            Language::Fortran => vec![format!("{lower}_")],
            Language::Cobol => [&name.to_uppercase(), name].map(cobol_symbol).into(),
            Language::Pli => vec![name.to_uppercase(), name.to_owned()],
        };
        symbols.dedup();
        symbols
    }
}

/// The symbol that gfortran gives to a procedure of a module.
pub fn module_symbol(module: &str, name: &str) -> String {
    format!("__{}_MOD_{}", module.to_lowercase(), name.to_lowercase())
}

/// The symbol that GnuCOBOL gives to a PROGRAM-ID.
fn cobol_symbol(name: &str) -> String {
    let mut symbol = String::from(if name.starts_with(|it: char| it.is_ascii_digit()) { "_" } else { "" });
    for byte in name.bytes() {
        match byte {
            b'-' => symbol.push_str("__"),
            _ if byte == b'_' || byte.is_ascii_alphanumeric() => symbol.push(byte.into()),
            _ => symbol.push_str(&format!("_{byte:02X}")),
        }
    }
    symbol
}
