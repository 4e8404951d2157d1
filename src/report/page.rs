//! One self-contained HTML page, built from blocks. All text is escaped; only drawn figures go in as markup.

use minijinja::Environment;
use minijinja::value::Serde;
use serde::Serialize;

use super::figure::Figure;
use crate::Result;
use crate::io::folder::StagedFolder;

/// A report under construction.
#[derive(Debug, Serialize)]
pub(crate) struct Page {
    title: String,
    subtitle: String,
    version: &'static str,
    blocks: Vec<Block>,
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
    List {
        entries: Vec<String>,
    },
    Warnings {
        entries: Vec<String>,
    },
    Finding(Finding),
    Figure {
        number: usize,
        name: String,
        caption: String,
        svg: String,
    },
    Table {
        header: Vec<String>,
        rows: Vec<Vec<String>>,
    },
}

/// One answer at the top of a report.
#[derive(Debug, Clone, Serialize)]
pub(crate) struct Finding {
    pub(crate) topic: String,
    pub(crate) tone: Tone,
    pub(crate) headline: String,
    pub(crate) details: Vec<String>,
    /// The published value that it is to be read against.
    pub(crate) published: Option<String>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Tone {
    Found,
    /// Found, with a reservation that the reader must not miss.
    Qualified,
    NotFound,
    NotTested,
}

impl Page {
    pub(crate) fn new(title: impl Into<String>, subtitle: impl Into<String>) -> Self {
        Self { title: title.into(), subtitle: subtitle.into(), version: env!("CARGO_PKG_VERSION"), blocks: Vec::new() }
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

    pub(crate) fn list(&mut self, entries: Vec<String>) {
        self.blocks.push(Block::List { entries });
    }

    /// A box that stands out, or nothing if there are no entries.
    pub(crate) fn warnings(&mut self, entries: Vec<String>) {
        self.blocks.push(Block::Warnings { entries });
    }

    pub(crate) fn finding(&mut self, finding: Finding) {
        self.blocks.push(Block::Finding(finding));
    }

    pub(crate) fn figure(&mut self, figure: Figure) {
        let number = 1 + self.blocks.iter().filter(|block| matches!(block, Block::Figure { .. })).count();
        self.blocks.push(Block::Figure { number, svg: figure.to_svg(), name: figure.name, caption: figure.caption });
    }

    /// A table that sorts when a column's name is clicked.
    pub(crate) fn table(&mut self, header: &[&str], rows: Vec<Vec<String>>) {
        self.blocks.push(Block::Table { header: header.iter().map(ToString::to_string).collect(), rows });
    }

    /// Writes `report.html`, and each figure again under `figures/`.
    pub(crate) fn write(&self, folder: &mut StagedFolder) -> Result<()> {
        for block in &self.blocks {
            if let Block::Figure { name, svg, .. } = block {
                folder.write(&format!("figures/{name}.svg"), svg)?;
            }
        }
        folder.write("report.html", self.to_html())
    }

    fn to_html(&self) -> String {
        // The name's ending is what turns escaping on.
        Environment::new()
            .render_named_str("page.html", include_str!("templates/page.html"), Serde(self))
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
