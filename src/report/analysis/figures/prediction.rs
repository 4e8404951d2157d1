//! Actual against predicted late rates, and how that stands against chance.

use super::{against_null, histogram_of_r, identity_plot, thinned};
use crate::Signal;
use crate::analysis::prediction::Predictions;
use crate::analysis::{Analysis, Source};
use crate::report::figure::{Axis, Figure};
use crate::report::words::with_unit;

pub(in crate::report::analysis) fn across_conditions(analysis: &Analysis) -> Option<Figure> {
    Some(figure(
        "prediction",
        "a fit to the unit's other conditions",
        analysis.stages.prediction.ok()?,
        analysis.signal,
    ))
}

pub(in crate::report::analysis) fn transfer(analysis: &Analysis) -> Option<Figure> {
    Some(figure(
        "transfer",
        "the unit's packet model",
        analysis.stages.transfer.ok()?,
        analysis.signal,
    ))
}

fn figure(name: &str, source: &str, result: &Predictions, signal: Signal) -> Figure {
    let fits = || result.fits.iter().flatten();
    let of_units = result
        .fits
        .iter()
        .enumerate()
        .filter_map(|(unit, fit)| Some((unit, fit.as_ref().ok()?)));
    let points = of_units.flat_map(|(unit, fit)| {
        let points = fit
            .predicted
            .iter()
            .copied()
            .zip(fit.actual.iter().copied());
        points.map(move |point| (unit, point))
    });
    let (points, thinning) = thinned(points.collect());
    let r: Vec<f64> = fits().map(|fit| fit.r).collect();
    let mut panels = vec![
        identity_plot(
            "Late rate",
            ["Predicted", "Actual"].map(|label| with_unit(label, signal)),
            points,
        )
        .keyed("predicted"),
        histogram_of_r(
            "As published",
            "r of each unit, same trials",
            &r,
            result.summary.same_trials.null_mean_r,
            1.0,
        )
        .keyed("correlations"),
    ];
    let mut caption = format!(
        "(a) The late rate of each unit in each condition, against its prediction by {source}; the dashed line marks \
         equality.{thinning} Much of this spread lies between units, and says nothing about prediction. (b) The \
         correlation within each unit does."
    );
    if let Some(disjoint) = result.disjoint.ok() {
        let axis = Axis::new("Mean r, disjoint trials");
        panels.push(against_null(
            "Controlled",
            axis,
            "shuffles",
            &disjoint.null,
            disjoint.summary.correlation.mean_r,
        ));
        caption += " (c) The test on which the verdict rests, with early and late rates from different trials.";
    }
    Figure::new(name, caption, panels)
}

pub(in crate::report::analysis) fn single_trial(analysis: &Analysis) -> Option<Figure> {
    let result = analysis.stages.single_trials.ok()?;
    let (correlation, noun) = (
        &result.summary.correlation,
        if result.summary.source == Source::Trials {
            "trial"
        } else {
            "packet"
        },
    );
    let r: Vec<f64> = result.units.iter().flatten().map(|test| test.r).collect();
    let reach = (r.iter().fold(0.1, |reach, r| f64::max(reach, r.abs())) * 10.0).ceil() / 10.0;
    let panels = vec![
        histogram_of_r(
            &format!("Single {noun}s"),
            "r of each unit",
            &r,
            correlation.null_mean_r,
            reach,
        ),
        against_null(
            "Against chance",
            Axis::new("Mean r"),
            "shuffles",
            &result.null,
            correlation.mean_r,
        ),
    ];
    let caption = format!(
        "(a) Each unit's correlation of actual with predicted late rate, over single {noun}s. (b) Their mean, beside \
         shuffles among neighbouring {noun}s, which keep slow drift."
    );
    Some(Figure::new("single-trial", caption, panels))
}
