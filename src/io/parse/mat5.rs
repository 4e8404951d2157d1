//! MAT files of versions 5 to 7: tagged elements, some of them zipped.

use std::rc::Rc;

use flate2::bufread::ZlibDecoder;

use super::limits::{MAX_ARRAYS, MAX_DEPTH, unpack};
use super::mat::{Fields, Value};
use super::{Fault, Parsed};

const HEADER_BYTES: usize = 128;
const MATRIX: u32 = 14;
const ZIPPED: u32 = 15;
const UTF8: u32 = 16;

/// The file's variables.
pub(crate) fn parse(bytes: &[u8]) -> Parsed<Fields> {
    let big_endian = match bytes.get(HEADER_BYTES - 2..HEADER_BYTES) {
        Some(b"IM") => false,
        Some(b"MI") => true,
        _ => return Err(Fault::damaged("its MATLAB header is not whole")),
    };
    let mut parser = Parser {
        big_endian,
        arrays: 0,
    };
    let (mut rest, mut variables) = (&bytes[HEADER_BYTES..], Vec::new());
    while !rest.is_empty() {
        let (name, value) = match parser.element(&mut rest)? {
            (ZIPPED, zipped) => parser.zipped(zipped)?,
            (MATRIX, matrix) => parser.matrix(matrix, 0)?,
            (other, _) => {
                return Err(Fault::damaged(format!(
                    "a variable has the unknown type {other}"
                )));
            }
        };
        // The nameless one holds the insides of objects.
        if !name.is_empty() {
            variables.push((name.into(), value));
        }
    }
    Ok(variables)
}

struct Parser {
    big_endian: bool,
    arrays: usize,
}

impl Parser {
    fn word(&self, bytes: [u8; 4]) -> u32 {
        if self.big_endian {
            u32::from_be_bytes(bytes)
        } else {
            u32::from_le_bytes(bytes)
        }
    }

    /// Takes the next element's type and data off the front of `rest`.
    fn element<'a>(&self, rest: &mut &'a [u8]) -> Parsed<(u32, &'a [u8])> {
        let (tag, after) = rest
            .split_first_chunk::<8>()
            .ok_or_else(|| Fault::damaged("it ends inside a tag"))?;
        let words = tag.as_chunks().0;
        let (kind, size) = (self.word(words[0]), self.word(words[1]) as usize);
        let claim = |size: usize| {
            Fault::damaged(format!(
                "an array claims {size} bytes, more than the file holds"
            ))
        };
        // Up to four bytes are packed into the tag itself.
        if let packed @ 1.. = (kind >> 16) as usize {
            *rest = after;
            return Ok((
                kind & 0xffff,
                tag.get(4..4 + packed).ok_or_else(|| claim(packed))?,
            ));
        }
        let data = after.get(..size).ok_or_else(|| claim(size))?;
        *rest = after
            .get(
                if kind == ZIPPED {
                    size
                } else {
                    size.next_multiple_of(8)
                }..,
            )
            .unwrap_or_default();
        Ok((kind, data))
    }

    fn zipped(&mut self, zipped: &[u8]) -> Parsed<(String, Value)> {
        match unpack(ZlibDecoder::new(zipped), ZlibDecoder::total_in)? {
            Some(bytes) => match self.element(&mut bytes.as_slice())? {
                (MATRIX, matrix) => self.matrix(matrix, 0),
                _ => Err(Fault::damaged("a zipped variable holds no array")),
            },
            None => Err(super::limits::too_packed("a variable")),
        }
    }

    fn matrix(&mut self, mut rest: &[u8], depth: usize) -> Parsed<(String, Value)> {
        self.count(1)?;
        if depth > MAX_DEPTH {
            return Err(Fault::new(
                format!("its cells and structs nest more than {MAX_DEPTH} deep"),
                "save the spikes on their own",
            ));
        }
        // A cell that was never assigned has no header at all.
        if rest.is_empty() {
            return Ok((String::new(), Value::EMPTY));
        }
        let flags = self
            .element(&mut rest)?
            .1
            .first_chunk()
            .ok_or_else(|| Fault::damaged("an array has no class"))?;
        let (class, is_complex) = (self.word(*flags) & 0xff, self.word(*flags) & 0x800 != 0);
        let shape: Vec<usize> = if class == 17 {
            Vec::new()
        } else {
            self.numbers(&mut rest)?
                .iter()
                .map(|&length| length as usize)
                .collect()
        };
        let name = String::from_utf8_lossy(self.element(&mut rest)?.1).into_owned();
        let size = shape
            .iter()
            .fold(1usize, |size, &length| size.saturating_mul(length));
        let value = match class {
            1 => Value::Cell(self.children(&mut rest, size, depth)?),
            2 => self.structure(&mut rest, size, depth)?,
            4 => self.text(&mut rest, shape.first().copied().unwrap_or(1))?,
            5 => Value::Unread("a sparse array"),
            6..=15 if is_complex => Value::Unread("a complex array"),
            6..=15 if !Value::is_worth_reading(&shape) => {
                Value::Unread("a large or many-dimensional array")
            }
            6..=15 => match self.numbers(&mut rest)? {
                values if values.len() == size => Value::numbers(&shape, values),
                values => {
                    return Err(Fault::damaged(format!(
                        "an array claims {size} values and holds {}",
                        values.len()
                    )));
                }
            },
            _ => Value::Unread("an object, such as a table or a string"),
        };
        Ok((name, value))
    }

    fn count(&mut self, arrays: usize) -> Parsed<()> {
        self.arrays = self.arrays.saturating_add(arrays);
        if self.arrays > MAX_ARRAYS {
            return Err(Fault::new(
                format!("it holds more than {MAX_ARRAYS} arrays"),
                "save the spikes on their own",
            ));
        }
        Ok(())
    }

    fn children(&mut self, rest: &mut &[u8], count: usize, depth: usize) -> Parsed<Vec<Value>> {
        if count > rest.len() / 8 {
            return Err(Fault::damaged(format!(
                "a cell or struct claims {count} arrays, more than the file holds"
            )));
        }
        let child = |_| match self.element(rest)? {
            (MATRIX, matrix) => Ok(self.matrix(matrix, depth + 1)?.1),
            _ => Err(Fault::damaged(
                "a cell or struct holds something that is not an array",
            )),
        };
        (0..count).map(child).collect()
    }

    fn structure(&mut self, rest: &mut &[u8], size: usize, depth: usize) -> Parsed<Value> {
        let width = self
            .numbers(rest)?
            .first()
            .map_or(1, |&width| (width as usize).max(1));
        let name = |padded: &[u8]| {
            Rc::from(String::from_utf8_lossy(
                padded.split(|&byte| byte == 0).next().unwrap_or_default(),
            ))
        };
        let padded = self.element(rest)?.1;
        self.count(padded.len() / width)?;
        let names: Vec<Rc<str>> = padded.chunks(width).map(name).collect();
        let mut values = self
            .children(rest, size.saturating_mul(names.len()), depth)?
            .into_iter();
        let elements = if names.is_empty() { 0 } else { size };
        Ok(Value::Struct(
            (0..elements)
                .map(|_| names.iter().cloned().zip(values.by_ref()).collect())
                .collect(),
        ))
    }

    fn text(&mut self, rest: &mut &[u8], rows: usize) -> Parsed<Value> {
        let units: Vec<u16> = match self.element(rest)? {
            (UTF8, bytes) => String::from_utf8_lossy(bytes).encode_utf16().collect(),
            (kind, bytes) => self
                .widen(kind, bytes)?
                .into_iter()
                .map(|unit| unit as u16)
                .collect(),
        };
        self.count(rows.min(units.len()))?;
        Ok(Value::text(rows, &units))
    }

    fn numbers(&self, rest: &mut &[u8]) -> Parsed<Vec<f64>> {
        let (kind, bytes) = self.element(rest)?;
        self.widen(kind, bytes)
    }

    /// MATLAB stores numbers in the narrowest type that holds them, whatever their class.
    fn widen(&self, kind: u32, bytes: &[u8]) -> Parsed<Vec<f64>> {
        macro_rules! all {
            ($type:ty) => {{
                let read = if self.big_endian {
                    <$type>::from_be_bytes
                } else {
                    <$type>::from_le_bytes
                };
                bytes
                    .as_chunks()
                    .0
                    .iter()
                    .map(|&chunk| read(chunk) as f64)
                    .collect()
            }};
        }
        Ok(match kind {
            1 => all!(i8),
            2 => all!(u8),
            3 => all!(i16),
            4 | 17 => all!(u16),
            5 => all!(i32),
            6 | 18 => all!(u32),
            7 => all!(f32),
            9 => all!(f64),
            12 => all!(i64),
            13 => all!(u64),
            other => {
                return Err(Fault::damaged(format!(
                    "an array has the unknown type {other}"
                )));
            }
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn element(kind: u32, data: &[u8]) -> Vec<u8> {
        let mut bytes = [
            &kind.to_le_bytes(),
            &(data.len() as u32).to_le_bytes(),
            data,
        ]
        .concat();
        bytes.resize(bytes.len().next_multiple_of(8), 0);
        bytes
    }

    fn array(class: u8, shape: [i32; 2], contents: &[u8]) -> Vec<u8> {
        let head = [
            element(6, &[class, 0, 0, 0, 0, 0, 0, 0]),
            element(5, shape.map(i32::to_le_bytes).as_flattened()),
            element(1, b"x"),
        ];
        element(MATRIX, &[&head.concat(), contents].concat())
    }

    fn read(variable: &[u8]) -> Parsed<Value> {
        Ok(parse(&[&[b' '; 126][..], b"IM", variable].concat())?
            .remove(0)
            .1)
    }

    #[test]
    fn narrow_storage_and_unassigned_cells_are_read() {
        let cells = [
            array(6, [1, 2], &element(2, &[3, 200])),
            element(MATRIX, &[]),
        ]
        .concat();
        let expected = vec![
            Value::Numbers {
                rows: 2,
                values: vec![3.0, 200.0],
            },
            Value::EMPTY,
        ];
        assert_eq!(read(&array(1, [1, 2], &cells)), Ok(Value::Cell(expected)));
    }

    #[test]
    fn false_claims_and_endless_nesting_are_refused() {
        assert!(
            read(&array(1, [i32::MAX, i32::MAX], &[]))
                .unwrap_err()
                .cause
                .contains("more than the file holds")
        );
        assert!(
            read(&array(6, [i32::MAX, 1], &element(2, &[1])))
                .unwrap_err()
                .cause
                .contains("holds 1")
        );
        let nested = (0..40).fold(element(MATRIX, &[]), |inner, _| array(1, [1, 1], &inner));
        assert!(read(&nested).unwrap_err().cause.contains("nest"));
    }
}
