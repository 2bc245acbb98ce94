//! Frequent sets, batches and graphs as bytes, for checkpoints and clusters.
//!
//! The encoding is postcard. Checkpoints hold [`FrequentSet`] and
//! [`crate::mining::miner::Progress`] in it, so a change to their fields is a new version of the
//! checkpoint format.

pub use postcard::{Error, from_bytes as decode, to_stdvec as encode};

use super::frequent_set::{FrequentSet, Record};
use super::job::Batch;
use crate::matching::Domains;

/// Something whose records' domains can travel beside it. Checkpoints leave them out.
pub trait WithDomains: serde::Serialize + serde::de::DeserializeOwned {
    /// Its records, in order.
    fn records(&self) -> impl Iterator<Item = &Record>;
    /// Its records, to change.
    fn records_mut(&mut self) -> impl Iterator<Item = &mut Record>;

    /// Its bytes, domains included.
    fn pack(&self) -> Result<Vec<u8>, Error> {
        encode(&(self, self.records().map(|record| &record.domains).collect::<Vec<_>>()))
    }

    /// The inverse of [`Self::pack`].
    fn unpack(bytes: &[u8]) -> Result<Self, Error> {
        let (mut value, all): (Self, Vec<Option<Box<Domains>>>) = decode(bytes)?;
        value.records_mut().zip(all).for_each(|(record, domains)| record.domains = domains);
        Ok(value)
    }
}

impl WithDomains for FrequentSet {
    fn records(&self) -> impl Iterator<Item = &Record> {
        self.records.values()
    }

    fn records_mut(&mut self) -> impl Iterator<Item = &mut Record> {
        self.records.values_mut()
    }
}

impl WithDomains for Batch {
    fn records(&self) -> impl Iterator<Item = &Record> {
        self.found.iter().map(|(_, record)| record)
    }

    fn records_mut(&mut self) -> impl Iterator<Item = &mut Record> {
        self.found.iter_mut().map(|(_, record)| record)
    }
}
