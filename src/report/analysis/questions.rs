//! What the report shows for each question, beside its words: a small picture, and the evidence that opens on demand.

use super::{between, change, contrast, figures, learning, tuning};
use crate::analysis::Analysis;
use crate::analysis::forecast::ScaleResult;
use crate::report::figure::Panel;
use crate::report::page::Page;
use crate::report::words::{count, fixed, range_ms};

pub(super) struct Evidence {
    /// It is drawn 300 pixels wide and without its title, so its labels have to be short.
    pub(super) picture: fn(&Analysis) -> Option<Panel>,
    /// Adds figures and tables below the finding's details.
    pub(super) details: fn(&mut Page, &Analysis),
}

/// For the finding with this key.
pub(super) fn evidence(key: &str) -> Evidence {
    match key {
        "timing" => Evidence {
            picture: figures::small::response,
            details: |page, analysis| page.figures(figures::population(analysis)),
        },
        "contrast" => Evidence {
            picture: contrast::picture,
            details: contrast::section,
        },
        "tuning" => Evidence {
            picture: tuning::picture,
            details: tuning::section,
        },
        "population" => Evidence {
            picture: between::population_picture,
            details: |_, _| (),
        },
        "between" => Evidence {
            picture: between::picture,
            details: between::section,
        },
        "forecast" => Evidence {
            picture: figures::small::forecast,
            details: forecast,
        },
        "beyond_persistence" => Evidence {
            picture: figures::small::beyond_persistence,
            details: |_, _| (),
        },
        "change" => Evidence {
            picture: change::picture,
            details: change::section,
        },
        "plasticity" => Evidence {
            picture: figures::small::plasticity,
            details: plasticity,
        },
        "packets" => Evidence {
            picture: figures::small::packets,
            details: |page, analysis| page.figures(figures::of_packets(analysis)),
        },
        "prediction" => Evidence {
            picture: figures::small::prediction,
            details: prediction,
        },
        "single_trial" => Evidence {
            picture: figures::small::single_trial,
            details: single_trial,
        },
        "transfer" => Evidence {
            picture: figures::small::transfer,
            details: |page, analysis| page.figures(figures::transfer(analysis)),
        },
        _ => Evidence {
            picture: |_| None,
            details: |_, _| (),
        },
    }
}

fn forecast(page: &mut Page, analysis: &Analysis) {
    if let Some(forecast) = analysis.stages.forecast.ok() {
        page.figures(figures::forecast_shares(analysis));
        page.figures(figures::forecast_units(analysis));
        scales_table(page, &forecast.scales);
    }
}

fn plasticity(page: &mut Page, analysis: &Analysis) {
    page.figures(learning::size_figure(analysis));
    page.figures(learning::rule_figure(analysis));
    page.figures(figures::surprise_and_change(analysis));
}

fn prediction(page: &mut Page, analysis: &Analysis) {
    page.figures(figures::examples(analysis));
    page.figures(figures::across_conditions(analysis));
}

fn single_trial(page: &mut Page, analysis: &Analysis) {
    page.figures(figures::single_trial(analysis));
}

fn scales_table(page: &mut Page, scales: &[ScaleResult]) {
    page.table_of(
        scales,
        &[
            ("Width (ms)", |scale| Some(scale.width_ms.to_string())),
            ("Early", |scale| Some(range_ms(scale.early_ms))),
            ("Late", |scale| Some(range_ms(scale.late_ms))),
            ("R²", |scale| Some(fixed(scale.r2, 3))),
            ("95% CI", |scale| {
                Some(scale.ci_r2?.map(|end| fixed(end, 3)).join(" to "))
            }),
            ("Ceiling", |scale| Some(fixed(scale.ceiling?, 3))),
            ("Persistence", |scale| Some(fixed(scale.persistence_r2, 3))),
            ("Population", |scale| Some(fixed(scale.population_r2?, 3))),
            ("Units", |scale| Some(count(scale.n_units))),
            ("Stimuli", |scale| Some(count(scale.n_conditions))),
            ("Spans offset", |scale| {
                scale.spans_offset.then(|| "yes".into())
            }),
        ],
    );
}
