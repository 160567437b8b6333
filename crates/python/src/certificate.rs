//! Certificates as bytes and as files.

use std::io;
use std::path::PathBuf;

use certreach::certificate::{self, CertificateFormat};
use certreach::output::{OutputError, OutputFile, certificate_format};
use certreach::{automaton, pushdown};
use pyo3::exceptions::PyOSError;
use pyo3::prelude::*;

use crate::fault::Fault;
use crate::worker::Worker;

/// What `write` writes in the binary format.
pub fn encode(
    py: Python<'_>,
    write: impl FnOnce(CertificateFormat, &mut Vec<u8>) -> io::Result<()> + Send + 'static,
) -> PyResult<Vec<u8>> {
    Worker::default().run(py, |_| written(|output| write(CertificateFormat::Binary, output)))
}

/// The text that `write` writes.
pub fn text(
    py: Python<'_>,
    write: impl FnOnce(&mut Vec<u8>) -> io::Result<()> + Send + 'static,
) -> PyResult<String> {
    Worker::default().run(py, |_| Ok(String::from_utf8_lossy(&written(write)?).into_owned()))
}

/// A binary certificate of the kind `graph`, `pushdown` or `automaton`, as JSON.
#[pyfunction]
pub fn certificate_json(py: Python<'_>, kind: String, binary: Vec<u8>) -> PyResult<Vec<u8>> {
    Worker::default().run(py, move |_| {
        let (input, json) = (binary.as_slice(), CertificateFormat::Json);
        match &*kind {
            "pushdown" => {
                let read = pushdown::read_certificate(input)?;
                written(|output| pushdown::write_certificate(&read, json, output))
            }
            "automaton" => {
                let read = automaton::read_certificate(input)?;
                written(|output| automaton::write_certificate(&read, json, output))
            }
            _ => {
                let read = certificate::read(input)?;
                written(|output| certificate::write(&read, json, output))
            }
        }
    })
}

/// Writes a binary certificate to a file, in the format that suits the file.
#[pyfunction]
pub fn save_certificate(
    py: Python<'_>,
    kind: String,
    binary: Vec<u8>,
    path: PathBuf,
) -> PyResult<()> {
    // Only to the command is `-` standard output.
    let path = if path.as_os_str() == "-" { "./-".into() } else { path };
    let mut file = OutputFile::create(&path, &[]).map_err(os_error)?;
    let content = match certificate_format(&path) {
        CertificateFormat::Json => certificate_json(py, kind, binary)?,
        _ => binary,
    };
    let filled = Worker::unlimited()
        .run(py, move |_| Ok(file.fill(|output| output.write_all(&content)).map(|()| file)))?;
    py.detach(|| filled?.commit()).map_err(os_error)
}

/// The exception that Python's own `open` would raise.
pub fn os_error(error: OutputError) -> PyErr {
    let Some(number) = error.cause.raw_os_error().filter(|_| cfg!(unix)) else {
        return io::Error::new(error.cause.kind(), error).into();
    };
    let cause = error.cause.to_string().replace(&format!(" (os error {number})"), "");
    PyOSError::new_err((number, cause, error.path.into_os_string()))
}

fn written(write: impl FnOnce(&mut Vec<u8>) -> io::Result<()>) -> Result<Vec<u8>, Fault> {
    let mut bytes = Vec::new();
    write(&mut bytes).map_err(|cause| Fault::Internal(cause.to_string()))?;
    Ok(bytes)
}
