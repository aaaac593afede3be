//! Files with one record a row: edge lists, CSV and points.

pub(super) mod edges;
mod layout;
mod lookalikes;
pub(super) mod points;
mod rows;
mod size_line;

/// A finite number, with a decimal point or a decimal comma.
fn decimal(field: &str) -> Option<f64> {
    let value = field.parse().or_else(|_| field.replacen(',', ".", 1).parse());
    value.ok().filter(|value: &f64| value.is_finite())
}

/// A column's name without case, spaces or punctuation.
fn plain_name(field: &str) -> String {
    field.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}
