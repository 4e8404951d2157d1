//! `spikecast manifest`.

use std::io::Write;
use std::path::{Path, PathBuf};

use crate::cli::Console;
use crate::io::csv_out::{Cell, write_rows};
use crate::report::words::counted;
use crate::study::draft::draft;
use crate::{Error, Result};

#[derive(clap::Args)]
pub(in crate::cli) struct Draft {
    /// The folder to search
    #[arg(value_name = "FOLDER")]
    folder: PathBuf,
    /// The file to write, which must not exist yet
    #[arg(long, short, value_name = "FILE", default_value = "manifest.csv")]
    output: PathBuf,
}

impl Draft {
    pub(super) fn run(self, console: &Console) -> Result<()> {
        let absolute = |path: &Path| {
            std::path::absolute(path).map_err(|error| Error::io("read", path, &error))
        };
        let (rows, output) = (draft(&absolute(&self.folder)?)?, absolute(&self.output)?);
        let home = output.parent().unwrap_or(&output);
        let cells = rows.iter().map(|row| {
            let paths = row.paths.iter().map(|path| {
                path.as_ref().map(|path| {
                    path.strip_prefix(home)
                        .unwrap_or(path)
                        .display()
                        .to_string()
                })
            });
            [
                Cell::from(&*row.id),
                row.animal.as_str().into(),
                Cell::Empty,
            ]
            .into_iter()
            .chain(paths.map(Cell::from))
        });
        let write = || {
            let mut text = Vec::new();
            write_rows(
                &mut text,
                &["id", "animal", "group", "recording", "events", "observed"],
                cells,
            )?;
            std::fs::File::create_new(&output)?.write_all(&text)
        };
        write().map_err(|error| {
            Error::io("write", &self.output, &error)
                .remedy("name a new file in an existing folder with -o")
        })?;
        console.print(format_args!(
            "Wrote {} to {}. The animals are guessed from the paths, and the study's statistics rest on them: check each one.",
            counted(rows.len(), "recording"),
            self.output.display()
        ));
        Ok(())
    }
}
