//! Units: their names, their spikes and what else is known of them.

use std::collections::BTreeMap;

use super::spikes::Spikes;
use super::{Time, Train};

/// One sorted neuron, multi-unit cluster or imaged cell. In binned activity it has no spikes.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Unit {
    pub(crate) name: String,
    /// In time order.
    pub(crate) spikes: Spikes,
    /// Whatever else the file says of the unit, such as its label, area or depth.
    pub(crate) metadata: BTreeMap<String, String>,
}

impl Unit {
    /// A unit with these spikes, in any order.
    pub fn new(name: impl Into<String>, mut spikes: Vec<Time>) -> Self {
        if !spikes.is_sorted() {
            spikes.sort_unstable();
        }
        Self {
            name: name.into(),
            spikes: Train::from(&spikes[..]).into(),
            metadata: BTreeMap::new(),
        }
    }

    /// The name or number that the unit has in its file.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The spike times, in order.
    ///
    /// A unit keeps them in about 4 bytes each. The first call unpacks them into 8 more, which stay;
    /// [`Self::copy_spikes`] leaves nothing behind.
    pub fn spikes(&self) -> &[Time] {
        self.spikes.as_slice()
    }

    /// A copy of the spike times, in order.
    pub fn copy_spikes(&self) -> Vec<Time> {
        self.spikes.to_vec()
    }

    /// The number of spike times.
    pub fn n_spikes(&self) -> usize {
        self.spikes.len()
    }

    /// Whatever else is known of the unit, such as its label, area or depth, by the name of its column.
    pub fn metadata(&self) -> &BTreeMap<String, String> {
        &self.metadata
    }

    /// The unit with these columns added to its metadata.
    ///
    /// ```
    /// let unit = spikecast::Unit::new("7", Vec::new()).with_metadata([("area", "CA1")]);
    /// assert_eq!(unit.metadata()["area"], "CA1");
    /// ```
    #[must_use]
    pub fn with_metadata(
        mut self,
        columns: impl IntoIterator<Item = (impl Into<String>, impl Into<String>)>,
    ) -> Self {
        let columns = columns
            .into_iter()
            .map(|(name, value)| (name.into(), value.into()));
        self.metadata.extend(columns);
        self
    }
}
