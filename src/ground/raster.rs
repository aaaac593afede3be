//! A grid of heights, and where it lies on Earth.

use fixedbitset::FixedBitSet;

use crate::graph::crs::{System, apart, in_space, unwrapped};
use crate::support::error::{Fault, refuse};
use crate::support::{limits, memory};

/// No ground lies outside these heights, so a file that has one means a void by it.
const HEIGHTS: std::ops::Range<f32> = -9998.0..9999.0;
/// In metres. A smaller cell is a fault of the file.
const LEAST_CELL: f64 = 0.01;
/// A place so many cells beyond the outermost centres is still between them, but for rounding.
const ROUNDING: f64 = 1e-6;

/// For each of two axes, the factors of two others and a constant.
pub(crate) type Affine = [[f64; 3]; 2];

fn mapped(map: &Affine, [a, b]: [f64; 2]) -> [f64; 2] {
    map.map(|[of_a, of_b, constant]| of_a * a + of_b * b + constant)
}

/// Its cells are counted from 0 at the centre of the first.
pub(crate) struct Raster {
    pub system: System,
    /// The height of a cell, from north to south.
    pub cell_metres: f64,
    /// Row by row, in metres.
    pub heights: Vec<f32>,
    /// The cells that were filled. It has no length if there are none.
    voids: FixedBitSet,
    size: [usize; 2],
    to_cell: Affine,
    /// In degrees: its middle, and no less than how far it reaches from there.
    middle: [f64; 2],
    reach: [f64; 2],
}

/// Room for the heights of a raster, unless it and the `known` cells of others are too many.
pub(crate) fn room([columns, rows]: [usize; 2], known: usize) -> Result<Vec<f32>, Fault> {
    const ADVICE: &str = "cut out the part that the plan needs, as `gdal_translate -projwin` does, or give a coarser one";
    let cells = columns as u64 * rows as u64;
    if cells + known as u64 > limits::CELLS {
        return refuse!(
            "with this raster of {columns} by {rows} cells, the terrain is past the limit of {} cells; {ADVICE}",
            limits::CELLS
        );
    }
    memory::check(5 * cells).map_err(|lack| {
        Fault::new(format!(
            "the raster of {columns} by {rows} cells is too large: {lack}; {ADVICE}"
        ))
    })?;
    Ok(vec![0.0; cells as usize])
}

impl Raster {
    /// `to_place` gives a column and a row their coordinates. A height that is NaN is a void.
    pub fn new(
        system: System,
        size: [usize; 2],
        to_place: Affine,
        heights: Vec<f32>,
    ) -> Result<Self, Fault> {
        if size[0] < 2 || size[1] < 2 {
            return refuse!("a raster needs at least two rows and two columns");
        }
        let [[a, b, x], [c, d, y]] = to_place;
        let to_cell = [[d, -b, b * y - d * x], [-c, a, c * x - a * y]]
            .map(|row| row.map(|own| own / (a * d - b * c)));
        let degrees = |cell: [f64; 2]| {
            let place = system.to_degrees(mapped(&to_place, cell));
            place.ok_or_else(|| {
                Fault::new("the raster does not lie on Earth in its coordinate system")
            })
        };
        let last = size.map(|count| count as f64 - 1.0);
        let [column, row] = last.map(|last| last / 2.0);
        let [middle, above, below] =
            [degrees([column, row])?, degrees([column, row - 0.5])?, degrees([column, row + 0.5])?];
        let cell_metres = apart(in_space(above, 0.0), in_space(below, 0.0));
        if cell_metres < LEAST_CELL || !to_cell.as_flattened().iter().all(|own| own.is_finite()) {
            return refuse!("the raster's cells have no size");
        }
        let mut reach = [0f64; 2];
        for at in 0..9 {
            let [longitude, latitude] =
                degrees([column * f64::from(at % 3), row * f64::from(at / 3)])?;
            reach[0] = reach[0].max((unwrapped(longitude, middle[0]) - middle[0]).abs());
            reach[1] = reach[1].max((latitude - middle[1]).abs());
        }
        // Twice as far takes in the outer half of a cell, and the bend of an edge.
        let reach = reach.map(|own| 2.0 * own);
        let mut raster = Self {
            system,
            cell_metres,
            heights,
            voids: FixedBitSet::new(),
            size,
            to_cell,
            middle,
            reach,
        };
        raster.fill_voids().map(|()| raster)
    }

    pub fn void_count(&self) -> usize {
        self.voids.count_ones(..)
    }

    /// From its rim inwards, each cell of a void gets the mean of its neighbours that have a height.
    fn fill_voids(&mut self) -> Result<(), Fault> {
        let Self { heights, voids, size: [columns, rows], .. } = self;
        for (at, height) in heights.iter_mut().enumerate().filter(|(_, own)| !HEIGHTS.contains(own))
        {
            voids.grow(*columns * *rows);
            voids.insert(at);
            *height = f32::NAN;
        }
        let around = |at: usize| {
            let (column, count) = (at % *columns, *columns * *rows);
            let sides = [(column > 0).then(|| at - 1), (column + 1 < *columns).then_some(at + 1)];
            let ends =
                [at.checked_sub(*columns), Some(at + *columns).filter(|&below| below < count)];
            sides.into_iter().chain(ends).flatten()
        };
        let mut rim =
            Vec::from_iter(voids.ones().filter(|&at| around(at).any(|other| !voids[other])));
        if rim.is_empty() && !voids.is_empty() {
            return refuse!("the raster has no height at all");
        }
        while !rim.is_empty() {
            let mean = |&at: &usize| {
                let known =
                    around(at).map(|other| heights[other]).filter(|height| !height.is_nan());
                known.clone().sum::<f32>() / known.count() as f32
            };
            let means = Vec::from_iter(rim.iter().map(mean));
            rim.iter().zip(means).for_each(|(&at, mean)| heights[at] = mean);
            rim = rim.into_iter().flat_map(around).filter(|&at| heights[at].is_nan()).collect();
            rim.sort_unstable();
            rim.dedup();
        }
        Ok(())
    }

    /// The ends of a short path as cells, unless it is plainly elsewhere.
    pub fn cells(&self, [from, to]: [[f64; 2]; 2]) -> Option<[[f64; 2]; 2]> {
        let turn = unwrapped(from[0], self.middle[0]) - from[0];
        let [from, to] = [from, to].map(|[longitude, latitude]| [longitude + turn, latitude]);
        let is_near = |axis: usize| {
            from[axis].min(to[axis]) <= self.middle[axis] + self.reach[axis]
                && from[axis].max(to[axis]) >= self.middle[axis] - self.reach[axis]
        };
        let cell = |place| Some(mapped(&self.to_cell, self.system.of_degrees(place)?));
        (is_near(0) && is_near(1)).then(|| Some([cell(from)?, cell(to)?]))?
    }

    /// Unless `is_strict`, it is also given in a void, and in the outer half of an outermost cell.
    pub fn height(&self, cell: [f64; 2], is_strict: bool) -> Option<f64> {
        let margin = if is_strict { ROUNDING } else { 0.5 + ROUNDING };
        // Just short of the last centre, so that there is a cell beyond it.
        let clamped =
            [0, 1].map(|axis| cell[axis].clamp(0.0, (self.size[axis] as f64 - 1.0).next_down()));
        let is_near = (0..2).all(|axis| (cell[axis] - clamped[axis]).abs() <= margin);
        (is_near && !(is_strict && self.touches_void(clamped))).then(|| self.bilinear(clamped))
    }

    /// The heights at equal steps, as [`Self::height`] has them strictly. This is the quick way, and tells whether it
    /// was open: they must all lie well inside.
    pub fn fill(&self, from: [f64; 2], step: [f64; 2], heights: &mut [f64]) -> bool {
        let (cell, count) = (
            |at: i32| [from[0] + f64::from(at) * step[0], from[1] + f64::from(at) * step[1]],
            heights.len() as i32,
        );
        let is_inside = |cell: [f64; 2]| {
            (0..2).all(|axis| (0.0..self.size[axis] as f64 - 1.0).contains(&cell[axis]))
        };
        let is_open = is_inside(from)
            && is_inside(cell(count))
            && (self.voids.is_empty() || !(0..count).any(|at| self.touches_void(cell(at))));
        if is_open {
            heights.iter_mut().zip(0..).for_each(|(height, at)| *height = self.bilinear(cell(at)));
        }
        is_open
    }

    /// The first of the four cells around a place, and how far it lies across and down from that.
    #[inline(always)]
    fn square(&self, cell: [f64; 2]) -> (usize, [f64; 2]) {
        let [column, row] = [cell[0] as u32, cell[1] as u32];
        (
            row as usize * self.size[0] + column as usize,
            [cell[0] - f64::from(column), cell[1] - f64::from(row)],
        )
    }

    fn touches_void(&self, cell: [f64; 2]) -> bool {
        let (first, _) = self.square(cell);
        [0, 1, self.size[0], self.size[0] + 1]
            .into_iter()
            .any(|more| self.voids.contains(first + more))
    }

    #[inline(always)]
    fn bilinear(&self, cell: [f64; 2]) -> f64 {
        let (first, [across, down]) = self.square(cell);
        let between = |at: usize| {
            let (left, right) = (f64::from(self.heights[at]), f64::from(self.heights[at + 1]));
            left + across * (right - left)
        };
        let (upper, lower) = (between(first), between(first + self.size[0]));
        upper + down * (lower - upper)
    }

    /// Whether the cell nearest to this one was filled.
    pub fn is_void(&self, cell: [f64; 2]) -> bool {
        let [column, row] =
            [0, 1].map(|axis| (cell[axis].round() as usize).min(self.size[axis] - 1));
        self.voids.contains(row * self.size[0] + column)
    }
}
