//! Packets in the raster, against chance, and in groups.

use super::{against_null, banded, bin_centres, identity_plot, limits, shading, thinned};
use crate::analysis::Analysis;
use crate::analysis::explorer::Mean;
use crate::report::figure::{Axis, Colour, Figure, Layer, Panel};
use crate::report::words::count;
use crate::{Time, Window};

/// The colours repeat after this many groups.
const MOST_GROUPS: usize = 10;
const MOST_GROUPS_OF_UNIT: usize = 5;

/// What to call the times at which the rule is met.
fn noun(analysis: &Analysis) -> &'static str {
    let chance = analysis
        .summary
        .packets
        .ok()
        .and_then(|packets| packets.chance.ok());
    if chance.is_some_and(|chance| !chance.above_chance) {
        "chance burst"
    } else {
        "packet"
    }
}

pub(super) fn raster(analysis: &Analysis) -> Option<Figure> {
    let excerpt = analysis.excerpt.as_ref()?;
    let at = |time: Time| (time - excerpt.window.start).seconds();
    let spans = |windows: Vec<Window>, colour: Colour, label: &str| {
        // An instant still has to be seen.
        let ends = |own: &Window| {
            (
                at(own.start.max(excerpt.window.start)),
                at(own
                    .end
                    .max(own.start + excerpt.window.duration() / 300)
                    .min(excerpt.window.end)),
            )
        };
        (!windows.is_empty()).then(|| Layer::spans(windows.iter().map(ends), colour).label(label))
    };
    let packets = analysis
        .packets()
        .iter()
        .filter(|packet| excerpt.window.contains(packet.onset));
    let packets = packets
        .map(|packet| Window::new(packet.onset, packet.onset + analysis.settings.activity.span));
    let ticks = excerpt.trains.iter().enumerate().flat_map(|(row, train)| {
        train
            .iter()
            .map(move |&spike| [(at(spike), row as f64 + 0.6), (at(spike), row as f64 + 1.4)])
    });
    let x = Axis::new(format!(
        "Time from {:.2} s into the recording (s)",
        excerpt.window.start.seconds()
    ));
    let y = Axis::whole("Unit (row)").limits(0.3, excerpt.trains.len() as f64 + 0.7);
    let panel = Panel::new("Spikes", x.limits(0.0, at(excerpt.window.end)), y)
        .keyed("spikes")
        .with_all(spans(
            excerpt.unobserved.clone(),
            Colour::GREY.faded(0.25),
            "not observed",
        ))
        .with_all(spans(
            excerpt.stimuli.clone(),
            Colour::GREEN.faded(0.2),
            "stimulus",
        ))
        .with_all(spans(
            packets.collect(),
            Colour::PURPLE.faded(0.4),
            noun(analysis),
        ))
        .with(Layer::segments(ticks, Colour::INK).size(1.2));
    let caption = format!(
        "Spikes of {} of the {} units, around the middle {}. The first {} ms of each {} are shaded.",
        excerpt.trains.len(),
        count(analysis.units.len()),
        if analysis.packets().is_empty() {
            "of the recording"
        } else {
            noun(analysis)
        },
        analysis.settings.activity.span.millis(),
        noun(analysis),
    );
    Some(Figure::new("raster", caption, vec![panel]).row_height(380.0))
}

pub(super) fn character(analysis: &Analysis) -> Option<Figure> {
    let (summary, noun) = (
        analysis
            .summary
            .packets
            .ok()
            .filter(|packets| packets.count > 0)?,
        noun(analysis),
    );
    let (mut panels, mut caption) = (Vec::new(), Vec::new());
    if let Some(chance) = summary
        .chance
        .ok()
        .filter(|chance| chance.count > 0 || chance.null_mean_count > 0.0)
    {
        let axis = Axis::whole(format!("Count in {:.0} s", chance.tested_s));
        panels.push(against_null(
            "Against chance",
            axis,
            "surrogates",
            &analysis.stages.packets.ok()?.surrogates.ok()?.null,
            chance.count as f64,
        ));
        caption.push(
            "How often the rule is met, beside surrogates that keep each unit's rate and break synchrony.".into(),
        );
    }
    let durations: Vec<f64> = analysis
        .packets()
        .iter()
        .filter_map(|packet| Some(packet.duration?.millis()))
        .collect();
    if !durations.is_empty() {
        let range = (
            0.0,
            (limits(durations.iter().copied()).1 / 100.0)
                .ceil()
                .max(1.0)
                * 100.0,
        );
        let panel = Panel::new(
            "Duration",
            Axis::new("Onset to silence (ms)").including(0.0),
            Axis::whole(format!("Number of {noun}s")).including(0.0),
        );
        panels.push(panel.with(Layer::histogram(
            &durations,
            range,
            25,
            Colour::BLUE.faded(0.8),
        )));
        caption.push(format!(
            "The duration of each {noun} that falls silent within a second, and within spontaneous time."
        ));
    }
    if let Some(order) = analysis.stages.firing_order.ok() {
        let times = order
            .units
            .iter()
            .map(|unit| (unit.index, (unit.in_packets_ms, unit.after_stimuli_ms)));
        let labels = [&format!("In {noun}s (ms)"), "After stimuli (ms)"];
        panels.push(identity_plot("Firing order", labels, times.collect()));
        caption.push(
            "The mean spike time of each responsive unit; the dashed line marks equal times."
                .into(),
        );
    }
    (!panels.is_empty())
        .then(|| Figure::new("packet-statistics", caption.join(" "), panels).row_height(280.0))
}

pub(super) fn groups(analysis: &Analysis) -> Option<Figure> {
    let summary = analysis.summary.packets.ok()?;
    let means = analysis.explorer.groups.as_ref()?;
    let noun = noun(analysis);
    let n_groups = means.population.len();
    let (packets, thinning) = thinned(analysis.packets().iter().collect());
    let scores = (0..n_groups).map(|group| {
        let own = packets.iter().filter(|packet| packet.group == Some(group));
        let points = own.map(|packet| {
            (
                packet.scores[0],
                packet.scores.get(1).copied().unwrap_or(0.0),
            )
        });
        let layer = Layer::points(points, Colour::series(group).faded(0.7)).size(2.0);
        if n_groups <= MOST_GROUPS {
            layer.label(group.to_string())
        } else {
            layer
        }
    });
    let axis = |k: usize| {
        let share = summary.explained_variance.get(k).copied().unwrap_or(0.0);
        Axis::new(format!(
            "PC {} (spikes; {:.0}% of variance)",
            k + 1,
            100.0 * share
        ))
    };
    let space = Panel::new("Groups", axis(0), axis(1)).with_all(scores);
    let profiles = |title: &str, label: &str, rates: &[Vec<Mean>], n_shown: usize| {
        let x = Axis::new(format!("Time from {noun} onset (ms)"))
            .limits(0.0, means.bins.span().end.millis());
        let curves = rates
            .iter()
            .take(n_shown)
            .enumerate()
            .flat_map(|(group, rates)| {
                banded(
                    &bin_centres(means.bins.windows()),
                    rates,
                    Colour::series(group),
                    &group.to_string(),
                )
            });
        Panel::new(title, x, Axis::new(label).including(0.0))
            .with_all(shading(
                analysis.settings.packet_early,
                analysis.settings.late,
            ))
            .with_all(curves)
    };
    let mut panels = vec![
        space,
        profiles(
            "All units, by group",
            "Rate per unit (spikes/s)",
            &means.population,
            MOST_GROUPS,
        ),
    ];
    let mut of_unit = "";
    if let Some((unit, rates)) = &means.unit {
        let title = format!("Unit {}, by group", analysis.units[*unit].name);
        panels.push(profiles(&title, "Rate (spikes/s)", rates, MOST_GROUPS_OF_UNIT).keyed("unit"));
        of_unit = " (c) The same for the modelled unit with the median rate, in the first groups.";
    }
    let caption = format!(
        "(a) Each point is one {noun}, coloured by its group.{thinning} (b) The mean rate in each group, with its standard \
         error over {noun}s and the windows of the packet model.{of_unit}"
    );
    Some(Figure::new("packet-groups", caption, panels).row_height(360.0))
}
