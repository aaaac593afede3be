//! Line of sight over terrain, and the loss of free space with Bullington's diffraction, as in
//! Recommendation ITU-R P.526, section 4.5.1.

use std::f64::consts::PI;
use std::ops::{ControlFlow, RangeInclusive};

use super::links::rounded;
use super::terrain::{Spot, Terrain};
use crate::graph::crs::EARTH_METRES;

pub(crate) const LOSS: &str = "loss";

/// Of an antenna above the ground, in metres.
pub(crate) const USUAL_HEIGHT: f64 = 2.0;

/// The air bends a ray as if the Earth were so much larger.
const BENT_EARTH_METRES: f64 = EARTH_METRES * 4.0 / 3.0;
/// The wavelength at 1 MHz.
const LIGHT_METRES: f64 = 299.792_458;

pub(crate) struct Radio {
    /// Of the antennas that have none of their own.
    pub height: f64,
    pub megahertz: Option<f64>,
    /// The losses that a link may have. They take the place of the line of sight.
    pub losses: Option<RangeInclusive<f64>>,
}

const IN_SIGHT: &str = "in line of sight";
const WITH_LOSS: &str = "with a loss of";

/// Whether this is the [`Radio::condition`] of some links. A graph that was embedded in a file knows no more of its terrain.
pub(crate) fn is_of_terrain(condition: &str) -> bool {
    condition == IN_SIGHT || condition.starts_with(WITH_LOSS)
}

impl Radio {
    pub fn condition(&self) -> String {
        let Some((losses, megahertz)) = self.losses.as_ref().zip(self.megahertz) else {
            return IN_SIGHT.into();
        };
        let limits = [("least", losses.start()), ("most", losses.end())];
        let limits = limits
            .iter()
            .filter(|(_, limit)| limit.is_finite())
            .map(|(word, limit)| format!("at {word} {limit}"));
        format!("{WITH_LOSS} {} dB at {megahertz} MHz", Vec::from_iter(limits).join(" and "))
    }

    /// The loss between two antennas, or with no frequency their distance. `None` if they have no link. The
    /// error is a place between them that is outside the terrain.
    pub fn link(
        &self,
        terrain: &Terrain,
        ends: [&Spot; 2],
        distance: f64,
    ) -> Result<Option<f64>, [f64; 2]> {
        let steps = (distance / ends[0].cell_metres.min(ends[1].cell_metres)).ceil().max(2.0);
        let (mut profile, step) = (Profile::new(distance, ends.map(|end| end.height)), 1.0 / steps);
        terrain.along(ends.map(|end| end.place), steps as usize, |first, heights| {
            profile.add(first as f64 * step, step, heights);
            match self.losses.is_none() && !profile.is_in_sight() {
                true => ControlFlow::Break(()),
                false => ControlFlow::Continue(()),
            }
        })?;
        let value = || {
            rounded(
                self.megahertz.map_or(distance, |megahertz| profile.loss(LIGHT_METRES / megahertz)),
            )
        };
        Ok(match &self.losses {
            Some(losses) => Some(value()).filter(|loss| losses.contains(loss)),
            None => profile.is_in_sight().then(value),
        })
    }
}

/// How the ground lies to the straight ray between two antennas.
struct Profile {
    distance: f64,
    ends: [f64; 2],
    /// From each end, the steepest rise of the ground above the ray, over the whole distance.
    rises: [f64; 2],
    /// The least square of the ground's distance from the ray, in widths of the Fresnel zone but for a factor.
    clearance: f64,
}

impl Profile {
    fn new(distance: f64, ends: [f64; 2]) -> Self {
        Self { distance, ends, rises: [f64::MIN; 2], clearance: f64::MAX }
    }

    /// The first height is at this share of the path, and each other one a step further.
    fn add(&mut self, first: f64, step: f64, heights: &[f64]) {
        let Self { distance, ends: [from, to], rises: [mut ahead, mut behind], mut clearance } =
            *self;
        let bulge = distance * distance / (2.0 * BENT_EARTH_METRES);
        // No value is NaN, so one instruction does what `f64::max` needs several for.
        let max = |a: f64, b: f64| if a > b { a } else { b };
        for (&height, at) in heights.iter().zip(0..) {
            let share = first + f64::from(at) * step;
            let rest = 1.0 - share;
            let excess = height + bulge * share * rest - (from + share * (to - from));
            let scaled = excess / (share * rest);
            (ahead, behind) = (max(ahead, scaled * rest), max(behind, scaled * share));
            clearance = -max(-clearance, -scaled * excess);
        }
        (self.rises, self.clearance) = ([ahead, behind], clearance);
    }

    fn is_in_sight(&self) -> bool {
        self.rises[0] <= 0.0
    }

    /// In decibels. Out of sight, the knife edge stands where the two steepest rays meet, and its parameter
    /// comes to the geometric mean of their rises.
    fn loss(&self, wavelength: f64) -> f64 {
        let edge = if self.is_in_sight() {
            -self.clearance.sqrt()
        } else {
            (self.rises[0] * self.rises[1]).sqrt()
        };
        let knife_edge = match edge * (2.0 / (wavelength * self.distance)).sqrt() {
            nu if nu > -0.78 => 6.9 + 20.0 * ((nu - 0.1).hypot(1.0) + nu - 0.1).log10(),
            _ => 0.0,
        };
        let correction = (1.0 - (-knife_edge / 6.0).exp()) * (10.0 + 0.02 * self.distance / 1000.0);
        let free_space = 20.0 * (4.0 * PI * self.distance / wavelength).log10();
        free_space.max(0.0) + knife_edge + correction
    }
}
