//! The flags that several commands share.

use std::ffi::OsString;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use certreach::Transcript;
use certreach::memory::MemoryLimit;
use certreach::output::{self, OutputFile};
use certreach::pipeline::Plan;
use certreach_formats::certificate::CertificateFormat;
use clap::builder::{PossibleValuesParser, TypedValueParser};

/// The two answers to a query, as they are printed and as `--expect` takes them.
pub const ANSWERS: [&str; 2] = ["reachable", "unreachable"];

pub fn word(reachable: bool) -> &'static str {
    ANSWERS[usize::from(!reachable)]
}

// Every command takes these.
#[derive(clap::Args)]
#[command(next_help_heading = "Options of every command", next_display_order = 1000)]
pub struct GlobalFlags {
    /// Print the result as one JSON object
    #[arg(long, global = true)]
    pub json: bool,
    /// Print no warnings and no progress
    #[arg(long, short, global = true)]
    pub quiet: bool,
    /// Make a warning about the input, or a label that the grammar never uses, an error
    #[arg(long, global = true)]
    pub strict: bool,
    /// Print the time and the sizes of each phase, and the peak memory, to standard error
    #[arg(long, global = true)]
    pub stats: bool,
    /// How many threads to use [default: one for each core]
    #[arg(long, global = true, value_name = "N")]
    #[arg(value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
    /// Give up after so many seconds, with exit code 3
    #[arg(long, global = true, value_name = "SECONDS", value_parser = seconds)]
    pub time_limit: Option<Duration>,
    /// Give up at so much memory, such as 512M, with exit code 3 [default: what is available]
    #[arg(long, global = true, value_name = "SIZE", value_parser = size)]
    pub memory_limit: Option<MemoryLimit>,
}

// A command that can keep its certificate takes these.
#[derive(clap::Args)]
pub struct CertificateFlags {
    /// Keep the certificate in FILE
    #[arg(long, value_name = "FILE")]
    pub cert: Option<PathBuf>,
    /// How to store it; `check` reads both [default: json for FILE.json or a terminal, else binary]
    #[arg(long, value_name = "FORMAT", value_parser = format())]
    pub cert_format: Option<CertificateFormat>,
}

impl CertificateFlags {
    pub fn format(&self) -> CertificateFormat {
        let by_path = || self.cert.as_ref().map(output::certificate_format);
        self.cert_format.or_else(by_path).unwrap_or_default()
    }
}

// A command that answers yes or no takes these, and an `--expect` with its own two words.
#[derive(clap::Args)]
pub struct ProofFlags {
    #[command(flatten)]
    pub certificate: CertificateFlags,
    /// Print the answer without checking its certificate first
    #[arg(long)]
    pub no_verify: bool,
}

impl ProofFlags {
    /// The plan that these flags give, for the `file` of `--cert`.
    pub fn plan<'a>(&self, file: Option<&'a mut OutputFile>) -> Plan<'a> {
        Plan { verify: !self.no_verify, file, format: self.certificate.format(), ..Plan::default() }
    }
}

// `pds show` and `pda show` take these.
#[derive(clap::Args)]
pub struct TranscriptFlags {
    /// Stop after so many steps of a run, letters of a word or rows; 0 for no limit
    #[arg(long, value_name = "N", default_value_t = Transcript::STEPS)]
    max_steps: usize,
    /// Print only so many top symbols of a stack, or exits of a row; 0 for no limit
    #[arg(long, value_name = "N", default_value_t = Transcript::HEIGHT)]
    max_height: usize,
    /// Write the text to FILE, and print only the verdict
    #[arg(long, short, value_name = "FILE")]
    pub output: Option<PathBuf>,
}

impl TranscriptFlags {
    pub fn write(&self, transcript: Transcript, json: bool, output: impl Write) -> io::Result<()> {
        let transcript = transcript.within(self.max_steps, self.max_height);
        if json { transcript.write_json(output) } else { transcript.write_text(output) }
    }
}

/// The parser of `--cert-format`.
pub fn format() -> impl TypedValueParser<Value = CertificateFormat> {
    PossibleValuesParser::new(["binary", "json"]).map(|name| match &*name {
        "json" => CertificateFormat::Json,
        _ => CertificateFormat::Binary,
    })
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.strip_suffix('s').unwrap_or(text).parse().ok();
    seconds
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
        .ok_or("give a number of seconds, such as 30 or 0.5")
}

fn size(text: &str) -> Result<MemoryLimit, String> {
    text.parse().map_err(|error: certreach::Diagnostic| error.message().to_owned())
}

/// What `--cert` and `--output` name, even in a command line that is wrong.
pub fn outputs(arguments: &[OsString]) -> impl Iterator<Item = &Path> {
    arguments.iter().enumerate().filter_map(|(position, argument)| match argument.to_str()? {
        "--cert" | "--output" | "-o" | "-qo" => arguments.get(position + 1).map(Path::new),
        joined => (["--cert=", "--output=", "-o=", "-o"].iter())
            .find_map(|flag| joined.strip_prefix(flag).map(Path::new)),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_time_is_a_finite_number_of_seconds() {
        assert_eq!(seconds("0.5"), Ok(Duration::from_millis(500)));
        assert_eq!(seconds("30s"), Ok(Duration::from_secs(30)));
        for text in ["", "-1", "nan", "inf", "1e99", "5m"] {
            assert!(seconds(text).is_err(), "{text}");
        }
    }
}
