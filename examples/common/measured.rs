//! The CSV that several calibrations print for docs/measured, with one figure on each line.

pub fn print_header() {
    println!("table,case,runs,measure,value");
}

/// `runs` is the number of recordings that were made for the case. A measure without a value gets no line.
pub fn print_case<M: AsRef<str>>(
    table: &str,
    case: &str,
    runs: u64,
    figures: impl IntoIterator<Item = (M, Option<String>)>,
) {
    let (table, case) = (quoted(table), quoted(case));
    for (measure, value) in figures {
        if let Some(value) = value {
            let (measure, value) = (quoted(measure.as_ref()), quoted(&value));
            println!("{table},{case},{runs},{measure},{value}");
        }
    }
}

fn quoted(field: &str) -> String {
    if field.contains([',', '"', '\n']) {
        format!("\"{}\"", field.replace('"', "\"\""))
    } else {
        field.to_owned()
    }
}
