//! The one place where a reader chooses: candidates are ranked, a tie is detected, and the choice is reported.
//!
//! A reader offers everything that could be what it looks for, each with a [`Fit`]. The user's word always wins.
//! Otherwise the best fit does, and a tie is never broken in silence.

use std::path::Path;

use super::reader::{Reader, listed, unreadable};
use crate::parse::quote;
use crate::{Error, Result};

/// How well a candidate answers the question, from worst to best.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Fit {
    /// It could be meant, but nothing speaks for it.
    Possible,
    /// It serves where there is nothing better.
    Fallback,
    /// Its name or content suggests it.
    Likely,
    /// Its name or the format says so.
    Stated,
}

struct Offer<T> {
    name: String,
    fit: Fit,
    value: T,
}

/// The candidates for one question, in the order of their offering.
pub(super) struct Choice<T> {
    /// What they are, in the plural.
    what: &'static str,
    /// How the user chooses, such as `--spikes NAME`.
    flag: &'static str,
    offers: Vec<Offer<T>>,
}

/// What the ranking alone says.
pub(super) enum Verdict<'a, T> {
    Nothing,
    Clear(&'a T),
    /// The candidates that share the best fit.
    Tied(Vec<&'a T>),
}

impl<T> Choice<T> {
    pub(super) fn new(what: &'static str, flag: &'static str) -> Self {
        Self {
            what,
            flag,
            offers: Vec::new(),
        }
    }

    pub(super) fn offer(&mut self, name: impl Into<String>, fit: Fit, value: T) {
        self.offers.push(Offer {
            name: name.into(),
            fit,
            value,
        });
    }

    pub(super) fn len(&self) -> usize {
        self.offers.len()
    }

    pub(super) fn best_fit(&self) -> Option<Fit> {
        self.offers.iter().map(|offer| offer.fit).max()
    }

    /// The candidates that fit at least this well, best first.
    pub(super) fn at_least(&self, fit: Fit) -> Vec<&T> {
        let mut offers: Vec<&Offer<T>> = self
            .offers
            .iter()
            .filter(|offer| offer.fit >= fit)
            .collect();
        offers.sort_by_key(|offer| std::cmp::Reverse(offer.fit));
        offers.into_iter().map(|offer| &offer.value).collect()
    }

    pub(super) fn verdict(&self) -> Verdict<'_, T> {
        let best = self
            .best_fit()
            .map(|fit| self.at_least(fit))
            .unwrap_or_default();
        match best[..] {
            [] => Verdict::Nothing,
            [only] => Verdict::Clear(only),
            _ => Verdict::Tied(best),
        }
    }

    /// The candidate that the user names, or else the best. Those that it beats are named.
    ///
    /// # Errors
    /// If `wanted` names none, or the best are tied.
    pub(super) fn settle(
        mut self,
        path: &Path,
        wanted: Option<&str>,
        reader: &mut Reader,
    ) -> Result<Option<T>> {
        if self.offers.is_empty() {
            return Ok(None);
        }
        if let Some(wanted) = wanted {
            let at = self
                .position(wanted)
                .ok_or_else(|| self.unknown(path, wanted))?;
            return Ok(Some(self.offers.remove(at).value));
        }
        if let Verdict::Tied(_) = self.verdict() {
            return Err(self.ambiguous(path));
        }
        self.offers
            .sort_by_key(|offer| std::cmp::Reverse(offer.fit));
        let best = self.offers.remove(0);
        if !self.offers.is_empty() {
            reader.assume(format!(
                "Of the {}, {} is used and not {}; see {}.",
                self.what,
                quote(&best.name),
                self.names(),
                self.flag
            ));
        }
        Ok(Some(best.value))
    }

    /// Like [`Choice::settle`], where `wanted` may also be several names with commas, or `all`.
    pub(super) fn settle_several(
        self,
        path: &Path,
        wanted: Option<&str>,
        reader: &mut Reader,
    ) -> Result<Vec<T>> {
        let is_list = |names: &&str| self.position(names).is_none() && !self.offers.is_empty();
        let Some(names) = wanted.filter(is_list) else {
            return Ok(Vec::from_iter(self.settle(path, wanted, reader)?));
        };
        let mut is_wanted = vec![names == "all"; self.offers.len()];
        for name in names.split(',').filter(|_| names != "all") {
            is_wanted[self
                .position(name)
                .ok_or_else(|| self.unknown(path, name))?] = true;
        }
        let offers = self.offers.into_iter().zip(is_wanted);
        Ok(offers
            .filter(|(_, is_wanted)| *is_wanted)
            .map(|(offer, _)| offer.value)
            .collect())
    }

    /// The candidate called `wanted`, or else the only one that has it as a part of its name, such as `imec0`.
    pub(super) fn position(&self, wanted: &str) -> Option<usize> {
        let wanted = wanted.trim().trim_matches('/');
        let has_part = |name: &str| {
            name.match_indices(wanted).any(|(at, _)| {
                let is_cut =
                    |letter: Option<char>| letter.is_none_or(|letter| !letter.is_alphanumeric());
                is_cut(name[..at].chars().next_back())
                    && is_cut(name[at + wanted.len()..].chars().next())
            })
        };
        let mut partial = (0..self.offers.len()).filter(|&at| has_part(&self.offers[at].name));
        let only = partial.next().filter(|_| partial.next().is_none());
        self.offers
            .iter()
            .position(|offer| offer.name == wanted)
            .or(only)
    }

    /// The refusal of a real choice. It lists the options and the flag.
    pub(super) fn ambiguous(&self, path: &Path) -> Error {
        self.refusal(path, &format!("it holds several {}", self.what))
    }

    /// A warning for a choice that was made although `rivals` could be meant. `evidence` is a sentence, or empty.
    pub(super) fn doubt(&self, used: &str, rivals: &[&str], evidence: &str) -> String {
        let evidence = if evidence.is_empty() {
            String::new()
        } else {
            format!(" {evidence}")
        };
        format!(
            "There are several {}: {} is used, and not {}.{evidence} Choose with {}.",
            self.what,
            quote(used),
            listed(rivals),
            self.flag
        )
    }

    fn unknown(&self, path: &Path, wanted: &str) -> Error {
        self.refusal(path, &format!("{wanted:?} is not among its {}", self.what))
    }

    fn refusal(&self, path: &Path, cause: &str) -> Error {
        unreadable(path, format!("{cause}: {}", self.names()))
            .remedy(format!("choose with {}", self.flag))
    }

    fn names(&self) -> String {
        listed(self.offers.iter().map(|offer| &offer.name))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Silent;
    use crate::io::read::options::ReadOptions;

    fn settled(fits: [Fit; 3], wanted: Option<&str>) -> Result<(Vec<usize>, Vec<String>)> {
        let options = ReadOptions::default();
        let mut reader = Reader::new(&options, &Silent);
        let mut choice = Choice::new("sortings", "--spikes NAME");
        for (at, name) in ["g0_imec1/ks", "g0_imec10/ks", "old"]
            .into_iter()
            .enumerate()
        {
            choice.offer(name, fits[at], at);
        }
        let chosen = choice.settle_several(Path::new("run"), wanted, &mut reader)?;
        Ok((chosen, reader.assumptions))
    }

    #[test]
    fn the_best_fit_wins_and_names_what_it_beats() {
        let (chosen, said) = settled([Fit::Fallback, Fit::Stated, Fit::Likely], None).unwrap();
        assert_eq!(chosen, [1]);
        assert!(said[0].contains("\"old\", \"g0_imec1/ks\""), "{said:?}");
    }

    #[test]
    fn a_tie_is_the_users_to_break() {
        let tied = |wanted| settled([Fit::Likely; 3], wanted).map(|(chosen, _)| chosen);
        assert!(
            tied(None)
                .unwrap_err()
                .to_string()
                .contains("--spikes NAME")
        );
        assert_eq!(tied(Some("imec1")).unwrap(), [0]);
        assert_eq!(tied(Some("old,imec10")).unwrap(), [1, 2]);
        assert_eq!(tied(Some("all")).unwrap(), [0, 1, 2]);
        assert!(tied(Some("ks")).is_err());
    }
}
