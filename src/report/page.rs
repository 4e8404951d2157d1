//! One self-contained HTML page, built from blocks. All text is escaped; only drawn figures go in as markup.

use minijinja::Environment;
use minijinja::value::Serde;
use serde::Serialize;

use super::figure::Figure;
use super::finding::Worded;
use crate::Result;
use crate::io::folder::StagedFolder;

/// A report under construction.
#[derive(Debug, Serialize)]
pub(crate) struct Page {
    title: String,
    subtitle: String,
    version: &'static str,
    blocks: Vec<Block>,
    /// Goes before the figures' numbers in a part that fills a slot. A whole page has none.
    part: Option<&'static str>,
}

#[derive(Debug, Serialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
enum Block {
    Heading {
        text: String,
    },
    Paragraph {
        text: String,
    },
    /// Text that is meant to be copied.
    Quotation {
        text: String,
    },
    /// Text that ends in command-line flags, each of which stays on one line.
    Flags {
        text: String,
        flags: Vec<String>,
    },
    List {
        entries: Vec<String>,
    },
    Warnings {
        entries: Vec<String>,
    },
    Finding(Worded),
    /// One line for each finding.
    Answers {
        findings: Vec<Worded>,
    },
    Figure {
        number: usize,
        name: String,
        caption: String,
        svg: String,
    },
    Table {
        header: Vec<String>,
        rows: Vec<Vec<String>>,
        /// Where the first cell of each row leads, if anywhere.
        links: Vec<Option<String>>,
    },
    /// A place that a later command can fill.
    Slot {
        name: &'static str,
        text: String,
    },
}

/// A column's heading, and its cell in a row if there is one.
pub(crate) type Column<Row> = (&'static str, fn(&Row) -> Option<String>);

impl Page {
    pub(crate) fn new(title: impl Into<String>, subtitle: impl Into<String>) -> Self {
        Self {
            title: title.into(),
            subtitle: subtitle.into(),
            version: env!("CARGO_PKG_VERSION"),
            blocks: Vec::new(),
            part: None,
        }
    }

    /// Blocks for a slot of another page.
    pub(crate) fn part(figure_prefix: &'static str) -> Self {
        Self {
            part: Some(figure_prefix),
            ..Self::new("", "")
        }
    }

    pub(crate) fn slot(&mut self, name: &'static str, until_filled: impl Into<String>) {
        self.blocks.push(Block::Slot {
            name,
            text: until_filled.into(),
        });
    }

    /// `html` with this part in its slot `name`, if it has one. No text can pass for a slot, since all text is escaped.
    pub(crate) fn fill(&self, html: &str, name: &str) -> Option<String> {
        let (opening, closing) = (format!("<!-- {name} -->"), format!("<!-- /{name} -->"));
        let (before, rest) = html.split_once(&opening)?;
        Some(
            [
                before,
                &opening,
                &self.to_html(),
                &closing,
                rest.split_once(&closing)?.1,
            ]
            .concat(),
        )
    }

    pub(crate) fn heading(&mut self, text: impl Into<String>) {
        self.blocks.push(Block::Heading { text: text.into() });
    }

    pub(crate) fn paragraph(&mut self, text: impl Into<String>) {
        self.blocks.push(Block::Paragraph { text: text.into() });
    }

    pub(crate) fn quotation(&mut self, text: impl Into<String>) {
        self.blocks.push(Block::Quotation { text: text.into() });
    }

    pub(crate) fn flags(&mut self, text: impl Into<String>, flags: Vec<String>) {
        let text = text.into();
        self.blocks.push(Block::Flags { text, flags });
    }

    pub(crate) fn list(&mut self, entries: Vec<String>) {
        self.blocks.push(Block::List { entries });
    }

    /// A box that stands out, or nothing if there are no entries.
    pub(crate) fn warnings(&mut self, entries: Vec<String>) {
        self.blocks.push(Block::Warnings { entries });
    }

    pub(crate) fn finding(&mut self, finding: Worded) {
        self.blocks.push(Block::Finding(finding));
    }

    pub(crate) fn figure(&mut self, figure: Figure) {
        let number = 1 + self
            .blocks
            .iter()
            .filter(|block| matches!(block, Block::Figure { .. }))
            .count();
        self.blocks.push(Block::Figure {
            number,
            svg: figure.to_svg(),
            name: figure.name,
            caption: figure.caption,
        });
    }

    pub(crate) fn figures(&mut self, figures: impl IntoIterator<Item = Figure>) {
        for figure in figures {
            self.figure(figure);
        }
    }

    /// The headlines alone.
    pub(crate) fn answers(&mut self, findings: Vec<Worded>) {
        self.blocks.push(Block::Answers { findings });
    }

    /// A table without the columns that are empty throughout.
    pub(crate) fn table_of<Row>(&mut self, rows: &[Row], columns: &[Column<Row>]) {
        let is_filled = |(_, cell): &&Column<Row>| rows.iter().any(|row| cell(row).is_some());
        let columns: Vec<_> = columns.iter().filter(is_filled).collect();
        let header: Vec<&str> = columns.iter().map(|(heading, _)| *heading).collect();
        let cells = |row| {
            columns
                .iter()
                .map(|(_, cell)| cell(row).unwrap_or_default())
                .collect()
        };
        self.table(&header, rows.iter().map(cells).collect());
    }

    /// A table that sorts when a column's name is clicked.
    pub(crate) fn table(&mut self, header: &[&str], rows: Vec<Vec<String>>) {
        self.linked_table(header, rows, Vec::new());
    }

    pub(crate) fn linked_table(
        &mut self,
        header: &[&str],
        rows: Vec<Vec<String>>,
        mut links: Vec<Option<String>>,
    ) {
        links.resize(rows.len(), None);
        self.blocks.push(Block::Table {
            header: header.iter().map(ToString::to_string).collect(),
            rows,
            links,
        });
    }

    /// Writes `report.html`, and each figure again under `figures/`.
    pub(crate) fn write(&self, folder: &mut StagedFolder) -> Result<()> {
        self.write_figures(folder)?;
        folder.write("report.html", self.to_html())
    }

    pub(crate) fn write_figures(&self, folder: &mut StagedFolder) -> Result<()> {
        for block in &self.blocks {
            if let Block::Figure { name, svg, .. } = block {
                folder.write(&format!("figures/{name}.svg"), svg)?;
            }
        }
        Ok(())
    }

    fn to_html(&self) -> String {
        // The name's ending is what turns escaping on.
        Environment::new()
            .render_named_str(
                "page.html",
                include_str!("templates/page.html"),
                Serde(self),
            )
            .expect("the built-in template is valid")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn markup_in_text_stays_text() {
        let hostile = || "<b>x</b>".to_string();
        let mut page = Page::new(hostile(), hostile());
        page.heading(hostile());
        page.warnings(vec![hostile()]);
        page.table(&["<b>x</b>"], vec![vec![hostile()]]);
        page.figure(Figure::new("f", hostile(), Vec::new()));
        let html = page.to_html();
        assert!(!html.contains("<b>x") && html.contains("&lt;b&gt;x"));
    }
}
