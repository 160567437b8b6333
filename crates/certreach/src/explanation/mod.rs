//! Why a verified claim holds, told to a person.

mod cast;
mod frontier;
mod html;
mod layout;
mod length;
mod picture;
mod sarif;
mod slices;
mod svg;
mod text;
mod walk;
mod words;

use certreach_check::Verified;
use certreach_formats::Descriptions;
use certreach_model::{
    Answer, Certificate, Claim, Edge, Instance, Limit, Query, Selection, Separator,
};
use certreach_solve::Options;

use cast::{Cast, Ends};
use frontier::Frontier;
use picture::Picture;
pub use sarif::sarif;
use slices::Parts;
pub use walk::Walk;

/// The most edges of a DOT drawing, and of the drawing on a page.
const DOT_EDGES: usize = 1000;
const PAGE_EDGES: usize = 80;

/// Why a verified claim holds: for a "yes" the walk, and for a "no" where the walks get stuck.
///
/// ```
/// # let mut graph = certreach::Graph::default();
/// graph.add_edge("x", "f", "call_1", None);
/// graph.add_edge("f", "y", "ret_1", None);
/// graph.add_edge("f", "z", "ret_2", None);
/// let problem = certreach::Problem::new(graph, "S -> call_i ret_i")?;
///
/// let yes = problem.explain(&problem.reach("x", "y")?.certificate)?;
/// assert!(yes.text(100).contains("  x --call_1--> f\n  f --ret_1--> y\n"));
/// let no = problem.explain(&problem.reach("x", "z")?.certificate)?;
/// assert!(no.text(100).contains("  f --ret_2--> z"));
/// # Ok::<(), certreach::Error>(())
/// ```
pub struct Explanation<'a> {
    instance: &'a Instance,
    verdict: String,
    story: Story,
    /// How many grammars derive a walk.
    grammars: usize,
    descriptions: Option<&'a Descriptions>,
}

enum Story {
    Reachable(Query, Walk),
    Unreachable(Ends, Frontier),
    Parts(Parts),
    /// At most so many pairs are reachable.
    Complete(u64),
    /// Just so many are, by a row scheme of so many lemmas and steps.
    Exact {
        pairs: u64,
        lemmas: usize,
        steps: usize,
    },
}

impl<'a> Explanation<'a> {
    /// Explains the claim, or the one of its answers that stands at `position`.
    /// [`Problem::explain`](crate::Problem::explain) is the short way.
    ///
    /// # Panics
    /// Unless `verified` is the checker's verdict on this certificate and instance, or if the
    /// claim has answers but none at `position`.
    pub fn new(
        instance: &'a Instance,
        certificate: &Certificate,
        verified: &Verified,
        position: usize,
        options: &Options,
    ) -> Result<Self, Limit> {
        let pairs = || verified.upper_bound().expect("such a claim bounds the pairs");
        let rows = &certificate.scheme.rows;
        let unreachable = |ends: Ends| match &certificate.separator {
            Some(Separator::Chain(chain)) => {
                Ok(Story::Parts(Parts::of_chain(instance, ends, certificate, chain)))
            }
            _ => Frontier::new(instance, &ends, options).map(|it| Story::Unreachable(ends, it)),
        };
        let story = match verified.claim() {
            Claim::Answers(answers) => match answers[position].query {
                query if answers[position].reachable => {
                    let leaves = words::labels_of_leaves(instance, certificate);
                    Story::Reachable(query, Walk::new(instance, certificate, &leaves, query))
                }
                query => unreachable(query.into())?,
            },
            Claim::NoPairMissing(
                ends @ Selection { sources: Some(sources), targets: Some(targets) },
            ) if pairs() == 0 && !sources.is_empty() && !targets.is_empty() => {
                unreachable(ends.into())?
            }
            Claim::Slice(ends, _) => Story::Parts(Parts::of_slice(
                instance.graph(),
                ends.into(),
                verified.slice().unwrap_or_default(),
            )),
            Claim::Exact(_) => {
                Story::Exact { pairs: pairs(), lemmas: rows.lemmas.len(), steps: rows.steps.len() }
            }
            _ => Story::Complete(pairs()),
        };
        let verdict = match verified.claim() {
            Claim::Answers(answers) if answers.len() > 1 => {
                let (Answer { query, reachable }, count) = (answers[position], answers.len());
                let [source, target] =
                    [query.source, query.target].map(|end| instance.graph().name(end));
                let word = if reachable { "reachable" } else { "unreachable" };
                format!("verified: {target} is {word} from {source} (one of {count} answers)")
            }
            _ => format!("verified: {verified}"),
        };
        let grammars = certificate.scheme.joint.first().map_or(1, |walk| walk.schemes.len());
        Ok(Self { instance, verdict, story, grammars, descriptions: None })
    }

    /// What is known where several grammars leave `edges`, on which each has one of the `walks`.
    pub(crate) fn of_unknown(
        instance: &'a Instance,
        selection: &Selection,
        edges: &[Edge],
        walks: &[Option<Vec<(Edge, bool)>>],
    ) -> Self {
        let (ends, graph) = (Ends::from(selection), instance.graph());
        let [source, target] = ends.words(Cast { graph, descriptions: None });
        let verdict = format!("unknown: {target} may or may not be reachable from {source}");
        let story = Story::Parts(Parts::of_unknown(graph, ends, edges, walks));
        Self { instance, verdict, story, grammars: walks.len(), descriptions: None }
    }

    /// Prints and draws what each vertex stands for, beside its name.
    #[must_use]
    pub fn with_descriptions(self, descriptions: &'a Descriptions) -> Self {
        Self { descriptions: Some(descriptions), ..self }
    }

    /// The first line: what is verified, or that the answer is unknown.
    pub fn verdict(&self) -> &str {
        &self.verdict
    }

    /// Plain text. A walk that needs more than about `lines` lines is folded.
    pub fn text(&self, lines: usize) -> String {
        text::render(self, lines)
    }

    /// The part of the graph that matters, in Graphviz's language.
    pub fn dot(&self) -> String {
        self.picture(DOT_EDGES).dot(self.cast(), &self.verdict)
    }

    /// The drawing of [`html`](Self::html), as a file of its own.
    pub fn svg(&self) -> String {
        svg::render(&self.picture(PAGE_EDGES), self.cast(), &self.verdict)
    }

    /// A page that needs no network, with a drawing and a derivation that unfolds on click.
    pub fn html(&self) -> String {
        html::render(self, &self.picture(PAGE_EDGES))
    }

    /// The walk, if the answer is "yes".
    pub fn into_walk(self) -> Option<Walk> {
        match self.story {
            Story::Reachable(_, walk) => Some(walk),
            _ => None,
        }
    }

    fn cast(&self) -> Cast<'a> {
        Cast { graph: self.instance.graph(), descriptions: self.descriptions }
    }

    fn picture(&self, edges: usize) -> Picture {
        match &self.story {
            Story::Reachable(query, walk) => walk.picture(*query, edges),
            Story::Unreachable(ends, frontier) => frontier.picture(self.instance, ends, edges),
            Story::Parts(parts) => parts.picture(edges),
            Story::Complete(_) | Story::Exact { .. } => Picture::default(),
        }
    }
}
