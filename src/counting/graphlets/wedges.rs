//! Sums over wedges, which are the paths of two links.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use rustc_hash::FxHashMap;

use super::triangles::{Rows, Triangles, counters};
use crate::stop::{Stop, Stopped};

/// A row is searched, and not scanned, if it is this many times the other's length. It changes
/// only speed.
const LONGER: usize = 16;

/// For each vertex, its cycles of four. Each is a pair of wedges from its highest vertex.
pub fn cycles(rows: &Rows, stop: &Stop) -> Result<Vec<u64>, Stopped> {
    let cycles = counters(rows.vertices());
    let scratch = || (vec![0_u32; rows.vertices()], vec![0; rows.vertices() + 1], Vec::new());
    rows.each_vertex(scratch, stop, |(wedges, ends, onward), highest| {
        let middles = &rows.far[rows.arcs(highest).start..rows.upwards(highest).start];
        let (mut reached, mut own) = (0, 0);
        for &middle in middles {
            let row = rows.row(middle as usize);
            let below = &row[..row.partition_point(|&end| (end as usize) < highest)];
            for &end in below {
                ends[reached] = end;
                reached += usize::from(wedges[end as usize] == 0);
                wedges[end as usize] += 1;
            }
            onward.push(below);
        }
        for (&middle, below) in middles.iter().zip(onward.drain(..)) {
            let pairs: u64 = below.iter().map(|&end| u64::from(wedges[end as usize] - 1)).sum();
            cycles[middle as usize].fetch_add(pairs, Relaxed);
        }
        for &end in &ends[..reached] {
            let count = u64::from(std::mem::take(&mut wedges[end as usize]));
            if count > 1 {
                own += count * (count - 1) / 2;
                cycles[end as usize].fetch_add(count * (count - 1) / 2, Relaxed);
            }
        }
        cycles[highest].fetch_add(own, Relaxed);
    })?;
    Ok(cycles.into_iter().map(AtomicU64::into_inner).collect())
}

/// Sums for an arc from x to h. W(y) is the number of wedges from x to y, D(y) that of ordered
/// links among their common neighbours, and K(y) that of the common neighbours of x, h and y.
#[derive(Clone, Copy, Default)]
pub struct ArcSums {
    /// Over the neighbours y of h: W, W², D, K² and K·W.
    pub w: u64,
    pub ww: u64,
    pub d: u64,
    pub kk: u64,
    pub kw: u64,
    /// Over the common neighbours y of x and h: K, the degree, and the triangles on h and y.
    pub k: u64,
    pub degrees: u64,
    pub triangles: u64,
}

/// Sums for a vertex x, in the same terms.
#[derive(Default)]
pub struct RootSums {
    pub arcs: Box<[ArcSums]>,
    /// Over all y: W³, W² times the degree, and D·W.
    pub www: u128,
    pub ww_degree: u128,
    pub dw: u128,
    /// Over the ordered links of y and z: W(y)·W(z).
    pub linked_ww: u128,
    /// Over the wedges from x by h to y: W(y) times the triangles on h and y.
    pub w_triangles: u128,
    /// Over the ordered triangles of x, h and y: K², and K times the triangles on h and y.
    pub kk: u128,
    pub k_triangles: u128,
}

/// For each arc of one vertex in turn: the common neighbours of its ends, and the far end's arcs
/// to those.
type Common = (Vec<u32>, Vec<u32>);

/// All that graphlets of five vertices need. It takes each wedge from each end, except that of
/// twins, which have the same neighbours, only one is a root.
pub struct Wedges {
    twins: Vec<u32>,
    /// For each arc, where it starts in its vertex's lists, and how many it has there.
    spans: Vec<(u32, u32)>,
    common: Vec<OnceLock<Common>>,
    roots: Vec<OnceLock<Box<RootSums>>>,
}

/// W, D and K for one root, and the vertices that it reaches.
type Scratch = (Vec<u32>, Vec<u64>, Vec<u32>, Vec<u32>);

impl Wedges {
    pub fn new(rows: &Rows, Triangles(on): &Triangles, stop: &Stop) -> Result<Self, Stopped> {
        let (count, mut firsts, mut spans) = (rows.vertices(), FxHashMap::default(), Vec::new());
        let twins = (0..count).map(|v| *firsts.entry(rows.row(v)).or_insert(v as u32)).collect();
        for vertex in 0..count {
            let mut end = 0;
            spans.extend(on[rows.arcs(vertex)].iter().map(|&n| (end += n, (end - n, n)).1));
        }
        let common = std::iter::repeat_with(OnceLock::new).take(count).collect();
        let roots = std::iter::repeat_with(OnceLock::new).take(count).collect();
        let own = Self { twins, spans, common, roots };
        rows.each_vertex(
            || vec![false; count],
            stop,
            |marks, vertex| {
                own.common[vertex].get_or_init(|| list_common(rows, on, vertex, marks));
            },
        )?;
        let scratch = || (vec![0; count], vec![0; count], vec![0; count], vec![0; count + 1]);
        rows.each_vertex(scratch, stop, |scratch, root| {
            if own.twins[root] as usize == root {
                own.roots[root].get_or_init(|| Box::new(own.sum(rows, on, root, scratch, stop)));
            }
        })?;
        stop.check().map(|()| own)
    }

    /// The common neighbours of the ends of an `arc` of `vertex`, and the far end's arcs to them.
    #[inline(always)]
    pub fn common(&self, vertex: usize, arc: usize) -> (&[u32], &[u32]) {
        let ((start, count), (thirds, arcs)) = (self.spans[arc], self.common[vertex].wait());
        let span = start as usize..(start + count) as usize;
        (&thirds[span.clone()], &arcs[span])
    }

    pub fn of(&self, vertex: usize) -> &RootSums {
        self.roots[self.twins[vertex] as usize].wait()
    }

    fn sum(
        &self,
        rows: &Rows,
        on: &[u32],
        root: usize,
        scratch: &mut Scratch,
        stop: &Stop,
    ) -> RootSums {
        let (wedges, diamonds, cliques, ends) =
            (&mut *scratch.0, &mut *scratch.1, &mut *scratch.2, &mut *scratch.3);
        let (mut own, mut arcs, mut reached) = (RootSums::default(), Vec::new(), 0);
        for &middle in rows.row(root) {
            for &end in rows.row(middle as usize) {
                ends[reached] = end;
                reached += usize::from(wedges[end as usize] == 0);
                wedges[end as usize] += 1;
            }
        }
        for arc in rows.arcs(root).take_while(|_| stop.check().is_ok()) {
            let (middle, mut sums) = (rows.far[arc] as usize, ArcSums::default());
            let ((thirds, onward), row) = (self.common(root, arc), rows.row(middle));
            let lists = &self.common[middle].wait().0;
            for &(start, count) in onward.iter().map(|&arc| &self.spans[arc as usize]) {
                lists[start as usize..][..count as usize]
                    .iter()
                    .for_each(|&y| cliques[y as usize] += 1);
            }
            for (&third, &arc) in thirds.iter().zip(onward) {
                let (k, triangles) =
                    (u64::from(cliques[third as usize]), u64::from(on[arc as usize]));
                sums.k += k;
                sums.degrees += rows.arcs(third as usize).len() as u64;
                sums.triangles += triangles;
                own.kk += u128::from(k * k);
                own.k_triangles += u128::from(k * triangles);
            }
            let mut w_triangles = 0;
            for (&end, &triangles) in row.iter().zip(&on[rows.arcs(middle)]) {
                let w = u64::from(wedges[end as usize]);
                (sums.w, sums.ww) = (sums.w + w, sums.ww + w * w);
                w_triangles += w * u64::from(triangles);
            }
            for &end in if thirds.is_empty() { &[] } else { row } {
                let k = u64::from(std::mem::take(&mut cliques[end as usize]));
                diamonds[end as usize] += k;
                (sums.kk, sums.kw) =
                    (sums.kk + k * k, sums.kw + k * u64::from(wedges[end as usize]));
            }
            own.w_triangles += u128::from(w_triangles);
            arcs.push(sums);
        }
        if arcs.iter().any(|sums| sums.triangles > 0) {
            for (sums, &middle) in arcs.iter_mut().zip(rows.row(root)) {
                sums.d = rows.row(middle as usize).iter().map(|&end| diamonds[end as usize]).sum();
            }
        }
        for end in ends[..reached].iter().map(|&end| end as usize) {
            let (w, higher) = (u64::from(wedges[end]), &rows.far[rows.upwards(end)]);
            let linked: u64 = higher.iter().map(|&other| u64::from(wedges[other as usize])).sum();
            own.linked_ww += u128::from(2 * w) * u128::from(linked);
            own.www += u128::from(w * w) * u128::from(w);
            own.ww_degree += u128::from(w * w) * rows.arcs(end).len() as u128;
            own.dw += u128::from(w * std::mem::take(&mut diamonds[end]));
        }
        ends[..reached].iter().for_each(|&end| wedges[end as usize] = 0);
        RootSums { arcs: arcs.into(), ..own }
    }
}

fn list_common(rows: &Rows, on: &[u32], vertex: usize, marks: &mut [bool]) -> Common {
    let (own, count) = (rows.row(vertex), on[rows.arcs(vertex)].iter().map(|&n| n as usize).sum());
    // One place is spare, so that each candidate can be written before it is judged.
    let (mut arcs, mut filled) = (vec![0; count + 1], 0);
    own.iter().for_each(|&far| marks[far as usize] = true);
    for middle in rows.arcs(vertex).filter(|&arc| on[arc] > 0).map(|arc| rows.far[arc] as usize) {
        let theirs = rows.arcs(middle);
        if theirs.len() > LONGER * own.len() {
            for found in own.iter().filter_map(|far| rows.row(middle).binary_search(far).ok()) {
                (arcs[filled], filled) = ((theirs.start + found) as u32, filled + 1);
            }
        } else {
            for (arc, &far) in theirs.zip(rows.row(middle)) {
                (arcs[filled], filled) = (arc as u32, filled + usize::from(marks[far as usize]));
            }
        }
    }
    own.iter().for_each(|&far| marks[far as usize] = false);
    arcs.truncate(count);
    (arcs.iter().map(|&arc| rows.far[arc as usize]).collect(), arcs)
}
