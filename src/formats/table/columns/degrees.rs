//! Which of two coordinates is the longitude, where the names do not say it in English.

use super::places::{LATITUDE, LONGITUDE, pair_in_cell};
use super::{Axes, Table};
use crate::formats::text::decimal;
use crate::support::error::quoted;

/// These are also the words for a width and a length, and so count only under `--degrees`.
const WIDTH: &str = "breite breedte bredde bredd szerokość szerokosc šířka sirka leveys";
const LENGTH: &str = "länge laenge lengte lengde længde längd długość dlugosc délka delka pituus";
const FOREIGN_LATITUDE: &str =
    "latitud latitudine breitengrad breedtegraad breddegrad leveysaste широта enlem szélesség";
const FOREIGN_LONGITUDE: &str = "longitud longitudine längengrad laengengrad lengtegraad lengdegrad længdegrad pituusaste долгота boylam hosszúság";

impl Table {
    /// A longitude and a latitude by their names in another language, among these columns.
    pub(super) fn foreign_axes(&self, among: &[usize], are_degrees: bool) -> Option<Axes> {
        let only = |sure: [&str; 2], doubtful: &str| {
            let has_it = |&&at: &&usize| {
                sure.iter().any(|words| self.names[at].has(words))
                    || are_degrees && self.names[at].has(doubtful)
            };
            <[_; 1]>::try_from(Vec::from_iter(among.iter().filter(has_it))).ok().map(|[&at]| at)
        };
        let columns = vec![
            only([FOREIGN_LONGITUDE, LONGITUDE], LENGTH)?,
            only([FOREIGN_LATITUDE, LATITUDE], WIDTH)?,
        ];
        (columns[0] != columns[1]).then(|| Axes::new(columns, true))
    }

    /// Puts the longitude first, if only it can be past 90. Otherwise the order stays, and the
    /// warning says what was assumed.
    pub fn order_degrees(&self, axes: &mut Axes) -> Option<String> {
        let is_past_pole = |degrees: f64| degrees.abs() > 90.0;
        let must_be_longitude =
            |at: usize| self.sample.fields(at).filter_map(decimal).any(is_past_pole);
        let [first, second, ..] = axes.columns[..] else { return None };
        if must_be_longitude(second) && !must_be_longitude(first) {
            axes.columns.swap(0, 1);
        }
        (!must_be_longitude(first) && !must_be_longitude(second)).then(|| {
            let swapped = [second, first].into_iter().chain(axes.columns.get(2).copied()).map(|at| (at + 1).to_string());
            format!(
                "column {} was taken for the longitude and column {} for the latitude; --columns {} swaps them",
                first + 1,
                second + 1,
                Vec::from_iter(swapped).join(",")
            )
        })
    }

    /// The same for both in one cell: whether the latitude comes first, as maps on the web write it.
    pub fn order_in_cell(&self, column: usize) -> (bool, Option<String>) {
        let name = &self.names[column];
        let place = |words| name.words.iter().position(|word| super::name::is_among(word, words));
        let must_be_longitude = |at: usize| {
            self.sample.fields(column).filter_map(pair_in_cell).any(|pair| pair[at].abs() > 90.0)
        };
        match (place(LATITUDE).zip(place(LONGITUDE)), must_be_longitude(0), must_be_longitude(1)) {
            (Some((latitude, longitude)), ..) => (latitude < longitude, None),
            (None, false, false) => (
                true,
                Some(format!(
                    "the first number under {} was taken for the latitude; if it is the longitude, call the column lon_lat",
                    quoted(&name.text)
                )),
            ),
            (None, is_first, _) => (!is_first, None),
        }
    }
}
