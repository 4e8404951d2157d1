//! Matrices whose rows start on a cache line and hold whole vectors, so that kernels need no remainder loops.

use std::ops::Range;

use super::Real;

/// Rows are padded to a multiple of this many numbers, the width of the widest vector.
pub(crate) const LINE: usize = 16;
const ALIGNMENT: usize = 64;

/// A row-major matrix. The padding of a weight matrix must stay zero; that of an activity may hold any finite number.
#[derive(Debug)]
pub(crate) struct Matrix<T> {
    rows: usize,
    columns: usize,
    /// Where the first aligned number lies in `storage`.
    start: usize,
    storage: Vec<T>,
}

impl<T: Real> Matrix<T> {
    pub(crate) fn zeros(rows: usize, columns: usize) -> Self {
        let storage = vec![T::zero(); rows * columns.next_multiple_of(LINE) + LINE];
        // Alignment is for speed alone, so failing to find it does no harm.
        let start = storage.as_ptr().align_offset(ALIGNMENT).min(LINE);
        Self {
            rows,
            columns,
            start,
            storage,
        }
    }

    /// Filled row by row with `value(row, column)`.
    pub(crate) fn from_fn(
        rows: usize,
        columns: usize,
        mut value: impl FnMut(usize, usize) -> f64,
    ) -> Self {
        let mut matrix = Self::zeros(rows, columns);
        for row in 0..rows {
            for (column, slot) in matrix.row_mut(row).iter_mut().enumerate() {
                *slot = T::of(value(row, column));
            }
        }
        matrix
    }

    #[inline(always)]
    pub(crate) fn rows(&self) -> usize {
        self.rows
    }

    #[inline(always)]
    pub(crate) fn columns(&self) -> usize {
        self.columns
    }

    /// The length of a row with its padding.
    #[inline(always)]
    pub(crate) fn stride(&self) -> usize {
        self.columns.next_multiple_of(LINE)
    }

    /// Every number, padding included.
    #[inline(always)]
    pub(crate) fn all(&self) -> &[T] {
        &self.storage[self.start..][..self.rows * self.stride()]
    }

    #[inline(always)]
    pub(crate) fn all_mut(&mut self) -> &mut [T] {
        let length = self.rows * self.stride();
        &mut self.storage[self.start..][..length]
    }

    #[inline(always)]
    pub(crate) fn row(&self, row: usize) -> &[T] {
        &self.padded_row(row)[..self.columns]
    }

    #[inline(always)]
    pub(crate) fn row_mut(&mut self, row: usize) -> &mut [T] {
        let columns = self.columns;
        &mut self.padded_row_mut(row)[..columns]
    }

    #[inline(always)]
    pub(crate) fn padded_row(&self, row: usize) -> &[T] {
        &self.all()[row * self.stride()..][..self.stride()]
    }

    #[inline(always)]
    pub(crate) fn padded_row_mut(&mut self, row: usize) -> &mut [T] {
        let stride = self.stride();
        &mut self.all_mut()[row * stride..][..stride]
    }

    pub(crate) fn view(&self) -> Rows<'_, T> {
        Rows {
            values: self.all(),
            stride: self.stride(),
            count: self.rows,
        }
    }

    pub(crate) fn view_mut(&mut self) -> RowsMut<'_, T> {
        RowsMut {
            stride: self.stride(),
            values: self.all_mut(),
        }
    }

    pub(crate) fn copy_transposed(&mut self, source: &Self) {
        let (stride, source_stride) = (self.stride(), source.stride());
        // A line of columns at a time, so that every cache line read is used in full.
        for (line, rows) in self.all_mut().chunks_mut(LINE * stride).enumerate() {
            for (column, from) in source.all().chunks_exact(source_stride).enumerate() {
                rows.iter_mut()
                    .skip(column)
                    .step_by(stride)
                    .zip(&from[line * LINE..])
                    .for_each(|(slot, &value)| *slot = value);
            }
        }
    }

    /// A copy of those rows.
    pub(crate) fn select(&self, rows: &[usize]) -> Self {
        let mut copy = Self::zeros(rows.len(), self.columns);
        rows.iter().enumerate().for_each(|(to, &from)| {
            copy.padded_row_mut(to)
                .copy_from_slice(self.padded_row(from))
        });
        copy
    }

    pub(crate) fn clear(&mut self) {
        self.all_mut().fill(T::zero());
    }

    /// Makes it `rows` high, keeping its memory if that is large enough. What it then holds is unspecified.
    pub(crate) fn set_rows(&mut self, rows: usize) {
        if self.start + rows * self.stride() > self.storage.len() {
            *self = Self::zeros(rows, self.columns);
        }
        self.rows = rows;
    }

    /// Whether every number is finite and within `limit` of zero.
    pub(crate) fn is_within(&self, limit: f64) -> bool {
        self.all().iter().all(|value| value.wide().abs() <= limit)
    }
}

impl<T: Real> Clone for Matrix<T> {
    fn clone(&self) -> Self {
        // A derived clone would land on another alignment.
        let mut copy = Self::zeros(self.rows, self.columns);
        copy.all_mut().copy_from_slice(self.all());
        copy
    }
}

/// Some rows of a matrix, from some column on.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Rows<'a, T> {
    values: &'a [T],
    stride: usize,
    count: usize,
}

impl<'a, T> Rows<'a, T> {
    /// The same row `count` times.
    pub(crate) fn repeated(row: &'a [T], count: usize) -> Self {
        Self {
            values: row,
            stride: 0,
            count,
        }
    }

    #[inline(always)]
    pub(crate) fn count(&self) -> usize {
        self.count
    }

    /// The first `length` numbers of a row.
    #[inline(always)]
    pub(crate) fn row(&self, row: usize, length: usize) -> &'a [T] {
        &self.values[row * self.stride..][..length]
    }

    /// Those of `rows` that exist.
    pub(crate) fn range(&self, rows: Range<usize>) -> Self {
        Self {
            values: &self.values[rows.start * self.stride..],
            count: rows.end.min(self.count) - rows.start,
            ..*self
        }
    }

    pub(crate) fn skip_columns(&self, columns: usize) -> Self {
        Self {
            values: &self.values[columns..],
            ..*self
        }
    }
}

/// The rows that a product writes.
pub(crate) struct RowsMut<'a, T> {
    values: &'a mut [T],
    stride: usize,
}

impl<'a, T> RowsMut<'a, T> {
    pub(crate) fn single(row: &'a mut [T]) -> Self {
        Self {
            values: row,
            stride: 0,
        }
    }

    #[inline(always)]
    pub(crate) fn row(&mut self, row: usize, length: usize) -> &mut [T] {
        &mut self.values[row * self.stride..][..length]
    }

    pub(crate) fn skip_columns(self, columns: usize) -> Self {
        Self {
            values: &mut self.values[columns..],
            stride: self.stride,
        }
    }
}
