//! Why a certificate about a machine proves nothing.

use certreach_model::automaton::Subject;

/// The first condition that a certificate breaks. Configurations are spelt out as text.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Rejection {
    /// It answers the other question.
    #[error("{}", match .0 {
        Subject::Word => "the certificate is about one word, and no word was given",
        Subject::Language => "the certificate is about emptiness, and a word was given",
        _ => "the certificate is about another question",
    })]
    OtherQuestion(Subject),
    /// Its kind of proof is newer than this checker.
    #[error("the certificate has a kind of proof that this checker does not know")]
    Unsupported,
    /// An id is outside its table, or refers forwards.
    #[error("the certificate refers to {0} {1} before it defines it")]
    Undefined(&'static str, u32),
    /// No transition is the first move of a segment.
    #[error("segment {0} starts with a move that the machine cannot make from {1}")]
    NoSuchMove(usize, String),
    /// A segment has no move, yet does not just accept.
    #[error("segment {0} ends the run at {1}, which does not accept")]
    NotAccepting(usize, String),
    /// A part of a segment starts in the wrong place.
    #[error("the parts of segment {0} do not join up at {1}")]
    Gap(usize, String),
    /// The last segment does not start where the machine does.
    #[error("the last segment is not a run from the start, {0}")]
    WrongStart(String),
    /// The invariant has two rows for one configuration.
    #[error("the invariant lists {0} twice")]
    Repeated(String),
    /// The invariant lacks the start, or a configuration that a listed one leads to.
    #[error("the invariant leaves out {0}")]
    Unlisted(String),
    /// The invariant holds an accepting configuration.
    #[error("the invariant holds {0}, which accepts")]
    Accepting(String),
    /// A configuration has an exit that its set lacks.
    #[error("from {0} the machine may pop the top and be in {1}, which the invariant denies")]
    NotClosed(String, String),
}
