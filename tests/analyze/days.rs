//! `join`, and the designs of `synth` that change in phases, in blocks or over days.

use spikecast::days::{Day, Joined, Tracking, join};
use spikecast::io::{ReadOptions, read_recording, read_tracking};
use spikecast::ndarray::{Axis, s};
use spikecast::synth::{Activity, Design, World, synthesize};
use spikecast::{Columns, Event, Recording, Signal, Time, Unit, Window};

use crate::support::{Sandbox, number};

fn design(world: World) -> Design {
    let mut design = Design::new(world);
    (design.n_units, design.n_stimuli, design.n_trials) = (20, 3, 8);
    design
}

fn names(recording: &Recording) -> Vec<&str> {
    recording.units().iter().map(Unit::name).collect()
}

/// Each trial's spikes of one unit in the 400 ms after its onset, from that onset.
fn responses(recording: &Recording, name: &str) -> Vec<Vec<Time>> {
    let unit = recording.units().iter().find(|unit| unit.name() == name);
    let of_trial = |event: &Event| {
        let times = unit
            .unwrap()
            .spikes()
            .iter()
            .map(|&time| time - event.onset);
        times
            .filter(|time| (0.0..400.0).contains(&time.millis()))
            .collect()
    };
    recording.events().iter().map(of_trial).collect()
}

#[test]
fn joining_undoes_the_sorting_of_each_day() {
    for activity in ["spikes", "counts"] {
        let sandbox = Sandbox::new();
        sandbox.succeeds(&format!(
            "synth --world static --n-units 20 --n-stimuli 3 --n-trials 8 --block 2 --days 3 --activity {activity} -o data"
        ));
        let run = sandbox
            .succeeds("join data/day1 data/day2 data/day3 --tracking data/tracking.csv -o all");
        let joined = read_recording(sandbox.path("all"), &ReadOptions::default()).unwrap();

        let mut design = design(World::Static);
        (design.days, design.block) = (3, 2);
        design.activity = serde_json::from_value(activity.into()).unwrap();
        let truth = synthesize(&design, 0).unwrap();
        let kept = Vec::from_iter((0..20).filter(|&unit| !truth.tracking[unit].contains(&None)));
        assert!((5..20).contains(&kept.len()));
        let whole = &truth.recording;
        assert_eq!(
            names(&joined),
            Vec::from_iter(kept.iter().map(|&unit| names(whole)[unit]))
        );
        match (joined.binned(), whole.binned()) {
            (Some(joined), Some(whole)) => {
                assert_eq!(joined.values(), whole.values().select(Axis(1), &kept))
            }
            _ => {
                for name in names(&joined) {
                    assert_eq!(responses(&joined, name), responses(whole, name));
                }
                assert_eq!(joined.observed().windows().len(), 3);
            }
        }

        let columns = joined.event_columns();
        let sessions = ["day1", "day2", "day3"].map(|name| vec![Some(name); 24]);
        assert_eq!(columns.get("session"), Some(sessions.concat()));
        assert_eq!(columns.get("block"), whole.event_columns().get("block"));
        let lost = format!("not found in every session: {}.", 20 - kept.len());
        assert!(run.stderr.contains(&lost), "{}", run.stderr);
        assert_eq!(sandbox.table("all/tracking.csv").len(), 20);

        sandbox.succeeds("join --config all/config.toml -o again");
        assert!(sandbox.snapshot("all") == sandbox.snapshot("again"));
    }
}

/// Units 0 to 2, each of which fires as many spikes as its number and `more` make.
fn day(more: i32) -> Recording {
    let unit = |number: i32| {
        let spikes = (0..number + more).map(Time::from_millis);
        Unit::new(number.to_string(), spikes.collect())
    };
    let events = vec![Event::new(Time::ZERO, None, "tone")];
    let columns = Columns::new(1).with("session", ["am"]).unwrap();
    let observed = [Window::from_millis(-500, 500)].into_iter().collect();
    Recording::with_columns((0..3).map(unit).collect(), events, columns, Some(observed)).unwrap()
}

fn join_two(tracking: &Tracking) -> Result<Joined, String> {
    let (first, second) = (day(1), day(10));
    let days = [Day::new("pre", &first), Day::new("post", &second)];
    join(&days, tracking).map_err(|error| error.to_string())
}

fn table(text: &str) -> Tracking {
    let sandbox = Sandbox::new();
    sandbox.write("tracking.csv", text);
    read_tracking(sandbox.path("tracking.csv")).unwrap()
}

/// The units of the neurons that are kept.
fn pairs(tracking: &Tracking) -> Vec<String> {
    let neurons = join_two(tracking).unwrap().neurons.into_iter();
    let kept = neurons.filter(|neuron| neuron.name.is_some());
    kept.map(|neuron| neuron.units.into_iter().flatten().collect())
        .collect()
}

#[test]
fn a_tracking_table_is_read_however_it_is_headed() {
    for text in [
        "a,b\n0,2\n1,\n2,0\n",
        "0,2\n1,NaN\n2,0\n",
        "unit_1;unit_2\n0;2,0\n1;-1\n2;0,0\n",
        "1,2\n0,2\n1,\n2,0\n",
        ",0,1\n0,0,2.0\n1,1,\n2,2,0.0\n",
        "Neuron ID,a,b\nx,0,2\ny,2,0\n",
        "neuron,a,b,\n1,0,2,\n2,1,,\n3,2,0,\n",
        "post,score,pre\n2,0.9,0\n0,0.8,2\n",
        "ID1,ID2,RecSes 1,RecSes 2,UID orig 1,UID 1\n0.0,0.0,1.0,1.0,0,7\n1.0,0.0,1.0,1.0,1,8\n2.0,0.0,1.0,1.0,2,9\n\
         0.0,0.0,2.0,1.0,3,9\n2.0,0.0,2.0,1.0,4,7\n2.0,1.0,2.0,1.0,4,7\n",
    ] {
        assert_eq!(pairs(&table(text)), ["02", "20"], "{text}");
    }
    assert_eq!(
        pairs(&table("1,3\n2,0\n3,1\n0,2\n").by_position()),
        ["02", "20"]
    );
    assert_eq!(pairs(&Tracking::same_names()), ["00", "11", "22"]);
}

#[test]
fn a_neuron_has_the_spikes_of_its_units_and_a_lost_one_is_counted() {
    let joined = join_two(&table("a,b\n0,2\n1,9\n")).unwrap();
    let recording = &joined.recording;
    assert_eq!(
        Vec::from_iter(responses(recording, "0").iter().map(Vec::len)),
        [1, 12]
    );
    assert_eq!((recording.units().len(), joined.neurons.len()), (1, 5));
    let warnings = recording.warnings().join("\n");
    assert!(
        warnings.contains("post lacks") && warnings.contains("every session: 4."),
        "{warnings}"
    );
    let columns = recording.event_columns();
    assert_eq!(
        columns.get("session"),
        Some(vec![Some("pre"), Some("post")])
    );
    assert_eq!(columns.get("original_session"), Some(vec![Some("am"); 2]));
}

#[test]
fn a_neuron_that_unitmatch_finds_twice_in_a_session_is_left_out() {
    let tracking = table("ID1,RecSes1,UID1\n0,1,1\n1,1,1\n2,1,3\n0,2,1\n1,2,3\n");
    assert_eq!(pairs(&tracking), ["21"]);
    let joined = join_two(&tracking).unwrap();
    assert!(joined.recording.warnings()[0].contains("several units in one session"));
}

#[test]
fn tracking_that_does_not_fit_is_refused() {
    for (tracking, phrase) in [
        (table("a,b,c\n0,1,2\n"), "columns of units number 3"),
        (table("neuron,a\n0,1\n"), "columns of units number 1"),
        (table("post,b\n0,1\n"), "head each column"),
        (table("a,b\n0,1\n0,2\n"), "both neuron 1 and neuron 2"),
        (table("a;b\n0;NaN\nNaN;1\n"), "no neuron was found in all"),
        (table("a,b\n70,71\n"), "the units there are"),
        (table("a,b\n1,3\n2,1\n3,2\n"), "--by-position"),
        (table("a,b\n1,2\n2,1\n").by_position(), "which has 3 units"),
    ] {
        let error = join_two(&tracking).unwrap_err();
        assert!(error.contains(phrase), "{phrase}: {error}");
    }
    let sandbox = Sandbox::new();
    let synth = "synth --n-units 3 --n-trials 4";
    sandbox.succeeds(&format!("{synth} -o a"));
    sandbox.succeeds(&format!("{synth} --activity counts -o b"));
    sandbox.succeeds(&format!("{synth} --activity counts --bin 10 -o c"));
    sandbox.fails("join a b -o out", 2, &["--same-names"]);
    sandbox.fails("join a ./a --same-names -o out", 2, &["given twice"]);
    sandbox.fails("join a b --same-names -o out", 1, &["a holds spike times"]);
    sandbox.fails("join b c --same-names -o out", 1, &["bins differ"]);
    assert!(!sandbox.path("out").exists());
}

/// The mean spikes of all units in each trial, in a recording with nothing but responses.
fn evoked(mut design: Design) -> (Vec<f64>, Recording) {
    (design.n_units, design.background_hz, design.packet_hz) = (2_000, 0.0, 0.0);
    (design.activity, design.bin) = (Activity::Counts, Some(250));
    let recording = synthesize(&design, 0).unwrap().recording;
    let values = recording.binned().unwrap().values().mapv(f64::from);
    let means = values.slice(s![.., .., 1]).mean_axis(Axis(1)).unwrap();
    (means.to_vec(), recording)
}

#[test]
fn fast_habituation_is_half_over_when_it_should_be_in_every_block() {
    let mut design = design(World::Habituation);
    (design.half_repeats, design.block, design.n_trials) = (Some(2.0), 12, 24);
    let (means, recording) = evoked(design);
    for (block, events) in means.chunks(12).zip(recording.events().chunks(12)) {
        assert!(
            events
                .iter()
                .all(|event| event.stimulus == events[0].stimulus)
        );
        let left = [block[2] / block[0], block[11] / block[0]];
        assert!(
            (left[0] - 0.725).abs() < 0.07 && (left[1] - 0.462).abs() < 0.07,
            "{left:?}"
        );
    }
}

#[test]
fn in_phases_one_stimulus_steps_up_and_the_truth_says_so() {
    let mut design = design(World::OneStimulus);
    design.phases = true;
    assert_eq!(
        synthesize(&design, 0).unwrap().truth.change_by_stimulus,
        [1.0, 0.0, 0.0]
    );
    let (means, recording) = evoked(design);
    let phases = recording.event_columns().get("phase").unwrap();
    for ((mean, event), phase) in means.iter().zip(recording.events()).zip(phases) {
        let is_doubled = event.stimulus == "tone1" && phase == Some("after");
        let expected = if is_doubled { 2.7 } else { 1.35 };
        assert!((mean / expected - 1.0).abs() < 0.12, "{mean} {phase:?}");
    }
}

#[test]
fn calcium_is_the_spikes_with_a_slow_decay_and_noise() {
    let mut design = design(World::Static);
    let spikes = synthesize(&design, 0).unwrap().recording;
    design.activity = Activity::Calcium;
    let calcium = synthesize(&design, 0).unwrap().recording;
    let binned = calcium.binned().unwrap();
    assert_eq!(binned.signal(), Signal::Continuous);
    let mut squares = Vec::new();
    for (trial, event) in spikes.events().iter().enumerate() {
        for (bin, &value) in binned.bins().iter().zip(binned.series(trial, 0)) {
            let at = |step: i32| {
                let now = (event.onset + bin.start).seconds() + (f64::from(step) + 0.5) / 1e3;
                let ages = spikes.units()[0]
                    .spikes()
                    .iter()
                    .map(|time| now - time.seconds());
                ages.filter(|&age| age > 0.0)
                    .map(|age| (-age / 0.5).exp())
                    .sum::<f64>()
            };
            squares.push((f64::from(value) - (0..25).map(at).sum::<f64>() / 25.0).powi(2));
        }
    }
    let noise = (squares.iter().sum::<f64>() / squares.len() as f64).sqrt();
    assert!((noise - 0.2).abs() < 0.015, "{noise}");
}

#[test]
fn the_truth_is_written_and_designs_that_cannot_be_made_are_refused() {
    let sandbox = Sandbox::new();
    sandbox.succeeds("synth --world habituation --n-units 3 --n-trials 4 --phases -o data");
    assert!((number(&sandbox.json("data/truth.json")["change"]) + 0.55).abs() < 1e-9);
    sandbox.fails("synth --phases --days 2 -o data", 2, &["give one of them"]);
    sandbox.fails("synth --block 7 -o data", 2, &["multiple of 7"]);
    sandbox.fails(
        "synth --activity calcium --n-stimuli 0 -o data",
        2,
        &["no stimuli"],
    );
}
