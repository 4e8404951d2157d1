//! Plain values out of a Python pickle, which is searched and never run.

use std::collections::HashMap;

use super::number::label_of;

/// The plain number that follows the text `key`, as a dictionary's value does. `None` if there are several that differ.
pub(crate) fn number_under(bytes: &[u8], key: &str) -> Option<f64> {
    let length = u8::try_from(key.len()).ok()?;
    // Protocol 4 gives a short text one byte for its length, and the earlier ones four.
    let spellings =
        [&[0x8c, length][..], &[b'X', length, 0, 0, 0]].map(|head| [head, key.as_bytes()].concat());
    let mut numbers = spellings.iter().flat_map(|spelling| {
        memchr::memmem::find_iter(bytes, spelling)
            .filter_map(|at| number(&bytes[at + spelling.len()..]))
    });
    let first = numbers.next()?;
    numbers.all(|other| other == first).then_some(first)
}

fn number(bytes: &[u8]) -> Option<f64> {
    // The key may first be noted for later use.
    let bytes = match bytes {
        [0x94, rest @ ..] | [b'q', _, rest @ ..] | [b'r', _, _, _, _, rest @ ..] => rest,
        _ => bytes,
    };
    match bytes {
        [b'G', rest @ ..] => Some(f64::from_be_bytes(*rest.first_chunk()?)),
        [b'K', value, ..] => Some(f64::from(*value)),
        [b'M', rest @ ..] => Some(u16::from_le_bytes(*rest.first_chunk()?).into()),
        _ => None,
    }
}

/// A longer text is no label. This also bounds what a pickle can claim by referring to one text many times.
const LONGEST_LABEL: usize = 255;

#[derive(Clone, Copy)]
enum Item<'a> {
    Text(&'a str),
    Number(f64),
    /// Anything that only Python could make.
    Object,
}

/// The pickle's stack, and the entries that it has put into lists.
#[derive(Default)]
struct Stack<'a> {
    items: Vec<Item<'a>>,
    marks: Vec<usize>,
    memo: HashMap<usize, Item<'a>>,
    listed: Vec<Item<'a>>,
}

/// The entries of a one-dimensional `.npy` array of Python objects, if all are texts, numbers or missing.
pub(crate) fn labels(npy: &[u8]) -> Option<Vec<String>> {
    let version = npy.strip_prefix(b"\x93NUMPY\x01\x00")?;
    let (length, rest) = version.split_first_chunk()?;
    let (header, mut bytes) = rest.split_at_checked(u16::from_le_bytes(*length).into())?;
    let header = str::from_utf8(header)
        .ok()
        .filter(|header| header.contains("'|O'"))?;
    let len: usize = header
        .split_once("'shape': (")?
        .1
        .split_once(",)")?
        .0
        .parse()
        .ok()?;
    let mut stack = Stack::default();
    while *bytes.first()? != b'.' {
        stack.step(&mut bytes)?;
    }
    let label = |item: Item| match item {
        Item::Text(text) => Some(text.to_string()),
        Item::Number(value) => Some(label_of(value)),
        Item::Object => None,
    };
    (stack.listed.len() == len).then(|| stack.listed.into_iter().map(label).collect())?
}

/// Takes a little-endian number of `width` bytes off the front.
fn take_count(bytes: &mut &[u8], width: usize) -> Option<usize> {
    let digits = bytes.split_off(..width)?.iter().rev();
    Some(digits.fold(0, |count, &digit| count << 8 | usize::from(digit)))
}

fn take_sized<'a>(bytes: &mut &'a [u8], width: usize) -> Option<&'a [u8]> {
    let len = take_count(bytes, width)?;
    bytes.split_off(..len)
}

impl<'a> Stack<'a> {
    /// Follows one instruction of those that NumPy writes. Calls are not made: they leave an [`Item::Object`].
    fn step(&mut self, bytes: &mut &'a [u8]) -> Option<()> {
        let code = *bytes.split_off_first()?;
        // The short forms of these instructions take one byte for their number, and the long forms four.
        let width = if b"\x8cCqhK".contains(&code) { 1 } else { 4 };
        match code {
            0x80 => drop(take_count(bytes, 1)?),
            0x95 => drop(bytes.split_off(..8)?),
            b'(' => self.marks.push(self.items.len()),
            0x94 => drop(self.memo.insert(self.memo.len(), *self.items.last()?)),
            b'q' | b'r' => drop(
                self.memo
                    .insert(take_count(bytes, width)?, *self.items.last()?),
            ),
            b'a' => self.listed.push(self.items.pop()?),
            b'e' => {
                let marked = self.marked()?;
                self.listed.extend(marked);
            }
            b'b' => drop(self.items.pop()?),
            _ => {
                let item = self.make(code, width, bytes)?;
                self.items.push(item);
            }
        }
        Some(())
    }

    /// The item that an instruction puts on the stack.
    fn make(&mut self, code: u8, width: usize, bytes: &mut &'a [u8]) -> Option<Item<'a>> {
        let n_used = match code {
            0x8c | b'X' => {
                let text = str::from_utf8(take_sized(bytes, width)?).ok()?;
                return (text.len() <= LONGEST_LABEL).then_some(Item::Text(text));
            }
            b'h' | b'j' => return self.memo.get(&take_count(bytes, width)?).copied(),
            b'K' | b'J' => return Some(Item::Number((take_count(bytes, width)? as i32).into())),
            b'M' => return Some(Item::Number(take_count(bytes, 2)? as f64)),
            b'G' => {
                return Some(Item::Number(f64::from_be_bytes(
                    bytes.split_off(..8)?.try_into().ok()?,
                )));
            }
            b'N' => return Some(Item::Number(f64::NAN)),
            0x88 | 0x89 => return Some(Item::Number(f64::from(code == 0x88))),
            b'C' | b'B' => take_sized(bytes, width).map(|_| 0)?,
            // A module and a name, each on a line.
            b'c' => bytes
                .split_off(..=memchr::memchr_iter(b'\n', bytes).nth(1)?)
                .map(|_| 0)?,
            b't' => self.marked().map(|_| 0)?,
            b']' | b')' => 0,
            0x85 => 1,
            0x86 | 0x93 | b'R' => 2,
            0x87 => 3,
            _ => return None,
        };
        self.items.truncate(self.items.len().checked_sub(n_used)?);
        Some(Item::Object)
    }

    /// Takes the items since the last mark.
    fn marked(&mut self) -> Option<Vec<Item<'a>>> {
        let mark = self.marks.pop().filter(|&mark| mark <= self.items.len())?;
        Some(self.items.split_off(mark))
    }
}
