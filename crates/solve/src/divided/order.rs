//! Numbering the sets of all processes, children first.
//!
//! Each process has condensed its own product, but cycles may pass through several. So the sets are
//! peeled from below: in each round, those whose children all have numbers get theirs. What is left
//! is trimmed from above to a *core* that holds every cycle, and process 0 condenses that. Then the
//! peeling goes on to the end.

use certreach_model::{Limit, Lists, Vertex, narrow};

use super::{Post, Territory, push_list, take, take_list};
use crate::dag::{Condensed, Constraints, EMPTY, condense};
use crate::ids::Class;
use crate::options::Options;
use crate::saturate::Links;
use crate::sets::Sets;

/// The one member of the set of a ghost.
pub(crate) const GHOST: Vertex = Vertex(u32::MAX);

const UNKNOWN: u32 = u32::MAX;
/// Marks a position among the sets that a process numbers in this round.
const FRESH: u32 = 1 << 31;

/// One process's share of a DAG of sets.
pub(crate) struct Numbered {
    /// Those of its own product. A ghost's stands for its owner's set.
    pub local: Sets,
    /// The number in the whole DAG of each local set.
    pub numbers: Vec<u32>,
    /// The local sets that are no ghost's and not in the core, by ascending number.
    pub listed: Vec<Class>,
    /// In process 0: the core, with global vertices and the children's numbers; and its first number.
    pub core: (Sets, u32),
    /// The number of sets in the whole DAG.
    pub total: u32,
}

struct Peeling<'a> {
    territory: &'a Territory,
    dag: Numbered,
    /// A ghost that no row reaches has no set.
    links: Vec<Links<Class>>,
    /// The sets without a number that are no ghost's, ascending.
    waiting: Vec<Class>,
    /// For each process, the positions of the shown sets whose numbers it lacks.
    owed: Vec<Vec<u32>>,
}

pub(super) fn number(
    territory: &Territory,
    local: Sets,
    links: Vec<Links<Class>>,
    options: &Options,
) -> Result<Numbered, Limit> {
    let mut phase = options.stats.start("order the sets");
    let mut numbers = vec![UNKNOWN; local.len()];
    numbers[EMPTY] = 0;
    let is_ghost = |set: Class| local.members.get(set.position()) == [GHOST];
    let waiting = Class::below(local.len()).filter(|&set| set != EMPTY && !is_ghost(set)).collect();
    let listed = Vec::from_iter((territory.process() == 0).then_some(EMPTY));
    let core = (Sets { members: Lists::default(), children: Lists::default() }, 0);
    let owed = links.iter().map(|it| (0..narrow(it.shown.len())).collect()).collect();
    let dag = Numbered { local, numbers, listed, core, total: 1 };
    let mut peeling = Peeling { territory, dag, links, waiting, owed };
    let rounds = options.tuning.peeling_rounds;
    if !peeling.peel(rounds)? {
        let core = peeling.trim(rounds)?;
        phase.count("in the core", core.sets.len());
        peeling.condense(&core, options)?;
        peeling.peel(usize::MAX)?.then_some(()).ok_or(Limit::Team)?;
    }
    phase.count("sets in all", peeling.dag.total as usize);
    Ok(peeling.dag)
}

/// This process's sets of the core.
struct Core {
    /// Ascending, with those of ghosts.
    sets: Vec<Class>,
    /// For each process, positions in its links: of all the ghosts in the core and perhaps more, and
    /// of the shown sets that it has listed likewise. Those sets are in the core.
    links: Vec<Links<u32>>,
}

impl Peeling<'_> {
    /// Returns whether every set of every process has its number.
    fn peel(&mut self, rounds: usize) -> Result<bool, Limit> {
        let mut left_before = u64::MAX;
        for _ in 0..rounds {
            let left = self.peel_once()?;
            if left == 0 || left == left_before {
                return Ok(left == 0);
            }
            left_before = left;
        }
        Ok(false)
    }

    /// Returns how many numbers all processes have yet to give or to tell.
    fn peel_once(&mut self) -> Result<u64, Limit> {
        let Self { territory, dag: Numbered { local, numbers, listed, total, .. }, .. } = self;
        let earlier = listed.len();
        self.waiting.retain(|&set| {
            let waits = local.children.get(set.position()).iter().any(|&it| numbers[it] == UNKNOWN);
            if !waits {
                numbers[set] = FRESH + narrow(listed.len() - earlier);
                listed.push(set);
            }
            waits
        });
        let mut post = Post::new(territory);
        for (to, (owed, links)) in self.owed.iter_mut().zip(&self.links).enumerate() {
            owed.retain(|&at| {
                let number = numbers[links.shown[at as usize]];
                post.to(to).extend((number != UNKNOWN).then_some([at, number]).iter().flatten());
                number == UNKNOWN
            });
        }
        let left = self.waiting.len() + self.owed.iter().map(Vec::len).sum::<usize>();
        let counts = [listed.len() - earlier, left].map(narrow);
        (0..self.links.len()).for_each(|to| post.to(to).extend(counts));
        let mut all_left = 0;
        for (from, parcel) in post.swap()?.iter().enumerate() {
            let (&[count, left], told) = parcel.as_chunks().0.split_last().ok_or(Limit::Team)?;
            let first = *total;
            *total = first.checked_add(count).filter(|&it| it < FRESH).ok_or(Limit::Size)?;
            let settled = |number: u32| number.checked_sub(FRESH).map_or(number, |at| first + at);
            if from == territory.process() {
                listed[earlier..].iter().for_each(|&set| numbers[set] = settled(numbers[set]));
            }
            for &[at, number] in told {
                let ghost = self.links[from].ghosts[at as usize];
                numbers.get_mut(ghost.position()).into_iter().for_each(|it| *it = settled(number));
            }
            all_left += u64::from(left);
        }
        Ok(all_left)
    }

    /// The sets without a number, less those that a few rounds show to lie below no cycle.
    fn trim(&self, rounds: usize) -> Result<Core, Limit> {
        let Numbered { local, numbers, .. } = &self.dag;
        let mut kept: Vec<bool> = numbers.iter().map(|&number| number == UNKNOWN).collect();
        let mut links = vec![Links::default(); self.links.len()];
        let (mut post, mut count_before) = (Post::new(self.territory), u64::MAX);
        for _ in 0..=rounds {
            for (core, all) in links.iter_mut().zip(&self.links) {
                let is_kept = |it: &(u32, &Class)| kept.get(it.1.position()) == Some(&true);
                core.ghosts = (0..).zip(&all.ghosts).filter(is_kept).map(|it| it.0).collect();
            }
            let own = narrow(links.iter().map(|it| it.ghosts.len()).sum());
            for (to, core) in links.iter().enumerate() {
                post.to(to).extend(core.ghosts.iter().chain([&own]));
            }
            kept.fill(false);
            let mut count = 0;
            for ((mut asked, core), all) in
                post.swap()?.into_iter().zip(&mut links).zip(&self.links)
            {
                count += u64::from(asked.pop().ok_or(Limit::Team)?);
                asked.iter().for_each(|&at| kept[all.shown[at as usize]] = true);
                core.shown = asked;
            }
            for &set in self.waiting.iter().rev() {
                if kept[set] {
                    let children = local.children.get(set.position()).iter();
                    children.for_each(|&child| kept[child] |= numbers[child] == UNKNOWN);
                }
            }
            if std::mem::replace(&mut count_before, count) == count {
                break;
            }
        }
        let is_in = |&set: &Class| kept[set] && numbers[set] == UNKNOWN;
        Ok(Core { sets: Class::below(kept.len()).filter(is_in).collect(), links })
    }

    /// Sends the core to process 0, which numbers it.
    fn condense(&mut self, core: &Core, options: &Options) -> Result<(), Limit> {
        let Self { territory, dag: Numbered { local, numbers, .. }, .. } = self;
        // For now a set of the core is known by its position there, marked as fresh.
        (FRESH..).zip(&core.sets).for_each(|(position, &set)| numbers[set] = position);
        let mut post = Post::new(territory);
        for (to, (core_links, all)) in core.links.iter().zip(&self.links).enumerate() {
            post.to(to).push(narrow(core.sets.len()));
            post.to(to).extend(core_links.shown.iter().map(|&at| numbers[all.shown[at as usize]]));
        }
        let (mut of_ghosts, mut first, mut own_first) = (vec![None; core.sets.len()], 0, 0);
        for (from, parcel) in post.swap()?.iter().enumerate() {
            let (&count, told) = parcel.split_first().ok_or(Limit::Team)?;
            for (&at, &number) in core.links[from].ghosts.iter().zip(told) {
                let ghost = numbers[self.links[from].ghosts[at as usize]].wrapping_sub(FRESH);
                if let Some(child) = of_ghosts.get_mut(ghost as usize) {
                    *child = Some(shifted(number, first));
                }
            }
            own_first = if from == territory.process() { first } else { own_first };
            first = first.checked_add(count).filter(|&it| it < FRESH).ok_or(Limit::Size)?;
        }
        for (&set, of_ghost) in core.sets.iter().zip(of_ghosts) {
            let members = local.members.get(set.position()).iter().filter(|_| of_ghost.is_none());
            push_list(post.to(0), members.map(|&member| territory.global(member).0));
            let children = local.children.get(set.position()).iter();
            push_list(
                post.to(0),
                children.map(|&it| shifted(numbers[it], own_first)).chain(of_ghost),
            );
        }

        let parcels = post.swap()?;
        if territory.process() == 0 {
            let (gathered, counts) = Gathered::read(parcels)?;
            let (sets, numbers) = gathered.condense(self.dag.total, options)?;
            let mut numbers = numbers.into_iter();
            for (to, count) in counts.into_iter().enumerate() {
                post.to(to).push(narrow(sets.len()));
                post.to(to).extend(numbers.by_ref().take(count));
            }
            self.dag.core = (sets, self.dag.total);
        }
        let mut told = &post.swap()?[0][..];
        let [count] = take(&mut told)?;
        self.dag.total += count;
        core.sets.iter().zip(told).for_each(|(&set, &number)| self.dag.numbers[set] = number);
        self.waiting.retain(|&set| self.dag.numbers[set] == UNKNOWN);
        Ok(())
    }
}

/// A number as it is, or a position in one process's core as one in the whole core.
fn shifted(number: u32, first: u32) -> u32 {
    if number >= FRESH { number + first } else { number }
}

/// The whole core. A child is a number, or a position here that is marked as fresh.
#[derive(Default)]
struct Gathered {
    members: Lists<Vertex>,
    children: Lists<u32>,
}

impl Gathered {
    /// Also gives the number of sets that each process has sent.
    fn read(parcels: Vec<Vec<u32>>) -> Result<(Self, Vec<usize>), Limit> {
        let (mut core, mut counts) = (Self::default(), Vec::new());
        for parcel in parcels {
            let (mut words, earlier) = (&parcel[..], core.len());
            while !words.is_empty() {
                core.members.push(take_list(&mut words)?.iter().copied().map(Vertex));
                core.children.push(take_list(&mut words)?.iter().copied());
            }
            counts.push(core.len() - earlier);
        }
        Ok((core, counts))
    }

    fn numbered_children(&self, set: usize) -> impl Iterator<Item = u32> + Clone {
        self.children.get(set).iter().copied().filter(|child| (1..FRESH).contains(child))
    }

    /// The sets that remain, numbered from `first`, and the number of each of these.
    fn condense(&self, first: u32, options: &Options) -> Result<(Sets, Vec<u32>), Limit> {
        let Condensed { class_of, children } =
            condense(self, 0..narrow(self.len()), &options.budget)?;
        let number = |class: Class| if class == EMPTY { 0 } else { first + class.0 - 1 };
        let merged = class_of.iter().enumerate().filter(|it| *it.1 != EMPTY);
        let merged = merged.map(|(set, class)| (set, class.position() - 1));
        let members = merged.clone().flat_map(|(set, into)| {
            self.members.get(set).iter().map(move |&member| (into, member))
        });
        let outside = merged
            .flat_map(|(set, into)| self.numbered_children(set).map(move |it| (into, Class(it))));
        let inside = (1..children.len()).flat_map(|class| {
            children.get(class).iter().map(move |&child| (class - 1, Class(number(child))))
        });
        let sets = Sets {
            members: Lists::grouped(children.len() - 1, members),
            children: Lists::grouped(children.len() - 1, outside.chain(inside)),
        };
        Ok((sets, class_of.iter().map(|&class| number(class)).collect()))
    }
}

impl Constraints for Gathered {
    fn len(&self) -> usize {
        self.children.len()
    }

    fn children(&self, set: u32) -> impl Iterator<Item = u32> {
        self.children.get(set as usize).iter().filter_map(|child| child.checked_sub(FRESH))
    }

    fn has_own(&self, set: u32) -> bool {
        !self.members.get(set as usize).is_empty()
            || self.numbered_children(set as usize).next().is_some()
    }
}
