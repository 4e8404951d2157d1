//! A study's results in plain sentences.

use super::title;
use crate::analysis::{Caveat, Finding, Standing};
use crate::report::analysis::findings::question;
use crate::report::comparison::words::weight;
use crate::report::finding::{Worded, Words};
use crate::report::words::{counted, fixed, p_equals};
use crate::study::findings::Subject;
use crate::study::{
    Conclusion, Contrast, Effect, FEWEST_ANIMALS, Measure, Pooled, PooledMean, PooledRules, Study,
    Test,
};

pub(super) fn all(study: &Study) -> Vec<Worded> {
    let worded = |subject| {
        let finding = study.finding_on(subject);
        let words = match subject {
            Subject::Forecast(forecast) => super::forecast::words(forecast, &finding),
            Subject::Change(change) => super::change::words(change, &finding),
            Subject::Effect(own) => effect(own, &study.pooled, &finding),
            Subject::LeftOut(measure) => left_out(measure, study, &finding),
            Subject::Learning(learning) => super::groups::k_by_group(
                super::learning::words(learning, &finding),
                study,
                learning.basis,
            ),
            Subject::Sides(effects) => super::groups::contrast(effects, &finding),
            Subject::Contrasts => contrasts(&study.contrasts, &finding),
            Subject::Rules(pooled) => rules(pooled),
        };
        guided(words, &finding).of(finding)
    };
    study.subjects().into_iter().map(worded).collect()
}

/// With the question that it answers and the next step, unless it has them.
fn guided(mut words: Words, finding: &Finding) -> Words {
    let as_of_recording = match finding.key.as_str() {
        key if key.starts_with("forecast") => "forecast",
        key if key.starts_with("learning_") => "plasticity",
        "single_packet" => "single_trial",
        key => key,
    };
    let question = match as_of_recording {
        "plasticity_across_units" => Some("Do units that begin more surprised gain more?"),
        "plasticity_within_units" => Some("Does a unit gain most where it began most surprised?"),
        "plasticity" => Some("How much of surprise becomes change?"),
        "rules" => Some("Which kind of learning do the animals resemble?"),
        key => question(key),
    };
    words.question = words.question.or(question.map(String::from));
    let next_step = match finding.standing {
        _ if finding.has(Caveat::FewAnimals) => Some(format!(
            "A test over animals needs {FEWEST_ANIMALS} of them."
        )),
        Standing::Found => Some("Quote the interval, with the number of animals.".into()),
        Standing::Qualified => Some("Quote it only with its caveat.".into()),
        Standing::NotFound if finding.ci.is_some() => {
            Some("Open this, and quote what is ruled out.".into())
        }
        _ => None,
    };
    words.next_step = words.next_step.or(next_step);
    words
}

fn left_out(measure: Measure, study: &Study, finding: &Finding) -> Words {
    let exclusions = || (study.exclusions.iter()).filter(|own| own.measure == measure);
    let reasons = finding.caveats.iter().filter_map(|&caveat| {
        Some(
            exclusions()
                .find(|own| own.caveat == caveat)?
                .reason
                .as_str(),
        )
    });
    let sentence = format!(
        "No answer: each recording is left out, since {}.",
        Vec::from_iter(reasons).join(", or ")
    );
    let remedy = if finding.has(Caveat::WindowsMiss) {
        " Try --auto, and give no windows."
    } else {
        ""
    };
    Words::new(title(measure), sentence).with(format!(
        "Recordings left out: {}.{remedy}",
        exclusions().count()
    ))
}

fn effect(
    Effect {
        measure,
        animals,
        test,
        ..
    }: &Effect,
    pooled: &Pooled,
    finding: &Finding,
) -> Words {
    let claim = match measure {
        Measure::Prediction => "early responses predict late ones better than chance",
        Measure::SingleTrial => {
            "early activity predicts late activity in single trials better than chance"
        }
        Measure::SinglePacket => {
            "early activity predicts late activity in single packets better than chance"
        }
        Measure::Transfer => {
            "a model learnt from packets predicts late responses better than chance"
        }
        Measure::PlasticityAcrossUnits => "units that begin more surprised gain more",
        Measure::PlasticityWithinUnits => "a unit gains most where it began most surprised",
        _ => "the effect is above chance",
    };
    let sentence = super::over_animals(claim, "r less chance is", finding);
    let unsaid = match test.estimate {
        Some(own) if finding.standing != Standing::NotTested => {
            format!("Before the correction for all tests, {}.", p_equals(own.p))
        }
        _ => format!("Its mean is {}.", estimate(test)),
    };
    let nested = format!(
        "The controlled r less its chance level is above zero in {} of {} ({}). {unsaid}",
        animals.iter().filter(|own| own.effect > 0.0).count(),
        counted(animals.len(), "animal"),
        counted(animals.iter().map(|own| own.n_units).sum(), "unit")
    );
    let is_negative = measure.leans_negative() && test.estimate.is_some_and(|own| own.ci[1] < 0.0);
    let lean = is_negative.then(|| {
        "Adaptation and slow changes of state both pull this statistic below zero, so its being negative is no finding about surprise.".into()
    });
    let mean = |own: &PooledMean| {
        let chance = own.null_mean_r.map_or(String::new(), |chance| {
            format!(", where chance is {}", fixed(chance, 2))
        });
        let (r, sem, p) = (
            fixed(own.mean_r.value, 2),
            fixed(own.mean_r.sem, 2),
            p_equals(own.mean_r.p),
        );
        format!(
            "mean r = {r} ± {sem} over {}{chance}; against zero, {p}",
            counted(own.n_units, "unit")
        )
    };
    let (pooled, published) = match measure {
        Measure::Prediction => (
            pooled.prediction.as_ref().map(mean),
            Some("r = 0.36 ± 0.05 over 55 units (Luczak et al. 2022, Fig. 4b)"),
        ),
        Measure::Transfer => (
            pooled.transfer.as_ref().map(mean),
            Some("r = 0.20 ± 0.05 over 40 units (Luczak et al. 2022, Fig. 6c)"),
        ),
        Measure::PlasticityAcrossUnits => {
            let own = pooled.plasticity.as_ref();
            let text = own.map(|own| {
                format!(
                    "r = {} over {}; {}",
                    fixed(own.r, 2),
                    counted(own.n_units, "unit"),
                    p_equals(own.p)
                )
            });
            (text, Some("r = 0.58 (Luczak et al. 2022, Fig. 5b)"))
        }
        _ => (None, None),
    };
    let pooled = pooled.map(|own| {
        format!("Pooled as in the paper, without controls and as if units were independent: {own}.")
    });
    let mut words = Words::new(title(*measure), sentence)
        .with(nested)
        .with_all(lean)
        .with_all(pooled);
    words.published =
        published.map(|own| format!("Published, to be read against the pooled statistic: {own}."));
    words
}

fn estimate(test: &Test) -> String {
    let Some(own) = test.estimate else {
        return "untested".into();
    };
    let p = match test.p_adjusted {
        Some(adjusted) => format!(
            "; {}, or {} corrected for all tests",
            p_equals(own.p),
            p_equals(adjusted)
        ),
        None => String::new(),
    };
    format!(
        "{} (95% CI {} to {}){p}",
        fixed(own.value, 3),
        fixed(own.ci[0], 3),
        fixed(own.ci[1], 3)
    )
}

fn contrasts(contrasts: &[Contrast], finding: &Finding) -> Words {
    let with = |wanted: &[Conclusion]| {
        contrasts
            .iter()
            .filter(|own| wanted.contains(&own.test.conclusion))
            .collect::<Vec<_>>()
    };
    let (found, untested) = (
        with(&[Conclusion::Positive, Conclusion::Negative]),
        with(&[Conclusion::TooFewAnimals]).len(),
    );
    let tested = contrasts.len() - untested;
    let headline = match finding.standing {
        Standing::NotTested => "Too few animals to compare the groups.".into(),
        Standing::NotFound => {
            "No difference between the groups was shown, after correcting for all contrasts.".into()
        }
        _ => format!(
            "The groups differ in {} of {}.",
            found.len(),
            counted(tested, "contrast")
        ),
    };
    let sentence = |own: &&Contrast| {
        format!(
            "{}, {} less {}: {}.",
            title(own.measure),
            own.groups[0],
            own.groups[1],
            estimate(&own.test)
        )
    };
    let count = format!(
        "Contrasts tested: {tested}. With fewer than {FEWEST_ANIMALS} animals in a group: {untested}."
    );
    Words::new("Groups", headline)
        .with_all(found.iter().map(sentence))
        .with(count)
}

fn rules(rules: &PooledRules) -> Words {
    let headline = match rules.families.first() {
        Some(best) if 2 * rules.n_none_fits < rules.n_recordings => {
            let leads = rules
                .animals
                .iter()
                .filter(|own| own.families[0].name == best.name)
                .count();
            format!(
                "Of the rules tried, the {} family leads in {leads} of {}.",
                best.name.name(),
                counted(rules.animals.len(), "animal")
            )
        }
        _ => format!(
            "None of the rules tried fits {} of {}.",
            rules.n_none_fits,
            counted(rules.n_recordings, "recording")
        ),
    };
    let weights: Vec<String> = rules
        .families
        .iter()
        .map(|own| format!("{} {}", own.name.name(), weight(own.weight)))
        .collect();
    let compared = format!(
        "Rules were compared in {}; those that no rule fits are left out: {}.",
        counted(rules.n_recordings, "recording"),
        rules.n_none_fits
    );
    let weights = (!weights.is_empty()).then(|| {
        format!(
            "Mean weights over animals, as a description and not a test: {}.",
            weights.join(", ")
        )
    });
    Words::new("Learning rules", headline)
        .with_all(weights)
        .with(compared)
}
