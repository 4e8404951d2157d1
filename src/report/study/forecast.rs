//! The forecast over animals: its finding, each recording's timescale, and its methods.

use crate::analysis::forecast::{ForecastSummary, Target};
use crate::analysis::{Caveat, Finding, Standing};
use crate::report::analysis::findings::short_answer;
use crate::report::figure::{Axis, Colour, Figure, Layer, Panel};
use crate::report::finding::Words;
use crate::report::page::Page;
use crate::report::words::{counted, fixed, p_value, range_ms};
use crate::study::{Member, PooledForecast};

pub(super) const METHODS: &str = " Each recording was forecast at its own timescale. Its best held-out R², less the mean \
    of the best R² in shuffles, was averaged within each animal, and the animals' means were tested by a two-sided t-test.";

const R2: &str = "R²\u{a0}=";

pub(super) fn words(forecast: &PooledForecast, finding: &Finding) -> Words {
    let claim = match forecast.target {
        Target::Conditions => "early responses forecast late ones across stimuli",
        Target::SingleTrials => "early activity forecasts late activity within single trials",
    };
    let sentence = if finding.has(Caveat::Unspecific) {
        let slight = if finding.has(Caveat::Slight) {
            ", and the effect is slight"
        } else {
            ""
        };
        format!(
            "Across animals, {claim}, which excitability alone can do{slight}{}.",
            super::sized(R2, finding)
        )
    } else {
        super::over_animals(claim, R2, finding)
    };
    let untested = forecast
        .r2
        .filter(|_| finding.standing == Standing::NotTested);
    let size = untested.map_or(String::new(), |r2| {
        format!(
            " It is {} (95% CI {}).",
            fixed(r2.value, 3),
            r2.ci.map(|end| fixed(end, 3)).join(" to ")
        )
    });
    let blocked = (forecast.n_blocked > 0).then(|| {
        format!(
            "Recordings left out because their stimuli came in blocks: {}.",
            forecast.n_blocked
        )
    });
    Words::new("Forecast", sentence)
        .with(format!(
            "R² is the mean over {} at each recording's best timescale, and is tested against that of shuffles.{size}",
            counted(forecast.animals.len(), "animal")
        ))
        .with_all(blocked)
}

/// Each recording's timescale, as a figure and a table.
pub(super) fn section(page: &mut Page, members: &[&Member]) {
    let members: Vec<&Member> = members
        .iter()
        .copied()
        .filter(|member| forecast(member).is_some())
        .collect();
    if members.is_empty() {
        return;
    }

    page.figure(figure(&members));
    page.table_of(
        &members,
        &[
            ("Id", |member| Some(member.id.clone())),
            ("Forecast", |member| {
                Some(short_answer(&member.summary).into())
            }),
            ("Early", |member| {
                Some(range_ms(forecast(member)?.best.early_ms))
            }),
            ("Late", |member| {
                Some(range_ms(forecast(member)?.best.late_ms))
            }),
            ("R²", |member| Some(fixed(forecast(member)?.best.r2, 3))),
            ("Persistence", |member| {
                Some(fixed(forecast(member)?.best.persistence_r2, 3))
            }),
            ("Ceiling", |member| {
                Some(fixed(forecast(member)?.best.ceiling?, 3))
            }),
            ("p", |member| Some(p_value(forecast(member)?.p))),
        ],
    );
}

fn forecast(member: &Member) -> Option<&ForecastSummary> {
    member.summary.forecast.ok()
}

fn figure(members: &[&Member]) -> Figure {
    let names = || {
        Axis::categories(
            "",
            members
                .iter()
                .rev()
                .map(|member| member.id.clone())
                .collect(),
        )
    };
    let rows = || {
        members
            .iter()
            .rev()
            .filter_map(|member| forecast(member))
            .zip((0..).map(f64::from))
    };
    let spans = |ends: fn(&ForecastSummary) -> Option<[f64; 2]>, colour: Colour| {
        Layer::segments(
            rows().filter_map(|(forecast, row)| Some(ends(forecast)?.map(|end| (end, row)))),
            colour,
        )
    };
    let windows = Panel::new(
        "Best windows",
        Axis::new("Time from stimulus (ms)").including(0.0),
        names(),
    )
    .with(
        spans(|forecast| Some(forecast.best.early_ms), Colour::SKY)
            .size(7.0)
            .label("early"),
    )
    .with(
        spans(|forecast| Some(forecast.best.late_ms), Colour::ORANGE)
            .size(7.0)
            .label("late"),
    );
    let r2 = Panel::new("Forecast", Axis::new("Held-out R²"), names())
        .with(Layer::vertical(0.0, Colour::GREY).dashed())
        .with(
            spans(|forecast| forecast.best.ci_r2, Colour::BLUE)
                .size(1.3)
                .label("95% CI"),
        )
        .with(
            Layer::points(
                rows().map(|(forecast, row)| (forecast.best.r2, row)),
                Colour::BLUE,
            )
            .size(3.4),
        );
    let caption = "(a) The windows at which each recording is forecast best. (b) Its R² there, with the 95% interval.";
    Figure::new("timescales", caption, vec![windows, r2])
        .row_height(super::figures::height(members.len()))
}
