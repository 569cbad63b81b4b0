//! Search on SIMD lanes.
