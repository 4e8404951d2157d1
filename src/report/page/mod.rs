//! One self-contained HTML page, built from blocks. All text is escaped; only drawn figures go in as markup.
//!
//! A page opens short: each answer is a picture and a sentence, and everything else lies folded behind them.

mod answers;

use minijinja::Environment;
use minijinja::value::Serde;
use serde::Serialize;

pub(crate) use answers::Opening;
use answers::Warning;

use super::figure::{Colour, Figure};
use super::finding::{Worded, Words};
use crate::Result;
use crate::analysis::Standing;
use crate::io::folder::StagedFolder;
use crate::io::saved::Versioned;

/// What a page holds as data, for Python: its title, its methods and its figures.
const DATA_FILE: &str = "report.json";
/// A report under construction.
#[derive(Debug, Serialize)]
pub(crate) struct Page {
    title: String,
    subtitle: String,
    version: &'static str,
    blocks: Vec<Block>,
    /// Goes before the figures' numbers in a part that fills a slot. A whole page has none.
    part: Option<&'static str>,
    /// How many folds the next block lies in.
    #[serde(skip)]
    depth: usize,
    /// Those on the page, and those that are only files.
    #[serde(skip)]
    figures: Vec<Drawn>,
}

#[derive(Debug)]
struct Drawn {
    figure: Figure,
    svg: String,
}

#[derive(Debug, Serialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
enum Block {
    Heading {
        text: String,
        /// Whether it stands within a fold.
        is_inner: bool,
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
        shown: Vec<Warning>,
        others: Vec<String>,
    },
    /// Opens a fold that shows an answer.
    Answer {
        id: String,
        standing: Standing,
        badge: String,
        words: Words,
        picture: Option<String>,
        is_open: bool,
        /// Whether its badge is just its standing, so that the page's head can list it under that.
        is_indexed: bool,
    },
    /// Opens a fold that shows only its name.
    Fold {
        text: String,
    },
    /// Closes the innermost of those.
    End,
    /// Paragraphs for a paper.
    Methods {
        paragraphs: Vec<String>,
    },
    /// The table of units, and the figure of the chosen one. Its data are JSON that holds no `<`.
    Explorer {
        data: String,
    },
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
            depth: 0,
            figures: Vec::new(),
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
        self.blocks.push(Block::Heading {
            text: text.into(),
            is_inner: self.depth > 0,
        });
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

    pub(crate) fn methods(&mut self, paragraphs: Vec<String>) {
        self.blocks.push(Block::Methods { paragraphs });
    }

    pub(crate) fn explorer(&mut self, json: &str) {
        // In JSON a `<` can only stand within a string, where this spelling means the same and ends no script.
        let data = json.replace('<', "\\u003c");
        self.blocks.push(Block::Explorer { data });
    }

    pub(crate) fn figure(&mut self, figure: Figure) {
        let is_figure = |block: &&Block| matches!(block, Block::Figure { .. });
        let drawing = figure.draw();
        self.blocks.push(Block::Figure {
            number: 1 + self.blocks.iter().filter(is_figure).count(),
            svg: drawing.linked(),
            name: figure.name.clone(),
            caption: figure.caption.clone(),
        });
        self.figures.push(Drawn {
            figure,
            svg: drawing.svg,
        });
    }

    /// A figure that is written as a file, but that the page would only repeat.
    pub(crate) fn file_figure(&mut self, figure: Figure) {
        let svg = figure.draw().svg;
        self.figures.push(Drawn { figure, svg });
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

    /// Writes `report.html`, each figure again under `figures/`, and `report.json`.
    pub(crate) fn write(&self, folder: &mut StagedFolder) -> Result<()> {
        self.write_figures(folder, DATA_FILE)?;
        folder.write("report.html", self.to_html())
    }

    /// Writes each figure as SVG, and all of them as data into `data_file`.
    pub(crate) fn write_figures(&self, folder: &mut StagedFolder, data_file: &str) -> Result<()> {
        #[derive(Serialize)]
        struct Data<'a> {
            title: &'a str,
            subtitle: &'a str,
            methods: Option<&'a Vec<String>>,
            shades: [Colour; 5],
            figures: Vec<&'a Figure>,
        }
        for Drawn { figure, svg } in &self.figures {
            folder.write(&format!("figures/{}.svg", figure.name), svg)?;
        }
        let data = Versioned::new(Data {
            title: &self.title,
            subtitle: &self.subtitle,
            methods: self.blocks.iter().find_map(|block| match block {
                Block::Methods { paragraphs } => Some(paragraphs),
                _ => None,
            }),
            shades: Colour::shades(),
            figures: self.figures.iter().map(|drawn| &drawn.figure).collect(),
        });
        folder.write_with(data_file, |file| Ok(serde_json::to_writer(file, &data)?))
    }

    fn to_html(&self) -> String {
        let mut environment = Environment::new();
        environment.add_global("style", include_str!("../templates/page.css"));
        environment.add_global("script", include_str!("../templates/page.js"));
        environment.add_global("plot_script", include_str!("../templates/plot.js"));
        environment.add_global("explorer_script", include_str!("../templates/explorer.js"));
        // The name's ending is what turns escaping on.
        environment
            .render_named_str(
                "page.html",
                include_str!("../templates/page.html"),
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
        page.explorer(r#""</script><b>x""#);
        let html = page.to_html();
        assert!(!html.contains("<b>x") && html.contains("&lt;b&gt;x"));
    }
}
