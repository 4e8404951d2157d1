//! The packets of one state against those of another: how often they come, and how well they predict responses.

use super::fit::Levels;
use super::matching::{Matching, Sample};
use super::results::Difference;
use super::sides::Sides;
use super::{Settings, needed};
use crate::analysis::epochs::{Cells, Deal};
use crate::analysis::groups::Groups;
use crate::analysis::packets::Packets;
use crate::analysis::predictor::Predictor;
use crate::analysis::responses::Responses;
use crate::analysis::{TestSettings, transfer};
use crate::stats::mean;
use crate::stats::means::Estimate;
use crate::{Error, Intervals, Progress, Recording, Result, Signal, Time, Window};

/// The spontaneous time that each state needs.
const SHORTEST: Time = Time::from_millis(10_000);
/// The shorter state is cut into so many parcels of equal spontaneous time, and the other into parcels as long.
const PARCELS: i64 = 100;
const MOST_PARCELS: i64 = 10_000;
/// Each state's model needs so many packets.
const FEWEST_PACKETS: usize = 50;
const FEWEST_UNITS: usize = 5;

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

    /// Each unit's r on disjoint trials, by a model of each state's packets, in a paired t-test over the units.
    ///
    /// A model from more packets is better for that alone, so the commoner state's are thinned.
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
        let thinned = Cells::deal(
            self.sides.iter().copied(),
            Deal {
                most,
                ..Deal::WHOLE
            },
        );
        // Only each unit's r is used, so the test of each state alone draws the fewest shuffles that it may.
        let tests = TestSettings {
            alpha: settings.alpha,
            shuffles: (2.0 / settings.alpha).ceil() as usize,
        };
        let of_side = |side: u32| {
            let is_chosen = Vec::from_iter(thinned.slots().iter().map(|&slot| slot == side));
            let predictor = Predictor::fit_to_some(
                recording,
                self.packets,
                groups,
                &is_chosen,
                &settings.predictor,
            )?;
            let transfer = transfer::test(&predictor, responses, &tests, seed, progress)?;
            Ok::<_, Error>(transfer.disjoint.needed()?.units.clone())
        };
        let pairs = of_side(0)?.into_iter().zip(of_side(1)?);
        let pairs = Vec::from_iter(
            pairs.filter_map(|(first, second)| Some([first.ok()?.r, second.ok()?.r])),
        );
        if pairs.len() < FEWEST_UNITS {
            return Err(Error::not_applicable(
                format!("it needs {FEWEST_UNITS} responsive units with a model in both states"),
                "include more spontaneous time, or lower --min-spikes",
            ));
        }
        let mean_r = [0, 1].map(|side| {
            mean(&Vec::from_iter(pairs.iter().map(|pair| pair[side]))).unwrap_or_default()
        });
        Difference::new(
            mean_r,
            Estimate::of_mean(&Vec::from_iter(pairs.iter().map(|[a, b]| a - b))),
        )
    }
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
