//! A comparison's tables.

use polars::prelude::DataFrame;

use super::Comparison;
use crate::table::Table;

impl Comparison {
    /// A row for each rule, best first: `rule`, `family`, `weight`, `share_as_far` and `fits`.
    pub fn rules_frame(&self) -> DataFrame {
        Table::of("rules", &self.rules)
            .column("rule", |rule| rule.name.name())
            .column("family", |rule| rule.family.name())
            .column("weight", |rule| rule.weight)
            .column("share_as_far", |rule| rule.share_as_far)
            .column("fits", |rule| rule.fits)
            .finish()
            .to_frame()
    }

    /// A row for each family, best first: `family`, `weight`, `weight_low`, `weight_high`, and for those that learn
    /// `size`, `size_low`, `size_high` and `excluded_size`.
    pub fn families_frame(&self) -> DataFrame {
        let size = |family: &super::FamilyWeight| self.size_under(family.name);
        Table::of("families", &self.families)
            .column("family", |family| family.name.name())
            .column("weight", |family| family.weight)
            .column("weight_low", |family| Some(family.ci_weight?[0]))
            .column("weight_high", |family| Some(family.ci_weight?[1]))
            .column("size", |family| Some(size(family)?.size))
            .column("size_low", |family| Some(size(family)?.ci_size[0]))
            .column("size_high", |family| Some(size(family)?.ci_size[1]))
            .column("excluded_size", |family| size(family)?.excluded_size)
            .finish()
            .to_frame()
    }

    /// As `virtual_recordings.csv`: the `rule`, the signature and the `size` of each rule's first 300.
    pub fn virtual_recordings_frame(&self) -> DataFrame {
        self.virtual_recordings_table().to_frame()
    }

    pub(crate) fn virtual_recordings_table(&self) -> Table {
        let mut table = Table::of("virtual_recordings", &self.reference.shown)
            .column("rule", |shown| shown.rule.name());
        for part in self.recorded.parts.keys() {
            table = table.column(part.name(), |shown| {
                shown.signature.parts.get(part).copied()
            });
        }
        table.column("size", |shown| shown.size).finish()
    }
}
