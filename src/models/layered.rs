//! The rate network of Luczak et al. (2022) with any number of hidden layers, and with lateral weights if wanted.
//!
//! Units, phases and the predictive rule are those of [`rate`](super::rate), which is far quicker for its one hidden
//! layer. All weights between units are symmetric.

use rand::Rng;

use super::kernels::{Matrix, Rows, add_weighted, multiply, multiply_sparse, relax};
use super::optimiser::{Method, Optimiser, Outer, Step};
use super::predictor::{Fit, Predictor};
use crate::stats::random::Generator;

const EULER_STEP: f64 = 0.1;
const STEPS: usize = 120;
/// How often a unit reads its own activity in order to predict. The outputs are clamped one step after the last reading.
const READINGS: usize = 12;
/// The learning rates of the first layer's input, and of all else.
const INPUT_RATE: f64 = 0.03;
const RATE: f64 = 0.02;

/// For each layer, a row for each example.
type Activity = Vec<Matrix<f32>>;

pub(crate) struct Network {
    /// The hidden layers, and then the outputs.
    layers: Vec<Layer>,
    /// The steps from one reading to the next. The paper has 1.
    pub(crate) read_every: usize,
}

/// The two parts of a layer's surprise, each as a mean absolute difference from the free state.
pub(crate) struct Surprise {
    pub(crate) prediction_error: f64,
    /// The effect of clamping, which alone says anything about the targets.
    pub(crate) teaching_signal: f64,
}

struct Layer {
    /// A row for each unit of the layer below, or for each input.
    forward: Synapses,
    /// The transpose of the next layer's forward weights, which [`Network::refresh`] keeps up.
    feedback: Option<Matrix<f32>>,
    lateral: Option<Synapses>,
    bias: Matrix<f32>,
}

struct Synapses {
    weights: Matrix<f32>,
    optimiser: Optimiser<f32>,
}

impl Synapses {
    fn new(weights: Matrix<f32>) -> Self {
        Self {
            optimiser: Optimiser::new(Method::AdaGrad, &weights),
            weights,
        }
    }

    /// Moves the weights along the mean over all examples of `pre` times `post`, for each pair that is given.
    fn learn(&mut self, pairs: &[(Rows<f32>, &Matrix<f32>)], rate: f64) {
        let mut terms = Vec::new();
        for (pre, post) in pairs {
            terms.extend((0..post.rows()).map(|example| Outer {
                factors: pre.row(example, self.weights.rows()),
                row: post.padded_row(example),
            }));
        }
        let step = Step {
            scale: 1.0 / terms.len() as f64,
            rate,
            number: 1,
        };
        self.optimiser.ascend(&mut self.weights, &terms, step);
    }
}

impl Network {
    /// `sizes` runs from the inputs to the outputs, with at least one layer between. Forward weights are uniform within
    /// `√(6 / (senders + receivers))`. Lateral weights and biases start at zero.
    pub(crate) fn new(sizes: &[usize], has_lateral: bool, random: &mut Generator) -> Self {
        let layer = |level: usize| {
            let (below, size, above) = (sizes[level - 1], sizes[level], sizes.get(level + 1));
            let limit = (6.0 / (below + size) as f64).sqrt();
            Layer {
                forward: Synapses::new(Matrix::from_fn(below, size, |_, _| {
                    random.gen_range(-limit..limit)
                })),
                feedback: above.map(|&above| Matrix::zeros(above, size)),
                lateral: (has_lateral && above.is_some())
                    .then(|| Synapses::new(Matrix::zeros(size, size))),
                bias: Matrix::zeros(1, size),
            }
        };
        let mut network = Self {
            layers: (1..sizes.len()).map(layer).collect(),
            read_every: 1,
        };
        network.refresh();
        network
    }

    /// Everything that learning changes. Call [`Self::refresh`] after changing it.
    pub(crate) fn state(&mut self) -> Vec<&mut Matrix<f32>> {
        let mut state = Vec::new();
        for layer in &mut self.layers {
            for synapses in std::iter::once(&mut layer.forward).chain(&mut layer.lateral) {
                state.extend([&mut synapses.weights, &mut synapses.optimiser.memory]);
            }
            state.push(&mut layer.bias);
        }
        state
    }

    pub(crate) fn refresh(&mut self) {
        for level in 1..self.layers.len() {
            let (lower, upper) = self.layers.split_at_mut(level);
            if let Some(feedback) = &mut lower[level - 1].feedback {
                feedback.copy_transposed(&upper[0].forward.weights);
            }
        }
    }

    /// The outputs at the end of the free phase, a row for each input.
    pub(crate) fn outputs(&self, inputs: Rows<f32>) -> Matrix<f32> {
        let mut presentation = Presentation::new(self, inputs);
        presentation.run(STEPS);
        presentation.activity.swap_remove(self.layers.len() - 1)
    }

    /// For each layer, its units' predictors of where the free phase ends.
    pub(crate) fn fit_predictors(&self, inputs: Rows<f32>) -> Vec<Predictor> {
        let mut presentation = Presentation::new(self, inputs);
        let mut traces = presentation.trace_early_steps();
        presentation.run(self.late_steps());
        presentation.record(READINGS, &mut traces);
        let fit = |traces: &Matrix<f32>| {
            let mut fit = Fit::new(traces.columns(), READINGS);
            fit.absorb(traces);
            fit.solve(1.0)
        };
        traces.iter().map(fit).collect()
    }

    /// For each layer, how far its predictions miss, beside how far clamping moves it.
    pub(crate) fn probe(
        &self,
        inputs: Rows<f32>,
        targets: &Matrix<f32>,
        predictors: &[Predictor],
    ) -> Vec<Surprise> {
        let mut presentation = Presentation::new(self, inputs);
        let traces = presentation.trace_early_steps();
        let free = presentation.clone().end_free();
        let clamped = presentation.end_clamped(targets);
        let of_layer = |level: usize| {
            let predicted = predict((&predictors[level], &traces[level]));
            Surprise {
                prediction_error: mean_distance(&predicted, &free[level]),
                teaching_signal: mean_distance(&clamped[level], &free[level]),
            }
        };
        (0..self.layers.len()).map(of_layer).collect()
    }

    fn late_steps(&self) -> usize {
        STEPS - READINGS * self.read_every
    }

    /// One update by the predictive rule. Without predictors, predictions are perfect.
    pub(crate) fn learn(
        &mut self,
        inputs: Rows<f32>,
        targets: &Matrix<f32>,
        predictors: Option<&[Predictor]>,
    ) {
        let mut presentation = Presentation::new(self, inputs);
        let traces = presentation.trace_early_steps();
        let expected = match predictors {
            Some(predictors) => predictors.iter().zip(&traces).map(predict).collect(),
            None => presentation.clone().end_free(),
        };
        let clamped = presentation.end_clamped(targets);

        for (level, layer) in self.layers.iter_mut().enumerate() {
            let mut surprise = clamped[level].clone();
            add_weighted(surprise.all_mut(), &[(-1.0, expected[level].all())]);
            match level {
                0 => layer.learn(inputs, &clamped[level], &surprise, INPUT_RATE),
                _ => layer.learn(clamped[level - 1].view(), &clamped[level], &surprise, RATE),
            }
        }
        self.refresh();
    }
}

impl Layer {
    fn learn(
        &mut self,
        below: Rows<f32>,
        clamped: &Matrix<f32>,
        surprise: &Matrix<f32>,
        rate: f64,
    ) {
        self.forward.learn(&[(below, surprise)], rate);
        if let Some(lateral) = &mut self.lateral {
            // Each weight takes the mean of what its two directions would learn, and no unit hears itself.
            lateral.learn(
                &[(clamped.view(), surprise), (surprise.view(), clamped)],
                RATE,
            );
            for unit in 0..lateral.weights.rows() {
                lateral.weights.row_mut(unit)[unit] = 0.0;
            }
        }
        let share = rate as f32 / surprise.rows() as f32;
        for example in 0..surprise.rows() {
            for (bias, surprise) in self.bias.row_mut(0).iter_mut().zip(surprise.row(example)) {
                *bias += share * surprise;
            }
        }
    }
}

fn mean_distance(a: &Matrix<f32>, b: &Matrix<f32>) -> f64 {
    let pairs = (0..a.rows()).flat_map(|row| a.row(row).iter().zip(b.row(row)));
    let total: f64 = pairs.map(|(a, b)| f64::from(a - b).abs()).sum();
    total / (a.rows() * a.columns()) as f64
}

/// One layer's predictions, a row for each example.
fn predict((predictor, traces): (&Predictor, &Matrix<f32>)) -> Matrix<f32> {
    let mut predicted = Matrix::zeros(traces.rows() / (READINGS + 1), traces.columns());
    for example in 0..predicted.rows() {
        predictor.predict(traces, example * (READINGS + 1), predicted.row_mut(example));
    }
    predicted
}

/// Some examples moving through time together.
#[derive(Clone)]
struct Presentation<'a> {
    network: &'a Network,
    /// What each layer gets whatever the other units do: its bias, and for the first also the inputs.
    drives: Activity,
    activity: Activity,
    is_clamped: bool,
}

impl<'a> Presentation<'a> {
    fn new(network: &'a Network, inputs: Rows<f32>) -> Self {
        let layers = &network.layers;
        let same_bias = vec![0; inputs.count()];
        let mut drives: Activity = layers
            .iter()
            .map(|layer| layer.bias.select(&same_bias))
            .collect();
        multiply_sparse(
            drives[0].all_mut(),
            layers[0].bias.all(),
            inputs,
            &layers[0].forward.weights,
        );
        let at_rest = |layer: &Layer| Matrix::zeros(inputs.count(), layer.bias.columns());
        Self {
            network,
            drives,
            activity: layers.iter().map(at_rest).collect(),
            is_clamped: false,
        }
    }

    /// Goes on from the early steps to the end of the free phase.
    fn end_free(mut self) -> Activity {
        self.run(self.network.late_steps());
        self.activity
    }

    /// Goes on from the early steps, with the outputs clamped after one more.
    fn end_clamped(mut self, targets: &Matrix<f32>) -> Activity {
        self.run(1);
        self.activity[self.network.layers.len() - 1] = targets.clone();
        self.is_clamped = true;
        self.run(self.network.late_steps() - 1);
        self.activity
    }

    fn run(&mut self, steps: usize) {
        let moving = self.activity.len() - usize::from(self.is_clamped);
        for _ in 0..steps {
            // Every layer reads the old activity.
            let moved: Activity = (0..moving).map(|level| self.moved(level)).collect();
            self.activity.splice(..moving, moved);
        }
    }

    fn moved(&self, level: usize) -> Matrix<f32> {
        let layer = &self.network.layers[level];
        let mut heard = Vec::new();
        heard.extend(
            level
                .checked_sub(1)
                .map(|below| (below, &layer.forward.weights)),
        );
        heard.extend(layer.feedback.as_ref().map(|weights| (level + 1, weights)));
        heard.extend(
            layer
                .lateral
                .as_ref()
                .map(|lateral| (level, &lateral.weights)),
        );
        let (last, last_weights) = heard.pop().expect("every layer has a neighbour");

        let mut summed = self.drives[level].clone();
        for (source, weights) in heard {
            let so_far = summed.clone();
            multiply(
                summed.view_mut(),
                Some(so_far.view()),
                self.activity[source].view(),
                weights,
            );
        }
        let mut moved = self.activity[level].clone();
        relax(
            moved.view_mut(),
            EULER_STEP,
            summed.view(),
            self.activity[last].view(),
            last_weights,
        );
        moved
    }

    /// Takes the early steps. Each example gets a row for each reading, and a spare one for the last step.
    fn trace_early_steps(&mut self) -> Activity {
        let room =
            |layer: &Matrix<f32>| Matrix::zeros(layer.rows() * (READINGS + 1), layer.columns());
        let mut traces: Activity = self.activity.iter().map(room).collect();
        for reading in 0..READINGS {
            self.run(self.network.read_every);
            self.record(reading, &mut traces);
        }
        traces
    }

    fn record(&self, row: usize, traces: &mut Activity) {
        for (activity, traces) in self.activity.iter().zip(traces) {
            for example in 0..activity.rows() {
                traces
                    .row_mut(example * (READINGS + 1) + row)
                    .copy_from_slice(activity.row(example));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::stats::random::stream;

    const SIZES: [usize; 4] = [6, 18, 5, 3];

    /// After a few updates, so that the lateral weights and the biases are not zero.
    fn trained() -> (Network, Matrix<f32>) {
        let random = &mut stream(1, "test", 0);
        let mut network = Network::new(&SIZES, true, random);
        let inputs = Matrix::from_fn(7, SIZES[0], |_, _| random.r#gen());
        let targets = Matrix::from_fn(7, SIZES[3], |example, output| {
            f64::from(example % 3 == output)
        });
        for _ in 0..5 {
            network.learn(inputs.view(), &targets, None);
        }
        (network, inputs)
    }

    #[test]
    fn the_free_phase_is_the_obvious_loop() {
        let (network, inputs) = trained();
        let mut activity: Vec<Vec<f32>> = SIZES.iter().map(|&size| vec![0.0; size]).collect();
        activity[0] = inputs.row(6).to_vec();
        for _ in 0..STEPS {
            let old = activity.clone();
            for (level, layer) in (1..).zip(&network.layers) {
                for unit in 0..SIZES[level] {
                    let mut summed = layer.bias.row(0)[unit];
                    for (from, sent) in old[level - 1].iter().enumerate() {
                        summed += sent * layer.forward.weights.row(from)[unit];
                    }
                    if let (Some(above), Some(lateral)) =
                        (network.layers.get(level), &layer.lateral)
                    {
                        let heard = above.forward.weights.row(unit).iter().zip(&old[level + 1]);
                        let beside = lateral.weights.row(unit).iter().zip(&old[level]);
                        summed += heard
                            .chain(beside)
                            .map(|(weight, sent)| weight * sent)
                            .sum::<f32>();
                    }
                    activity[level][unit] +=
                        0.1 * (1.0 / (1.0 + (-summed).exp()) - old[level][unit]);
                }
            }
        }
        let outputs = network.outputs(inputs.view());
        for (fast, obvious) in outputs.row(6).iter().zip(&activity[3]) {
            assert!((fast - obvious).abs() < 1e-4, "{fast} and {obvious}");
        }
    }

    #[test]
    fn lateral_weights_learn_and_stay_symmetric_with_no_unit_hearing_itself() {
        let (network, _) = trained();
        let lateral = &network.layers[0].lateral.as_ref().unwrap().weights;
        assert!(!lateral.is_within(0.01));
        for a in 0..lateral.rows() {
            assert_eq!(lateral.row(a)[a], 0.0);
            assert!((0..a).all(|b| (lateral.row(a)[b] - lateral.row(b)[a]).abs() < 1e-4));
        }
    }
}
