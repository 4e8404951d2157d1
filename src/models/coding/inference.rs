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
