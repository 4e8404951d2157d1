//! What times count from. Every source of spikes and every table says what its zero is, and this module alone brings a
//! table to the clock of the spikes, or says that nothing settles how.

use crate::Time;
use crate::parse::date::Date;

#[derive(Debug, Clone, Default, PartialEq)]
pub(super) enum Zero {
    /// The source does not say, as a plain table does not.
    #[default]
    Unstated,
    /// The first sample in the file of voltages, from which a sorter counts.
    FirstSample,
    /// The same for one of several recordings, by its name.
    FirstSampleOf(String),
    /// The start of a clock that had run this long at the first sample, as with SpikeInterface's `t_start`.
    BeforeFirstSample(Time),
    /// The start of a clock that stamps each sample, so that no one shift leads to it.
    OfStamps,
    /// NWB's reference time.
    Date(Date),
}

/// How a table's times get to the clock of the spikes.
pub(super) enum Link {
    /// As far as anything says, they are on it.
    Same,
    Moved {
        by: Time,
        why: String,
    },
    /// The two zeros may differ, and nothing says by how much.
    Open {
        why: String,
    },
}

impl Zero {
    /// From a table with this zero to spikes with the zero `spikes`.
    pub(super) fn link_to(&self, spikes: &Self) -> Link {
        let open = |why: &str| Link::Open { why: why.into() };
        match (self, spikes) {
            _ if self == spikes => Link::Same,
(Self::Date(own), Self::Date(other)) => match own.since(other) {
                Some(0) => Link::Same,
                Some(nanos) => Link::Moved {
                    by: Time::from_nanos(nanos),
                    why: format!("its reference time is {own}, and that of the spikes is {other}"),
                },
                None => open(&format!("its reference time is {own}, and that of the spikes is {other}")),
            },
            (Self::FirstSample | Self::FirstSampleOf(_), &Self::BeforeFirstSample(start)) => Link::Moved {
                by: start,
                why: "it counts from the first sample, which has that start time (t_start) on the clock of the spikes".into(),
            },
            (_, Self::BeforeFirstSample(start)) => open(&format!(
                "the spikes are on a clock that gives the first sample the start time {} s (t_start), and it may count from that sample",
                start.seconds()
            )),
            (Self::FirstSample | Self::FirstSampleOf(_), Self::OfStamps) => {
                open("it counts from the first sample, and the spikes follow their recording's time stamps or several start times")
            }
            (Self::FirstSample | Self::FirstSampleOf(_), Self::Date(_)) => {
                open("it counts from the first sample, and the spikes from their NWB file's reference time")
            }
            (Self::Date(_), Self::FirstSample) => {
                open("it counts from its NWB file's reference time, and the spikes from the first sample")
            }
            _ => Link::Same,
        }
    }
}
