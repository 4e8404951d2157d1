//! The bytes of NumPy's types as numbers or text.

use half::f16;
use npyz::{DType, Endianness, TimeUnits, TypeChar, TypeStr};

use crate::io::read::table::Values;

pub(super) fn decode(dtype: &DType, bytes: &[u8]) -> Option<Values> {
    if let Some(widen) = widener(dtype) {
        let mut values = Vec::new();
        widen(bytes, &mut values);
        return Some(Values::Numbers(values));
    }
    let DType::Plain(kind) = dtype else {
        return None;
    };
    let letter = if kind.endianness() == Endianness::Big {
        u32::from_be_bytes
    } else {
        u32::from_le_bytes
    };
    let text = |item: &[u8]| {
        let text: String = match kind.type_char() {
            TypeChar::ByteStr => String::from_utf8_lossy(item).into(),
            TypeChar::UnicodeStr => item
                .as_chunks()
                .0
                .iter()
                .filter_map(|&word| char::from_u32(letter(word)))
                .collect(),
            _ => return None,
        };
        Some(text.trim_end_matches('\0').to_string())
    };
    bytes
        .chunks(dtype.num_bytes().filter(|&width| width > 0)?)
        .map(text)
        .collect::<Option<_>>()
        .map(Values::Texts)
}

pub(super) fn nanos_per_unit(kind: &TypeStr) -> Option<f64> {
    match kind
        .time_units()
        .filter(|_| kind.type_char() == TypeChar::TimeDelta)?
    {
        TimeUnits::Second => Some(1e9),
        TimeUnits::Millisecond => Some(1e6),
        TimeUnits::Microsecond => Some(1e3),
        TimeUnits::Nanosecond => Some(1.0),
        _ => None,
    }
}

/// Appends the numbers in some bytes.
pub(super) type Widener = fn(&[u8], &mut Vec<f64>);

pub(super) fn widener(dtype: &DType) -> Option<Widener> {
    let DType::Plain(kind) = dtype else {
        return None;
    };
    macro_rules! of {
        ($type:ty) => {
            match kind.endianness() {
                Endianness::Big => |bytes, out| {
                    out.extend(
                        bytes
                            .as_chunks()
                            .0
                            .iter()
                            .map(|&item| <$type>::from_be_bytes(item) as f64),
                    )
                },
                _ => |bytes, out| {
                    out.extend(
                        bytes
                            .as_chunks()
                            .0
                            .iter()
                            .map(|&item| <$type>::from_le_bytes(item) as f64),
                    )
                },
            }
        };
    }
    let widen: Widener = match (kind.type_char(), kind.size_field()) {
        (TypeChar::Float, 8) => of!(f64),
        (TypeChar::Float, 4) => of!(f32),
        (TypeChar::Float, 2) => match kind.endianness() {
            Endianness::Big => |bytes, out| out.extend(halves(bytes, f16::from_be_bytes)),
            _ => |bytes, out| out.extend(halves(bytes, f16::from_le_bytes)),
        },
        // Sorters have written slightly negative times as unsigned.
        (TypeChar::Int | TypeChar::Uint, 8) => of!(i64),
        (TypeChar::TimeDelta, 8) if nanos_per_unit(kind).is_some() => of!(i64),
        (TypeChar::Int, 4) => of!(i32),
        (TypeChar::Int, 2) => of!(i16),
        (TypeChar::Int, 1) => of!(i8),
        (TypeChar::Uint, 4) => of!(u32),
        (TypeChar::Uint, 2) => of!(u16),
        (TypeChar::Uint | TypeChar::Bool, 1) => of!(u8),
        _ => return None,
    };
    Some(widen)
}

fn halves(bytes: &[u8], decode: fn([u8; 2]) -> f16) -> impl Iterator<Item = f64> {
    bytes
        .as_chunks()
        .0
        .iter()
        .map(move |&item| decode(item).to_f64())
}
