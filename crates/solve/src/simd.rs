//! Choosing vector instructions at run time.
//!
//! The kernels are plain loops over [`Block`](crate::block::Block)s. Each is compiled once for
//! every level, by inlining it into a function that enables that level's instructions.

/// A set of vector instructions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Simd {
    /// What every processor of the target has, such as SSE2 or NEON.
    Portable,
    /// AVX2.
    Avx2,
    /// AVX-512 with its population count.
    Avx512,
}

impl Simd {
    /// The levels that this processor runs, the fastest last.
    pub fn available() -> Vec<Self> {
        let mut levels = vec![Self::Portable];
        #[cfg(target_arch = "x86_64")]
        {
            use std::arch::is_x86_feature_detected as has;
            if has!("avx2") && has!("bmi1") && has!("popcnt") {
                levels.push(Self::Avx2);
                if has!("avx512f") && has!("avx512vl") && has!("avx512vpopcntdq") {
                    levels.push(Self::Avx512);
                }
            }
        }
        levels
    }
}

/// The level that the kernels use.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Kernels(Simd);

impl Kernels {
    /// The best available level that does not exceed `cap`.
    pub fn up_to(cap: Option<Simd>) -> Self {
        let allowed = |level: &Simd| cap.is_none_or(|cap| *level <= cap);
        Self(Simd::available().into_iter().rfind(allowed).unwrap_or(Simd::Portable))
    }

    /// Runs `kernel`, which must be `#[inline(always)]` down to its loops to gain anything.
    #[inline(always)]
    pub fn run<R>(self, kernel: impl FnOnce() -> R) -> R {
        match self.0 {
            Simd::Portable => kernel(),
            Simd::Avx2 => avx2(kernel),
            Simd::Avx512 => avx512(kernel),
        }
    }
}

// `multiversion` makes sure of the processor itself, so no call needs `unsafe`.
#[multiversion::multiversion(targets("x86_64+avx2+bmi1+popcnt"))]
fn avx2<R, K: FnOnce() -> R>(kernel: K) -> R {
    kernel()
}

#[multiversion::multiversion(targets("x86_64+avx2+bmi1+popcnt+avx512f+avx512vl+avx512vpopcntdq"))]
fn avx512<R, K: FnOnce() -> R>(kernel: K) -> R {
    kernel()
}
