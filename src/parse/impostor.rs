//! Files that are often given in place of a recording.

use super::{Fault, Parsed};

/// How other things begin, what they are, and what to do about it.
const IMPOSTORS: [(&[u8], &str, &str); 13] = [
    (
        b"version https://git-lfs",
        "a Git LFS pointer, not the data itself",
        "fetch the data with `git lfs pull`",
    ),
    (
        b"/annex/objects/",
        "a git-annex pointer, not the data itself",
        "fetch the data with `datalad get` or `git annex get`",
    ),
    (
        b"<!doctype html",
        "a web page, perhaps from a failed download",
        "download the file itself",
    ),
    (
        b"<html",
        "a web page, perhaps from a failed download",
        "download the file itself",
    ),
    (
        b"\xd0\xcf\x11\xe0",
        "an old or password-protected Excel workbook",
        "save it as .xlsx or CSV",
    ),
    (
        b"\x80\x04\x95",
        "a Python pickle, which is never opened since it can run code",
        "save the spikes as CSV or Parquet",
    ),
    (
        b"\x80\x05\x95",
        "a Python pickle, which is never opened since it can run code",
        "save the spikes as CSV or Parquet",
    ),
    (
        b"\x28\xb5\x2f\xfd",
        "packed with zstd",
        "unpack it, or use gzip",
    ),
    (b"\xfd7zXZ", "packed with xz", "unpack it, or use gzip"),
    (b"BZh9", "packed with bzip2", "unpack it, or use gzip"),
    (b"ARROW1", "an Arrow or Feather file", "save it as Parquet"),
    (b"%PDF", "a PDF document", "give the data file"),
    (
        b"# Created by Octave",
        "in Octave's text format",
        "save it with `save -v7`",
    ),
];

/// Refuses `bytes` if they begin like one.
pub(crate) fn refuse(bytes: &[u8]) -> Parsed<()> {
    let start = bytes.trim_ascii_start();
    let begins_with = |magic: &[u8]| {
        start
            .get(..magic.len())
            .is_some_and(|first| first.eq_ignore_ascii_case(magic))
    };
    match IMPOSTORS.iter().find(|(magic, ..)| begins_with(magic)) {
        Some((_, what, remedy)) => Err(Fault::new(format!("it is {what}"), *remedy)),
        None => Ok(()),
    }
}
