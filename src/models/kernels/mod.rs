//! Vector arithmetic for the models, with the instruction set chosen at run time.
//!
//! The products here have 1 to 20 rows and run hundreds of times on the same weights. A general matrix library
//! repacks its operands on every call, which at that shape costs as much as the product.

mod lanes;
mod matrix;
mod panels;
mod products;
mod relax;
mod sparse;

#[cfg(target_arch = "x86_64")]
pub(crate) use lanes::once;
pub(crate) use lanes::{InstructionSet, Lanes, Real, prefetch, vectorised};
pub(crate) use matrix::{LINE, Matrix, Rows, RowsMut};
pub(crate) use panels::Panels;
pub(crate) use products::{GROUP, add_weighted, multiply, multiply_transposed};
pub(crate) use relax::relax;
pub(crate) use sparse::multiply_sparse;
