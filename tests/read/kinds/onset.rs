//! A stimulus's own column or table beats a trial's start.

use super::*;

#[test]
fn a_stimulus_column_beats_the_start_and_brings_its_offset() {
    let recording = with_events("onset/tone.csv", "");
    assert_eq!(recording.events(), truth().events());
    assert_quiet(&recording);
}

#[test]
fn several_candidates_are_named_with_the_one_that_the_spikes_follow() {
    let columns = with_events("onset/two.csv", "");
    assert_eq!(columns.events(), truth().events());
    assert_warns(
        &columns,
        &[
            "not \"light_onset\"",
            "lock best to \"sound_onset\"",
            "--onset-column",
        ],
    );
    assert_warns(
        &with_events("onset/unknown.csv", ""),
        &["\"trial_start\" is used", "lock best to \"bar_time\""],
    );

    let tables = open("onset/presentations.nwb", "");
    assert_eq!(tables.events(), truth().events());
    assert_warns(
        &tables,
        &[
            "flashes_presentations",
            "lock best to \"tone_presentations\"",
            "--event-table",
        ],
    );
    assert_eq!(
        open("onset/presentations.nwb", "event_table = 'trials'")
            .events()
            .len(),
        4
    );
}

#[test]
fn delays_from_the_start_of_a_trial_are_put_on_the_sessions_clock() {
    let recording = with_events("onset/relative.csv", "");
    assert_true_times(&recording);
    assert_warns(&recording, &["stim_on", "each trial's start"]);
}
