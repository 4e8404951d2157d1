//! One self-contained HTML page, built from blocks. All text is escaped; only drawn figures go in as markup.
//!
//! A page opens short: each answer is a picture and a sentence, and everything else lies folded behind them.

use minijinja::Environment;
use minijinja::value::Serde;
use serde::Serialize;

use super::figure::{Colour, Figure, Panel};
use super::finding::{Worded, Words, in_short};
use super::words::n_words;
use crate::Result;
use crate::analysis::Standing;
use crate::io::folder::StagedFolder;
use crate::io::saved::Versioned;

/// What a page holds as data, for Python: its title, its methods and its figures.
const DATA_FILE: &str = "report.json";
/// Any more warnings than these are folded away, so that the answers stay on the first screen.
const MOST_WARNINGS: usize = 3;
const LONGEST_GIST: usize = 22;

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

/// A warning, whose first sentence shows.
#[derive(Debug, Serialize)]
struct Warning {
    gist: String,
    rest: String,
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

    /// A box that stands out, or nothing if there are no entries.
    pub(crate) fn warnings(&mut self, entries: Vec<String>) {
        let mut entries = entries.into_iter();
        let shown: Vec<Warning> = entries
            .by_ref()
            .take(MOST_WARNINGS)
            .map(Warning::new)
            .collect();
        if !shown.is_empty() {
            let others = entries.collect();
            self.blocks.push(Block::Warnings { shown, others });
        }
    }

    /// A finding with its details open, for a page that has only one.
    pub(crate) fn finding(&mut self, finding: Worded) {
        let opening = Opening {
            is_open: true,
            ..Opening::of(finding, None)
        };
        self.open(opening, |_| ());
    }

    /// A finding's picture, sentence and next step. Its details, and whatever `evidence` adds, open on demand.
    pub(crate) fn answer(
        &mut self,
        finding: Worded,
        picture: Option<Panel>,
        evidence: impl FnOnce(&mut Self),
    ) {
        self.open(Opening::of(finding, picture), evidence);
    }

    /// The same for a line that is no finding of the library's.
    pub(crate) fn open(&mut self, opening: Opening, evidence: impl FnOnce(&mut Self)) {
        let Opening {
            id,
            standing,
            badge,
            mut words,
            picture,
            is_open,
        } = opening;
        let is_indexed = badge == in_short(standing);
        self.avoid_repeating(&mut words, is_indexed && standing == Standing::NotTested);
        let picture = picture.map(|panel| panel.draw_small().linked());
        self.nest(
            Block::Answer {
                is_indexed,
                id,
                standing,
                badge,
                words,
                picture,
                is_open,
            },
            evidence,
        );
    }

    /// Questions that go unanswered for one reason give it once, and so does a next step.
    fn avoid_repeating(&self, words: &mut Words, gives_reason: bool) {
        for block in &self.blocks {
            let Block::Answer { words: earlier, .. } = block else {
                continue;
            };
            if earlier.sentence == words.sentence && gives_reason {
                words.sentence = format!("As for “{}”, above.", earlier.topic);
            }
            words
                .next_step
                .take_if(|step| earlier.next_step.as_ref() == Some(step));
        }
    }

    /// Whatever `contents` adds, folded under a name. It is left out if that is nothing.
    pub(crate) fn fold(&mut self, name: impl Into<String>, contents: impl FnOnce(&mut Self)) {
        let n_before = self.blocks.len();
        self.nest(Block::Fold { text: name.into() }, contents);
        if self.blocks.len() == n_before + 2 {
            self.blocks.truncate(n_before);
        }
    }

    fn nest(&mut self, opening: Block, contents: impl FnOnce(&mut Self)) {
        self.blocks.push(opening);
        self.depth += 1;
        contents(self);
        self.depth -= 1;
        self.blocks.push(Block::End);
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
        environment.add_global("style", include_str!("templates/page.css"));
        environment.add_global("script", include_str!("templates/page.js"));
        environment.add_global("plot_script", include_str!("templates/plot.js"));
        environment.add_global("explorer_script", include_str!("templates/explorer.js"));
        // The name's ending is what turns escaping on.
        environment
            .render_named_str(
                "page.html",
                include_str!("templates/page.html"),
                Serde(self),
            )
            .expect("the built-in template is valid")
    }
}

/// What shows of an answer before it is opened.
pub(crate) struct Opening {
    /// Where links to it lead.
    pub(crate) id: String,
    pub(crate) standing: Standing,
    /// The standing in a word or two. It may be empty.
    pub(crate) badge: String,
    pub(crate) words: Words,
    pub(crate) picture: Option<Panel>,
    pub(crate) is_open: bool,
}

impl Opening {
    pub(crate) fn of(Worded { finding, words }: Worded, picture: Option<Panel>) -> Self {
        Self {
            id: finding.key,
            standing: finding.standing,
            badge: in_short(finding.standing).into(),
            words,
            picture,
            is_open: false,
        }
    }
}

impl Warning {
    fn new(text: String) -> Self {
        let first_sentence = text.find(". ").unwrap_or(text.len());
        // A long sentence is cut where it begins to list.
        let colon = text[..first_sentence]
            .find(": ")
            .filter(|_| n_words(&text[..first_sentence]) > LONGEST_GIST);
        let stop = colon
            .filter(|&colon| n_words(&text[..colon]) > 5)
            .unwrap_or(first_sentence);
        let (gist, rest) = text.split_at((stop + 1).min(text.len()));
        Self {
            gist: gist.into(),
            rest: rest.into(),
        }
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
