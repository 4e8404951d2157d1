//! One vector register of `f32` or `f64`, whatever its width.
//!
//! Code on [`Lanes`] must be inlined into [`vectorised!`] to be compiled for the chosen instructions. So it is marked
//! `#[inline(always)]`, and uses `for` loops rather than closures.

use std::ops::{Add, Div, Mul, Sub};
use std::sync::LazyLock;

use pulp::Simd;
use pulp::bytemuck::{self, Pod};

use crate::{Error, Result};

/// The widest vectors that this processor has. `SPIKECAST_SIMD=avx2` or `portable` asks for narrower ones.
#[derive(Debug, Clone, Copy)]
pub(crate) enum InstructionSet {
    #[cfg(target_arch = "x86_64")]
    Avx512(pulp::x86::V4),
    #[cfg(target_arch = "x86_64")]
    Avx2(pulp::x86::V3),
    #[cfg(target_arch = "aarch64")]
    Neon(pulp::aarch64::Neon),
    Portable,
}

impl InstructionSet {
    #[inline]
    pub(crate) fn chosen() -> Self {
        static CHOSEN: LazyLock<InstructionSet> =
            LazyLock::new(|| InstructionSet::requested().unwrap_or(InstructionSet::available()[0]));
        *CHOSEN
    }

    /// It is asked for so that numbers repeat, so a request that cannot be met is an error.
    pub(crate) fn requested() -> Result<Self> {
        let available = Self::available();
        let Some(wanted) = std::env::var_os("SPIKECAST_SIMD").filter(|name| !name.is_empty())
        else {
            return Ok(available[0]);
        };
        available
            .iter()
            .copied()
            .find(|set| wanted == set.name())
            .ok_or_else(|| {
                let names: Vec<&str> = available.iter().map(|set| set.name()).collect();
                Error::usage(
                    "cannot use SPIKECAST_SIMD",
                    format!("this processor has no instruction set {wanted:?}"),
                )
                .remedy(format!(
                    "unset it, or set it to one of: {}",
                    names.join(", ")
                ))
            })
    }

    /// Widest first.
    fn available() -> Vec<Self> {
        let sets = [
            #[cfg(target_arch = "x86_64")]
            pulp::x86::V4::try_new().map(Self::Avx512),
            #[cfg(target_arch = "x86_64")]
            pulp::x86::V3::try_new().map(Self::Avx2),
            #[cfg(target_arch = "aarch64")]
            pulp::aarch64::Neon::try_new().map(Self::Neon),
            Some(Self::Portable),
        ];
        sets.into_iter().flatten().collect()
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(_) => "avx512",
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(_) => "avx2",
            #[cfg(target_arch = "aarch64")]
            Self::Neon(_) => "neon",
            Self::Portable => "portable",
        }
    }
}

/// Compiles `body` once for each instruction set, and runs the chosen one with `simd` bound to its token.
macro_rules! vectorised {
    (|$simd:ident| $body:expr) => {{
        use $crate::models::kernels::InstructionSet;
        match InstructionSet::chosen() {
            #[cfg(target_arch = "x86_64")]
            InstructionSet::Avx512($simd) => $simd.vectorize($crate::models::kernels::once(
                #[inline(always)]
                || $body,
            )),
            #[cfg(target_arch = "x86_64")]
            InstructionSet::Avx2($simd) => $simd.vectorize($crate::models::kernels::once(
                #[inline(always)]
                || $body,
            )),
            #[cfg(target_arch = "aarch64")]
            InstructionSet::Neon($simd) => $body,
            InstructionSet::Portable => {
                let $simd = pulp::Scalar::new();
                $body
            }
        }
    }};
}
pub(crate) use vectorised;

/// Makes a closure `FnOnce` only. Any other is called through a shim, which the compiler may decline to inline.
#[inline(always)]
#[cfg(target_arch = "x86_64")]
pub(crate) fn once<R, F: FnOnce() -> R>(closure: F) -> F {
    closure
}

/// `f32` for speed, or `f64` for checks against exact references. The vector methods serve [`Lanes`].
pub(crate) trait Real: ndarray::NdFloat + Pod + Default {
    type Vector<S: Simd>: Pod;

    fn of(value: f64) -> Self;
    fn wide(self) -> f64;

    fn splat<S: Simd>(simd: S, value: Self) -> Self::Vector<S>;
    fn binary<S: Simd>(
        simd: S,
        operation: Operation,
        a: Self::Vector<S>,
        b: Self::Vector<S>,
    ) -> Self::Vector<S>;
    fn fused<S: Simd>(
        simd: S,
        a: Self::Vector<S>,
        b: Self::Vector<S>,
        c: Self::Vector<S>,
    ) -> Self::Vector<S>;
    fn root<S: Simd>(simd: S, a: Self::Vector<S>) -> Self::Vector<S>;
    fn total<S: Simd>(simd: S, a: Self::Vector<S>) -> Self;
    fn largest<S: Simd>(simd: S, a: Self::Vector<S>) -> Self;
    fn logistic<S: Simd, const N: usize>(z: [Lanes<S, Self>; N]) -> [Lanes<S, Self>; N];
}

#[derive(Clone, Copy)]
pub(crate) enum Operation {
    Add,
    Sub,
    Mul,
    Div,
    Min,
    Max,
    /// 1 where the first is greater, else 0.
    Exceeds,
}

macro_rules! real {
    ($float:ty, $vector:ident, $logistic:ident, [$splat:ident, $add:ident, $sub:ident, $mul:ident, $div:ident,
     $min:ident, $max:ident, $greater:ident, $select:ident, $fused:ident, $root:ident, $total:ident, $largest:ident]) => {
        impl Real for $float {
            type Vector<S: Simd> = S::$vector;

            #[inline(always)]
            fn of(value: f64) -> Self {
                value as Self
            }

            #[inline(always)]
            fn wide(self) -> f64 {
                self.into()
            }

            #[inline(always)]
            fn splat<S: Simd>(simd: S, value: Self) -> S::$vector {
                simd.$splat(value)
            }

            #[inline(always)]
            fn binary<S: Simd>(
                simd: S,
                operation: Operation,
                a: S::$vector,
                b: S::$vector,
            ) -> S::$vector {
                match operation {
                    Operation::Add => simd.$add(a, b),
                    Operation::Sub => simd.$sub(a, b),
                    Operation::Mul => simd.$mul(a, b),
                    Operation::Div => simd.$div(a, b),
                    Operation::Min => simd.$min(a, b),
                    Operation::Max => simd.$max(a, b),
                    Operation::Exceeds => {
                        simd.$select(simd.$greater(a, b), simd.$splat(1.0), simd.$splat(0.0))
                    }
                }
            }

            #[inline(always)]
            fn fused<S: Simd>(simd: S, a: S::$vector, b: S::$vector, c: S::$vector) -> S::$vector {
                simd.$fused(a, b, c)
            }

            #[inline(always)]
            fn root<S: Simd>(simd: S, a: S::$vector) -> S::$vector {
                simd.$root(a)
            }

            #[inline(always)]
            fn total<S: Simd>(simd: S, a: S::$vector) -> Self {
                simd.$total(a)
            }

            #[inline(always)]
            fn largest<S: Simd>(simd: S, a: S::$vector) -> Self {
                simd.$largest(a)
            }

            #[inline(always)]
            fn logistic<S: Simd, const N: usize>(z: [Lanes<S, Self>; N]) -> [Lanes<S, Self>; N] {
                $logistic(z)
            }
        }
    };
}

real! { f32, f32s, rational_logistic, [splat_f32s, add_f32s, sub_f32s, mul_f32s, div_f32s, min_f32s, max_f32s,
greater_than_f32s, select_f32s, mul_add_e_f32s, sqrt_f32s, reduce_sum_f32s, reduce_max_f32s] }
real! { f64, f64s, exact_logistic, [splat_f64s, add_f64s, sub_f64s, mul_f64s, div_f64s, min_f64s, max_f64s,
greater_than_f64s, select_f64s, mul_add_e_f64s, sqrt_f64s, reduce_sum_f64s, reduce_max_f64s] }

/// With `z = n ln 2 + x` and the (3, 3) Padé form `exp x = (even + odd) / (even - odd)`, one division serves both the
/// exponential and the logistic. The form's own error, 6e-9, is below that of `f32`.
///
/// It is one long chain, so each stage is done for all `N` vectors before the next, to keep the processor busy.
#[inline(always)]
#[allow(clippy::needless_range_loop)]
fn rational_logistic<S: Simd, const N: usize>(mut z: [Lanes<S, f32>; N]) -> [Lanes<S, f32>; N] {
    /// Adding it rounds to a whole number, and leaves that number in the lowest bits.
    const ROUNDER: f64 = 12_582_912.0;
    let (any, simd) = (z[0], z[0].simd);
    let (mut rounded, mut even, mut odd) = (z, z, z);
    for at in 0..N {
        // Beyond 40 the result is within 5e-18 of its limit, and its square would soon be denormal.
        z[at] = z[at].clamp(any.constant(-40.0), any.constant(40.0));
        rounded[at] = z[at].mul_add(
            any.constant(std::f64::consts::LOG2_E),
            any.constant(ROUNDER),
        );
    }
    for at in 0..N {
        z[at] = (rounded[at] - any.constant(ROUNDER))
            .mul_add(any.constant(-std::f64::consts::LN_2), z[at]);
    }
    for at in 0..N {
        even[at] = z[at].mul_add(z[at], any.constant(10.0));
    }
    for at in 0..N {
        odd[at] =
            z[at] * even[at].mul_add(any.constant(1.0 / 12.0), any.constant(5.0 - 10.0 / 12.0));
    }
    for at in 0..N {
        let exponent = simd.wrapping_dyn_shl_u32s(
            simd.transmute_u32s_f32s(rounded[at].vector),
            simd.splat_u32s(23),
        );
        let scaled = simd.add_u32s(
            simd.transmute_u32s_f32s((even[at] + odd[at]).vector),
            exponent,
        );
        z[at].vector = simd.transmute_f32s_u32s(scaled);
    }
    for at in 0..N {
        z[at] = z[at] / (z[at] + (even[at] - odd[at]));
    }
    z
}

#[inline(always)]
fn exact_logistic<S: Simd, const N: usize>(mut z: [Lanes<S, f64>; N]) -> [Lanes<S, f64>; N] {
    for z in &mut z {
        for value in bytemuck::cast_slice_mut::<_, f64>(std::slice::from_mut(&mut z.vector)) {
            *value = 1.0 / (1.0 + (-*value).exp());
        }
    }
    z
}

/// Asks for the cache line that holds `values[at]`, if there is one, to be fetched while other work goes on.
#[inline(always)]
#[cfg_attr(not(target_arch = "x86_64"), allow(unused_variables))]
pub(crate) fn prefetch<T>(values: &[T], at: usize) {
    #[cfg(target_arch = "x86_64")]
    #[allow(unsafe_code)]
    // SAFETY: every x86-64 processor has the instruction, and it reads nothing and cannot fault, whatever the address.
    unsafe {
        std::arch::x86_64::_mm_prefetch(
            values.as_ptr().wrapping_add(at).cast(),
            std::arch::x86_64::_MM_HINT_T1,
        );
    }
}

/// As many numbers as one register holds.
#[derive(Clone, Copy)]
pub(crate) struct Lanes<S: Simd, T: Real> {
    simd: S,
    vector: T::Vector<S>,
}

impl<S: Simd, T: Real> Lanes<S, T> {
    pub(crate) const WIDTH: usize = size_of::<T::Vector<S>>() / size_of::<T>();

    #[inline(always)]
    pub(crate) fn splat(simd: S, value: T) -> Self {
        Self {
            simd,
            vector: T::splat(simd, value),
        }
    }

    #[inline(always)]
    pub(crate) fn zero(simd: S) -> Self {
        Self::splat(simd, T::zero())
    }

    /// `value` in every lane of a vector like this one.
    #[inline(always)]
    pub(crate) fn constant(self, value: f64) -> Self {
        Self::splat(self.simd, T::of(value))
    }

    /// How many whole vectors `values` holds.
    #[inline(always)]
    pub(crate) fn count(values: &[T]) -> usize {
        values.len() / Self::WIDTH
    }

    /// The `index`th vector of `values`.
    #[inline(always)]
    pub(crate) fn load(simd: S, values: &[T], index: usize) -> Self {
        let whole = &values[..Self::count(values) * Self::WIDTH];
        Self {
            simd,
            vector: bytemuck::cast_slice(whole)[index],
        }
    }

    #[inline(always)]
    pub(crate) fn store(self, values: &mut [T], index: usize) {
        let length = Self::count(values) * Self::WIDTH;
        bytemuck::cast_slice_mut(&mut values[..length])[index] = self.vector;
    }

    /// `self * factor + addend`, in one rounding where the processor can.
    #[inline(always)]
    pub(crate) fn mul_add(self, factor: Self, addend: Self) -> Self {
        Self {
            vector: T::fused(self.simd, self.vector, factor.vector, addend.vector),
            ..self
        }
    }

    /// Moves that share of the way to `goal`.
    #[inline(always)]
    pub(crate) fn towards(self, goal: Self, share: Self) -> Self {
        (goal - self).mul_add(share, self)
    }

    #[inline(always)]
    pub(crate) fn max(self, other: Self) -> Self {
        self.binary(Operation::Max, other)
    }

    #[inline(always)]
    pub(crate) fn clamp(self, low: Self, high: Self) -> Self {
        self.max(low).binary(Operation::Min, high)
    }

    /// 1 where `self` is greater, else 0.
    #[inline(always)]
    pub(crate) fn exceeds(self, other: Self) -> Self {
        self.binary(Operation::Exceeds, other)
    }

    #[inline(always)]
    pub(crate) fn sqrt(self) -> Self {
        Self {
            vector: T::root(self.simd, self.vector),
            ..self
        }
    }

    #[inline(always)]
    pub(crate) fn logistic(self) -> Self {
        T::logistic([self])[0]
    }

    #[inline(always)]
    pub(crate) fn sum(self) -> T {
        T::total(self.simd, self.vector)
    }

    #[inline(always)]
    pub(crate) fn largest(self) -> T {
        T::largest(self.simd, self.vector)
    }

    #[inline(always)]
    fn binary(self, operation: Operation, other: Self) -> Self {
        Self {
            vector: T::binary(self.simd, operation, self.vector, other.vector),
            ..self
        }
    }
}

macro_rules! operators {
    ($($name:ident $method:ident),*) => {$(
        impl<S: Simd, T: Real> $name for Lanes<S, T> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                self.binary(Operation::$name, other)
            }
        }
    )*};
}
operators!(Add add, Sub sub, Mul mul, Div div);

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_fast_logistic_is_as_exact_as_single_precision_allows() {
        for z in (-3900..=3900)
            .map(|hundredths| hundredths as f32 / 100.0)
            .chain([1e30, f32::INFINITY])
        {
            let mut fast = [0.0; 16];
            vectorised!(|simd| Lanes::splat(simd, z).logistic().store(&mut fast, 0));
            let portable = Lanes::splat(pulp::Scalar::new(), z).logistic().sum();
            let exact = 1.0 / (1.0 + (-f64::from(z)).exp());
            assert!(
                (f64::from(fast[0]) / exact - 1.0).abs() < 5e-7,
                "{z}: {} for {exact}",
                fast[0]
            );
            assert!(
                (f64::from(portable) / exact - 1.0).abs() < 3e-6,
                "{z}: {portable} for {exact}"
            );
        }
    }
}
