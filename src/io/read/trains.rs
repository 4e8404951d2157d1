//! Deals a file's times out to their units.

use std::path::Path;

use rayon::prelude::*;

use super::population::Population;
use super::reader::{Clock, Reader, unreadable};
use super::table::Labels;
use crate::parse::limits::MAX_UNITS;
use crate::recording::Train;
use crate::{Result, Time, Unit};

/// The rows that one task sorts by unit. They stay in its cache, which the ends of hundreds of trains would not.
const HAND: usize = 1 << 15;
/// The rows that are best dealt at once.
pub(super) const ROUND: usize = 16 * HAND;

pub(super) struct Trains<'a> {
    path: &'a Path,
    clock: Clock,
    /// They get their spikes at the end.
    units: Vec<Unit>,
    trains: Vec<Train>,
    missing: usize,
}

impl<'a> Trains<'a> {
    pub(super) fn new(path: &'a Path, clock: Clock) -> Self {
        Self {
            path,
            clock,
            units: Vec::new(),
            trains: Vec::new(),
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
        self.units.push(Unit::new(name, Vec::new()));
        let mut train = Train::default();
        train.reserve(capacity);
        self.trains.push(train);
        Ok(self.units.len() - 1)
    }

    /// Adds a unit for each of `names` past those that it has.
    pub(super) fn add_new(&mut self, names: &[String]) -> Result<()> {
        for name in &names[self.units.len()..] {
            self.add(name, 0)?;
        }
        Ok(())
    }

    /// Makes room for `n_spikes` in all, shared among the units as in `sample`. A train that outgrows it is moved.
    pub(super) fn expect(&mut self, sample: &[u32], n_spikes: usize) {
        /// Room that is never written takes no memory.
        const MARGIN: f64 = 1.5;
        let mut counts = vec![0.0; self.units.len()];
        for &unit in sample {
            counts[unit as usize] += 1.0;
        }
        let scale = MARGIN * n_spikes as f64 / sample.len() as f64;
        for (train, count) in self.trains.iter_mut().zip(counts) {
            train.reserve((count * scale) as usize);
        }
    }

    pub(super) fn add_whole(
        &mut self,
        name: impl Into<String>,
        values: &[f64],
    ) -> Result<&mut Unit> {
        let unit = self.add(name, values.len())?;
        match Time::all_from_scaled(values, self.clock.nanos_per_unit) {
            Some(times) => self.trains[unit].extend_from_slice(&Vec::from_iter(times)),
            None => values
                .iter()
                .try_for_each(|&value| self.push(unit, value))?,
        }
        Ok(&mut self.units[unit])
    }

    #[inline]
    pub(super) fn push(&mut self, unit: usize, value: f64) -> Result<()> {
        match self.clock.time(value, self.path)? {
            Some(time) => self.trains[unit].push(time),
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
            self.trains
                .par_iter_mut()
                .enumerate()
                .for_each(|(index, train)| {
                    hands
                        .iter()
                        .for_each(|hand| train.extend_from_slice(hand.of(index)));
                });
        }
        Ok(())
    }

    pub(super) fn finish(mut self, reader: &mut Reader) -> Population {
        for (unit, mut train) in self.units.iter_mut().zip(self.trains) {
            train.shrink_to_fit();
            unit.spikes = train.into();
        }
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
        for &unit in units {
            starts[unit as usize + 1] += 1;
        }
        for unit in 1..starts.len() {
            starts[unit] += starts[unit - 1];
        }
        let mut hand = Self {
            times: vec![Time::ZERO; units.len()],
            ends: starts.clone(),
            starts,
            missing: 0,
        };
        if let Some(times) = Time::all_from_scaled(values, trains.clock.nanos_per_unit) {
            hand.place(units.iter().copied().zip(times));
            return Ok(hand);
        }
        let mut spikes = Vec::with_capacity(units.len());
        for (&unit, &value) in units.iter().zip(values) {
            let time = trains.clock.time(value, trains.path)?;
            spikes.extend(time.map(|time| (unit, time)));
        }
        hand.missing = units.len() - spikes.len();
        hand.place(spikes.into_iter());
        Ok(hand)
    }

    #[inline]
    fn place(&mut self, spikes: impl Iterator<Item = (u32, Time)>) {
        let (times, ends) = (&mut self.times[..], &mut self.ends[..]);
        for (unit, time) in spikes {
            let place = ends[unit as usize];
            ends[unit as usize] = place + 1;
            times[place as usize] = time;
        }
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
            // About a third of the hands miss no value.
            if generator.gen_bool(1.0 / HAND as f64) {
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
        assert!(fast.trains == slow.trains && fast.missing == slow.missing && fast.missing > 0);

        (values[HAND - 1], values[9 * HAND]) = (1e20, 2e20);
        assert!(
            fast.deal(&labels.codes, &values)
                .unwrap_err()
                .to_string()
                .contains("1e20")
        );
    }
}
