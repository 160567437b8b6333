//! The hardest 2NPDA language: words that stand for Dyck-2 instances, and the homomorphisms into it.
//!
//! A word has one block `#ℓo*ℓo…` for each vertex. Each item `ℓo` is an edge: a bracket, then the
//! distance to its target in unary, as `111`, `-111` or nothing.
//!
//! A letter's *cell* is the Dyck-2 graph for one tape position that holds it. All cells have ℓ
//! vertices and offsets are relative, so h(uv) = h(u)h(v), with about ℓ² letters for each. For
//! `hardest`, the image of a letter is its cell shuffled with the reversed cells of `<` and `>`; an
//! offset that passes an end of the word counts the endmarker and turns back, and an edge that ends
//! on it is lost. For `hardest-dollar` the image is the cell alone, h($) is the cells of `>` and `<`,
//! and an offset goes on from the other end. Decoding a word of one block joins `s` to `t` by `(` `)`.

use std::fmt;

use certreach_model::Graph;
use certreach_model::automaton::{Direction, Letter, Machine, State};
use foldhash::HashMap;

use super::brackets::{Bracket, BracketGraph, Code};

/// What an offset does at an end of the word.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ends {
    /// It counts the endmarker as a vertex and turns back; an edge that ends there is lost. The
    /// walk is from the first vertex to the last. This is the machine `hardest`.
    #[default]
    Reflect,
    /// It goes on from the other end. The walk is from the last vertex but one to the last. This
    /// is the machine `hardest-dollar`.
    Wrap,
}

/// An edge, as seen from its source.
#[derive(Clone, Copy, Debug)]
struct Item {
    label: Bracket,
    offset: isize,
}

/// The edges of each vertex that stands for one tape cell. All cells have equally many vertices.
type Cell = HashMap<usize, Vec<Item>>;

/// The homomorphism h of one machine.
///
/// With [`Ends::Reflect`], the machine accepts a nonempty `w` exactly when `hardest` accepts
/// `h(w)`. With [`Ends::Wrap`], it accepts any `w` exactly when `hardest-dollar` accepts `h(w$)`.
#[derive(Clone, Debug)]
pub struct Homomorphism {
    ends: Ends,
    /// The vertices in a cell.
    width: usize,
    cells: HashMap<Letter, Cell>,
}

/// A vertex of a cell that is not inside a path.
#[derive(Clone, Copy)]
enum Slot {
    State(State),
    Source,
    Target,
}

/// A path that starts in one cell and ends `shift` cells to the right.
struct Path {
    from: Slot,
    labels: Vec<Bracket>,
    shift: isize,
    to: Slot,
}

impl Homomorphism {
    /// The homomorphism of `machine`.
    pub fn new(machine: &Machine, ends: Ends) -> Self {
        let paths = paths(machine, ends);
        let inner = |paths: &Vec<Path>| paths.iter().map(|path| path.labels.len() - 1).sum();
        let states = machine.states().len();
        let width = 2 + states + paths.values().map(inner).max().unwrap_or(0);
        // The shuffle reverses the endmarkers' cells. That takes the last vertex of the left one
        // to the front of the word, and the first vertex of the right one to the back.
        let (first_state, source, target) = match ends {
            Ends::Reflect => (1, width - 1, 0),
            Ends::Wrap => (0, width - 2, width - 1),
        };
        let place = |slot| match slot {
            Slot::State(state) => first_state + state.0 as usize,
            Slot::Source => source,
            Slot::Target => target,
        };
        let lay_out = |paths: &[Path]| {
            let mut cell = Cell::default();
            let mut free = first_state + states;
            for path in paths {
                let mut at = place(path.from);
                for (step, &label) in path.labels.iter().enumerate() {
                    let last = step + 1 == path.labels.len();
                    let (shift, next) = if last { (path.shift, place(path.to)) } else { (0, free) };
                    let offset =
                        shift * width.cast_signed() + next.cast_signed() - at.cast_signed();
                    cell.entry(at).or_default().push(Item { label, offset });
                    free += usize::from(!last);
                    at = next;
                }
            }
            cell
        };
        let cells = paths.iter().map(|(&letter, paths)| (letter, lay_out(paths))).collect();
        Self { ends, width, cells }
    }

    /// `h(word)`, or with [`Ends::Wrap`] `h(word$)`. It is spelt only as it is written out.
    pub fn encode<'a>(&'a self, word: &'a str) -> impl fmt::Display + 'a {
        Image { homomorphism: self, word }
    }

    /// Writes the block of one vertex, with its offsets multiplied by `scale`.
    fn write_block(&self, out: &mut String, letter: Letter, vertex: usize, scale: isize) {
        out.push('#');
        let items = self.cells.get(&letter).and_then(|cell| cell.get(&vertex));
        for (position, item) in items.into_iter().flatten().enumerate() {
            let offset = item.offset * scale;
            out.push_str(if position > 0 { "*" } else { "" });
            out.push_str(item.label.text());
            out.push_str(if offset < 0 { "-" } else { "" });
            out.push_str(&"1".repeat(offset.unsigned_abs()));
        }
    }
}

/// The paths that start in a cell with each letter.
fn paths(machine: &Machine, ends: Ends) -> HashMap<Letter, Vec<Path>> {
    let code = Code::of_stack(machine);
    let mut paths: HashMap<Letter, Vec<Path>> = HashMap::default();
    let mut add = |letter, from, labels, shift, to| {
        paths.entry(letter).or_default().push(Path { from, labels, shift, to });
    };
    add(
        Letter::LeftEnd,
        Slot::Source,
        code.push_bottom().collect(),
        0,
        Slot::State(machine.start()),
    );
    for transition in machine.transitions() {
        let shift = match (transition.direction, transition.letter) {
            (Direction::Left, Letter::LeftEnd) | (Direction::Right, Letter::RightEnd) => continue,
            (Direction::Left, _) => -1,
            (Direction::Stay, _) => 0,
            (Direction::Right, _) => 1,
        };
        let (from, to) = (Slot::State(transition.from), Slot::State(transition.to));
        add(transition.letter, from, code.replace_top(transition).collect(), shift, to);
    }
    // In `h($)` the left endmarker's cell, which holds the target, follows the right one's.
    let shift = isize::from(ends == Ends::Wrap);
    for state in machine.finals() {
        add(Letter::RightEnd, Slot::State(state), code.pop_bottom().collect(), shift, Slot::Target);
    }
    paths
}

struct Image<'a> {
    homomorphism: &'a Homomorphism,
    word: &'a str,
}

impl fmt::Display for Image<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let h = self.homomorphism;
        let dollar: &[Letter] =
            if h.ends == Ends::Wrap { &[Letter::RightEnd, Letter::LeftEnd] } else { &[] };
        let mut blocks = String::new();
        for letter in self.word.chars().map(Letter::Plain).chain(dollar.iter().copied()) {
            for (vertex, mirrored) in (0..h.width).zip((0..h.width).rev()) {
                blocks.clear();
                if h.ends == Ends::Wrap {
                    h.write_block(&mut blocks, letter, vertex, 1);
                } else {
                    h.write_block(&mut blocks, Letter::LeftEnd, mirrored, -3);
                    h.write_block(&mut blocks, letter, vertex, 3);
                    h.write_block(&mut blocks, Letter::RightEnd, mirrored, -3);
                }
                out.write_str(&blocks)?;
            }
        }
        Ok(())
    }
}

/// A word that stands for no graph.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the word is ill-formed at letter {position}: expected {expected}, found {found}")]
pub struct IllFormed {
    position: usize,
    expected: &'static str,
    found: String,
}

impl IllFormed {
    /// The position of the first wrong letter, from 1.
    pub fn position(&self) -> usize {
        self.position
    }
}

/// The graph that `word` stands for, to be asked from `s` to `t`.
///
/// With [`Ends::Reflect`] every other vertex is named by the number of its block.
pub fn decode(word: &str, ends: Ends) -> Result<Graph, IllFormed> {
    let (count, items) = parse(word)?;
    let last = count - 1;
    let source = if ends == Ends::Wrap { last.saturating_sub(1) } else { 0 };
    let mut graph = BracketGraph::new();
    let vertices: Vec<_> = (0..count)
        .map(|block| match block {
            _ if block == source => BracketGraph::SOURCE,
            _ if block == last => BracketGraph::TARGET,
            _ => graph.add_vertex(),
        })
        .collect();
    for (block, Item { label, offset }) in items {
        let unfolded = block.cast_signed() + offset;
        let target = match ends {
            Ends::Wrap => Some(unfolded.rem_euclid(count.cast_signed()).unsigned_abs()),
            Ends::Reflect => {
                // Counting from the left endmarker, the right one is `count + 1`.
                let period = 2 * (count + 1);
                let folded = (unfolded + 1).rem_euclid(period.cast_signed()).unsigned_abs();
                folded.min(period - folded).checked_sub(1)
            }
        };
        if let Some(&target) = target.and_then(|target| vertices.get(target)) {
            graph.add_path(vertices[block], [label], target);
        }
    }
    if source == last {
        graph.add_path(BracketGraph::SOURCE, [], BracketGraph::TARGET);
    }
    Ok(graph.finish())
}

/// The number of blocks, and each item with the number of its block, from 0.
fn parse(word: &str) -> Result<(usize, Vec<(usize, Item)>), IllFormed> {
    // All that comes before `rest` is ASCII, so its length in bytes is its length in letters.
    let refuse = |rest: &str, expected| IllFormed {
        position: word.len() - rest.len() + 1,
        expected,
        found: rest.chars().next().map_or("the end".to_owned(), |letter| format!("{letter:?}")),
    };
    let mut rest = word.strip_prefix('#').ok_or_else(|| refuse(word, "`#`"))?;
    let (mut block, mut items) = (0, Vec::new());
    let mut needs_item = false;
    loop {
        match rest.get(..1).and_then(Bracket::parse) {
            Some(label) => {
                let digits = rest[1..].strip_prefix('-');
                let (sign, digits) = digits.map_or((1, &rest[1..]), |digits| (-1, digits));
                rest = digits.trim_start_matches('1');
                let distance = (digits.len() - rest.len()).cast_signed();
                if sign < 0 && distance == 0 {
                    return Err(refuse(rest, "`1`"));
                }
                items.push((block, Item { label, offset: sign * distance }));
                needs_item = rest.starts_with('*');
                if needs_item {
                    rest = &rest[1..];
                } else if !rest.is_empty() && !rest.starts_with('#') {
                    return Err(refuse(rest, "an offset, `*` or `#`"));
                }
            }
            None if needs_item => return Err(refuse(rest, "a bracket")),
            None if rest.is_empty() => return Ok((block + 1, items)),
            None => {
                rest = rest.strip_prefix('#').ok_or_else(|| refuse(rest, "a bracket or `#`"))?;
                block += 1;
            }
        }
    }
}
