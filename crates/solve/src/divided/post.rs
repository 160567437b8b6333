//! Writing and reading the parcels that processes swap.

use certreach_model::{Limit, narrow};

use super::Territory;
use crate::product::Node;

/// The parcels of the next swap.
pub(crate) struct Post<'a> {
    pub territory: &'a Territory,
    parcels: Vec<Vec<u32>>,
}

impl<'a> Post<'a> {
    pub fn new(territory: &'a Territory) -> Self {
        Self { territory, parcels: vec![Vec::new(); territory.processes()] }
    }

    #[inline]
    pub fn to(&mut self, process: usize) -> &mut Vec<u32> {
        &mut self.parcels[process]
    }

    /// Writes some words, and then a node, to the node's owner.
    #[inline]
    pub fn send_to_owner(&mut self, words: &[u32], node: Node) {
        let parcel = &mut self.parcels[self.territory.owner(node.vertex)];
        parcel.extend(words);
        parcel.extend(self.territory.spell(node));
    }

    pub fn is_empty(&self) -> bool {
        self.parcels.iter().all(Vec::is_empty)
    }

    /// Sends the parcels, and returns what each process has sent here.
    pub fn swap(&mut self) -> Result<Vec<Vec<u32>>, Limit> {
        self.territory.swap(self.parcels.iter_mut().map(std::mem::take).collect())
    }
}

/// Reads records that are numbered from 0 to `total`, in order, a `window` of them for each swap.
///
/// `write` is told where the next window ends. For each record in it that this process has, it writes
/// the number and then the words to every process that reads; which here gets `read` called on them.
pub(crate) fn in_order(
    territory: &Territory,
    (total, window): (u32, u32),
    mut write: impl FnMut(u32, &mut Post),
    mut read: impl FnMut(&mut &[u32]) -> Result<(), Limit>,
) -> Result<(), Limit> {
    let mut post = Post::new(territory);
    for start in (0..total).step_by(window as usize) {
        let end = total.min(start.saturating_add(window));
        write(end, &mut post);
        let parcels = post.swap()?;
        let mut parcels: Vec<&[u32]> = parcels.iter().map(Vec::as_slice).collect();
        if parcels.iter().all(|words| words.is_empty()) {
            continue;
        }
        let mut from = 0;
        for number in start..end {
            if parcels[from].first() != Some(&number) {
                from =
                    parcels.iter().position(|it| it.first() == Some(&number)).ok_or(Limit::Team)?;
            }
            parcels[from].split_off_first();
            read(&mut parcels[from])?;
        }
    }
    Ok(())
}

/// Appends the number of `items`, and then them.
#[inline]
pub(crate) fn push_list(words: &mut Vec<u32>, items: impl IntoIterator<Item = u32>) {
    let start = words.len();
    words.push(0);
    words.extend(items);
    words[start] = narrow(words.len() - start - 1);
}

#[inline]
pub(crate) fn take<const N: usize>(words: &mut &[u32]) -> Result<[u32; N], Limit> {
    let (first, rest) = words.split_first_chunk().ok_or(Limit::Team)?;
    *words = rest;
    Ok(*first)
}

#[inline]
pub(crate) fn take_list<'w>(words: &mut &'w [u32]) -> Result<&'w [u32], Limit> {
    let [length] = take(words)?;
    words.split_off(..length as usize).ok_or(Limit::Team)
}
