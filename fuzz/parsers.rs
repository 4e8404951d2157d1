//! Feeds arbitrary bytes to the parser that `PARSER` names. Any panic, hang or large allocation is a finding.
#![no_main]

#[allow(dead_code, reason = "the readers use the rest")]
#[path = "../src/parse/mod.rs"]
mod parse;

use std::sync::LazyLock;

use parse::{
    acquisition, arrow, date, decode, klusters, mat5, names, nex, number, params, pickle, rows,
    sniff,
};

static PARSER: LazyLock<String> = LazyLock::new(|| std::env::var("PARSER").expect("set PARSER"));

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let text = || decode::decode(bytes.to_vec()).map_or(String::new(), |decoded| decoded.text);
    match PARSER.as_str() {
        "mat5" => {
            drop(mat5::parse(bytes));
            drop(parse::mat5_arrays::list(std::io::Cursor::new(bytes)));
        }

        "arrow" => drop(arrow::duration_units(bytes)),
        "acquisition" => {
            let text = String::from_utf8_lossy(bytes);
            drop((
                acquisition::stream_starts(&text),
                acquisition::legacy_edges(bytes),
            ));
            acquisition::legacy_messages(&text);
            date::Date::parse(&text);
            pickle::labels(bytes);
            acquisition::rate(&text, "imSampRate");
        }
        "nex" => drop(nex::parse(std::io::Cursor::new(bytes))),
        "params" => drop(params::sample_rate(&text())),
        "klusters" => {
            let text = text();
            drop((
                klusters::whole_numbers(&text),
                klusters::events(&text),
                klusters::sample_rate(&text),
            ));
        }
        "table" => table(&text()),
        other => panic!("no parser is called {other}"),
    }
});

fn table(text: &str) {
    let outline = sniff::sniff(text, None, false);
    for name in outline.header.iter().flatten() {
        names::Name::of(name).is_time();
    }
    let (mut body, mut fields) = (
        rows::Rows::new(text, outline.body, outline.delimiter),
        Vec::new(),
    );
    while let Some(at) = body.next_into(&mut fields) {
        assert!(text.is_char_boundary(at));
        for field in &fields {
            number::plain_spelling(&number::label(field, outline.decimal_comma));
        }
    }
}
