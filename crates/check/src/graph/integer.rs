//! The integer form, whose products the certificate gives.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use certreach_model::dense::Piece;
use certreach_model::{Certificate, Index, Instance, Separator, Symbol, Vertex, narrow};

use super::bit_matrices::Matrices;
use super::bound::Bound;
use super::claim::{Expectation, prove};
use super::dictionary::Dictionary;
use super::pair_list::PairList;
use crate::options::Options;
use crate::products::{Equation, Method, WrongRow, support};
use crate::verdict::{DenseRejection, Failure, Rejection, Verified};

/// A check of a certificate with an integer separator, whose products are streamed into it.
///
/// A randomized check holds the Boolean matrices and some vectors, and never a product.
pub struct IntegerCheck<'i, 'c> {
    instance: &'i Instance,
    matrices: Matrices<'c>,
    method: Method,
    options: Options,
    /// The products that are yet to begin.
    missing: BTreeSet<&'c [Symbol]>,
    /// The equations of those whose left factor has begun.
    waiting: BTreeMap<&'c [Symbol], Equation>,
    begun: bool,
    /// The product that rows belong to, unless no rule needs it.
    current: Option<Product<'c>>,
    /// A failure stands, whatever comes after it.
    status: Result<(), Failure>,
}

struct Product<'c> {
    prefix: &'c [Symbol],
    equation: Equation,
    /// The last row, in the certificate's numbers.
    last: Option<(Option<Index>, Vertex)>,
    /// The layer and source of each later row that may be nonzero.
    due: VecDeque<(usize, Vertex)>,
}

impl<'i: 'c, 'c> IntegerCheck<'i, 'c> {
    /// Starts the check of a certificate whose separator is dense. Work runs on the current rayon
    /// pool.
    pub fn new(
        instance: &'i Instance,
        certificate: &'c Certificate,
        method: Method,
        options: &Options,
    ) -> Result<Self, Failure> {
        let Some(Separator::Dense(separator)) = &certificate.separator else {
            return Err(DenseRejection::NoMatrices.into());
        };
        let matrices = Matrices::new(Dictionary::new(instance, certificate), separator)?;
        let missing = matrices.prefixes.keys().copied().filter(|it| it.len() > 1).collect();
        let (options, (waiting, begun, current)) = (options.clone(), Default::default());
        let status = Ok(());
        Ok(Self { instance, matrices, method, options, missing, waiting, begun, current, status })
    }

    /// Checks the next piece.
    pub fn take(&mut self, piece: Piece) -> Result<(), Failure> {
        self.status = self.status.clone().and_then(|()| self.step(piece));
        self.status.clone()
    }

    /// Ends the products, and decides as [`check`](crate::check) does.
    pub fn finish(self, expectation: &Expectation) -> Result<Verified, Failure> {
        self.prove(expectation).map(|(verified, _)| verified)
    }

    /// Ends the products, and goes on as [`PairList::new`] does.
    pub fn into_pair_list(self, expectation: &Expectation) -> Result<PairList<'i>, Failure> {
        let (instance, budget) = (self.instance, self.options.budget.clone());
        PairList::of_proof(instance, self.prove(expectation)?, expectation, budget)
    }

    fn prove(mut self, expectation: &Expectation) -> Result<(Verified, Option<Bound>), Failure> {
        self.status.clone()?;
        self.end()?;
        if let Some(prefix) = self.missing.first() {
            return Err(DenseRejection::MissingProduct(self.matrices.spell(prefix)).into());
        }
        let (names, rows) = (&self.matrices.names, self.matrices.start_rows(&self.options.budget)?);
        let (verified, bound) = prove(names, Some(rows), expectation, &self.options)?;
        Ok((verified.with_error(self.method.error_exponent()), bound))
    }

    fn step(&mut self, piece: Piece) -> Result<(), Failure> {
        self.options.budget.check()?;
        match piece {
            Piece::Product(factors) => self.end().and_then(|()| self.begin(factors)),
            Piece::Row { .. } if !self.begun => Err(DenseRejection::StrayRow.into()),
            Piece::Row { index, source, entries } => {
                let Some(mut product) = self.current.take() else { return Ok(()) };
                self.check_row(&mut product, index, source, entries)?;
                self.current = Some(product);
                Ok(())
            }
            _ => Err(Rejection::Unsupported("product").into()),
        }
    }

    fn begin(&mut self, factors: &[Symbol]) -> Result<(), Failure> {
        self.begun = true;
        let matrices = &self.matrices;
        let symbols = factors.iter().map(|&factor| matrices.names.symbols.find(factor.0));
        let symbols: Option<Vec<Symbol>> = symbols.collect::<Result<_, _>>()?;
        let known = symbols.and_then(|symbols| matrices.prefixes.get_key_value(&*symbols));
        let Some((&prefix @ &[first, .., last], needs)) = known else { return Ok(()) };
        let new = |prefix: &[Symbol]| {
            let right = matrices.of(prefix[prefix.len() - 1]);
            Equation::new(right, matrices.layer_count(prefix), self.method)
        };
        let mut equation = match (self.missing.remove(prefix), self.waiting.remove(prefix)) {
            (true, Some(equation)) => equation,
            (true, None) if prefix.len() == 2 => {
                let (mut equation, left) = (new(prefix)?, matrices.of(first));
                let mut entries = vec![0; matrices.size()];
                for (layer, rows) in left.iter().enumerate() {
                    for (row, &source) in rows.sources.iter().enumerate() {
                        self.options.budget.check()?;
                        entries.fill(0);
                        rows.bits.ones(row).for_each(|column| entries[column] = 1);
                        equation.add_left(matrices.of(last), (layer, left.len()), source, &entries);
                    }
                }
                equation
            }
            _ => return Err(DenseRejection::MisplacedProduct(matrices.spell(prefix)).into()),
        };
        let due = equation.evaluate(matrices.of(last), &self.options.budget)?.into();
        for &longer in &needs.longer {
            self.waiting.insert(longer, new(longer)?);
        }
        self.current = Some(Product { prefix, equation, last: None, due });
        Ok(())
    }

    fn check_row(
        &mut self,
        product: &mut Product,
        index: Option<Index>,
        source: Vertex,
        entries: &[u32],
    ) -> Result<(), Failure> {
        let (matrices, prefix) = (&self.matrices, product.prefix);
        let (layer, kept) = (matrices.layer(prefix, index)?, matrices.vertex(source)?);
        let width = matrices.names.certificate.vertices.len();
        if entries.len() != width {
            return Err(matrices.misshapen(prefix, "a row needs one entry for each vertex"));
        }
        if product.last.replace((index, source)) >= product.last {
            return Err(matrices.misshapen(prefix, "its rows do not ascend"));
        }
        let (Some(layer), Some(source)) = (layer, kept) else { return Ok(()) };
        let entries = &*matrices.kept_columns(entries);

        let most = narrow(width * width);
        if entries.iter().fold(false, |beyond, &entry| beyond | (entry > most)) {
            let (column, &entry) =
                entries.iter().enumerate().max_by_key(|it| it.1).unwrap_or((0, &0));
            let place = matrices.place(prefix, layer, source, Some(column));
            let matrix = matrices.spell(prefix);
            return Err(DenseRejection::OutOfRange { matrix, place, entry, most }.into());
        }
        self.pass_to(product, Some((layer, source)))?;
        self.require_equal(product, layer, source, entries)?;
        let needs = &matrices.prefixes[prefix];
        if !needs.heads.is_empty() {
            matrices.require_row(prefix, layer, source, &support(entries).collect::<Vec<_>>())?;
        }

        // From the fourth symbol on the left factor is `bool` of this one, which keeps the range.
        let flat = prefix.len() > 2 && !needs.longer.is_empty();
        let flat: Option<Vec<u32>> = flat.then(|| entries.iter().map(|&it| it.min(1)).collect());
        for &longer in &needs.longer {
            let equation = self.waiting.get_mut(longer).expect("it was made when this one began");
            let (right, layers) = (matrices.of(longer[prefix.len()]), matrices.layer_count(prefix));
            equation.add_left(right, (layer, layers), source, flat.as_deref().unwrap_or(entries));
        }
        Ok(())
    }

    fn end(&mut self) -> Result<(), Failure> {
        self.current.take().map_or(Ok(()), |mut product| self.pass_to(&mut product, None))
    }

    /// The rows that the certificate leaves out before `next`, or before the end, must be zero.
    fn pass_to(&self, product: &mut Product, next: Option<(usize, Vertex)>) -> Result<(), Failure> {
        while let Some(&row) = product.due.front().filter(|&&row| next.is_none_or(|it| row <= it)) {
            product.due.pop_front();
            if Some(row) != next {
                self.options.budget.check()?;
                self.require_equal(product, row.0, row.1, &vec![0; self.matrices.size()])?;
            }
        }
        Ok(())
    }

    /// `M_α · M_Z = M_αZ`, for one row.
    fn require_equal(
        &self,
        product: &Product,
        layer: usize,
        source: Vertex,
        entries: &[u32],
    ) -> Result<(), DenseRejection> {
        product.equation.compare(layer, source, entries).map_err(|WrongRow(column)| {
            let (left, right) = product.prefix.split_at(product.prefix.len() - 1);
            let [factor, right, whole] =
                [left, right, product.prefix].map(|it| self.matrices.spell(it));
            let factor = if left.len() > 2 { format!("bool({factor})") } else { factor };
            let place = self.matrices.place(product.prefix, layer, source, column);
            DenseRejection::Fails { condition: format!("{factor} · {right} = {whole}"), place }
        })
    }
}
