//! Which column holds what: by default, by a header, or by the user's word.

use std::fmt;
use std::str::FromStr;

use super::Fields;
pub(super) use super::column_names::Role;
use super::column_names::{best_ends, simplified};
use crate::{Diagnostic, excerpt};

/// The order of a table's columns, as `--columns` gives it.
///
/// Either by position, as in `u,label,v` or `_,u,v,label,index`, where `_` is a column to skip;
/// or by the header's own names, as in `u=caller,v=callee,label=kind`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Columns(pub(super) Choice);

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Choice {
    Positions(Layout),
    Names(Vec<(Role, String)>),
}

impl Columns {
    /// The name that is given for `role`, in lower case and without punctuation.
    pub(crate) fn name_of(&self, role: Role) -> Option<&str> {
        let Choice::Names(names) = &self.0 else { return None };
        names.iter().find(|(key, _)| *key == role).map(|(_, name)| &**name)
    }

    /// The columns that are given by position.
    pub(crate) fn layout(&self) -> Option<Layout> {
        if let Choice::Positions(layout) = self.0 { Some(layout) } else { None }
    }
}

impl FromStr for Columns {
    type Err = Diagnostic;

    fn from_str(text: &str) -> Result<Self, Diagnostic> {
        let fail = |message: String| {
            Diagnostic::error(message).with_help(
                "give the columns in order, as in `u,label,v`, with `_` for one to skip; \
                 or by header name, as in `u=caller,v=callee,label=kind`",
            )
        };
        let mut layout = Layout { positions: [None; 4], width: text.split(',').count() };
        let mut names = Vec::new();
        for (position, entry) in text.split(',').map(str::trim).enumerate() {
            let (key, name) = entry.split_once('=').unwrap_or((entry, ""));
            if key == "_" {
                continue;
            }
            let role = Role::named(key)
                .ok_or_else(|| fail(format!("{} is not u, v, label or index", excerpt(key))))?;
            if layout.positions[role as usize].replace(position).is_some() {
                return Err(fail(format!("the {} column is given twice", role.noun())));
            }
            names.extend((!name.is_empty()).then(|| (role, simplified(name))));
        }
        if let Some(role) = Role::ALL[..2].iter().find(|&&role| layout.position(role).is_none()) {
            return Err(fail(format!("the {} column is missing", role.noun())));
        }
        match names.len() {
            0 => Ok(Self(Choice::Positions(layout))),
            count if count == layout.width => Ok(Self(Choice::Names(names))),
            _ => Err(fail("columns are given both by position and by name".to_owned())),
        }
    }
}

/// Where each role's column is, and how many columns a row may have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Layout {
    positions: [Option<usize>; 4],
    pub(super) width: usize,
}

impl Layout {
    /// `u v label [index]`.
    pub(crate) const EDGES: Self =
        Self { positions: [Some(0), Some(1), Some(2), Some(3)], width: 4 };
    /// `u v [index]`, in a file that is named after its label.
    pub(crate) const UNLABELLED: Self =
        Self { positions: [Some(0), Some(1), None, Some(2)], width: 3 };
    /// `u v`.
    pub(crate) const PAIRS: Self = Self { positions: [Some(0), Some(1), None, None], width: 2 };

    /// The layout that `row` gives as a header, with a column for each role that it names.
    pub(super) fn of_header(row: &Fields, chosen: Option<&[(Role, String)]>) -> Self {
        let ends = best_ends(row).first().copied();
        let find = |name: &str| row.iter().position(|cell| simplified(cell) == name);
        let positions = Role::ALL.map(|role| match (chosen, role) {
            (Some(names), _) => find(&names.iter().find(|(key, _)| *key == role)?.1),
            (None, Role::Source | Role::Target) => ends.map(|ends| ends[role as usize]),
            (None, _) => role.columns(row).first().copied(),
        });
        Self { positions, width: row.len() }
    }

    /// This layout, with an optional index after its columns if `default` has one and it has none.
    pub(super) fn with_index_as_in(mut self, default: Self) -> Self {
        if self.position(Role::Index).is_none() && default.position(Role::Index).is_some() {
            self.positions[Role::Index as usize] = Some(self.width);
            self.width += 1;
        }
        self
    }

    pub(crate) fn position(&self, role: Role) -> Option<usize> {
        self.positions[role as usize]
    }

    pub(super) fn place(&mut self, role: Role, position: usize) {
        self.positions[role as usize] = Some(position);
    }

    pub(super) fn agrees(&self, other: &Self, role: Role) -> bool {
        self.position(role) == other.position(role)
    }

    /// The field of `row` that has this role, which is empty if there is none.
    pub(crate) fn field<'a>(&self, row: &'a Fields, role: Role) -> &'a str {
        self.position(role).map_or("", |position| row.get(position))
    }

    pub(crate) fn ends<'a>(&self, row: &'a Fields) -> [&'a str; 2] {
        [Role::Source, Role::Target].map(|role| self.field(row, role))
    }

    /// The roles that no row may leave empty.
    pub(super) fn required_roles(&self) -> impl Iterator<Item = Role> {
        Role::ALL[..3].iter().copied().filter(|&role| self.position(role).is_some())
    }

    /// The fewest fields that a row may have.
    pub(super) fn required(&self) -> usize {
        self.positions[..3].iter().flatten().max().map_or(0, |last| last + 1)
    }

    pub(super) fn fits(&self, row: &Fields) -> bool {
        (self.required()..=self.width).contains(&row.len())
    }

    /// 3 if the columns start as `u v label`, and 4 if an index comes next.
    pub(crate) fn usual_width(&self) -> Option<usize> {
        let usual = self.positions.iter().zip(0..).take_while(|&(&at, usual)| at == Some(usual));
        Some(usual.count()).filter(|&width| width >= 3)
    }
}

impl fmt::Display for Layout {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = |column| match self.positions.iter().position(|&at| at == Some(column)) {
            Some(3) if column >= self.required() => "[index]",
            Some(role) => ["u", "v", "label", "index"][role],
            None => "_",
        };
        out.write_str(&(0..self.width).map(name).collect::<Vec<_>>().join(" "))
    }
}
