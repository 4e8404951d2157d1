//! Each setting is declared once, with its help, its default and its legal range. The flags, the config keys and the
//! refusals all come from that.

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::{Error, Result};

pub(crate) trait Settings: Serialize + DeserializeOwned + Default + Clone + Sync {
    const FIELDS: &[Field];

    /// Refuses a number outside its range, and an empty list.
    fn check_ranges(&self) -> Result<()> {
        let table = toml::Table::try_from(self)
            .map_err(|cause| Error::usage("cannot use these settings", cause))?;
        for field in Self::FIELDS {
            let value = &table[field.key];
            let values = value
                .as_array()
                .map_or(std::slice::from_ref(value), Vec::as_slice);
            if values.is_empty() {
                return Err(refuse(field.key, "[]", "it needs at least one value"));
            }
            if let Some(twice) = values
                .iter()
                .enumerate()
                .find(|&(at, value)| values[..at].contains(value))
            {
                return Err(refuse(
                    field.key,
                    value,
                    format!("it lists {} twice", twice.1),
                ));
            }
            let Some((low, high)) = field.range else {
                continue;
            };
            let numbers = values
                .iter()
                .filter_map(|value| value.as_float().or(value.as_integer().map(|n| n as f64)));
            if let Some(number) = numbers
                .into_iter()
                .find(|number| !(low..=high).contains(number))
            {
                return Err(refuse(
                    field.key,
                    number,
                    format!("it must be from {low} to {high}"),
                ));
            }
        }
        Ok(())
    }
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Field {
    pub(crate) key: &'static str,
    pub(crate) help: &'static str,
    /// Both ends are legal.
    pub(crate) range: Option<(f64, f64)>,
}

/// The error for a setting that can never work.
pub(super) fn refuse(
    key: &str,
    value: impl std::fmt::Display,
    cause: impl std::fmt::Display,
) -> Error {
    Error::usage(format!("cannot run with {key} = {value}"), cause)
        .remedy(format!("change --{}", key.replace('_', "-")))
}

/// Declares a struct of settings. Each field reads `name: type = default, [lowest, highest];`.
macro_rules! settings {
    ($(#[doc = $about:literal])* $name:ident {
        $($(#[doc = $help:literal])+ $key:ident: $type:ty = $default:expr $(, [$low:expr, $high:expr])?;)*
    }) => {
        $(#[doc = $about])*
        #[derive(Debug, Clone, PartialEq, serde::Serialize, serde::Deserialize)]
        #[serde(default, deny_unknown_fields)]
        #[non_exhaustive]
        pub struct $name {
            $(
                $(#[doc = $help])+
                $(#[doc = concat!("\n From ", stringify!($low), " to ", stringify!($high), ".")])?
                pub $key: $type,
            )*
        }

        impl Default for $name {
            fn default() -> Self {
                Self { $($key: $default,)* }
            }
        }

        impl $crate::experiments::Settings for $name {
            const FIELDS: &[$crate::experiments::settings::Field] = &[$($crate::experiments::settings::Field {
                key: stringify!($key),
                help: concat!($($help),+),
                range: settings!(@range $($low, $high)?),
            },)*];
        }
    };
    (@range) => { None };
    (@range $low:expr, $high:expr) => { Some(($low as f64, $high as f64)) };
}
pub(super) use settings;
