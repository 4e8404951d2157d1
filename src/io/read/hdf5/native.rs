//! HDF5 in pure Rust, which needs nothing installed.

use std::ops::Range;
use std::path::Path;

use rust_hdf5::format::messages::datatype::ReferenceKind;
use rust_hdf5::{ByteOrder, DatatypeMessage as Type, H5File, LinkClass};

use super::{Attempt, Backend, Description, Kind, Link, unless_boolean};
use crate::parse::limits::MAX_DEPTH;

/// Deflate, shuffle, Fletcher-32, n-bit and scale-offset.
const FILTERS: [u16; 5] = [1, 2, 3, 5, 6];

pub(super) struct Native(H5File);

impl Backend for Native {
    fn open(path: &Path) -> Attempt<Self> {
        Ok(Self(H5File::options().no_locking().open(path)?))
    }

    fn datasets(&self) -> Attempt<Vec<String>> {
        Ok(self.0.dataset_names())
    }

    fn links(&self) -> Attempt<Vec<(String, Link)>> {
        let mut links = Vec::new();
        let mut groups = vec![(String::new(), self.0.root_group())];
        while let Some((prefix, group)) = groups.pop() {
            let subgroups = group.group_names()?;
            for name in group.link_names()? {
                let here = format!("{prefix}{name}");
                match group.link_class(&name)? {
                    LinkClass::Soft { path } => links.push((here, Link { file: None, path })),
                    LinkClass::External { file, path } => links.push((
                        here,
                        Link {
                            file: Some(file),
                            path,
                        },
                    )),
                    _ if subgroups.contains(&name) && prefix.matches('/').count() < MAX_DEPTH => {
                        // A group with a second name is listed under its first.
                        let child = group.group(&name)?;
                        if child.name().trim_start_matches('/') == here {
                            groups.push((here + "/", child));
                        } else {
                            links.push((
                                here,
                                Link {
                                    file: None,
                                    path: child.name().into(),
                                },
                            ));
                        }
                    }
                    _ => {}
                }
            }
        }
        Ok(links)
    }

    fn attribute(&self, path: &str, name: &str) -> Attempt<String> {
        let attribute = match self.0.dataset(path) {
            _ if path.is_empty() => self.0.attr(name)?,
            Ok(dataset) => dataset.attr(name)?,
            Err(_) => self.0.root_group().group(path)?.attr(name)?,
        };
        Ok(match attribute.datatype()? {
            Type::FixedPoint { .. } => attribute
                .read_numeric_as::<i64>()?
                .first()
                .ok_or("it is empty")?
                .to_string(),
            Type::FloatingPoint { .. } => attribute
                .read_numeric_as::<f64>()?
                .first()
                .ok_or("it is empty")?
                .to_string(),
            Type::Reference { .. } => {
                let references = attribute.read_references()?;
                let target = references.first().and_then(|reference| reference.path());
                target
                    .ok_or("it points nowhere")?
                    .trim_start_matches('/')
                    .into()
            }
            _ => attribute.read_string()?,
        })
    }

    fn describe(&self, path: &str) -> Attempt<Description> {
        let dataset = self.0.dataset(path)?;
        let filters = dataset.filters()?;
        Ok(Description {
            shape: if dataset.is_null() {
                vec![0]
            } else {
                dataset.shape()
            },
            kind: match dataset.datatype()? {
                Type::FixedPoint { .. } | Type::FloatingPoint { .. } | Type::Enum { .. } => {
                    Kind::Numbers
                }
                Type::FixedString { .. } | Type::VarLenString { .. } => Kind::Texts,
                Type::Reference {
                    kind: ReferenceKind::Object1,
                    ..
                } => Kind::References,
                _ => Kind::Other,
            },
            names: match dataset.datatype()? {
                Type::Enum { members, .. } => {
                    let value = |bytes: &[u8]| {
                        bytes
                            .iter()
                            .rev()
                            .fold(0, |value: i64, &byte| value << 8 | i64::from(byte))
                    };
                    unless_boolean(
                        members
                            .into_iter()
                            .map(|member| (value(&member.value), member.name))
                            .collect(),
                    )
                }
                _ => Vec::new(),
            },
            item_bytes: dataset.element_size(),
            is_filtered: !filters.is_empty(),
            missing_filter: filters
                .iter()
                .find(|filter| !FILTERS.contains(&filter.id))
                .map(|filter| filter.id.into()),
            is_external: !dataset.external_files()?.is_empty()
                || !dataset.virtual_mappings()?.is_empty(),
            chunk_shape: dataset.chunk_dims().unwrap_or_default(),
        })
    }

    fn numbers(&self, path: &str, part: Option<Range<usize>>) -> Attempt<Vec<f64>> {
        let dataset = self.0.dataset(path)?;
        let shape = dataset.shape();
        macro_rules! read {
            ($type:ty) => {
                match &part {
                    Some(part) => {
                        let (mut start, mut count) = (vec![0; shape.len()], shape.clone());
                        (start[0], count[0]) = (part.start, part.len());
                        dataset.read_numeric_slice_as::<$type>(&start, &count)?
                    }
                    None => dataset.read_numeric_as::<$type>()?,
                }
            };
        }
        Ok(match dataset.datatype()? {
            Type::FixedPoint { signed: true, .. } => {
                read!(i64).into_iter().map(|value| value as f64).collect()
            }
            Type::FixedPoint { .. } => read!(u64).into_iter().map(|value| value as f64).collect(),
            // Booleans are an enum of FALSE and TRUE.
            Type::Enum { base, .. }
                if matches!(
                    *base,
                    Type::FixedPoint { size: 1, .. }
                        | Type::FixedPoint {
                            byte_order: ByteOrder::LittleEndian,
                            ..
                        }
                ) =>
            {
                let value = |item: &[u8]| {
                    item.iter()
                        .rev()
                        .fold(0.0, |value, &byte| value * 256.0 + f64::from(byte))
                };
                let all: Vec<f64> = dataset
                    .read_raw_bytes()?
                    .chunks(dataset.element_size().max(1))
                    .map(value)
                    .collect();
                let per_row = shape.iter().skip(1).product::<usize>();
                all[part.map_or(0..all.len(), |part| {
                    part.start * per_row..part.end * per_row
                })]
                .to_vec()
            }
            _ => read!(f64),
        })
    }

    fn words(&self, path: &str) -> Attempt<Vec<u64>> {
        Ok(self.0.dataset(path)?.read_numeric_as()?)
    }

    fn texts(&self, path: &str) -> Attempt<Vec<String>> {
        Ok(self.0.dataset(path)?.read_strings_lossy()?)
    }

    fn references(&self, path: &str) -> Attempt<Vec<Option<String>>> {
        let references = self.0.dataset(path)?.read_references()?;
        Ok(references
            .iter()
            .map(|reference| Some(reference.path()?.trim_start_matches('/').into()))
            .collect())
    }
}
