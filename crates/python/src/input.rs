//! A file or a text that a reader is to read.

use std::fs::File;
use std::io::{BufReader, Read};
use std::path::PathBuf;

use certreach::pipeline::Stored;
use certreach_formats::{Diagnostic, Source, grammar_source};
use pyo3::prelude::*;

use crate::fault::{Fault, describe};

/// An input. Its warnings stay with it, also where reading fails.
#[pyclass(frozen, from_py_object, module = "certreach._native")]
#[derive(Clone)]
pub struct Input(pub Source);

#[pymethods]
impl Input {
    #[staticmethod]
    fn file(path: PathBuf, encoding: Option<&str>) -> Result<Self, Fault> {
        Self::encoded(Source::path(path), encoding)
    }

    /// A built-in grammar, or else a file.
    #[staticmethod]
    fn grammar(name: PathBuf, encoding: Option<&str>) -> Result<Self, Fault> {
        let source = grammar_source(name)?;
        let encoding = encoding.filter(|_| source.as_path().is_some());
        Self::encoded(source, encoding)
    }

    #[staticmethod]
    fn memory(name: &str, content: &[u8]) -> Self {
        Self(Source::memory(name, content))
    }

    fn refuse_warnings(&self) -> Result<(), Fault> {
        Ok(Diagnostic::refuse_any(self.0.take_warnings())?)
    }

    fn take_warnings(&self) -> Vec<String> {
        self.0.take_warnings().iter().map(describe).collect()
    }
}

impl Input {
    fn encoded(source: Source, encoding: Option<&str>) -> Result<Self, Fault> {
        Ok(Self(encoding.into_iter().try_fold(source, Source::with_encoding)?))
    }

    /// The bytes of a certificate. A file is read as it is, as the command reads it.
    pub fn open_certificate(&self) -> Result<Stored, Diagnostic> {
        let name = "the certificate".to_owned();
        let unreadable = |cause| self.0.error(format!("cannot read {name}: {cause}"));
        let input: Box<dyn Read> = match self.0.as_path() {
            Some(path) => Box::new(BufReader::new(File::open(path).map_err(unreadable)?)),
            None => self.0.open_bytes()?,
        };
        Ok(Stored { name, input })
    }
}
