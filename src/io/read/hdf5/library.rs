//! HDF5 through the system's libhdf5, which can load filter plugins.

use std::ops::Range;
use std::path::Path;

use hdf5::types::{
    FixedAscii, FixedUnicode, Reference, TypeDescriptor as Type, VarLenAscii, VarLenUnicode,
};
use hdf5::{
    Container, File, Group, Hyperslab, IndexType, IterationOrder, LinkType, LocationType,
    ObjectReference1, ReferencedObject, SliceOrIndex,
};

use super::{Attempt, Backend, Description, Kind, Link, unless_boolean};
use crate::parse::limits::{MAX_ARRAYS, MAX_DEPTH};

/// The bindings need the length of fixed strings when they are compiled. Longer ones are refused.
const TEXT_BYTES: usize = 4096;

pub(super) struct Library(File);

#[derive(Default)]
struct Listing {
    datasets: Vec<String>,
    links: Vec<String>,
}

impl Library {
    fn listing(&self) -> Attempt<Listing> {
        let mut found = Listing::default();
        list(&self.0, "", &mut found, &mut 0)?;
        Ok(found)
    }

    fn target(&self, reference: &ObjectReference1) -> Option<String> {
        let name = match self.0.dereference(reference).ok()? {
            ReferencedObject::Group(group) => group.name(),
            ReferencedObject::Dataset(dataset) => dataset.name(),
            ReferencedObject::Datatype(_) => return None,
        };
        Some(name.trim_start_matches('/').into())
    }
}

impl Backend for Library {
    fn open(path: &Path) -> Attempt<Self> {
        Ok(Self(
            File::with_options()
                .with_fapl(|access| access.file_locking(false))
                .open(path)?,
        ))
    }

    fn datasets(&self) -> Attempt<Vec<String>> {
        Ok(self.listing()?.datasets)
    }

    fn links(&self) -> Attempt<Vec<(String, Link)>> {
        // The bindings do not give a link's own text, so the library follows it and says where it has arrived.
        let arrival = |path: &str| {
            let dataset = self.0.dataset(path).map(|dataset| dataset.file());
            let file = dataset
                .or_else(|_| self.0.group(path).map(|group| group.file()))
                .ok()?
                .ok()?;
            let target = file
                .open_by_token(self.0.loc_info_by_name(path).ok()?.token)
                .ok()?;
            Some(Link {
                file: Some(file.filename()).filter(|name| *name != self.0.filename()),
                path: target.name(),
            })
        };
        let link = |path: String| {
            let nowhere = Link {
                file: Some("another file".into()),
                path: String::new(),
            };
            let link = arrival(&path).unwrap_or(nowhere);
            (path, link)
        };
        Ok(self.listing()?.links.into_iter().map(link).collect())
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
            Type::Float(_) => attribute
                .read_raw::<f64>()?
                .iter()
                .map(f64::to_string)
                .collect(),
            Type::Reference(_) => {
                let references = attribute.read_raw::<ObjectReference1>()?;
                references
                    .iter()
                    .filter_map(|reference| self.target(reference))
                    .collect()
            }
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
            names: match dataset.dtype()?.to_descriptor() {
                Ok(Type::Enum(kind)) => unless_boolean(
                    kind.members
                        .into_iter()
                        .map(|member| (member.value as i64, member.name))
                        .collect(),
                ),
                _ => Vec::new(),
            },
            item_bytes: dataset.dtype()?.size(),
            is_filtered: !filters.is_empty(),
            missing_filter: filters
                .iter()
                .find(|filter| !filter.is_available())
                .map(hdf5::filters::Filter::id),
            is_external: !creation.external().is_empty() || !creation.virtual_map().is_empty(),
            chunk_shape: dataset.chunk().unwrap_or_default(),
        })
    }

    fn numbers(&self, path: &str, part: Option<Range<usize>>) -> Attempt<Vec<f64>> {
        let dataset = self.0.dataset(path)?;
        Ok(match part {
            Some(part) => {
                let mut slab = vec![SliceOrIndex::from(part)];
                slab.resize(dataset.ndim(), SliceOrIndex::from(..));
                let values = dataset.read_slice::<f64, _, ndarray::IxDyn>(Hyperslab::from(slab))?;
                values.into_iter().collect()
            }
            None => dataset.read_raw()?,
        })
    }

    fn words(&self, path: &str) -> Attempt<Vec<u64>> {
        Ok(self.0.dataset(path)?.read_raw()?)
    }

    fn texts(&self, path: &str) -> Attempt<Vec<String>> {
        let dataset = self.0.dataset(path)?;
        texts(&dataset)
    }

    fn references(&self, path: &str) -> Attempt<Vec<Option<String>>> {
        let references = self.0.dataset(path)?.read_raw::<ObjectReference1>()?;
        Ok(references
            .iter()
            .map(|reference| self.target(reference))
            .collect())
    }
}

/// Follows hard links only, so it stays within the file.
fn list(group: &Group, prefix: &str, found: &mut Listing, visited: &mut usize) -> Attempt<()> {
    for (name, link) in group.links(IndexType::Name, IterationOrder::Increasing)? {
        *visited += 1;
        if *visited > MAX_ARRAYS || prefix.matches('/').count() > MAX_DEPTH {
            return Err("its groups nest without end".into());
        }
        match (link.link_type == LinkType::Hard)
            .then(|| group.loc_type_by_name(&name))
            .transpose()?
        {
            Some(LocationType::Dataset) => found.datasets.push(format!("{prefix}{name}")),
            Some(LocationType::Group) => list(
                &group.group(&name)?,
                &format!("{prefix}{name}/"),
                found,
                visited,
            )?,
            None => found.links.push(format!("{prefix}{name}")),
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
