//! The text files of Klusters and NeuroScope.

use super::limits::{MAX_DEPTH, RATES};
use super::{Fault, Parsed, number, quote};

/// The whole numbers of a `.res` or `.clu` file, one a line.
pub(crate) fn whole_numbers(text: &str) -> Parsed<Vec<f64>> {
    let parse = |(line, text): (usize, &str)| {
        let value = fast_float2::parse::<f64, _>(text)
            .ok()
            .filter(|value| value.fract() == 0.0 && (0.0..1e15).contains(value));
        value.ok_or_else(|| {
            Fault::damaged(format!(
                "line {line} is {}, not a whole number",
                quote(text)
            ))
        })
    };
    filled_lines(text).map(parse).collect()
}

/// The time in milliseconds and the label on each line of an `.evt` file.
pub(crate) fn events(text: &str) -> Parsed<Vec<(f64, &str)>> {
    let parse =
        |(line, text)| {
            let (time, label) = str::split_once(text, char::is_whitespace).unwrap_or((text, ""));
            let time = number::parse(time, false).ok_or_else(|| {
            Fault::new(
                format!("line {line} starts with {}, which is not a time", quote(time)),
                "each line of a NeuroScope event file holds a time in milliseconds, then a label",
            )
        })?;
            Ok((time, label.trim()))
        };
    filled_lines(text).map(parse).collect()
}

fn filled_lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    text.lines()
        .enumerate()
        .map(|(at, line)| (at + 1, line.trim()))
        .filter(|(_, line)| !line.is_empty())
}

/// The rate of the acquisition system. The file has other rates, for video and field potentials.
pub(crate) fn sample_rate(xml: &str) -> Parsed<Option<f64>> {
    let invalid = |cause: String| Fault::new(cause, "repair it, or pass --sample-rate HZ");
    // The XML parser recurses, and a stack overflow cannot be caught.
    if nesting(xml) > MAX_DEPTH {
        return Err(invalid(format!(
            "its elements nest more than {MAX_DEPTH} deep"
        )));
    }
    let document = roxmltree::Document::parse(xml.trim_start())
        .map_err(|cause| invalid(format!("it is not valid XML: {cause}")))?;
    let system = document
        .descendants()
        .find(|node| node.has_tag_name("acquisitionSystem"));
    let rate = system.and_then(|system| {
        system
            .children()
            .find(|node| node.has_tag_name("samplingRate"))?
            .text()
    });
    let parse = |text: &str| {
        let rate = text.trim().parse().ok().filter(|rate| RATES.contains(rate));
        rate.ok_or_else(|| invalid(format!("it gives the sample rate as {}", quote(text))))
    };
    rate.map(parse).transpose()
}

/// At least the depth of the deepest element: what merely looks like an end tag, in a comment or a value, is passed over.
fn nesting(xml: &str) -> usize {
    let (mut rest, mut depth, mut deepest) = (xml, 0usize, 0);
    while let Some((_, tag)) = rest.split_once('<') {
        let skip = |end: &str| tag.split_once(end).map_or("", |(_, after)| after);
        rest = match tag.as_bytes() {
            [b'!', b'-', b'-', ..] => tag[3..].split_once("-->").map_or("", |(_, after)| after),
            [b'!', b'[', ..] => skip("]]>"),
            [b'?', ..] => skip("?>"),
            [b'/', ..] => {
                depth = depth.saturating_sub(1);
                tag
            }
            _ => {
                let mut quote = None;
                let end = tag.find(|letter| {
                    quote = match (quote, letter) {
                        (None, '"' | '\'') => Some(letter),
                        (Some(open), _) if open == letter => None,
                        _ => quote,
                    };
                    quote.is_none() && letter == '>'
                });
                let (inside, after) = tag.split_at(end.unwrap_or(tag.len()));
                depth += usize::from(!inside.ends_with('/'));
                after
            }
        };
        deepest = deepest.max(depth);
    }
    deepest
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_rate_is_the_acquisition_systems() {
        let xml = "<?xml version='1.0'?><p><video><samplingRate>30</samplingRate></video><!-- <a> --><e a='>'/>\
                   <acquisitionSystem><samplingRate> 20000 </samplingRate></acquisitionSystem></p>";
        assert_eq!((sample_rate(xml), nesting(xml)), (Ok(Some(20000.0)), 3));
        assert!(
            sample_rate(&"<a b='/>'><!--</a>-->".repeat(100_000))
                .unwrap_err()
                .cause
                .contains("nest")
        );
    }

    #[test]
    fn a_faulty_line_is_named() {
        assert_eq!(
            events("1.5\ttone A on\r\n\n2\n"),
            Ok(vec![(1.5, "tone A on"), (2.0, "")])
        );
        assert!(
            whole_numbers("1\n\n2.5\n")
                .unwrap_err()
                .cause
                .contains("line 3")
        );
    }
}
