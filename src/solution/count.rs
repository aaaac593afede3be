//! How many cheapest sets are known.

#[serde_with::skip_serializing_none]
#[derive(Clone, Debug, serde::Serialize, serde::Deserialize)]
pub(crate) struct Count {
    #[serde(rename = "count")]
    pub digits: String,
    #[serde(rename = "count_is_complete")]
    pub is_complete: bool,
    pub listed: Option<u64>,
}

impl Count {
    fn rank(&self) -> (bool, usize, &str) {
        (self.is_complete, self.digits.len(), &self.digits)
    }

    /// Takes what an earlier count of the same optima knows besides.
    pub fn inherit(&mut self, earlier: &Self) {
        if earlier.rank() > self.rank() {
            (self.digits, self.is_complete) = (earlier.digits.clone(), earlier.is_complete);
        }
        self.listed = self.listed.or(earlier.listed);
    }

    /// The list has so many, which may be an earlier run's.
    pub fn set_listed(&mut self, listed: u64) {
        self.listed = Some(listed);
        self.inherit(&Self { digits: listed.to_string(), is_complete: false, listed: None });
    }
}
