//! Spikes as sorters save them: an array of times, and one of cluster ids beside it.

use std::collections::VecDeque;
use std::path::PathBuf;

use super::Npy;
use crate::Result;
use crate::io::read::population::Population;
use crate::io::read::reader::{Clock, Reader, file_name, unreadable};
use crate::io::read::table::Labeller;
use crate::io::read::trains::{ROUND, Trains};

/// Cluster ids are labelled in blocks that stay in the cache.
const LABELLED: usize = 1 << 13;

/// Units from an array of times and one of cluster ids, each of which may come in several files.
///
/// Both are read once, a round at a time. The next round is read while the one before it is dealt out.
pub(in crate::io::read::formats) fn paired(
    times: &[PathBuf],
    clusters: &[PathBuf],
    clock: Clock,
    is_samples: bool,
    reader: &mut Reader,
) -> Result<Population> {
    let path = &times[0];
    let mut rows = Rows {
        times: Column::open(times, reader)?,
        clusters: Column::open(clusters, reader)?,
        labeller: Labeller::default(),
    };
    let n_spikes = rows.times.left();
    if n_spikes != rows.clusters.left() {
        let cause = format!(
            "it has {n_spikes} spikes, and {} has {}",
            file_name(&clusters[0]),
            rows.clusters.left()
        );
        return Err(unreadable(path, cause).remedy("take both files from the same sorting"));
    }

    let mut trains = Trains::new(path, clock);
    let mut round = Round::default();
    let mut next = Round::default();
    rows.read(&mut round)?;
    trains.add_new(rows.labeller.names())?;
    trains.expect(&round.units, n_spikes);
    while !round.times.is_empty() {
        reader.progress.check()?;
        if is_samples && round.has_fractions() {
            return Err(
                unreadable(path, "it holds fractions, so its times are not samples").remedy(
                    "if they are seconds, name the files spikes.times.npy and spikes.clusters.npy",
                ),
            );
        }
        let (dealt, read) = rayon::join(
            || trains.deal(&round.units, &round.times),
            || rows.read(&mut next),
        );
        dealt.and(read)?;
        trains.add_new(rows.labeller.names())?;
        std::mem::swap(&mut round, &mut next);
    }
    Ok(trains.finish(reader))
}

/// Some successive spikes.
#[derive(Default)]
struct Round {
    times: Vec<f64>,
    units: Vec<u32>,
}

impl Round {
    fn has_fractions(&self) -> bool {
        let mut sample = self.times.iter().step_by(1 << 10);
        sample.any(|time| time.fract().abs() > 0.0)
    }
}

/// The spikes that are still to be read.
struct Rows {
    times: Column,
    clusters: Column,
    labeller: Labeller,
}

impl Rows {
    /// Puts the next spikes in place of those in `round`. It is left empty at the end.
    fn read(&mut self, round: &mut Round) -> Result<()> {
        let count = ROUND.min(self.times.left());
        self.times.read(count, &mut round.times)?;
        round.units.clear();
        let mut ids = Vec::new();
        while round.units.len() < count {
            let block = LABELLED.min(count - round.units.len());
            self.clusters.read(block, &mut ids)?;
            let units = ids.iter().map(|&id| self.labeller.code_of_number(id));
            round.units.extend(units);
        }
        Ok(())
    }
}

/// Arrays, end to end.
struct Column(VecDeque<Part>);

struct Part {
    array: Npy,
    left: usize,
}

impl Column {
    fn open(paths: &[PathBuf], reader: &mut Reader) -> Result<Self> {
        let mut parts = VecDeque::new();
        for path in paths {
            let array = Npy::vector(path, reader)?;
            let left = array.len();
            parts.push_back(Part { array, left });
        }
        Ok(Self(parts))
    }

    fn left(&self) -> usize {
        self.0.iter().map(|part| part.left).sum()
    }

    /// Puts the next `count` values in place of `values`.
    fn read(&mut self, count: usize, values: &mut Vec<f64>) -> Result<()> {
        values.clear();
        while values.len() < count
            && let Some(part) = self.0.front_mut()
        {
            let taken = part.left.min(count - values.len());
            part.array.append(taken, values)?;
            part.left -= taken;
            if part.left == 0 {
                self.0.pop_front();
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use std::path::Path;

    use super::*;
    use crate::io::ReadOptions;
    use crate::{Silent, Time};

    /// Saves `values` as two files, the second from `cut` on.
    fn save(folder: &Path, name: &str, values: &[i32], cut: usize) -> [PathBuf; 2] {
        let (first, second) = values.split_at(cut);
        [("a", first), ("b", second)].map(|(part, values)| {
            let path = folder.join(format!("{name}.{part}.npy"));
            npyz::to_file_1d(&path, values.iter().copied()).unwrap();
            path
        })
    }

    /// The files are cut in different places, and a unit first fires in the last round.
    #[test]
    fn rounds_and_files_join_up() {
        let millis = Vec::from_iter(0..ROUND as i32 + 100);
        let cluster_of = |time: i32| {
            if time == ROUND as i32 + 50 {
                70_000
            } else {
                time % 3
            }
        };
        let clusters: Vec<i32> = millis.iter().map(|&time| cluster_of(time)).collect();
        let folder = tempfile::tempdir().unwrap();
        let times = save(folder.path(), "times", &millis, 10);
        let clusters = save(folder.path(), "clusters", &clusters, ROUND - 1);

        let options = ReadOptions::default();
        let reader = &mut Reader::new(&options, &Silent);
        let units = paired(&times, &clusters, Clock::ticking(1000.0), true, reader)
            .unwrap()
            .units;
        assert_eq!(units.len(), 4);
        for (unit, cluster) in units.iter().zip([0, 1, 2, 70_000]) {
            let own = millis.iter().filter(|&&time| cluster_of(time) == cluster);
            assert_eq!(unit.name, cluster.to_string());
            assert!(
                own.map(|&time| Time::from_millis(time))
                    .eq(unit.copy_spikes())
            );
        }
    }
}
