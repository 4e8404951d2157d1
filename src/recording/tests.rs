use ndarray::Array3;

use super::*;

fn seconds(second: i32) -> Time {
    Time::from_millis(1000 * second)
}

fn phases() -> Columns {
    Columns::new(3).with("phase", ["b", "a", ""]).unwrap()
}

fn of_spikes() -> Recording {
    let unit = |name, area| {
        Unit::new(name, (0..40).map(seconds).collect()).with_metadata([("area", area)])
    };
    let events = [20, 10, 30].map(|onset| Event::new(seconds(onset), None, "tone"));
    let units = vec![unit("1", "CA1"), unit("2", "V1")];
    Recording::with_columns(units, events.into(), phases(), None).unwrap()
}

/// Each value spells its trial, unit and bin. The second unit lacks the last bin of the first trial.
fn of_bins() -> Recording {
    let mut values = Array3::from_shape_fn((3, 2, 2), |(trial, unit, bin)| {
        (100 * trial + 10 * unit + bin) as f32
    });
    values[[0, 1, 1]] = f32::NAN;
    let bins = vec![Window::from_millis(-100, 0), Window::from_millis(50, 200)];
    let units = ["1", "2"].map(|name| Unit::new(name, Vec::new()));
    let trials = vec![Event::new(Time::ZERO, Some(seconds(5)), "tone"); 3];
    let binned = Binned::new(values, bins, None).unwrap();
    Recording::from_binned(binned, units.into(), trials, phases()).unwrap()
}

#[test]
fn columns_follow_their_events_through_sorting_and_selection() {
    let whole = of_spikes();
    let phase = |recording: &Recording| recording.event_column("Phase").unwrap();
    assert_eq!(phase(&whole), [Some("a".into()), Some("b".into()), None]);
    let part = whole.select_trials("phase!=a").unwrap();
    let part = part.select_trials("onset<25").unwrap();
    assert_eq!(phase(&part), [Some("b".into())]);
    assert_eq!(part.is_analysed(), [false, true, false]);
    assert_eq!(part.presented(), whole.events());
    let error = whole.event_column("block").unwrap_err();
    assert!(error.cause().contains("\"phase\""), "{error}");
}

#[test]
fn selections_share_the_spikes() {
    let whole = of_spikes();
    let time = [Window::new(seconds(15), seconds(25))]
        .into_iter()
        .collect();
    let part = whole.select_units("area=V1").unwrap();
    let part = part.select_time(&time).unwrap();
    let own = &whole.units()[1].spikes()[15..25];
    assert!(std::ptr::eq(part.units()[0].spikes(), own));
    assert_eq!(part.events(), &whole.events()[1..2]);
    assert_eq!(part.observed(), &time);
}

#[test]
fn binned_trials_lie_apart_and_selections_share_their_values() {
    let whole = of_bins();
    let onsets: Vec<Time> = whole.events().iter().map(|event| event.onset).collect();
    assert_eq!(onsets, [1, 8, 15].map(seconds));
    assert_eq!(whole.observed().duration(), Time::from_millis(900));

    let second = whole.select_units("unit=2").unwrap();
    assert_eq!(second.observed().duration(), Time::from_millis(750));
    assert_eq!(whole.binned().unwrap().n_missing(1), 1);
    assert_eq!(second.binned().unwrap().n_missing(0), 0);
    let late = [Window::new(seconds(5), seconds(99))].into_iter().collect();
    let part = second.select_time(&late).unwrap();
    let binned = part.binned().unwrap();
    let series = binned.series(binned.trial_at(onsets[2]).unwrap(), 0);
    assert_eq!(series, [210.0, 211.0]);
    assert!(std::ptr::eq(series, whole.binned().unwrap().series(2, 1)));
    assert_eq!(
        binned.values().as_slice().unwrap(),
        [110.0, 111.0, 210.0, 211.0]
    );
}

#[test]
fn a_selection_comes_back_from_its_bytes() {
    for whole in [of_spikes(), of_bins()] {
        let part = whole.select_trials("phase=a").unwrap().with_only(&[1]);
        let mut bytes = Vec::new();
        part.append_to(&mut bytes);
        assert_eq!(Recording::from_bytes(&bytes), Some(part));
    }
}

#[test]
fn the_signal_is_told_from_the_values_and_bad_ones_are_refused() {
    let signal = |value: f32, stated| {
        let values = Array3::from_elem((1, 1, 1), value);
        let binned = Binned::new(values, vec![Window::from_millis(0, 1)], stated);
        binned.map(|binned| binned.signal()).ok()
    };
    assert_eq!(signal(3e9, None), Some(Signal::Counts));
    assert_eq!(signal(0.5, None), Some(Signal::Continuous));
    assert_eq!(signal(-1.0, None), Some(Signal::Continuous));
    assert_eq!(signal(-1.0, Some(Signal::Counts)), None);
    assert_eq!(
        [signal(f32::NAN, None), signal(f32::INFINITY, None)],
        [None; 2]
    );
}
