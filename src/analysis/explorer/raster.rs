//! One unit's single trials, in about a byte for each spike or bin.

use super::Sample;
use crate::analysis::epochs::Epochs;
use crate::{Binned, Recording, Window};

/// A spike's time is kept as one of this many steps across the raster.
pub(crate) const COLUMNS: usize = 2_048;

#[derive(Debug, Clone)]
pub(crate) struct UnitRaster {
    /// Only one row in this many is kept, if all of them would take too much room.
    pub(crate) stride: usize,
    pub(crate) marks: Marks,
}

#[derive(Debug, Clone)]
pub(crate) enum Marks {
    /// The distance of each spike from the one before, in columns, as the kept rows are read one after the other. Each
    /// is written 7 bits to a byte, lowest first, with the eighth bit set in all but its last byte.
    Spikes(Vec<u8>),
    /// The rate or level in each bin, row after row. NaN was not observed.
    Bins(Vec<f32>),
}

/// The rows of every unit's raster.
pub(super) struct Rows<'a> {
    sample: &'a Sample,
    epochs: Epochs<'a>,
    /// For each anchor of `epochs`.
    row_of: Vec<usize>,
}

impl<'a> Rows<'a> {
    pub(super) fn new(recording: &'a Recording, sample: &'a Sample) -> Self {
        let mut row_of = Vec::from_iter(0..sample.rows.len());
        row_of.sort_by_key(|&row| sample.rows[row]);
        let onsets = row_of
            .iter()
            .map(|&row| sample.trials[sample.rows[row]].onset);
        Self {
            sample,
            epochs: Epochs::new(recording, onsets.collect()),
            row_of,
        }
    }

    pub(super) fn of_unit(&self, unit: usize, most_bytes: usize) -> UnitRaster {
        match self.epochs.recording().binned() {
            Some(binned) => self.bins(binned, unit, most_bytes),
            None => self.spikes(unit, most_bytes),
        }
    }

    fn spikes(&self, unit: usize, most_bytes: usize) -> UnitRaster {
        let span = self.sample.bins.span();
        let per_nanosecond = COLUMNS as f64 / span.duration().nanos() as f64;
        let mut columns = Vec::new();
        // Each row's spikes come together, and in order.
        let mut of_rows = vec![0..0; self.row_of.len()];
        self.epochs.each_spike(unit, span, |anchor, lag| {
            let own = &mut of_rows[self.row_of[anchor]];
            if own.start == own.end {
                own.start = columns.len();
            }
            let column = ((lag - span.start).nanos() as f64 * per_nanosecond) as usize;
            columns.push(column.min(COLUMNS - 1) as u16);
            own.end = columns.len();
        });
        let write = |stride: usize| {
            let (mut bytes, mut previous) = (Vec::new(), 0);
            for (row, own) in of_rows.iter().step_by(stride).enumerate() {
                for &column in &columns[own.clone()] {
                    let place = row * COLUMNS + usize::from(column);
                    push_distance(&mut bytes, place - previous);
                    previous = place;
                }
            }
            bytes
        };
        let mut stride = columns.len().div_ceil(most_bytes.max(1)).max(1);
        let mut bytes = write(stride);
        while bytes.len() > most_bytes && stride < of_rows.len() {
            stride += stride.div_ceil(4);
            bytes = write(stride);
        }
        UnitRaster {
            stride,
            marks: Marks::Spikes(bytes),
        }
    }

    fn bins(&self, binned: &Binned, unit: usize, most_bytes: usize) -> UnitRaster {
        let (bins, n_rows) = (self.sample.bins.windows(), self.row_of.len());
        let stride = (n_rows * bins.len()).div_ceil(most_bytes.max(1)).max(1);
        let mut values = vec![f32::NAN; n_rows.div_ceil(stride) * bins.len()];
        let start_of = |bin: &Window| {
            binned
                .bins()
                .partition_point(|given| given.start < bin.start)
        };
        let mut edges: Vec<usize> = bins.iter().map(start_of).collect();
        edges.push(binned.bins().len());
        let trial_of =
            |&row: &usize| binned.trial_at(self.sample.trials[self.sample.rows[row]].onset);
        let trials: Vec<Option<usize>> = self.row_of.iter().map(trial_of).collect();
        self.epochs
            .each(unit, &self.sample.bins, |anchor, bin, value| {
                let row = self.row_of[anchor];
                let Some(trial) = trials[anchor].filter(|_| row.is_multiple_of(stride)) else {
                    return;
                };
                // The stages fill in what is missing. A picture of the data must not.
                let given = &binned.series(trial, unit)[edges[bin]..edges[bin + 1]];
                if !given.iter().any(|value| value.is_nan()) {
                    values[row / stride * bins.len() + bin] =
                        (value / bins[bin].duration().seconds()) as f32;
                }
            });
        UnitRaster {
            stride,
            marks: Marks::Bins(values),
        }
    }
}

fn push_distance(bytes: &mut Vec<u8>, mut distance: usize) {
    while distance >= 0x80 {
        bytes.push(0x80 | (distance & 0x7f) as u8);
        distance >>= 7;
    }
    bytes.push(distance as u8);
}

impl UnitRaster {
    /// The row and the milliseconds of each spike, in a raster over `span`.
    pub(crate) fn spikes(&self, span: Window) -> impl Iterator<Item = (usize, f64)> {
        let bytes = match &self.marks {
            Marks::Spikes(bytes) => &bytes[..],
            Marks::Bins(_) => &[],
        };
        let distance = |bytes: &[u8]| {
            bytes
                .iter()
                .rev()
                .fold(0, |high, byte| high << 7 | usize::from(byte & 0x7f))
        };
        let distances = bytes.split_inclusive(|byte| byte & 0x80 == 0).map(distance);
        distances.scan(0, move |place, distance| {
            *place += distance;
            let share = ((*place % COLUMNS) as f64 + 0.5) / COLUMNS as f64;
            Some((
                *place / COLUMNS * self.stride,
                span.start.millis() + share * span.duration().millis(),
            ))
        })
    }
}
