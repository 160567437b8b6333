//! The certificate of a separator that is divided among processes, a section at a time.

use certreach_model::{
    Index, Instance, Limit, Lists, Row, Section, Selection, SetId, Symbol, Vertex, narrow,
};

use super::{Bound, Writer};
use crate::divided::{GHOST, Numbered, Post, Territory, in_order, push_list, take, take_list};
use crate::marks::Marks;
use crate::options::Options;

/// How many rows of one symbol some processes have, and whether one of them has an index.
#[derive(Clone, Copy, Default)]
struct Extent {
    rows: u32,
    indexed: bool,
    /// The rows of the processes before this one.
    before: u32,
}

/// Gives `write` in process 0 the sections of the claim that no pair of a selection is missing. The
/// rows have local vertices and sets.
pub(crate) fn write_sections(
    (instance, selection): (&Instance, &Selection),
    territory: &Territory,
    (dag, rows): (&Numbered, Vec<Bound>),
    options: &Options,
    write: &mut dyn FnMut(Section),
) -> Result<(), Limit> {
    let by_symbol = rows.iter().map(|&row| (row.symbol.position(), row));
    let by_symbol = Lists::grouped(instance.grammar().symbols().len(), by_symbol);
    drop(rows);
    let extents = extents(territory, &by_symbol)?;
    let matrices = || (0..).map(Symbol).zip(&extents).filter(|(_, extent)| extent.rows > 0);

    let mut writer = Writer::new(instance, &options.stats);
    name_all(&mut writer, territory, dag, by_symbol.items())?;
    let symbols: Vec<Symbol> = matrices().map(|(symbol, _)| writer.symbol(symbol)).collect();
    let [vertices, indexes] = [&writer.vertices, &writer.indexes].map(|table| table.ids.clone());
    let head = writer.claim_no_pair_missing(selection);
    if territory.process() == 0 {
        write(Section::Head {
            certificate: &head,
            sets: dag.total as usize,
            matrices: symbols.len(),
        });
    }
    drop(head);

    let vertex = |global: u32| Vertex(vertices[global as usize] - 1);
    let (window, mut members, mut children) = (options.tuning.window, Vec::new(), Vec::new());
    dag.stream(
        (territory, window),
        0..1,
        |_| Some(0),
        |own, below| {
            members.extend(own.iter().copied().map(vertex));
            members.sort_unstable();
            members.dedup();
            children.extend(below.iter().copied().map(SetId));
            children.sort_unstable_by_key(|&child| std::cmp::Reverse(child));
            children.dedup();
            write(Section::Set(&members, &children));
            members.clear();
            children.clear();
        },
    )?;

    let total = extents.iter().try_fold(0_u32, |total, it| total.checked_add(it.rows));
    let mut start = 0;
    let numbered = by_symbol.iter().zip(&extents).flat_map(|(rows, extent)| {
        start += extent.rows;
        (start - extent.rows + extent.before..).zip(rows)
    });
    let mut numbered = numbered.peekable();
    let send = |end: u32, post: &mut Post| {
        while let Some((number, row)) = numbered.next_if(|&(number, _)| number < end) {
            let index = row.index.map_or(u32::MAX, |index| index.0);
            post.to(0).extend([
                number,
                index,
                territory.global(row.source).0,
                dag.numbers[row.set],
            ]);
        }
    };
    let (mut matrices, mut left) = (matrices().map(|it| it.1).zip(symbols), 0);
    in_order(territory, (total.ok_or(Limit::Size)?, window), send, |words| {
        if left == 0 {
            let (&Extent { rows, indexed, .. }, symbol) = matrices.next().ok_or(Limit::Team)?;
            write(Section::Matrix { symbol, rows: rows as usize, indexed });
            left = rows;
        }
        left -= 1;
        let [index, source, set] = take(words)?;
        let index = indexes.get(index as usize).map(|id| Index(id - 1));
        write(Section::Row(Row { index, source: vertex(source), set: SetId(set) }));
        Ok(())
    })
}

/// The extent of each symbol's rows in all processes.
fn extents(territory: &Territory, by_symbol: &Lists<Bound>) -> Result<Vec<Extent>, Limit> {
    let own =
        |rows: &[Bound]| [narrow(rows.len()), rows.iter().any(|it| it.index.is_some()).into()];
    let mut extents = vec![Extent::default(); by_symbol.len()];
    for (from, words) in
        territory.broadcast(by_symbol.iter().flat_map(own).collect())?.iter().enumerate()
    {
        for (extent, &[rows, indexed]) in extents.iter_mut().zip(words.as_chunks().0) {
            extent.before = if from == territory.process() { extent.rows } else { extent.before };
            extent.rows = extent.rows.checked_add(rows).ok_or(Limit::Size)?;
            extent.indexed |= indexed != 0;
        }
    }
    Ok(extents)
}

/// Has the writer of process 0 name each vertex and index that any process's sets or rows mention.
/// The sets decide the order of each process's vertices.
fn name_all(
    writer: &mut Writer,
    territory: &Territory,
    dag: &Numbered,
    rows: &[Bound],
) -> Result<(), Limit> {
    let (mut post, mut seen) = (Post::new(territory), Marks::default());
    let mentioned =
        dag.local.members.items().iter().copied().chain(rows.iter().map(|it| it.source));
    let own = mentioned.filter(|it| *it != GHOST && seen.insert(it.position()));
    push_list(post.to(0), own.map(|vertex| territory.global(vertex).0));
    let (indexes, mut seen) = (rows.iter().filter_map(|row| row.index), Marks::default());
    post.to(0).extend(indexes.filter(|index| seen.insert(index.position())).map(|index| index.0));
    for parcel in post.swap()?.iter().filter(|parcel| !parcel.is_empty()) {
        let mut words = &parcel[..];
        take_list(&mut words)?.iter().for_each(|&vertex| _ = writer.vertex(Vertex(vertex)));
        words.iter().for_each(|&index| _ = writer.index(Some(Index(index))));
    }
    Ok(())
}
