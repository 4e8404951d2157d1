//! What other units add to a forecast, be they a source or the whole population: its words, figures and methods.

use crate::analysis::between::Between;
use crate::analysis::forecast::{Added, ForecastSummary, SourceForecast, Target};
use crate::analysis::{Analysis, Caveat, Finding, Standing};
use crate::report::figure::{Axis, Colour, Figure, Layer, Panel};
use crate::report::finding::Words;
use crate::report::page::Page;
use crate::report::words::{count, counted, fixed, p_equals, range_ms, with_interval};

/// An R² below this would be printed as zeros.
const NOTHING: f64 = 0.001;
const WHY_BACKWARDS: &str = "Units with similar tuning, or with shared fluctuations, help to predict each other in either \
    direction of time. So the same test is run from the late window back to the early one, and only an effect that is at least \
    twice as large forwards counts as prediction.";

fn between(analysis: &Analysis) -> Option<&Between> {
    analysis.summary.between.as_ref()?.ok()
}

fn population(analysis: &Analysis) -> Option<&SourceForecast> {
    Some(
        &analysis
            .summary
            .forecast
            .ok()?
            .population
            .as_ref()?
            .forecast,
    )
}

fn scope(forecast: &SourceForecast) -> &'static str {
    match forecast.target {
        Target::Conditions => "across stimuli",
        Target::SingleTrials => "in single trials",
    }
}

fn r2(value: f64) -> String {
    fixed(value, if value.abs() < 0.02 { 3 } else { 2 })
}

fn size(added: &Added) -> String {
    format!(
        "{}; {}",
        with_interval(added.r2, added.ci_r2),
        p_equals(added.p)
    )
}

/// `claim` leads up to the size.
fn sentence(claim: &str, forecast: &SourceForecast, finding: &Finding) -> String {
    let adds_nothing = forecast.added.ci_r2.is_some_and(|[_, high]| high < NOTHING);
    if adds_nothing && finding.standing == Standing::NotFound {
        return format!("Not shown. {claim} add an R² of less than {NOTHING}.");
    }
    let backwards = r2(forecast.reversed.r2);
    let (opening, control) = match finding.standing {
        Standing::Found => ("Yes", format!(" Backwards in time they add {backwards}.")),
        Standing::NotFound if forecast.added.ci_r2.is_some_and(|[low, _]| low > 0.0) => (
            "Not shown",
            " That p allows for the windows that were tried.".into(),
        ),
        Standing::NotFound | Standing::NotTested => ("Not shown", String::new()),
        _ if finding.has(Caveat::Backwards) => (
            "Yes, but not only forwards",
            format!(" Backwards in time they add {backwards}, so this is shared activity."),
        ),
        _ if finding.has(Caveat::Blocks) => (
            "Perhaps",
            " The stimuli came in blocks, so drift could be the cause.".into(),
        ),
        _ if finding.has(Caveat::Slight) => ("Barely", String::new()),
        _ => ("Perhaps", String::new()),
    };
    format!(
        "{opening}. {claim} add an R² of {}.{control}",
        size(&forecast.added)
    )
}

fn parts(forecast: &SourceForecast) -> String {
    let added = &forecast.added;
    format!(
        "From {} to {} {}, each unit's own early response scores {}. The overall gain of the others adds {}, which is not \
         counted, since shared excitability is enough for that. With their pattern too, the R² is {}. The p allows for the \
         choice of windows.",
        range_ms(forecast.early_ms),
        range_ms(forecast.late_ms),
        match forecast.target {
            Target::Conditions => format!(
                "across {} stimuli with similar numbers of trials",
                forecast.n_samples
            ),
            Target::SingleTrials => format!("in {} single trials", count(forecast.n_samples)),
        },
        r2(added.own_r2),
        r2(added.gain_r2),
        r2(added.total_r2)
    )
}

pub(super) fn population_words(analysis: &Analysis, finding: &Finding) -> Option<Words> {
    let forecast = population(analysis)?;
    let claim = format!("At {}, the other units", range_ms(forecast.late_ms));
    let words = Words::new("Population", sentence(&claim, forecast, finding));
    Some(
        words
            .asking("Do other units improve a unit's forecast?")
            .with(parts(forecast))
            .with(WHY_BACKWARDS),
    )
}

pub(super) fn words(analysis: &Analysis, finding: &Finding) -> Option<Words> {
    const TOPIC: &str = "Between";
    const QUESTION: &str = "Does the source forecast the target?";
    let between = match analysis.summary.between.as_ref()?.as_result() {
        Ok(between) => between,
        Err(skip) => return Some(Words::skipped(TOPIC, skip).asking(QUESTION)),
    };
    let forecast = &between.forecast;
    let claim = format!(
        "For {} {}, the units of {}",
        between.target_units,
        scope(forecast),
        between.source_units
    );
    let swapped = format!(
        "The source has {} that fire enough, and the target {}. With the two swapped, the added R² {} is {}.",
        counted(forecast.n_source_units, "unit"),
        forecast.n_target_units,
        scope(&between.swapped),
        size(&between.swapped.added)
    );
    let words = Words::new(TOPIC, sentence(&claim, forecast, finding)).asking(QUESTION);
    Some(
        words
            .with(parts(forecast))
            .with(swapped)
            .with(WHY_BACKWARDS),
    )
}

/// The sentence of a forecast that holds only for a tuned minority.
pub(super) fn minority(forecast: &ForecastSummary, finding: &Finding) -> Option<String> {
    let minority = forecast.minority()?;
    let best = &minority.best;
    let doubt = if finding.has(Caveat::Blocks) {
        " The stimuli came in blocks."
    } else {
        ""
    };
    Some(format!(
        "Only in a minority. In {} with early tuning, activity at {} forecasts that at {}: R²\u{a0}=\u{a0}{}; {}. Over all units it is {}.{doubt}",
        counted(best.n_units, "unit"),
        range_ms(best.early_ms),
        range_ms(best.late_ms),
        with_interval(best.r2, best.ci_r2),
        p_equals(minority.p),
        r2(forecast.best.r2)
    ))
}

/// What is said of a tuned minority that was tried.
pub(super) fn minority_detail(forecast: &ForecastSummary) -> Option<String> {
    let minority = forecast.tuned_units.as_ref()?;
    Some(format!(
        "The forecast was also tried for only those units whose early responses are tuned. They are chosen without a look at \
         the late responses, so the choice cannot lift the score. At best, {} give R²\u{a0}=\u{a0}{}; {}.",
        counted(minority.best.n_units, "unit"),
        with_interval(minority.best.r2, minority.best.ci_r2),
        p_equals(minority.p)
    ))
}

/// Each named test as a point with its interval.
fn panel(tests: &[(&str, &Added)]) -> Panel {
    let names = tests.iter().map(|(name, _)| name.to_string()).collect();
    let places = || {
        tests
            .iter()
            .map(|(_, added)| added)
            .zip((0..).map(f64::from))
    };
    let intervals = places().filter_map(|(added, x)| Some(added.ci_r2?.map(|end| (x, end))));
    Panel::new(
        "What other units add",
        Axis::categories("", names),
        Axis::new("Added R²").including(0.0),
    )
    .with(Layer::horizontal(0.0, Colour::GREY).dashed())
    .with(Layer::segments(intervals, Colour::BLUE).size(1.4))
    .with(Layer::points(places().map(|(added, x)| (x, added.r2)), Colour::BLUE).size(3.6))
}

pub(super) fn population_picture(analysis: &Analysis) -> Option<Panel> {
    let forecast = population(analysis)?;
    Some(panel(&[
        ("forwards", &forecast.added),
        ("backwards", &forecast.reversed),
    ]))
}

pub(super) fn picture(analysis: &Analysis) -> Option<Panel> {
    let Between {
        forecast, swapped, ..
    } = between(analysis)?;
    Some(panel(&[
        ("forwards", &forecast.added),
        ("backwards", &forecast.reversed),
        ("swapped", &swapped.added),
    ]))
}

pub(super) fn section(page: &mut Page, analysis: &Analysis) {
    let Some(between) = between(analysis) else {
        return;
    };
    let caption = "The held-out R² that the source's pattern adds to the target's own activity, with its 95% interval: from early to \
        late, from late to early, and with the source and the target swapped.";
    page.figures(picture(analysis).map(|panel| Figure::new("between", caption, vec![panel])));
    let tried = Vec::from_iter(
        [&between.across_stimuli, &between.single_trials]
            .into_iter()
            .flatten(),
    );
    page.table_of(
        &tried,
        &[
            ("Forecast", |own| Some(scope(own).into())),
            ("Early", |own| Some(range_ms(own.early_ms))),
            ("Late", |own| Some(range_ms(own.late_ms))),
            ("Own R²", |own| Some(r2(own.added.own_r2))),
            ("Gain adds", |own| Some(r2(own.added.gain_r2))),
            ("Pattern adds", |own| Some(size(&own.added))),
            ("Backwards", |own| Some(r2(own.reversed.r2))),
        ],
    );
}

pub(super) fn methods(analysis: &Analysis) -> Option<String> {
    let whose = match (between(analysis), population(analysis)) {
        (Some(between), _) => format!(
            "other units, and of {} for {},",
            between.source_units, between.target_units
        ),
        (None, Some(_)) => "other units".into(),
        (None, None) => return None,
    };
    Some(format!(
        "The contribution of {whose} was the gain in held-out R² when their early pattern was added, by ridge regression, to \
         each unit's own early response and their overall gain. It was tested by a t-test with jackknife errors over the \
         folds, with Bonferroni's correction for the widths, and repeated with time reversed."
    ))
}
