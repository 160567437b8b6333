//! All pairs, on processes that divide the graph, the product and the sets by their vertices.
//!
//! Each process saturates its `territory` with the one engine, which trades with the others at its
//! border, and condenses its own product. The sets are then put in one `order`, in which they
//! `stream` past whoever needs them: process 0 writes them to the certificate, and each process
//! keeps what it needs to count the pairs that end at its own vertices.

mod order;
mod post;
mod stream;
mod territory;

use certreach_model::{
    Instance, Limit, Names, Part, Section, Selection, Team, TerminalEdge, Vertex,
};

pub(crate) use order::{GHOST, Numbered};
pub(crate) use post::{Post, in_order, push_list, take, take_list};
pub(crate) use territory::Territory;

use crate::certify::{self, Bound};
use crate::ids::{Class, NodeId};
use crate::options::Options;
use crate::pairs::{Pairs, Selected};
use crate::product::{AtHome, Edges};
use crate::rewrite::{Purpose, Rewritten};
use crate::run::Run;
use crate::saturate::Links;
use crate::sets::{Sets, SourceRow};

/// One process's part of the reachable pairs of a selection.
///
/// Every process of the team must make the same calls. Each needs only the edges of its [`Part`].
pub struct Divided<'a> {
    instance: &'a Instance,
    selection: &'a Selection,
    /// Without the team, among which the engine would divide the columns.
    options: Options,
    territory: Territory,
    dag: Numbered,
    /// The sources here, and the rows of the separator. They have local vertices and sets.
    sources: Vec<SourceRow>,
    bounds: Vec<Bound>,
}

impl<'a> Divided<'a> {
    /// Solves, and finds the rows of a separator too if it `certifies`. The instance is left with
    /// its names and its grammar alone.
    pub fn solve(
        instance: &'a mut Instance,
        selection: &'a Selection,
        certifies: bool,
        options: &Options,
    ) -> Result<Self, Limit> {
        let vertices = instance.graph().vertices().len();
        let territory = Territory::new(vertices, options);
        let options = Options { team: Team::default(), ..options.clone() };
        let mut sources: Vec<Vertex> = match &selection.sources {
            Some(sources) => sources.iter().map(|&it| territory.local(it)).collect(),
            None => (0..territory.own()).map(Vertex::at).collect(),
        };
        sources.retain(|source| source.position() < territory.own());
        sources.sort_unstable();
        sources.dedup();

        let edges = own_edges(instance, &territory, &options)?;
        let names = packed(&instance.hollow(Names::default()));
        let grammar = instance.grammar();
        let purpose = if certifies { Purpose::Certificates } else { Purpose::Answers };
        let rewritten = Rewritten::new(grammar, purpose, &options.stats);
        let Run { mut saturation, roots } = Run::new(&rewritten, &edges, &sources, false, &options);
        saturation.confine(&territory);
        // Walks start at the sources of other processes too.
        let all = selection.sources.is_none().then_some(0..vertices).into_iter().flatten();
        all.for_each(|vertex| saturation.product.note_visit(Vertex::at(vertex)));
        saturation.finish()?;
        let wanted = sources.into_iter().map(|source| (grammar.start(), source));
        let rows = match certifies {
            true => certify::demand(grammar, &rewritten, &mut saturation, wanted)?,
            false => Vec::new(),
        };

        let (product, links) = saturation.into_linked_product();
        let nodes = roots.iter().map(|root| root.1).chain(rows.iter().map(|row| row.node));
        let nodes = nodes.chain(links.iter().flat_map(|it| &it.shown).copied());
        let member = |node| match product.is_abroad(node) {
            true => Some(GHOST),
            false => product.exit(node),
        };
        let (sets, set_of) = Sets::of_nodes(&AtHome(&product), member, nodes, &options)?;
        drop(product);
        drop(edges);
        let sets_of = |nodes: Vec<NodeId>| nodes.into_iter().map(|node| set_of[node]).collect();
        let relink = |it: Links<_>| Links { ghosts: sets_of(it.ghosts), shown: sets_of(it.shown) };
        let links = links.into_iter().map(relink).collect();
        let sources = roots.into_iter().map(|(source, node)| (source, set_of[node])).collect();
        let bounds = certify::bounds(&rows, &set_of).collect();
        drop((rows, set_of));
        let dag = order::number(&territory, sets, links, &options)?;
        instance.hollow(unpacked(&names));
        Ok(Self { instance, selection, options, territory, dag, sources, bounds })
    }

    /// Gives `write` in process 0 the certificate that no pair is missing. Call it at most once,
    /// and only if the solve certifies.
    pub fn certify(&mut self, write: &mut dyn FnMut(Section)) -> Result<(), Limit> {
        let Self { instance, selection, options, territory, dag, bounds, .. } = self;
        let separator = (&*dag, std::mem::take(bounds));
        certify::write_sections((instance, selection), territory, separator, options, write)
    }

    /// The number of pairs. Each process counts those that end at its own vertices.
    pub fn count(self) -> Result<u64, Limit> {
        let part =
            Part { process: self.territory.process(), processes: self.territory.processes() };
        let (pairs, territory) = self.gather(part)?;
        Ok(territory.sum([pairs.count()?])?[0])
    }

    /// In process 0 the pairs, and in the others none.
    pub fn into_pairs(self) -> Result<Pairs, Limit> {
        Ok(self.gather(Part { process: 0, processes: 1 })?.0)
    }

    /// The pairs whose targets this process owns, if the first few divide the vertices as `among`.
    fn gather(self, among: Part) -> Result<(Pairs, Territory), Limit> {
        let Self { instance, selection, options, territory, dag, sources, .. } = self;
        let mut phase = options.stats.start("keep the targets");
        let vertices = instance.graph().vertices().len();
        let mut is_target = vec![selection.targets.is_none(); vertices];
        selection.targets.iter().flatten().for_each(|target| is_target[target.position()] = true);
        let reader_of = |vertex: Vertex| is_target[vertex.position()].then(|| among.owner(vertex));
        let link = (&territory, options.tuning.window);
        let (sets, class_of) = dag.restricted(link, 0..among.processes, reader_of)?;

        let mut post = Post::new(&territory);
        let row = |&(source, set): &SourceRow| [territory.global(source).0, dag.numbers[set]];
        (0..among.processes).for_each(|to| post.to(to).extend(sources.iter().flat_map(row)));
        drop((dag, sources));
        let row = |&[source, set]: &[u32; 2]| (Vertex(source), class_of[set as usize]);
        let mut rows: Vec<(Vertex, Class)> = Vec::new();
        post.swap()?.into_iter().for_each(|it| rows.extend(it.as_chunks().0.iter().map(row)));
        rows.sort_by_key(|&(source, _)| source);
        phase.count("sets", sets.len());
        Ok((Pairs(Selected::new(sets, rows, None, vertices, &options)?), territory))
    }
}

/// The edges that leave a territory's vertices, between local ids.
fn own_edges(
    instance: &Instance,
    territory: &Territory,
    options: &Options,
) -> Result<Edges, Limit> {
    let is_own = |vertex: Vertex| vertex.position() < territory.own();
    let steps = instance.graph().edges().iter().flat_map(|&edge| instance.steps_of(edge));
    let local = steps.map(|it| TerminalEdge {
        source: territory.local(it.source),
        target: territory.local(it.target),
        ..it
    });
    let own = local.filter(|edge| is_own(edge.source));
    let mut edges = Edges::new(instance.graph().vertices().len(), own, options);
    edges.confine(territory)?;
    let own = (0..territory.own()).flat_map(|vertex| edges.from(Vertex::at(vertex)));
    let mut phase = options.stats.start("divide the graph");
    phase.count("own vertices", territory.own());
    phase.count("own edges", edges.len());
    phase.count("cut edges", own.filter(|edge| !is_own(edge.target)).count());
    Ok(edges)
}

/// Names in a third of the room, for as long as none is looked up. UTF-8 has no byte 0xff.
fn packed(names: &Names) -> Box<[u8]> {
    names.iter().flat_map(|name| name.bytes().chain([0xff])).collect()
}

fn unpacked(bytes: &[u8]) -> Names {
    let names = bytes.split_inclusive(|&byte| byte == 0xff);
    names.map(|name| String::from_utf8_lossy(&name[..name.len() - 1])).collect()
}
