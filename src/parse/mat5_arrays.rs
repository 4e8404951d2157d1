//! The large arrays of a MAT file of version 5 to 7, found and read without holding the file in memory.

use std::io::{BufRead, Read, Seek, SeekFrom};
use std::ops::Range;

use flate2::bufread::ZlibDecoder;

use super::limits::{MAX_DEPTH, too_packed, unpacked_limit};
use super::mat::Value;
use super::mat5::{HEADER_BYTES, MATRIX, ZIPPED, item_bytes, widen};
use super::{Fault, Parsed};

const STRUCT: u32 = 2;
/// The most that the flags, the shape, the name or the fields' names of an array may take.
const MAX_HEAD_BYTES: u64 = 1 << 20;
/// A multiple of every number's size.
const BLOCK_BYTES: u64 = 1 << 17;

/// An array of real numbers, whose values are still to be read.
struct Numbers<'a> {
    /// As MATLAB would write it, such as `session.counts`.
    name: String,
    shape: Vec<usize>,
    kind: u32,
    n_bytes: u64,
    input: &'a mut dyn Read,
}

type Visit<'a> = &'a mut dyn FnMut(Numbers) -> Parsed<()>;

#[derive(Clone, Copy)]
struct Walk {
    big_endian: bool,
    /// How many structs within each other are entered.
    depth: usize,
}

/// The name and shape of each array of numbers that is a variable, or lies within single structs.
pub(crate) fn list(mut file: impl BufRead + Seek) -> Parsed<Vec<(String, Vec<usize>)>> {
    let (walk, variables) = Walk::open(&mut file)?;
    let mut arrays = Vec::new();
    for variable in variables {
        let limit = unpacked_limit(variable.end - variable.start);
        walk.variable(&mut file, variable, &mut |array| {
            let len = array
                .shape
                .iter()
                .fold(1u64, |len, &length| len.saturating_mul(length as u64));
            let held = array.n_bytes / item_bytes(array.kind) as u64;
            if len != held {
                return Err(Fault::damaged(format!(
                    "an array claims {len} values and holds {held}"
                )));
            }
            if array.n_bytes > limit {
                return Err(too_packed(&array.name));
            }
            arrays.push((array.name, array.shape));
            Ok(())
        })?;
    }
    Ok(arrays)
}

/// Passes the values of the array `name` to `take` a block at a time, for as long as that returns true.
pub(crate) fn pour(
    mut file: impl BufRead + Seek,
    name: &str,
    take: &mut dyn FnMut(&[f64]) -> bool,
) -> Parsed<()> {
    let (walk, variables) = Walk::open(&mut file)?;
    for variable in variables {
        walk.variable(&mut file, variable, &mut |array| {
            let mut left = if array.name == name { array.n_bytes } else { 0 };
            while left > 0 {
                let bytes = exactly(array.input, left.min(BLOCK_BYTES))?;
                left -= bytes.len() as u64;
                if !take(&widen(array.kind, &bytes, walk.big_endian)?) {
                    break;
                }
            }
            Ok(())
        })?;
    }
    Ok(())
}

/// The file without the variables that are too large to be times or labels, and the names of those.
///
/// Whatever looks wrong stays in, for the parser to name.
pub(crate) fn without_large(
    mut file: impl BufRead + Seek,
) -> std::io::Result<(Vec<u8>, Vec<String>)> {
    let (mut skipped, mut names) = (Vec::new(), Vec::new());
    if let Ok((walk, variables)) = Walk::open(&mut file) {
        for variable in variables {
            let outcome =
                Walk { depth: 0, ..walk }.variable(&mut file, variable.clone(), &mut |array| {
                    if !array.name.is_empty() && !Value::is_worth_reading(&array.shape) {
                        skipped.push(variable.clone());
                        names.push(array.name);
                    }
                    Ok(())
                });
            if outcome.is_err() {
                break;
            }
        }
    }
    let (mut bytes, mut from) = (Vec::new(), 0);
    let end = file.seek(SeekFrom::End(0))?;
    for gap in skipped.into_iter().chain(std::iter::once(end..end)) {
        file.seek(SeekFrom::Start(from))?;
        bytes.reserve_exact(gap.start.saturating_sub(from) as usize);
        file.by_ref()
            .take(gap.start.saturating_sub(from))
            .read_to_end(&mut bytes)?;
        from = gap.end;
    }
    Ok((bytes, names))
}

impl Walk {
    /// Also gives where each variable lies, with its tag.
    fn open(file: &mut (impl Read + Seek)) -> Parsed<(Self, Vec<Range<u64>>)> {
        let end = file.seek(SeekFrom::End(0)).map_err(Fault::damaged)?;
        file.rewind().map_err(Fault::damaged)?;
        let walk = Self {
            big_endian: exactly(file, HEADER_BYTES as u64)?.ends_with(b"MI"),
            depth: MAX_DEPTH,
        };
        let (mut variables, mut at) = (Vec::new(), HEADER_BYTES as u64);
        while at < end {
            file.seek(SeekFrom::Start(at)).map_err(Fault::damaged)?;
            let (kind, size) = (walk.word(file)?, u64::from(walk.word(file)?));
            if at + 8 + size > end || ![MATRIX, ZIPPED].contains(&kind) {
                return Err(Fault::damaged("a variable is not whole"));
            }
            let next = at
                + 8
                + if kind == ZIPPED {
                    size
                } else {
                    size.next_multiple_of(8)
                };
            variables.push(at..next);
            at = next;
        }
        Ok((walk, variables))
    }

    fn variable(
        self,
        file: &mut (impl BufRead + Seek),
        place: Range<u64>,
        visit: Visit,
    ) -> Parsed<()> {
        file.seek(SeekFrom::Start(place.start))
            .map_err(Fault::damaged)?;
        let (kind, size) = (self.word(file)?, self.word(file)?);
        let mut content = file.take(size.into());
        if kind == MATRIX {
            return self.matrix(&mut content, None, visit);
        }
        let mut unpacked = ZlibDecoder::new(content).take(unpacked_limit(size.into()));
        exactly(&mut unpacked, 8)?;
        self.matrix(&mut unpacked, None, visit)
    }

    /// `field` is its whole name, if it lies within a struct.
    fn matrix(self, input: &mut dyn Read, field: Option<String>, visit: Visit) -> Parsed<()> {
        let flags = self.word(&mut self.element(input)?.1.as_slice())?;
        let (class, is_complex) = (flags & 0xff, flags & 0x800 != 0);
        let is_numbers = (6..=15).contains(&class) && !is_complex;
        if !is_numbers && (class != STRUCT || self.depth == 0) {
            return Ok(());
        }
        let shape: Vec<usize> = self
            .numbers(input)?
            .into_iter()
            .map(|length| length as usize)
            .collect();
        let own_name = String::from_utf8_lossy(&self.element(input)?.1).into_owned();
        let name = field.unwrap_or(own_name);
        if !is_numbers {
            let is_single = shape.iter().all(|&length| length == 1);
            return if is_single {
                self.fields(input, &name, visit)
            } else {
                Ok(())
            };
        }
        let (kind, n_bytes) = (self.word(input)?, self.word(input)?.into());
        // A few bytes are packed into the tag, and are no activity.
        if kind >> 16 != 0 {
            return Ok(());
        }
        visit(Numbers {
            name,
            shape,
            kind,
            n_bytes,
            input,
        })
    }

    fn fields(self, input: &mut dyn Read, name: &str, visit: Visit) -> Parsed<()> {
        let width = self
            .numbers(input)?
            .first()
            .map_or(1, |&width| (width as usize).max(1));
        let inner = Self {
            depth: self.depth - 1,
            ..self
        };
        for padded in self.element(input)?.1.chunks(width) {
            let field =
                String::from_utf8_lossy(padded.split(|&byte| byte == 0).next().unwrap_or_default());
            let (_, size) = (self.word(input)?, self.word(input)?);
            let mut content = (&mut *input).take(size.into());
            if size > 0 {
                inner.matrix(&mut content, Some(format!("{name}.{field}")), visit)?;
            }
            std::io::copy(&mut content, &mut std::io::sink()).map_err(Fault::damaged)?;
        }
        Ok(())
    }

    fn word(self, input: &mut dyn Read) -> Parsed<u32> {
        let mut bytes = [0; 4];
        input.read_exact(&mut bytes).map_err(Fault::damaged)?;
        Ok(if self.big_endian {
            u32::from_be_bytes(bytes)
        } else {
            u32::from_le_bytes(bytes)
        })
    }

    /// The type and the data of a small element.
    fn element(self, input: &mut dyn Read) -> Parsed<(u32, Vec<u8>)> {
        let kind = self.word(input)?;
        let (size, padded) = match u64::from(kind >> 16) {
            0 => self
                .word(input)
                .map(u64::from)
                .map(|size| (size, size.next_multiple_of(8)))?,
            packed => (packed, 4),
        };
        if size > MAX_HEAD_BYTES {
            return Err(Fault::damaged("an array's header is far too long"));
        }
        let mut data = exactly(input, padded)?;
        data.truncate(size as usize);
        Ok((kind & 0xffff, data))
    }

    fn numbers(self, input: &mut dyn Read) -> Parsed<Vec<f64>> {
        let (kind, bytes) = self.element(input)?;
        widen(kind, &bytes, self.big_endian)
    }
}

fn exactly(input: &mut dyn Read, n_bytes: u64) -> Parsed<Vec<u8>> {
    let mut bytes = vec![0; n_bytes as usize];
    input.read_exact(&mut bytes).map_err(Fault::damaged)?;
    Ok(bytes)
}
