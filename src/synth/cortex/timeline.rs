//! When things happen in a virtual recording. It keeps the order of the stimuli, and shortens the time between them to
//! what the analysis looks at.

use crate::recording::template::Template;
use crate::{Event, Intervals, Time, Window};

/// More packets than this add time and no precision.
const MOST_PACKETS: usize = 1_500;
/// The shortest stimulus and gap, which is what the default settings need to use offsets.
const SHORTEST: Time = Time::from_millis(100);
const MARGIN: Time = Time::from_millis(10);

/// A stretch of time. Together they cover the session, in order.
#[derive(Debug, Clone, Copy)]
pub(super) enum Stretch {
    Rest(Window),
    /// The `index`th trial, whose response begins at `start`, after an onset (0) or an offset (1).
    Response {
        start: Time,
        index: usize,
        edge: usize,
    },
    /// A packet that begins at `start`, after a silence.
    Packet {
        start: Time,
        index: usize,
    },
}

pub(super) struct Timeline {
    pub(super) stretches: Vec<Stretch>,
    pub(super) events: Vec<Event>,
    pub(super) observed: Intervals,
    pub(super) n_packets: usize,
    pub(super) end: Time,
}

impl Timeline {
    pub(super) fn new(template: &Template) -> Self {
        let timing = &template.timing;
        let [latency, baseline, recovery, silence, packet, response] = [
            timing.latency,
            timing.baseline,
            timing.recovery,
            timing.silence,
            timing.packet,
            timing.edges[timing.edges.len() - 1],
        ]
        .map(|millis| Time::from_scaled(millis, 1e6).unwrap_or_default());
        let uses_offsets = template.presentations.iter().any(|own| own.trials[1]);
        let (span, n_packets) = (
            (latency + response).max(SHORTEST),
            template.n_packets.min(MOST_PACKETS),
        );
        let (mut stretches, mut events, mut unobserved) = (Vec::new(), Vec::new(), Vec::new());
        // `now` is where the last stretch ended, and `free` where the next thing may begin.
        let (mut now, mut free, mut trials, mut packets) = (Time::ZERO, Time::ZERO, 0, 0);
        for (shown, own) in template.presentations.iter().enumerate() {
            let onset = free + baseline;
            let last = if uses_offsets { onset + span } else { onset };
            events.push(Event::new(
                onset,
                uses_offsets.then_some(last),
                &template.stimuli[own.stimulus],
            ));
            unobserved.extend((!own.has_baseline).then_some(Window::new(free, onset)));
            for (edge, anchor) in [onset, last]
                .into_iter()
                .enumerate()
                .take(1 + usize::from(uses_offsets))
            {
                if own.trials[edge] {
                    let start = anchor + latency;
                    stretches.extend([
                        Stretch::Rest(Window::new(now, start)),
                        Stretch::Response {
                            start,
                            index: trials,
                            edge,
                        },
                    ]);
                    (now, trials) = (start + response, trials + 1);
                } else {
                    unobserved.push(Window::new(anchor, anchor + span));
                }
            }
            free = last + span;
            while packets * template.presentations.len() < (shown + 1) * n_packets {
                free = free.max(last + latency + recovery);
                let start = free + silence + MARGIN;
                stretches.extend([
                    Stretch::Rest(Window::new(now, free)),
                    Stretch::Packet {
                        start,
                        index: packets,
                    },
                ]);
                (now, packets) = (start + packet.max(response), packets + 1);
                free = now + MARGIN;
            }
        }
        stretches.push(Stretch::Rest(Window::new(now, free)));
        let whole: Intervals = [Window::new(Time::ZERO, free)].into_iter().collect();
        Self {
            stretches,
            events,
            observed: whole.without(&unobserved.into_iter().collect()),
            n_packets,
            end: free,
        }
    }
}
