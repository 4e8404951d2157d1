//! The bins in which activity is counted, timed from an anchor.

use crate::{Recording, Time, Window};

/// Windows in time order that do not overlap. There is at least one.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Bins {
    windows: Vec<Window>,
    /// One over their width in nanoseconds, if they are equal and leave no gaps.
    per_nanosecond: Option<f64>,
}

impl Bins {
    /// Cuts `span`, which must not be empty. The last bin is shorter if `width` does not divide it.
    pub(crate) fn equal(span: Window, width: Time) -> Self {
        let starts = (0..).map(|index| span.start + width * index);
        let windows = starts
            .take_while(|&start| start < span.end)
            .map(|start| Window::new(start, span.end.min(start + width)));
        Self {
            windows: windows.collect(),
            per_nanosecond: Some(1.0 / width.nanos() as f64),
        }
    }

    /// `windows` must be in order and must not overlap, and there must be one.
    pub(crate) fn of(windows: Vec<Window>) -> Self {
        Self {
            windows,
            per_nanosecond: None,
        }
    }

    /// Bins of `width` for spike times. For binned activity, those of its own that lie within `span`, or `span` itself
    /// if none does.
    pub(crate) fn suited(recording: &Recording, span: Window, width: Time) -> Self {
        let Some(binned) = recording.binned() else {
            return Self::equal(span, width);
        };
        let mut windows = binned.bins().to_vec();
        windows.retain(|bin| span.start <= bin.start && bin.end <= span.end);
        Self::of(if windows.is_empty() {
            vec![span]
        } else {
            windows
        })
    }

    pub(crate) fn windows(&self) -> &[Window] {
        &self.windows
    }

    pub(crate) fn len(&self) -> usize {
        self.windows.len()
    }

    pub(crate) fn span(&self) -> Window {
        Window::new(self.windows[0].start, self.windows[self.len() - 1].end)
    }

    /// The bin that holds `lag`, which must lie in the span.
    #[inline]
    pub(super) fn holding(&self, lag: Time) -> Option<usize> {
        let Some(per_nanosecond) = self.per_nanosecond else {
            let bin = self.windows.partition_point(|window| window.end <= lag);
            return self.windows[bin].contains(lag).then_some(bin);
        };
        // Half a nanosecond keeps a lag that lies on an edge clear of rounding.
        let nanos = (lag - self.windows[0].start).nanos() as f64 + 0.5;
        Some((nanos * per_nanosecond) as u32 as usize)
    }
}
