//! Grammars as their authors wrote them.

/// A context-free grammar whose bodies are regular expressions.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Grammar {
    /// The rules. A symbol is a nonterminal if it is the head of one.
    pub rules: Vec<WrittenRule>,
    /// The start symbol. Without one it is `S`, or else the first head.
    pub start: Option<String>,
}

/// `head -> body`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct WrittenRule {
    /// The nonterminal that the rule defines.
    pub head: String,
    /// What it derives.
    pub body: Body,
    /// Where the rule stands in its file, from 1; or 0.
    pub line: u32,
}

/// A regular expression over symbols.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Body {
    /// One symbol.
    Word(Word),
    /// `a b c`. The empty sequence is the empty word.
    Sequence(Vec<Body>),
    /// `a | b | c`.
    Choice(Vec<Body>),
    /// `a*`.
    Star(Box<Body>),
    /// `a+`.
    Plus(Box<Body>),
    /// `a?`.
    Optional(Box<Body>),
    /// `!(a | ^b)`: an edge with a label other than `a`, or backwards one other than `b`.
    Except(Vec<Word>),
}

/// A symbol where it occurs in a body.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Word {
    /// The text, without quotes or `^`.
    pub text: String,
    /// Quoted text is a terminal without an index, whatever it looks like.
    pub quoted: bool,
    /// `^x`: an edge `x` walked backwards.
    pub reversed: bool,
}

impl Body {
    /// The symbol `text`, with no quotes and no `^`.
    pub fn symbol(text: &str) -> Self {
        Self::Word(Word { text: text.to_owned(), quoted: false, reversed: false })
    }
}

impl Grammar {
    /// The name of the start symbol, unless the grammar is empty and declares none.
    pub fn start_symbol(&self) -> Option<&str> {
        let mut heads = self.rules.iter().map(|rule| rule.head.as_str());
        let default = heads.clone().find(|&head| head == "S").or_else(|| heads.next());
        self.start.as_deref().or(default)
    }

    /// The unquoted symbols of the bodies.
    pub(crate) fn words(&self) -> foldhash::HashSet<&str> {
        let mut words = foldhash::HashSet::default();
        let mut bodies: Vec<&Body> = self.rules.iter().map(|rule| &rule.body).collect();
        while let Some(body) = bodies.pop() {
            match body {
                Body::Word(word) => words.extend((!word.quoted).then_some(&*word.text)),
                Body::Except(all) => {
                    words.extend(all.iter().filter(|it| !it.quoted).map(|it| &*it.text))
                }
                Body::Sequence(parts) | Body::Choice(parts) => bodies.extend(parts),
                Body::Star(inner) | Body::Plus(inner) | Body::Optional(inner) => bodies.push(inner),
            }
        }
        words
    }
}
