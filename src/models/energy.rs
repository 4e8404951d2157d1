//! A linear neuron's energy balance, and the rule that climbs it (Luczak et al. 2022, Eqs. 4-7).

/// The constants of Eq. 4. Housekeeping is left out, since it has no gradient.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Metabolism {
    /// `b1` and `β1`: what the neuron's own activity costs.
    pub(crate) cost: (f64, f64),
    /// `b2` and `β2`: what the local population's activity brings in.
    pub(crate) supply: (f64, f64),
}

impl Metabolism {
    /// Eq. 4. `others` is the summed activity of the rest of the population.
    pub(crate) fn balance(&self, weights: &[f64], inputs: &[f64], others: f64) -> f64 {
        let (own, (b1, beta1), (b2, beta2)) = (activity(weights, inputs), self.cost, self.supply);
        b2 * (others + own).powf(beta2) - b1 * own.powf(beta1)
    }

    /// Eq. 6, for each synapse.
    pub(crate) fn gradient(&self, weights: &[f64], inputs: &[f64], others: f64) -> Vec<f64> {
        let own = activity(weights, inputs);
        inputs
            .iter()
            .map(|input| input * self.drive(own, others + own))
            .collect()
    }

    /// The bracket of Eq. 6.
    pub(crate) fn drive(&self, own: f64, population: f64) -> f64 {
        let ((b1, beta1), (b2, beta2)) = (self.cost, self.supply);
        beta2 * b2 * population.powf(beta2 - 1.0) - beta1 * b1 * own.powf(beta1 - 1.0)
    }
}

fn activity(weights: &[f64], inputs: &[f64]) -> f64 {
    weights
        .iter()
        .zip(inputs)
        .map(|(weight, input)| weight * input)
        .sum()
}
