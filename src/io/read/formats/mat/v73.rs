//! Version 7.3, which is HDF5 with MATLAB's conventions on top.

use std::collections::HashSet;
use std::path::Path;

use crate::io::read::hdf5::{Hdf5, Kind};
use crate::io::read::reader::unreadable;
use crate::parse::limits::{MAX_ARRAYS, MAX_DEPTH};
use crate::parse::mat::{Fields, Value};
use crate::parse::mcos;
use crate::{Progress, Result};

pub(super) fn read(path: &Path, progress: &dyn Progress) -> Result<Fields> {
    let file = Hdf5::open(path)?;
    let mut walk = Walk {
        file: &file,
        seen: HashSet::new(),
        arrays: 0,
        has_objects: false,
        is_in_subsystem: false,
        progress,
    };
    // #refs# and #subsystem# hold what cells and objects point to.
    let mut variables: Fields = file
        .members("")
        .filter(|name| !name.starts_with('#'))
        .map(|name| Ok((name.into(), walk.value(name, 0)?)))
        .collect::<Result<_>>()?;
    walk.is_in_subsystem = true;
    let subsystem = walk
        .has_objects
        .then(|| walk.referred("#subsystem#/MCOS", 0).ok())
        .flatten();
    mcos::resolve(&mut variables, subsystem.map(Value::Cell));
    Ok(variables)
}

struct Walk<'a> {
    file: &'a Hdf5,
    /// MATLAB shares only the empty array. References that meet anywhere else could go round for ever.
    seen: HashSet<String>,
    arrays: usize,
    has_objects: bool,
    is_in_subsystem: bool,
    progress: &'a dyn Progress,
}

impl Walk<'_> {
    fn value(&mut self, path: &str, depth: usize) -> Result<Value> {
        let file = self.file;
        // An empty array stores its dimensions, which would pass for two spikes.
        if file
            .attribute(path, "MATLAB_empty")
            .is_some_and(|flag| flag != "0")
        {
            return Ok(Value::EMPTY);
        }
        self.progress.check()?;
        self.arrays += 1;
        if depth > MAX_DEPTH || self.arrays > MAX_ARRAYS || !self.seen.insert(path.into()) {
            let cause = format!(
                "its cells and structs point at each other, nest more than {MAX_DEPTH} deep, or number over {MAX_ARRAYS}"
            );
            return Err(unreadable(file.path(), cause).remedy("save the spikes on their own"));
        }
        let class = file.attribute(path, "MATLAB_class").unwrap_or_default();
        if file.attribute(path, "MATLAB_object_decode").is_some() {
            // Most objects are a few numbers that point into the subsystem.
            let is_reference = file.has(path) && file.describe(path)?.kind == Kind::Numbers;
            if !is_reference {
                return Ok(Value::Object(class));
            }
            self.has_objects = true;
        }
        if !file.has(path) {
            return if file.attribute(path, "MATLAB_sparse").is_some() {
                Ok(Value::Unread("a sparse array"))
            } else {
                self.structure(path, depth)
            };
        }
        let found = file.describe(path)?;
        let shape: Vec<usize> = found.shape.iter().rev().copied().collect();
        Ok(match found.kind {
            Kind::References => Value::Cell(self.referred(path, depth)?).shaped(&shape),
            Kind::Numbers if !Value::is_worth_reading(&shape) => Value::LARGE,
            Kind::Numbers if !file.affords(path, &found) => Value::TOO_PACKED,
            Kind::Numbers
                if self.is_in_subsystem
                    && class == "uint64"
                    && mcos::begins_like_strings(&file.numbers(path)?) =>
            {
                Value::Words(file.words(path)?)
            }
            Kind::Numbers if class == "char" => {
                let units: Vec<u16> = file
                    .numbers(path)?
                    .into_iter()
                    .map(|unit| unit as u16)
                    .collect();
                Value::text(shape.first().copied().unwrap_or(1), &units)
            }
            Kind::Numbers => Value::numbers(&shape, file.numbers(path)?),
            _ => Value::Unread("a complex array"),
        })
    }

    fn referred(&mut self, path: &str, depth: usize) -> Result<Vec<Value>> {
        let targets = self.file.references(path)?;
        targets
            .into_iter()
            .map(|target| target.map_or(Ok(Value::EMPTY), |target| self.value(&target, depth + 1)))
            .collect()
    }

    fn structure(&mut self, group: &str, depth: usize) -> Result<Value> {
        let file = self.file;
        let mut elements: Vec<Fields> = vec![Vec::new()];
        let mut shape = Vec::new();
        for name in file.members(group) {
            let path = format!("{group}/{name}");
            // In an array of structs, each field is a list of references without a class.
            let is_spread = file.has(&path)
                && file.attribute(&path, "MATLAB_class").is_none()
                && file.describe(&path)?.kind == Kind::References;
            let values = if is_spread {
                shape = file.describe(&path)?.shape.into_iter().rev().collect();
                self.referred(&path, depth)?
            } else {
                vec![self.value(&path, depth + 1)?]
            };
            elements.resize(elements.len().max(values.len()), Vec::new());
            elements
                .iter_mut()
                .zip(values)
                .for_each(|(fields, value)| fields.push((name.into(), value)));
        }
        Ok(Value::Struct(elements).shaped(&shape))
    }
}
