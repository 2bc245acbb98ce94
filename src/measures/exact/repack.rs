//! Local search for patterns whose occurrences are too many to write down.
//!
//! A move drops a few occurrences, and fills the room greedily from another pattern vertex. It is
//! kept unless that gives fewer. The seed is fixed, so the outcome depends on the graph alone.

use crate::matching::plan::{Plan, Purpose};
use crate::matching::{Domains, Subject};
use crate::measures::goal::Goal;
use crate::measures::independent::{Within, count_by};
use crate::stop::{Stop, Stopped};

/// Adds to the disjoint occurrences `held`, until there are `enough` or the `work` is spent.
pub(super) fn repack(
    subject: &Subject,
    domains: &Domains,
    held: &mut Vec<Vec<u32>>,
    enough: usize,
    mut work: u64,
    stop: &Stop,
) -> Result<(), Stopped> {
    let plan = |root| Plan::new(subject, root, Purpose::Witness);
    let plans: Vec<_> = subject.representatives().map(plan).collect();
    let mut random = fastrand::Rng::with_seed(1);
    while held.len() < enough && work > 0 {
        stop.check()?;
        random.shuffle(held);
        let kept = held.len().saturating_sub(random.usize(2..=4 + held.len() / 8));
        let (barred, mut new) = (held[..kept].concat(), Vec::new());
        let mut within = Within { barred: &barred, work };
        let goal = Goal { need: (held.len() - kept) as f64, enough: f64::INFINITY };
        let plan = &plans[random.usize(..plans.len())];
        count_by(plan, subject, domains, goal, &mut within, stop, |found| {
            new.push(found.to_vec())
        })?;
        if kept + new.len() >= held.len() {
            held.splice(kept.., new);
        }
        work = within.work.saturating_sub(barred.len() as u64 + 64);
    }
    Ok(())
}
