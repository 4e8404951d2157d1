//! The evidence for each kind of fault.

use crate::analysis::checks::{Fault, Kind};
use crate::report::figure::{Axis, Colour, Figure, Layer, Panel};
use crate::report::words::capitalised;

/// What a figure says of its axes and its two curves.
struct Labels {
    x: &'static str,
    y: &'static str,
    seen: &'static str,
    against: &'static str,
    caption: &'static str,
}

const RATE: &str = "Rate of a unit (spikes/s)";

pub(super) fn evidence(fault: &Fault) -> Figure {
    let (labels, evidence) = (labels(fault), &fault.evidence);
    let (points, colour) = (evidence.seen.iter().copied(), Colour::VERMILION);
    let seen = match fault.kind {
        Kind::Latency { .. } | Kind::Gaps { .. } => Layer::points(points, colour),
        Kind::DoubledUnits { .. } => Layer::bars(points, 0.18, colour),
        Kind::Dropouts { .. } | Kind::Noise { .. } => Layer::bars(points, 0.9, colour),
        _ => Layer::line(points, colour),
    };
    let has_two = evidence.against.iter().any(|(_, y)| y.is_finite());
    let against = has_two
        .then(|| Layer::line(evidence.against.iter().copied(), Colour::BLUE).label(labels.against));
    let marks = (evidence.marks.iter()).map(|&x| Layer::vertical(x, Colour::GREY).dashed());
    let title = capitalised(fault.kind.name());
    let panel = Panel::new(
        title,
        Axis::new(labels.x),
        Axis::new(labels.y).including(0.0),
    )
    .with_all(marks)
    .with_all(against)
    .with(if has_two {
        seen.label(labels.seen)
    } else {
        seen
    });
    let name = format!("check_{}", fault.kind.key());
    Figure::new(name, labels.caption, vec![panel]).row_height(260.0)
}

fn labels(fault: &Fault) -> Labels {
    let alone = |x, y, caption| Labels {
        x,
        y,
        seen: "",
        against: "",
        caption,
    };
    match &fault.kind {
        Kind::EventLag { .. } => Labels {
            x: "Time from the event (ms)",
            y: RATE,
            seen: "events as given",
            against: "events shifted",
            caption: "The mean rate around the events, as they were given and with the shift.",
        },
        Kind::LabelShift { .. } => Labels {
            x: "Event",
            y: "Fit to the label",
            seen: "labels as given",
            against: "labels shifted",
            caption: "How like each response is to the other responses to its stimulus, where 0 is chance and 1 is \
                      without noise. The labels slip at the dashed line.",
        },
        Kind::Latency { .. } => Labels {
            x: "Event",
            y: "Delay (ms)",
            seen: "blocks of trials",
            against: "what the repair undoes",
            caption: "How much later the response comes in each block of trials than at the start.",
        },
        Kind::LostUnits { .. } => Labels {
            x: if fault.evidence.is_by_trial {
                "Trial"
            } else {
                "Time (s)"
            },
            y: RATE,
            seen: "units that stop, or that begin",
            against: "the others",
            caption: "The mean rate over the session. Where some units stop and others begin, the larger group is drawn.",
        },
        Kind::Artefact { ms, .. } => Labels {
            x: if ms.is_empty() {
                "Time from the offset (ms)"
            } else {
                "Time from the onset (ms)"
            },
            y: RATE,
            seen: "units with the artefact",
            against: "the others",
            caption: "The mean rate around the largest peak. A neuron's response is spread over some milliseconds.",
        },
        Kind::DoubledUnits { .. } => alone(
            "Lag (ms)",
            "Share of the spikes",
            "For the pair that shares most: how many of the sparser unit's spikes have one of the other's at each lag.",
        ),
        Kind::Gaps { .. } => alone(
            "Start (s)",
            "Length (s)",
            "Each gap in which no unit fires.",
        ),
        Kind::Dropouts { .. } => alone(
            "Time from the edge of a batch (ms)",
            "Rate of all units (spikes/s)",
            "The rate around the edges of the batches, in the first five minutes.",
        ),
        Kind::Noise { .. } => alone(
            "Time from the moment (ms)",
            "Share of the units",
            "How many of the units fire in each millisecond around those moments.",
        ),
    }
}
