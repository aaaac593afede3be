//! The heights of several rasters as one surface, at a place or along a path.

use std::ops::ControlFlow;

use super::raster::Raster;
use crate::graph::crs::unwrapped;

/// A path is converted to a raster's cells once in so many steps, and is straight in between. In a
/// projection that is off by a hundredth of a cell at most.
const STRETCH: usize = 64;

/// Where rasters overlap, the finest counts that has a measured height there.
pub(crate) struct Terrain(Vec<Raster>);

#[derive(Clone, Copy)]
pub(crate) struct Spot {
    /// Longitude and latitude.
    pub place: [f64; 2],
    pub height: f64,
    pub cell_metres: f64,
    pub is_void: bool,
}

/// The name of the SRTM tile that holds a place.
pub(crate) fn tile_of([longitude, latitude]: [f64; 2]) -> String {
    let [east, north] = [unwrapped(longitude, 0.0), latitude].map(|degrees| degrees.floor() as i32);
    let [row, column] = [if north < 0 { 'S' } else { 'N' }, if east < 0 { 'W' } else { 'E' }];
    format!("{row}{:02}{column}{:03}", north.abs(), east.abs())
}

impl Terrain {
    pub fn new(mut rasters: Vec<Raster>) -> Self {
        rasters.sort_by(|a, b| a.cell_metres.total_cmp(&b.cell_metres));
        Self(rasters)
    }

    /// `None` outside the terrain.
    pub fn spot(&self, place: [f64; 2]) -> Option<Spot> {
        let spot = |raster: &Raster, is_strict: bool| {
            let [cell, _] = raster.cells([place; 2])?;
            let (height, cell_metres) = (raster.height(cell, is_strict)?, raster.cell_metres);
            Some(Spot { place, height, cell_metres, is_void: raster.is_void(cell) })
        };
        [true, false]
            .into_iter()
            .find_map(|is_strict| self.0.iter().find_map(|raster| spot(raster, is_strict)))
    }

    /// Cuts a path into equal steps of longitude and latitude. `take` gets the heights between its ends, some
    /// at a time, after the number of the first. The error is a place outside the terrain.
    pub fn along(
        &self,
        [from, to]: [[f64; 2]; 2],
        steps: usize,
        mut take: impl FnMut(usize, &[f64]) -> ControlFlow<()>,
    ) -> Result<(), [f64; 2]> {
        let way = [unwrapped(to[0], from[0]) - from[0], to[1] - from[1]];
        let place =
            |step: usize| [0, 1].map(|axis| from[axis] + way[axis] * step as f64 / steps as f64);
        for first in (1..steps).step_by(STRETCH) {
            let count = STRETCH.min(steps - first);
            let heights = &mut [f64::NAN; STRETCH][..count];
            if !self.fill([place(first), place(first + count)], heights) {
                return Err(place(
                    first + heights.iter().take_while(|height| !height.is_nan()).count(),
                ));
            }
            if take(first, heights).is_break() {
                break;
            }
        }
        Ok(())
    }

    /// The heights from the start of a stretch to a step before its end. Tells whether all are known.
    fn fill(&self, stretch: [[f64; 2]; 2], heights: &mut [f64]) -> bool {
        let mut unknown = heights.len();
        for (is_strict, raster) in
            [true, false].into_iter().flat_map(|own| self.0.iter().map(move |raster| (own, raster)))
        {
            let Some([from, to]) = raster.cells(stretch) else { continue };
            let step = [0, 1].map(|axis| (to[axis] - from[axis]) / heights.len() as f64);
            if unknown == heights.len() && raster.fill(from, step, heights) {
                return true;
            }
            for (at, height) in (0..).zip(&mut *heights).filter(|(_, height)| height.is_nan()) {
                let cell = [0, 1].map(|axis| from[axis] + f64::from(at) * step[axis]);
                if let Some(found) = raster.height(cell, is_strict) {
                    (*height, unknown) = (found, unknown - 1);
                }
            }
            if unknown == 0 {
                return true;
            }
        }
        false
    }
}

#[test]
fn a_tile_is_named_for_its_south_west_corner() {
    let places = [[-71.5, 44.2], [7.0, -0.1], [359.5, 0.0]];
    assert_eq!(places.map(tile_of), ["N44W072", "S01E007", "N00W001"]);
}
