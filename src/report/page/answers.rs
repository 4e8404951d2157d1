//! What a page shows before anything is opened: its warnings, its answers, and the names of its folds.

use serde::Serialize;

use super::{Block, Page};
use crate::analysis::Standing;
use crate::report::figure::Panel;
use crate::report::finding::{Worded, Words, in_short};
use crate::report::words::n_words;

/// Any more warnings than these are folded away, so that the answers stay on the first screen.
const MOST_WARNINGS: usize = 3;
const LONGEST_GIST: usize = 22;

/// A warning, whose first sentence shows.
#[derive(Debug, Serialize)]
pub(super) struct Warning {
    gist: String,
    rest: String,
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

impl Page {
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
}
