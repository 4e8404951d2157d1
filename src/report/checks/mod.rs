//! The faults that the checks found: their section of the report, their files, and the config that repairs them.

mod figures;
mod rerun;

pub(crate) use rerun::command;

use super::page::Page;
use super::words::{capitalised, listed};
use crate::Result;
use crate::analysis::checks::{Fault, REPAIRED_CONFIG, quoted};
use crate::analysis::{Finding, Standing, Summary};
use crate::io::folder::StagedFolder;

/// Each fault with its repair and its evidence. Nothing if there is none.
pub(crate) fn section(page: &mut Page, faults: &[Fault]) {
    if faults.is_empty() {
        return;
    }

    page.paragraph("Nothing was repaired: every result here is from the data as they were given.");
    for fault in faults {
        page.paragraph(format!(
            "{}. {}",
            capitalised(fault.kind.name()),
            fault.message
        ));
        page.figure(figures::evidence(fault));
    }
    let flags = flags(faults);
    if !flags.is_empty() {
        let text = format!(
            "All repairs together, with paths from this report's folder. If the recording was read from files, \
             {REPAIRED_CONFIG} there has them too, for --config:"
        );
        page.flags(text, flags.into_iter().map(|flag| quoted(flag)).collect());
    }
}

/// The flags of all repairs, each once.
fn flags(faults: &[Fault]) -> Vec<&String> {
    let mut flags = Vec::new();
    for flag in faults.iter().flat_map(|fault| &fault.repair) {
        if !flags.contains(&flag) {
            flags.push(flag);
        }
    }
    flags
}

/// Writes the faults' tables, and beside the result's `config` one that has every repair.
pub(crate) fn write(folder: &mut StagedFolder, faults: &[Fault], config: &str) -> Result<()> {
    let mut written = Vec::new();
    for table in faults.iter().flat_map(|fault| &fault.files) {
        if !written.contains(&table.name) {
            folder.write_csv(table)?;
            written.push(table.name);
        }
    }
    match rerun::config(config, &flags(faults)) {
        Some(text) => folder.write(REPAIRED_CONFIG, text),
        None => Ok(()),
    }
}

/// The sentence that follows a finding which a fault could have made, or hidden.
pub(crate) fn doubt(summary: &Summary, finding: &Finding) -> Option<String> {
    let is_found = finding.standing <= Standing::Qualified;
    let kinds = summary.recording.checks.iter().map(|fault| &fault.kind);
    let bearing = kinds.filter(|kind| kind.bears_on(&finding.key, is_found));
    let names: Vec<&str> = bearing.map(|kind| kind.name()).collect();
    (finding.standing != Standing::NotTested && !names.is_empty())
        .then(|| format!("In doubt: the checks found {}.", listed(&names)))
}
