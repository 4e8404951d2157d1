//! Settings as users write them: `5`, `15:25`, `60:15`, `auto`. Times are milliseconds.

use serde::{Deserialize, Deserializer, Serializer};

use crate::analysis::packets::SpikeLimit;
use crate::analysis::responses::{Latency, Responsiveness};
use crate::analysis::windows;
use crate::{Time, Window};

/// A setting with one spelling for flags, config files and messages.
pub(crate) trait Spelled: Sized {
    fn parse(text: &str) -> Result<Self, String>;
    fn spell(&self) -> String;
}

impl Spelled for Time {
    fn parse(text: &str) -> Result<Self, String> {
        let time = text
            .trim()
            .parse()
            .ok()
            .and_then(|millis| Self::from_scaled(millis, 1e6));
        time.ok_or_else(|| format!("{text:?} is not a number of milliseconds"))
    }

    fn spell(&self) -> String {
        self.millis().to_string()
    }
}

impl Spelled for Window {
    fn parse(text: &str) -> Result<Self, String> {
        let (start, end) = text
            .split_once(':')
            .ok_or("write a window as START:END in milliseconds, such as 15:25")?;
        Ok(Self::new(Time::parse(start)?, Time::parse(end)?))
    }

    fn spell(&self) -> String {
        windows::spell(*self)
    }
}

impl Spelled for Option<Window> {
    fn parse(text: &str) -> Result<Self, String> {
        (text.trim() != "auto")
            .then(|| Window::parse(text))
            .transpose()
    }

    fn spell(&self) -> String {
        self.map_or("auto".into(), windows::spell)
    }
}

impl Spelled for SpikeLimit {
    fn parse(text: &str) -> Result<Self, String> {
        let (span, spikes) = text
            .split_once(':')
            .ok_or("write it as MILLISECONDS:SPIKES, such as 60:15")?;
        let spikes = spikes
            .trim()
            .parse()
            .map_err(|_| format!("{spikes:?} is not a whole number of spikes"))?;
        Ok(Self {
            span: Time::parse(span)?,
            spikes,
        })
    }

    fn spell(&self) -> String {
        format!("{}:{}", self.span.spell(), self.spikes)
    }
}

impl Spelled for Latency {
    fn parse(text: &str) -> Result<Self, String> {
        match text.trim() {
            "auto" => Ok(Self::Auto),
            _ => Time::parse(text)
                .map(Self::Fixed)
                .map_err(|cause| format!("{cause}, nor \"auto\"")),
        }
    }

    fn spell(&self) -> String {
        match self {
            Self::Auto => "auto".into(),
            Self::Fixed(delay) => delay.spell(),
        }
    }
}

impl Spelled for Responsiveness {
    fn parse(text: &str) -> Result<Self, String> {
        let found = [Self::Threshold, Self::Modulation]
            .into_iter()
            .find(|test| test.spell() == text);
        found.ok_or_else(|| format!("{text:?} is neither \"threshold\" nor \"modulation\""))
    }

    fn spell(&self) -> String {
        match self {
            Self::Threshold => "threshold".into(),
            Self::Modulation => "modulation".into(),
        }
    }
}

pub(super) fn serialize<S: Serializer>(
    value: &impl Spelled,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    let text = value.spell();
    match text.parse() {
        Ok(number) => serializer.serialize_f64(number),
        Err(_) => serializer.serialize_str(&text),
    }
}

pub(super) fn deserialize<'de, T: Spelled, D: Deserializer<'de>>(
    deserializer: D,
) -> Result<T, D::Error> {
    #[derive(Deserialize)]
    #[serde(untagged, expecting = "expected a number, or text such as \"15:25\"")]
    enum Written {
        Number(f64),
        Text(String),
    }
    let text = match Written::deserialize(deserializer)? {
        Written::Number(number) => number.to_string(),
        Written::Text(text) => text,
    };
    T::parse(&text).map_err(serde::de::Error::custom)
}
