//! Windows for activity that comes in bins.

use super::Chooser;
use super::windows::best_scale;
use crate::analysis::Outcome;
use crate::analysis::forecast::Scale;
use crate::analysis::limits::LONGEST_MS;
use crate::analysis::responses::{Latency, Responsiveness};
use crate::analysis::settings::Settings;
use crate::analysis::timing::Timing;
use crate::{Binned, Recording, Result, Time, Window};

/// Whether the windows of `settings` follow the recording's bins as they are.
pub(super) fn suit(settings: &Settings, recording: &Recording) -> bool {
    let given = settings.responses();
    given
        .on_bins_of(recording)
        .is_ok_and(|snapped| snapped == given)
}

/// Chooses what is open, and moves what is given to the edges of the bins.
pub(super) fn choose(
    chooser: &mut Chooser,
    settings: &mut Settings,
    recording: &Recording,
    binned: &Binned,
    timing: Option<&Timing>,
) -> Result<()> {
    let default = Settings::default();
    let delay = match std::mem::replace(&mut settings.latency, default.latency) {
        Latency::Fixed(delay) => delay,
        Latency::Auto => Time::ZERO,
    };
    let given = |key, window: Window, default| {
        chooser
            .is_given(key, window, default)
            .then(|| window.shifted(delay))
    };
    let early = given("early", settings.early, default.early);
    let late = given("late", settings.late, default.late);
    let [early, late] = windows(early, late, binned.bins_after_onset(), timing);
    let before = -binned
        .span()
        .start
        .max(-Time::from_millis(LONGEST_MS as i32));

    let mut open = settings.responses();
    open.windows.early = early;
    open.windows.late = late;
    if !chooser.is_given("bin", settings.bin, default.bin) {
        open.windows.bin = (early.duration() / 2).max(Time::NANOSECOND);
    }
    if !chooser.is_given("baseline", settings.baseline, default.baseline) && before > Time::ZERO {
        open.baseline = before;
    }
    chooser.set(
        "responsiveness",
        &mut settings.responsiveness,
        default.responsiveness,
        Responsiveness::Modulation,
    );
    // Windows that the bins cannot hold stay as they are, and the stages that need them say why they do not apply.
    let snapped = Outcome::of(open.on_bins_of(recording))?;
    let Some(snapped) = snapped.ok() else {
        (settings.early, settings.late, settings.bin) = (early, late, early.duration());
        settings.packet_early = early;
        return Ok(());
    };
    let windows = snapped.windows;
    chooser.put("early", &mut settings.early, default.early, windows.early);
    chooser.put("late", &mut settings.late, default.late, windows.late);
    chooser.put("bin", &mut settings.bin, default.bin, windows.bin);
    if before > Time::ZERO {
        chooser.put(
            "baseline",
            &mut settings.baseline,
            default.baseline,
            snapped.baseline,
        );
    }
    settings.packet_early = windows.early;
    Ok(())
}

/// The early and the late window, around whichever of them is given.
fn windows(
    early: Option<Window>,
    late: Option<Window>,
    bins: &[Window],
    timing: Option<&Timing>,
) -> [Window; 2] {
    let following = |early: Window| Window::new(early.end, early.end + early.duration());
    let onset = timing
        .and_then(|timing| timing.response)
        .map_or(Time::ZERO, |response| response.onset);
    match (early, late) {
        (Some(early), Some(late)) => [early, late],
        (Some(early), None) => [early, following(early)],
        (None, Some(late)) if onset < late.start => [Window::new(onset, late.start), late],
        (None, Some(late)) => [Window::new(Time::ZERO, late.start), late],
        (None, None) => {
            let widest = |timing| Scale::sweep(Time::ZERO, timing).pop();
            if let Some(scale) =
                timing.and_then(|timing| best_scale(timing).or_else(|| widest(timing)))
            {
                return [scale.early(), scale.late()];
            }
            // Too few bins for a gap between the windows.
            let (first, second) = bins.split_at(bins.len() / 2);
            let span = |bins: &[Window]| Some(Window::new(bins.first()?.start, bins.last()?.end));
            let early = span(first)
                .or(span(second))
                .unwrap_or(Settings::default().early);
            [
                early,
                span(first).and(span(second)).unwrap_or(following(early)),
            ]
        }
    }
}
