//! Triangles and cliques, each met once from its vertex of lowest degree (Chiba, Nishizeki).

use std::ops::Range;
use std::sync::atomic::{AtomicU32, AtomicU64, Ordering::Relaxed};

use multiversion::multiversion;
use rayon::prelude::*;

use crate::bitset::{self, bits, words_for};
use crate::graph::links::Links;
use crate::stop::{Stop, Stopped};

/// A simple graph whose vertices are numbered by degree. An *arc* is a place in a sorted row.
pub struct Rows {
    starts: Vec<u32>,
    /// For each vertex, its first arc to a higher one.
    splits: Vec<u32>,
    pub far: Vec<u32>,
}

impl Rows {
    pub fn new(links: &Links) -> Self {
        let (mut starts, mut splits) = (vec![0], Vec::new());
        let mut far = Vec::with_capacity(2 * links.num_links());
        for vertex in 0..links.num_vertices() as u32 {
            let row = links.row(vertex);
            splits.push((far.len() + row.partition_point(|link| link.far < vertex)) as u32);
            far.extend(row.iter().map(|link| link.far));
            starts.push(far.len() as u32);
        }
        Self { starts, splits, far }
    }

    pub fn vertices(&self) -> usize {
        self.splits.len()
    }

    #[inline(always)]
    pub fn arcs(&self, vertex: usize) -> Range<usize> {
        self.starts[vertex] as usize..self.starts[vertex + 1] as usize
    }

    /// The arcs to higher vertices.
    #[inline(always)]
    pub fn upwards(&self, vertex: usize) -> Range<usize> {
        self.splits[vertex] as usize..self.starts[vertex + 1] as usize
    }

    #[inline(always)]
    pub fn row(&self, vertex: usize) -> &[u32] {
        &self.far[self.arcs(vertex)]
    }

    /// The arc from `near` to its neighbour `far`.
    pub fn arc(&self, near: usize, far: u32) -> usize {
        self.arcs(near).start + self.row(near).partition_point(|&other| other < far)
    }

    /// Calls `work` for each vertex, on all threads. Each has a `scratch` of its own.
    pub fn each_vertex<S>(
        &self,
        scratch: impl Fn() -> S + Sync,
        stop: &Stop,
        work: impl Fn(&mut S, usize) + Sync,
    ) -> Result<(), Stopped> {
        /// The vertices that a thread takes at a time. It changes only speed.
        const RUN: usize = 16;
        let next = AtomicU32::new(0);
        stop.meter.expect(self.vertices().div_ceil(RUN));
        (0..rayon::current_num_threads()).into_par_iter().with_max_len(1).try_for_each(|_| {
            let mut own = None;
            // The highest degrees go first, so that the threads end together.
            while let Some(end @ 1..) =
                self.vertices().checked_sub(next.fetch_add(1, Relaxed) as usize * RUN)
            {
                for vertex in end.saturating_sub(RUN)..end {
                    stop.check()?;
                    work(own.get_or_insert_with(&scratch), vertex);
                }
                stop.meter.advance(1);
            }
            Ok(())
        })
    }

    /// Shows `visit` each triangle whose lowest vertex this is: the places of the others among its
    /// higher neighbours, and the arc between those. `marks` are all 0, before and after.
    #[inline(always)]
    fn triangles(
        &self,
        lowest: usize,
        marks: &mut [u32],
        mut visit: impl FnMut(usize, usize, usize),
    ) {
        let higher = &self.far[self.upwards(lowest)];
        higher.iter().zip(1..).for_each(|(&vertex, place)| marks[vertex as usize] = place);
        for (first, &middle) in higher.iter().enumerate().rev().skip(1) {
            let arcs = self.upwards(middle as usize);
            for (chunk, start) in self.far[arcs.clone()].chunks(64).zip(arcs.step_by(64)) {
                // Gathering the hits first spares a branch that no processor can predict.
                let hit = |hits: u64, &far: &u32| hits << 1 | u64::from(marks[far as usize] > 0);
                for at in bits(chunk.iter().rev().fold(0, hit)) {
                    visit(first, marks[chunk[at] as usize] as usize - 1, start + at);
                }
            }
        }
        higher.iter().for_each(|&vertex| marks[vertex as usize] = 0);
    }
}

/// Sums that threads add to.
pub fn counters(count: usize) -> Vec<AtomicU64> {
    std::iter::repeat_with(AtomicU64::default).take(count).collect()
}

/// For each arc, the number of triangles that it is in.
pub struct Triangles(pub Vec<u32>);

impl Triangles {
    pub fn new(rows: &Rows, stop: &Stop) -> Result<Self, Stopped> {
        let counts: Vec<AtomicU32> =
            std::iter::repeat_with(AtomicU32::default).take(rows.far.len()).collect();
        let scratch = || (vec![0; rows.vertices()], Vec::new());
        rows.each_vertex(scratch, stop, |(marks, own), lowest| {
            own.resize(rows.upwards(lowest).len(), 0);
            rows.triangles(lowest, marks, |first, second, arc| {
                own[first] += 1;
                own[second] += 1;
                counts[arc].fetch_add(1, Relaxed);
            });
            let filled = rows.upwards(lowest).zip(own.drain(..)).filter(|own| own.1 > 0);
            filled.for_each(|(arc, count)| _ = counts[arc].fetch_add(count, Relaxed));
        })?;
        let mut counts: Vec<u32> = counts.into_iter().map(AtomicU32::into_inner).collect();
        let mut next = rows.starts.clone();
        for arc in (0..rows.vertices()).flat_map(|vertex| rows.upwards(vertex)) {
            let back = &mut next[rows.far[arc] as usize];
            counts[*back as usize] = counts[arc];
            *back += 1;
        }
        Ok(Self(counts))
    }
}

/// For each vertex, four sums over the triangles and cliques that it is in.
#[derive(Default)]
pub struct Cliques(Vec<AtomicU64>);

/// Those sums, by their place.
#[derive(Clone, Copy)]
pub enum Sum {
    /// Over its triangles: the triangles on the opposite link.
    Opposite,
    /// Twice its cliques of four.
    Fours,
    /// Over its cliques of four: the cliques of four on the opposite triangle.
    Pairs,
    /// Three times its cliques of five.
    Fives,
}

/// The subgraph on the neighbours of one vertex, with a bitset for each higher one.
#[derive(Default)]
struct Neighbourhood {
    sets: Vec<u64>,
    /// The links among the higher ones.
    links: Vec<(u32, u32)>,
    sums: Vec<[u64; 4]>,
    common: Vec<u64>,
}

impl Cliques {
    /// The last two sums need the `common` neighbours of the ends of a vertex's arc.
    pub fn new<'a>(
        rows: &Rows,
        Triangles(on): &Triangles,
        common: Option<impl Fn(usize, usize) -> &'a [u32] + Sync>,
        stop: &Stop,
    ) -> Result<Self, Stopped> {
        let all = counters(4 * rows.vertices());
        let scratch = || (vec![0; rows.vertices()], Neighbourhood::default());
        rows.each_vertex(scratch, stop, |(marks, near), lowest| {
            let upwards = rows.upwards(lowest);
            // Neighbours are numbered from the first higher one, and the lower ones come after.
            let lower = rows.arcs(lowest).start..if common.is_some() { upwards.start } else { 0 };
            let members = upwards.clone().chain(lower.clone()).map(|arc| rows.far[arc] as usize);
            let (higher, width) = (upwards.len(), words_for(upwards.len() + lower.len()));
            near.sets.clear();
            near.sets.resize(higher * width, 0);
            near.sums.resize(higher + lower.len(), [0; 4]);
            let mut own = [0; 4];
            rows.triangles(lowest, marks, |first, second, arc| {
                own[Sum::Opposite as usize] += u64::from(on[arc]);
                for (at, other) in [(first, second), (second, first)] {
                    near.sums[at][Sum::Opposite as usize] += u64::from(on[upwards.start + other]);
                    near.sets[at * width + other / 64] |= 1 << (other % 64);
                }
                near.links.push((first as u32, second as u32));
            });
            if let Some(common) = common.as_ref().filter(|_| !near.links.is_empty()) {
                members.clone().zip(0..).for_each(|(vertex, at)| marks[vertex] = at);
                for (set, arc) in near.sets.chunks_mut(width).zip(upwards.clone()) {
                    common(lowest, arc)
                        .iter()
                        .for_each(|&v| _ = bitset::insert(set, marks[v as usize]));
                }
                members.clone().for_each(|vertex| marks[vertex] = 0);
            }
            count_cliques(near, (higher, width), common.is_some(), &mut own, stop);
            for (vertex, sums) in members.zip(near.sums.drain(..)).chain([(lowest, own)]) {
                let filled = all[4 * vertex..].iter().zip(sums).filter(|own| own.1 > 0);
                filled.for_each(|(all, sum)| _ = all.fetch_add(sum, Relaxed));
            }
        })?;
        stop.check().map(|()| Self(all))
    }

    pub fn get(&self, vertex: usize, sum: Sum) -> u128 {
        self.0[4 * vertex + sum as usize].load(Relaxed).into()
    }
}

/// Adds the cliques whose lowest vertex has the neighbourhood `near`, and the sums `own`.
#[multiversion(targets("x86_64+avx2+bmi1+bmi2+popcnt"))]
fn count_cliques(
    near: &mut Neighbourhood,
    (higher, width): (usize, usize),
    has_fives: bool,
    own: &mut [u64; 4],
    stop: &Stop,
) {
    let Neighbourhood { sets, links, sums, common } = near;
    let set = |at: usize| &sets[at * width..][..width];
    let (mut fours, mut fives) = (0, 0);
    common.resize(width, 0);
    for (first, second) in links.drain(..).map(|(u, v)| (u as usize, v as usize)) {
        let mut count = 0;
        for ((word, a), b) in common.iter_mut().zip(set(first)).zip(set(second)) {
            *word = a & b;
            count += u64::from(word.count_ones());
        }
        let mut larger = 0;
        if has_fives && count > 0 && stop.check().is_ok() {
            for (at, &word) in common.iter().enumerate() {
                bits(word).for_each(|offset| sums[64 * at + offset][Sum::Pairs as usize] += count);
            }
            // From here on only the higher neighbours count.
            let common = &mut common[..words_for(higher)];
            common[(higher - 1) / 64] &= u64::MAX >> (higher.wrapping_neg() % 64);
            count = common.iter().map(|word| u64::from(word.count_ones())).sum();
            let mut from = second as u32;
            while let Some(third) = bitset::next_member(common, from) {
                let shared =
                    common.iter().zip(set(third as usize)).map(|(a, b)| (a & b).count_ones());
                let shared = u64::from(shared.sum::<u32>());
                sums[third as usize][Sum::Fives as usize] += shared;
                (larger, from) = (larger + shared, third + 1);
            }
        }
        for at in [first, second] {
            sums[at][Sum::Fours as usize] += count;
            sums[at][Sum::Fives as usize] += larger;
        }
        (fours, fives) = (fours + count, fives + larger);
    }
    // A clique of four was met at each of three links, and one of five at each of four triangles.
    own[Sum::Fours as usize] += fours / 3 * 2;
    own[Sum::Fives as usize] += fives / 4 * 3;
}
