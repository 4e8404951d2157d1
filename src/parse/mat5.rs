//! MAT files of versions 5 to 7: tagged elements, some of them zipped.

use std::io::Read;
use std::rc::Rc;

use flate2::bufread::ZlibDecoder;

use super::limits::{Budget, MAX_ARRAYS, MAX_DEPTH, unpack};
use super::mat::{Fields, Value};
use super::{Fault, Parsed, mcos};

pub(super) const HEADER_BYTES: usize = 128;
pub(super) const MATRIX: u32 = 14;
pub(super) const ZIPPED: u32 = 15;
const UTF8: u32 = 16;
const UINT64: u32 = 13;
/// The class of objects, which have no dimensions.
const OPAQUE: u32 = 17;
/// Enough of a zipped variable for its class, shape and name.
const HEAD_BYTES: u64 = 512;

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
        budget: Budget::of_file(bytes.len() as u64),
        is_in_subsystem: false,
    };
    let mut subsystem = None;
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
        if name.is_empty() {
            subsystem = parser.subsystem(&value);
        } else {
            variables.push((name.into(), value));
        }
    }
    mcos::resolve(&mut variables, subsystem);
    Ok(variables)
}

struct Parser {
    big_endian: bool,
    arrays: usize,
    budget: Budget,
    is_in_subsystem: bool,
}

/// What every array begins with.
struct Head {
    name: String,
    class: u32,
    is_complex: bool,
    shape: Vec<usize>,
}

impl Head {
    fn size(&self) -> usize {
        self.shape
            .iter()
            .fold(1, |size, &length| size.saturating_mul(length))
    }

    /// What stands for an array that its head alone shows to hold no times.
    fn unread(&self) -> Option<Value> {
        match self.class {
            5 => Some(Value::Unread("a sparse array")),
            6..=15 if self.is_complex => Some(Value::Unread("a complex array")),
            6..=15 if !Value::is_worth_reading(&self.shape) => Some(Value::LARGE),
            _ => None,
        }
    }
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

    /// The cell that holds the insides of objects. The bytes in `value` are a small MAT file, with a header of eight.
    fn subsystem(&mut self, value: &Value) -> Option<Value> {
        let bytes: Vec<u8> = value.vector()?.iter().map(|&byte| byte as u8).collect();
        let (MATRIX, matrix) = self.element(&mut bytes.get(8..)?).ok()? else {
            return None;
        };
        self.is_in_subsystem = true;
        let parsed = self.matrix(matrix, 0);
        self.is_in_subsystem = false;
        let Value::Struct(mut elements) = parsed.ok()?.1 else {
            return None;
        };
        elements
            .pop()?
            .into_iter()
            .find(|(name, _)| **name == *"MCOS")
            .map(|(_, cell)| cell)
    }

    /// Unpacks no more than the head of a variable that is of no use.
    fn zipped(&mut self, zipped: &[u8]) -> Parsed<(String, Value)> {
        let mut start = Vec::new();
        ZlibDecoder::new(zipped)
            .take(HEAD_BYTES)
            .read_to_end(&mut start)
            .map_err(Fault::damaged)?;
        let head = self.head(&mut start.get(8..).unwrap_or_default()).ok();
        if let Some(head) = &head
            && let Some(unread) = head.unread()
        {
            return Ok((head.name.clone(), unread));
        }
        match (
            unpack(ZlibDecoder::new(zipped), ZlibDecoder::total_in)?,
            head,
        ) {
            (Some(bytes), _) => match self.element(&mut bytes.as_slice())? {
                (MATRIX, matrix) => self.matrix(matrix, 0),
                _ => Err(Fault::damaged("a zipped variable holds no array")),
            },
            (None, Some(head)) => Ok((head.name, Value::TOO_PACKED)),
            (None, None) => Err(super::limits::too_packed("a variable")),
        }
    }

    fn head(&self, rest: &mut &[u8]) -> Parsed<Head> {
        let flags = self.element(rest)?.1.first_chunk();
        let flags = self.word(*flags.ok_or_else(|| Fault::damaged("an array has no class"))?);
        let class = flags & 0xff;
        let shape = if class == OPAQUE {
            Vec::new()
        } else {
            self.few_numbers(rest)?
        };
        Ok(Head {
            class,
            is_complex: flags & 0x800 != 0,
            shape: shape.iter().map(|&length| length as usize).collect(),
            name: String::from_utf8_lossy(self.element(rest)?.1).into_owned(),
        })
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
        let head = self.head(&mut rest)?;
        let value = match head.class {
            _ if let Some(unread) = head.unread() => unread,
            1 => Value::Cell(self.children(&mut rest, head.size(), depth)?).shaped(&head.shape),
            2 => self
                .structure(&mut rest, head.size(), depth)?
                .shaped(&head.shape),
            4 => self.text(&mut rest, head.shape.first().copied().unwrap_or(1))?,
            6..=15 => self.array(&mut rest, &head)?,
            OPAQUE => self
                .object(&mut rest, depth)
                .unwrap_or(Value::Object("unknown".into())),
            _ => Value::Object("function_handle or an old-style class".into()),
        };
        Ok((head.name, value))
    }

    fn array(&mut self, rest: &mut &[u8], head: &Head) -> Parsed<Value> {
        let (kind, bytes) = self.element(rest)?;
        let (size, held) = (head.size(), bytes.len() / item_bytes(kind));
        if held != size {
            return Err(Fault::damaged(format!(
                "an array claims {size} values and holds {held}"
            )));
        }
        if !self.budget.allows(size) {
            return Ok(Value::TOO_PACKED);
        }
        // The text of a string begins with its version, and would lose bits as floats.
        if self.is_in_subsystem
            && kind == UINT64
            && mcos::begins_like_strings(&self.widen(kind, &bytes[..bytes.len().min(16)])?)
        {
            return Ok(Value::Words(
                bytes
                    .as_chunks()
                    .0
                    .iter()
                    .map(|&word| u64::from_le_bytes(word))
                    .collect(),
            ));
        }
        Ok(Value::numbers(&head.shape, self.widen(kind, bytes)?))
    }

    /// After the names of its kind and its class, an object has an array: its number, or the whole subsystem.
    fn object(&mut self, rest: &mut &[u8], depth: usize) -> Option<Value> {
        let (kind, class) = (self.element(rest).ok()?.1, self.element(rest).ok()?.1);
        let value = self.children(rest, 1, depth).ok()?.pop()?;
        let is_known = kind == b"MCOS" && (value.vector().is_some() || class == b"FileWrapper__");
        Some(if is_known {
            value
        } else {
            Value::Object(String::from_utf8_lossy(class).into())
        })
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
            .few_numbers(rest)?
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
        let element = self.element(rest)?;
        if !self.budget.allows(element.1.len()) {
            return Ok(Value::TOO_PACKED);
        }
        let units: Vec<u16> = match element {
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

    fn widen(&self, kind: u32, bytes: &[u8]) -> Parsed<Vec<f64>> {
        widen(kind, bytes, self.big_endian)
    }

    /// The dimensions of an array, or the width of its fields' names.
    fn few_numbers(&self, rest: &mut &[u8]) -> Parsed<Vec<f64>> {
        let (kind, bytes) = self.element(rest)?;
        self.widen(kind, &bytes[..bytes.len().min(256)])
    }
}

/// MATLAB stores numbers in the narrowest type that holds them, whatever their class.
pub(super) fn widen(kind: u32, bytes: &[u8], big_endian: bool) -> Parsed<Vec<f64>> {
    macro_rules! all {
        ($type:ty) => {{
            let read = if big_endian {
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

pub(super) fn item_bytes(kind: u32) -> usize {
    match kind {
        3 | 4 | 17 => 2,
        5..=7 | 18 => 4,
        9 | 12 | 13 => 8,
        _ => 1,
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
