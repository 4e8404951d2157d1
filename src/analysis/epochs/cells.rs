//! The one way to deal trials: by condition, then by period of the session, then in turn into folds.

/// How each condition's trials are dealt.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Deal {
    /// They are cut into this many equal stretches, in time order.
    pub(crate) periods: usize,
    /// Successive trials go to successive folds.
    pub(crate) folds: usize,
    /// A condition with fewer trials than this in a period is left out.
    pub(crate) fewest: usize,
    /// A condition with more trials than this is thinned evenly.
    pub(crate) most: usize,
}

impl Deal {
    /// A cell for each condition.
    pub(crate) const WHOLE: Self = Self::new(1, 1, 1);
    /// Sets A and B, of the conditions that have a trial in each.
    pub(crate) const SETS: Self = Self::new(1, 2, 2);
    /// The first and the second half, of the conditions that have a trial in each.
    pub(crate) const HALVES: Self = Self::new(2, 1, 1);

    pub(crate) const fn new(periods: usize, folds: usize, fewest: usize) -> Self {
        Self {
            periods,
            folds,
            fewest,
            most: usize::MAX,
        }
    }

    /// The period of the trial with this rank among `n_trials`. Where periods cannot be equal, later ones are longer.
    pub(crate) fn period(self, rank: usize, n_trials: usize) -> usize {
        ((rank + 1) * self.periods).div_ceil(n_trials) - 1
    }
}

/// Anchors dealt into cells. A list with a value for each cell runs over conditions, then periods, then folds.
#[derive(Debug, Clone)]
pub(crate) struct Cells {
    /// Each anchor's cell, or one past the last if it has none. Summing into a spare slot is quicker than a branch.
    slots: Vec<u32>,
    sizes: Vec<f64>,
    /// The label of each condition that was dealt, in rising order.
    labels: Vec<usize>,
    /// The anchors of each of those, in time order.
    members: Vec<Vec<usize>>,
    /// The cells of one condition.
    n_parts: usize,
}

impl Cells {
    /// `labels` has the condition of each anchor in time order, or `None` for one that is not to be used.
    pub(crate) fn deal(labels: impl IntoIterator<Item = Option<usize>>, deal: Deal) -> Self {
        Self::deal_with(labels, deal, |_, rank, n_trials| {
            deal.period(rank, n_trials)
        })
    }

    /// `period_of` gives the period of an anchor, from itself, its rank and the number of its condition's anchors.
    pub(crate) fn deal_with(
        labels: impl IntoIterator<Item = Option<usize>>,
        deal: Deal,
        period_of: impl Fn(usize, usize, usize) -> usize,
    ) -> Self {
        let mut by_label: Vec<Vec<usize>> = Vec::new();
        let mut n_anchors = 0;
        for label in labels {
            if let Some(label) = label {
                by_label.resize(by_label.len().max(label + 1), Vec::new());
                by_label[label].push(n_anchors);
            }
            n_anchors += 1;
        }

        let mut cells = Self {
            slots: vec![u32::MAX; n_anchors],
            sizes: Vec::new(),
            labels: Vec::new(),
            members: Vec::new(),
            n_parts: deal.periods * deal.folds,
        };
        for (label, anchors) in by_label.into_iter().enumerate() {
            let anchors = thinned(anchors, deal.most);
            let mut by_period = vec![Vec::new(); deal.periods];
            for (rank, &anchor) in anchors.iter().enumerate() {
                by_period[period_of(anchor, rank, anchors.len())].push(anchor);
            }
            if by_period
                .iter()
                .all(|anchors| anchors.len() >= deal.fewest.max(1))
            {
                cells.add_condition(label, &by_period, deal.folds);
            }
        }
        let spare = cells.len() as u32;
        for slot in &mut cells.slots {
            *slot = spare.min(*slot);
        }
        cells
    }

    fn add_condition(&mut self, label: usize, by_period: &[Vec<usize>], folds: usize) {
        let first_cell = self.len();
        self.sizes.resize(first_cell + self.n_parts, 0.0);
        let mut anchors = Vec::new();
        for (period, in_period) in by_period.iter().enumerate() {
            for &anchor in in_period {
                let cell = first_cell + period * folds + anchors.len() % folds;
                self.slots[anchor] = cell as u32;
                self.sizes[cell] += 1.0;
                anchors.push(anchor);
            }
        }
        self.labels.push(label);
        self.members.push(anchors);
    }

    pub(crate) fn len(&self) -> usize {
        self.sizes.len()
    }

    pub(crate) fn n_conditions(&self) -> usize {
        self.labels.len()
    }

    pub(crate) fn labels(&self) -> &[usize] {
        &self.labels
    }

    /// The anchors of each condition, in time order.
    pub(crate) fn members(&self) -> &[Vec<usize>] {
        &self.members
    }

    /// Each condition's anchors in runs of `length` successive ones. Its last run may be shorter.
    pub(crate) fn runs(&self, length: usize) -> impl Iterator<Item = &[usize]> {
        self.members
            .iter()
            .flat_map(move |anchors| anchors.chunks(length))
    }

    /// The anchors in each cell.
    pub(crate) fn sizes(&self) -> &[f64] {
        &self.sizes
    }

    /// Each anchor's cell, or [`Self::len`] if it has none.
    #[inline]
    pub(crate) fn slots(&self) -> &[u32] {
        &self.slots
    }

    /// Each anchor's place among those of its condition, from 0.
    pub(crate) fn ranks(&self) -> Vec<f64> {
        let mut ranks = vec![0.0; self.slots.len()];
        for (rank, &anchor) in self
            .members
            .iter()
            .flat_map(|anchors| anchors.iter().enumerate())
        {
            ranks[anchor] = rank as f64;
        }
        ranks
    }

    /// The sum in each cell of a value for each anchor.
    pub(crate) fn sums(&self, values: impl IntoIterator<Item = f64>) -> Vec<f64> {
        let mut sums = vec![0.0; self.len() + 1];
        for (&slot, value) in self.slots.iter().zip(values) {
            sums[slot as usize] += value;
        }
        sums.truncate(self.len());
        sums
    }

    pub(crate) fn means(&self, values: impl IntoIterator<Item = f64>) -> Vec<f64> {
        let cells = self.sums(values).into_iter().zip(&self.sizes);
        cells.map(|(sum, size)| sum / size).collect()
    }

    /// Of a value for each cell, those of one period or fold: a value for each condition.
    pub(crate) fn part(&self, values: &[f64], part: usize) -> Vec<f64> {
        values
            .chunks(self.n_parts)
            .map(|parts| parts[part])
            .collect()
    }
}

/// At most `most` of the anchors, spread evenly over them.
fn thinned(anchors: Vec<usize>, most: usize) -> Vec<usize> {
    if anchors.len() <= most {
        return anchors;
    }
    let middle_of = |step: usize| anchors[(2 * step + 1) * anchors.len() / (2 * most)];
    (0..most).map(middle_of).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn trials_go_to_periods_in_order_and_to_folds_in_turn() {
        let labels = [7, 2, 7, 7, 9, 7, 7].map(|label| (label != 9).then_some(label));
        let cells = Cells::deal(labels, Deal::new(2, 2, 2));
        assert_eq!(cells.labels(), [7]);
        assert_eq!(cells.slots(), [0, 4, 1, 2, 4, 3, 2]);
        assert_eq!(cells.sums((0..7).map(f64::from)), [0.0, 2.0, 9.0, 5.0]);
    }

    #[test]
    fn a_common_condition_is_thinned_over_the_whole_session() {
        let deal = Deal {
            most: 3,
            ..Deal::WHOLE
        };
        let cells = Cells::deal((0..11).map(|trial| Some(trial / 9)), deal);
        assert_eq!(cells.members(), [vec![1, 4, 7], vec![9, 10]]);
    }
}
