//! Graphs with the same edges, whose labels have changed places.

use fastrand::Rng;

use crate::graph::{Graph, InputEdge};

/// `graph` with its vertex labels permuted. In a collection each stays in its graph.
pub fn permuted(graph: &Graph, random: &mut Rng) -> Graph {
    let mut labels = graph.input_labels();
    if let Some(collection) = &graph.collection {
        let places = places_within(collection.of_input.iter().copied(), random);
        labels = places.iter().map(|&place| labels[place as usize]).collect();
    } else {
        random.shuffle(&mut labels);
    }
    graph.rebuilt(&labels, &Vec::from_iter(graph.edges()))
}

/// `graph` with the labels of its vertices, and of its edges, permuted within each community. An
/// edge is in the community of its source. `communities` goes by the vertices' input ids.
pub(super) fn permuted_within(graph: &Graph, communities: &[u32], random: &mut Rng) -> Graph {
    let mut labels = graph.input_labels();
    let places = places_within(communities.iter().copied(), random);
    labels = places.iter().map(|&place| labels[place as usize]).collect();
    let edges: Vec<InputEdge> = graph.edges().collect();
    let places = places_within(edges.iter().map(|edge| communities[edge[0] as usize]), random);
    let edges = edges.iter().zip(places).map(|(&[u, v, _], at)| [u, v, edges[at as usize][2]]);
    graph.rebuilt(&labels, &Vec::from_iter(edges))
}

/// A random permutation that keeps each place in its group, by Fisher and Yates, inside out.
fn places_within(groups: impl Iterator<Item = u32>, random: &mut Rng) -> Vec<u32> {
    let (mut members, mut places) = (Vec::<Vec<u32>>::new(), Vec::new());
    for (place, group) in (0..).zip(groups) {
        members.resize(members.len().max(group as usize + 1), Vec::new());
        let members = &mut members[group as usize];
        members.push(place);
        places.push(place);
        places.swap(place as usize, members[random.u32(..members.len() as u32) as usize] as usize);
    }
    places
}
