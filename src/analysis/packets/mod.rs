//! Spontaneous packets: bursts of the population that follow a silence (Luczak et al. 2022, Fig. 6a).
//!
//! ```
//! use spikecast::analysis::packets;
//! use spikecast::synth::{Design, World, synthesize};
//!
//! let recording = synthesize(&Design::new(World::Static), 0)?.recording;
//! let packets = packets::detect(&recording, &Default::default(), 0, &spikecast::Silent)?;
//! assert!(packets.chance().ok().is_some_and(|test| test.above_chance));
//! println!("{}", packets.table());
//! # Ok::<(), spikecast::Error>(())
//! ```

mod chance;
mod rule;
mod settings;

use polars::prelude::DataFrame;
use rayon::prelude::*;

pub use chance::PacketChance;
pub use rule::Packet;
pub(crate) use rule::Rule;
pub use settings::{PacketRule, Settings, SpikeLimit};

use super::epochs::Epochs;
use super::{Outcome, Skip};
use crate::stats::CountMatrix;
use crate::table::Table;
use crate::{Error, Intervals, Progress, Recording, Result, Time, Window};
use chance::SurrogateTest;

/// The packets of one recording, with each unit's count in them.
#[derive(Debug, Clone)]
pub struct Packets {
    pub(crate) list: Vec<Packet>,
    /// Packet × unit, over the span of the activity rule.
    pub(crate) counts: CountMatrix,
    pub(crate) surrogates: Outcome<SurrogateTest>,
    pub(crate) spontaneous: Spontaneous,
    pub(crate) rule: Rule,
    pub(crate) settings: Settings,
}

/// The observed time outside every stimulus, analysed or not, and the recovery after it.
#[derive(Debug, Clone)]
pub(crate) struct Spontaneous {
    pub(crate) time: Intervals,
    n_spikes: usize,
}

impl Spontaneous {
    pub(crate) fn new(recording: &Recording, recovery: Time) -> Self {
        let driven = recording
            .presented()
            .iter()
            .map(|event| Window::new(event.onset, event.end() + recovery));
        let time = recording.observed().without(&driven.collect());
        let n_outside: usize = recording
            .units()
            .par_iter()
            .map(|unit| unit.spikes.count_outside(&time))
            .sum();
        Self {
            time,
            n_spikes: recording.n_spikes() - n_outside,
        }
    }

    /// The spikes per second of all units together.
    pub(crate) fn pooled_hz(&self) -> f64 {
        self.n_spikes as f64 / self.time.duration().seconds()
    }
}

/// Finds the packets in spontaneous time, and tests whether independent units would make as many.
///
/// # Errors
/// [`NotApplicable`](crate::ErrorKind::NotApplicable) if no spontaneous stretch is long enough to hold a packet.
pub fn detect(
    recording: &Recording,
    settings: &Settings,
    seed: u64,
    progress: &dyn Progress,
) -> Result<Packets> {
    settings.check()?;
    require_spike_times(recording)?;
    let spontaneous = Spontaneous::new(recording, settings.latency + settings.recovery);
    let needed = settings.silence.span + settings.activity.span;
    if spontaneous
        .time
        .windows()
        .iter()
        .all(|window| window.duration() < needed)
    {
        return Err(Error::not_applicable(
            format!(
                "no spontaneous stretch lasts the {} ms that a packet needs",
                needed.millis()
            ),
            "shorten --recovery, or include time between the stimuli",
        ));
    }
    let rule = Rule::new(settings, spontaneous.pooled_hz());
    let list = rule.detect(recording.units(), &spontaneous.time, progress)?;
    let surrogates = chance::test(
        recording,
        &spontaneous.time,
        spontaneous.n_spikes,
        rule,
        settings,
        seed,
        progress,
    );
    let surrogates = Outcome::of(surrogates)?;
    Ok(Packets {
        counts: counts(recording, &list, settings.activity.span),
        list,
        surrogates,
        spontaneous,
        rule,
        settings: settings.clone(),
    })
}

fn require_spike_times(recording: &Recording) -> Result<()> {
    match recording.binned() {
        Some(_) => Err(Error::not_applicable(
            "packets are found in spike times between the stimuli, and this recording holds bins around them",
            "give the spike times, if there are any",
        )),
        None => Ok(()),
    }
}

fn epochs<'a>(recording: &'a Recording, packets: &[Packet]) -> Epochs<'a> {
    Epochs::new(
        recording,
        packets.iter().map(|packet| packet.onset).collect(),
    )
}

fn counts(recording: &Recording, packets: &[Packet], until: Time) -> CountMatrix {
    let epochs = epochs(recording, packets);
    let total = packets.iter().map(|packet| packet.n_spikes).sum();
    let of_unit = |unit: usize| {
        let mut counts = vec![0; packets.len()];
        epochs.each_spike(unit, Window::new(Time::ZERO, until), |packet, _| {
            counts[packet] += 1
        });
        counts
    };
    CountMatrix::new(packets.len(), epochs.n_units(), total, of_unit)
}

impl Packets {
    /// Takes packets that were found in another way. They are put in time order, and have no duration.
    ///
    /// Nothing tests them against chance. A predictor learns only from those in spontaneous time.
    ///
    /// # Errors
    /// If an onset is given twice, or the activity window after it was not observed.
    pub fn from_onsets(
        recording: &Recording,
        onsets: &[Time],
        settings: &Settings,
    ) -> Result<Self> {
        const TASK: &str = "cannot use the given packet onsets";
        settings.check()?;
        require_spike_times(recording)?;
        let mut onsets = onsets.to_vec();
        onsets.sort_unstable();
        if let Some(pair) = onsets.windows(2).find(|pair| pair[0] == pair[1]) {
            let cause = format!("the onset at {} s is given twice", pair[0].seconds());
            return Err(Error::new(TASK, cause).remedy("give each packet once"));
        }
        let burst = Window::new(Time::ZERO, settings.activity.span);
        if let Some(onset) = onsets
            .iter()
            .find(|&&onset| !recording.observed().covers(burst.shifted(onset)))
        {
            let cause = format!(
                "the {} ms from {} s were not observed",
                burst.end.millis(),
                onset.seconds()
            );
            return Err(Error::new(TASK, cause)
                .remedy("give onsets in seconds, on the clock of the spikes"));
        }

        let mut list: Vec<Packet> = onsets.into_iter().map(Packet::at).collect();
        let epochs = epochs(recording, &list);
        for unit in 0..epochs.n_units() {
            epochs.each_spike(unit, burst, |packet, _| list[packet].n_spikes += 1);
        }
        let spontaneous = Spontaneous::new(recording, settings.latency + settings.recovery);
        Ok(Self {
            counts: counts(recording, &list, burst.end),
            list,
            surrogates: Outcome::Skipped(Skip::new(
                "the packets were given, not detected",
                "detect them",
            )),
            rule: Rule::new(settings, spontaneous.pooled_hz()),
            spontaneous,
            settings: settings.clone(),
        })
    }

    /// The packets, in time order.
    pub fn list(&self) -> &[Packet] {
        &self.list
    }

    /// Their count against that of independent units.
    pub fn chance(&self) -> Outcome<PacketChance> {
        self.surrogates.map(|test| test.summary.clone())
    }

    /// A row for each packet: `onset_s`, `n_spikes`, `group` (empty until they are grouped) and `duration_ms`.
    pub fn table(&self) -> DataFrame {
        packets_table(&self.list, 0).to_frame()
    }

    /// Whether the surrogates show that these are only chance crossings of the thresholds.
    pub(crate) fn are_chance(&self) -> bool {
        self.surrogates
            .ok()
            .is_some_and(|test| !test.summary.above_chance)
    }

    /// The start of a packet over which its spikes are counted and compared.
    pub(crate) fn burst(&self) -> Window {
        Window::new(Time::ZERO, self.rule.activity.span)
    }

    /// Whether each packet stays in spontaneous time until `lag`.
    pub(crate) fn are_spontaneous_until(&self, lag: Time) -> Vec<bool> {
        let span = Window::new(Time::ZERO, lag);
        self.list
            .iter()
            .map(|packet| self.spontaneous.time.covers(span.shifted(packet.onset)))
            .collect()
    }

    /// `recording`, seen from the packets' onsets. It has to be the one that they are from.
    pub(crate) fn epochs<'a>(&self, recording: &'a Recording) -> Result<Epochs<'a>> {
        let (given, own) = (recording.units().len(), self.counts.n_columns());
        if given != own {
            let cause = format!("they are from {own} units, not {given}");
            return Err(Error::usage("cannot use these packets", cause)
                .remedy("pass the recording that they are from"));
        }
        Ok(epochs(recording, &self.list))
    }
}

/// `packets.csv`, with a column for each of `n_components` scores.
pub(crate) fn packets_table(packets: &[Packet], n_components: usize) -> Table {
    let mut table = Table::of("packets", packets)
        .column("onset_s", |packet| packet.onset)
        .column("n_spikes", |packet| packet.n_spikes)
        .column("group", |packet| packet.group)
        .column("duration_ms", |packet| packet.duration.map(Time::millis));
    for component in 0..n_components {
        table = table.column(format!("pc{}", component + 1), |packet| {
            packet.scores.get(component).copied()
        });
    }
    table.finish()
}
