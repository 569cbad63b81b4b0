//! Making and calling the function of a built-in.
#![allow(unsafe_code)]

use crate::builtin::{Function, Packed};
use crate::machine::Machine;
use ronri_term::Result;
use std::marker::PhantomData;
use std::mem::transmute;

type Typed<T> = fn(&mut Machine) -> Result<Packed<T>>;

impl<T> Function<T> {
    pub const fn new(function: Typed<T>) -> Function<T> {
        // SAFETY: all function pointers have one layout, and only `get` hands this one out to be called.
        Function(unsafe { transmute::<Typed<T>, fn()>(function) }, PhantomData)
    }

    #[inline(always)]
    pub fn get(self) -> Typed<T> {
        // SAFETY: `new` made it from a pointer of this type.
        unsafe { transmute::<fn(), Typed<T>>(self.0) }
    }
}
