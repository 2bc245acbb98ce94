//! Frequent sets, batches and graphs as bytes, for checkpoints and clusters.
//!
//! The encoding is postcard. Checkpoints hold [`FrequentSet`] and
//! [`crate::mining::miner::Progress`] in it, so a change to their fields is a new version of the
//! checkpoint format.

use std::sync::Arc;

pub use postcard::{Error, from_bytes as decode, to_stdvec as encode};

use super::frequent_set::{FrequentSet, Legacy, Record};
use super::job::Batch;
use crate::graph::{Collection, Graph};

/// The bytes of a graph. If it is a collection, those of its graphs follow.
pub fn pack_graph(graph: &Graph) -> Result<Vec<u8>, Error> {
    let bytes = encode(graph)?;
    match graph.collection.as_deref() {
        Some(collection) => postcard::to_extend(collection, bytes),
        None => Ok(bytes),
    }
}

/// The inverse of [`pack_graph`].
pub fn unpack_graph(bytes: &[u8]) -> Result<Graph, Error> {
    let (mut graph, rest) = postcard::take_from_bytes::<Graph>(bytes)?;
    if !rest.is_empty() {
        graph.collection = Some(Arc::new(decode::<Collection>(rest)?));
    }
    Ok(graph)
}

/// Something whose records' legacies can travel beside it. Checkpoints leave them out.
pub trait WithLegacies: serde::Serialize + serde::de::DeserializeOwned {
    /// Its records, in order.
    fn records(&self) -> impl Iterator<Item = &Record>;
    /// Its records, to change.
    fn records_mut(&mut self) -> impl Iterator<Item = &mut Record>;

    /// Its bytes, legacies included.
    fn pack(&self) -> Result<Vec<u8>, Error> {
        encode(&(self, self.records().map(|record| &record.legacy).collect::<Vec<_>>()))
    }

    /// The inverse of [`Self::pack`].
    fn unpack(bytes: &[u8]) -> Result<Self, Error> {
        let (mut value, all): (Self, Vec<Option<Box<Legacy>>>) = decode(bytes)?;
        value.records_mut().zip(all).for_each(|(record, legacy)| record.legacy = legacy);
        Ok(value)
    }
}

impl WithLegacies for FrequentSet {
    fn records(&self) -> impl Iterator<Item = &Record> {
        self.records.values()
    }

    fn records_mut(&mut self) -> impl Iterator<Item = &mut Record> {
        self.records.values_mut()
    }
}

impl WithLegacies for Batch {
    fn records(&self) -> impl Iterator<Item = &Record> {
        self.found.iter().map(|(_, record)| record)
    }

    fn records_mut(&mut self) -> impl Iterator<Item = &mut Record> {
        self.found.iter_mut().map(|(_, record)| record)
    }
}
