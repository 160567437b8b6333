//! What the cells of a header say about their columns.

use super::Fields;

/// What a column holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Source,
    Target,
    Label,
    Index,
}

/// The names of an edge's two ends, in lower case and without punctuation, by rank. Vertices are
/// often called as in the last rank, and so are columns of times and offsets.
#[rustfmt::skip]
const ENDS: [&[[&str; 2]]; 3] = [
    &[["u", "v"], ["source", "target"], ["from", "to"], ["src", "dst"], ["subject", "object"],
      ["source", "sink"]],
    &[["src", "dest"], ["src", "tgt"], ["source", "destination"], ["origin", "destination"],
      ["sourceid", "targetid"], ["fromid", "toid"], ["srcid", "dstid"], ["srcvid", "dstvid"],
      ["startid", "endid"], ["sourcenode", "targetnode"], ["fromnode", "tonode"],
      ["startnode", "endnode"], ["fromnodeid", "tonodeid"], ["sourcevertex", "targetvertex"],
      ["fromvertex", "tovertex"], ["node1", "node2"], ["vertex1", "vertex2"]],
    &[["start", "end"], ["s", "t"], ["s", "o"]],
];

/// An earlier name wins.
#[rustfmt::skip]
const LABELS: [&str; 14] = [
    "label", "edgelabel", "lbl", "predicate", "relation", "relationship", "rel", "edgetype", "type",
    "kind", "symbol", "terminal", "interaction", "p",
];
const INDEXES: [&str; 7] = ["index", "idx", "labelindex", "callsite", "site", "field", "i"];

impl Role {
    pub(crate) const ALL: [Self; 4] = [Self::Source, Self::Target, Self::Label, Self::Index];

    pub(crate) fn noun(self) -> &'static str {
        ["source", "target", "label", "index"][self as usize]
    }

    /// The role that a header cell, an attribute or a `--columns` entry names.
    pub(crate) fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|role| role.rank(name).is_some())
    }

    /// How well `name` names this role, where less is better.
    pub(crate) fn rank(self, name: &str) -> Option<usize> {
        let simple = simplified(name);
        let rank = match self {
            Self::Label => LABELS.iter().position(|known| *known == simple),
            Self::Index => INDEXES.iter().position(|known| *known == simple),
            end => ENDS.iter().position(|pairs| pairs.iter().any(|it| it[end as usize] == simple)),
        }?;
        Some(if is_reserved(name) { 0 } else { rank + 1 })
    }

    /// The columns of `header` that name this role, the best first.
    pub(super) fn columns(self, header: &Fields) -> Vec<usize> {
        let mut columns: Vec<usize> = (0..header.len()).collect();
        columns.retain(|&at| self.rank(header.get(at)).is_some());
        columns.sort_by_cached_key(|&at| self.rank(header.get(at)));
        columns
    }
}

/// `From Node`, `from_node` and `~fromNode` are one name. `s'` and `-s` are not `s`.
///
/// Neo4j writes `name:START_ID(Space)` for a column of its own, and `name:int` for a property.
pub(crate) fn simplified(name: &str) -> String {
    let name = &*crate::names::looks(name);
    let parts = name.split_once(':').map(|(own, kind)| (own, kind.split(['(', '{']).next()));
    let name = match parts {
        Some((_, Some(kind @ ("START_ID" | "END_ID" | "TYPE" | "ID"))) | ("", Some(kind))) => kind,
        Some((own, Some("string" | "String" | "int" | "Int" | "long" | "Long"))) => own,
        _ => name.strip_prefix('~').unwrap_or(name),
    };
    name.split([' ', '_']).collect::<String>().to_lowercase()
}

/// Whether a graph database marks the column as its own, and as none of the user's properties.
pub(crate) fn is_reserved(name: &str) -> bool {
    name.starts_with([':', '~', '_'])
        || [":START_ID", ":END_ID", ":TYPE", ":ID"].iter().any(|mark| name.contains(mark))
}

/// The `Person` of Neo4j's `:START_ID(Person)`.
pub(crate) fn id_space(name: &str) -> Option<&str> {
    name.split_once("_ID(")?.1.split(')').next()
}

/// Whether these are customary names of two columns, and unlikely ones of two vertices.
pub(super) fn are_customary(ends: [&str; 2]) -> bool {
    let [source, target] = ends.map(simplified);
    ends.into_iter().all(is_reserved)
        || (target != "sink" && ENDS[..2].iter().any(|rank| rank.contains(&[&source, &target])))
}

/// The best choices of a source and a target column. With more than one, the header does not say.
pub(super) fn best_ends(header: &Fields) -> Vec<[usize; 2]> {
    let [sources, targets] = [Role::Source, Role::Target].map(|role| role.columns(header));
    let rank = |ends: &[usize; 2]| {
        let cells = ends.map(|at| header.get(at));
        let [source, target] = cells.map(simplified);
        let paired = ENDS.iter().position(|rank| rank.contains(&[&source, &target]));
        (!cells.into_iter().all(is_reserved), paired.unwrap_or(ENDS.len()))
    };
    let few = |columns: Vec<usize>| columns.into_iter().take(16);
    let targets = few(targets);
    let mut choices: Vec<_> =
        few(sources).flat_map(|u| targets.clone().map(move |v| [u, v])).collect();
    let best = choices.iter().map(rank).min();
    choices.retain(|ends| Some(rank(ends)) == best);
    choices
}
