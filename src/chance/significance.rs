//! How likely chance is to give a count.
//!
//! Were counts Poisson, the real one would be a binomial share of its sum with those of the
//! shuffles, whatever their mean. That allows for the mean being known only from a few shuffles. The
//! deviance from that share is scaled by the dispersion of the counts, and its signed root is tested.
//!
//! - **Disjoint counts** mostly vary less than Poisson ones. Their dispersion is taken at its upper
//!   confidence limit, and the root is held against the normal distribution.
//! - **Totals** come in clumps, and vary more. Their dispersion is at least 1, and as it is an
//!   estimate, the root is held against Student's t.

/// The highest corrected p of a motif. It changes answers.
pub const LEVEL: f64 = 0.05;
/// The normal quantile behind the upper limit of a variance: 99%. It changes answers.
const CONFIDENCE: f64 = 2.326;
/// A total counts only if it is this many times the mean. Totals hang on the links among a few hubs,
/// where merely dropping repeated edges adds a fifth, as in the demo. It changes answers.
const LEAST_TOTAL_LIFT: f64 = 1.5;

/// A real count against those in two shuffles or more.
#[derive(Clone, Copy, Debug, Default)]
pub struct Test {
    /// The real count.
    pub observed: f64,
    /// The mean in the shuffles.
    pub mean: f64,
    /// The variance in the shuffles.
    pub variance: f64,
    /// The number of shuffles.
    pub shuffles: f64,
    /// Whether the counts are totals, and not disjoint ones.
    pub is_total: bool,
}

impl Test {
    /// The test of `observed` against the `counts` in shuffles.
    pub fn new(observed: u64, counts: &[u64], is_total: bool) -> Self {
        let (shuffles, counts) = (counts.len() as f64, counts.iter().map(|&count| count as f64));
        let mean = counts.clone().sum::<f64>() / shuffles;
        let variance = counts.map(|count| (count - mean).powi(2)).sum::<f64>() / (shuffles - 1.0);
        Self { observed: observed as f64, mean, variance, shuffles, is_total }
    }

    /// The logarithm of the probability of so high a count.
    pub fn log_p(&self) -> f64 {
        let (freedom, sum) = (self.shuffles - 1.0, self.shuffles * self.mean);
        // Half a unit makes up for counts being whole numbers.
        let (own, rest, share) = (self.observed - 0.5, sum + 0.5, 1.0 / (self.shuffles + 1.0));
        if own < 0.0 || self.is_total && self.observed < LEAST_TOTAL_LIFT * self.mean {
            return 0.0;
        }
        let term = |seen: f64, share: f64| seen * (seen / (share * (own + rest))).ln();
        let deviance = 2.0 * (term(own, share) + term(rest, 1.0 - share)).max(0.0);
        let square = match self.is_total {
            // Wallace's lower bound on the normal deviate that has the tail of Student's t.
            true => (freedom - 0.5) * (deviance / self.dispersion() / freedom).ln_1p(),
            false => deviance / self.dispersion(),
        };
        log_normal_tail(square.sqrt().copysign(own - share * (own + rest)))
    }

    /// The variance over the mean, where in doubt the higher.
    fn dispersion(&self) -> f64 {
        // Wilson and Hilferty's approximation to the quantile of chi-square.
        let spread = 2.0 / (9.0 * (self.shuffles - 1.0));
        let lowest = (1.0 - spread - CONFIDENCE * spread.sqrt()).max(0.0).powi(3);
        let upper = if self.is_total { self.mean } else { self.variance.max(1.0) / lowest };
        if self.mean > 0.0 { upper.min(self.mean).max(self.variance) / self.mean } else { 1.0 }
    }

    /// What the test could be after `shuffles`, if those so far were unlucky: with a mean that is one
    /// standard error lower, and half the variance.
    pub fn at_best(&self, shuffles: usize) -> Self {
        let mean = (self.mean - (self.variance / self.shuffles).sqrt()).max(0.0);
        Self { mean, variance: self.variance / 2.0, shuffles: shuffles as f64, ..*self }
    }
}

/// The log-likelihood ratio of a Poisson `count` that is `lift` times its mean. It ranks patterns.
pub fn surprise(count: f64, lift: f64) -> f64 {
    if lift > 1.0 { count * (lift.min(f64::MAX).ln() - 1.0 + 1.0 / lift) } else { 0.0 }
}

fn log_normal_tail(z: f64) -> f64 {
    match z {
        ..30.0 => (libm::erfc(z / std::f64::consts::SQRT_2) / 2.0).ln(),
        _ => -z * z / 2.0 - z.ln(),
    }
}
