//! HDF5 through the system's libhdf5, which can load filter plugins.

use std::ops::Range;
use std::path::Path;

use hdf5::types::{
    FixedAscii, FixedUnicode, Reference, TypeDescriptor as Type, VarLenAscii, VarLenUnicode,
};
use hdf5::{
    Container, File, Group, IndexType, IterationOrder, LinkType, LocationType, ObjectReference1,
    ReferencedObject,
};

use super::{Attempt, Backend, Description, Kind, product};
use crate::io::parse::limits::{MAX_ARRAYS, MAX_DEPTH};

/// The bindings need the length of fixed strings when they are compiled. Longer ones are refused.
const TEXT_BYTES: usize = 4096;

pub(super) struct Library(File);

impl Backend for Library {
    fn open(path: &Path) -> Attempt<Self> {
        Ok(Self(
            File::with_options()
                .with_fapl(|access| access.file_locking(false))
                .open(path)?,
        ))
    }

    fn datasets(&self) -> Attempt<Vec<String>> {
        let mut found = Vec::new();
        list(&self.0, "", &mut found, &mut 0)?;
        Ok(found)
    }

    fn attribute(&self, path: &str, name: &str) -> Attempt<String> {
        let path = format!("/{path}");
        let attribute = self
            .0
            .dataset(&path)
            .and_then(|dataset| dataset.attr(name))
            .or_else(|_| self.0.group(&path)?.attr(name))?;
        let values = match attribute.dtype()?.to_descriptor()? {
            Type::Integer(_) | Type::Unsigned(_) => attribute
                .read_raw::<i64>()?
                .iter()
                .map(i64::to_string)
                .collect(),
            _ => texts(&attribute)?,
        };
        Ok(values.into_iter().next().ok_or("it is empty")?)
    }

    fn describe(&self, path: &str) -> Attempt<Description> {
        let dataset = self.0.dataset(path)?;
        let (filters, creation) = (dataset.filters(), dataset.dcpl()?);
        Ok(Description {
            shape: if dataset.space()?.is_null() {
                vec![0]
            } else {
                dataset.shape()
            },
            kind: match dataset.dtype()?.to_descriptor() {
                Ok(
                    Type::Integer(_)
                    | Type::Unsigned(_)
                    | Type::Float(_)
                    | Type::Boolean
                    | Type::Enum(_),
                ) => Kind::Numbers,
                Ok(
                    Type::FixedAscii(_)
                    | Type::FixedUnicode(_)
                    | Type::VarLenAscii
                    | Type::VarLenUnicode,
                ) => Kind::Texts,
                Ok(Type::Reference(Reference::Object)) => Kind::References,
                _ => Kind::Other,
            },
            item_bytes: dataset.dtype()?.size(),
            is_filtered: !filters.is_empty(),
            missing_filter: filters
                .iter()
                .find(|filter| !filter.is_available())
                .map(hdf5::filters::Filter::id),
            is_external: !creation.external().is_empty() || !creation.virtual_map().is_empty(),
            chunk_items: dataset.chunk().map_or(0, |lengths| product(&lengths)),
        })
    }

    fn numbers(&self, path: &str, part: Option<Range<usize>>) -> Attempt<Vec<f64>> {
        let dataset = self.0.dataset(path)?;
        Ok(match part {
            Some(part) => dataset.read_slice_1d::<f64, _>(part)?.to_vec(),
            None => dataset.read_raw()?,
        })
    }

    fn texts(&self, path: &str) -> Attempt<Vec<String>> {
        let dataset = self.0.dataset(path)?;
        texts(&dataset)
    }

    fn references(&self, path: &str) -> Attempt<Vec<Option<String>>> {
        let name = |reference: &ObjectReference1| match self.0.dereference(reference).ok()? {
            ReferencedObject::Group(group) => Some(group.name()),
            ReferencedObject::Dataset(dataset) => Some(dataset.name()),
            ReferencedObject::Datatype(_) => None,
        };
        let references = self.0.dataset(path)?.read_raw::<ObjectReference1>()?;
        Ok(references
            .iter()
            .map(|reference| Some(name(reference)?.trim_start_matches('/').into()))
            .collect())
    }
}

/// Follows hard links only, so it stays within the file.
fn list(group: &Group, prefix: &str, found: &mut Vec<String>, visited: &mut usize) -> Attempt<()> {
    for (name, link) in group.links(IndexType::Name, IterationOrder::Increasing)? {
        *visited += 1;
        if *visited > MAX_ARRAYS || prefix.matches('/').count() > MAX_DEPTH {
            return Err("its groups nest without end".into());
        }
        match (link.link_type == LinkType::Hard)
            .then(|| group.loc_type_by_name(&name))
            .transpose()?
        {
            Some(LocationType::Dataset) => found.push(format!("{prefix}{name}")),
            Some(LocationType::Group) => list(
                &group.group(&name)?,
                &format!("{prefix}{name}/"),
                found,
                visited,
            )?,
            _ => {}
        }
    }
    Ok(())
}

/// The library converts between no two kinds of string.
fn texts(container: &Container) -> Attempt<Vec<String>> {
    macro_rules! read {
        ($type:ty) => {
            container
                .read_raw::<$type>()?
                .iter()
                .map(|text| String::from_utf8_lossy(text.as_bytes()).into_owned())
                .collect()
        };
    }
    Ok(match container.dtype()?.to_descriptor()? {
        Type::VarLenUnicode => read!(VarLenUnicode),
        Type::VarLenAscii => read!(VarLenAscii),
        Type::FixedUnicode(..=TEXT_BYTES) => read!(FixedUnicode<TEXT_BYTES>),
        Type::FixedAscii(..=TEXT_BYTES) => read!(FixedAscii<TEXT_BYTES>),
        other => return Err(format!("it holds {other}, not short texts").into()),
    })
}
