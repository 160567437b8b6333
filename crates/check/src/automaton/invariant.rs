//! Invariants: the row of a point in the matrix of a stack symbol bounds its exits, and the rules
//! are the machine's moves.
//!
//! By induction on the length of a run from a listed surface configuration, up to the move that
//! pops its top: every surface configuration on the way is listed or stuck, and the exit is in the
//! listed set. `Z0` is never popped, so that covers every run from the start.

use certreach_model::automaton::{Cell, Invariant, Point, Question, StackSymbol, Surface};
use certreach_model::{Budget, SetId, Vertex, narrow};
use foldhash::{HashMap, HashMapExt, HashSet};
use rayon::prelude::*;

use super::dictionary::{Checked, Dictionary};
use crate::closure::first_gap;
use crate::naming::defined;
use crate::sets::{Images, Set, Sets, read_sets};
use crate::verdict::automaton::Rejection;

/// Succeeds only if no run from the start accepts.
pub(super) fn check(
    question: &Question<'_>,
    names: &Dictionary,
    invariant: &Invariant,
    budget: &Budget,
) -> Checked {
    let (matrices, mut images) = Matrices::read(question, names, invariant, budget)?;
    matrices.bounded_row(question.start())?;
    // The moves of a batch are looked up in parallel, and are few enough to hold.
    let batch = (1 << 18) / question.machine().transitions().len().clamp(64, 1 << 18);
    for rows in invariant.rows.chunks(batch) {
        let add = |mut all: Vec<_>, &row| matrices.add_moves(row, &mut all).map(|()| all);
        let moves: Vec<Checked<_>> = rows.par_iter().try_fold(Vec::new, add).collect();
        for moves in moves {
            for Move { surface, from, word, bound } in moves? {
                let times = |images: &mut Images<_>, set, &top| matrices.times(images, set, top);
                if let Some(exit) = first_gap(&mut images, (from, word, bound), times)? {
                    return Err(matrices.lacks(surface, matrices.exits[exit as usize]).into());
                }
            }
        }
    }
    Ok(())
}

/// A move from `surface` to `p`, with `Y₁ … Yₖ` in place of the top, requires row `p` of
/// `M^Y₁ ⋯ M^Yₖ` to lie in `bound`. That row is `from` times the matrices of `word`.
struct Move<'a> {
    surface: Surface,
    from: Set,
    word: &'a [StackSymbol],
    bound: Set,
}

struct Matrices<'a> {
    question: &'a Question<'a>,
    names: &'a Dictionary<'a>,
    /// The point at each place, and the place of each of them.
    exits: Vec<Point>,
    places: HashMap<Point, u32>,
    rows: HashMap<Surface, SetId>,
    sets: Vec<Set>,
}

impl<'a> Matrices<'a> {
    /// An exit that the question lacks is left out, so the question bounds the width of a set. A
    /// configuration that it lacks has no move, so its set is not worked out.
    fn read(
        question: &'a Question<'a>,
        names: &'a Dictionary<'a>,
        invariant: &Invariant,
        budget: &Budget,
    ) -> Checked<(Self, Images<StackSymbol>)> {
        let machine = question.machine();
        let letters: HashSet<_> = machine.transitions().iter().map(|it| it.letter).collect();
        let exists = |point: Point| {
            (point.state.0 as usize) < machine.states().len()
                && question.has_cell(point.cell)
                && !matches!(point.cell, Cell::On(letter) if !letters.contains(&letter))
        };
        let (mut exits, mut places, mut place_of) = (Vec::new(), HashMap::default(), Vec::new());
        for &exit in &invariant.exits {
            let exit = Some(names.point(exit)?).filter(|&exit| exists(exit));
            place_of.push(exit.map(|exit| {
                *places.entry(exit).or_insert_with(|| {
                    exits.push(exit);
                    narrow(exits.len() - 1)
                })
            }));
        }

        let (mut rows, mut wanted) = (HashMap::with_capacity(invariant.rows.len()), Vec::new());
        for &(surface, set) in &invariant.rows {
            let surface = names.surface(surface)?;
            defined("set", set.0, invariant.sets.len())?;
            if rows.insert(surface, set).is_some() {
                return Err(Rejection::Repeated(names.spell(surface)).into());
            }
            let known = (surface.top.0 as usize) < machine.symbols().len() && exists(surface.point);
            wanted.extend(known.then_some(set));
        }
        let mut all = Sets::new(exits.len(), budget.clone())?;
        let place = |exit: Vertex| Ok(place_of[defined("exit", exit.0, place_of.len())?]);
        let sets = read_sets(&mut all, &invariant.sets, wanted, place)?;
        Ok((Self { question, names, exits, places, rows, sets }, Images::new(all)))
    }

    /// A configuration that is not listed has no exit if it is stuck, and is otherwise ⊤.
    #[inline]
    fn row(&self, surface: Surface) -> Set {
        match self.rows.get(&surface) {
            Some(set) => self.sets[set.position()],
            None if self.question.is_stuck(surface) => Set::EMPTY,
            None => Set::ALL,
        }
    }

    /// The row of a configuration that a run can get to, which may not be ⊤.
    fn bounded_row(&self, surface: Surface) -> Result<Set, Rejection> {
        match self.row(surface) {
            Set::ALL => Err(Rejection::Unlisted(self.names.spell(surface))),
            row => Ok(row),
        }
    }

    /// Adds the moves of a listed configuration, which may not accept.
    fn add_moves(&self, (surface, set): (Surface, SetId), all: &mut Vec<Move<'a>>) -> Checked {
        let (surface, bound) = (self.names.surface(surface)?, self.sets[set.position()]);
        if self.question.is_accepting(surface) {
            return Err(Rejection::Accepting(self.names.spell(surface)).into());
        }
        for (_, transition, point) in self.question.moves(surface) {
            // `p` has a place only if it is an exit, so its own row is looked up here.
            let (from, word) = match transition.push.split_first() {
                Some((&top, rest)) => (self.bounded_row(Surface { point, top })?, rest),
                None => {
                    let place =
                        self.places.get(&point).ok_or_else(|| self.lacks(surface, point))?;
                    (Set::single(*place), &[][..])
                }
            };
            all.push(Move { surface, from, word, bound });
        }
        Ok(())
    }

    fn lacks(&self, surface: Surface, exit: Point) -> Rejection {
        Rejection::NotClosed(self.names.spell(surface), self.names.spell_point(exit))
    }

    /// `set · M^top`, in which no row may be ⊤.
    fn times(&self, images: &mut Images<StackSymbol>, set: Set, top: StackSymbol) -> Checked<Set> {
        let at = |place: u32| Surface { point: self.exits[place as usize], top };
        match images.under(set, top, |place| self.row(at(place)))? {
            Set::ALL => {
                let unlisted = images
                    .sets
                    .members(set)
                    .into_iter()
                    .map(at)
                    .find(|&it| self.row(it) == Set::ALL);
                Err(Rejection::Unlisted(
                    self.names.spell(unlisted.expect("only a row that is ⊤ gives ⊤")),
                )
                .into())
            }
            image => Ok(image),
        }
    }
}
