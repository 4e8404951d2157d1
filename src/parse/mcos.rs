//! MATLAB's objects: tables, timetables, strings, categoricals and durations become plain values.
//!
//! A variable holds only an object's number. Its properties lie in the file's subsystem, a cell whose first entry is a
//! directory and whose entries from the third on are the values. MathWorks does not document it; the layout is the one
//! that the mat-io project describes.

use super::limits::{MAX_ARRAYS, MAX_DEPTH};
use super::mat::{Fields, Value};
use super::names::{Name, Stated};

/// The first word of a reference to an object.
const MAGIC: f64 = 0xdd00_0000_u32 as f64;
/// The cells before the first property value.
const FIRST_VALUE: usize = 2;

/// Replaces each reference in `variables` by what it stands for, or by a note that it is unread.
pub(crate) fn resolve(variables: &mut Fields, subsystem: Option<Value>) {
    let cells = match subsystem {
        Some(Value::Cell(cells)) => cells,
        _ => Vec::new(),
    };
    let directory = cells.first().and_then(Directory::parse).unwrap_or_default();
    Objects {
        directory,
        cells,
        left: MAX_ARRAYS,
        budget: 1 << 24,
    }
    .resolve_fields(variables, 0);
}

/// Whether unsigned 64-bit integers that begin so are packed strings: version 1, and two dimensions.
pub(crate) fn begins_like_strings(words: &[f64]) -> bool {
    words.starts_with(&[1.0, 2.0])
}

/// A property's name and the cell of its value.
type Property = (usize, usize);

#[derive(Default)]
struct Directory {
    /// Counted from 1 everywhere else.
    names: Vec<String>,
    /// Four words for each class, of which the second is its name.
    classes: Vec<usize>,
    /// Six words for each object: its class, two unknown, and its record in one of the two lists below.
    objects: Vec<usize>,
    /// The properties of objects that save themselves as one value called `any`.
    packed: Vec<Vec<Property>>,
    plain: Vec<Vec<Property>>,
}

impl Directory {
    fn parse(cell: &Value) -> Option<Self> {
        let bytes: Vec<u8> = cell.vector()?.iter().map(|&byte| byte as u8).collect();
        let words = |from: usize, to: usize| -> Option<Vec<usize>> {
            let chunks = bytes.get(from..to)?.as_chunks().0;
            Some(
                chunks
                    .iter()
                    .map(|&word| u32::from_le_bytes(word) as usize)
                    .collect(),
            )
        };
        let [2..=4, _, classes, packed, objects, plain, end, ..] = words(0, 40)?[..] else {
            return None;
        };
        let names = bytes
            .get(40..classes)?
            .split(|&byte| byte == 0)
            .filter(|name| !name.is_empty());
        Some(Self {
            names: names
                .map(|name| String::from_utf8_lossy(name).into())
                .collect(),
            classes: words(classes, packed)?,
            packed: records(&words(packed, objects)?),
            objects: words(objects, plain)?,
            plain: records(&words(plain, end)?),
        })
    }

    fn name(&self, number: usize) -> Option<&str> {
        Some(self.names.get(number.checked_sub(1)?)?)
    }

    /// The class of an object, and its properties.
    fn object(&self, number: usize) -> Option<(&str, &[Property])> {
        let &[class, _, _, packed, plain, _] = self.objects.as_chunks().0.get(number)?;
        let class = self.name(self.classes.as_chunks::<4>().0.get(class)?[1])?;
        let properties = if packed > 0 {
            self.packed.get(packed)
        } else {
            self.plain.get(plain)
        };
        Some((class, properties?))
    }
}

/// Each record is a count and that many triples of name, kind and value, padded to an even length.
fn records(mut words: &[usize]) -> Vec<Vec<Property>> {
    const IN_CELL: usize = 1;
    let mut records = Vec::new();
    while let Some((&count, rest)) = words.split_first() {
        let Some(triples) = rest.as_chunks::<3>().0.get(..count) else {
            break;
        };
        records.push(
            triples
                .iter()
                .filter(|[_, kind, _]| *kind == IN_CELL)
                .map(|&[name, _, cell]| (name, cell))
                .collect(),
        );
        words = words
            .get((1 + 3 * count).next_multiple_of(2)..)
            .unwrap_or_default();
    }
    records
}

struct Objects {
    directory: Directory,
    cells: Vec<Value>,
    /// How many more values may be made.
    left: usize,
    /// How many more bytes of text may be copied from the names of categories.
    budget: usize,
}

impl Objects {
    fn resolve_fields(&mut self, fields: &mut Fields, depth: usize) {
        for (name, value) in fields {
            if self.resolve(value, depth) {
                state_seconds(name, value);
            }
        }
    }

    /// Returns whether the value was a duration, which is now in seconds.
    fn resolve(&mut self, value: &mut Value, depth: usize) -> bool {
        match value {
            Value::Cell(cells) => cells
                .iter_mut()
                .for_each(|cell| _ = self.resolve(cell, depth + 1)),
            Value::Struct(elements) => elements
                .iter_mut()
                .for_each(|fields| self.resolve_fields(fields, depth + 1)),
            Value::Grid { inner, .. } => _ = self.resolve(inner, depth),
            // A column of whole numbers that merely begins like packed strings.
            Value::Words(words) => {
                *value = Value::numbers(
                    &[words.len()],
                    words.iter().map(|&word| word as f64).collect(),
                )
            }
            _ => {}
        }
        // The words are the magic, two dimensions of length one, the object and its class.
        let Some(&[MAGIC, 2.0, rows, columns, number, ..]) = value.vector() else {
            return false;
        };
        let class = self
            .directory
            .object(number as usize)
            .map(|(class, _)| class.to_string());
        let is_single = rows == 1.0 && columns == 1.0 && depth <= MAX_DEPTH;
        let converted = class
            .as_deref()
            .filter(|_| is_single)
            .and_then(|class| self.convert(class, number as usize, depth));
        *value = converted.unwrap_or(Value::Object(class.unwrap_or("unknown".into())));
        matches!(value, Value::Numbers { .. })
    }

    fn convert(&mut self, class: &str, number: usize, depth: usize) -> Option<Value> {
        match class {
            "string" => {
                let packed = self.take(number, "any")?;
                self.strings(&packed)
            }
            "categorical" => self.categories(number),
            "duration" => {
                let Value::Numbers { rows, values } = self.take(number, "millis")? else {
                    return None;
                };
                Some(Value::Numbers {
                    rows,
                    values: values.iter().map(|millis| millis / 1000.0).collect(),
                })
            }
            "table" => {
                let (names, columns) = (self.take(number, "varnames")?, self.take(number, "data")?);
                self.table(Vec::new(), &names, columns, depth)
            }
            "timetable" => {
                let Value::Struct(mut elements) = self.take(number, "any")? else {
                    return None;
                };
                let mut fields = elements.pop()?;
                let mut field = |wanted: &str| {
                    Some(
                        fields
                            .swap_remove(fields.iter().position(|(name, _)| **name == *wanted)?)
                            .1,
                    )
                };
                let times = field("rowTimes").filter(|times| times.vector().is_some());
                let times = times.unwrap_or(Value::Object("row times given by a rate".into()));
                self.table(
                    vec![("Time".into(), times)],
                    &field("varNames")?,
                    field("data")?,
                    depth,
                )
            }
            _ => None,
        }
    }

    fn cell(&self, number: usize, property: &str) -> Option<usize> {
        let mut properties = self.directory.object(number)?.1.iter().take(100);
        let &(_, cell) =
            properties.find(|(name, _)| self.directory.name(*name) == Some(property))?;
        cell.checked_add(FIRST_VALUE)
            .filter(|&cell| cell < self.cells.len())
    }

    /// A value is handed out once, so objects that point at each other can neither loop nor multiply.
    fn take(&mut self, number: usize, property: &str) -> Option<Value> {
        let cell = self.cell(number, property)?;
        Some(std::mem::replace(
            &mut self.cells[cell],
            Value::Unread("a shared object"),
        ))
    }

    fn table(
        &mut self,
        mut fields: Fields,
        names: &Value,
        columns: Value,
        depth: usize,
    ) -> Option<Value> {
        let (Value::Cell(names), Value::Cell(columns)) = (names, columns) else {
            return None;
        };
        for (name, column) in names.iter().zip(columns) {
            fields.push((name.label()?.into(), column));
        }
        self.resolve_fields(&mut fields, depth + 1);
        Some(Value::Table(Box::new(Value::Struct(vec![fields]))))
    }

    /// The words are a version, the number of dimensions, those, each text's length, and then UTF-16.
    fn strings(&mut self, packed: &Value) -> Option<Value> {
        const MISSING: u64 = u64::MAX;
        let Value::Words(words) = packed else {
            return None;
        };
        let [1, n_dimensions, rest @ ..] = &words[..] else {
            return None;
        };
        let (shape, rest) = rest.split_at_checked(usize::try_from(*n_dimensions).ok()?)?;
        let count = shape.iter().try_fold(1usize, |count, &length| {
            count.checked_mul(usize::try_from(length).ok()?)
        })?;
        let (lengths, rest) = rest.split_at_checked(count)?;
        self.left = self.left.checked_sub(count)?;
        let mut units = rest
            .iter()
            .flat_map(|word| [0, 16, 32, 48].map(|shift| (word >> shift) as u16));
        let mut texts = Vec::new();
        for &length in lengths {
            let length = if length == MISSING {
                0
            } else {
                usize::try_from(length).ok()?
            };
            let text: Vec<u16> = units.by_ref().take(length).collect();
            texts.push(Some(Value::text(1, &text)).filter(|_| text.len() == length)?);
        }
        Some(one_or_cell(texts))
    }

    /// Codes count from 1, and 0 is undefined.
    fn categories(&mut self, number: usize) -> Option<Value> {
        let (Value::Cell(names), Value::Numbers { values: codes, .. }) = (
            self.take(number, "categoryNames")?,
            self.take(number, "codes")?,
        ) else {
            return None;
        };
        self.left = self.left.checked_sub(codes.len())?;
        let mut texts = Vec::new();
        for code in codes {
            let name = if code == 0.0 {
                String::new()
            } else {
                names.get((code as usize).checked_sub(1)?)?.label()?
            };
            self.budget = self.budget.checked_sub(name.len().saturating_sub(64))?;
            texts.push(Value::Text(name));
        }
        Some(one_or_cell(texts))
    }
}

fn one_or_cell(mut texts: Vec<Value>) -> Value {
    if texts.len() == 1 {
        texts.remove(0)
    } else {
        Value::Cell(texts)
    }
}

/// Makes the name and the values of a duration, which are seconds, agree on their unit.
fn state_seconds(name: &mut std::rc::Rc<str>, value: &mut Value) {
    match (Name::of(name).unit, value) {
        (Some(Stated::Nanos(nanos)), Value::Numbers { values, .. }) => {
            values.iter_mut().for_each(|value| *value *= 1e9 / nanos)
        }
        _ => *name = format!("{name}_s").into(),
    }
}
