//! `#[corpus_test]`, which tests take from `certreach_reference`.

use proc_macro::TokenStream;

/// Stands for `#[test]` on a test that reads the corpus. Without `CERTREACH_CORPUS` the test is
/// reported as ignored. Cargo compiles it anew when that variable changes.
#[proc_macro_attribute]
pub fn corpus_test(_: TokenStream, test: TokenStream) -> TokenStream {
    let marks = match option_env!("CERTREACH_CORPUS") {
        None | Some("") => r#"#[test] #[ignore = "CERTREACH_CORPUS is not set"]"#,
        _ => "#[test]",
    };
    marks.parse::<TokenStream>().into_iter().chain([test]).collect()
}
