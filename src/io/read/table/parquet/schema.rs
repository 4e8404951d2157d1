//! What a Parquet file says of its columns, in its own schema and in the notes of Arrow and pandas.

use base64::Engine;
use parquet::basic::{ConvertedType, LogicalType, Repetition, TimeUnit, Type as Physical};
use parquet::file::metadata::FileMetaData;
use parquet::schema::types::Type;

use crate::parse::arrow;
use crate::parse::names::Stated;

/// How a column's values are stored.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Storage {
    /// Every value is missing.
    Null,
    Bool,
    I32,
    U32,
    I64,
    U64,
    F16,
    F32,
    F64,
    /// A whole number, of which the last `scale` digits are the fraction.
    Decimal {
        physical: Physical,
        scale: i32,
    },
    Text,
}

pub(super) struct Column {
    pub(super) name: String,
    /// `None` for lists, dates and whatever else is not plain numbers or text.
    pub(super) storage: Option<Storage>,
    pub(super) unit: Option<Stated>,
    /// Whether pandas saved it as the labels of the rows.
    pub(super) is_index: bool,
}

/// `None` if Arrow's schema is there and cannot be read, since a duration could then pass for seconds.
pub(super) fn columns(metadata: &FileMetaData) -> Option<Vec<Column>> {
    let note = |key: &str| {
        let mut notes = metadata.key_value_metadata()?.iter();
        notes.find(|note| note.key == key)?.value.as_deref()
    };
    let fields = metadata.schema().get_fields();
    let arrow_units = match note("ARROW:schema") {
        Some(text) => arrow::duration_units(
            &base64::engine::general_purpose::STANDARD
                .decode(text)
                .ok()?,
        )?,
        None => Vec::new(),
    };
    let pandas = Pandas(
        note("pandas")
            .and_then(|text| serde_json::from_str(text).ok())
            .unwrap_or_default(),
    );
    let column = |(at, field): (usize, &parquet::schema::types::TypePtr)| {
        let name = field.name();
        let nanos = time_of_day_unit(field)
            .or(arrow_units.get(at).copied().flatten())
            .or_else(|| pandas.duration_unit(name));
        let is_unnamed_index = name.starts_with("__index_level_");
        Column {
            name: if is_unnamed_index { "index" } else { name }.into(),
            storage: storage(field),
            unit: nanos.map(Stated::Nanos),
            is_index: is_unnamed_index || pandas.is_index(name),
        }
    };
    Some(fields.iter().enumerate().map(column).collect())
}

fn storage(field: &Type) -> Option<Storage> {
    use ConvertedType::*;
    let info = field.get_basic_info();
    if !field.is_primitive() || info.repetition() == Repetition::REPEATED {
        return None;
    }
    match info.logical_type_ref() {
        Some(LogicalType::Timestamp(_)) => return None,
        Some(LogicalType::Unknown) => return Some(Storage::Null),
        Some(LogicalType::Float16) => return Some(Storage::F16),
        _ => {}
    }
    Some(match (field.get_physical_type(), info.converted_type()) {
        (physical, DECIMAL) => Storage::Decimal {
            physical,
            scale: field.get_scale(),
        },
        (Physical::BOOLEAN, _) => Storage::Bool,
        (Physical::INT32, UINT_32) => Storage::U32,
        (Physical::INT32, NONE | INT_8 | INT_16 | INT_32 | UINT_8 | UINT_16 | TIME_MILLIS) => {
            Storage::I32
        }
        (Physical::INT64, UINT_64) => Storage::U64,
        (Physical::INT64, NONE | INT_64 | TIME_MICROS) => Storage::I64,
        (Physical::FLOAT, _) => Storage::F32,
        (Physical::DOUBLE, _) => Storage::F64,
        (Physical::BYTE_ARRAY, UTF8 | ENUM | NONE) => Storage::Text,
        _ => return None,
    })
}

/// Parquet has no duration, so some writers store one as the time since midnight.
fn time_of_day_unit(field: &Type) -> Option<f64> {
    let info = field.get_basic_info();
    match (info.logical_type_ref(), info.converted_type()) {
        (_, ConvertedType::TIME_MILLIS) => Some(1e6),
        (_, ConvertedType::TIME_MICROS) => Some(1e3),
        (Some(LogicalType::Time(time)), _) => Some(match time.unit {
            TimeUnit::MILLIS => 1e6,
            TimeUnit::MICROS => 1e3,
            TimeUnit::NANOS => 1.0,
        }),
        _ => None,
    }
}

/// The JSON that pandas stores under its name.
struct Pandas(serde_json::Value);

impl Pandas {
    fn is_index(&self, name: &str) -> bool {
        self.0["index_columns"]
            .as_array()
            .is_some_and(|names| names.iter().any(|index| index == name))
    }

    fn duration_unit(&self, name: &str) -> Option<f64> {
        let column = self.0["columns"]
            .as_array()?
            .iter()
            .find(|column| column["field_name"] == name)?;
        match column["numpy_type"].as_str()?.strip_prefix("timedelta64")? {
            "[s]" => Some(1e9),
            "[ms]" => Some(1e6),
            "[us]" => Some(1e3),
            _ => Some(1.0),
        }
    }
}
