//! The grid on which a scene has its positions, and the streets or the terrain on that grid.

use std::io;

use serde::Serialize;

use crate::drawing::backdrop::{Relief, charted_segments, streets_remark};
use crate::drawing::layout::Point;
use crate::ground::Medium;
use crate::ground::streets::Streets;
use crate::question::field::Chart;

/// The longer side of the plan has at least ten to this power of steps.
const DIGITS: i32 = 6;
/// The ground reaches so far beyond the plan, as a share of its longer side.
const RIM: f64 = 0.25;
/// The pixels along the longer side of the shading: the trade between sharpness and the size of the file.
const SHADING_PIXELS: f64 = 1400.0;
/// With more segments, their ends are moved to a coarser grid until so many are left.
const MOST_SEGMENTS: usize = 300_000;

/// Whole numbers are shorter than decimals, and pack better.
#[derive(Clone, Copy, Default, Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Grid {
    #[serde(skip)]
    pub chart: Chart,
    #[serde(skip)]
    low: Point,
    /// The length of a step, which on Earth is in metres.
    pub unit: f64,
    /// The steps from (0, 0) to the far corner of what should be shown at first.
    size: Point,
    /// The place of (0, 0), and what a step adds to it. On Earth those are degrees.
    origin: Point,
    step: Point,
    is_on_earth: bool,
}

#[derive(Default, Serialize)]
pub(super) struct Ground {
    /// The two ends of each segment.
    streets: Vec<i64>,
    terrain: Option<Shading>,
    remark: Option<String>,
}

#[derive(Serialize)]
struct Shading {
    image: String,
    /// Its top left and its bottom right.
    corners: [[i64; 2]; 2],
}

impl Grid {
    pub fn new(chart: Chart, (low, size): (Point, Point)) -> Self {
        let side = Some(size[0].max(size[1])).filter(|side| side.is_normal()).unwrap_or(100.0);
        let unit = 10f64.powi((side.log10().floor() as i32 - DIGITS).max(-300));
        let (size, origin, step) =
            (size.map(|side| (side / unit).ceil()), chart.place(low), chart.place([unit; 2]));
        Self {
            chart,
            low,
            unit,
            size,
            origin,
            step,
            is_on_earth: matches!(chart, Chart::Around(_)),
        }
    }

    pub fn steps(&self, point: Point) -> [i64; 2] {
        [0, 1].map(|axis| ((point[axis] - self.low[axis]) / self.unit).round() as i64)
    }

    /// The lowest and the highest corner of the ground, on the chart.
    fn surroundings(&self) -> [Point; 2] {
        let rim = RIM * self.size[0].max(self.size[1]).max(10f64.powi(DIGITS));
        [
            self.low.map(|own| own - rim * self.unit),
            [0, 1].map(|axis| self.low[axis] + (self.size[axis] + rim) * self.unit),
        ]
    }
}

impl Ground {
    pub fn new(medium: &Medium, grid: &Grid) -> io::Result<Self> {
        Ok(match medium {
            Medium::Streets(streets, _) => Self {
                streets: segments(streets, grid),
                terrain: None,
                remark: Some(streets_remark(streets)),
            },
            Medium::Terrain(terrain, _) => {
                let [low, high] = grid.surroundings();
                let pixel = (high[0] - low[0]).max(high[1] - low[1]) / SHADING_PIXELS;
                let counts = [0, 1].map(|axis| ((high[axis] - low[axis]) / pixel).ceil());
                let Relief { image, remark } = Relief::new(
                    terrain,
                    grid.chart,
                    [low[0], high[1]],
                    pixel,
                    counts.map(|own| own as usize),
                )?;
                let corners =
                    [[low[0], high[1]], [low[0] + counts[0] * pixel, high[1] - counts[1] * pixel]];
                let terrain =
                    Some(Shading { image, corners: corners.map(|corner| grid.steps(corner)) });
                Self { streets: Vec::new(), terrain, remark: Some(remark) }
            }
            Medium::Areas(_) => Self::default(),
        })
    }
}

fn segments(streets: &Streets, grid: &Grid) -> Vec<i64> {
    let [low, high] = grid.surroundings();
    let is_near = |[a, b]: &[Point; 2]| {
        (0..2).all(|axis| a[axis].max(b[axis]) >= low[axis] && a[axis].min(b[axis]) <= high[axis])
    };
    let near = charted_segments(streets, grid.chart).filter(is_near);
    let (mut all, mut coarseness) =
        (Vec::from_iter(near.map(|ends| ends.map(|end| grid.steps(end)))), 32);
    while all.len() > MOST_SEGMENTS {
        all.iter_mut().flatten().flatten().for_each(|own| *own -= own.rem_euclid(coarseness));
        all.retain(|[a, b]| a != b);
        all.sort_unstable();
        all.dedup();
        coarseness *= 2;
    }
    all.into_flattened().into_flattened()
}
