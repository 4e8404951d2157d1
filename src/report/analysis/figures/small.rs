//! The picture beside each answer. Each shows the one thing that the answer rests on.

use super::against_null;
use super::responses::mean_response;
use crate::analysis::Analysis;
use crate::analysis::Outcome;
use crate::analysis::learning::{Answer, Limit, Reach};
use crate::analysis::prediction::Predictions;
use crate::report::figure::{Axis, Colour, Layer, Panel};
use crate::report::limits::none_and_all;
use crate::report::words::rate_unit;

/// The axis of k spans at least none to all of the surprise, and at most this.
const WIDEST_K: [f64; 2] = [-2.0, 3.0];

pub(in crate::report::analysis) fn response(analysis: &Analysis) -> Option<Panel> {
    mean_response(analysis, rate_unit(analysis.signal))
}

pub(in crate::report::analysis) fn forecast(analysis: &Analysis) -> Option<Panel> {
    Some(super::forecast::by_timescale(Some(
        analysis.stages.forecast.ok()?,
    )))
}

/// What the model adds to persistence.
pub(in crate::report::analysis) fn beyond_persistence(analysis: &Analysis) -> Option<Panel> {
    let test = &analysis.summary.forecast.ok()?.beyond_persistence;
    let rival = test
        .persistence_r2
        .max(test.weighted_persistence_r2.unwrap_or(f64::MIN));
    let names = ["model", "persistence"].map(String::from);
    let bar =
        |r2: f64, row: f64, colour| Layer::boxes([[(0.0, row - 0.3), (r2, row + 0.3)]], colour);
    let interval = test
        .ci_gain_r2
        .map(|ends| ends.map(|gain| (rival + gain, 0.0)));
    let panel = Panel::new(
        "Beyond persistence",
        Axis::new("Held-out R²").including(0.0),
        Axis::categories("", names.into()),
    )
    .with(bar(rival, 1.0, Colour::ORANGE))
    .with(bar(rival + test.gain_r2, 0.0, Colour::BLUE.faded(0.7)))
    .with(
        Layer::segments(interval, Colour::INK)
            .size(1.6)
            .label("95% CI of the gain"),
    );
    Some(panel)
}

/// k in each window, on the main course.
pub(in crate::report::analysis) fn plasticity(analysis: &Analysis) -> Option<Panel> {
    let learning = &analysis.summary.plasticity.learning;
    let course = learning.effect.ok()?.course;
    let is_shown = |limit: &&Limit| limit.course == course && limit.ci_k.is_some();
    let limits: Vec<_> = learning.limits.iter().rev().filter(is_shown).collect();
    let rows = || limits.iter().zip((0..).map(f64::from));
    let names = limits.iter().map(|limit| match limit.window {
        Reach::Late => "late window".to_string(),
        Reach::Whole => "whole response".to_string(),
    });
    let within = |k: f64| k.clamp(WIDEST_K[0], WIDEST_K[1]);
    let intervals = rows().filter_map(|(limit, row)| Some(limit.ci_k?.map(|k| (within(k), row))));
    let estimates =
        rows().filter_map(|(limit, row)| Some((limit.k.filter(|&k| k == within(k))?, row)));
    // Where no link was shown, the sentence quotes the one-sided limit, which lies inside the interval.
    let upper = rows().filter_map(|(limit, row)| {
        let k = limit.upper_k.filter(|&k| k == within(k))?;
        Some([(k, row - 0.25), (k, row + 0.25)])
    });
    let upper = (learning.answer == Some(Answer::NoLink)).then(|| {
        Layer::segments(upper, Colour::VERMILION)
            .size(2.0)
            .label("limit")
    });
    let x = Axis::new("Share of surprise (k)")
        .including(-0.1)
        .including(1.1);
    let panel = Panel::new("Plasticity", x, Axis::categories("", names.collect()))
        .with_all(none_and_all())
        .with(
            Layer::segments(intervals, Colour::BLUE)
                .size(2.4)
                .label("95% CI"),
        )
        .with_all(upper)
        .with(Layer::points(estimates, Colour::BLUE).size(4.5));
    (!limits.is_empty()).then_some(panel)
}

pub(in crate::report::analysis) fn packets(analysis: &Analysis) -> Option<Panel> {
    let packets = analysis.summary.packets.ok()?;
    let chance = packets.chance.ok()?;
    let sample = if chance.count < packets.count {
        "a sample of "
    } else {
        ""
    };
    let null = &analysis.stages.packets.ok()?.surrogates.ok()?.null;
    let x = Axis::whole(format!("Bursts in {sample}{:.0} s", chance.tested_s));
    Some(against_null(
        "Packets",
        x,
        "surrogates",
        null,
        chance.count as f64,
    ))
}

pub(in crate::report::analysis) fn prediction(analysis: &Analysis) -> Option<Panel> {
    controlled(&analysis.stages.prediction)
}

pub(in crate::report::analysis) fn transfer(analysis: &Analysis) -> Option<Panel> {
    controlled(&analysis.stages.transfer)
}

fn controlled(predictions: &Outcome<Predictions>) -> Option<Panel> {
    let disjoint = predictions.ok()?.disjoint.ok()?;
    let mean_r = disjoint.summary.correlation.mean_r;
    Some(against_null(
        "Controlled",
        Axis::new("Mean r"),
        "shuffles",
        &disjoint.null,
        mean_r,
    ))
}

pub(in crate::report::analysis) fn single_trial(analysis: &Analysis) -> Option<Panel> {
    let result = analysis.stages.single_trials.ok()?;
    let mean_r = result.summary.correlation.mean_r;
    Some(against_null(
        "Against chance",
        Axis::new("Mean r"),
        "shuffles",
        &result.null,
        mean_r,
    ))
}
