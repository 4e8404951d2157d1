//! Whether spontaneous activity holds packets.

use super::{advice, not_tested, try_auto};
use crate::analysis::{Analysis, Caveat, Finding, PacketChance, PacketSummary, Standing};
use crate::report::finding::Words;
use crate::report::words::{count, counted, fixed, p_equals};

const TOPIC: &str = "Packets";
/// From this adjusted Rand index on, groups are called distinct.
const STABLE: f64 = 0.8;

pub(super) fn words(analysis: &Analysis, finding: &Finding) -> Words {
    let packets = match analysis.summary.packets.as_result() {
        Ok(packets) => packets,
        Err(skip) => return not_tested(TOPIC, skip),
    };
    let words = match packets.chance.as_result() {
        Ok(test) => Words::new(TOPIC, sentence(analysis, finding, packets, test))
            .with(counts(packets, test)),
        Err(skip) => {
            let headline = format!(
                "Not tested against chance, though {} met the rule.",
                counted(packets.count, "burst")
            );
            Words::new(TOPIC, headline).remedied(skip)
        }
    };
    let may_be_real = packets.chance.ok().is_none_or(|test| test.above_chance);
    words
        .with_all(
            may_be_real
                .then(|| character(packets))
                .filter(|text| !text.is_empty()),
        )
        .with_all(packets.groups.as_result().err().map(advice))
}

fn sentence(
    analysis: &Analysis,
    finding: &Finding,
    packets: &PacketSummary,
    test: &PacketChance,
) -> String {
    if finding.standing == Standing::NotTested {
        return out_of_reach(analysis, packets);
    }
    if finding.standing == Standing::NotFound {
        return format!(
            "No packets were found: bursts are no more frequent than chance ({} against {}; {}).",
            count(test.count),
            fixed(test.null_mean_count, 0),
            p_equals(test.p)
        );
    }
    let excess = match test.null_mean_count {
        chance if chance >= 1.0 => format!("{} times chance", fixed(test.count as f64 / chance, 1)),
        _ => "where chance gives next to none".into(),
    };
    let found = format!(
        "Spontaneous activity holds {}, {excess}; {}.",
        counted(packets.count, "packet"),
        p_equals(test.p)
    );
    match finding.caveats.first() {
        Some(Caveat::Artefacts) if analysis.summary.recording.checks.is_empty() => {
            found + " Artefacts may be the cause: see the warnings."
        }
        Some(Caveat::FewPackets) => found + " They are too few to group.",
        _ => found,
    }
}

fn out_of_reach(analysis: &Analysis, packets: &PacketSummary) -> String {
    let settings = &analysis.settings;
    let typical = |span: crate::Time| fixed(packets.pooled_rate_hz * span.seconds(), 0);
    let remedy = try_auto(analysis);
    format!(
        "Not tested: in these {} s, firing can hardly meet the rule for a packet. That asks for at most {} and then {}, where \
         {} and {} are typical.{remedy}",
        seconds(packets.spontaneous_s),
        counted(packets.silence_spikes, "spike"),
        packets.activity_spikes,
        typical(settings.silence.span),
        typical(settings.activity.span)
    )
}

fn counts(packets: &PacketSummary, test: &PacketChance) -> String {
    let tested = seconds(test.tested_s);
    let sample = if test.tested_s < 0.999 * packets.spontaneous_s {
        format!("An even sample of {tested} s holds")
    } else {
        format!("Cut into pieces, those {tested} s hold")
    };
    format!(
        "The rule is met {} in {} s of spontaneous activity. {sample} {}, where independent units give {}.",
        counted(packets.count, "time"),
        seconds(packets.spontaneous_s),
        count(test.count),
        fixed(test.null_mean_count, 1)
    )
}

fn character(packets: &PacketSummary) -> String {
    let duration = packets.duration_quartiles_ms.map(|[low, median, high]| {
        let n_ended = count(packets.n_durations);
        format!("The median packet lasts {median:.0} ms (quartiles {low:.0} to {high:.0} ms, of {n_ended} whose end was seen).")
    });
    let order = packets.order.ok().map(|order| {
        format!(
            "Firing order in packets against that after stimuli: Spearman's ρ = {} over {}, where chance is 0; {}.",
            fixed(order.r, 2),
            counted(order.n_units, "unit"),
            p_equals(order.p)
        )
    });
    let stability = packets.groups.ok().and_then(|groups| groups.stability).map(|index| {
        let reading = if index >= STABLE { "are reproducible" } else { "should not be read as distinct kinds of packet" };
        format!("Groups found in separate halves agree with an adjusted Rand index of {}, so they {reading}.", fixed(index, 2))
    });
    Vec::from_iter([duration, order, stability].into_iter().flatten()).join(" ")
}

fn seconds(value: f64) -> String {
    if value < 10.0 {
        fixed(value, 1)
    } else {
        count(value.round() as usize)
    }
}
