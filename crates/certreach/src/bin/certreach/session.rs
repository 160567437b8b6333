//! One run of the command: its threads, its limits, and the one way in which it reports.

use std::fmt::Display;
use std::fs::File;
use std::io::{self, ErrorKind, IsTerminal, Read, Write};
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};

use certreach::memory;
use certreach::output::{self, OutputFile, write_escaped};
use certreach::pipeline::{Pipeline, Stored};
use certreach_cluster::{Cluster, Digest};
use certreach_formats::certificate::CertificateFormat;
use certreach_formats::{Diagnostic, Source, escape_controls};
use certreach_model::{Budget, Exchange, Stats, Stopwatch, Team};
use certreach_solve::Simd;
use serde_json::{Value, json};

use crate::flags::{CertificateFlags, GlobalFlags};
use crate::outcome::{Failure, Outcome, Status};
use crate::{console, signals, stats, watchdog};

pub struct Session {
    flags: GlobalFlags,
    simd: Option<Simd>,
    shows_progress: bool,
    stats: Stats,
    pipeline: OnceLock<Pipeline>,
    /// Set once a file is bound for standard output. The result line then goes to standard error.
    output_is_taken: AtomicBool,
    cluster: OnceLock<Arc<Cluster>>,
}

impl Session {
    /// Starts the watchdog and the thread pool, of which the calling thread is a member.
    pub fn start(flags: GlobalFlags) -> Result<Self, Failure> {
        let no_thread = |cause: &dyn Display| Failure::limit(format!("cannot start: {cause}"));
        watchdog::start(flags.time_limit, flags.memory_limit).map_err(|cause| no_thread(&cause))?;
        rayon::ThreadPoolBuilder::new()
            .num_threads(flags.threads.map_or(0, usize::from))
            .use_current_thread()
            .build_global()
            .map_err(|cause| no_thread(&cause))?;
        let shows_progress = !flags.quiet
            && io::stderr().is_terminal()
            && std::env::var_os("TERM").is_none_or(|terminal| terminal != "dumb");
        Ok(Self {
            stats: if flags.stats { Stats::recording() } else { Stats::default() },
            pipeline: OnceLock::new(),
            flags,
            simd: simd_cap()?,
            shows_progress,
            output_is_taken: false.into(),
            cluster: OnceLock::new(),
        })
    }

    /// Reports a failure, and ends the process with the exit code of `outcome`.
    pub fn exit(&self, outcome: Outcome) -> ! {
        let code = match outcome {
            Ok(status) => Ok(status.code()),
            Err(ref failure @ Failure::Rejected(ref reason)) => {
                let line = format!("rejected: {}", escape_controls(reason));
                let object = json!({ "verdict": "rejected", "reason": reason });
                self.leave(true).and_then(|()| self.report(line, object)).map(|()| failure.code())
            }
            Err(failure) => Err(failure),
        };
        watchdog::show(None);
        if self.flags.stats {
            // Nowhere is left to report a failure to report.
            let _ = io::stderr().write_all(stats::lines(&self.stats.phases()).as_bytes());
        }
        let code = code.unwrap_or_else(|failure| watchdog::abandon(&failure));
        if let Some(cluster) = self.cluster() {
            let sent = memory::spell(cluster.bytes_sent());
            self.note(format_args!("process {} sent {sent} to the others", cluster.process()));
        }
        watchdog::end(code, || ())
    }

    /// Makes this one of several processes.
    pub fn enter(&self, cluster: Cluster) {
        self.cluster.get_or_init(|| Arc::new(cluster));
    }

    pub fn cluster(&self) -> Option<&Cluster> {
        self.cluster.get().map(|cluster| &**cluster)
    }

    /// Whether another process gives the result. This one then prints none and writes no file.
    pub fn follows(&self) -> bool {
        self.cluster().is_some_and(|cluster| cluster.process() > 0)
    }

    /// Waits for the other processes, and tells them whether this one `rejects` the certificate.
    /// No result goes out before.
    fn leave(&self, rejects: bool) -> Result<(), Failure> {
        Ok(self.cluster().map_or(Ok(()), |cluster| cluster.leave(rejects))?)
    }

    /// Whether results are wanted as JSON.
    pub fn json(&self) -> bool {
        self.flags.json
    }

    /// A budget for code that asks for one. It is never exhausted: the watchdog ends the process.
    pub fn budget(&self) -> Budget {
        Budget::default()
    }

    /// How the work is run. Ask only after [`Self::enter`], if there are several processes.
    pub fn pipeline(&self) -> &Pipeline {
        self.pipeline.get_or_init(|| {
            let (mut pipeline, shows_progress) = (Pipeline::default(), self.shows_progress);
            pipeline.options.simd = self.simd;
            pipeline.options.stats = self.stats.clone();
            pipeline.options.team =
                self.cluster.get().map_or_else(Team::default, |it| Team::new(it.clone()));
            pipeline.memory = self.flags.memory_limit;
            pipeline.progress = Some(Arc::new(move |work| {
                // What goes to a stream cannot be taken back, so the limits are looked at first.
                if matches!(work, None | Some("writing")) {
                    watchdog::check().unwrap_or_else(|failure| watchdog::abandon(&failure));
                }
                if shows_progress {
                    watchdog::show(work);
                }
            }));
            pipeline
        })
    }

    /// Starts to read what the pipeline does not, for the progress line and for `--stats`.
    pub fn reading(&self, work: &'static str) -> Stopwatch {
        self.phase(work);
        self.stats.start("read")
    }

    /// Names the work that starts now, such as `solving`, for the progress line.
    pub fn phase(&self, phase: &'static str) {
        if self.shows_progress {
            watchdog::show(Some(phase));
        }
    }

    pub fn warn(&self, warning: impl Display) {
        if !self.flags.quiet {
            console::warning(&warning.to_string());
        }
    }

    /// Whether a warning about the input is an error.
    pub fn strict(&self) -> bool {
        self.flags.strict
    }

    /// Prints warnings about the input, or fails with them under `--strict`.
    pub fn doubt(&self, warnings: impl IntoIterator<Item = Diagnostic>) -> Result<(), Diagnostic> {
        if self.strict() {
            return Diagnostic::refuse_any(warnings);
        }
        warnings.into_iter().for_each(|warning| self.warn(warning));
        Ok(())
    }

    /// What was `read` from `sources`. Their warnings are printed whatever came of it.
    pub fn finish_reading<'a, T>(
        &self,
        sources: impl IntoIterator<Item = &'a Source>,
        read: Result<T, Diagnostic>,
    ) -> Result<T, Diagnostic> {
        let doubted = self.doubt(sources.into_iter().flat_map(Source::take_warnings));
        read.and_then(|read| doubted.map(|()| read))
    }

    pub fn note(&self, note: impl Display) {
        if !self.flags.quiet {
            console::note(&note.to_string());
        }
    }

    /// Opens a certificate, and makes sure that every process has the same.
    pub fn open_certificate(&self, path: &Path) -> Result<Stored, Failure> {
        let mut input: Box<dyn Read> = if path == Path::new("-") {
            Box::new(io::stdin())
        } else {
            Box::new(File::open(path).map_err(|cause| Failure::file("read", path, cause))?)
        };
        if let Some(cluster) = self.cluster() {
            let mut bytes = Vec::new();
            input.read_to_end(&mut bytes).map_err(|cause| Failure::file("read", path, cause))?;
            cluster.agree(&[("their certificates", Digest::of_bytes(&bytes))])?;
            input = Box::new(io::Cursor::new(bytes));
        }
        Ok(Stored { name: path.display().to_string(), input })
    }

    /// Prepares an output, which must be none of `inputs`. Do it before any long work.
    pub fn create(&self, path: &Path, inputs: &[&Path]) -> Result<OutputFile, Failure> {
        if self.follows() {
            return Ok(OutputFile::nowhere(path));
        }
        signals::hold();
        let file = OutputFile::create(path, inputs)?;
        // Even for root, whom the system would let write it.
        if path.metadata().is_ok_and(|it| it.is_file() && it.permissions().readonly())
            && !file.is_standard_output()
        {
            return Err(Failure::file("write", path, "it is read-only"));
        }
        self.output_is_taken.fetch_or(file.is_standard_output(), Ordering::Relaxed);
        Ok(file)
    }

    /// Prepares the output of `--cert`, if there is one.
    pub fn create_certificate(
        &self,
        flags: &CertificateFlags,
        inputs: &[&Path],
    ) -> Result<Option<OutputFile>, Failure> {
        let Some(path) = &flags.cert else { return Ok(None) };
        if flags.format() == CertificateFormat::Binary && output::is_terminal(path) {
            return Err(Failure::input(
                "a binary certificate is not written to a terminal\n  \
                 = help: name a file, or pass --cert-format json",
            ));
        }
        self.create(path, inputs).map(Some)
    }

    /// Prepares the `-o` of a `show`. Standard output needs no file.
    pub fn create_page(
        &self,
        path: Option<&Path>,
        inputs: &[&Path],
    ) -> Result<Option<OutputFile>, Failure> {
        path.filter(|&path| path != Path::new("-")).map(|it| self.create(it, inputs)).transpose()
    }

    /// Prints the page of a `show`, or writes it to `file` and prints the verdict.
    pub fn show(
        &self,
        file: Option<OutputFile>,
        content: impl FnOnce(&mut dyn Write) -> io::Result<()>,
        claim: impl Display,
    ) -> Outcome {
        match file {
            Some(file) => self.write(file, content).and_then(|()| self.verified(claim, json!({}))),
            None => self.stream(content).map(|()| Status::Done),
        }
    }

    /// Fails if an output file has taken standard output, which a long result needs for itself.
    pub fn need_standard_output(&self) -> Result<(), Failure> {
        if self.output_is_taken.load(Ordering::Relaxed) {
            return Err(Failure::input(
                "the list and the certificate cannot share standard output",
            ));
        }
        Ok(())
    }

    /// Fills an output and commits it.
    pub fn write(
        &self,
        mut file: OutputFile,
        content: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), Failure> {
        self.fill(&mut file, content)?;
        self.commit([file])
    }

    /// Writes the content of an output. A file shows none of it before it is committed.
    pub fn fill(
        &self,
        file: &mut OutputFile,
        content: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), Failure> {
        watchdog::check()?;
        watchdog::show((self.shows_progress && !file.is_standard_output()).then_some("writing"));
        match file.fill(content) {
            Err(error) if !is_closed_pipe(&error.cause) => Err(error.into()),
            _ => Ok(()),
        }
    }

    /// Puts outputs in place. The limits end with this, so it is the last step before the report.
    pub fn commit(&self, files: impl IntoIterator<Item = OutputFile>) -> Result<(), Failure> {
        self.leave(false)?;
        watchdog::settle()?;
        Ok(OutputFile::commit_all(files)?)
    }

    /// Prints the result: `text` and a line end, or with `--json` the object.
    pub fn report(&self, text: impl Display, object: Value) -> Result<(), Failure> {
        self.leave(false)?;
        watchdog::settle()?;
        let line = if self.json() { format!("{object}\n") } else { format!("{text}\n") };
        let content = |output: &mut dyn Write| output.write_all(line.as_bytes());
        if self.output_is_taken.load(Ordering::Relaxed) {
            return written(write_escaped(&mut io::stderr(), content));
        }
        self.stream(content)
    }

    /// Prints a long result, which a limit may cut short. `content` brings its own buffer.
    ///
    /// In JSON and on a terminal, control characters are spelt out.
    pub fn stream(
        &self,
        content: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), Failure> {
        match self.json() || io::stdout().is_terminal() {
            true => self.stream_as_it_is(|output| write_escaped(output, content)),
            false => self.stream_as_it_is(content),
        }
    }

    /// As [`Self::stream`], for content that spells its own control characters.
    pub fn stream_as_it_is(
        &self,
        content: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), Failure> {
        self.leave(false)?;
        watchdog::check()?;
        watchdog::show(None);
        if self.follows() {
            return Ok(());
        }
        let mut output = io::stdout().lock();
        written(content(&mut output).and_then(|()| output.flush()))
    }

    /// Prints the word that answers a yes/no question, and compares it with `--expect`.
    ///
    /// The JSON object is `details` with the fields `answer` and `verified` added.
    pub fn answer(
        &self,
        answer: &str,
        expected: Option<&str>,
        verified: bool,
        mut details: Value,
    ) -> Outcome {
        details["answer"] = answer.into();
        details["verified"] = verified.into();
        self.report(answer, details)?;
        match expected.filter(|&expected| expected != answer) {
            None => Ok(Status::Done),
            Some(expected) => {
                console::error(&format!("expected {expected}, but the answer is {answer}"));
                Ok(Status::Unmet)
            }
        }
    }

    /// Prints the verdict on a certificate that the checker has accepted.
    ///
    /// The JSON object is `details` with the fields `verdict` and `claim` added.
    pub fn verified(&self, claim: impl Display, mut details: Value) -> Outcome {
        let claim = claim.to_string();
        let line = format!("verified: {}", escape_controls(&claim));
        details["verdict"] = "verified".into();
        details["claim"] = claim.into();
        self.report(line, details).map(|()| Status::Done)
    }
}

/// Keeps a value until the process ends, which is quicker than freeing it.
pub fn keep<'a, T>(value: T) -> &'a T {
    Box::leak(Box::new(value))
}

fn written(result: io::Result<()>) -> Result<(), Failure> {
    match result {
        Err(cause) if !is_closed_pipe(&cause) => {
            Err(Failure::input(format!("cannot write the result: {cause}")))
        }
        _ => Ok(()),
    }
}

/// A reader that has gone away wants no more, which is no error.
fn is_closed_pipe(error: &io::Error) -> bool {
    error.kind() == ErrorKind::BrokenPipe
}

/// The most that `CERTREACH_SIMD` lets the solver and the checker use.
fn simd_cap() -> Result<Option<Simd>, Failure> {
    match &*std::env::var_os("CERTREACH_SIMD").unwrap_or_default().to_string_lossy() {
        "" => Ok(None),
        "portable" => Ok(Some(Simd::Portable)),
        "avx2" => Ok(Some(Simd::Avx2)),
        "avx512" => Ok(Some(Simd::Avx512)),
        other => Err(Failure::input(format!(
            "CERTREACH_SIMD is `{other}`, and must be portable, avx2 or avx512"
        ))),
    }
}
