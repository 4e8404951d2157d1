//! Each of a study's answers on its page: the picture beside it, and the evidence behind it.

use super::{change, figures, forecast, learning};
use crate::report::figure::{Axis, Colour, Layer, Panel};
use crate::report::finding::Worded;
use crate::report::page::{Opening, Page};
use crate::study::findings::Subject;
use crate::study::{Effect, Estimate, Member, Study};

/// One value for each animal, and their mean with its interval.
fn strip(
    label: &str,
    animals: impl Iterator<Item = f64>,
    mean: Option<(f64, [f64; 2])>,
) -> Option<Panel> {
    // Neighbours are set at different heights, so that equal values stay apart.
    let heights = [1.0, 1.2, 0.8].into_iter().cycle();
    let animals: Vec<(f64, f64)> = animals.zip(heights).collect();
    let rows = Axis::categories("", vec!["mean".into(), "animals".into()]);
    let interval =
        mean.map(|(_, ci)| Layer::segments([ci.map(|end| (end, 0.0))], Colour::VERMILION));
    let has_any = !animals.is_empty();
    let panel = Panel::new("", Axis::new(label), rows)
        .with(Layer::vertical(0.0, Colour::GREY).dashed())
        .with(Layer::points(animals, Colour::BLUE.faded(0.8)).size(3.2))
        .with_all(interval.map(|layer| layer.size(2.4).label("95% CI")))
        .with(Layer::points(mean.map(|(value, _)| (value, 0.0)), Colour::VERMILION).size(4.5));
    has_any.then_some(panel)
}

fn picture(subject: Subject) -> Option<Panel> {
    let sized = |estimate: Option<Estimate>| estimate.map(|own| (own.value, own.ci));
    match subject {
        Subject::Forecast(pooled) => strip(
            "Held-out R²",
            pooled.animals.iter().map(|own| own.r2),
            sized(pooled.r2),
        ),
        Subject::Change(pooled) if pooled.is_share => {
            let mean = sized(pooled.overall.estimate)
                .map(|(value, ci)| (100.0 * value, ci.map(|end| 100.0 * end)));
            strip(
                "Overall change (%)",
                pooled
                    .animals
                    .iter()
                    .filter_map(|own| Some(100.0 * own.size?)),
                mean,
            )
        }
        Subject::Change(pooled) => strip(
            "Overall change",
            pooled.animals.iter().map(|own| own.difference),
            sized(pooled.overall.estimate),
        ),
        Subject::Effect(effect) => strip(
            "r less its chance level",
            effect.animals.iter().map(|own| own.effect),
            sized(effect.test.estimate),
        ),
        Subject::Sides(effects) => {
            let p = |effect: &&Effect| effect.test.estimate.map_or(1.0, |own| own.p);
            let surest = effects.iter().min_by(|a, b| p(a).total_cmp(&p(b)))?;
            strip(
                super::title(surest.measure),
                surest.animals.iter().map(|own| own.effect),
                sized(surest.test.estimate),
            )
        }
        Subject::Learning(pooled) => {
            let bounded = pooled.animals.iter().filter_map(|own| own.ci_k.and(own.k));
            strip("Share of surprise (k)", bounded, pooled.k.zip(pooled.ci_k))
        }
        _ => None,
    }
}

/// `findings` are in the order of the study's subjects. `evidence` adds that of the subjects which are not known here.
pub(super) fn add(
    page: &mut Page,
    study: &Study,
    members: &[&Member],
    findings: Vec<Worded>,
    evidence: impl Fn(&mut Page, Subject),
) {
    for (subject, finding) in study.subjects().into_iter().zip(findings) {
        let mut opening = Opening::of(finding, picture(subject));
        if matches!(subject, Subject::Rules(_)) {
            opening.badge = "not a test".into();
        }
        // Where there are two of a kind, the first one has the figure for both.
        page.open(opening, |page| match subject {
            Subject::Forecast(pooled)
                if study
                    .forecast
                    .first()
                    .is_some_and(|first| first.target == pooled.target) =>
            {
                forecast::section(page, members)
            }
            Subject::Change(_) => change::section(page, members),
            Subject::Learning(pooled)
                if study
                    .learning
                    .first()
                    .is_some_and(|first| first.basis == pooled.basis) =>
            {
                page.figures(learning::forest(&study.learning))
            }
            _ => evidence(page, subject),
        });
    }
    page.fold("Each animal's correlations", |page| {
        page.figures(figures::effects(&study.effects))
    });
}
