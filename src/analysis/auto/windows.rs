//! Windows that lie on a recording's response.

use super::Chooser;
use crate::analysis::forecast::Scale;
use crate::analysis::responses::{Latency, Responsiveness};
use crate::analysis::settings::Settings;
use crate::analysis::timing::Timing;
use crate::stats::median;
use crate::{Recording, Time, Window};

/// The response begins this long into the delayed trial, as it does in the paper's recordings. A packet builds up for
/// about as long after its first spike, so the same windows then suit both.
const LEAD: Time = Time::from_millis(10);
/// Wider windows would seldom stay within a packet's spontaneous stretch.
const WIDEST: Time = Time::from_millis(320);
/// A shorter baseline says too little about a unit's rate.
const SHORTEST_BASELINE: Time = Time::from_millis(20);

/// The windows have the shape of the forecast's: early has two bins, and late is as wide and starts one bin after it.
pub(super) fn choose(chooser: &mut Chooser, settings: &mut Settings, timing: Option<&Timing>) {
    let default = Settings::default();
    let paper = Scale::new(default.early.start, default.early.duration());
    let scale = timing.and_then(best_scale).unwrap_or(paper);
    let has_early = chooser.is_given("early", settings.early, default.early);
    let has_late = chooser.is_given("late", settings.late, default.late);
    let has_bin = chooser.is_given("bin", settings.bin, default.bin);
    let has_packet_early =
        chooser.is_given("packet_early", settings.packet_early, default.packet_early);

    // A window that is given without a latency is meant from the stimulus.
    let delay = if has_early || has_late {
        Time::ZERO
    } else {
        (scale.early().start - LEAD).max(Time::ZERO)
    };
    chooser.set(
        "latency",
        &mut settings.latency,
        default.latency,
        Latency::Fixed(delay),
    );
    let start = match settings.latency {
        Latency::Fixed(delay) => (scale.early().start - delay).max(Time::ZERO),
        Latency::Auto => scale.early().start.min(LEAD),
    };

    let step = if has_bin {
        settings.bin
    } else {
        timing.map_or(default.bin, Timing::bin) * 2
    };
    let mut early = Window::new(start, start + whole_steps(scale.width(), step));
    if has_late && early.end > settings.late.start {
        let width = whole_steps(settings.late.start - start, step);
        early = Window::new(
            (settings.late.start - width).max(Time::ZERO),
            settings.late.start,
        );
    }
    chooser.set("early", &mut settings.early, default.early, early);
    chooser.set(
        "packet_early",
        &mut settings.packet_early,
        default.packet_early,
        settings.early,
    );

    let width = settings.early.duration();
    let late_start = (settings.early.end + width / 2).max(settings.packet_early.end);
    chooser.set(
        "late",
        &mut settings.late,
        default.late,
        Window::new(late_start, late_start + width),
    );
    let bin = if has_packet_early {
        (width / 2).common_divisor(settings.packet_early.duration())
    } else {
        width / 2
    };
    chooser.set("bin", &mut settings.bin, default.bin, bin);
}

/// Of the scales that lie within the response, the one with the most of it in both windows, where there is most to
/// predict from and to predict.
pub(super) fn best_scale(timing: &Timing) -> Option<Scale> {
    let mut scales = Scale::sweep(timing.response?.onset, timing);
    let narrowest = scales.first().copied();
    if timing.given_bins().is_none() {
        scales.retain(|scale| scale.width() <= WIDEST && scale.late().end <= timing.followed());
    }
    let end = timing.response_end()?;
    scales.retain(|scale| scale.late().start + scale.late().duration() / 2 <= end);
    // A response to a short stimulus may leave no room before its offset.
    let is_clear = |scale: &Scale| {
        !timing
            .stimulus_duration
            .is_some_and(|duration| scale.spans_offset(duration))
    };
    if scales.iter().any(is_clear) {
        scales.retain(is_clear);
    }
    let energy =
        |scale: &Scale| timing.sure_energy(scale.early()) * timing.sure_energy(scale.late());
    // Of equal scales, `max_by` takes the last.
    scales
        .into_iter()
        .rev()
        .max_by(|a, b| energy(a).total_cmp(&energy(b)))
        .or(narrowest)
}

/// As long as the default or the early window, but no longer than the time that is observed before a typical onset.
pub(super) fn baseline(recording: &Recording, settings: &Settings) -> Time {
    let wanted = Settings::default().baseline.max(settings.early.duration());
    let observed_before = recording.events().iter().filter_map(|event| {
        let stretch = recording.observed().window_at(event.onset)?;
        Some((event.onset - stretch.start).millis())
    });
    let typical_ms = median(&observed_before.collect::<Vec<_>>()).unwrap_or(0.0);
    let available = Time::from_millis(typical_ms.min(wanted.millis()) as i32);
    let baseline = if available >= SHORTEST_BASELINE {
        available
    } else {
        wanted
    };
    match settings.responsiveness {
        Responsiveness::Threshold => whole_steps(baseline, settings.bin).max(settings.bin * 2),
        Responsiveness::Modulation => baseline,
    }
}

/// `duration` rounded down to whole steps, but at least one.
fn whole_steps(duration: Time, step: Time) -> Time {
    step * (duration.nanos() / step.nanos()).max(1)
}
