//! Dividing one job among several processes.

use std::fmt::Debug;
use std::sync::Arc;

use crate::Limit;

/// The link between processes that make the same calls, on the same inputs, in the same order.
pub trait Exchange: Debug + Send + Sync {
    /// This process's number, from 0.
    fn process(&self) -> usize;

    /// The number of processes.
    fn processes(&self) -> usize;

    /// Sends `words` to every process, and returns what each has sent, in their order.
    fn gather(&self, words: Vec<u64>) -> Result<Vec<Vec<u64>>, Limit>;

    /// Sends each process its one of the `parcels`, and returns what each has sent to this one.
    ///
    /// The default gathers all parcels everywhere, so a real link should do better.
    fn swap(&self, parcels: Vec<Vec<u32>>) -> Result<Vec<Vec<u32>>, Limit> {
        let addressed = |(to, parcel): (u64, Vec<u32>)| {
            parcel.into_iter().map(move |word| to << 32 | u64::from(word))
        };
        let own = |word: u64| u32::try_from(word ^ (self.process() as u64) << 32).ok();
        let all = self.gather((0..).zip(parcels).flat_map(addressed).collect())?;
        Ok(all.into_iter().map(|words| words.into_iter().filter_map(own).collect()).collect())
    }
}

/// The processes that share a job. The default is this one alone.
#[derive(Clone, Debug, Default)]
pub struct Team(Option<Arc<dyn Exchange>>);

impl Team {
    /// The processes that `exchange` links.
    pub fn new(exchange: Arc<dyn Exchange>) -> Self {
        Self(Some(exchange))
    }

    /// See [`Exchange::process`].
    #[inline]
    pub fn process(&self) -> usize {
        self.0.as_ref().map_or(0, |exchange| exchange.process())
    }

    /// See [`Exchange::processes`].
    #[inline]
    pub fn processes(&self) -> usize {
        self.0.as_ref().map_or(1, |exchange| exchange.processes())
    }

    /// See [`Exchange::gather`].
    pub fn gather(&self, words: Vec<u64>) -> Result<Vec<Vec<u64>>, Limit> {
        match &self.0 {
            Some(exchange) => exchange.gather(words),
            None => Ok(vec![words]),
        }
    }

    /// See [`Exchange::swap`].
    pub fn swap(&self, parcels: Vec<Vec<u32>>) -> Result<Vec<Vec<u32>>, Limit> {
        match &self.0 {
            Some(exchange) => exchange.swap(parcels),
            None => Ok(parcels),
        }
    }
}
