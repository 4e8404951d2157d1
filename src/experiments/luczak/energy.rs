//! Eqs. 4-7: is Eq. 6 the gradient of the energy balance, and how well does the linear rule stand in for it?

use rand::Rng;

use crate::Result;
use crate::experiments::settings::settings;
use crate::experiments::table::row;
use crate::experiments::{About, Context, Experiment, Needs, Outcome, Table};
use crate::models::energy::{Metabolism, Neuron, PowerLaw};
use crate::stats::random::stream;
use crate::stats::{median, pearson};

/// The ranges that the paper gives for the exponents of the cost and of the supply, in tenths.
const COST_EXPONENTS: std::ops::RangeInclusive<u8> = 17..=48;
const SUPPLY_EXPONENTS: std::ops::RangeInclusive<u8> = 17..=27;
const SYNAPSES: usize = 10;

settings! {
    /// `energy`: The rule as a gradient of a neuron's energy balance.
    ///
    /// After Luczak, McNaughton & Kubo 2022, Eqs. 4-7.
    Energy {
        /// Random neurons on which the gradient is checked
        neurons: usize = 1000, [1, 1e6];
        /// Levels of activity between 0 and 1 at which the two rules are compared
        levels: usize = 50, [2, 300];
    }
}

impl Experiment for Energy {
    const ABOUT: About = About {
        name: "energy",
        title: "The rule as a gradient of a neuron's energy balance",
        source: "Luczak, McNaughton & Kubo 2022, Eqs. 4-7",
        needs: Needs::Nothing,
        example: "--levels 100",
    };

    fn run(&self, context: &Context) -> Result<Outcome> {
        let levels: Vec<f64> = (0..self.levels)
            .map(|level| (level as f64 + 0.5) / self.levels as f64)
            .collect();
        let pairs: Vec<(f64, f64)> = levels
            .iter()
            .flat_map(|&own| levels.iter().map(move |&all| (own, all)))
            .filter(|(own, all)| own != all)
            .collect();
        let linear: Vec<f64> = pairs.iter().map(|(own, all)| all - own).collect();
        let mut exponents = Table::new(
            "exponents",
            &[
                "beta_1",
                "beta_2",
                "r",
                "same_sign_percent",
                "largest_difference",
            ],
        );
        for (beta1, beta2) in COST_EXPONENTS
            .flat_map(|a| SUPPLY_EXPONENTS.map(move |b| (f64::from(a) / 10.0, f64::from(b) / 10.0)))
        {
            context.progress.check()?;
            // With these constants the bracket of Eq. 6 is the expression that the paper linearises.
            let metabolism = Metabolism {
                cost: PowerLaw {
                    factor: 1.0 / beta1,
                    exponent: beta1,
                },
                supply: PowerLaw {
                    factor: 1.0 / beta2,
                    exponent: beta2,
                },
            };
            let exact: Vec<f64> = pairs
                .iter()
                .map(|&(own, all)| metabolism.drive(own, all))
                .collect();
            let same_sign = exact
                .iter()
                .zip(&linear)
                .filter(|(a, b)| *a * *b > 0.0)
                .count() as f64
                / pairs.len() as f64;
            let largest = largest_difference(&exact, &linear);
            exponents.push(row![
                beta1,
                beta2,
                pearson(&exact, &linear),
                100.0 * same_sign,
                largest
            ]);
        }

        let mut outcome = Outcome::default();
        let mut errors = Vec::new();
        for neuron in 0..self.neurons {
            context.progress.check()?;
            errors.push(Errors::of_random_neuron(context.seed, neuron));
        }
        let mut exact = |name: &str, what: &str, error: fn(&Errors) -> f64| {
            let largest = errors.iter().map(error).reduce(f64::max);
            outcome
                .check(name, format!("{what}: largest error"), largest)
                .claimed("exact");
        };
        exact(
            "gradient_error",
            "Eq. 6 against central differences of Eq. 4",
            |errors| errors.present,
        );
        exact(
            "rectified_gradient_error",
            "The same for a rectified neuron",
            |errors| errors.rectified,
        );
        exact(
            "future_gradient_error",
            "For future activity, Eq. S3 against Eq. S2",
            |errors| errors.future,
        );
        exact(
            "future_rule_error",
            "Eq. S5 against Eq. S3, with both exponents at 2",
            |errors| errors.rule,
        );
        let [r, same_sign] = ["r", "same_sign_percent"].map(|column| exponents.numbers(column));
        let lowest = |values: &[f64]| values.iter().copied().reduce(f64::min);
        outcome
            .check(
                "median_r",
                "Eq. 7 against Eq. 6: median r over the exponents",
                median(&r),
            )
            .claimed("well approximated");
        outcome.check("lowest_r", "The lowest r", lowest(&r));
        outcome.check(
            "median_same_sign_percent",
            "Both change a weight the same way: median (%)",
            median(&same_sign),
        );
        outcome.check(
            "lowest_same_sign_percent",
            "The lowest (%)",
            lowest(&same_sign),
        );
        outcome.note(
            "The paper's Suppl. Fig. 5 was not available. Assumed: the neuron's and the population's activity lie on an \
             even grid from 0 to 1, without the points at which they are equal.",
        );
        outcome.note(
            "Eqs. S1 to S6 are those of Luczak & Kubo 2021. The last step, to Eq. S6, takes the population's activity for the \
             neuron's own. That is an assumption about tissue, and no arithmetic can check it.",
        );
        Ok(Outcome {
            tables: vec![exponents],
            ..outcome
        })
    }
}

/// How far each derivation is off, at one neuron's worst synapse.
struct Errors {
    present: f64,
    rectified: f64,
    future: f64,
    rule: f64,
}

impl Errors {
    fn of_random_neuron(seed: u64, index: usize) -> Self {
        let mut random = stream(seed, "energy", index as u64);
        let mut law = |exponents| PowerLaw {
            factor: random.gen_range(0.5..2.0),
            exponent: f64::from(random.gen_range::<u8, _>(exponents)) / 10.0,
        };
        let metabolism = Metabolism {
            cost: law(COST_EXPONENTS),
            supply: law(SUPPLY_EXPONENTS),
        };
        let [weights, inputs] = [0.2, 1.0].map(|most| {
            (0..SYNAPSES)
                .map(|_| random.gen_range(0.01..most))
                .collect()
        });
        let present = Neuron {
            weights,
            inputs,
            growth: 1.0,
            others: random.gen_range(0.0..1.0),
        };
        let future = Neuron {
            growth: random.gen_range(0.5..1.5),
            ..present.clone()
        };
        // With weights of both signs, about half of these neurons are silent.
        let mut rectified = present.clone();
        rectified
            .weights
            .iter_mut()
            .step_by(2)
            .for_each(|weight| *weight = -*weight);

        let mut quadratic = metabolism;
        quadratic.cost.exponent = 2.0;
        quadratic.supply.exponent = 2.0;
        Self {
            present: gradient_error(&metabolism, &present),
            rectified: gradient_error(&metabolism, &rectified),
            future: gradient_error(&metabolism, &future),
            rule: largest_difference(
                &quadratic.predictive_rule(&future),
                &quadratic.gradient(&future),
            ),
        }
    }
}

/// The largest difference between the gradient and central differences.
fn gradient_error(metabolism: &Metabolism, neuron: &Neuron) -> f64 {
    const NUDGE: f64 = 1e-6;
    let slope = |synapse: usize| {
        let [above, below] = [NUDGE, -NUDGE].map(|nudge| {
            let mut nudged = neuron.clone();
            nudged.weights[synapse] += nudge;
            metabolism.balance(&nudged)
        });
        (above - below) / (2.0 * NUDGE)
    };
    let slopes: Vec<f64> = (0..SYNAPSES).map(slope).collect();
    largest_difference(&metabolism.gradient(neuron), &slopes)
}

fn largest_difference(a: &[f64], b: &[f64]) -> f64 {
    a.iter()
        .zip(b)
        .map(|(a, b)| (a - b).abs())
        .fold(0.0, f64::max)
}
