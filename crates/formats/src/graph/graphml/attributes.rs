//! The attributes of a GraphML file's edges, and which of them give the label and the index.

use certreach_model::Names;
use foldhash::HashMap;

use crate::account::undecided;
use crate::graph::document::Tally;
use crate::graph::{GraphFile, When};
use crate::table::{Role, simplified};
use crate::{Columns, Diagnostic, excerpt};

/// Places a diagnostic at the edge of this number.
type Locate<'a> = &'a dyn Fn(Diagnostic, usize) -> Diagnostic;

/// A table with a row for each edge. Keys of one name share a column.
#[derive(Default)]
pub(super) struct Attributes {
    /// The columns, named as `--columns` compares them.
    names: Names,
    columns: Vec<Column>,
    keys: HashMap<String, usize>,
    values: Names,
}

#[derive(Default)]
struct Column {
    default: Option<u32>,
    /// Each an edge's number and a value.
    cells: Vec<(usize, u32)>,
    first_offset: usize,
}

impl Attributes {
    /// Declares a key. Returns whether that agrees with what is known of it.
    pub(super) fn declare(&mut self, key: &str, name: &str, default: &str) -> bool {
        let column = self.column(name);
        let default = (!default.is_empty()).then(|| self.values.intern(default));
        *self.keys.entry(key.to_owned()).or_insert(column) == column
            && default.is_none_or(|it| *self.columns[column].default.get_or_insert(it) == it)
    }

    /// The column of a key. One that is not declared is its own name.
    pub(super) fn keyed(&mut self, key: &str) -> usize {
        if !self.keys.contains_key(key) {
            self.declare(key, key, "");
        }
        self.keys[key]
    }

    pub(super) fn column(&mut self, name: &str) -> usize {
        let column = self.names.intern(&simplified(name)) as usize;
        self.columns.resize_with(self.names.len(), Column::default);
        column
    }

    pub(super) fn add(&mut self, edge: usize, column: usize, value: &str, offset: usize) {
        let column = &mut self.columns[column];
        if column.cells.is_empty() {
            column.first_offset = offset;
        }
        column.cells.push((edge, self.values.intern(value.trim())));
    }

    /// The label and the index of each of the `edges`.
    pub(super) fn choose(
        &self,
        edges: usize,
        given: Option<&Columns>,
        locate: Locate,
        skipped: &mut Tally,
        file: &mut GraphFile,
    ) -> Result<[Vec<Option<&str>>; 2], Diagnostic> {
        let filled: Vec<usize> =
            (0..self.columns.len()).filter(|&it| self.texts(it).next().is_some()).collect();
        let those = |test: &dyn Fn(&str, usize) -> bool| -> Vec<usize> {
            filled.iter().copied().filter(|&it| test(self.name(it), it)).collect()
        };
        let refuse = |message: &str| {
            let names: Vec<String> =
                filled.iter().take(20).map(|&it| excerpt(self.name(it))).collect();
            let help = match names.join(", ") {
                names if names.is_empty() => {
                    "give the edges an attribute called `label`".to_owned()
                }
                names => format!("{}, with one of {names}", flag(Role::Label, "NAME")),
            };
            Err(locate(Diagnostic::error(message).with_help(help), 0))
        };
        let named = |role| given.and_then(|it| it.name_of(role));
        if given.is_some()
            && [Role::Source, Role::Target].map(named) != [Some("source"), Some("target")]
        {
            return refuse("for GraphML, --columns can name only the label and the index");
        }
        let [label, index] = [Role::Label, Role::Index]
            .map(|role| named(role).map(|name| those(&|it, _| it == name)));
        if [&label, &index].into_iter().flatten().any(Vec::is_empty) {
            return refuse("--columns names an attribute that no edge has");
        }
        let plain = those(&|name, _| matches!(name, "label" | "labele" | "edgelabel"));
        let likely = those(&|name, _| Role::named(name) == Some(Role::Label));
        let is_word = |text: &str| {
            text.parse::<f64>().is_err() && text.to_lowercase().parse::<bool>().is_err()
        };
        let mut worded = those(&|name, it| {
            !matches!(name, "id" | "edgeid" | "color")
                && Role::named(name).is_none()
                && self.texts(it).any(is_word)
        });
        worded.truncate(usize::from(worded.len() == 1));
        let labels =
            label.or_else(|| [plain, likely.clone(), worded].into_iter().find(|it| !it.is_empty()));
        let labels = match labels {
            None if edges > 0 => {
                return refuse("no attribute of the edges is known to be their label");
            }
            labels => labels.unwrap_or_default(),
        };
        let indexes = index.unwrap_or_else(|| {
            those(&|name, it| Role::named(name) == Some(Role::Index) && !labels.contains(&it))
        });

        for (position, column) in self.columns.iter().enumerate() {
            if labels.contains(&position) {
                file.details.push(("label attribute", self.name(position).to_owned()));
            } else if indexes.contains(&position) {
                file.details.push(("index attribute", self.name(position).to_owned()));
            } else {
                skipped.add("edge attribute", column.first_offset, column.cells.len());
            }
        }
        // A label that the grammar asks for may stand only in an attribute that was passed over.
        for rival in
            likely.into_iter().filter(|it| named(Role::Label).is_none() && !labels.contains(it))
        {
            let doubt = locate(self.either(Role::Label, [labels[0], rival]), 0);
            let texts: std::collections::BTreeSet<&str> = self.texts(rival).collect();
            texts.into_iter().for_each(|text| file.doubt(text, When::Missed, doubt.clone()));
        }
        Ok([
            self.merged(Role::Label, &labels, edges, locate)?,
            self.merged(Role::Index, &indexes, edges, locate)?,
        ])
    }

    /// Each edge's value in these `columns`, which must agree wherever several have one.
    fn merged(
        &self,
        role: Role,
        columns: &[usize],
        edges: usize,
        locate: Locate,
    ) -> Result<Vec<Option<&str>>, Diagnostic> {
        let mut found: Vec<Option<(usize, &str)>> = vec![None; edges];
        for &column in columns {
            let Column { default, cells, .. } = &self.columns[column];
            let mut defaults = vec![*default; edges];
            cells.iter().for_each(|&(edge, _)| defaults[edge] = None);
            let defaults =
                defaults.into_iter().enumerate().filter_map(|(edge, it)| Some((edge, it?)));
            let texts = cells
                .iter()
                .copied()
                .chain(defaults)
                .map(|(edge, it)| (edge, self.values.name(it)));
            for (edge, text) in texts.filter(|(_, text)| !text.is_empty()) {
                let (earlier, known) = *found[edge].get_or_insert((column, text));
                if known != text && earlier != column {
                    return Err(locate(self.either(role, [earlier, column]), edge));
                } else if known != text {
                    let message = format!(
                        "the edge's {} is both {} and {}",
                        role.noun(),
                        excerpt(known),
                        excerpt(text)
                    );
                    return Err(locate(
                        Diagnostic::error(message).with_help("write an edge for each"),
                        edge,
                    ));
                }
            }
        }
        Ok(found.into_iter().map(|it| Some(it?.1)).collect())
    }

    fn either(&self, role: Role, columns: [usize; 2]) -> Diagnostic {
        let [one, other] = columns.map(|it| (excerpt(self.name(it)), flag(role, self.name(it))));
        undecided(
            &format!("the attribute for the {}", role.noun()),
            [(&one.0, &one.1), (&other.0, &other.1)],
        )
    }

    fn name(&self, column: usize) -> &str {
        self.names.name(certreach_model::narrow(column))
    }

    fn texts(&self, column: usize) -> impl Iterator<Item = &str> {
        let Column { default, cells, .. } = &self.columns[column];
        let values = cells.iter().map(|cell| cell.1).chain(*default);
        values.map(|value| self.values.name(value)).filter(|text| !text.is_empty())
    }
}

fn flag(role: Role, name: &str) -> String {
    format!("pass --columns u=source,v=target,{}={name}", role.noun())
}
