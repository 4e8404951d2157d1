//! The planted truth of a synthetic recording, as tables beside its spikes.

use crate::Result;
use crate::io::csv_out::Cell;
use crate::io::folder::StagedFolder;
use crate::io::saved::Versioned;
use crate::synth::cortex::Unknowns;
use crate::synth::{Design, Rule, Synthetic, World, stimulus_name};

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
    design: &Design,
    seed: u64,
) -> Result<()> {
    let truth = serde_json::json!({
        "synthetic": true,
        "seed": seed,
        "design": design,
        "early_predicts_late": design.world.links_early_to_late() && design.link != 0.0,
        "surprise_drives_change": design.world == World::Surprise && design.effect > 0.0 && design.k != Some(0.0),
        "n_packets": synthetic.packets.len(),
    });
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
