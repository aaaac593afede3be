//! The paper's parameters and ablations.

/// Settings of [`Algorithm::Fpls`](crate::Algorithm::Fpls). The defaults are the paper's.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct FplsOptions {
    /// INNER: iterations in one restart.
    pub inner: u64,
    /// wp: the probability of removing by Nscore and not by Dscore.
    pub wp: f64,
    /// Perturb after this many solutions that bring no gain.
    pub perturbation_period: u64,
    /// The share of all vertices that a perturbation removes.
    pub perturbation_share: f64,
    /// Steer a construction by how often earlier searches added each vertex.
    pub feedback: bool,
    /// Perturb at all.
    pub perturbation: bool,
    /// Break ties by age, and not at random.
    pub age: bool,
    /// Two-hop configuration checking.
    pub cc2: bool,
}

impl Default for FplsOptions {
    fn default() -> Self {
        Self {
            inner: 1000,
            wp: 0.35,
            perturbation_period: 50,
            perturbation_share: 0.01,
            feedback: true,
            perturbation: true,
            age: true,
            cc2: true,
        }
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
        let paper = Self::default();
        [
            (self.inner != paper.inner).then(|| format!("inner {}", self.inner)),
            (self.wp != paper.wp).then(|| format!("wp {}", self.wp)),
            (self.perturbation_period != paper.perturbation_period)
                .then(|| format!("period {}", self.perturbation_period)),
            (self.perturbation_share != paper.perturbation_share)
                .then(|| format!("share {}", self.perturbation_share)),
        ]
        .into_iter()
        .flatten()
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
