//! `!x` and `!(x | ^y)`, as in SPARQL.

use super::case::Case;
use crate::Diagnostic;
use crate::grammar::{NEGATION, Token};

impl Case<'_> {
    /// A `!` that starts a word negates, unless one starts some label or head. Alone, it must always
    /// stand before a group or a `^`.
    pub(super) fn negations(&mut self) -> Result<(), Diagnostic> {
        let known = self.labels.iter().copied().chain(self.heads.iter().map(String::as_str));
        if !self.words().any(|word| word.starts_with('!')) || { known }
            .any(|it| it.starts_with('!'))
        {
            return Ok(());
        }
        let is_operator = self.bodies().all(|body| {
            let after = |at: usize| matches!(body.get(at + 1), Some(Token::Operator('(' | '^')));
            (0..body.len()).all(|at| body[at] != Token::Bare("!") || after(at))
        });
        let negates = |rest: &str| match rest.chars().next() {
            Some(first) => first.is_alphanumeric() || "_<'\"".contains(first),
            None => is_operator,
        };
        let spellings = self.words().filter_map(|word| {
            let rest = word.strip_prefix('!').filter(|rest| negates(rest))?;
            Some((word.to_owned(), format!("{NEGATION}{rest}")))
        });
        self.respell(spellings.collect())
    }
}
