//! A MATLAB value, from a file of any version.

/// Wider arrays than this are kept only while they are small. The rest are signals or waveforms.
const NARROW: usize = 16;
const SMALL: usize = 10_000_000;

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Value {
    /// Column after column.
    Numbers {
        rows: usize,
        values: Vec<f64>,
    },
    Text(String),
    Cell(Vec<Value>),
    /// The fields of each element.
    Struct(Vec<Fields>),
    /// A cell or an array of structs with more than one long dimension. `inner` has its entries column after column.
    Grid {
        rows: usize,
        n_dimensions: usize,
        inner: Box<Value>,
    },
    /// A struct that was a table, with a field for each column.
    Table(Box<Value>),
    /// Unsigned 64-bit integers with every bit kept. Only the insides of objects have them.
    Words(Vec<u64>),
    /// An object of this class, which is not read.
    Object(String),
    /// What was passed over, in a few words.
    Unread(&'static str),
}

pub(crate) type Fields = Vec<(std::rc::Rc<str>, Value)>;

impl Value {
    pub(crate) const EMPTY: Self = Self::Numbers {
        rows: 0,
        values: Vec::new(),
    };

    pub(crate) const LARGE: Self = Self::Unread("a large or many-dimensional array");

    pub(crate) const TOO_PACKED: Self =
        Self::Unread("an array that unpacks to far more than the whole file");

    /// This cell or array of structs, with its shape if that is more than a row or a column.
    pub(crate) fn shaped(self, shape: &[usize]) -> Self {
        let long: Vec<usize> = shape
            .iter()
            .copied()
            .filter(|&length| length != 1)
            .collect();
        match long[..] {
            [rows, _, ..] if !long.contains(&0) => Self::Grid {
                rows,
                n_dimensions: long.len(),
                inner: Box::new(self),
            },
            _ => self,
        }
    }

    /// The cell or struct within a grid or a table.
    pub(crate) fn plain(&self) -> &Self {
        match self {
            Self::Grid { inner, .. } | Self::Table(inner) => inner,
            _ => self,
        }
    }

    /// A field of a single struct.
    pub(crate) fn field(&self, name: &str) -> Option<&Self> {
        match self.plain() {
            Self::Struct(elements) if elements.len() == 1 => field(&elements[0], name),
            _ => None,
        }
    }

    /// Whether numbers of this shape could be times or labels.
    pub(crate) fn is_worth_reading(shape: &[usize]) -> bool {
        let long: Vec<usize> = shape
            .iter()
            .copied()
            .filter(|&length| length != 1)
            .collect();
        match long[..] {
            [] | [_] => true,
            [rows, columns] => rows.min(columns) <= NARROW || rows.saturating_mul(columns) <= SMALL,
            _ => long.contains(&0),
        }
    }

    pub(crate) fn numbers(shape: &[usize], values: Vec<f64>) -> Self {
        Self::Numbers {
            rows: shape
                .iter()
                .copied()
                .find(|&length| length != 1)
                .unwrap_or(1),
            values,
        }
    }

    /// A character array, which has a text in each of its `rows`.
    pub(crate) fn text(rows: usize, units: &[u16]) -> Self {
        let row = |row: usize| {
            let units: Vec<u16> = units
                .iter()
                .copied()
                .skip(row)
                .step_by(rows.max(1))
                .collect();
            Self::Text(
                String::from_utf16_lossy(&units)
                    .trim_matches([' ', '\0'])
                    .into(),
            )
        };
        if rows <= 1 || units.is_empty() {
            row(0)
        } else {
            Self::Cell((0..rows.min(units.len())).map(row).collect())
        }
    }

    /// The numbers of a row, a column or an empty array.
    pub(crate) fn vector(&self) -> Option<&[f64]> {
        match self {
            Self::Numbers { rows, values } if values.is_empty() || *rows == values.len() => {
                Some(values)
            }
            _ => None,
        }
    }

    /// A text or a single number, as a label.
    pub(crate) fn label(&self) -> Option<String> {
        match (self, self.vector()) {
            (Self::Text(text), _) => Some(text.clone()),
            (_, Some([value])) => Some(super::number::label_of(*value)),
            (_, Some([])) => Some(String::new()),
            _ => None,
        }
    }
}

pub(crate) fn field<'a>(fields: &'a Fields, wanted: &str) -> Option<&'a Value> {
    fields
        .iter()
        .find(|(name, _)| **name == *wanted)
        .map(|(_, value)| value)
}
