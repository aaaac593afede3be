//! What all declared options have in common. A struct declares them, with clap for the flags and serde for the files.

use std::collections::BTreeMap;

use clap::error::{ContextKind, ErrorKind};
use serde::Serialize;
use serde_json::value::RawValue;

use super::error::Error;

/// Each field of `given` or, where that has its default, of `stored`. A field that is not listed does not compile.
macro_rules! over {
    ($given:ident, $stored:ident: $($field:ident)*) => {{
        let plain = Self::default();
        Self { $($field: if $given.$field == plain.$field { $stored.$field } else { $given.$field }),* }
    }};
}
pub(crate) use over;

/// The name by which its flag takes this value.
pub(crate) fn name_of(value: &impl clap::ValueEnum) -> String {
    value.to_possible_value().map(|value| value.get_name().into()).unwrap_or_default()
}

/// What clap has refused, for a front that has no usage to show.
pub(crate) fn refusal(error: clap::Error) -> Error {
    let [flag, value, valid, other] = [
        ContextKind::InvalidArg,
        ContextKind::InvalidValue,
        ContextKind::ValidValue,
        ContextKind::PriorArg,
    ]
    .map(|kind| error.get(kind).map(ToString::to_string).unwrap_or_default());
    let [flag, other] = [&flag, &other].map(|own| own.split(' ').next().unwrap_or_default());
    let cause = match std::error::Error::source(&error) {
        Some(cause) if cause.is::<std::num::ParseFloatError>() => "must be a number".into(),
        Some(cause) if cause.is::<std::num::ParseIntError>() => {
            "must be a whole number in its range".into()
        }
        Some(cause) => cause.to_string(),
        None => format!("must be one of {valid}"),
    };
    Error::Invalid(match error.kind() {
        ErrorKind::MissingRequiredArgument => format!("these options need {flag}"),
        ErrorKind::ArgumentConflict if flag == other => format!("{flag} takes one value"),
        ErrorKind::ArgumentConflict => format!("{flag} does not go with {other}"),
        ErrorKind::UnknownArgument => format!("there is no option {flag}"),
        _ => format!("{flag} {}, not {value:?}", cause.trim_start_matches("it ")),
    })
}

/// The keys and the JSON of the options that do not have their default.
pub(crate) fn stated<T: Default + Serialize>(options: &T) -> Vec<(String, String)> {
    let fields = |options: &T| -> BTreeMap<String, Box<RawValue>> {
        serde_json::to_string(options)
            .and_then(|text| serde_json::from_str(&text))
            .unwrap_or_default()
    };
    let (plain, own) = (fields(&T::default()), fields(options).into_iter());
    own.filter(|(key, value)| plain.get(key).is_none_or(|plain| plain.get() != value.get()))
        .map(|(key, value)| (key, value.get().into()))
        .collect()
}
