//! Onsets that were rounded when their table was saved, while another column still has the exact moments.

use crate::Time;
use crate::io::read::reader::Reader;
use crate::io::read::table::Table;
use crate::parse::names::{Role, Stated};
use crate::parse::quote;

/// A finer grid does little harm.
const FINEST_GRID: Time = Time::from_millis(10);

/// Warns if the `onsets` of the column `used` lie on a grid, and differ from another column by no more than its step.
pub(super) fn check(
    table: &Table,
    onsets: &[Option<Time>],
    used: Option<usize>,
    reader: &mut Reader,
) {
    let sizes = onsets.iter().flatten().map(|&onset| onset.max(-onset));
    let common = sizes.fold(Time::ZERO, Time::common_divisor);
    // Rounding is to a power of ten.
    let mut powers = [1000, 100, 10].map(Time::from_millis).into_iter();
    let Some(grid) =
        powers.find(|grid| common >= FINEST_GRID && common.nanos() % grid.nanos() == 0)
    else {
        return;
    };
    let is_moment = |&column: &usize| {
        Some(column) != used && matches!(table.role(column), Some(Role::Time | Role::Onset))
    };
    for column in (0..table.names.len()).filter(is_moment) {
        let values = table.numbers(column).unwrap_or_default();
        let points = values
            .into_iter()
            .zip(onsets)
            .filter(|(value, _)| value.is_finite());
        let points: Vec<[f64; 2]> = points
            .filter_map(|(value, onset)| Some([value, (*onset)?.seconds()]))
            .collect();
        // Rounding errors fill up to one step of the grid. A fitted line adds a little to that.
        let is_rounding = |spread: f64| (0.2..1.3).contains(&(spread / grid.seconds()));
        if points.len() >= 6 && is_rounding(spread_about_line(&points)) {
            let name = &table.names[column];
            let rate = if table.stated_unit(column) == Some(Stated::Samples)
                && reader.sample_rate.is_none()
            {
                " and --sample-rate HZ"
            } else {
                ""
            };
            return reader.warn(format!(
                "The onsets of {} seem rounded to a grid of {} ms, and the column {} has finer times. To use those, \
                 pass --onset-column with that name{rate}.",
                table.name,
                grid.millis(),
                quote(name)
            ));
        }
    }
}

/// The range of the residuals of y about its least-squares line on x. NaN or infinite if x never varies.
fn spread_about_line(points: &[[f64; 2]]) -> f64 {
    let mean =
        |axis: usize| points.iter().map(|point| point[axis]).sum::<f64>() / points.len() as f64;
    let (mean_x, mean_y) = (mean(0), mean(1));
    let centred = || points.iter().map(|[x, y]| (x - mean_x, y - mean_y));
    let slope =
        centred().map(|(x, y)| x * y).sum::<f64>() / centred().map(|(x, _)| x * x).sum::<f64>();
    let residuals = || centred().map(|(x, y)| y - slope * x);
    residuals().fold(f64::NAN, f64::max) - residuals().fold(f64::NAN, f64::min)
}
