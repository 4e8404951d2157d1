//! Other settings of an experiment, under a name.

use super::Check;

pub(crate) struct Preset<E> {
    pub(crate) heading: Heading,
    pub(crate) settings: E,
}

/// What a preset's report says of it.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Heading {
    pub(crate) name: &'static str,
    /// How it differs from the default run.
    pub(crate) shows: &'static str,
    /// The paper and the figure, if they are not the experiment's.
    pub(crate) source: Option<&'static str>,
    /// The names of the checks that it is run for.
    leading: &'static [&'static str],
}

impl<E> Preset<E> {
    pub(super) fn new(name: &'static str, shows: &'static str, settings: E) -> Self {
        let heading = Heading {
            name,
            shows,
            source: None,
            leading: &[],
        };
        Self { heading, settings }
    }

    pub(super) fn after(mut self, source: &'static str) -> Self {
        self.heading.source = Some(source);
        self
    }

    pub(super) fn led_by(mut self, checks: &'static [&'static str]) -> Self {
        self.heading.leading = checks;
        self
    }
}

impl Heading {
    /// Moves the leading checks to the front. The rest keep their order.
    pub(crate) fn arrange(&self, checks: &mut [Check]) {
        let place = |check: &Check| self.leading.iter().position(|&name| name == check.name);
        checks.sort_by_key(|check| place(check).unwrap_or(usize::MAX));
    }
}
