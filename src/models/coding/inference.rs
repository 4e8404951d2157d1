//! How long the steps of inference are, and when they end.

/// Euler steps on `F`. Each example has its own step size.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Inference {
    pub(crate) step_size: f64,
    pub(crate) most_steps: usize,
    /// An example is at rest once no free node's gradient exceeds this.
    pub(crate) tolerance: f64,
    pub(crate) halving: Halving,
}

/// The sign that an example's steps are too long.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Halving {
    /// A step lowered `F` by more than rounding can. This suits a relaxation to the fixed point. But where
    /// the output's error makes up nearly all of `F`, hidden errors can grow a thousandfold before it shows.
    WhenObjectiveFalls,
    /// The largest change of a node would exceed that of the step before, which is the paper's rule. It acts at once, and
    /// so suits a network that learns after a fixed number of steps while its weights grow.
    WhenChangeGrows,
}

impl Inference {
    /// The paper's relaxation to the fixed point, for this output variance.
    pub(crate) fn to_convergence(variance: f64) -> Self {
        Self {
            step_size: 0.2,
            most_steps: 1_000_000,
            tolerance: 1e-6 / variance,
            halving: Halving::WhenObjectiveFalls,
        }
    }
}

/// How far inference has come for one example.
#[derive(Debug, Clone, Copy)]
pub(super) struct Example {
    /// `−F`.
    pub(super) energy: f64,
    /// What is left of the step size after halving.
    pub(super) pace: f64,
    /// The largest gradient of a free node.
    pub(super) steepest: f64,
    /// That gradient times the pace, at the step before.
    last_change: f64,
}

impl Example {
    pub(super) fn new(energy: f64) -> Self {
        Self {
            energy,
            pace: 1.0,
            steepest: 0.0,
            last_change: f64::INFINITY,
        }
    }

    pub(super) fn is_moving(&self, inference: Inference) -> bool {
        self.steepest > inference.tolerance
    }

    /// One halving for each step is too slow: an unstable mode can grow tenfold in a step.
    pub(super) fn halve_while_change_grows(&mut self) {
        while self.pace * self.steepest > self.last_change {
            self.pace /= 2.0;
        }
        self.last_change = self.pace * self.steepest;
    }
}
