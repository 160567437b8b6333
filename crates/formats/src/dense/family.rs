//! Families of Dyck-2 instances. Each is a graph, to be asked from `s` to `t`.
//!
//! In `bipartite` and `acyclic`, `t` is unreachable because a balanced word has even length.
//! `two-cycles` has cycles of h + 1 edges `(` and h edges `)` that meet in `s`, with h = ⌊N/2⌋, and
//! its shortest walk has 2(h² − 1) edges. A random vertex with no edge is not in the file; if that
//! is `s` or `t`, the edge `t s )` is added.

use std::fmt;
use std::io::{self, BufWriter, Write};

/// A family of graphs over the labels `(`, `)`, `[` and `]`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Family {
    /// Each ordered pair of `size` vertices has an edge with probability `density`, and each edge
    /// a random label.
    Random {
        /// From 0 to 1.
        density: f64,
        /// The same seed gives the same graph.
        seed: u64,
    },
    /// As [`Random`](Self::Random), but every edge joins the half of `s` to the half of `t`. A
    /// balanced word has even length, so `t` is unreachable at every density.
    Bipartite {
        /// From 0 to 1.
        density: f64,
        /// The same seed gives the same graph.
        seed: u64,
    },
    /// The edges of [`Bipartite`](Self::Bipartite) that lead to a later vertex. No two vertices
    /// reach each other, so a solver has no cycle to collapse.
    Acyclic {
        /// From 0 to 1.
        density: f64,
        /// The same seed gives the same graph.
        seed: u64,
    },
    /// `size` levels of three vertices, each of which goes through the level below twice. The only
    /// balanced walk has 2^(size + 2) - 4 edges.
    Exponential,
    /// A cycle of `size / 2 + 1` opening brackets and one of `size / 2` closing brackets, which
    /// meet in `s`. The lengths are coprime, so the shortest balanced walk has about size² / 2 edges.
    TwoCycles,
}

impl Family {
    /// The least size that the family has a graph of.
    pub fn least_size(self) -> u32 {
        match self {
            Self::Random { .. } | Self::Bipartite { .. } | Self::Acyclic { .. } => 2,
            Self::Exponential => 1,
            Self::TwoCycles => 4,
        }
    }

    /// Writes the graph of that size as an edge list. The output needs no buffer of its own.
    ///
    /// A size below [`least_size`](Self::least_size), or a density outside 0 to 1, is an error of
    /// the kind [`InvalidInput`](io::ErrorKind::InvalidInput).
    pub fn write(self, size: u32, output: impl Write) -> io::Result<()> {
        if size < self.least_size() {
            return Err(invalid(format!("the size must be at least {}", self.least_size())));
        }
        let mut output = BufWriter::with_capacity(1 << 16, output);
        let mut edge =
            |source, target, label| writeln!(output, "{} {} {label}", Name(source), Name(target));
        match self {
            Self::Random { density, seed } => {
                random(size.into(), density, seed, |_, _| true, &mut edge)
            }
            Self::Bipartite { density, seed } => {
                random(size.into(), density, seed, |u, v| u % 2 != v % 2, &mut edge)
            }
            Self::Acyclic { density, seed } => {
                random(size.into(), density, seed, |u, v| u % 2 != v % 2 && u < v, &mut edge)
            }
            Self::Exponential => exponential(size.into(), &mut edge),
            Self::TwoCycles => two_cycles(size.into(), &mut edge),
        }?;
        output.flush()
    }
}

const SOURCE: u64 = 0;
const TARGET: u64 = 1;

type Edges<'a> = dyn FnMut(u64, u64, char) -> io::Result<()> + 'a;

struct Name(u64);

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            SOURCE => f.write_str("s"),
            TARGET => f.write_str("t"),
            vertex => vertex.fmt(f),
        }
    }
}

/// Skips from edge to edge, so the time goes with the number of edges and not of pairs.
fn random(
    size: u64,
    density: f64,
    seed: u64,
    allowed: fn(u64, u64) -> bool,
    edge: &mut Edges,
) -> io::Result<()> {
    if !(0.0..=1.0).contains(&density) {
        return Err(invalid("the density must be from 0 to 1".to_owned()));
    }
    let mut noise = SplitMix(seed);
    let mut mentioned = [false; 2];
    let mut next = 0;
    while let Some(pair) = noise.gap(density).checked_add(next).filter(|&pair| pair < size * size) {
        next = pair + 1;
        let (source, target) = (pair / size, pair % size);
        if allowed(source, target) {
            mentioned[0] |= source == SOURCE || target == SOURCE;
            mentioned[1] |= source == TARGET || target == TARGET;
            edge(source, target, ['(', ')', '[', ']'][(noise.next() >> 62) as usize])?;
        }
    }
    // A vertex exists only if an edge mentions it. One end has no other edge, so no balanced walk
    // from `s` to `t` uses this one.
    if mentioned == [true; 2] { Ok(()) } else { edge(TARGET, SOURCE, ')') }
}

/// Level `k` has the entry `3k`, the exit `3k + 1` and the middle `3k + 2`. Level 0 is the top, and
/// below the last level is one vertex that is its own exit.
fn exponential(levels: u64, edge: &mut Edges) -> io::Result<()> {
    for level in 0..levels {
        let (entry, below) = (3 * level, 3 * level + 3);
        let exit_below = below + u64::from(level + 1 < levels);
        edge(entry, below, '(')?;
        edge(exit_below, entry + 2, ')')?;
        edge(entry + 2, below, '[')?;
        edge(exit_below, entry + 1, ']')?;
    }
    Ok(())
}

/// `t` is the last vertex of the closing cycle, which is the farthest from `s`.
fn two_cycles(size: u64, edge: &mut Edges) -> io::Result<()> {
    let half = size / 2;
    let mut cycle = |stops: &mut dyn Iterator<Item = u64>, label| {
        let mut stops = stops.chain([SOURCE]);
        stops.try_fold(SOURCE, |from, to| edge(from, to, label).map(|()| to)).map(drop)
    };
    cycle(&mut (half..2 * half), '(')?;
    cycle(&mut (TARGET..half).rev(), ')')
}

fn invalid(cause: String) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidInput, cause)
}

/// The SplitMix64 generator. It is spelled out so that a seed means the same in every release.
struct SplitMix(u64);

impl SplitMix {
    fn next(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        mixed ^ mixed >> 31
    }

    /// The number of failures before a trial of this probability succeeds.
    #[allow(clippy::cast_possible_truncation, reason = "rounding down and saturating are meant")]
    fn gap(&mut self, probability: f64) -> u64 {
        let uniform = ((self.next() >> 12) as f64 + 0.5) / (1_u64 << 52) as f64;
        (uniform.ln() / (-probability).ln_1p()).abs() as u64
    }
}
