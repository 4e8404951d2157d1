//! A unit's spike times, which recordings share.

use std::fmt;
use std::ops::{Deref, Range};
use std::sync::Arc;

use super::{Time, Window};

/// Times that are owned while they are read and cleaned, and shared once they belong to a recording.
#[derive(Clone)]
pub(crate) enum Spikes {
    Own(Vec<Time>),
    Shared(Arc<Vec<Time>>, Range<usize>),
}

impl Spikes {
    /// The times, to change them. Shared ones are copied first.
    #[inline]
    pub(crate) fn to_mut(&mut self) -> &mut Vec<Time> {
        if let Self::Shared(..) = self {
            *self = Self::Own(self.to_vec());
        }
        match self {
            Self::Own(times) => times,
            Self::Shared(..) => unreachable!("they were just copied"),
        }
    }

    /// From now on, clones copy nothing.
    pub(super) fn share(&mut self) {
        if let Self::Own(times) = self {
            let all = 0..times.len();
            *self = Self::Shared(Arc::new(std::mem::take(times)), all);
        }
    }

    /// Leaves out the times before and after `window`.
    pub(super) fn narrow(&mut self, window: Window) {
        self.share();
        let first = self.partition_point(|&time| time < window.start);
        let count = window.slice(self).len();
        if let Self::Shared(_, range) = self {
            *range = range.start + first..range.start + first + count;
        }
    }
}

impl Deref for Spikes {
    type Target = [Time];

    #[inline]
    fn deref(&self) -> &[Time] {
        match self {
            Self::Own(times) => times,
            Self::Shared(times, range) => &times[range.clone()],
        }
    }
}

impl PartialEq for Spikes {
    fn eq(&self, other: &Self) -> bool {
        **self == **other
    }
}

impl Eq for Spikes {}

impl fmt::Debug for Spikes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (**self).fmt(f)
    }
}
