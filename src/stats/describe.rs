//! Means, spreads and correlations. Whatever is undefined is `None`, never NaN.

/// A series whose spread is below this share of its magnitude is constant but for rounding.
const ROUNDING: f64 = 1e-9;

/// `x̄ = Σ x / n`
pub(crate) fn mean(values: &[f64]) -> Option<f64> {
    (!values.is_empty()).then(|| values.iter().sum::<f64>() / values.len() as f64)
}

/// `Σ (x − centre)²`
pub(super) fn sum_of_squares(values: &[f64], centre: f64) -> f64 {
    values.iter().map(|value| (value - centre).powi(2)).sum()
}

/// The sample standard deviation, `s = √(Σ (x − x̄)² / (n − 1))`.
pub(crate) fn sample_sd(values: &[f64]) -> Option<f64> {
    if values.len() < 2 {
        return None;
    }
    let squares = sum_of_squares(values, mean(values)?);
    let variance = squares / (values.len() - 1) as f64;
    Some(variance.sqrt())
}

/// The standard error of the mean, `s / √n`.
pub(crate) fn standard_error(values: &[f64]) -> Option<f64> {
    Some(sample_sd(values)? / (values.len() as f64).sqrt())
}

/// The value at position `share · (n − 1)` among the sorted values, interpolated between its two neighbours. That is
/// NumPy's default, and definition 7 of Hyndman & Fan (1996).
pub(crate) fn quantile(values: &[f64], share: f64) -> Option<f64> {
    let last = values.len().checked_sub(1)?;
    let mut sorted = values.to_vec();
    sorted.sort_unstable_by(f64::total_cmp);
    let position = share * last as f64;
    let below = sorted[position.floor() as usize];
    let above = sorted[position.ceil() as usize];
    Some(below + (above - below) * position.fract())
}

pub(crate) fn median(values: &[f64]) -> Option<f64> {
    quantile(values, 0.5)
}

/// Whether `n` values with this sum of `squares` about their `centre` are constant to within rounding.
#[inline]
pub(crate) fn is_flat(squares: f64, centre: f64, n: usize) -> bool {
    let rounding_variance = (ROUNDING * centre).powi(2).max(1e-24);
    squares <= n as f64 * rounding_variance
}

/// Pearson's correlation, `r = Σ (x − x̄)(y − ȳ) / √(Σ (x − x̄)² · Σ (y − ȳ)²)`.
///
/// It is undefined for a constant series, and for one that holds NaN.
pub(crate) fn pearson(x: &[f64], y: &[f64]) -> Option<f64> {
    assert_eq!(x.len(), y.len());
    let mean_x = mean(x)?;
    let mean_y = mean(y)?;
    let mut squares_x = 0.0;
    let mut squares_y = 0.0;
    let mut products = 0.0;
    for (x, y) in x.iter().zip(y) {
        let deviation_x = x - mean_x;
        let deviation_y = y - mean_y;
        squares_x += deviation_x * deviation_x;
        squares_y += deviation_y * deviation_y;
        products += deviation_x * deviation_y;
    }
    if is_flat(squares_x, mean_x, x.len()) || is_flat(squares_y, mean_y, y.len()) {
        return None;
    }
    let r = products / (squares_x * squares_y).sqrt();
    r.is_finite().then(|| r.clamp(-1.0, 1.0))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_correlation_with_a_series_that_is_constant_but_for_rounding_is_undefined() {
        assert_eq!(pearson(&[0.1 + 0.2, 0.3, 0.3], &[1.0, 2.0, 3.0]), None);
        assert_eq!(pearson(&[0.0, 1e-17, 0.0], &[1.0, 2.0, 3.0]), None);
        assert_eq!(pearson(&[f64::NAN, 1.0, 2.0], &[1.0, 2.0, 3.0]), None);
        assert_eq!(pearson(&[3.0, 2.0, 1.0], &[1.0, 2.0, 3.0]), Some(-1.0));
    }

    #[test]
    fn quantiles_interpolate() {
        assert_eq!(median(&[4.0, 1.0, 2.0, 3.0]), Some(2.5));
        assert_eq!(quantile(&[0.0, 10.0], 0.25), Some(2.5));
        assert_eq!(median(&[]), None);
    }
}
