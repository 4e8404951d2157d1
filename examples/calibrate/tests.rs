//! The calibration at a size that suits a test run. Single cells are then too small to judge, so each test is held to
//! the limits over all its rows together, and each cell to a bound that a calibrated test breaks once in 10,000.

use statrs::distribution::{Binomial, DiscreteCDF};

use super::*;

fn assert_calibrated(context: &str, null_cells: &[Tally]) {
    let bound = |ran: usize, confidence| {
        Binomial::new(0.05, ran as u64)
            .unwrap()
            .inverse_cdf(confidence) as usize
    };
    for cell in null_cells {
        assert!(cell.fired <= bound(cell.ran, 0.9999), "{context}: {cell:?}");
    }
    let (ran, fired) = null_cells.iter().fold((0, 0), |(ran, fired), cell| {
        (ran + cell.ran, fired + cell.fired)
    });
    assert!(
        ran > 0 && fired <= bound(ran, 0.99),
        "{context}: {fired} false positives in {ran}"
    );
}

#[test]
fn synthetic_worlds_give_few_false_positives_and_their_effects_are_found() {
    const RUNS: u64 = 16;
    for table in plan::tables() {
        let settings = tally::trimmed(table.settings, table.tests);
        let measure = |design| {
            tally::run(RUNS, &settings, table.tests, |seed| {
                Ok(synthesize(design, seed)?.recording)
            })
        };
        let rows: Vec<_> = table
            .rows
            .iter()
            .map(|(_, design)| (design, measure(design).unwrap()))
            .collect();
        for (column, &test) in table
            .tests
            .iter()
            .enumerate()
            .filter(|(_, test)| test.carries_a_verdict())
        {
            let context = format!("{}, {}", table.title, test.name());
            let cells = |null: bool| -> Vec<Tally> {
                let counts = |design| {
                    plan::is_null(test, design) == null && (null || plan::must_be_found(design))
                };
                rows.iter()
                    .filter(|row| counts(row.0))
                    .map(|row| row.1[column])
                    .collect()
            };
            // One table only measures power.
            if !cells(true).is_empty() {
                assert_calibrated(&context, &cells(true));
            }
            let found: usize = cells(false).iter().map(|cell| cell.fired).sum();
            assert!(
                found as f64 >= LEAST_POWER * (RUNS as usize * cells(false).len()) as f64,
                "{context}: found {found}"
            );
        }
    }
}

#[test]
#[ignore = "needs the real recordings in SPIKECAST_TEST_DATA"]
fn real_recordings_made_null_give_few_false_positives() {
    let root =
        PathBuf::from(std::env::var_os("SPIKECAST_TEST_DATA").expect("set SPIKECAST_TEST_DATA"))
            .join("recordings");
    let configs = [
        "recording = 'rat-sounds/spikes.csv'\nreading = { events = 'ROOT/rat-sounds/trials.csv' }\nanalysis = {}",
        "recording = 'ferret-tones/ferret-tones.nwb'\nreading = { stimulus_column = 'frequency' }\nanalysis = {}",
        "recording = 'rat-clicks/spikes.csv'\nanalysis = {}\n\
         reading = { events = 'ROOT/rat-clicks/events.csv', observed = 'ROOT/rat-clicks/observed.csv' }",
    ];
    let loaded =
        configs.map(|config| load(&config.replace("ROOT", root.to_str().unwrap()), &root).unwrap());
    for null in nulls::NULLS {
        let measure = |(recording, settings): &(Recording, Settings)| {
            let settings = tally::trimmed(settings.clone(), null.tests);
            tally::run(60, &settings, null.tests, |seed| {
                (null.make)(recording, seed)
            })
            .unwrap()
        };
        let rows = loaded.each_ref().map(measure);
        for (column, test) in null
            .tests
            .iter()
            .enumerate()
            .filter(|(_, test)| test.carries_a_verdict())
        {
            let cells: Vec<Tally> = rows
                .iter()
                .map(|row| row[column])
                .filter(|cell| cell.ran > 0)
                .collect();
            assert_calibrated(&format!("{}, {}", null.name, test.name()), &cells);
        }
    }
}
