//! What stands for `lanes` on a processor that is not an x86-64. It has no values.

#[derive(Clone, Copy)]
pub(super) enum Lanes {}

impl Lanes {
    /// Longer factors are cut into pieces, which suits the cache too.
    pub const MAX_FACTOR: usize = 1024;

    pub fn detect() -> Option<Lanes> {
        None
    }

    pub fn combine<const SUBTRACTS: bool>(self, _: &mut [u64], _: Option<&[u64]>, _: &[u64]) {
        match self {}
    }

    pub fn scale(self, _: &mut [u64], _: &[u64], _: u32) {
        match self {}
    }

    pub fn multiply(self, _: &mut [u64], _: &[u64], _: &[u64]) {
        match self {}
    }
}
