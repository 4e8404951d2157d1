//! Fig. 5: as the output variance grows, the weight change turns towards that of backpropagation.

use rand::Rng;
use rayon::prelude::*;

use crate::Result;
use crate::experiments::settings::settings;
use crate::experiments::table::row;
use crate::experiments::{About, Context, Experiment, Needs, Outcome, Table};
use crate::models::Matrix;
use crate::models::coding::{Activation, Inference, Network, State};
use crate::stats::random::stream;
use crate::stats::{mean, median};

settings! {
    /// `coding-angle`: Predictive coding approaches backpropagation.
    ///
    /// After Whittington & Bogacz 2017, Fig. 5.
    CodingAngle {
        /// Variances of the output node
        variances: Vec<f64> = vec![1.0, 8.0, 256.0], [0.01, 1e6];
        /// Training samples
        samples: usize = 300, [1, 1e5];
        /// Values of each weight
        grid: usize = 20, [2, 200];
        /// They are the middles of equal cells between minus and plus this
        reach: f64 = 2.5, [0.01, 10];
    }
}

/// One pair of weights, under one variance.
struct Point {
    weights: [f64; 2],
    /// In degrees. There is none where either change is zero.
    angle: Option<f64>,
    /// Of backpropagation, and of predictive coding.
    objectives: [f64; 2],
    converged: bool,
}

impl Experiment for CodingAngle {
    const ABOUT: About = About {
        name: "coding-angle",
        title: "Predictive coding approaches backpropagation",
        source: "Whittington & Bogacz 2017, Fig. 5",
        needs: Needs::Nothing,
        example: "--variances 1,100",
    };

    fn run(&self, context: &Context) -> Result<Outcome> {
        let random = &mut stream(context.seed, "samples", 0);
        let inputs = Matrix::<f64>::from_fn(self.samples, 1, |_, _| random.gen_range(-5.0..5.0));
        let targets = Matrix::from_fn(self.samples, 1, |row, _| inputs.row(row)[0].tanh().tanh());
        let network = Network::new(&[1, 1, 1], Activation::Tanh, random);
        let weight = |index: usize| {
            self.reach * ((2 * index + 1) as f64 - self.grid as f64) / self.grid as f64
        };

        let columns = [
            "variance",
            "hidden_weight",
            "output_weight",
            "angle_degrees",
            "backpropagation_objective",
            "coding_objective",
        ];
        let (mut outcome, mut table, progress) = (
            Outcome::default(),
            Table::new("angles", &columns),
            context.progress,
        );
        progress.stage(
            "Relaxing",
            (self.variances.len() * self.grid * self.grid) as u64,
        );
        for &variance in &self.variances {
            let point = |index: usize| {
                let weights = [weight(index % self.grid), weight(index / self.grid)];
                let point = compare(network.clone(), weights, variance, (&inputs, &targets));
                progress.step(1)?;
                Ok(point)
            };
            let points: Vec<Point> = (0..self.grid * self.grid)
                .into_par_iter()
                .map(point)
                .collect::<Result<_>>()?;
            for &Point {
                weights: [hidden, output],
                angle,
                objectives: [exact, coding],
                ..
            } in &points
            {
                table.push(row![variance, hidden, output, angle, exact, coding]);
            }
            let angles: Vec<f64> = points.iter().filter_map(|point| point.angle).collect();
            let largest = angles.iter().copied().reduce(f64::max);
            for (name, value) in [
                ("mean", mean(&angles)),
                ("median", median(&angles)),
                ("largest", largest),
            ] {
                let description = format!("Variance {variance}: {name} angle (degrees)");
                let claim = (name == "mean").then_some("towards 0 as variance grows");
                outcome
                    .check(format!("{name}_angle_{variance}"), description, value)
                    .claimed(claim);
            }
            let unsettled = points.iter().filter(|point| !point.converged).count();
            for (count, what) in [
                (points.len() - angles.len(), "have no gradient, so no angle"),
                (unsettled, "did not converge"),
            ] {
                if count > 0 {
                    outcome.warnings.push(format!(
                        "Variance {variance}: pairs of weights that {what}: {count}."
                    ));
                }
            }
        }
        outcome.tables.push(table);
        outcome.note(format!(
            "The network has one tanh node in each of three layers, and no biases. There are {} inputs, uniform from −5 to 5, \
             with targets tanh(tanh(input)). Each relaxes until its gradient is under 1e-6 over the variance. The angle is \
             between the two rules' changes to the pair of weights, summed over the samples.",
            self.samples
        ));
        outcome.note("Assumed, since the paper's text gives neither: the grid of weights, and that a step is halved when F falls.");
        Ok(outcome)
    }
}

fn compare(
    mut network: Network<f64>,
    weights: [f64; 2],
    variance: f64,
    (inputs, targets): (&Matrix<f64>, &Matrix<f64>),
) -> Point {
    network
        .links
        .iter_mut()
        .zip(weights)
        .for_each(|(link, weight)| link.weights.row_mut(0)[0] = weight);
    network.set_variances(2, |_| variance);
    let change = |state: &State<f64>| [0, 1].map(|link| state.weight_change(link).row(0)[0]);
    let mut state = State::new(&network);
    state.begin(&network, inputs.view());
    state.backpropagate(&network, targets.view());
    let ([a, b], squares) = (
        change(&state),
        (0..inputs.rows())
            .map(|row| state.errors(2).row(row)[0].powi(2))
            .sum::<f64>(),
    );

    state.begin(&network, inputs.view());
    state.clamp(&network, 2, [0], targets.view());
    let converged = state.relax(&network, Inference::to_convergence(variance));
    let [c, d] = change(&state);
    // The arc tangent keeps its precision at small angles, where the arc cosine does not.
    let angle = (a * d - b * c).abs().atan2(a * c + b * d).to_degrees();
    let has_angle = a.hypot(b).min(variance * c.hypot(d)) > 1e-9;
    Point {
        weights,
        angle: has_angle.then_some(angle),
        objectives: [-squares / 2.0, state.objective()],
        converged,
    }
}
