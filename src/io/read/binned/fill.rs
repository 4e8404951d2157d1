//! Streams an array's values, in whatever order they are stored, into trials by units by bins.

use std::path::Path;

use ndarray::Array3;

use super::axes::Axes;
use crate::io::read::activity::{Activity, Take};
use crate::io::read::options::Axis;
use crate::io::read::reader::{damaged, unreadable};
use crate::parse::limits::MAX_BYTES;
use crate::{Progress, Result};

/// For each index along one of the stored axes, what it adds to a value's offset in the result. A unit that is left
/// out has no offset, and a frame that two trials share has two.
type Offsets = Vec<Vec<usize>>;

/// The result, still empty, and where each stored value goes in it.
pub(super) struct Places<'a> {
    values: Vec<f32>,
    dim: (usize, usize, usize),
    of_units: &'a [Option<usize>],
    of_frames: Option<&'a [Vec<(usize, usize)>]>,
}

impl<'a> Places<'a> {
    /// Refuses a result that is too large, before any of it is made.
    pub(super) fn new(
        dim: (usize, usize, usize),
        of_units: &'a [Option<usize>],
        of_frames: Option<&'a [Vec<(usize, usize)>]>,
        path: &Path,
    ) -> Result<Self> {
        let (n_trials, n_units, n_bins) = dim;
        let len = n_trials.saturating_mul(n_units).saturating_mul(n_bins);
        let bytes = (len as u64).saturating_mul(size_of::<f32>() as u64);
        let mut values = Vec::new();
        let obstacle = if bytes > MAX_BYTES {
            Some(format!("the limit is {} GB", MAX_BYTES >> 30))
        } else {
            (values.try_reserve_exact(len).err())
                .map(|_| "this machine has less memory to spare".into())
        };
        if let Some(obstacle) = obstacle {
            let cause = format!(
                "it is too large: {n_trials} trials by {n_units} units by {n_bins} bins take {:.1} GB, and {obstacle}",
                bytes as f64 / f64::from(1 << 30)
            );
            return Err(unreadable(path, cause)
                .remedy("read fewer units with --unit-filter, or save fewer, wider bins"));
        }
        values.resize(len, f32::NAN);
        Ok(Self {
            values,
            dim,
            of_units,
            of_frames,
        })
    }

    fn offsets(&self, axis: Axis) -> Offsets {
        let (n_trials, n_units, n_bins) = self.dim;
        let per_trial = n_units * n_bins;
        match (axis, self.of_frames) {
            (Axis::Trials, _) => (0..n_trials).map(|trial| vec![trial * per_trial]).collect(),
            (Axis::Units, _) => {
                let of_unit =
                    |place: &Option<usize>| Vec::from_iter(place.map(|place| place * n_bins));
                self.of_units.iter().map(of_unit).collect()
            }
            (Axis::Time, None) => (0..n_bins).map(|bin| vec![bin]).collect(),
            (Axis::Time, Some(frames)) => {
                let offset = |&(trial, bin): &(usize, usize)| trial * per_trial + bin;
                frames
                    .iter()
                    .map(|places| places.iter().map(offset).collect())
                    .collect()
            }
        }
    }

    /// `pour` gives the stored values. A place that none goes to is NaN.
    pub(super) fn fill(
        mut self,
        axes: &Axes,
        activity: &Activity,
        progress: &dyn Progress,
        pour: impl FnOnce(Take) -> Result<()>,
    ) -> Result<Array3<f32>> {
        let mut stored: Vec<Offsets> = axes.0.iter().map(|&(axis, _)| self.offsets(axis)).collect();
        if activity.array.is_column_major {
            stored.reverse();
        }
        let expected: usize = stored.iter().map(Vec::len).product();
        let within_row = stored.pop().unwrap_or_default();
        let (mut poured, mut of_row) = (0, Vec::new());
        let miscounted = || {
            damaged(
                &activity.path,
                "its array does not have the values that its shape claims",
            )
        };
        pour(&mut |mut block| {
            progress.check()?;
            if poured + block.len() > expected {
                return Err(miscounted());
            }
            while !block.is_empty() {
                let (row, column) = (poured / within_row.len(), poured % within_row.len());
                let (part, rest) = block.split_at(block.len().min(within_row.len() - column));
                row_offsets(&stored, row, &mut of_row);
                for &start in &of_row {
                    for (&value, offsets) in part.iter().zip(&within_row[column..]) {
                        for offset in offsets {
                            self.values[start + offset] = value as f32;
                        }
                    }
                }
                poured += part.len();
                block = rest;
            }
            Ok(())
        })?;
        if poured < expected {
            return Err(miscounted());
        }
        Ok(Array3::from_shape_vec(self.dim, self.values).expect("they were counted"))
    }
}

/// The offsets that a row along the fastest axis gets from the one or two `slower` axes.
fn row_offsets(slower: &[Offsets], row: usize, offsets: &mut Vec<usize>) {
    offsets.clear();
    match slower {
        [outer, inner] => {
            for first in &outer[row / inner.len()] {
                offsets.extend(inner[row % inner.len()].iter().map(|second| first + second));
            }
        }
        _ => offsets.extend(&slower[0][row]),
    }
}
