//! A rule of the user's own.

use rand::{Rng, SeedableRng};
use rand_distr::{LogNormal, Poisson};
use rand_xoshiro::Xoshiro256PlusPlus;
use spikecast::analysis::Analysis;
use spikecast::compare::{self, Comparison, OwnRule, Rates, RuleError};
use spikecast::ndarray::{Array2, Array3, Axis};
use spikecast::synth::{Family, Rule};
use spikecast::{Binned, Columns, ErrorKind, Event, Recording, Silent, Time, Unit, Window};

use super::analyse;

struct Function(fn(&Array2<f64>, &Array2<f64>) -> Result<Rates, RuleError>);

impl OwnRule for Function {
    fn name(&self) -> &str {
        "mine"
    }

    fn change(&self, responses: &Rates) -> Result<Rates, RuleError> {
        self.0(&responses.early, &responses.late)
    }
}

fn unit_means(rates: &Array2<f64>) -> Array2<f64> {
    rates.mean_axis(Axis(1)).unwrap().insert_axis(Axis(1))
}

fn late_only(change: Array2<f64>) -> Result<Rates, RuleError> {
    Ok(Rates::new(Array2::zeros(change.dim()), change))
}

/// The manual's example.
const BACKWARD: Function = Function(|early, late| {
    let change = late * (unit_means(early) / unit_means(late)) - early;
    Ok(Rates::new(change, Array2::zeros(late.dim())))
});

/// Synthetic counts of 40 units and 12 stimuli of 100 trials, which share no code with the simulator. Over the session
/// they change by `share` of what the rule gives, and each unit drifts.
fn recorded(rule: &Function, share: f64, seed: u64) -> Analysis {
    const SHAPE: (usize, usize) = (40, 12);
    const TRIALS: usize = 1200;
    let random = &mut Xoshiro256PlusPlus::seed_from_u64(seed);
    let mut factors = |spread| {
        let factor = LogNormal::new(0.0, spread).unwrap();
        Array2::from_shape_simple_fn(SHAPE, || random.sample(factor))
    };
    let early = 30.0 * factors(0.5);
    let late = 0.7 * &early * factors(0.4);
    let drift = factors(0.2).mapv(f64::ln);
    let change = rule
        .change(&Rates::new(early.clone(), late.clone()))
        .unwrap();

    let starts: Vec<i32> = (-40..10).map(|bin| 5 * bin).collect();
    let counts = Array3::from_shape_fn((TRIALS, SHAPE.0, starts.len()), |(trial, unit, bin)| {
        let (at, done) = ([unit, trial % SHAPE.1], trial as f64 / TRIALS as f64);
        let evoked = match starts[bin] {
            15..25 => early[at] + share * done * change.early[at],
            25..40 => late[at] + share * done * change.late[at],
            _ => 0.0,
        };
        let hz = 2.0 + evoked.max(0.0) * (done * drift[[unit, 0]]).exp();
        random.sample(Poisson::new(hz * 0.005).unwrap()) as f32
    });
    let bins = starts
        .iter()
        .map(|&start| Window::from_millis(start, start + 5));
    let binned = Binned::new(counts, bins.collect(), None).unwrap();
    let units = (0..SHAPE.0).map(|unit| Unit::new(unit.to_string(), Vec::new()));
    let trials =
        (0..TRIALS).map(|trial| Event::new(Time::ZERO, None, (trial % SHAPE.1).to_string()));
    analyse(
        &Recording::from_binned(
            binned,
            units.collect(),
            trials.collect(),
            Columns::default(),
        )
        .unwrap(),
    )
}

fn compared(
    analysis: &Analysis,
    rule: &Function,
    simulations: usize,
) -> spikecast::Result<Comparison> {
    let mut settings = compare::Settings::default();
    settings.simulations = simulations;
    settings.larger = false;
    let outcome = compare::compare_with(analysis, rule, &settings, 0, &Silent)?;
    Ok(outcome.ok().unwrap().clone())
}

/// Run with `--nocapture`, this prints the manual's figures.
#[test]
fn a_new_rule_leads_in_its_own_recordings_and_not_in_those_without_learning() {
    const RECORDINGS: u64 = 20;
    let comparison = compared(&recorded(&BACKWARD, 0.8, 0), &BACKWARD, 1000).unwrap();
    assert_eq!(comparison.own_rule.as_ref().unwrap().twin, None);
    assert_eq!(comparison.families.len(), 5);
    let n_led = |share: f64| {
        let leads = |&seed: &u64| {
            let weights = comparison.weigh(&recorded(&BACKWARD, share, seed)).unwrap();
            weights.families[0].name == Family::Own
        };
        let n_led = (1..=RECORDINGS).filter(leads).count();
        println!("share {share}: it leads in {n_led} of {RECORDINGS}");
        n_led
    };
    assert!(n_led(0.8) >= 16);
    assert!(n_led(0.0) <= 1);
}

#[test]
fn a_copy_of_a_built_in_rule_is_its_twin_and_a_rule_that_leaves_no_trace_is_not_told_from_the_rest()
{
    let analysis = recorded(&BACKWARD, 0.0, 0);
    let copies = [
        (
            Rule::Predictive,
            Function(|early, late| {
                let (early, late) = (early - unit_means(early), late - unit_means(late));
                let slopes =
                    unit_means(&(&early * &late)) / (unit_means(&(&early * &early)) + 1e-12);
                late_only(late - early * slopes)
            }),
        ),
        (
            Rule::Contrastive,
            Function(|early, late| late_only(1e200 * (late - early))),
        ),
        (Rule::Hebbian, Function(|_, late| late_only(late * late))),
        (
            Rule::Hebbian,
            Function(|early, late| Ok(Rates::new(early * late, late * late))),
        ),
        (
            Rule::PredictiveSpiking,
            Function(|early, late| Ok(Rates::new(early.clone(), 0.0 * late))),
        ),
        (Rule::Gain, Function(|_, late| late_only(-late))),
        (Rule::None, Function(|_, late| late_only(0.0 * late))),
    ];
    for (original, copy) in copies {
        let comparison = compared(&analysis, &copy, 20).unwrap();
        let own = comparison.own_rule.unwrap();
        assert_eq!(
            (own.twin, own.indistinguishable_from),
            (Some(original), vec![original.family()])
        );
        assert_eq!((comparison.rules.len(), comparison.families.len()), (9, 4));
    }

    // Every other unit grows, which the signature cannot tell from drift.
    let unseen = Function(|_, late| {
        late_only(Array2::from_shape_fn(late.dim(), |(unit, stimulus)| {
            late[[unit, stimulus]] * (unit % 2) as f64
        }))
    });
    let own = compared(&recorded(&unseen, 0.2, 0), &unseen, 300)
        .unwrap()
        .own_rule
        .unwrap();
    assert_eq!(own.twin, None);
    assert!(own.indistinguishable_from.contains(&Family::NoLearning));
}

#[test]
fn a_rule_that_fails_or_gives_no_usable_change_is_refused_with_the_cause() {
    let analysis = recorded(&BACKWARD, 0.0, 0);
    let faulty = [
        (
            Function(|_, _| Err("out of luck".into())),
            "it failed: out of luck",
        ),
        (
            Function(|_, late| late_only(late.t().to_owned())),
            "has the shape (12, 40), where they have (40, 12)",
        ),
        (
            Function(|_, late| late_only((-late).mapv(f64::sqrt))),
            "late responses is NaN at [0, 0]",
        ),
        (
            Function(|early, late| Ok(Rates::new(early / 0.0, late.clone()))),
            "early responses is inf",
        ),
    ];
    for (rule, cause) in faulty {
        let error = compared(&analysis, &rule, 20).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Settings);
        assert!(
            error.to_string().contains("\"mine\"") && error.to_string().contains(cause),
            "{error}"
        );
    }
}
