//! Deals a file's times out to their units.

use std::collections::BTreeMap;
use std::path::Path;

use rayon::prelude::*;

use super::population::Population;
use super::reader::{Clock, Reader, unreadable};
use super::table::Labels;
use crate::io::parse::limits::MAX_UNITS;
use crate::{Result, Time, Unit};

/// The rows that one task sorts by unit. They stay in its cache, which the ends of hundreds of trains would not.
const HAND: usize = 1 << 15;
/// The rows that are best dealt at once.
pub(super) const ROUND: usize = 16 * HAND;

pub(super) struct Trains<'a> {
    path: &'a Path,
    clock: Clock,
    units: Vec<Unit>,
    missing: usize,
}

impl<'a> Trains<'a> {
    pub(super) fn new(path: &'a Path, clock: Clock) -> Self {
        Self {
            path,
            clock,
            units: Vec::new(),
            missing: 0,
        }
    }

    /// With a unit for each of the labels, and room for its spikes.
    pub(super) fn of(labels: &Labels, path: &'a Path, clock: Clock) -> Result<Self> {
        let mut trains = Self::new(path, clock);
        labels
            .names
            .iter()
            .zip(labels.counts())
            .try_for_each(|(name, count)| trains.add(name, count).map(drop))?;
        Ok(trains)
    }

    /// Adds a unit, and returns its index.
    pub(super) fn add(&mut self, name: impl Into<String>, capacity: usize) -> Result<usize> {
        if self.units.len() == MAX_UNITS {
            return Err(
                unreadable(self.path, format!("it has more than {MAX_UNITS} units"))
                    .remedy("check which column holds the units"),
            );
        }
        self.units.push(Unit {
            name: name.into(),
            spikes: Vec::with_capacity(capacity),
            metadata: BTreeMap::new(),
        });
        Ok(self.units.len() - 1)
    }

    pub(super) fn add_whole(
        &mut self,
        name: impl Into<String>,
        values: &[f64],
    ) -> Result<&mut Unit> {
        let unit = self.add(name, values.len())?;
        values
            .iter()
            .try_for_each(|&value| self.push(unit, value))?;
        Ok(&mut self.units[unit])
    }

    #[inline]
    pub(super) fn push(&mut self, unit: usize, value: f64) -> Result<()> {
        match self.clock.time(value, self.path)? {
            Some(time) => self.units[unit].spikes.push(time),
            None => self.missing += 1,
        }
        Ok(())
    }

    /// Pushes each value to the unit beside it, on all threads.
    pub(super) fn deal(&mut self, units: &[u32], values: &[f64]) -> Result<()> {
        for (units, values) in units.chunks(ROUND).zip(values.chunks(ROUND)) {
            let rows = units.par_chunks(HAND).zip(values.par_chunks(HAND));
            // Collected first, so that the error is the earliest on any number of threads.
            let hands: Vec<Result<Hand>> = rows
                .map(|(units, values)| Hand::new(units, values, self))
                .collect();
            let hands = hands.into_iter().collect::<Result<Vec<_>>>()?;
            self.missing += hands.iter().map(|hand| hand.missing).sum::<usize>();
            self.units
                .par_iter_mut()
                .enumerate()
                .for_each(|(index, unit)| {
                    hands
                        .iter()
                        .for_each(|hand| unit.spikes.extend_from_slice(hand.of(index)));
                });
        }
        Ok(())
    }

    pub(super) fn finish(self, reader: &mut Reader) -> Population {
        reader.dropped("Spikes whose time is missing or NaN", self.missing);
        Population {
            units: self.units,
            doubt: self.clock.doubt,
            ..Population::default()
        }
    }
}

/// Some rows' times, sorted by unit and otherwise in their order.
struct Hand {
    times: Vec<Time>,
    /// Where each unit's times begin and end. Missing values leave a gap before the next unit.
    starts: Vec<u32>,
    ends: Vec<u32>,
    missing: usize,
}

impl Hand {
    fn new(units: &[u32], values: &[f64], trains: &Trains) -> Result<Self> {
        let mut starts = vec![0; trains.units.len() + 1];
        units
            .iter()
            .for_each(|&unit| starts[unit as usize + 1] += 1);
        (1..starts.len()).for_each(|at| starts[at] += starts[at - 1]);
        let (mut times, mut ends, mut missing) = (vec![Time::ZERO; units.len()], starts.clone(), 0);
        for (&unit, &value) in units.iter().zip(values) {
            let end = &mut ends[unit as usize];
            match trains.clock.time(value, trains.path)? {
                Some(time) => (times[*end as usize], *end) = (time, *end + 1),
                None => missing += 1,
            }
        }
        Ok(Self {
            times,
            starts,
            ends,
            missing,
        })
    }

    fn of(&self, unit: usize) -> &[Time] {
        &self.times[self.starts[unit] as usize..self.ends[unit] as usize]
    }
}

#[cfg(test)]
mod tests {
    use rand::Rng;

    use super::*;
    use crate::stats::random::stream;

    #[test]
    fn dealing_in_rounds_agrees_with_pushing_each_value() {
        let generator = &mut stream(0, "test", 0);
        let labels: Labels = (0..ROUND + HAND + 7)
            .map(|_| f64::from(generator.gen_range(0..9)))
            .collect();
        let value = |_| {
            if generator.gen_bool(0.01) {
                f64::NAN
            } else {
                generator.r#gen()
            }
        };
        let mut values: Vec<f64> = labels.codes.iter().map(value).collect();
        let [mut fast, mut slow] =
            [(); 2].map(|()| Trains::of(&labels, Path::new(""), Clock::ticking(1.0)).unwrap());
        fast.deal(&labels.codes, &values).unwrap();
        labels
            .codes
            .iter()
            .zip(&values)
            .for_each(|(&unit, &value)| slow.push(unit as usize, value).unwrap());
        assert!(fast.units == slow.units && fast.missing == slow.missing && fast.missing > 0);

        (values[HAND - 1], values[9 * HAND]) = (1e20, 2e20);
        assert!(
            fast.deal(&labels.codes, &values)
                .unwrap_err()
                .to_string()
                .contains("1e20")
        );
    }
}
