//! "Unreachable": a saturated automaton as one Boolean matrix `M^A` for each symbol.
//!
//! With `T` the matrix of the moves that replace `A` by `B₁ … Bₙ`, the automaton is saturated if
//! `bool(T · M^B₁ ⋯ M^Bₙ) ≤ M^A`. The integer form gives each partial product, and the boolean
//! form leaves them to the checker. Rows and columns are numbered as in the certificate.

use std::borrow::Cow;
use std::collections::BTreeMap;

use certreach_model::dense::{BitMatrix, BitRows, IntegerMatrix, MOST_VERTICES};
use certreach_model::pushdown::{DenseSaturation, Pop, Products};
use certreach_model::{Symbol, Vertex};
use foldhash::HashMap;

use super::dictionary::{Checked, Dictionary};
use super::initial::check_none_accepted;
use super::moves::{Move, Moves};
use crate::options::Options;
use crate::products::{Equation, Method, boolean_product, first_outside, support};
use crate::sets::{Images, Set, Sets};
use crate::verdict::Fault;
use crate::verdict::pushdown::Rejection;

/// A top symbol, and the word that replaces it.
type Combination = (Symbol, Vec<Symbol>);

struct Matrices<'a> {
    moves: &'a Moves<'a>,
    names: &'a Dictionary<'a>,
    side: usize,
    /// The row of each of the question's vertices.
    rows: Vec<usize>,
    /// `M^A` for each of the question's symbols.
    of: Vec<&'a BitMatrix>,
}

pub(super) fn check(
    moves: &Moves,
    names: &Dictionary,
    saturation: &DenseSaturation,
    method: Method,
    options: &Options,
) -> Checked {
    let matrices = Matrices::new(moves, names, &saturation.matrices)?;
    let products = saturation.products.as_deref().map(|all| by_combination(names, all));
    let products = products.transpose()?;
    for (combination, pairs) in combinations(moves)? {
        moves.budget.check()?;
        let mut reached = BitMatrix::zero(matrices.side, matrices.side);
        for (from, to) in pairs {
            reached.set(matrices.rows[from.position()], matrices.rows[to.position()], true);
        }
        if let Some(products) = products.as_ref().filter(|_| !combination.1.is_empty()) {
            let stages = products.get(&combination).copied().unwrap_or_default();
            reached = matrices.check_stages(&combination, &reached, stages, method)?;
        } else {
            for symbol in &combination.1 {
                reached = boolean_product(&reached, matrices.of[symbol.position()], options)?;
            }
        }
        matrices.check_within(&combination, &reached)?;
    }
    let mut images = Images::new(Sets::new(moves.vertex_count(), options.budget.clone())?);
    check_none_accepted(moves, &mut images, |images, set, pop| {
        matrices.times(&mut images.sets, set, pop)
    })
}

/// The ones of each matrix `T`.
fn combinations(moves: &Moves) -> Checked<BTreeMap<Combination, Vec<(Vertex, Vertex)>>> {
    let mut pairs = BTreeMap::<_, Vec<_>>::new();
    for Move { from, pop, to, push } in moves.iter() {
        moves.budget.check()?;
        for top in matching(moves, pop) {
            let kept = (pop == Pop::Nothing).then_some(top);
            let word = push.iter().copied().chain(kept).collect();
            pairs.entry((top, word)).or_default().push((from, to));
        }
    }
    Ok(pairs)
}

fn matching(moves: &Moves, pop: Pop) -> impl Iterator<Item = Symbol> + use<> {
    let positions = match pop {
        Pop::Symbol(symbol) => symbol.position()..symbol.position() + 1,
        Pop::Any | Pop::Nothing => 0..moves.instance.system().symbols().len(),
    };
    positions.map(Symbol::at)
}

fn by_combination<'a>(
    names: &Dictionary,
    products: &'a [Products],
) -> Result<HashMap<Combination, &'a [IntegerMatrix]>, Fault> {
    let entry = |Products { top, push, stages }: &'a Products| {
        let push = push.iter().map(|&symbol| names.symbols.require(symbol.0));
        Ok(((names.symbols.require(top.0)?, push.collect::<Result<_, _>>()?), stages.as_slice()))
    };
    products.iter().map(entry).collect()
}

impl<'a> Matrices<'a> {
    fn new(moves: &'a Moves, names: &'a Dictionary, matrices: &'a [BitMatrix]) -> Checked<Self> {
        let (side, count) = (names.vertices.found().len(), names.symbols.found().len());
        if side > MOST_VERTICES {
            return Err(Rejection::TooLarge.into());
        }
        if matrices.len() != count
            || matrices.iter().any(|m| (m.rows(), m.columns()) != (side, side))
        {
            return Err(Rejection::Misshapen { of: "the symbols".to_owned(), count, side }.into());
        }
        let symbols = moves.instance.system().symbols();
        let rows = names.vertices.found().iter().map(|vertex| vertex.map(Vertex::position));
        let rows = inverse(rows, moves.vertex_count()).map_err(|vertex| {
            Rejection::LeftOut(format!("the state {}", moves.name(Vertex::at(vertex))))
        })?;
        let of =
            inverse(names.symbols.found().iter().map(|s| s.map(Symbol::position)), symbols.len())
                .map_err(|symbol| Rejection::LeftOut(moves.stack(&[Symbol::at(symbol)], false)))?;
        Ok(Self { moves, names, side, rows, of: of.into_iter().map(|k| &matrices[k]).collect() })
    }

    /// `M₁ = T · M^B₁`, `M₂ = M₁ · M^B₂` and `Mₖ = bool(Mₖ₋₁) · M^Bₖ`. Returns `bool(Mₙ)`.
    fn check_stages(
        &self,
        combination @ (_, push): &Combination,
        pairs: &BitMatrix,
        stages: &[IntegerMatrix],
        method: Method,
    ) -> Checked<BitMatrix> {
        let (side, rules) = (self.side, || self.rules(None, combination));
        if stages.len() != push.len()
            || stages.iter().any(|m| (m.rows(), m.columns()) != (side, side))
        {
            return Err(Rejection::Misshapen { of: rules(), count: push.len(), side }.into());
        }
        let mut ones = pairs.clone();
        for (stage, (symbol, product)) in (1..).zip(push.iter().zip(stages)) {
            let most = if stage == 2 { side * side } else { side };
            if product.entries().iter().any(|&entry| entry as usize > most) {
                return Err(Rejection::OutOfRange { rules: rules(), stage, most }.into());
            }
            let left = if stage == 2 { &stages[0] } else { &IntegerMatrix::from(&ones) };
            if let Some(row) = self.wrong_row(left, self.of[symbol.position()], product, method)? {
                return Err(Rejection::WrongProduct { rules: rules(), stage, row }.into());
            }
            let words = (0..side).flat_map(|row| support(product.row(row))).collect();
            ones = BitMatrix::from_words(side, side, words).expect("a support keeps the shape");
        }
        Ok(ones)
    }

    /// A row in which `left · right` is not `product`.
    fn wrong_row(
        &self,
        left: &IntegerMatrix,
        right: &BitMatrix,
        product: &IntegerMatrix,
        method: Method,
    ) -> Checked<Option<usize>> {
        let sources: Vec<Vertex> = (0..self.side).map(Vertex::at).collect();
        let right = vec![Cow::Owned(BitRows { sources: sources.clone(), bits: right.clone() })];
        let mut equation = Equation::new(&right, 1, method)?;
        sources
            .iter()
            .for_each(|&it| equation.add_left(&right, (0, 1), it, left.row(it.position())));
        equation.evaluate(&right, self.moves.budget)?;
        Ok((0..self.side).find(|&row| equation.compare(0, sources[row], product.row(row)).is_err()))
    }

    /// `reached ≤ M^A`.
    fn check_within(&self, combination: &Combination, reached: &BitMatrix) -> Checked {
        let bound = self.of[combination.0.position()];
        for (from, &row) in self.rows.iter().enumerate() {
            if let Some(column) = first_outside(reached.row(row), bound.row(row)) {
                let rule = self.rules(Some(Vertex::at(from)), combination);
                let to = self.moves.name(self.names.vertices.require(Vertex::at(column).0)?);
                return Err(Rejection::NotSaturated { rule, to }.into());
            }
        }
        Ok(())
    }

    /// `set · M^A`, over the symbols `A` that `pop` matches. A vertex that the question lacks has no
    /// move and does not accept, so it is left out.
    fn times(&self, sets: &mut Sets, set: Set, pop: Pop) -> Checked<Set> {
        let (sources, mut words) = (sets.members(set), vec![0; self.side.div_ceil(64)]);
        for symbol in matching(self.moves, pop) {
            self.moves.budget.check()?;
            for &source in &sources {
                let row = self.of[symbol.position()].row(self.rows[source as usize]);
                words.iter_mut().zip(row).for_each(|(word, other)| *word |= other);
            }
        }
        let reached = BitMatrix::from_words(1, self.side, words).expect("a union keeps the shape");
        let reached = reached.ones(0).filter_map(|column| self.names.vertices.found()[column]);
        Ok(sets.union(&mut reached.map(|vertex| Set::single(vertex.0)).collect())?)
    }

    fn rules(&self, from: Option<Vertex>, (top, push): &Combination) -> String {
        let from = from.map_or_else(|| "…".to_owned(), |from| self.moves.name(from));
        format!("{from}{} --> …{}", self.moves.stack(&[*top], false), self.moves.stack(push, false))
    }
}

/// Where `values` has each number below `count`, or the first that it lacks.
fn inverse(values: impl Iterator<Item = Option<usize>>, count: usize) -> Result<Vec<usize>, usize> {
    let mut positions = vec![None; count];
    for (position, value) in values.enumerate() {
        if let Some(value) = value {
            positions[value] = Some(position);
        }
    }
    positions.into_iter().enumerate().map(|(value, position)| position.ok_or(value)).collect()
}
