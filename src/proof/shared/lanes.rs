//! Eight numbers as one vector.

use fearless_simd::prelude::*;
use fearless_simd::{f32x8, i64x8};

use super::instance::Fine;

pub(crate) const LANES: usize = 8;

#[derive(Clone, Copy, Default)]
#[repr(align(32))]
pub(crate) struct Lanes<T>(pub [T; LANES]);

impl Lanes<f32> {
    #[inline(always)]
    pub fn load<S: Simd>(&self, simd: S) -> f32x8<S> {
        f32x8::load_array_ref(simd, &self.0)
    }
}

impl Lanes<Fine> {
    #[inline(always)]
    pub fn load<S: Simd>(&self, simd: S) -> i64x8<S> {
        i64x8::load_array_ref(simd, &self.0)
    }
}
