//! HDF5 in pure Rust, which needs nothing installed.

use std::ops::Range;
use std::path::Path;

use rust_hdf5::format::messages::datatype::ReferenceKind;
use rust_hdf5::{ByteOrder, DatatypeMessage as Type, H5File};

use super::{Attempt, Backend, Description, Kind, product};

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
            item_bytes: dataset.element_size(),
            is_filtered: !filters.is_empty(),
            missing_filter: filters
                .iter()
                .find(|filter| !FILTERS.contains(&filter.id))
                .map(|filter| filter.id.into()),
            is_external: !dataset.external_files()?.is_empty()
                || !dataset.virtual_mappings()?.is_empty(),
            chunk_items: dataset.chunk_dims().map_or(0, |lengths| product(&lengths)),
        })
    }

    fn numbers(&self, path: &str, part: Option<Range<usize>>) -> Attempt<Vec<f64>> {
        let dataset = self.0.dataset(path)?;
        macro_rules! read {
            ($type:ty) => {
                match &part {
                    Some(part) => {
                        dataset.read_numeric_slice_as::<$type>(&[part.start], &[part.len()])?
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
                all[part.unwrap_or(0..all.len())].to_vec()
            }
            _ => read!(f64),
        })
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
