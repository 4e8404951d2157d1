//! Open Ephys numbers its samples from the start of acquisition, and a sorter counts those that were saved. The two
//! part at the start, at every pause, and wherever samples were lost.

use std::path::Path;

use crate::io::read::reader::{Reader, Remark, unreadable};

/// Numbers that jump more often than this do not count samples.
const MAX_RUNS: usize = 50_000;

/// The samples of one stream that reached the disk.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct Saved {
    /// There is at least one.
    runs: Vec<Run>,
    /// How many there are, if the file says.
    pub(super) len: Option<f64>,
}

/// Samples whose numbers follow each other.
#[derive(Debug, Clone, Copy, PartialEq)]
struct Run {
    /// Of its first sample.
    number: f64,
    /// How many were saved before it.
    place: f64,
}

impl Saved {
    /// Nothing is known but the number of the first.
    pub(super) fn from_first(number: f64) -> Self {
        Self {
            runs: vec![Run { number, place: 0.0 }],
            len: None,
        }
    }

    /// `number_of` gives the first number of each of `n_blocks` blocks of `block` samples. The jumps are found by
    /// halving, since the list is as long as the recording.
    pub(super) fn search(
        n_blocks: usize,
        block: usize,
        mut number_of: impl FnMut(usize) -> Option<f64>,
    ) -> Option<Self> {
        let mut run_at = |at: usize| {
            Some(Run {
                number: number_of(at)?,
                place: (at * block) as f64,
            })
        };
        let mut spans = vec![0..=n_blocks.checked_sub(1)?];
        let mut runs = vec![run_at(0)?];
        while let Some(span) = spans.pop() {
            let (from, to) = span.into_inner();
            let (first, last) = (run_at(from)?, run_at(to)?);
            if from == to || last.number - first.number == last.place - first.place {
                continue;
            }
            if to == from + 1 {
                runs.push(last);
            } else {
                spans.extend([from.midpoint(to)..=to, from..=from.midpoint(to)]);
            }
            if runs.len() > MAX_RUNS {
                break;
            }
        }
        Some(Self {
            runs,
            len: Some((n_blocks * block) as f64),
        })
    }

    pub(super) fn first(&self) -> f64 {
        self.runs[0].number
    }

    /// The number of the last sample.
    pub(super) fn last(&self) -> Option<f64> {
        let run = self.runs.last()?;
        Some(run.number + (self.len? - 1.0 - run.place))
    }

    /// How many saved samples come before the one with this number. One that is missing gets the place of the next.
    pub(super) fn place(&self, number: f64) -> f64 {
        let at = self
            .runs
            .partition_point(|run| run.number <= number)
            .saturating_sub(1);
        let place = self.runs[at].place + (number - self.runs[at].number);
        self.runs
            .get(at + 1)
            .map_or(place, |next| place.min(next.place))
    }

    /// What has to be said of events that are placed among these samples.
    pub(super) fn remarks(&self, rate: f64, path: &Path) -> Vec<Remark> {
        let start = self.first() / rate;
        let mut remarks = vec![Remark::Assumption(format!(
            "The events count from the recording's first sample, {start:.6} s after the start of acquisition."
        ))];
        let Some(second) = self.runs.get(1) else {
            return remarks;
        };
        if self.runs.len() > MAX_RUNS || !self.runs.is_sorted_by(|a, b| a.number < b.number) {
            let cause = "the numbers of the saved samples jump back, or all the time, so they do not say where an event lies";
            remarks.push(Remark::Problem(
                unreadable(path, cause).remedy(GIVE_A_TABLE),
            ));
            return remarks;
        }
        let last = self.runs[self.runs.len() - 1];
        remarks.push(Remark::Warning(format!(
            "Pauses or lost samples in the saved data: {}, from {:.3} s on, of {:.3} s in all. The events are placed as \
             the sorter counts, with that time left out; one that fell into it lies at its edge.",
            self.runs.len() - 1,
            second.place / rate,
            (last.number - self.first() - last.place) / rate
        )));
        remarks
    }
}

pub(super) const GIVE_A_TABLE: &str = "give the onsets in a table, on the clock of the spikes";

/// Nothing says which sample was saved first.
pub(super) fn without_first_sample(path: &Path, reader: &Reader) -> Remark {
    if reader.options.event_shift.is_some() {
        return Remark::Assumption(
            "The events count from the start of acquisition, before --event-shift.".into(),
        );
    }
    let cause = "its times count from the start of acquisition, and neither continuous data nor sync_messages.txt gives the recording's first sample";
    Remark::Problem(unreadable(path, cause).remedy(
        "keep it within its recording folder, or pass --event-shift with minus the seconds before the recording began, or 0",
    ))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::testing::seeded_cases(200))]

        #[test]
        fn a_place_is_the_count_of_the_saved_samples_before(is_saved in prop::collection::vec(prop::bool::weighted(0.8), 1..80)) {
            let numbers: Vec<usize> = (0..is_saved.len()).filter(|&number| is_saved[number]).collect();
            prop_assume!(!numbers.is_empty());
            let saved = Saved::search(numbers.len(), 1, |at| Some(numbers[at] as f64)).unwrap();
            let last = numbers[numbers.len() - 1];
            prop_assert_eq!(saved.last(), Some(last as f64));
            for number in numbers[0]..=last {
                let count = numbers.iter().filter(|&&other| other < number).count();
                prop_assert_eq!(saved.place(number as f64), count as f64);
            }
        }
    }
}
