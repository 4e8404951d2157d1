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
    /// What was passed over, in a few words.
    Unread(&'static str),
}

pub(crate) type Fields = Vec<(std::rc::Rc<str>, Value)>;

impl Value {
    pub(crate) const EMPTY: Self = Self::Numbers {
        rows: 0,
        values: Vec::new(),
    };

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
