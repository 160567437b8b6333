//! The dense forms of a separator: `--separator`, `--randomized` and `--rounds`.

use std::num::NonZeroU16;
use std::path::Path;

use certreach::dense::{self, DenseForm, IntegerCheck, MOST_VERTICES, Method, Piece, Size};
use certreach::memory::{self, MemoryLimit};
use certreach::output::OutputFile;
use certreach_check::Expectation;
use certreach_formats::certificate::CertificateFormat;
use certreach_model::{Certificate, Instance};

use crate::flags::CertificateFlags;
use crate::outcome::Failure;
use crate::session::Session;

/// The form of a no-certificate.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Form {
    /// Rows that are shared sets; the only form for large instances
    #[default]
    Compact,
    /// One Boolean matrix for each nonterminal
    Boolean,
    /// The Boolean matrices and every product of them
    Integer,
}

/// The flag of a command that makes separators.
#[derive(clap::Args)]
pub struct SeparatorFlags {
    /// The form of a no-certificate
    #[arg(long, value_enum, default_value_t, value_name = "FORM")]
    pub separator: Form,
}

impl Form {
    /// `None` for the compact form.
    pub fn dense(self) -> Option<DenseForm> {
        match self {
            Self::Compact => None,
            Self::Boolean => Some(DenseForm::Boolean),
            Self::Integer => Some(DenseForm::Integer),
        }
    }
}

impl SeparatorFlags {
    /// The dense form that is asked for, if any. One that would not fit is refused.
    pub fn admit(
        &self,
        session: &Session,
        instance: &Instance,
        flags: &CertificateFlags,
    ) -> Result<Option<DenseForm>, Failure> {
        let Some(form) = self.separator.dense() else { return Ok(None) };
        let Size { file, memory, .. } = Size::of(instance, form, flags.format());
        let vertices = instance.graph().vertices().len();
        refuse_unless_fits(session, vertices, file, memory, flags.cert.as_deref())?;
        Ok(Some(form))
    }
}

/// The flags of a command that checks separators.
#[derive(clap::Args)]
pub struct RandomizedFlags {
    /// Check the products of an integer separator with Freivalds' test; it errs with probability
    /// at most 2^-60
    #[arg(long)]
    pub randomized: bool,
    /// Run Freivalds' test with K vectors of zeros and ones; it errs with probability at most 2^-K
    #[arg(long, value_name = "K", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub rounds: Option<u16>,
}

impl RandomizedFlags {
    pub fn method(&self) -> Method {
        match self.rounds.and_then(NonZeroU16::new) {
            Some(rounds) => Method::Rounds(rounds),
            None if self.randomized => Method::Randomized,
            None => Method::Deterministic,
        }
    }
}

/// Refuses a separator over so many vertices that takes so many bytes in the file `destination`
/// and in memory, unless there is room for it.
pub fn refuse_unless_fits(
    session: &Session,
    vertices: usize,
    file: u64,
    memory: u64,
    destination: Option<&Path>,
) -> Result<(), Failure> {
    let most_memory = session.memory_limit().map(MemoryLimit::bytes);
    let cause = if vertices > MOST_VERTICES {
        format!("a dense separator has at most {MOST_VERTICES} vertices")
    } else if let Some(most) = most_memory.filter(|&most| memory > most) {
        let [needed, most] = [memory, most].map(memory::spell);
        format!("making it needs {needed} of memory, of which there is {most}")
    } else if let Some(free) = destination.and_then(free_space).filter(|&free| file > free) {
        format!("the disk has {} free", memory::spell(free))
    } else {
        return Ok(());
    };
    Err(Failure::limit(format!(
        "the dense separator for {vertices} vertices would take up to {}, and {cause}\n  \
         = help: --separator compact, the default, proves the same and is far smaller",
        memory::spell(file)
    )))
}

/// The room for a file at `path`, unless it is a stream or the system does not tell.
#[cfg(target_os = "linux")]
fn free_space(path: &Path) -> Option<u64> {
    if path == Path::new("-") || path.metadata().is_ok_and(|metadata| !metadata.is_file()) {
        return None;
    }
    let path = path.canonicalize().or_else(|_| std::path::absolute(path)).ok()?;
    let disk = rustix::fs::statvfs(path.parent()?).ok().filter(|disk| disk.f_blocks > 0)?;
    Some(disk.f_bavail.saturating_mul(disk.f_frsize))
}

#[cfg(not(target_os = "linux"))]
fn free_space(_: &Path) -> Option<u64> {
    None
}

/// Makes the products of an expanded certificate, and checks and writes them as they are made.
///
/// The answer rests on the deterministic check of the Boolean matrices, which the caller makes.
/// Freivalds' test is enough to guard the products against a fault of our own.
pub fn stream_products(
    session: &Session,
    instance: &Instance,
    certificate: &Certificate,
    verify: bool,
    file: Option<(&mut OutputFile, CertificateFormat)>,
) -> Result<(), Failure> {
    let produce = |write: &mut dyn FnMut(Piece) -> std::io::Result<()>| {
        session.verify_own(|| {
            session.phase("multiplying");
            let options = session.check_options();
            let start = || IntegerCheck::new(instance, certificate, Method::Randomized, &options);
            let mut check = verify.then(start).transpose()?;
            dense::products(instance, certificate, &session.solve_options(), |piece| {
                check.iter_mut().try_for_each(|check| check.take(piece))?;
                write(piece).map_err(Failure::input)
            })?;
            check.map(|check| check.finish(&Expectation::default())).transpose()?;
            Ok(())
        })
    };
    let Some((file, format)) = file else { return produce(&mut |_| Ok(())) };
    let mut produced = Ok(());
    session.fill(file, |output| {
        dense::write_with_products(certificate, format, output, produce).map(|it| produced = it)
    })?;
    produced
}

/// Reads a certificate. If it has products, they are checked as they are read, and `finish` gives
/// the verdict. If not, the certificate is yet to be checked.
pub fn read_checking_products<'i, T>(
    session: &Session,
    instance: &'i Instance,
    path: &Path,
    method: Method,
    finish: impl FnOnce(IntegerCheck<'i, '_>) -> Result<T, certreach_check::Failure>,
) -> Result<(Certificate, Option<T>), Failure> {
    let (certificate, verdict) = session.read_certificate(path, |input| {
        dense::read_with_products(input, |certificate, products| {
            session.phase("checking");
            let mut check =
                IntegerCheck::new(instance, certificate, method, &session.check_options())?;
            products.try_for_each(|piece| check.take(piece))?;
            finish(check)
        })
    })?;
    if verdict.is_none() {
        warn_of_no_products(session, method);
    }
    session.phase("checking");
    Ok((certificate, verdict.transpose()?))
}

/// Says that a certificate without products cannot be checked by `method`, if that is so.
pub fn warn_of_no_products(session: &Session, method: Method) {
    if method != Method::Deterministic {
        session.warn(
            "the certificate has no products for Freivalds' test, so the check is deterministic\n  \
             = help: --separator integer writes them",
        );
    }
}
