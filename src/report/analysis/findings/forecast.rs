//! The forecast, and whether it is more than persistence.

use super::with_interval;
use crate::Signal;
use crate::analysis::findings::SLIGHT_R2;
use crate::analysis::forecast::{Answer, ForecastSummary, Outlier, ScaleResult, Target};
use crate::analysis::{Analysis, Caveat, Finding, Standing, Summary};
use crate::report::finding::Words;
use crate::report::words::{count, counted, first_that_fits, fixed, p_equals, range_ms, tidy_ms};

const TOPIC: &str = "Forecast";

/// The answer in a word or two, for a table.
pub(in crate::report) fn short_answer(summary: &Summary) -> &'static str {
    let (Some(forecast), Some(finding)) = (summary.forecast.ok(), summary.finding("forecast"))
    else {
        return "not tested";
    };
    match (finding.standing, forecast.answer) {
        (Standing::Found, _) => "yes",
        (Standing::Qualified, _) if finding.has(Caveat::Blocks) => "confounded",
        (Standing::Qualified, _) if finding.has(Caveat::Minority) => "in a tuned minority",
        (Standing::Qualified, _) if finding.has(Caveat::Outlier) => "rests on an outlier",
        (Standing::Qualified, _) if finding.has(Caveat::Unspecific) => "yes, in single trials",
        (Standing::Qualified, _) => "barely",
        (Standing::NotFound, Answer::NoResponse) => "no response",
        (Standing::NotFound, Answer::NoTuning) => "too little tuning",
        (Standing::NotFound, _) => "not predicted",
        (Standing::NotTested, _) if finding.has(Caveat::Untestable) => "not tested",
        (Standing::NotTested, _) => "too little data",
    }
}

pub(super) fn words(analysis: &Analysis, finding: &Finding) -> Words {
    let forecast = match analysis.summary.forecast.as_result() {
        Ok(forecast) => forecast,
        Err(skip) => return super::not_tested(TOPIC, skip),
    };
    let sentence = match finding.standing {
        Standing::Found | Standing::Qualified => {
            let claim = found(forecast, finding);
            let carried =
                carriers(forecast).map_or(claim.clone(), |carriers| format!("{claim} {carriers}"));
            first_that_fits([carried, claim])
        }
        _ if finding.has(Caveat::Untestable) => untestable(forecast),
        _ => not_found(forecast),
    };
    let unsaid = carriers(forecast)
        .filter(|carriers| finding.standing <= Standing::Qualified && !sentence.contains(carriers));
    Words::new(TOPIC, sentence)
        .with_all(unsaid)
        .with(method(forecast))
        .with_all(crate::report::analysis::between::minority_detail(forecast))
        .with_all(ceiling(&forecast.best))
        .with_all(offset_note(&forecast.best))
}

fn r2(scale: &ScaleResult) -> String {
    format!("R²\u{a0}=\u{a0}{}", with_interval(scale.r2, scale.ci_r2))
}

fn outlier(outlier: &Outlier) -> String {
    match outlier {
        Outlier::Unit(name) => format!("one unit ({name})"),
        Outlier::Stimulus(name) => format!("one stimulus ({name})"),
    }
}

fn found(forecast: &ForecastSummary, finding: &Finding) -> String {
    if let Some(sentence) = crate::report::analysis::between::minority(forecast, finding) {
        return sentence;
    }
    let best = &forecast.best;
    let scope = match forecast.target {
        Target::Conditions => format!("across {} stimuli", best.n_conditions),
        Target::SingleTrials => "within single trials".into(),
    };
    let claim = format!(
        "{} forecasts that at {} {scope}",
        range_ms(best.early_ms),
        range_ms(best.late_ms)
    );
    let size = format!("{}; {}", r2(best), p_equals(forecast.p));

    let perhaps = |doubt: &str| format!("Perhaps. Activity at {claim}, but {doubt}: {size}.");
    match (finding.caveats.first(), &forecast.rests_on) {
        (None, _) => format!("Yes. Activity at {claim}: {size}."),
        (Some(Caveat::Blocks), _) => {
            perhaps("the stimuli came in blocks, so slow drift could be the cause")
        }
        (Some(Caveat::Outlier), Some(one)) => perhaps(&format!("it rests on {}", outlier(one))),
        _ if finding.has(Caveat::Unspecific) => format!(
            "{}Activity at {claim}: {size}. Excitability alone can do that.",
            if finding.has(Caveat::Slight) {
                "Barely. "
            } else {
                ""
            }
        ),
        _ => format!("Barely. Activity at {claim}: {size}."),
    }
}

/// Who carries the R².
fn carriers(forecast: &ForecastSummary) -> Option<String> {
    let carriers = forecast.carriers.as_ref()?;
    let median = fixed(
        carriers.median_unit_r2,
        if forecast.best.r2 < SLIGHT_R2 { 3 } else { 2 },
    );
    Some(format!(
        "Half comes from {} of {}; the median unit's R² is {median}.",
        count(carriers.n_units_for_half?),
        counted(forecast.best.n_units, "unit")
    ))
}

fn untestable(forecast: &ForecastSummary) -> String {
    format!(
        "Not tested: with these stimuli and trials, no forecast could pass the test, however good. At best {}.",
        r2(&forecast.best)
    )
}

fn not_found(forecast: &ForecastSummary) -> String {
    let best = &forecast.best;
    // A model can beat the shuffles and still lose to the mean, and its small p would then read as a success.
    let size = match best.r2 > 0.0 {
        true => format!("At best {}; {}.", r2(best), p_equals(forecast.p)),
        false => format!("At best {}, no better than guessing the mean.", r2(best)),
    };
    let why = match (forecast.answer, forecast.target, &forecast.rests_on) {
        (Answer::NoResponse, ..) => "No response: the units do not answer the stimuli, so there is nothing to forecast.".into(),
        (Answer::NoTuning, ..) => "No. Over all units together, late responses differ too little between stimuli to be forecast.".into(),
        (Answer::NotPredicted, Target::Conditions, _) => "No. Late responses are reliably tuned, but early activity does not predict them.".into(),
        (Answer::NotPredicted, Target::SingleTrials, _) => "No. Within single trials, early activity does not predict late activity. Testing across stimuli needs four of them.".into(),
        (.., Some(one)) => format!("Too little data to say: what tuning there is rests on {}.", outlier(one)),
        _ => "Too little data to show a forecast, or to rule one out.".to_string(),
    };
    format!("{why} {size}")
}

fn method(forecast: &ForecastSummary) -> String {
    let best = &forecast.best;
    let held_out = match forecast.target {
        Target::Conditions => {
            "Each stimulus is predicted from a fit to the others, with early and late from different trials"
        }
        Target::SingleTrials => {
            "Each trial is set against its neighbours in time, and each block of trials is predicted from a fit to the others"
        }
    };
    format!(
        "One model is pooled over {} and {} trials. {held_out}, so an R² of 0 is as good as guessing the mean. The \
         {}\u{a0}ms windows are the best of {}. The p allows for that choice, but this R² is a little optimistic: in \
         shuffles, the best R² averages {}.",
        counted(best.n_units, "unit"),
        count(best.n_trials),
        tidy_ms(best.width_ms),
        counted(forecast.n_scales, "width"),
        fixed(forecast.null_mean_r2, 3)
    )
}

fn ceiling(best: &ScaleResult) -> Option<String> {
    let population = best.population_r2.map(|r2| {
        format!(
            " A model that predicts each unit from the early activity of all units scores {}.",
            fixed(r2, 2)
        )
    });
    Some(format!(
        "Trials are noisy, so even the true late tuning would score only {}. That is the ceiling.{}",
        with_interval(best.ceiling?, best.ci_ceiling),
        population.unwrap_or_default()
    ))
}

fn offset_note(best: &ScaleResult) -> Option<String> {
    let note = "These windows take in the end of the stimulus, so part of what is forecast may be an offset response.";
    best.spans_offset.then(|| note.into())
}

pub(super) fn beyond_persistence(analysis: &Analysis, finding: &Finding) -> Option<Words> {
    let forecast = analysis.summary.forecast.ok()?;
    let test = &forecast.beyond_persistence;
    let plain = test.persistence_r2;
    let rival = match test
        .weighted_persistence_r2
        .filter(|&weighted| weighted > plain)
    {
        Some(weighted) => format!(
            "{} ({} if noisy units count less)",
            fixed(plain, 2),
            fixed(weighted, 2)
        ),
        None => fixed(plain, if plain.abs() < SLIGHT_R2 { 3 } else { 2 }),
    };
    let gain = with_interval(test.gain_r2, test.ci_gain_r2);
    let size = format!(
        "scores R²\u{a0}=\u{a0}{rival}, and the model adds {gain}{}",
        super::and_p(finding).replacen("; ", "; corrected ", 1)
    );
    let opening = match finding.standing {
        Standing::Found => "Yes",
        Standing::Qualified if finding.caveats == [Caveat::Slight] => "Barely",
        Standing::Qualified => "Perhaps",
        Standing::NotFound => "Not shown",
        Standing::NotTested => "Not tested",
    };
    let subject = if test.width_ms == forecast.best.width_ms {
        "A response".into()
    } else {
        format!("In {} ms windows, a response", tidy_ms(test.width_ms))
    };
    let headline = format!("{opening}. {subject} that simply lasts {size}.");
    let own_decay = (analysis.signal == Signal::Continuous).then_some(
"An indicator may decay at another pace in each unit, so for a continuous signal the model must also beat \
         persistence at each unit's own pace. Only tuning that reverses can do that.",
);
    Some(Words::new("Beyond persistence", headline).with(
        "Persistence gives all units the same two slopes from early to late, and the model lets each unit have its own. The \
         model is also compared with persistence in which noisy units count less. The p is the larger of the two, times the \
         number of widths.",
).with_all(own_decay.map(String::from)))
}
