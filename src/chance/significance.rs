//! How likely chance is to give a count, and the correction for having searched.
//!
//! **The test.** Were counts Poisson, the real one would be a binomial share of its sum with those
//! of the shuffles, whatever their mean. That allows for the mean being known only from a few
//! shuffles. Greedy counts mostly vary less than Poisson ones, so all are scaled by the dispersion
//! seen, at its upper confidence limit. The tail is that of the signed root of the deviance.
//!
//! Totals come in clumps, with a long tail. So it is their logarithms that are tested, by Student's
//! t, with at least the variance that Poisson counts would have.
//!
//! **The correction.** Every pattern that the search could reach has a weight, fixed by what
//! shuffles keep, and all weights sum to at most 1. Dividing p by the weight is then the weighted
//! Bonferroni correction, which here favours small patterns. A *penalty* is minus a weight's
//! logarithm.

use super::trial::{Counts, STRATA, TOTAL, WHOLE};

/// The highest corrected p of a motif. It changes answers.
pub const LEVEL: f64 = 0.05;
/// The normal quantile behind the upper limit of a variance: 99%. It changes answers.
const CONFIDENCE: f64 = 2.33;
/// The Bonferroni weight of each stratum, and of the total. It changes answers.
const WEIGHTS: [f64; STRATA + 1] = [0.2, 0.3, 0.3, 0.2];

/// A real count against those in the shuffles.
#[derive(Clone, Copy, Debug, Default)]
pub struct Test {
    /// The real count.
    pub count: f64,
    /// The mean in the shuffles.
    pub mean: f64,
    /// The standard deviation in the shuffles.
    pub sd: f64,
    /// The logarithm of the probability of so high a count.
    pub log_p: f64,
}

/// The number, mean and variance of two values or more.
fn moments(values: impl Iterator<Item = f64> + Clone) -> (f64, f64, f64) {
    let count = values.clone().count() as f64;
    let mean = values.clone().sum::<f64>() / count;
    (count, mean, values.map(|value| (value - mean).powi(2)).sum::<f64>() / (count - 1.0))
}

/// The logarithm of the normal distribution's tail above `z`.
fn log_tail(z: f64) -> f64 {
    match z {
        ..30.0 => (libm::erfc(z / std::f64::consts::SQRT_2) / 2.0).ln(),
        _ => -z * z / 2.0 - z.ln(),
    }
}

/// The logarithm of the probability of so high a total.
fn test_total(total: u32, shuffles: impl Iterator<Item = u32> + Clone) -> f64 {
    let (graphs, mean, variance) = moments(shuffles.map(|other| f64::from(other).ln_1p()));
    let variance = variance.max((-mean).exp()) * (1.0 + 1.0 / graphs);
    let (t, freedom) = ((f64::from(total).ln_1p() - mean) / variance.sqrt(), graphs - 1.0);
    // Wallace's lower bound on the normal deviate with the same tail.
    log_tail(((freedom - 0.5) * (t * t / freedom).ln_1p()).sqrt().copysign(t))
}

impl Test {
    /// Tests `count` against those of two shuffles or more.
    pub fn new(count: u32, shuffles: impl Iterator<Item = u32> + Clone) -> Self {
        let (count, shuffles) = (f64::from(count), shuffles.map(f64::from));
        let (graphs, mean, variance) = moments(shuffles);
        let (sum, freedom) = (graphs * mean, graphs - 1.0);
        // Wilson and Hilferty's approximation to the quantile of chi-square.
        let spread = 2.0 / (9.0 * freedom);
        let lowest = (1.0 - spread - CONFIDENCE * spread.sqrt()).max(0.0).powi(3);
        let upper = if lowest > 0.0 { variance.max(1.0) / lowest } else { f64::INFINITY };
        let dispersion = if sum > 0.0 { upper.min(mean).max(variance) / mean } else { 1.0 };
        // Half a unit makes up for counts being whole numbers.
        let (own, rest) = ((count - 0.5).max(0.0), sum + count.min(0.5));
        let (all, share) = (own + rest, 1.0 / (graphs + 1.0));
        let term = |seen: f64, due: f64| if seen > 0.0 { seen * (seen / due).ln() } else { 0.0 };
        let deviance =
            2.0 * (term(own, all * share) + term(rest, all * (1.0 - share))) / dispersion;
        let root = deviance.max(0.0).sqrt().copysign(own - all * share);
        let log_p = if count == 0.0 { 0.0 } else { log_tail(root) };
        Self { count, mean, sd: variance.sqrt(), log_p }
    }

    /// By how much the count exceeds the mean.
    pub fn excess(&self) -> f64 {
        self.count - self.mean
    }

    /// The excess in standard deviations, or in units if they are larger.
    pub fn z(&self) -> f64 {
        self.excess() / self.sd.max(1.0)
    }
}

/// The tests of one pattern in all strata.
#[derive(Clone, Copy, Debug)]
pub struct Significance {
    /// One test a stratum.
    pub tests: [Test; STRATA],
    /// The stratum that speaks most against chance.
    pub stratum: usize,
    /// Corrected for the strata and the search.
    pub p: f64,
}

impl Significance {
    /// The significance of a pattern whose weight has this `penalty`, by the strata from `lowest`
    /// on.
    pub fn new(real: Counts, shuffles: &[Counts], lowest: usize, penalty: f64) -> Self {
        let test = |at: usize| Test::new(real[at], shuffles.iter().map(move |counts| counts[at]));
        let tests: [Test; STRATA] = std::array::from_fn(test);
        let weights = if lowest == WHOLE { WEIGHTS[WHOLE] } else { 1.0 };
        let log_p = |at: usize| tests[at].log_p - (WEIGHTS[at] / weights).ln() + penalty;
        let stratum =
            (lowest..STRATA).min_by(|&a, &b| log_p(a).total_cmp(&log_p(b))).unwrap_or(WHOLE);
        let total = test_total(real[TOTAL], shuffles.iter().map(|counts| counts[TOTAL]));
        let least = log_p(stratum).min(total - WEIGHTS[TOTAL].ln() + penalty);
        Self { tests, stratum, p: least.exp().clamp(f64::MIN_POSITIVE, 1.0) }
    }
}
