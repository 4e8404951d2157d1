//! The packets of one state against those of another: how often they come, and how well they predict responses.

use rand::seq::SliceRandom;

use super::fit::Levels;
use super::matching::{Matching, Sample};
use super::results::Difference;
use super::sides::Sides;
use super::{Settings, needed};
use crate::analysis::epochs::{Cells, Deal};
use crate::analysis::groups::Groups;
use crate::analysis::limits::FEWEST_UNITS;
use crate::analysis::outcome::ForUnit;
use crate::analysis::packets::Packets;
use crate::analysis::predictor::Predictor;
use crate::analysis::responses::Responses;
use crate::analysis::{TestSettings, UnitTest, transfer};
use crate::stats::means::Estimate;
use crate::stats::random::stream;
use crate::{Error, Intervals, Progress, Recording, Result, Signal, Silent, Time, Window};

/// The spontaneous time that each state needs.
const SHORTEST: Time = Time::from_millis(10_000);
/// The shorter state is cut into so many parcels of equal spontaneous time, and the other into parcels as long.
const PARCELS: i64 = 100;
const MOST_PARCELS: i64 = 10_000;
/// Each state's model needs so many packets.
const FEWEST_PACKETS: usize = 50;
/// For the error of transfer, each state's packets are cut into so many stretches, which are mixed so many times.
const STRETCHES: usize = 10;
const MIXTURES: usize = 20;

pub(super) struct States<'a> {
    packets: &'a Packets,
    /// The state of each packet.
    sides: Vec<Option<usize>>,
    matching: Matching,
    /// Packets per minute in each parcel.
    rates: Vec<f64>,
}

/// A fixed amount of one state's spontaneous time.
struct Parcel {
    start: Time,
    side: usize,
    n_packets: usize,
}

impl<'a> States<'a> {
    pub(super) fn new(sides: &Sides, packets: Option<&'a Packets>) -> Result<Self> {
        let Some(times) = &sides.times else {
            return Err(Error::not_applicable(
                "packets lie between the trials, so only states have them",
                "give states with --state-file, and set --contrast state=A:B",
            ));
        };
        let packets = needed(packets, "packets")?;
        if packets.are_chance() {
            return Err(Error::not_applicable(
                "the packets are no more frequent than chance",
                "see what is said of the packets",
            ));
        }
        // A packet can begin only where its silence and its burst fit in.
        let room = packets.spontaneous.time.windows().iter().map(|stretch| {
            Window::new(
                stretch.start + packets.rule.silence.span,
                stretch.end - packets.rule.activity.span,
            )
        });
        let room: Intervals = room.filter(|window| window.start < window.end).collect();
        let times = times.each_ref().map(|time| time.intersect(&room));
        let [first, second] = times.each_ref().map(Intervals::duration);
        if first.min(second) < SHORTEST {
            return Err(Error::not_applicable(
                format!(
                    "each state needs {} s of spontaneous time, and they have {:.1} and {:.1} s",
                    SHORTEST.seconds(),
                    first.seconds(),
                    second.seconds()
                ),
                "contrast longer states",
            ));
        }

        let length = (first.min(second) / PARCELS)
            .max(first.max(second) / MOST_PARCELS)
            .min(first.min(second) / 10);
        let onsets = Vec::from_iter(packets.list.iter().map(|packet| packet.onset));
        let mut parcels =
            Vec::from_iter((0..2).flat_map(|side| parcels(&times[side], side, length, &onsets)));
        parcels.sort_by_key(|parcel| parcel.start);
        let samples = parcels.iter().map(|parcel| Sample {
            side: parcel.side,
            stimulus: 0,
        });
        Ok(Self {
            packets,
            sides: onsets
                .iter()
                .map(|&onset| {
                    times
                        .iter()
                        .position(|time| time.window_at(onset).is_some())
                })
                .collect(),
            matching: Matching::new(&Vec::from_iter(samples)),
            rates: parcels
                .iter()
                .map(|parcel| 60.0 * parcel.n_packets as f64 / length.seconds())
                .collect(),
        })
    }

    pub(super) fn alternate(&self) -> bool {
        self.matching.is_interleaved
    }

    pub(super) fn packet_rate(&self) -> Result<Difference> {
        let levels = Levels::fit(&self.matching, &self.rates, Signal::Counts);
        Difference::new(levels.whole, levels.difference())
    }

    /// The units' mean r on disjoint trials, by a model of each state's packets.
    ///
    /// A model from more packets is better for that alone, so the commoner state's are thinned. All units share the chance
    /// of which packets came, so the error is that between mixtures that have half of each state's stretches.
    pub(super) fn transfer(
        &self,
        recording: &Recording,
        groups: &Groups,
        responses: &Responses,
        settings: &Settings,
        seed: u64,
        progress: &dyn Progress,
    ) -> Result<Difference> {
        let sizes = [0, 1].map(|side| self.sides.iter().filter(|&&own| own == Some(side)).count());
        let most = sizes[0].min(sizes[1]);
        if most < FEWEST_PACKETS {
            return Err(Error::not_applicable(
                format!(
                    "each state needs {FEWEST_PACKETS} packets, and they have {} and {}",
                    sizes[0], sizes[1]
                ),
                "contrast longer states",
            ));
        }
        let deal = Deal {
            most,
            ..Deal::new(STRETCHES, 1, 1)
        };
        let stretches = Cells::deal(self.sides.iter().copied(), deal);
        // Only each unit's r is used, so the test of each model alone draws the fewest shuffles that it may.
        let tests = TestSettings {
            alpha: 0.5,
            shuffles: 3,
        };
        let of_stretches = |is_chosen: &[bool], wanted: bool| {
            progress.check()?;
            let packets = stretches
                .slots()
                .iter()
                .map(|&stretch| is_chosen.get(stretch as usize) == Some(&wanted));
            let predictor = Predictor::fit_to_some(
                recording,
                self.packets,
                groups,
                &Vec::from_iter(packets),
                &settings.predictor,
            )?;
            let transfer = transfer::test(&predictor, responses, &tests, seed, &Silent)?;
            Ok::<_, Error>(transfer.disjoint.needed()?.units.clone())
        };
        let against_rest = |is_chosen: &[bool]| {
            mean_r(
                of_stretches(is_chosen, true)?,
                of_stretches(is_chosen, false)?,
            )
        };

        let mut is_chosen = [[true; STRETCHES], [false; STRETCHES]];
        let [a, b] = against_rest(is_chosen.as_flattened())?;
        let generator = &mut stream(seed, "mixtures of states", 0);
        let mut variance = 0.0;
        for _ in 0..MIXTURES {
            for of_state in &mut is_chosen {
                *of_state = std::array::from_fn(|stretch| stretch < STRETCHES / 2);
                of_state.shuffle(generator);
            }
            let [first, second] = against_rest(is_chosen.as_flattened())?;
            variance += (first - second).powi(2) / MIXTURES as f64;
        }
        Difference::new(
            [a, b],
            Estimate::new(a - b, variance.sqrt(), (STRETCHES - 1) as f64),
        )
    }
}

/// By each of two models, over the units that have both.
fn mean_r(first: Vec<ForUnit<UnitTest>>, second: Vec<ForUnit<UnitTest>>) -> Result<[f64; 2]> {
    let pairs = first
        .into_iter()
        .zip(second)
        .filter_map(|(first, second)| Some([first.ok()?.r, second.ok()?.r]));
    let pairs = Vec::from_iter(pairs);
    if pairs.len() < FEWEST_UNITS {
        return Err(Error::not_applicable(
            format!("it needs {FEWEST_UNITS} responsive units with a model in both states"),
            "include more spontaneous time, or lower --min-spikes",
        ));
    }
    Ok([0, 1].map(|model| pairs.iter().map(|pair| pair[model]).sum::<f64>() / pairs.len() as f64))
}

/// Cuts `time` into parcels of `length`, each of which may span several of its windows. What is left over is dropped.
fn parcels(time: &Intervals, side: usize, length: Time, onsets: &[Time]) -> Vec<Parcel> {
    let mut parcels: Vec<Parcel> = Vec::new();
    let mut missing = Time::ZERO;
    for window in time.windows() {
        let mut start = window.start;
        while start < window.end {
            if missing == Time::ZERO {
                parcels.push(Parcel {
                    start,
                    side,
                    n_packets: 0,
                });
                missing = length;
            }
            let piece = Window::new(start, window.end.min(start + missing));
            let last = parcels.len() - 1;
            parcels[last].n_packets += piece.slice(onsets).len();
            missing = missing - piece.duration();
            start = piece.end;
        }
    }
    parcels.truncate(parcels.len() - usize::from(missing > Time::ZERO));
    parcels
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn parcels_hold_equal_time_across_gaps() {
        let time = [Window::from_millis(0, 25), Window::from_millis(100, 118)]
            .into_iter()
            .collect();
        let onsets = [1, 12, 19, 24, 50, 104, 105, 117].map(Time::from_millis);
        let parcels = parcels(&time, 0, Time::from_millis(10), &onsets);
        assert_eq!(
            Vec::from_iter(parcels.iter().map(|parcel| parcel.n_packets)),
            [1, 2, 2, 1]
        );
    }
}
