//! The planted truth of a synthetic recording, as tables beside its spikes.

use crate::Result;
use crate::io::csv_out::Cell;
use crate::io::folder::StagedFolder;
use crate::io::saved::Versioned;
use crate::io::tidy;
use crate::synth::cortex::Unknowns;
use crate::synth::{Rule, Synthetic, stimulus_name};

pub(crate) fn write_virtual_truth(
    folder: &mut StagedFolder,
    rule: Rule,
    unknowns: &Unknowns,
    seed: u64,
) -> Result<()> {
    let truth = serde_json::json!({ "synthetic": true, "seed": seed, "rule": rule, "family": rule.family(), "unknowns": unknowns });
    folder.write_json("truth.json", &Versioned::new(truth))
}

pub(crate) fn write_truth(
    folder: &mut StagedFolder,
    synthetic: &Synthetic,
    seed: u64,
) -> Result<()> {
    let mut truth = serde_json::json!(synthetic.truth);
    truth["synthetic"] = true.into();
    truth["seed"] = seed.into();
    folder.write_json("truth.json", &Versioned::new(truth))?;
    let packets = synthetic
        .packets
        .iter()
        .map(|packet| [Cell::from(packet.onset), packet.group.into()]);
    folder.write_table("truth/packets.csv", &["onset_s", "group"], packets)?;
    let tuning = synthetic
        .recording
        .units()
        .iter()
        .zip(&synthetic.tuning)
        .flat_map(|(unit, conditions)| {
            conditions.iter().enumerate().map(|(kind, own)| {
                let condition = format!(
                    "{}:{}",
                    stimulus_name(kind / 2),
                    ["onset", "offset"][kind % 2]
                );
                [Cell::from(unit.name()), condition.into()]
                    .into_iter()
                    .chain([own.early, own.late, own.expected, own.growth].map(Cell::from))
            })
        });
    let header = [
        "unit",
        "condition",
        "early_spikes",
        "late_spikes",
        "expected_late_spikes",
        "late_growth",
    ];
    folder.write_table("truth/tuning.csv", &header, tuning)
}

/// A folder for each day, and `tracking.csv`, whose neurons are the units of the truth.
pub(crate) fn write_days(folder: &mut StagedFolder, synthetic: &Synthetic) -> Result<()> {
    let mut header = vec!["neuron".to_string()];
    for (day, number) in synthetic.days.iter().zip(1..) {
        let name = format!("day{number}");
        folder.write_inside(&name, |folder| tidy::write(folder, day))?;
        header.push(name);
    }
    let rows = (synthetic.recording.units().iter())
        .zip(&synthetic.tracking)
        .map(|(unit, names)| {
            let names = names.iter().map(|name| Cell::from(name.as_deref()));
            std::iter::once(Cell::from(unit.name())).chain(names)
        });
    folder.write_table("tracking.csv", &header, rows)
}
