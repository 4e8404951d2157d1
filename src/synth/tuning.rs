//! How strongly a synthetic unit responds to one condition.

/// The mean spikes of a typical unit's early and late volleys.
pub(super) const EARLY_SPIKES: f64 = 0.65;
pub(super) const LATE_SPIKES: f64 = 0.7;

/// The mean spikes of a unit's two volleys, for one condition or kind of packet.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Tuning {
    pub(crate) early: f64,
    /// As the session begins.
    pub(crate) late: f64,
    /// What packets would give in the late volley after this early one.
    pub(crate) expected: f64,
    /// The late volley's steady change over the whole session, as a share of itself.
    pub(crate) growth: f64,
}

impl Tuning {
    pub(super) fn scaled(self, factors: Factors) -> Self {
        Self {
            early: self.early * factors.early,
            late: self.late * factors.late,
            ..self
        }
    }
}

/// The factors on a response's two volleys.
#[derive(Debug, Clone, Copy)]
pub(super) struct Factors {
    pub(super) early: f64,
    pub(super) late: f64,
}

impl Factors {
    pub(super) const NONE: Self = Self::both(1.0);

    pub(super) const fn both(factor: f64) -> Self {
        Self {
            early: factor,
            late: factor,
        }
    }

    pub(super) const fn late(factor: f64) -> Self {
        Self {
            early: 1.0,
            late: factor,
        }
    }
}

/// The mean of `value` over the onsets (edge 0) or the offsets (edge 1).
pub(super) fn edge_mean(conditions: &[Tuning], edge: usize, value: impl Fn(&Tuning) -> f64) -> f64 {
    let values = conditions.iter().skip(edge).step_by(2).map(value);
    values.sum::<f64>() / (conditions.len() / 2) as f64
}
