//! Passing the sets of all processes by some of them, children first.

use std::ops::Range;

use certreach_model::{Limit, Lists, Vertex, narrow};

use super::order::Numbered;
use super::{Post, Territory, in_order, push_list, take_list};
use crate::dag::EMPTY;
use crate::ids::Class;
use crate::sets::Sets;

impl Numbered {
    /// Has each of the `readers` visit every set: with those of its members for which `reader_of`
    /// gives that process, and with its children's numbers. Either may repeat.
    pub fn stream(
        &self,
        (territory, window): (&Territory, u32),
        readers: Range<usize>,
        reader_of: impl Fn(Vertex) -> Option<usize>,
        mut visit: impl FnMut(&[u32], &[u32]),
    ) -> Result<(), Limit> {
        let Self { local, numbers, listed, core: (core, first), total } = self;
        let (mut listed, mut in_core) = (&listed[..], *first..first + narrow(core.len()));
        let (mut members, mut children) = (Vec::new(), Vec::new());
        let write = |end: u32, post: &mut Post| {
            loop {
                let own = listed.first().map_or(u32::MAX, |&set| numbers[set]);
                let number = in_core.clone().next().map_or(own, |it| it.min(own));
                if number >= end {
                    return;
                }
                members.clear();
                children.clear();
                let with_reader = |vertex: Vertex| (vertex.0, reader_of(vertex));
                if number == own {
                    let set = listed.split_off_first().map_or(0, |set| set.position());
                    let global = local.members.get(set).iter().map(|&it| territory.global(it));
                    members.extend(global.map(with_reader));
                    children.extend(local.children.get(set).iter().map(|&child| numbers[child]));
                } else {
                    let set = in_core.next().map_or(0, |number| (number - first) as usize);
                    members.extend(core.members.get(set).iter().copied().map(with_reader));
                    children.extend(core.children.get(set).iter().map(|child| child.0));
                }
                for reader in readers.clone() {
                    let (words, own) = (post.to(reader), members.iter());
                    words.push(number);
                    push_list(words, own.filter(|it| it.1 == Some(reader)).map(|it| it.0));
                    push_list(words, children.iter().copied().filter(|&child| child != 0));
                }
            }
        };
        in_order(territory, (*total, window), write, |words| {
            visit(take_list(words)?, take_list(words)?);
            Ok(())
        })
    }

    /// The whole DAG with only the members that [`Self::stream`] gives this process, and what each
    /// number has become. Sets that then add nothing to their one child are dropped.
    pub fn restricted(
        &self,
        link: (&Territory, u32),
        readers: Range<usize>,
        reader_of: impl Fn(Vertex) -> Option<usize>,
    ) -> Result<(Sets, Vec<Class>), Limit> {
        let (members, children): (Lists<_>, Lists<_>) =
            ([[]].into_iter().collect(), [[]].into_iter().collect());
        let (mut sets, mut class_of, mut below) =
            (Sets { members, children }, Vec::new(), Vec::new());
        self.stream(link, readers, reader_of, |members, children| {
            below.clear();
            below
                .extend(children.iter().map(|&it| class_of[it as usize]).filter(|&it| it != EMPTY));
            below.sort_unstable();
            below.dedup();
            if members.is_empty() && below.len() < 2 {
                return class_of.push(below.first().copied().unwrap_or(EMPTY));
            }
            class_of.push(Class::at(sets.len()));
            sets.members.push(members.iter().copied().map(Vertex));
            sets.children.push(below.iter().copied());
        })?;
        Ok((sets, class_of))
    }
}
