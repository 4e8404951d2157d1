//! A list of times in about four bytes each.
//!
//! A *page* is a run of times whose nanoseconds have the same upper 32 bits, and so lie within 4.3 s. Those bits are kept
//! once for the page. Nothing is rounded, and the times may be in any order.

use std::ops::Range;

use multiversion::multiversion;

use super::Time;

/// The times that are unpacked at once. Most pages hold fewer, so their lengths cause no mispredicted branch.
const STRIDE: usize = 32;
/// The limits that are searched for at once.
const SEARCHES: usize = 128;

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct Train {
    pages: Vec<Page>,
    /// The lower 32 bits of each time.
    lows: Vec<u32>,
    is_jumbled: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
struct Page {
    high: i32,
    /// The place of its first time.
    start: u32,
}

impl Page {
    #[inline(always)]
    fn time(self, low: u32) -> Time {
        Time::from_nanos(i64::from(self.high) << 32 | i64::from(low))
    }

    #[inline(always)]
    fn fill(self, times: &mut [Time], lows: &[u32]) {
        for at in 0..times.len().min(lows.len()) {
            times[at] = self.time(lows[at]);
        }
    }
}

#[inline(always)]
fn high(time: Time) -> i32 {
    (time.nanos() >> 32) as i32
}

impl Train {
    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.lows.len()
    }

    pub(crate) fn is_sorted(&self) -> bool {
        !self.is_jumbled
    }

    pub(crate) fn has_negative(&self) -> bool {
        self.pages.iter().any(|page| page.high < 0)
    }

    pub(crate) fn reserve(&mut self, additional: usize) {
        self.lows.reserve_exact(additional);
    }

    pub(crate) fn shrink_to_fit(&mut self) {
        self.pages.shrink_to_fit();
        self.lows.shrink_to_fit();
    }

    #[inline]
    fn last(&self) -> Option<Time> {
        Some(self.pages.last()?.time(*self.lows.last()?))
    }

    #[inline]
    fn begin_page(&mut self, first: Time, place: usize) {
        self.pages.push(Page {
            high: high(first),
            start: u32::try_from(place).expect("no unit has four billion spikes"),
        });
    }

    #[inline]
    pub(crate) fn push(&mut self, time: Time) {
        let last = self.last();
        self.is_jumbled |= last > Some(time);
        if last.map(high) != Some(high(time)) {
            self.begin_page(time, self.len());
        }
        self.lows.push(time.nanos() as u32);
    }

    pub(crate) fn extend_from_slice(&mut self, times: &[Time]) {
        if let Some((&first, later)) = times.split_first() {
            self.push(first);
            append_later(self, times, later);
        }
    }

    pub(crate) fn get(&self, place: usize) -> Time {
        self.pages[self.page_of(place)].time(self.lows[place])
    }

    fn page_of(&self, place: usize) -> usize {
        let n_begun = (self.pages).partition_point(|page| page.start as usize <= place);
        n_begun - 1
    }

    #[inline(always)]
    fn start_of(&self, page: usize) -> usize {
        (self.pages.get(page)).map_or(self.len(), |page| page.start as usize)
    }

    /// The lower 32 bits of each time. Within a window shorter than a page, they tell the times apart.
    #[inline]
    pub(crate) fn lows(&self) -> &[u32] {
        &self.lows
    }

    /// For each of `limits`, which must be in order like the times, how many times lie before it.
    ///
    /// All limits halve their pages in step. The searches then overlap in the processor, and take no branch.
    pub(crate) fn count_before(&self, limits: &[Time], counts: &mut [usize]) {
        for (limits, counts) in limits.chunks(SEARCHES).zip(counts.chunks_mut(SEARCHES)) {
            let mut searches = [Search::default(); SEARCHES];
            let searches = &mut searches[..limits.len()];
            let longest = self.begin_searches(limits, searches);
            for bit in (0..u32::BITS - longest.leading_zeros()).rev() {
                for search in searches.iter_mut() {
                    search.try_step(&self.lows, 1 << bit);
                }
            }
            for (count, search) in counts.iter_mut().zip(searches) {
                *count = search.place as usize;
            }
        }
    }

    /// [`Self::count_before`] for a single limit.
    pub(crate) fn place_of(&self, limit: Time) -> usize {
        let mut search = [Search::default()];
        self.begin_searches(&[limit], &mut search);
        let [Search { place, end, low }] = search;
        let in_page = &self.lows[place as usize..end as usize];
        place as usize + in_page.partition_point(|&own| own < low)
    }

    /// Finds the page of each limit, and returns the length of the longest.
    #[inline]
    fn begin_searches(&self, limits: &[Time], searches: &mut [Search]) -> u32 {
        let high_of = |page: usize| self.pages.get(page).map_or(i32::MAX, |own| own.high);
        let mut page = self.pages.partition_point(|own| own.high < high(limits[0]));
        let mut longest = 0;
        for (search, &limit) in searches.iter_mut().zip(limits) {
            while high_of(page) < high(limit) {
                page += 1;
            }
            *search = Search {
                place: self.start_of(page) as u32,
                end: self.start_of(page + usize::from(high_of(page) == high(limit))) as u32,
                low: limit.nanos() as u32,
            };
            longest = longest.max(search.end - search.place);
        }
        longest
    }

    /// The times at these places.
    pub(crate) fn unpacked(&self, places: Range<usize>) -> Vec<Time> {
        let mut times = vec![Time::ZERO; places.len() + STRIDE];
        if !places.is_empty() {
            unpack(self, places.clone(), &mut times);
        }
        times.truncate(places.len());
        times
    }
}

/// The search for one limit within its page. All times before `place` lie before the limit.
#[derive(Clone, Copy, Default)]
struct Search {
    place: u32,
    end: u32,
    low: u32,
}

impl Search {
    #[inline(always)]
    fn try_step(&mut self, lows: &[u32], step: u32) {
        let probe = self.end.min(self.place + step);
        let passed = lows[probe.max(1) as usize - 1];
        self.place = std::hint::select_unpredictable(passed < self.low, probe, self.place);
    }
}

/// Appends the `later` ones of `times`, whose first is already there.
#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn append_later(train: &mut Train, times: &[Time], later: &[Time]) {
    let blocks = times.chunks(64).zip(later.chunks(64));
    for (before, block) in blocks {
        let mut turns = 0u64;
        let mut falls = false;
        for (bit, (&before, &time)) in before.iter().zip(block).enumerate() {
            turns |= u64::from(high(before) != high(time)) << bit;
            falls |= time < before;
        }
        train.is_jumbled |= falls;
        while turns != 0 {
            let bit = turns.trailing_zeros() as usize;
            train.begin_page(block[bit], train.len() + bit);
            turns &= turns - 1;
        }
        (train.lows).extend(block.iter().map(|time| time.nanos() as u32));
    }
}

/// A stride may run past its page. The next page then writes over that, and `times` has room for the last.
#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn unpack(train: &Train, places: Range<usize>, times: &mut [Time]) {
    let mut page = train.page_of(places.start);
    let mut place = places.start;
    while place < places.end {
        let own = train.pages[page];
        let (lows, times) = (&train.lows[place..], &mut times[place - places.start..]);
        match (
            lows.first_chunk::<STRIDE>(),
            times.first_chunk_mut::<STRIDE>(),
        ) {
            (Some(lows), Some(times)) => own.fill(times, lows),
            _ => own.fill(times, lows),
        }
        let next_page = train.start_of(page + 1);
        place = next_page.min(place + STRIDE);
        page += usize::from(place == next_page);
    }
}

impl From<&[Time]> for Train {
    fn from(times: &[Time]) -> Self {
        let mut train = Self::default();
        train.reserve(times.len());
        train.extend_from_slice(times);
        train.pages.shrink_to_fit();
        train
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    /// A quarter of a page, so that many times lie on the edge of one, or a nanosecond beside it.
    fn time() -> impl Strategy<Value = Time> {
        (-12..12i64, -1..2i64).prop_map(|(quarters, off)| Time::from_nanos((quarters << 30) + off))
    }

    proptest! {
        #![proptest_config(crate::testing::seeded_cases(300))]

        #[test]
        fn a_train_behaves_as_the_list_of_its_times(
            mut times in prop::collection::vec(time(), 0..400),
            is_sorted: bool,
            cuts: [prop::sample::Index; 2],
            mut limits in prop::collection::vec(time(), 0..300),
        ) {
            if is_sorted {
                times.sort();
            }
            let mut cuts = cuts.map(|cut| cut.index(times.len() + 1));
            cuts.sort();
            let mut train = Train::from(&times[..cuts[0]]);
            times[cuts[0]..cuts[1]].iter().for_each(|&time| train.push(time));
            train.extend_from_slice(&times[cuts[1]..]);

            prop_assert_eq!(&train, &Train::from(&times[..]));
            prop_assert_eq!(train.unpacked(cuts[0]..cuts[1]), &times[cuts[0]..cuts[1]]);
            prop_assert_eq!(&Vec::from_iter((0..train.len()).map(|place| train.get(place))), &times);
            prop_assert_eq!(train.is_sorted(), times.is_sorted());
            prop_assert_eq!(train.has_negative(), times.iter().any(|&time| time < Time::ZERO));
            if is_sorted {
                limits.sort();
                let mut counts = vec![0; limits.len()];
                train.count_before(&limits, &mut counts);
                for (limit, count) in limits.into_iter().zip(counts) {
                    prop_assert_eq!(count, train.place_of(limit));
                    prop_assert_eq!(count, times.partition_point(|&time| time < limit));
                }
            }
        }
    }
}
