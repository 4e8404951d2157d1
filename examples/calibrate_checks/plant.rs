//! Faults that are planted in a recording, and whether a check found them.

use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use spikecast::analysis::checks::Kind;
use spikecast::{Event, Recording, Time, Unit};

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Plant {
    /// The events' clock drifts by 8 to 94 ppm.
    Drift,
    /// From some event on, the response comes 8 to 50 ms later or earlier.
    Jump,
    LostPulse,
    DoubledPulse,
    /// The events are 1 to 50 s off.
    OtherZero,
    /// A quarter of the units stop at one moment.
    ProbeStops,
    /// Four units go on under new names.
    Split,
    /// Three new units hold half of another's spikes, 0.4 ms later.
    Copies,
    /// A third of the units fire 0.2 ms after each edge, in half of the trials.
    Light,
}

pub const ALL: [Plant; 9] = [
    Plant::Drift,
    Plant::Jump,
    Plant::LostPulse,
    Plant::DoubledPulse,
    Plant::OtherZero,
    Plant::ProbeStops,
    Plant::Split,
    Plant::Copies,
    Plant::Light,
];

/// What a check should say.
#[derive(Debug, Clone)]
enum Truth {
    Latency { ms: f64, from_event: Option<usize> },
    Labels { from_event: usize, shift: isize },
    Lag { seconds: f64 },
    Lost { units: Vec<String>, at_s: f64 },
    Copies(Vec<[String; 2]>),
    Light(Vec<String>),
}

pub struct Planted {
    pub recording: Recording,
    truth: Truth,
}

fn time(seconds: f64) -> Time {
    Time::from_seconds(seconds).expect("the time is in range")
}

fn moved(event: &Event, seconds: f64) -> Event {
    let offset = event.offset.map(|offset| offset + time(seconds));
    Event::new(event.onset + time(seconds), offset, &event.stimulus)
}

/// The events at these pulses, with the labels of the `log` in their order.
fn matched(pulses: &[Event], log: &[Event]) -> Vec<Event> {
    let pair =
        |(pulse, line): (&Event, &Event)| Event::new(pulse.onset, pulse.offset, &line.stimulus);
    pulses.iter().zip(log).map(pair).collect()
}

impl Plant {
    /// Its size and place are drawn from the seed. The place lies in the middle 60% of the events.
    pub fn plant(self, clean: &Recording, seed: u64) -> Planted {
        let random = &mut Xoshiro256PlusPlus::seed_from_u64(seed);
        let (mut events, mut units) = (clean.events().to_vec(), clean.units().to_vec());
        let row = random.gen_range(events.len() / 5..events.len() * 4 / 5);
        let sign = if random.r#gen() { 1.0 } else { -1.0 };
        let (first, last) = (events[0].onset, events[events.len() - 1].onset);
        let at = events[row].onset + time(0.3);
        // A unit that hardly fires on one side of the moment cannot be seen to stop there.
        let is_active = |unit: &Unit| {
            let [start, cut, end] =
                [first, at, last].map(|time| unit.spikes().partition_point(|&spike| spike < time));
            (cut - start).min(end - cut) >= 40
        };
        let mut chosen = Vec::from_iter((0..units.len()).filter(|&unit| is_active(&units[unit])));
        chosen.shuffle(random);
        let name = |unit: usize| clean.units()[unit].name().to_string();
        let part = |unit: usize, is_late: bool| {
            let spikes = clean.units()[unit].spikes().iter().copied();
            Vec::from_iter(spikes.filter(|&spike| (spike >= at) == is_late))
        };

        let truth = match self {
            Self::Drift => {
                let rate = sign * 1e-6 * 8.0 * (94.0f64 / 8.0).powf(random.r#gen());
                let late = |event: &Event| rate * (event.onset - first).seconds();
                events = events
                    .iter()
                    .map(|event| moved(event, -late(event)))
                    .collect();
                let ms = rate * (last - first).millis();
                Truth::Latency {
                    ms,
                    from_event: None,
                }
            }
            Self::Jump => {
                let ms = sign * random.gen_range(8.0..50.0);
                (events[row..].iter_mut()).for_each(|event| *event = moved(event, -ms / 1000.0));
                Truth::Latency {
                    ms,
                    from_event: Some(row),
                }
            }
            Self::LostPulse => {
                events.remove(row);
                events = matched(&events, clean.events());
                Truth::Labels {
                    from_event: row,
                    shift: 1,
                }
            }
            Self::DoubledPulse => {
                events.insert(row, moved(&events[row - 1], 0.005));
                events = matched(&events, clean.events());
                Truth::Labels {
                    from_event: row,
                    shift: -1,
                }
            }
            Self::OtherZero => {
                let seconds = sign * 50f64.powf(random.r#gen());
                events = events.iter().map(|event| moved(event, -seconds)).collect();
                Truth::Lag { seconds }
            }
            Self::ProbeStops => {
                chosen.truncate((units.len() / 4).max(3));
                (chosen.iter())
                    .for_each(|&unit| units[unit] = Unit::new(name(unit), part(unit, false)));
                let units = chosen.into_iter().map(name).collect();
                Truth::Lost {
                    units,
                    at_s: at.seconds(),
                }
            }
            Self::Split => {
                let mut names = Vec::new();
                for &unit in chosen.iter().take((units.len() / 20).max(4)) {
                    units[unit] = Unit::new(name(unit), part(unit, false));
                    units.push(Unit::new(name(unit) + "b", part(unit, true)));
                    names.extend([name(unit), name(unit) + "b"]);
                }
                Truth::Lost {
                    units: names,
                    at_s: at.seconds(),
                }
            }
            Self::Copies => {
                chosen.truncate(3);
                for &unit in &chosen {
                    let kept = units[unit].spikes().iter().filter(|_| random.r#gen());
                    let copy = kept.map(|&spike| spike + time(0.0004)).collect();
                    units.push(Unit::new(name(unit) + "b", copy));
                }
                Truth::Copies(
                    chosen
                        .iter()
                        .map(|&unit| [name(unit), name(unit) + "b"])
                        .collect(),
                )
            }
            Self::Light => {
                chosen.truncate((units.len() / 3).max(3));
                for &unit in &chosen {
                    let mut spikes = units[unit].spikes().to_vec();
                    for edge in events
                        .iter()
                        .flat_map(|event| [Some(event.onset), event.offset])
                        .flatten()
                    {
                        if random.r#gen() {
                            spikes.push(edge + time(0.0002 + random.gen_range(-0.0001..0.0001)));
                        }
                    }
                    units[unit] = Unit::new(name(unit), spikes);
                }
                Truth::Light(chosen.into_iter().map(name).collect())
            }
        };
        let recording = Recording::new(units, events, Some(clean.observed().clone()));
        Planted {
            recording: recording.expect("the names differ"),
            truth,
        }
    }
}

impl Planted {
    /// Whether the kind is that of the planted fault.
    pub fn is_named_by(&self, kind: &Kind) -> bool {
        kind.key()
            == match self.truth {
                Truth::Latency { .. } => "latency",
                Truth::Labels { .. } => "label_shift",
                Truth::Lag { .. } => "event_lag",
                Truth::Lost { .. } => "lost_units",
                Truth::Copies(_) => "doubled_units",
                Truth::Light(_) => "artefact",
            }
    }

    /// Whether its measures are right too: a latency within 25% and a jump within 5 events, labels within 3 events, a
    /// lag within 80 ms, a moment within 2.2 s, every pair, and nine units in ten with no other.
    pub fn is_measured_by(&self, kind: &Kind) -> bool {
        let are_most = |found: &[String], planted: &[String]| {
            found.iter().all(|unit| planted.contains(unit)) && 10 * found.len() >= 9 * planted.len()
        };
        match (&self.truth, kind) {
            (
                Truth::Latency { ms, from_event },
                Kind::Latency {
                    ms: found,
                    from_event: row,
                    ..
                },
            ) => {
                let is_placed = match from_event.zip(*row) {
                    Some((planted, found)) => planted.abs_diff(found) <= 5,
                    None => from_event == row,
                };
                (found / ms - 1.0).abs() <= 0.25 && is_placed
            }
            (
                Truth::Labels { from_event, shift },
                Kind::LabelShift {
                    from_event: row,
                    shift: found,
                    ..
                },
            ) => from_event.abs_diff(*row) <= 3 && shift == found,
            (Truth::Lag { seconds }, Kind::EventLag { seconds: found, .. }) => {
                (seconds - found).abs() <= 0.08
            }
            (
                Truth::Lost { units, at_s },
                Kind::LostUnits {
                    units: found,
                    at_s: when,
                    ..
                },
            ) => are_most(found, units) && (at_s - when).abs() <= 2.2,
            (Truth::Copies(pairs), Kind::DoubledUnits { pairs: found, .. }) => {
                pairs.iter().all(|pair| found.contains(pair))
            }
            (Truth::Light(units), Kind::Artefact { units: found, .. }) => are_most(found, units),
            _ => false,
        }
    }

    /// What was planted, for a log.
    pub fn describe(&self) -> String {
        format!("{:?}", self.truth)
    }
}
