//! Numbers the vertices of a collection, each of which is a graph and an id within it.

use rayon::prelude::*;

use super::column::Codes;

/// The distinct pairs, by number.
pub struct Pairs {
    /// The graph of each.
    pub graphs: Vec<u32>,
    /// Its id within that graph.
    pub ids: Vec<u32>,
}

/// Numbers the pairs that `columns` of graphs and of ids have, by graph and then id. `orders` list
/// all graphs and all ids in the order that is wanted.
pub fn encode_pairs(columns: &[(&Codes, &Codes)], orders: [&[u32]; 2]) -> (Vec<Codes>, Pairs) {
    let [graph_ranks, id_ranks] = orders.map(|order| {
        let mut ranks = vec![0; order.len()];
        order.iter().zip(0..).for_each(|(&value, rank): (_, u32)| ranks[value as usize] = rank);
        ranks
    });
    let key = |(graph, id): (u32, u32)| {
        u64::from(graph_ranks[graph as usize]) << 32 | u64::from(id_ranks[id as usize])
    };
    let mut keys = Vec::new();
    for (graphs, ids) in columns {
        keys.extend(graphs.iter().zip(ids.iter()).map(key));
        keys.par_sort_unstable();
        keys.dedup();
    }
    let starts: Vec<usize> = (0..=orders[0].len() as u64)
        .map(|rank| keys.partition_point(|key| key >> 32 < rank))
        .collect();
    let number = |key: u64| {
        let span = starts[(key >> 32) as usize]..starts[(key >> 32) as usize + 1];
        (span.start + keys[span].partition_point(|&other| other < key)) as u32
    };
    let encode = |(graphs, ids): &(&Codes, &Codes)| {
        Codes(vec![graphs.iter().zip(ids.iter()).map(key).map(number).collect()])
    };
    let graphs = keys.iter().map(|key| orders[0][(key >> 32) as usize]).collect();
    let ids = keys.iter().map(|&key| orders[1][key as u32 as usize]).collect();
    (columns.par_iter().map(encode).collect(), Pairs { graphs, ids })
}
