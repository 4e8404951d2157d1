//! One number out of a Python pickle, which is searched and never run.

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
