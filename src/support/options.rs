//! What all declared options have in common. A struct declares them, with clap for the flags and serde for the files.

use std::collections::BTreeMap;

use serde::Serialize;
use serde_json::value::RawValue;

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
