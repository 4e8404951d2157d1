//! Trials keep their columns, and those that are left out were still presented.

use super::*;
use crate::support::{Sandbox, quoted};

fn written(sandbox: &Sandbox, name: &str, text: &str) -> PathBuf {
    std::fs::write(sandbox.path(name), text).unwrap();
    sandbox.path(name)
}

#[test]
fn columns_and_left_out_events_survive_a_conversion() {
    let sandbox = Sandbox::new();
    let text = "tone_onset,tone,condition,stimulus,opto,note\n\
                7,b,x,9,0,=1+1\n4,a,y,9,1,007\n10,,y,9,0,\n13,a,x,9,0,late\n";
    let (spikes, events) = (file("truth/spikes.csv"), written(&sandbox, "log.csv", text));
    let direct = read(
        &spikes,
        &format!("events = {events:?}; stimulus_column = 'tone'; event_filter = ['opto!=True']"),
    );
    assert_eq!(direct.is_analysed(), [false, true, false, true]);
    assert_eq!(
        direct.event_columns().get("note").unwrap(),
        [Some("=1+1"), Some("late")]
    );

    let flags = "--stimulus-column tone --event-filter 'opto!=True'";
    sandbox.succeeds(&format!(
        "convert {} --events log.csv {flags} -o tidy",
        quoted(&spikes)
    ));
    assert!(sandbox.read("tidy/events.csv").contains("'=1+1"));
    let converted = read(&sandbox.path("tidy"), "");
    assert_eq!(converted.presented(), direct.presented());
    assert_eq!(converted.events(), direct.events());
    let (before, after) = (direct.presented_columns(), converted.presented_columns());
    assert_eq!(after.get("stimulus_2"), before.get("stimulus"));
    for name in ["tone_onset", "tone", "condition", "opto", "note"] {
        assert_eq!(after.get(name).unwrap(), before.get(name).unwrap());
    }
}

#[test]
fn trial_aligned_spikes_bring_the_columns_of_their_trials() {
    let sandbox = Sandbox::new();
    let text = "trial,unit,time,stimulus,block,amplitude\n\
                2,a,0.1,high,late,50\n1,a,0.1,low,early,60\n1,b,0.2,low,early,70\n3,b,0.1,low,late,50\n";
    let recording = read(
        &written(&sandbox, "spikes.csv", text),
        "event_filter = ['block=late']",
    );
    assert_eq!(recording.is_analysed(), [false, true, true]);
    assert_eq!(
        Vec::from_iter(recording.event_columns().names()),
        ["trial", "block"]
    );
    assert_eq!(
        recording.event_columns().get("trial").unwrap(),
        [Some("2"), Some("3")]
    );
}

#[test]
fn the_falling_edges_of_pulses_were_not_presented() {
    let sandbox = Sandbox::new();
    let presented = |column: &str| {
        let text = format!("time,{column}\n4,1\n4.2,0\n7,1\n7.2,0\n");
        let events = written(&sandbox, "log.csv", &text);
        let options = format!("events = {events:?}; event_filter = ['{column}=1']");
        open("truth/spikes.csv", &options).presented().len()
    };
    assert_eq!([presented("state"), presented("opto")], [2, 4]);
}
