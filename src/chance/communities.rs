//! Communities, by the Louvain method (Blondel, Guillaume, Lambiotte, Lefebvre).

use crate::graph::links::Links;
use crate::stop::{Stop, Stopped};

/// The most passes over the vertices of one level. It changes which labels are said to add.
const PASSES: usize = 6;

/// The far end and weight of each edge at a vertex. A loop has the weight of both its ends.
type Row = Vec<(u32, u32)>;

/// The number of each vertex's community.
pub(super) fn find(links: &Links, stop: &Stop) -> Result<Vec<u32>, Stopped> {
    let vertices = 0..links.num_vertices() as u32;
    let row = |vertex| links.row(vertex).iter().map(|link| (link.far, 1)).collect();
    let mut rows: Vec<Row> = vertices.clone().map(row).collect();
    let mut communities: Vec<u32> = vertices.collect();
    while let Some(groups) = move_vertices(&rows, stop)? {
        communities.iter_mut().for_each(|own| *own = groups[*own as usize]);
        rows = contracted(rows, &groups, stop)?;
    }
    Ok(communities)
}

/// Moves each vertex to the neighbouring group that gains most modularity. `None` if none moves.
fn move_vertices(rows: &[Row], stop: &Stop) -> Result<Option<Vec<u32>>, Stopped> {
    let degrees = Vec::from_iter(rows.iter().map(|row| row.iter().map(|e| i64::from(e.1)).sum()));
    let (all, mut volumes) = (degrees.iter().sum::<i64>(), degrees.clone());
    let (mut groups, mut has_moved) = (Vec::from_iter(0..rows.len() as u32), false);
    let (mut weights, mut around) = (vec![0_i64; rows.len()], Vec::new());
    for _ in 0..PASSES {
        let mut is_settled = true;
        for (vertex, row) in rows.iter().enumerate() {
            stop.check()?;
            let (own, degree) = (groups[vertex] as usize, degrees[vertex]);
            for &(far, weight) in row.iter().filter(|edge| edge.0 as usize != vertex) {
                let group = groups[far as usize] as usize;
                around.extend((weights[group] == 0).then_some(group));
                weights[group] += i64::from(weight);
            }
            volumes[own] -= degree;
            let gain = |group: usize| {
                i128::from(weights[group]) * i128::from(all)
                    - i128::from(degree) * i128::from(volumes[group])
            };
            let best = around.iter().fold(own, |a, &b| if gain(b) > gain(a) { b } else { a });
            volumes[best] += degree;
            groups[vertex] = best as u32;
            is_settled &= best == own;
            around.drain(..).for_each(|group| weights[group] = 0);
        }
        if is_settled {
            break;
        }
        has_moved = true;
    }
    Ok(has_moved.then_some(groups))
}

/// The graph whose vertices are the groups.
fn contracted(rows: Vec<Row>, groups: &[u32], stop: &Stop) -> Result<Vec<Row>, Stopped> {
    let mut merged = vec![Row::new(); rows.len()];
    for (row, &group) in rows.into_iter().zip(groups) {
        let edges = row.into_iter().map(|(far, weight)| (groups[far as usize], weight));
        merged[group as usize].extend(edges);
    }
    for row in &mut merged {
        stop.check()?;
        row.sort_unstable();
        let same_end = row.chunk_by(|a, b| a.0 == b.0);
        *row = same_end.map(|same| (same[0].0, same.iter().map(|edge| edge.1).sum())).collect();
    }
    Ok(merged)
}
