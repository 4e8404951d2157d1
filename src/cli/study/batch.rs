//! `spikecast batch`: runs a manifest's recordings side by side.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::{Place, check_folder, refuse_failures, write_report};
use crate::cli::analysis::{AnalysisFlags, Job};
use crate::cli::compare::AlsoCompare;
use crate::cli::recordings::{ReadingFlags, RecordingConfig};
use crate::cli::{Common, Console};
use crate::io::config;
use crate::io::folder::StagedFolder;
use crate::io::read::listed;
use crate::study::budget::{Budget, expected_bytes};
use crate::study::ledger::{Ledger, Stamp};
use crate::study::manifest::{Entry, Manifest};
use crate::{Error, Progress, Result, Silent};

pub(super) const HELP: &str = "\
Reading flags apply to every recording, and a column of the manifest overrides them. A rerun skips recordings
whose inputs and settings are unchanged. Several processes may work on one study at once.

Examples:
  spikecast batch manifest.csv -o study --latency auto
  spikecast batch manifest.csv -o study --only rat1    One recording, as in a cluster job; then run merge";

#[derive(clap::Args)]
pub(in crate::cli) struct Batch {
    #[command(flatten)]
    place: Place,
    /// Analyse only this recording, and write no study report; may be repeated
    #[arg(long, value_name = "ID")]
    only: Vec<String>,
    /// Check the manifest and print its ids, one to a line; analyse nothing
    #[arg(long, conflicts_with = "only")]
    list: bool,
    /// Run recordings side by side only while their expected memory fits in this much
    #[arg(long, value_name = "GB", default_value_t = 4.0)]
    memory: f64,
    #[command(flatten)]
    reading: ReadingFlags,
    #[command(flatten)]
    analysis: AnalysisFlags,
    #[command(flatten)]
    compare: AlsoCompare,
}

struct Run<'a> {
    /// The settings that all recordings share.
    job: Job,
    ledger: Ledger,
    budget: Budget,
    console: &'a Console,
    analysed: AtomicUsize,
    failures: Mutex<Vec<(String, Error)>>,
}

impl Batch {
    pub(super) fn run(self, common: &Common, console: &Console) -> Result<()> {
        Error::unless_in_range([("memory", self.memory, 0.001, 1e6)])?;
        let job = Job::new(
            RecordingConfig::load(common)?,
            (&self.analysis, &self.compare),
            common,
        )?;
        if job.settings.given_groups.is_some() {
            return Err(Error::usage(
                "cannot use --groups-from in a batch",
                "groups belong to one recording",
            )
            .remedy("leave it out"));
        }
        let reading = config::overlay(&job.config.reading, &self.reading)?;
        reading.check()?;
        let (manifest, output) = (
            Manifest::read(&self.place.manifest, &reading, true)?,
            &self.place.output,
        );
        let ids: Vec<String> = manifest
            .entries
            .iter()
            .map(|entry| entry.id.clone())
            .collect();
        if let Some(id) = self.only.iter().find(|id| !ids.contains(id)) {
            return Err(Error::usage(
                format!("cannot analyse {id:?}"),
                format!("the manifest's ids are {}", listed(&ids)),
            )
            .remedy("give --only one of those"));
        }
        check_folder(output)?;
        if self.list {
            console.print(ids.join("\n"));
            return Ok(());
        }

        let chosen: Vec<&Entry> = manifest
            .entries
            .iter()
            .filter(|own| self.only.is_empty() || self.only.contains(&own.id))
            .collect();
        let (ledger, budget) = (Ledger::new(output), Budget::new((self.memory * 1e9) as u64));
        let run = Run {
            job,
            ledger,
            budget,
            console,
            analysed: AtomicUsize::new(0),
            failures: Mutex::default(),
        };
        console.stage("Analysing recordings", chosen.len() as u64);
        // Those that another process holds are passed over at first, and waited for in the end.
        run.work_through(&run.work_through(&chosen, false), true);

        let (analysed, mut failures) = (
            run.analysed.into_inner(),
            run.failures.into_inner().unwrap_or_default(),
        );
        failures.sort_by(|a, b| a.0.cmp(&b.0));
        let unchanged = chosen.len() - analysed - failures.len();
        console.print(format_args!(
            "Recordings: {analysed} analysed, {unchanged} unchanged, {} failed.",
            failures.len()
        ));
        if self.only.is_empty() {
            write_report(manifest, output, &failures, console)
        } else {
            refuse_failures(
                failures
                    .into_iter()
                    .map(|(id, error)| (id, error.sentence()))
                    .collect(),
            )
        }
    }
}

impl Run<'_> {
    /// Returns the entries that another process holds.
    fn work_through<'e>(&self, entries: &[&'e Entry], wait: bool) -> Vec<&'e Entry> {
        let next = AtomicUsize::new(0);
        let work = || -> Vec<&Entry> {
            std::iter::from_fn(|| entries.get(next.fetch_add(1, Relaxed)).copied())
                .filter(|entry| !self.attempt(entry, wait))
                .collect()
        };
        // Threads of their own, since one of the pool's must never wait for a lock.
        std::thread::scope(|scope| {
            let workers: Vec<_> = (0..rayon::current_num_threads().min(entries.len()))
                .map(|_| scope.spawn(work))
                .collect();
            workers
                .into_iter()
                .flat_map(|worker| worker.join().expect("a recording's panic is caught"))
                .collect()
        })
    }

    /// Whether the recording has been dealt with.
    fn attempt(&self, entry: &Entry, wait: bool) -> bool {
        let result = match self.ledger.claim(&entry.id, wait) {
            Ok(None) => return false,
            Ok(Some(_claim)) => {
                let crash = || {
                    Error::new("cannot analyse it", "spikecast crashed")
                        .remedy("please report this as a bug")
                };
                let result = catch_unwind(AssertUnwindSafe(|| self.analyse(entry)))
                    .unwrap_or_else(|_| Err(crash()));
                let recorded = self.ledger.record(&entry.id, result.as_ref().err());
                result.and_then(|is_new| recorded.map(|()| is_new))
            }
            Err(error) => Err(error),
        };
        match result {
            Ok(is_new) => drop(self.analysed.fetch_add(is_new.into(), Relaxed)),
            Err(error) => self
                .failures
                .lock()
                .expect("nothing panics while holding it")
                .push((entry.id.clone(), error)),
        }
        self.console.advance(1);
        true
    }

    /// Whether there was anything to do.
    fn analyse(&self, entry: &Entry) -> Result<bool> {
        let mut job = self.job.clone();
        (job.config.recording, job.config.reading) =
            (entry.recording.clone(), entry.reading.clone());
        job.config.seed = entry.seed(self.job.config.seed);
        let (config, output) = (job.config.to_text()?, self.ledger.folder(&entry.id));
        if self.ledger.is_current(&entry.id, &config) {
            return Ok(false);
        }
        let _share = self.budget.take(expected_bytes(&entry.recording));
        let mut done = job.run(&output, &Silent)?;
        done.origin.name.clone_from(&entry.id);
        let mut folder = StagedFolder::create(&output, "analyze")?.durable();
        done.write(&mut folder)?;
        Stamp::new(config, done.origin.inputs, &entry.paths()).write(&mut folder)?;
        folder.commit().map(|()| true)
    }
}
