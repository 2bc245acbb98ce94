//! The few patterns that tell the classes of a collection apart, by sequential covering.
//!
//! Ranking by p alone gives one pattern in twenty spellings. So each class is covered by itself:
//! its best pattern by Fisher's exact test is taken, the graphs that contain that are set aside,
//! and the next is tested on the rest. Among the classes, the lowest p goes first.
//!
//! The patterns were chosen without a look at the classes. So Tarone's correction, which is
//! Bonferroni's for the tests that could pass at all, keeps the chance of any pick among random
//! classes under [`LEVEL`].

use rayon::prelude::*;

use crate::bitset::{self, words_for};
use crate::stop::{Stop, Stopped};

/// The highest corrected p of a pick.
const LEVEL: f64 = 0.05;

/// A pattern that speaks for a class.
#[derive(Clone, Debug)]
pub struct Pick {
    /// Its place among the patterns.
    pub pattern: usize,
    /// The class.
    pub class: usize,
    /// The corrected p, among the graphs that no earlier pick for this class is in.
    pub p: f64,
    /// How many graphs of each class contain it.
    pub counts: Vec<usize>,
}

/// The logarithms of the factorials.
struct Factorials(Vec<f64>);

impl Factorials {
    /// Tarone's factor: the least k for which at most k tests could give a p of `LEVEL / k`.
    fn testable(&self, patterns: &[&[u64]], classes: &[Vec<u64>], everyone: &[u64]) -> f64 {
        let (all, mut lowest) = (bitset::count(everyone), Vec::new());
        let sizes = Vec::from_iter(classes.iter().map(|members| bitset::count(members)));
        for drawn in patterns.iter().map(|graphs| bitset::count_common(&[graphs, everyone])) {
            lowest
                .extend(sizes.iter().map(|&size| self.tail((drawn.min(size), drawn), (size, all))));
        }
        lowest.sort_by(f64::total_cmp);
        let suffices = |&k: &usize| lowest[k] > (LEVEL / k as f64).ln();
        (1..lowest.len()).find(suffices).unwrap_or(lowest.len()) as f64
    }

    /// The logarithm of the chance that `drawn` of `all` things have `hits` or more of the `marked`.
    fn tail(&self, (hits, drawn): (usize, usize), (marked, all): (usize, usize)) -> f64 {
        if hits * all <= drawn * marked {
            return 0.0;
        }
        let choose = |n: usize, k: usize| self.0[n] - self.0[k] - self.0[n - k];
        let (mut sum, mut term) = (1.0, 1.0);
        // Past the mean the terms fall, so the sum can end where they no longer count.
        for k in hits..drawn.min(marked) {
            term *= ((marked - k) * (drawn - k)) as f64
                / ((k + 1) * (all + k + 1 - marked - drawn)) as f64;
            sum += term;
            if term < 1e-12 {
                break;
            }
        }
        choose(marked, hits) + choose(all - marked, drawn - hits) - choose(all, drawn) + sum.ln()
    }
}

/// At most `top` of the `patterns`, each given as the bitset of its graphs. Of two as good, the
/// earlier is taken. A graph without a class plays no part.
pub fn pick(
    patterns: &[&[u64]],
    classes: &[Option<usize>],
    top: usize,
    stop: &Stop,
) -> Result<Vec<Pick>, Stopped> {
    let set_of = |wanted: &dyn Fn(usize) -> bool| {
        let mut set = vec![0; words_for(classes.len())];
        let members = classes.iter().zip(0..).filter(|(class, _)| class.is_some_and(wanted));
        members.for_each(|(_, graph)| _ = bitset::insert(&mut set, graph));
        set
    };
    let count = classes.iter().flatten().max().map_or(0, |last| last + 1);
    let members: Vec<Vec<u64>> = (0..count).map(|class| set_of(&|own| own == class)).collect();
    let factorials =
        Factorials((0..=classes.len()).map(|n| libm::lgamma(n as f64 + 1.0)).collect());
    let everyone = set_of(&|_| true);
    let tests = factorials.testable(patterns, &members, &everyone).ln();
    let best = |class: usize, left: &[u64]| {
        let all = (bitset::count_common(&[left, &members[class]]), bitset::count(left));
        let test = |(at, &graphs): (usize, &&[u64])| {
            let hits = bitset::count_common(&[graphs, left, &members[class]]);
            (tests + factorials.tail((hits, bitset::count_common(&[graphs, left])), all), at)
        };
        let least = patterns
            .par_iter()
            .enumerate()
            .map(test)
            .min_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        stop.check().map(|()| least.filter(|least| least.0 <= LEVEL.ln()))
    };
    let mut left = vec![everyone; count];
    let mut next: Vec<_> =
        (0..count).map(|class| best(class, &left[class])).collect::<Result<_, _>>()?;
    let mut picks = Vec::<Pick>::new();
    while picks.len() < top {
        let open = next.iter().enumerate().filter_map(|(class, own)| Some((class, (*own)?)));
        let Some((class, (log_p, pattern))) = open.min_by(|a, b| a.1.0.total_cmp(&b.1.0)) else {
            break;
        };
        if picks.iter().all(|pick| pick.pattern != pattern) {
            let counts = members.iter().map(|own| bitset::count_common(&[own, patterns[pattern]]));
            picks.push(Pick { pattern, class, p: log_p.exp(), counts: counts.collect() });
        }
        left[class].iter_mut().zip(patterns[pattern]).for_each(|(word, covered)| *word &= !covered);
        next[class] = best(class, &left[class])?;
    }
    Ok(picks)
}
