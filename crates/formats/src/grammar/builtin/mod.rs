//! The grammars that `-g` knows by name.

/// The built-in grammars that a file of the same name never hides. [`builtin_grammars`] has all.
pub const BUILTIN_GRAMMARS: [&str; 5] =
    ["dyck2", "value-flow", "c-alias", "java-points-to", "same-generation"];

macro_rules! texts {
    ($($name:literal),*) => { &[$(($name, include_str!(concat!($name, ".cfg")))),*] };
}

const TEXTS: &[(&str, &str)] = texts![
    "dyck2",
    "value-flow",
    "c-alias",
    "java-points-to",
    "same-generation",
    "taint",
    "flow-calls",
    "flow-fields",
    "flow-nested",
    "dyck-calls",
    "dyck-fields",
    "dyck-nested"
];

/// The names of the built-in grammars.
pub fn builtin_grammars() -> impl Iterator<Item = &'static str> {
    TEXTS.iter().map(|&(name, _)| name)
}

/// The text of the built-in grammar called `name`.
pub fn builtin_grammar(name: &str) -> Option<&'static str> {
    TEXTS.iter().find(|&&(own, _)| own == name).map(|&(_, text)| text)
}
