//! The Arrow schema that Parquet writers keep in a file's metadata. Only there is a duration told from an integer.
//!
//! It is an IPC message in FlatBuffers. Slots and codes are those of Arrow's `Message.fbs` and `Schema.fbs`.

const MESSAGE_HEADER: usize = 2;
const SCHEMA_FIELDS: usize = 1;
const FIELD_TYPE_CODE: usize = 2;
const FIELD_TYPE: usize = 3;
const DURATION_UNIT: usize = 0;
const DURATION: u8 = 18;

/// For each column, the nanoseconds in one of its units if it is a duration. `None` if the schema is malformed.
pub(crate) fn duration_units(message: &[u8]) -> Option<Vec<Option<f64>>> {
    // A length comes first, and since Arrow 0.15 a marker before that.
    let bytes = message
        .strip_prefix(&[0xff; 4])
        .unwrap_or(message)
        .get(4..)?;
    let schema = Place { bytes, at: 0 }
        .follow()?
        .slot(MESSAGE_HEADER)?
        .follow()?;
    let fields = schema.slot(SCHEMA_FIELDS)?.follow()?;
    let count = u32::from_le_bytes(fields.read()?) as usize;
    (1..=count)
        .map(|number| duration_unit(fields.after(4 * number)?.follow()?))
        .collect()
}

fn duration_unit(field: Place) -> Option<Option<f64>> {
    if field.slot(FIELD_TYPE_CODE).and_then(Place::read) != Some([DURATION]) {
        return Some(None);
    }
    // An absent slot has its default, which here is milliseconds.
    let unit = field.slot(FIELD_TYPE)?.follow()?.slot(DURATION_UNIT);
    let code = unit.map_or(Some([1, 0]), Place::read)?;
    [1e9, 1e6, 1e3, 1.0]
        .get(usize::from(u16::from_le_bytes(code)))
        .copied()
        .map(Some)
}

#[derive(Clone, Copy)]
struct Place<'a> {
    bytes: &'a [u8],
    at: usize,
}

impl Place<'_> {
    fn read<const N: usize>(self) -> Option<[u8; N]> {
        self.bytes.get(self.at..)?.first_chunk().copied()
    }

    fn after(self, distance: usize) -> Option<Self> {
        Some(Self {
            at: self.at.checked_add(distance)?,
            ..self
        })
    }

    /// Where the offset that stands here points.
    fn follow(self) -> Option<Self> {
        self.after(u32::from_le_bytes(self.read()?) as usize)
    }

    /// A field of the table that begins here, if it is present.
    fn slot(self, index: usize) -> Option<Self> {
        let back = i64::from(i32::from_le_bytes(self.read()?));
        let layout = Self {
            at: usize::try_from(self.at as i64 - back).ok()?,
            ..self
        };
        let entry = 4 + 2 * index;
        if entry >= usize::from(u16::from_le_bytes(layout.read()?)) {
            return None;
        }
        let distance = u16::from_le_bytes(layout.after(entry)?.read()?);
        self.after(distance.into()).filter(|_| distance > 0)
    }
}
