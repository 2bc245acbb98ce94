//! Shelves, batches and graphs as bytes, for checkpoints and clusters.
//!
//! The encoding is postcard. Checkpoints hold [`Shelf`] and [`crate::miner::Progress`] in it, so a
//! change to their fields is a new version of the checkpoint format.

pub use postcard::{Error, from_bytes as decode, to_stdvec as encode};

use crate::domains::Domains;
use crate::job::Batch;
use crate::shelf::{Record, Shelf};

/// Something whose records' domains can travel beside it. Checkpoints leave them out.
pub trait Records: serde::Serialize + serde::de::DeserializeOwned {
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

impl Records for Shelf {
    fn records(&self) -> impl Iterator<Item = &Record> {
        self.records.values()
    }

    fn records_mut(&mut self) -> impl Iterator<Item = &mut Record> {
        self.records.values_mut()
    }
}

impl Records for Batch {
    fn records(&self) -> impl Iterator<Item = &Record> {
        self.found.iter().map(|(_, record)| record)
    }

    fn records_mut(&mut self) -> impl Iterator<Item = &mut Record> {
        self.found.iter_mut().map(|(_, record)| record)
    }
}

/// Bitsets as plain bytes, which are far quicker to write and read than one number at a time.
pub(crate) mod words {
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
