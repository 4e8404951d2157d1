//! The tables of a result folder, as files.

use std::io::Write;

use crate::Result;
use crate::analysis::Analysis;
use crate::io::folder::StagedFolder;

pub(super) fn write(folder: &mut StagedFolder, analysis: &Analysis) -> Result<()> {
    for table in analysis.tidy_tables() {
        folder.write_csv(&table)?;
    }
    // NeuroScope's event format: milliseconds, then a label.
    folder.write_with("packets.pkt.evt", |file| {
        for packet in analysis.packets() {
            writeln!(file, "{}\tpacket onset", packet.onset.millis())?;
        }
        Ok(())
    })
}
