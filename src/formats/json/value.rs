//! JSON a level at a time, so that a large file is never held as a tree.

use std::borrow::Cow;
use std::fmt;

use serde::Deserializer as _;
use serde::de::{MapAccess, Visitor};
use serde_json::value::RawValue;

use crate::formats::text;
use crate::support::error::{Fault, quoted, refuse_at};
use crate::support::limits;

/// Valid JSON.
#[derive(Clone, Copy)]
pub(super) struct Value<'a>(&'a str);

impl<'a> From<&'a RawValue> for Value<'a> {
    fn from(raw: &'a RawValue) -> Self {
        Self(raw.get())
    }
}

/// The text with `null` for the `NaN` and `Infinity` that Python writes. Refuses deep nesting.
pub(super) fn standard(text: &str) -> Result<Cow<'_, str>, Fault> {
    let (mut mended, mut copied) = (String::new(), 0);
    let (mut depth, mut is_in_string, mut is_escaped) = (0usize, false, false);
    for (at, byte) in text.bytes().enumerate() {
        match byte {
            _ if std::mem::take(&mut is_escaped) => {}
            b'"' => is_in_string ^= true,
            _ if is_in_string => is_escaped = byte == b'\\',
            b'[' | b'{' if depth == limits::NESTING => {
                return refuse_at!(
                    text::line_at(text, at),
                    "the JSON nests past the limit of {depth}"
                );
            }
            b'[' | b'{' => depth += 1,
            b']' | b'}' => depth = depth.saturating_sub(1),
            b'N' | b'I' | b'-' if at >= copied => {
                let words = ["NaN", "Infinity", "-Infinity"];
                if let Some(word) = words.iter().find(|&word| text[at..].starts_with(word)) {
                    mended.extend([&text[copied..at], "null"]);
                    copied = at + word.len();
                }
            }
            _ => {}
        }
    }
    Ok(if copied == 0 { text.into() } else { (mended + &text[copied..]).into() })
}

impl<'a> Value<'a> {
    pub fn parse(text: &'a str) -> Result<Self, Fault> {
        let raw: &RawValue = serde_json::from_str(text).map_err(|error| {
            let cause = match error.is_eof() {
                true => "the JSON is cut short".into(),
                false => format!("the JSON is malformed: {error}"),
            };
            Fault::at(error.line().max(1), cause)
        })?;
        Ok(Self(raw.get()))
    }

    pub fn parsed<T: serde::Deserialize<'a>>(self) -> Result<T, Fault> {
        serde_json::from_str(self.0)
            .map_err(|_| Fault::new(format!("{} is malformed", self.shown())))
    }

    pub fn items(self) -> Option<Vec<Self>> {
        let items: Vec<&RawValue> = serde_json::from_str(self.0).ok()?;
        Some(items.into_iter().map(|item| Self(item.get())).collect())
    }

    /// In order, with any key that is repeated.
    pub fn members(self) -> Option<Members<'a>> {
        struct Collect;
        impl<'de> Visitor<'de> for Collect {
            type Value = Members<'de>;

            fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
                f.write_str("an object")
            }

            fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Self::Value, A::Error> {
                let mut members = Vec::new();
                while let Some((key, value)) = map.next_entry::<String, &RawValue>()? {
                    members.push((key, Value(value.get())));
                }
                Ok(Members(members))
            }
        }
        let is_object = self.0.starts_with('{');
        is_object
            .then(|| serde_json::Deserializer::from_str(self.0).deserialize_map(Collect).ok())?
    }

    /// A string's content, or any other value as it is written. `None` for `null`.
    pub fn scalar(self) -> Option<String> {
        (self.0 != "null").then(|| serde_json::from_str(self.0).unwrap_or_else(|_| self.0.into()))
    }

    pub fn is_number(self) -> bool {
        self.0.starts_with(|c: char| c == '-' || c.is_ascii_digit())
    }

    pub fn is_true(self) -> bool {
        self.0 == "true"
    }

    /// A number keeps its digits, but `3.0` is `3`. A list is spelt as Python spells its tuple.
    pub fn label(self) -> Result<String, Fault> {
        if self.is_number() {
            return Ok(self.0.strip_suffix(".0").unwrap_or(self.0).into());
        }
        if let Some(items) = self.0.starts_with('[').then(|| self.items()).flatten() {
            let parts: Vec<_> = items.into_iter().map(Self::label).collect::<Result<_, _>>()?;
            return Ok(format!("({})", parts.join(", ")));
        }
        serde_json::from_str(self.0).map_err(|_| {
            Fault::new(format!("a vertex must be a number or a string, not {}", self.shown()))
        })
    }

    pub fn shown(self) -> String {
        quoted(self.0)
    }
}

pub(super) struct Members<'a>(pub Vec<(String, Value<'a>)>);

impl<'a> Members<'a> {
    /// The value of the first of these keys that there is, in any case.
    pub fn get(&self, keys: &[&str]) -> Option<Value<'a>> {
        let find = |key: &&str| self.0.iter().find(|(own, _)| own.eq_ignore_ascii_case(key));
        keys.iter().find_map(find).map(|&(_, value)| value)
    }
}
