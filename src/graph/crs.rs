//! Coordinate systems, through proj4rs.

use proj4rs::Proj;
use proj4rs::adaptors::transform_xy;

use crate::support::error::{Fault, quoted};

/// The Earth's mean radius (IUGG).
pub(crate) const EARTH_METRES: f64 = 6_371_008.8;

/// The same longitude and latitude, with and without a shift of the datum. The second is for a datum
/// whose shift needs a grid file. Distances are as good either way.
const DEGREES: [&str; 2] = ["+proj=longlat +datum=WGS84", "+proj=longlat +ellps=WGS84"];

pub(crate) struct Crs {
    /// `EPSG:` and a number, or a PROJ string.
    pub name: String,
    own: Proj,
    degrees: [Proj; 2],
}

impl Crs {
    /// From `EPSG:N`, its URN or URL, or a PROJ string. `None` is GPS's own longitude and latitude.
    pub fn named(text: &str) -> Result<Option<Self>, Fault> {
        let (text, lower) = (text.trim(), text.trim().to_lowercase());
        let number = lower.rsplit([':', '/', '#']).next().and_then(|last| last.parse::<u16>().ok());
        let (name, own) =
            match number.filter(|number| lower.contains("epsg") || lower == number.to_string()) {
                _ if lower.ends_with("crs84") => return Ok(None),
                Some(4326) => return Ok(None),
                Some(number) => (format!("EPSG:{number}"), Proj::from_epsg_code(number)),
                None => (text.to_string(), Proj::from_proj_string(text)),
            };
        let own =
            own.ok().filter(|own| !own.is_geocent() && (own.is_latlong() || own.has_inverse()));
        let own = own.ok_or_else(|| {
            Fault::new(format!(
                "the coordinate system {} is not known; give its number, as in --crs EPSG:2263",
                quoted(text)
            ))
        })?;
        let degrees =
            DEGREES.map(|text| Proj::from_proj_string(text).expect("these are PROJ strings"));
        Ok(Some(Self { name, own, degrees }))
    }

    pub fn is_in_degrees(&self) -> bool {
        self.own.is_latlong()
    }

    pub fn epsg_number(name: &str) -> Option<&str> {
        name.strip_prefix("EPSG:")
    }

    /// Longitude and latitude, if the point lies where the system is defined.
    pub fn to_degrees(&self, point: [f64; 2]) -> Option<[f64; 2]> {
        let on_earth = self.degrees.iter().find_map(|degrees| converted(&self.own, degrees, point));
        on_earth.filter(|[_, latitude]| latitude.abs() <= 90.0)
    }

    pub fn of_degrees(&self, point: [f64; 2]) -> Option<[f64; 2]> {
        self.degrees.iter().find_map(|degrees| converted(degrees, &self.own, point))
    }
}

/// The library has its angles in radians.
fn converted(from: &Proj, to: &Proj, point: [f64; 2]) -> Option<[f64; 2]> {
    let [x, y] = if from.is_latlong() { point.map(f64::to_radians) } else { point };
    let point = <[f64; 2]>::from(transform_xy(from, to, x, y).ok()?);
    Some(if to.is_latlong() { point.map(f64::to_degrees) } else { point })
        .filter(|point| point.iter().all(|x| x.is_finite()))
}
