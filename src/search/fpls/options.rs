//! The paper's parameters and ablations.

use crate::support::error::Error;

/// Settings of [`Algorithm::Fpls`](crate::Algorithm::Fpls). The defaults are the paper's.
#[derive(clap::Args, Clone, Debug, PartialEq)]
#[command(next_help_heading = "With --algorithm fpls")]
#[non_exhaustive]
pub struct FplsOptions {
    /// INNER: iterations in one restart.
    #[arg(long, value_name = "N", default_value_t = PAPER.inner)]
    pub inner: u64,
    /// wp: the probability of removing by Nscore and not by Dscore.
    #[arg(long, value_name = "P", default_value_t = PAPER.wp, allow_negative_numbers = true)]
    pub wp: f64,
    /// Perturb after this many solutions that bring no gain.
    #[arg(long, value_name = "N", default_value_t = PAPER.perturbation_period)]
    pub perturbation_period: u64,
    /// The share of all vertices that a perturbation removes.
    #[arg(long, value_name = "SHARE", default_value_t = PAPER.perturbation_share, allow_negative_numbers = true)]
    pub perturbation_share: f64,
    /// Steer a construction by how often earlier searches added each vertex.
    #[arg(skip = true)]
    pub feedback: bool,
    /// Perturb at all.
    #[arg(skip = true)]
    pub perturbation: bool,
    /// Break ties by age, and not at random.
    #[arg(skip = true)]
    pub age: bool,
    /// Two-hop configuration checking.
    #[arg(skip = true)]
    pub cc2: bool,
}

const PAPER: FplsOptions = FplsOptions {
    inner: 1000,
    wp: 0.35,
    perturbation_period: 50,
    perturbation_share: 0.01,
    feedback: true,
    perturbation: true,
    age: true,
    cc2: true,
};

impl Default for FplsOptions {
    fn default() -> Self {
        PAPER
    }
}

impl FplsOptions {
    pub(crate) fn strategies(&mut self) -> [(&'static str, &mut bool); 4] {
        [
            ("feedback", &mut self.feedback),
            ("perturbation", &mut self.perturbation),
            ("age", &mut self.age),
            ("cc2", &mut self.cc2),
        ]
    }

    /// Each parameter that is not the paper's, as in "wp 0.5".
    pub(crate) fn changes(&self) -> impl Iterator<Item = String> + use<> {
        [
            (self.inner != PAPER.inner).then(|| format!("inner {}", self.inner)),
            (self.wp != PAPER.wp).then(|| format!("wp {}", self.wp)),
            (self.perturbation_period != PAPER.perturbation_period)
                .then(|| format!("period {}", self.perturbation_period)),
            (self.perturbation_share != PAPER.perturbation_share)
                .then(|| format!("share {}", self.perturbation_share)),
        ]
        .into_iter()
        .flatten()
    }

    /// Refuses parameters that no search would use.
    pub(crate) fn if_used(self, is_used: bool) -> Result<Self, Error> {
        let refusal = || Error::Invalid("the paper's parameters need --algorithm fpls".into());
        Some(self).filter(|own| is_used || *own == PAPER).ok_or_else(refusal)
    }

    pub(crate) fn check(&self) -> Result<(), &'static str> {
        if !(0.0..=1.0).contains(&self.wp) {
            Err("--wp must lie between 0 and 1")
        } else if !(0.0..=1.0).contains(&self.perturbation_share) {
            Err("--perturbation-share must lie between 0 and 1")
        } else if self.inner == 0 || self.perturbation_period == 0 {
            Err("--inner and --perturbation-period must be at least 1")
        } else {
            Ok(())
        }
    }
}
