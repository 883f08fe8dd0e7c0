//! Thirty-two bytes at a time, with AVX2 where the CPU has it.

use wide::i8x16;

/// The bytes in a vector.
pub(crate) const LANES: usize = 32;

pub(super) trait Vector: Copy {
    /// # Safety
    /// [`LANES`] bytes at `from` must be readable and initialised.
    unsafe fn load(from: *const u8) -> Self;

    /// # Safety
    /// [`LANES`] bytes at `to` must be writable.
    unsafe fn store(self, to: *mut u8);

    /// Adds byte by byte, wrapping.
    fn add(self, other: Self) -> Self;

    fn and(self, other: Self) -> Self;

    fn max_signed(self, other: Self) -> Self;
}

/// Two 128-bit halves: SSE2 on x86-64, NEON on ARM, plain code elsewhere.
#[derive(Clone, Copy)]
struct Portable(i8x16, i8x16);

impl Vector for Portable {
    #[inline(always)]
    unsafe fn load(from: *const u8) -> Self {
        let halves = from.cast::<i8x16>();
        // SAFETY: the caller vouches for both halves, and any bytes are a valid `i8x16`.
        unsafe { Self(halves.read_unaligned(), halves.add(1).read_unaligned()) }
    }

    #[inline(always)]
    unsafe fn store(self, to: *mut u8) {
        let halves = to.cast::<i8x16>();
        // SAFETY: the caller vouches for both halves.
        unsafe {
            halves.write_unaligned(self.0);
            halves.add(1).write_unaligned(self.1);
        }
    }

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0, self.1 + other.1)
    }

    #[inline(always)]
    fn and(self, other: Self) -> Self {
        Self(self.0 & other.0, self.1 & other.1)
    }

    #[inline(always)]
    fn max_signed(self, other: Self) -> Self {
        Self(self.0.max(other.0), self.1.max(other.1))
    }
}

/// Work that can be done with any kind of vector. `run` must be `#[inline(always)]`, so that it is
/// compiled with the CPU features of its caller. `state` is an argument of its own because only then
/// does the compiler know that nothing else points to it.
pub(super) trait Job<S: ?Sized = ()> {
    type Output;
    fn run<V: Vector>(self, state: &mut S) -> Self::Output;
}

#[inline]
pub(super) fn dispatch<S: ?Sized, J: Job<S>>(job: J, state: &mut S) -> J::Output {
    #[cfg(target_arch = "x86_64")]
    if avx2::is_usable() {
        // SAFETY: the CPU has just been seen to have the features that `run` enables.
        return unsafe { avx2::run(job, state) };
    }
    run_portable(job, state)
}

/// Kept out of line like its AVX2 twin, so that the loop has the registers to itself.
#[inline(never)]
fn run_portable<S: ?Sized, J: Job<S>>(job: J, state: &mut S) -> J::Output {
    job.run::<Portable>(state)
}

/// Runs `work`, and whatever is inlined into it, compiled for the best vectors that the CPU has.
#[inline]
pub(crate) fn accelerated<S: ?Sized, R>(state: &mut S, work: impl FnOnce(&mut S) -> R) -> R {
    struct Call<F>(F);

    impl<S: ?Sized, R, F: FnOnce(&mut S) -> R> Job<S> for Call<F> {
        type Output = R;

        #[inline(always)]
        fn run<V: Vector>(self, state: &mut S) -> R {
            self.0(state)
        }
    }

    dispatch(Call(work), state)
}

#[cfg(target_arch = "x86_64")]
mod avx2 {
    use std::arch::x86_64::{__m256i, _mm256_add_epi8, _mm256_and_si256, _mm256_max_epi8};
    use std::sync::LazyLock;

    use super::{Job, Vector};

    #[inline]
    pub fn is_usable() -> bool {
        static USABLE: LazyLock<bool> = LazyLock::new(|| {
            let forbidden = std::env::var_os("ALLTREES_PORTABLE").is_some_and(|value| value == "1");
            !forbidden && is_x86_feature_detected!("avx2")
        });
        *USABLE
    }

    #[target_feature(enable = "avx2")]
    pub fn run<S: ?Sized, J: Job<S>>(job: J, state: &mut S) -> J::Output {
        job.run::<Avx2>(state)
    }

    /// Named only by [`run`], so its methods are reached only on a CPU with AVX2.
    #[derive(Clone, Copy)]
    struct Avx2(__m256i);

    impl Vector for Avx2 {
        #[inline(always)]
        unsafe fn load(from: *const u8) -> Self {
            // SAFETY: the caller vouches for the bytes.
            Self(unsafe { from.cast::<__m256i>().read_unaligned() })
        }

        #[inline(always)]
        unsafe fn store(self, to: *mut u8) {
            // SAFETY: the caller vouches for the bytes.
            unsafe { to.cast::<__m256i>().write_unaligned(self.0) }
        }

        #[inline(always)]
        fn add(self, other: Self) -> Self {
            // SAFETY: an `Avx2` exists only on a CPU with AVX2.
            Self(unsafe { _mm256_add_epi8(self.0, other.0) })
        }

        #[inline(always)]
        fn and(self, other: Self) -> Self {
            // SAFETY: an `Avx2` exists only on a CPU with AVX2.
            Self(unsafe { _mm256_and_si256(self.0, other.0) })
        }

        #[inline(always)]
        fn max_signed(self, other: Self) -> Self {
            // SAFETY: an `Avx2` exists only on a CPU with AVX2.
            Self(unsafe { _mm256_max_epi8(self.0, other.0) })
        }
    }
}
