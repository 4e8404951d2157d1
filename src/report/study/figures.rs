//! Forest plots, and the paper's figures over all units.

use super::title;
use crate::report::figure::{Axis, Colour, Figure, Layer, Panel};
use crate::report::words::{counted, fixed};
use crate::study::{AnimalEffect, Contrast, Effect, Estimate, Member, PooledMean, Study};

const ROW_HEIGHT: f64 = 19.0;
/// More points than this add bytes and no information.
const MOST_POINTS: usize = 3_000;

/// A line of a forest plot.
struct Row<'a> {
    label: String,
    animal: Option<&'a AnimalEffect>,
    estimate: Option<Estimate>,
}

fn forest(title: &str, axis: &str, rows: Vec<Row>) -> Panel {
    let placed = || rows.iter().rev().zip((0..).map(f64::from));
    let animals = || placed().filter_map(|(row, y)| Some((row.animal?, y)));
    let estimates = || placed().filter_map(|(row, y)| Some((row.estimate?, y)));
    let intervals = animals().filter_map(|(own, y)| {
        own.sem
            .map(|sem| [-1.96, 1.96].map(|z| (own.effect + z * sem, y)))
    });
    let recordings = animals()
        .filter(|own| own.0.recording_effects.len() > 1)
        .flat_map(|(own, y)| own.recording_effects.iter().map(move |&x| (x, y)));
    Panel::new(
        title,
        Axis::new(axis).including(0.0),
        Axis::categories("", placed().map(|own| own.0.label.clone()).collect()),
    )
    .with(Layer::vertical(0.0, Colour::GREY).dashed())
    .with(Layer::points(recordings, Colour::GREY.faded(0.6)).size(2.2))
    .with(
        Layer::segments(intervals, Colour::BLUE)
            .size(1.3)
            .label("an animal"),
    )
    .with(Layer::points(animals().map(|(own, y)| (own.effect, y)), Colour::BLUE).size(3.4))
    .with(
        Layer::segments(
            estimates().map(|(own, y)| own.ci.map(|x| (x, y))),
            Colour::VERMILION,
        )
        .size(2.6)
        .label("95% CI over animals"),
    )
    .with(
        Layer::points(
            estimates().map(|(own, y)| (own.value, y)),
            Colour::VERMILION,
        )
        .size(4.6),
    )
}

pub(super) fn height(rows: usize) -> f64 {
    (110.0 + ROW_HEIGHT * rows as f64).max(190.0)
}

pub(super) fn effects(effects: &[Effect]) -> Option<Figure> {
    let panel = |effect: &Effect| {
        let animals = effect.animals.iter().map(|own| Row {
            label: own.animal.clone(),
            animal: Some(own),
            estimate: None,
        });
        let all = Row {
            label: "All animals".into(),
            animal: None,
            estimate: effect.test.estimate,
        };
        forest(
            title(effect.measure),
            "Controlled r less its chance level",
            animals.chain([all]).collect(),
        )
    };
    let caption = "Blue: each animal's effect, with 1.96 standard errors over its units. Grey: its recordings, if it has several. \
                   Red: the mean over animals with its 95% interval, on which the verdict rests.";
    let rows = effects
        .iter()
        .map(|effect| effect.animals.len() + 1)
        .max()?;
    Some(
        Figure::new("forest", caption, effects.iter().map(panel).collect())
            .columns(effects.len().min(2))
            .row_height(height(rows)),
    )
}

/// One figure for each measure, with each group's animals and the differences.
pub(super) fn contrasts(contrasts: &[Contrast]) -> Vec<Figure> {
    let figure = |own: &[Contrast]| {
        let panel = |contrast: &Contrast| {
            let animals =
                contrast
                    .groups
                    .iter()
                    .zip(&contrast.animals)
                    .flat_map(|(group, animals)| {
                        animals.iter().map(move |own| Row {
                            label: format!("{group}: {}", own.animal),
                            animal: Some(own),
                            estimate: None,
                        })
                    });
            let difference = Row {
                label: "Difference".into(),
                animal: None,
                estimate: contrast.test.estimate,
            };
            let name = format!("{} less {}", contrast.groups[0], contrast.groups[1]);
            forest(
                &name,
                super::groups::scale(contrast.measure),
                animals.chain([difference]).collect(),
            )
        };
        let rows = own
            .iter()
            .map(|contrast| contrast.animals.iter().map(Vec::len).sum::<usize>() + 1)
            .max()
            .unwrap_or_default();
        let caption = format!(
            "{}: each animal in each group, and the difference between the groups with its 95% interval.",
            title(own[0].measure)
        );
        let name = format!("groups-{}", own[0].measure.key().replace('_', "-"));
        Figure::new(name, caption, own.iter().map(panel).collect())
            .columns(own.len().min(2))
            .row_height(height(rows))
    };
    // With many groups, the table says it better.
    contrasts
        .chunk_by(|a, b| a.measure == b.measure)
        .filter(|own| own.len() <= 6)
        .map(figure)
        .collect()
}

pub(super) fn pooled(study: &Study, members: &[&Member]) -> Option<Figure> {
    let units = || members.iter().flat_map(|member| &member.units);
    let histogram = |name: &str, own: &PooledMean, r: Vec<f64>| {
        let title = format!("{name}, mean r = {}", fixed(own.mean_r.value, 2));
        Panel::new(
            title,
            Axis::new("r of each unit").limits(-1.0, 1.0),
            Axis::whole("Number of units").including(0.0),
        )
        .with(Layer::histogram(
            &r,
            (-1.0, 1.0),
            20,
            Colour::BLUE.faded(0.8),
        ))
        .with(
            Layer::vertical(own.mean_r.value, Colour::VERMILION)
                .size(2.0)
                .label("mean"),
        )
        .with_all(own.null_mean_r.map(|chance| {
            Layer::vertical(chance, Colour::INK)
                .size(1.4)
                .dashed()
                .label("chance")
        }))
    };
    let pooled = &study.pooled;
    let step = pooled
        .plasticity
        .as_ref()
        .map_or(1, |own| own.n_units.div_ceil(MOST_POINTS));
    let panels = [
        pooled.prediction.as_ref().map(|own| {
            histogram(
                "Prediction",
                own,
                units().filter_map(|unit| unit.prediction_r).collect(),
            )
        }),
        pooled.transfer.as_ref().map(|own| {
            histogram(
                "Transfer",
                own,
                units().filter_map(|unit| unit.transfer_r).collect(),
            )
        }),
        pooled.plasticity.as_ref().map(|own| {
            let points = units()
                .filter_map(|unit| unit.surprise_hz.zip(unit.change_hz))
                .step_by(step);
            Panel::new(
                format!("Plasticity, r = {}", fixed(own.r, 2)),
                Axis::new("Surprise (spikes/s)"),
                Axis::new("Change (spikes/s)"),
            )
            .with_all([
                Layer::horizontal(0.0, Colour::GREY.faded(0.6)),
                Layer::vertical(0.0, Colour::GREY.faded(0.6)),
            ])
            .with(Layer::points(points, Colour::BLUE.faded(0.6)).size(2.3))
        }),
    ];
    let caption = format!(
        "The published statistics over the units of {} (the paper's Figs. 4b, 6c and 5b, where they apply). They have no \
         controls and ignore the animals, so they carry no verdict.{}",
        counted(members.len(), "recording"),
        if step > 1 {
            format!(" One point in {step} is drawn.")
        } else {
            String::new()
        }
    );
    let panels: Vec<Panel> = panels.into_iter().flatten().collect();
    (!panels.is_empty()).then(|| Figure::new("pooled", caption, panels))
}
