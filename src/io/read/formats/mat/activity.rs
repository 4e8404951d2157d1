//! Arrays of activity in a MATLAB file. They are too large to load with its other variables, and are streamed.

use std::fs::File;
use std::io::BufReader;
use std::path::Path;

use crate::io::read::activity::{self, Activity, FrameClock, Stored, Take};
use crate::io::read::formats::suite2p;
use crate::io::read::hdf5::{Hdf5, Kind};
use crate::io::read::reader::{Reader, faulty};
use crate::parse::limits::MAX_DEPTH;
use crate::parse::mat::Value;
use crate::parse::mat5_arrays;
use crate::{Error, Result};

pub(super) fn find(
    path: &Path,
    is_hdf5: bool,
    root: &Value,
    reader: &mut Reader,
) -> Result<Option<Activity>> {
    let mut shapes = Vec::new();
    if is_hdf5 {
        list_group(&Hdf5::open(path)?, "", &mut shapes)?;
    } else {
        shapes = mat5_arrays::list(open(path)?).map_err(faulty(path))?;
    }
    let stored = |(name, shape)| Stored {
        name,
        shape,
        is_column_major: true,
    };
    let Some(array) = activity::choose(path, shapes.into_iter().map(stored).collect(), reader)?
    else {
        return Ok(None);
    };
    let is_frames = array.shape.len() == 2;
    let mut activity = Activity::in_file(path, array);
    let number = |within: &Value, name: &str| within.field(name)?.vector()?.first().copied();
    if let (Some(Value::Numbers { rows, values }), true) = (root.field("iscell"), is_frames) {
        let iscell: Vec<Vec<f64>> = values.chunks((*rows).max(1)).map(<[f64]>::to_vec).collect();
        let rate = root.field("ops").and_then(|ops| number(ops, "fs"));
        suite2p::describe(&mut activity, &iscell, rate, reader);
    } else {
        let rate = activity::RATE_NAMES
            .iter()
            .find_map(|name| number(root, name));
        activity.frames = rate.map(|rate| FrameClock::Regular { start: 0.0, rate });
    }
    Ok(Some(activity))
}

/// The numbers in a group of version 7.3, and in the structs within it.
fn list_group(file: &Hdf5, group: &str, shapes: &mut Vec<(String, Vec<usize>)>) -> Result<()> {
    for name in file.members(group).filter(|name| !name.starts_with('#')) {
        let path = format!("{group}/{name}")
            .trim_start_matches('/')
            .to_string();
        if file.has(&path) {
            let found = file.describe(&path)?;
            if found.kind == Kind::Numbers
                && file.attribute(&path, "MATLAB_class").as_deref() != Some("char")
            {
                shapes.push((
                    path.replace('/', "."),
                    found.shape.into_iter().rev().collect(),
                ));
            }
        } else if path.matches('/').count() < MAX_DEPTH {
            list_group(file, &path, shapes)?;
        }
    }
    Ok(())
}

pub(super) fn pour(path: &Path, is_hdf5: bool, array: &Stored, take: Take) -> Result<()> {
    if is_hdf5 {
        return Hdf5::open(path)?.pour(&array.name.replace('.', "/"), take);
    }
    let mut outcome = Ok(());
    let mut goes_on = |block: &[f64]| {
        outcome = take(block);
        outcome.is_ok()
    };
    mat5_arrays::pour(open(path)?, &array.name, &mut goes_on).map_err(faulty(path))?;
    outcome
}

fn open(path: &Path) -> Result<BufReader<File>> {
    File::open(path)
        .map(BufReader::new)
        .map_err(|error| Error::io("read", path, &error))
}
