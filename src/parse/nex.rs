//! NeuroExplorer's `.nex` and `.nex5`. Waveforms and continuous data are passed over, unread.

use std::io::{Read, Seek, SeekFrom};

use super::limits::{MAX_BYTES, MAX_UNITS, RATES};
use super::{Fault, Parsed, quote};

#[derive(Debug)]
pub(crate) struct Nex {
    pub(crate) ticks_per_second: f64,
    pub(crate) variables: Vec<Variable>,
}

#[derive(Debug)]
pub(crate) struct Variable {
    pub(crate) name: String,
    pub(crate) ticks: Vec<f64>,
    pub(crate) kind: Kind,
}

#[derive(Debug)]
pub(crate) enum Kind {
    Neuron,
    /// With the name and the values of each marker field.
    Events(Vec<(String, Vec<String>)>),
    /// With their ends.
    Intervals(Vec<f64>),
}

/// What the two versions' variable headers have in common.
struct Header {
    kind: u64,
    name: String,
    offset: u64,
    count: u64,
    tick_bytes: u64,
    n_fields: u64,
    /// `None` where markers are numbers.
    marker_bytes: Option<u64>,
}

struct Input<R> {
    file: R,
    size: u64,
    /// What may still be read. Variables that point at the same bytes would otherwise multiply the file.
    allowance: u64,
}

pub(crate) fn parse(mut file: impl Read + Seek) -> Parsed<Nex> {
    let size = file.seek(SeekFrom::End(0)).map_err(Fault::damaged)?;
    let mut input = Input {
        file,
        size,
        allowance: size.min(MAX_BYTES) + 4,
    };
    input.seek(0)?;
    let is_nex5 = input.take(4, 1, "its header")? == b"NEX5";
    if !is_nex5 && size > u64::from(u32::MAX) {
        return Err(Fault::new(
            "a .nex file cannot address more than 4 GB",
            "save it as .nex5",
        ));
    }
    input.seek(0)?;
    let head = input.take(if is_nex5 { 356 } else { 544 }, 1, "its header")?;
    let (ticks_per_second, count) = (
        f64::from_bits(unsigned(&head[264..272])),
        unsigned(&head[280..284]),
    );
    if !RATES.contains(&ticks_per_second) || count > MAX_UNITS as u64 {
        return Err(Fault::damaged(format!(
            "its header claims {count} variables and a clock of {ticks_per_second:e} Hz"
        )));
    }
    let header_bytes = if is_nex5 { 244 } else { 208 };
    let headers = input.take(count, header_bytes, "its list of variables")?;
    let headers = headers
        .chunks(header_bytes as usize)
        .map(|bytes| Header::new(bytes, is_nex5));
    let variables = headers
        .filter_map(|header| input.variable(header).transpose())
        .collect::<Parsed<_>>()?;
    Ok(Nex {
        ticks_per_second,
        variables,
    })
}

impl Header {
    fn new(bytes: &[u8], is_nex5: bool) -> Self {
        let (int, long) = (
            |at: usize| unsigned(&bytes[at..at + 4]),
            |at: usize| unsigned(&bytes[at..at + 8]),
        );
        let (kind, name) = (int(0), text(&bytes[8..72]));
        if is_nex5 {
            let (tick_bytes, marker_bytes) = (
                if int(88) == 1 { 8 } else { 4 },
                (int(168) == 0).then(|| int(176)),
            );
            Self {
                kind,
                name,
                offset: long(72),
                count: long(80),
                tick_bytes,
                n_fields: int(172),
                marker_bytes,
            }
        } else {
            Self {
                kind,
                name,
                offset: int(72),
                count: int(76),
                tick_bytes: 4,
                n_fields: int(132),
                marker_bytes: Some(int(136)),
            }
        }
    }
}

impl<R: Read + Seek> Input<R> {
    fn variable(&mut self, header: Header) -> Parsed<Option<Variable>> {
        let what = format!("the variable {}", quote(&header.name));
        match header.kind {
            0 | 1 | 2 | 6 => self.seek(header.offset)?,
            3..=5 => return Ok(None),
            other => {
                return Err(Fault::damaged(format!(
                    "{what} has the unknown type {other}"
                )));
            }
        }
        let ticks = self.ticks(&header, &what)?;
        let kind = match header.kind {
            0 => Kind::Neuron,
            1 => Kind::Events(Vec::new()),
            2 => Kind::Intervals(self.ticks(&header, &what)?),
            _ => Kind::Events(
                (0..header.n_fields)
                    .map(|_| self.field(&header, &what))
                    .collect::<Parsed<_>>()?,
            ),
        };
        Ok(Some(Variable {
            name: header.name,
            ticks,
            kind,
        }))
    }

    fn ticks(&mut self, header: &Header, what: &str) -> Parsed<Vec<f64>> {
        let signed = |bytes: &[u8]| {
            if bytes.len() == 4 {
                f64::from(unsigned(bytes) as i32)
            } else {
                unsigned(bytes) as i64 as f64
            }
        };
        Ok(self
            .take(header.count, header.tick_bytes, what)?
            .chunks(header.tick_bytes as usize)
            .map(signed)
            .collect())
    }

    fn field(&mut self, header: &Header, what: &str) -> Parsed<(String, Vec<String>)> {
        let name = text(&self.take(64, 1, what)?);
        let width = header.marker_bytes.unwrap_or(4).max(1);
        let value = |bytes: &[u8]| {
            if header.marker_bytes.is_some() {
                text(bytes)
            } else {
                unsigned(bytes).to_string()
            }
        };
        Ok((
            name,
            self.take(header.count, width, what)?
                .chunks(width as usize)
                .map(value)
                .collect(),
        ))
    }

    fn seek(&mut self, offset: u64) -> Parsed<()> {
        self.file
            .seek(SeekFrom::Start(offset.min(self.size)))
            .map(drop)
            .map_err(Fault::damaged)
    }

    fn take(&mut self, count: u64, each: u64, what: &str) -> Parsed<Vec<u8>> {
        let wanted = count.saturating_mul(each);
        let left = self.size - self.file.stream_position().map_err(Fault::damaged)?;
        if wanted > left.min(self.allowance) {
            return Err(Fault::damaged(format!(
                "{what} claims {wanted} bytes, more than the file holds"
            )));
        }
        self.allowance -= wanted;
        let mut bytes = vec![0; wanted as usize];
        self.file.read_exact(&mut bytes).map_err(Fault::damaged)?;
        Ok(bytes)
    }
}

fn unsigned(little_endian: &[u8]) -> u64 {
    little_endian
        .iter()
        .rev()
        .fold(0, |value, &byte| value << 8 | u64::from(byte))
}

fn text(bytes: &[u8]) -> String {
    let bytes = bytes.split(|&byte| byte == 0).next().unwrap_or_default();
    let legacy = |_| {
        encoding_rs::WINDOWS_1252
            .decode_without_bom_handling(bytes)
            .0
            .trim()
            .into()
    };
    std::str::from_utf8(bytes).map_or_else(legacy, |text| text.trim().into())
}
