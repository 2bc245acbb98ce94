//! Domains: for each pattern vertex, the graph vertices that may still be its image.
//!
//! A domain always holds every true image, and only vertices that have all the edge types that the
//! pattern vertex has. Vertices of one orbit have the same images, so they share one bitset.

use multiversion::multiversion;
use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

use super::bound_query::{BoundQuery, PatternArc};
use crate::bitset::{self, bit, bits};
use crate::stop::{Stop, Stopped};

/// [`Domains::tighten`] first revises a sample of one word in this many, or three words if those
/// are more. It takes no sample with a stride below the least. These change only speed.
const SAMPLE_STRIDE: u32 = 16;
const LEAST_STRIDE: u32 = 4;
/// It goes on to the whole domain if the sample lost one vertex in this many. Likewise.
const WORTHWHILE_LOSS: u32 = 16;

/// One bitset of local vertices for each orbit.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Domains {
    spans: SmallVec<[(u32, u32); 6]>,
    #[serde(with = "words")]
    words: Vec<u64>,
}

impl Domains {
    /// Starts afresh with the vertices that have the right label and edge types.
    pub fn reset(&mut self, query: &BoundQuery) {
        self.spans.clear();
        self.words.clear();
        for vertex in 0..query.orbits.len() {
            let orbit = query.orbits[vertex] as usize;
            if orbit != vertex {
                self.spans.push(self.spans[orbit]);
                continue;
            }
            let start = self.words.len();
            let mut arcs = query.bundled().iter().filter(|arc| arc.near == vertex);
            match arcs.next() {
                Some(arc) => self.words.extend_from_slice(arc.adjacency.sources()),
                None => self.words.resize(start + bitset::words_for(query.range(vertex).len()), !0),
            }
            self.spans.push((start as u32, self.words.len() as u32));
            arcs.for_each(|arc| self.restrict(vertex, arc.adjacency.sources()));
        }
    }

    /// Where the domain of `vertex` starts among [`Self::words`].
    pub(super) fn start(query: &BoundQuery, vertex: usize) -> usize {
        let earlier = query.representatives().take_while(|&v| v < query.orbits[vertex].into());
        earlier.map(|vertex| bitset::words_for(query.range(vertex).len())).sum()
    }

    /// All domains, end to end.
    #[inline(always)]
    pub(super) fn words(&mut self) -> &mut [u64] {
        &mut self.words
    }

    /// Empty sets, laid out as these are.
    pub fn emptied(&self) -> Self {
        Self { spans: self.spans.clone(), words: vec![0; self.words.len()] }
    }

    /// The domain of `vertex`.
    #[inline(always)]
    pub fn of(&self, vertex: usize) -> &[u64] {
        let (start, end) = self.spans[vertex];
        &self.words[start as usize..end as usize]
    }

    /// The domain of `vertex`, to change.
    #[inline(always)]
    pub fn of_mut(&mut self, vertex: usize) -> &mut [u64] {
        let (start, end) = self.spans[vertex];
        &mut self.words[start as usize..end as usize]
    }

    /// The number of vertices in the domain of `vertex`.
    pub fn size(&self, vertex: usize) -> usize {
        bitset::count(self.of(vertex))
    }

    /// Keeps in the domain of `vertex` only what is `allowed`.
    pub fn restrict(&mut self, vertex: usize, allowed: &[u64]) {
        bitset::intersect(self.of_mut(vertex), allowed);
    }

    /// The memory that a copy takes.
    pub fn bytes(&self) -> usize {
        size_of::<Self>() + size_of_val(self.words.as_slice())
    }

    /// Arc consistency: removes vertices that lack the neighbours that an image needs, until none
    /// is left to remove.
    ///
    /// Sound because in an occurrence the neighbours of a pattern vertex have distinct images, each
    /// joined to its image and each within its own domain.
    pub fn propagate(&mut self, query: &BoundQuery, stop: &Stop) -> Result<(), Stopped> {
        self.revise_all(query, false, stop)
    }

    /// The same, but only where a sample shows that a fair part of a domain would go.
    pub fn tighten(&mut self, query: &BoundQuery, stop: &Stop) -> Result<(), Stopped> {
        self.revise_all(query, true, stop)
    }

    fn revise_all(
        &mut self,
        query: &BoundQuery,
        samples: bool,
        stop: &Stop,
    ) -> Result<(), Stopped> {
        let orbit = |vertex: usize| bit(query.orbits[vertex].into());
        let mut pending = query.representatives().fold(0, |all, vertex| all | bit(vertex));
        while let Some(vertex) = bits(pending).next() {
            stop.check()?;
            pending &= !bit(vertex);
            let arcs = query.arcs_at(vertex);
            let mut changed = false;
            for (at, arc) in arcs.iter().enumerate() {
                let alike = |other: &&PatternArc| std::ptr::eq(other.adjacency, arc.adjacency);
                if !arcs[..at].iter().any(|other| alike(&other)) {
                    let fars = arcs.iter().filter(alike).map(|other| self.spans[other.far].0);
                    let fars: SmallVec<[u32; 8]> = fars.collect();
                    let span = self.spans[vertex];
                    let stride = SAMPLE_STRIDE.min((span.1 - span.0) / 3);
                    if samples && stride >= LEAST_STRIDE {
                        let (seen, removed) = revise(&mut self.words, span, stride, arc, &fars);
                        if removed * WORTHWHILE_LOSS < seen {
                            continue;
                        }
                    }
                    changed |= revise(&mut self.words, span, 1, arc, &fars).1 > 0;
                }
            }
            if changed {
                pending |= arcs.iter().fold(0, |all, arc| all | orbit(arc.far));
            }
        }
        Ok(())
    }
}

/// Keeps the vertices in `span` that reach, by `arc`'s type, each domain that starts at one of
/// `fars`, and as many vertices in all as there are such domains.
///
/// It looks at one word in `stride`, and gives the number of vertices seen and removed.
#[multiversion(targets("x86_64+avx2+bmi1+bmi2+popcnt"))]
fn revise(
    words: &mut [u64],
    span: (u32, u32),
    stride: u32,
    arc: &PatternArc,
    fars: &[u32],
) -> (u32, u32) {
    let all = bitset::below(fars.len());
    let (mut seen, mut removed) = (0, 0);
    for at in (span.0 + stride / 2..span.1).step_by(stride as usize) {
        seen += words[at as usize].count_ones();
        for offset in bits(words[at as usize]) {
            let (mut reached, mut distinct) = (0, 0);
            let row = arc.adjacency.row((at - span.0) * 64 + offset as u32);
            // High degrees come last in a row, and are the likeliest to be in a domain.
            let holds = |far: u32, v: u32| words[(far + v / 64) as usize] >> (v % 64) & 1;
            let supported = match *fars {
                [far] => row.iter().rev().any(|&neighbour| holds(far, neighbour) != 0),
                _ => row.iter().rev().any(|&neighbour| {
                    let holders = fars.iter().fold(0, |all, &far| all << 1 | holds(far, neighbour));
                    reached |= holders;
                    distinct += usize::from(holders != 0);
                    reached == all && distinct >= fars.len()
                }),
            };
            words[at as usize] &= !(u64::from(!supported) << offset);
            removed += u32::from(!supported);
        }
    }
    (seen, removed)
}

/// Bitsets as plain bytes, which are far quicker to write and read than one number at a time.
mod words {
    use serde::{Deserialize, Deserializer, Serializer};

    pub fn serialize<S: Serializer>(words: &[u64], serializer: S) -> Result<S::Ok, S::Error> {
        let bytes: Vec<[u8; 8]> = words.iter().map(|word| word.to_le_bytes()).collect();
        serializer.serialize_bytes(bytes.as_flattened())
    }

    pub fn deserialize<'a, D: Deserializer<'a>>(deserializer: D) -> Result<Vec<u64>, D::Error> {
        let words = <&[u8]>::deserialize(deserializer)?.as_chunks().0;
        Ok(words.iter().copied().map(u64::from_le_bytes).collect())
    }
}
