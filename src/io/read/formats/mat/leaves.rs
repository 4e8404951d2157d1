//! The arrays at the ends of nested cells and structs, and paths such as `spikes{1}{:}.time` that choose among them.

use std::collections::BTreeMap;

use crate::io::read::formats::loose;
use crate::parse::mat::{Fields, Value};
use crate::parse::names::{Name, Role};

#[derive(Debug, Clone, Copy)]
pub(super) enum Step<'a> {
    /// With the struct element that it is a field of.
    Field(&'a str, &'a Fields),
    /// Counted from 0.
    Index {
        at: usize,
        of: usize,
        in_cell: bool,
        /// The shape of a cell or array that is more than a row or a column.
        grid: Option<Shape>,
    },
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Shape {
    pub(super) rows: usize,
    pub(super) n_dimensions: usize,
}

#[derive(Debug, Clone)]
pub(super) struct Leaf<'a> {
    pub(super) steps: Vec<Step<'a>>,
    pub(super) value: &'a Value,
}

pub(super) fn all(root: &Value) -> Vec<Leaf<'_>> {
    fn walk<'a>(value: &'a Value, steps: &mut Vec<Step<'a>>, leaves: &mut Vec<Leaf<'a>>) {
        let mut descend = |value, own: &[Step<'a>]| {
            steps.extend(own);
            walk(value, steps, leaves);
            steps.truncate(steps.len() - own.len());
        };
        let grid = match *value {
            Value::Grid {
                rows, n_dimensions, ..
            } => Some(Shape { rows, n_dimensions }),
            _ => None,
        };
        match value.plain() {
            Value::Cell(cells) => cells.iter().enumerate().for_each(|(at, cell)| {
                descend(
                    cell,
                    &[Step::Index {
                        at,
                        of: cells.len(),
                        in_cell: true,
                        grid,
                    }],
                )
            }),
            Value::Struct(elements) => {
                for (at, fields) in elements.iter().enumerate() {
                    let element = Step::Index {
                        at,
                        of: elements.len(),
                        in_cell: false,
                        grid,
                    };
                    fields.iter().for_each(|(name, value)| {
                        descend(value, &[element, Step::Field(name, fields)])
                    });
                }
            }
            _ => leaves.push(Leaf {
                steps: steps.clone(),
                value,
            }),
        }
    }
    let mut leaves = Vec::new();
    walk(root, &mut Vec::new(), &mut leaves);
    leaves
}

impl Leaf<'_> {
    /// The path as MATLAB would write it, with a colon at each step for which `is_open` holds.
    fn spell(&self, is_open: impl Fn(usize) -> bool) -> String {
        let spell = |(depth, step): (usize, &Step)| match *step {
            Step::Field(name, _) => format!(".{name}"),
            Step::Index {
                of: 1,
                in_cell: false,
                ..
            } if !is_open(depth) => String::new(),
            Step::Index { at, in_cell, .. } => {
                let index = if is_open(depth) {
                    ":".into()
                } else {
                    (at + 1).to_string()
                };
                if in_cell {
                    format!("{{{index}}}")
                } else {
                    format!("({index})")
                }
            }
        };
        self.steps
            .iter()
            .enumerate()
            .map(spell)
            .collect::<String>()
            .trim_start_matches('.')
            .into()
    }

    pub(super) fn place(&self) -> String {
        self.spell(|_| false)
    }

    /// What leaves that differ only in their indices have in common.
    fn family(&self) -> String {
        self.spell(|_| true)
    }

    /// The steps left over once `wanted` is used up, if it fits. An index that it leaves out matches any.
    fn after(&self, wanted: &[Wanted]) -> Option<&[Step<'_>]> {
        let mut steps = &self.steps[..];
        for wanted in wanted {
            loop {
                let (step, rest) = steps.split_first()?;
                steps = rest;
                match (wanted, *step) {
                    (Wanted::Field(name), Step::Field(own, _)) if *name == own => break,
                    (Wanted::Field(_), Step::Index { .. }) => {}
                    (Wanted::Index(index), Step::Index { at, .. })
                        if index.is_none_or(|index| index == at + 1) =>
                    {
                        break;
                    }
                    _ => return None,
                }
            }
        }
        Some(steps)
    }
}

enum Wanted<'a> {
    Field(&'a str),
    /// `None` for a colon.
    Index(Option<usize>),
}

fn parse(path: &str) -> Option<Vec<Wanted<'_>>> {
    let mut steps = Vec::new();
    for part in path.trim().split('.') {
        let mut pieces = part.split(['{', '(']);
        steps.push(Wanted::Field(pieces.next()?));
        for piece in pieces {
            let index = piece.strip_suffix(['}', ')'])?.trim();
            steps.push(Wanted::Index(if index == ":" {
                None
            } else {
                Some(index.parse().ok()?)
            }));
        }
    }
    Some(steps)
}

/// Leaves that are each a row or a column of numbers. There is at least one.
#[derive(Debug, Clone)]
pub(super) struct Selection<'a>(pub(super) Vec<&'a Leaf<'a>>);

/// The leaves that `path` names. If it names structs, all their fields.
pub(super) fn select<'a>(leaves: &'a [Leaf<'a>], path: &str) -> Option<Selection<'a>> {
    let wanted = parse(path)?;
    let (exact, within): (Vec<&Leaf>, Vec<&Leaf>) =
        (leaves.iter().filter(|leaf| leaf.after(&wanted).is_some())).partition(|leaf| {
            leaf.after(&wanted)
                .unwrap_or_default()
                .iter()
                .all(|step| matches!(step, Step::Index { .. }))
        });
    let has_data = exact.iter().any(|leaf| leaf.value.vector() != Some(&[]));
    let mut chosen = if has_data || within.is_empty() {
        exact
    } else {
        within
    };
    // An empty slot higher up in a nest is no unit.
    let deepest = chosen.iter().map(|leaf| leaf.steps.len()).max()?;
    chosen.retain(|leaf| leaf.steps.len() == deepest || leaf.value.vector() != Some(&[]));
    chosen
        .iter()
        .all(|leaf| leaf.value.vector().is_some() && leaf.steps.len() == deepest)
        .then_some(Selection(chosen))
}

/// The families of leaves, within cells or arrays of structs, that look like spike trains.
pub(super) fn spike_like<'a>(leaves: &'a [Leaf<'a>]) -> Vec<Selection<'a>> {
    let mut families: BTreeMap<String, Vec<&Leaf>> = BTreeMap::new();
    leaves
        .iter()
        .for_each(|leaf| families.entry(leaf.family()).or_default().push(leaf));
    let is_spike_like = |family: &Selection| {
        let Some(trains) = family
            .0
            .iter()
            .map(|leaf| leaf.value.vector())
            .collect::<Option<Vec<_>>>()
        else {
            return false;
        };
        let long: Vec<&[f64]> = trains.into_iter().filter(|train| train.len() > 2).collect();
        let rises = |train: &&&[f64]| {
            train.windows(2).filter(|pair| pair[0] < pair[1]).count() * 4 >= (train.len() - 1) * 3
        };
        (family.0.len() > 1 || family.is_in_cells())
            && long.iter().filter(rises).count() * 2 > long.len()
            && !family.is_named_as_events()
            && (!loose::ends_in_other_thing(family.last_name()) || family.has_trials_within_units())
            && (family.is_named_as_spikes() || !long.iter().all(|train| loose::is_clockwork(train)))
    };
    families
        .into_values()
        .map(Selection)
        .filter(is_spike_like)
        .collect()
}

impl Selection<'_> {
    /// Whether the leaves differ at that step.
    pub(super) fn varies(&self, depth: usize) -> bool {
        self.0
            .iter()
            .any(|leaf| match (leaf.steps[depth], self.0[0].steps[depth]) {
                (Step::Field(own, _), Step::Field(first, _)) => own != first,
                (Step::Index { at, .. }, Step::Index { at: first, .. }) => at != first,
                _ => true,
            })
    }

    pub(super) fn pattern(&self) -> String {
        self.0[0].spell(|depth| self.varies(depth))
    }

    pub(super) fn is_in_cells(&self) -> bool {
        matches!(
            self.0[0].steps.last(),
            Some(Step::Index { in_cell: true, .. })
        )
    }

    pub(super) fn last_name(&self) -> &str {
        self.0[0]
            .steps
            .iter()
            .rev()
            .find_map(|step| {
                if let Step::Field(name, _) = step {
                    Some(*name)
                } else {
                    None
                }
            })
            .unwrap_or_default()
    }

    /// The structs on the way to the leaves, the innermost first.
    pub(super) fn structs(&self) -> impl Iterator<Item = &Fields> {
        self.0[0].steps.iter().rev().filter_map(|step| match step {
            Step::Field(_, fields) => Some(*fields),
            Step::Index { .. } => None,
        })
    }

    pub(super) fn is_named_as_spikes(&self) -> bool {
        Name::of(self.last_name()).role() == Some(Role::Time)
    }

    /// As in `units(k).trials{j}`.
    fn has_trials_within_units(&self) -> bool {
        let n_varying = (0..self.0[0].steps.len())
            .filter(|&depth| self.varies(depth))
            .count();
        let is_grid = matches!(
            self.0[0].steps.last(),
            Some(Step::Index { grid: Some(_), .. })
        );
        Name::of(self.last_name()).role() == Some(Role::Trial) && (n_varying > 1 || is_grid)
    }

    fn is_named_as_events(&self) -> bool {
        matches!(
            Name::of(self.last_name()).role(),
            Some(Role::Onset | Role::Offset | Role::Start | Role::Stop | Role::Stimulus)
        )
    }

    pub(super) fn stated_unit(&self) -> Option<crate::parse::names::Stated> {
        Name::of(self.last_name()).unit.filter(|_| {
            Name::of(self.last_name()).role() != Some(Role::Time) || self.last_name().len() > 2
        })
    }
}
