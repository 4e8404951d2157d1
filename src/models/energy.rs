//! A neuron's energy balance, and the rule that climbs it (Luczak et al. 2022, Eqs. 4-7; Luczak & Kubo 2021, Eqs. S1-S5).

/// `factor · activity ^ exponent`.
#[derive(Debug, Clone, Copy)]
pub(crate) struct PowerLaw {
    pub(crate) factor: f64,
    pub(crate) exponent: f64,
}

impl PowerLaw {
    fn at(self, activity: f64) -> f64 {
        self.factor * activity.powf(self.exponent)
    }

    fn slope(self, activity: f64) -> f64 {
        self.exponent * self.factor * activity.powf(self.exponent - 1.0)
    }
}

/// The constants of Eq. 4. Housekeeping is left out, since it has no gradient.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Metabolism {
    /// `b1` and `β1`: what the neuron's own activity costs.
    pub(crate) cost: PowerLaw,
    /// `b2` and `β2`: what the local population's activity brings in.
    pub(crate) supply: PowerLaw,
}

/// A rectified neuron among others. While its summed input is positive, it is the paper's linear one.
#[derive(Debug, Clone)]
pub(crate) struct Neuron {
    pub(crate) weights: Vec<f64>,
    pub(crate) inputs: Vec<f64>,
    /// `λ` of Eq. S2: the activity that counts, over that of now. It is 1 for the present balance.
    pub(crate) growth: f64,
    /// The summed activity of the rest of the population.
    pub(crate) others: f64,
}

impl Neuron {
    fn activity(&self) -> f64 {
        let summed: f64 = self
            .weights
            .iter()
            .zip(&self.inputs)
            .map(|(weight, input)| weight * input)
            .sum();
        self.growth * summed.max(0.0)
    }

    fn times_inputs(&self, signal: f64) -> Vec<f64> {
        self.inputs.iter().map(|input| input * signal).collect()
    }
}

impl Metabolism {
    /// Eqs. 4 and S2.
    pub(crate) fn balance(&self, neuron: &Neuron) -> f64 {
        let own = neuron.activity();
        self.supply.at(neuron.others + own) - self.cost.at(own)
    }

    /// Eqs. 6 and S3, for each synapse. A silent neuron's weights do not matter.
    pub(crate) fn gradient(&self, neuron: &Neuron) -> Vec<f64> {
        let own = neuron.activity();
        let slope = if own > 0.0 { neuron.growth } else { 0.0 };
        neuron.times_inputs(slope * self.drive(own, neuron.others + own))
    }

    /// The bracket of Eq. 6.
    pub(crate) fn drive(&self, own: f64, population: f64) -> f64 {
        self.supply.slope(population) - self.cost.slope(own)
    }

    /// Eq. S5, `α3 · input · (α4 · others − predicted)`, which is to be the gradient where both exponents are 2.
    pub(crate) fn predictive_rule(&self, neuron: &Neuron) -> Vec<f64> {
        let excess = self.cost.factor - self.supply.factor;
        let alpha_3 = 2.0 * neuron.growth * excess;
        let alpha_4 = self.supply.factor / excess;
        neuron.times_inputs(alpha_3 * (alpha_4 * neuron.others - neuron.activity()))
    }
}
