//! A certificate's ids in the terms of the question. The two agree on names and nothing else.

use certreach_model::Names;

use crate::verdict::Fault;

/// One table of a certificate, with what each of its names stands for.
#[derive(Clone)]
pub(crate) struct Naming<'a, T> {
    table: &'static str,
    /// Lists of names that are numbered end to end, each with the kind of thing that it names.
    lists: Vec<(&'static str, &'a Names)>,
    found: Vec<Option<T>>,
}

impl<'a, T: Copy> Naming<'a, T> {
    /// `find` looks a name up in the question.
    pub fn new(
        table: &'static str,
        kind: &'static str,
        names: &'a Names,
        find: impl Fn(&str) -> Option<T>,
    ) -> Self {
        Self { table, lists: Vec::new(), found: Vec::new() }.then(kind, names, find)
    }

    /// Ids that have no names. None that stands for nothing may be required.
    pub fn unnamed(table: &'static str, found: Vec<Option<T>>) -> Self {
        Self { table, lists: Vec::new(), found }
    }

    /// Gives the next ids to names of another kind.
    pub fn then(
        mut self,
        kind: &'static str,
        names: &'a Names,
        find: impl Fn(&str) -> Option<T>,
    ) -> Self {
        self.lists.push((kind, names));
        self.found.extend(names.iter().map(find));
        self
    }

    /// What each id stands for, or `None` if the question lacks its name.
    pub fn found(&self) -> &[Option<T>] {
        &self.found
    }

    /// The same for one id, which the certificate must define.
    #[inline]
    pub fn find(&self, id: u32) -> Result<Option<T>, Fault> {
        defined(self.table, id, self.found.len()).map(|at| self.found[at])
    }

    /// What an id stands for. The question must have its name.
    #[inline]
    pub fn require(&self, id: u32) -> Result<T, Fault> {
        self.find(id)?.ok_or_else(|| {
            let names =
                self.lists.iter().flat_map(|&(kind, it)| it.iter().map(move |it| (kind, it)));
            let (kind, name) = { names }.nth(id as usize).expect("the id is defined");
            Fault::Unknown { kind, name: name.to_owned() }
        })
    }
}

/// The position that `id` stands for in a table of `length` entries.
#[inline]
pub(crate) fn defined(table: &'static str, id: u32, length: usize) -> Result<usize, Fault> {
    if (id as usize) < length { Ok(id as usize) } else { Err(Fault::Undefined { table, id }) }
}
