//! Text in whichever encoding it was saved, zipped or not.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use flate2::bufread::MultiGzDecoder;

use super::limits::{too_packed, unpack};
use super::{Fault, Parsed};

pub(crate) const GZIP: &[u8] = b"\x1f\x8b";

#[derive(Debug)]
pub(crate) struct Decoded {
    /// Every line ends in `\n` or `\r\n`, except perhaps the last.
    pub(crate) text: String,
    /// Whether the encoding is a guess.
    pub(crate) is_windows_1252: bool,
}

pub(crate) fn decode(mut bytes: Vec<u8>) -> Parsed<Decoded> {
    if bytes.starts_with(GZIP) {
        let stream = MultiGzDecoder::new(bytes.as_slice());
        bytes = unpack(stream, |stream| {
            (bytes.len() - stream.get_ref().len()) as u64
        })?
        .ok_or_else(|| too_packed("it"))?;
    }
    let (encoding, mark) =
        Encoding::for_bom(&bytes).unwrap_or_else(|| (unmarked_encoding(&bytes), 0));
    bytes.drain(..mark);
    let (mut text, is_windows_1252) = if encoding == UTF_8 {
        match String::from_utf8(bytes) {
            Ok(text) => (text, false),
            Err(invalid) => (legacy(invalid.as_bytes())?, true),
        }
    } else {
        let text = encoding.decode_without_bom_handling_and_without_replacement(&bytes);
        (
            text.ok_or_else(|| Fault::damaged("its UTF-16 text is broken"))?
                .into_owned(),
            false,
        )
    };
    if memchr::memchr(0, text.as_bytes()).is_some() {
        return Err(not_text());
    }
    // The end-of-file mark of DOS, and the line ends of old Macs.
    text.truncate(text.trim_end_matches('\x1a').len());
    if memchr::memchr_iter(b'\r', text.as_bytes())
        .any(|at| text.as_bytes().get(at + 1) != Some(&b'\n'))
    {
        text = text
            .replace("\r\r\n", "\n")
            .replace("\r\n", "\n")
            .replace('\r', "\n");
    }
    Ok(Decoded {
        text,
        is_windows_1252,
    })
}

/// UTF-16 without its mark shows as a zero in every other byte.
fn unmarked_encoding(bytes: &[u8]) -> &'static Encoding {
    let pairs = &bytes.as_chunks::<2>().0[..(bytes.len() / 2).min(256)];
    let mostly = |zero: usize| {
        pairs
            .iter()
            .filter(|pair| pair[zero] == 0 && pair[1 - zero] != 0)
            .count()
            * 4
            > pairs.len() * 3
    };
    match (mostly(0), mostly(1)) {
        (true, _) => UTF_16BE,
        (_, true) => UTF_16LE,
        _ => UTF_8,
    }
}

fn legacy(bytes: &[u8]) -> Parsed<String> {
    let start = &bytes[..bytes.len().min(4096)];
    let odd = start
        .iter()
        .filter(|byte| !byte.is_ascii_graphic() && !byte.is_ascii_whitespace())
        .count();
    if odd * 4 > start.len() {
        return Err(not_text());
    }
    Ok(WINDOWS_1252
        .decode_without_bom_handling(bytes)
        .0
        .into_owned())
}

fn not_text() -> Fault {
    Fault::new(
        "it is neither text nor a binary format that spikecast knows, or it is corrupt",
        "give sorted spikes or events in one of the formats that `spikecast inspect --help` lists",
    )
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use super::*;

    fn zipped(bytes: &[u8]) -> Vec<u8> {
        let mut stream = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
        stream.write_all(bytes).unwrap();
        stream.finish().unwrap()
    }

    #[test]
    fn every_encoding_gives_the_same_text() {
        let text = "time (µs)\n1\n";
        let wide = |text: &str, order: fn(u16) -> [u8; 2]| {
            text.encode_utf16().flat_map(order).collect::<Vec<u8>>()
        };
        for bytes in [
            format!("\u{feff}{text}").into_bytes(),
            wide(&format!("\u{feff}{text}"), u16::to_be_bytes),
            wide(text, u16::to_le_bytes),
            b"time (\xb5s)\r1\r".to_vec(),
            zipped(text.as_bytes()),
        ] {
            assert_eq!(decode(bytes).unwrap().text, text);
        }
    }

    #[test]
    fn a_cut_stream_and_a_bomb_are_refused() {
        let mut cut = zipped(b"unit,time\n1,2\n");
        cut.truncate(cut.len() - 5);
        assert!(decode(cut).unwrap_err().cause.contains("truncated"));
        assert!(
            decode(zipped(&vec![b'0'; 1 << 20]).repeat(5000))
                .unwrap_err()
                .cause
                .contains("200 times")
        );
    }
}
