//! Commands and their flags. The doc comments on them are the text of `--help`.

use std::path::{Path, PathBuf};

use clap::{Args, Parser, Subcommand};

use super::console::Verbosity;
use super::console::diagnostics::DiagnosticFormat;
use crate::data::quantity::Amount;
use crate::data::text::printable_path;
use crate::data::unit::Dimension;
use crate::evaluate::{Failure, Shard};
use crate::report::Templates;
use crate::scenario::{Override, TRIAL};

const EXIT_STATUS: &str = "Exit status: 0 done; 1 a limit is exceeded, a result has changed or a report is stale; 2 bad input or usage; 3 any other failure.";

pub const MOST_SHARDS: usize = 100_000;

const THREAD_STACK_BYTES: usize = 8 * 1024 * 1024;

/// How much voltage and current a field puts on a cable, in an anechoic hall or a reverberation chamber.
#[derive(Parser)]
#[command(name = "emcouple", version, after_help = EXIT_STATUS, arg_required_else_help = true)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
    /// Print only errors, warnings and exceeded limits
    #[arg(long, short, global = true, help_heading = "Messages")]
    quiet: bool,
    /// How errors and warnings are printed
    #[arg(long, global = true, value_name = "FORMAT", default_value = "text", help_heading = "Messages")]
    pub diagnostics: DiagnosticFormat,
}

#[derive(Subcommand)]
pub enum Command {
    /// Evaluate scenarios and write their reports
    Run(RunArguments),
    /// Find the errors of scenarios, and estimate their rows, time and disk space
    Check(CheckArguments),
    /// Rebuild reports on every save, and show them in a browser
    Watch(WatchArguments),
    /// Compare two result folders
    Diff(DiffArguments),
    /// Build the reports of a run from its shards
    Merge(MergeArguments),
    /// Write a commented scenario to start from, or an example
    Init(InitArguments),
    /// Print the JSON schema of a scenario
    Schema,
    /// Print a shell's completion script
    Completions { shell: clap_complete::Shell },
}

#[derive(Args)]
pub struct InputArguments {
    /// Scenario files, or folders of them; `-` is a scenario on standard input
    #[arg(required = true, value_name = "PATH")]
    pub paths: Vec<PathBuf>,
    /// Replace a parameter or the frequency by a value, a list or a range; `NAME=@FILE` reads it from a file
    #[arg(long = "set", value_name = "NAME=VALUE", value_parser = parse_override)]
    pub overrides: Vec<Override>,
    /// Run only this one of the scenario's `trials`, counted from 1
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    trial: Option<u32>,
}

impl InputArguments {
    /// Makes `--trial` one of the overrides, with which it then goes into shards and reports.
    pub fn add_trial_to_overrides(&mut self) {
        self.overrides
            .extend(self.trial.take().map(|number| Override { name: TRIAL.into(), value: number.to_string() }));
    }
}

#[derive(Args)]
pub struct DestinationArguments {
    /// The folder that gets one folder for each scenario
    #[arg(long, value_name = "DIR", default_value = "reports")]
    pub out: PathBuf,
    #[command(flatten)]
    pub style: StyleArguments,
    /// How many threads compute [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
}

#[derive(Args)]
pub struct StyleArguments {
    /// A folder of templates that replace the built-in ones of the same name
    #[arg(long, value_name = "DIR")]
    templates: Option<PathBuf>,
}

#[derive(Args)]
pub struct SummaryArguments {
    /// Fail a kept limit whose output has a warning, in the exit status and in JUnit
    #[arg(long)]
    pub strict: bool,
    /// Write the verdicts as JUnit XML; `-` is standard output
    #[arg(long, value_name = "FILE")]
    pub junit: Option<PathBuf>,
    /// Write the verdicts as a Markdown table; `-` is standard output, and $GITHUB_STEP_SUMMARY is appended to
    #[arg(long, value_name = "FILE")]
    pub markdown: Option<PathBuf>,
}

#[derive(Args)]
pub struct RunArguments {
    #[command(flatten)]
    pub inputs: InputArguments,
    #[command(flatten)]
    pub destination: DestinationArguments,
    /// Compute only the I-th of N even shares, counted from 1, for `merge`
    #[arg(long, value_name = "I/N", value_parser = parse_shard, conflicts_with_all = ["check", "strict", "junit", "markdown"])]
    pub shard: Option<Shard>,
    /// Write no report, but fail if those in the folder are not what a run would write
    #[arg(long)]
    pub check: bool,
    #[command(flatten)]
    pub summaries: SummaryArguments,
}

#[derive(Args)]
pub struct CheckArguments {
    #[command(flatten)]
    pub inputs: InputArguments,
    /// Estimate for a run in so many shards
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u32).range(1..=MOST_SHARDS as i64))]
    pub shards: u32,
}

#[derive(Args)]
pub struct WatchArguments {
    #[command(flatten)]
    pub inputs: InputArguments,
    #[command(flatten)]
    pub destination: DestinationArguments,
    /// The port on 127.0.0.1; if it is busy, the next free one is taken
    #[arg(long, value_name = "N", default_value_t = 8360)]
    pub port: u16,
    /// Look for changes several times a second, for drives that do not announce them
    #[arg(long)]
    pub poll: bool,
}

#[derive(Args)]
pub struct InitArguments {
    /// The file to write, or a folder for it [default: scenario.yaml, or the example's name]
    pub path: Option<PathBuf>,
    /// Write this practical scenario with its data; without a name, list them
    #[arg(long, value_name = "NAME")]
    pub example: Option<Option<String>>,
}

#[derive(Args)]
pub struct DiffArguments {
    /// The earlier results: the `--out` folder of a run, or one scenario's folder in it
    pub old: PathBuf,
    /// The later results
    pub new: PathBuf,
    /// The largest difference that is no change, in dB or %
    #[arg(long, value_name = "SIZE", default_value = "0.001 dB", value_parser = parse_tolerance)]
    pub tolerance: f64,
    /// Write the changes as Markdown; `-` is standard output
    #[arg(long, value_name = "FILE")]
    pub markdown: Option<PathBuf>,
    /// Write a page with old and new curves overlaid; `-` is standard output
    #[arg(long, value_name = "FILE")]
    pub html: Option<PathBuf>,
    #[command(flatten)]
    pub style: StyleArguments,
}

#[derive(Args)]
pub struct MergeArguments {
    /// The `--out` folders of the shards, or shard files
    #[arg(required = true, value_name = "SHARD_DIR")]
    pub shards: Vec<PathBuf>,
    /// The scenario, or folder of them, that the shards must have been computed from; others are stale
    #[arg(long, value_name = "PATH")]
    pub expect: Vec<PathBuf>,
    /// The `--set` with which the expected scenario was run
    #[arg(long = "set", value_name = "NAME=VALUE", value_parser = parse_override, requires = "expect")]
    pub overrides: Vec<Override>,
    /// How many shards the run has; those of another count are stale
    #[arg(long = "shards", value_name = "N", value_parser = clap::value_parser!(u32).range(1..=MOST_SHARDS as i64))]
    pub shard_count: Option<u32>,
    #[command(flatten)]
    pub destination: DestinationArguments,
    #[command(flatten)]
    pub summaries: SummaryArguments,
}

impl Arguments {
    pub fn verbosity(&self) -> Verbosity {
        if self.quiet { Verbosity::Quiet } else { Verbosity::Normal }
    }
}

impl StyleArguments {
    pub fn templates(&self) -> Result<Templates, Failure> {
        if let Some(folder) = &self.templates
            && !folder.is_dir()
        {
            return Err(not_a_folder(folder, "`--templates` names a folder of templates"));
        }
        Ok(Templates { folder: self.templates.clone() })
    }
}

impl DestinationArguments {
    /// Checks the folders that were named, starts the threads, and gives the templates.
    pub fn prepare(&self) -> Result<Templates, Failure> {
        if self.out.exists() && !self.out.is_dir() {
            return Err(not_a_folder(&self.out, "`--out` names a folder"));
        }
        self.start_threads()?;
        self.style.templates()
    }

    fn start_threads(&self) -> std::io::Result<()> {
        let mut pool = rayon::ThreadPoolBuilder::new().stack_size(THREAD_STACK_BYTES);
        if let Some(threads) = self.threads {
            pool = pool.num_threads(usize::from(threads));
        }
        pool.build_global().map_err(std::io::Error::other)
    }
}

impl SummaryArguments {
    /// The files to which the summaries go, as far as they were asked for.
    pub fn files(&self) -> [Option<&Path>; 2] {
        [self.junit.as_deref(), self.markdown.as_deref()]
    }
}

fn not_a_folder(path: &Path, hint: &str) -> Failure {
    Failure::input(format!("{} is not a folder", printable_path(path)), hint)
}

fn parse_override(text: &str) -> Result<Override, &'static str> {
    let (name, value) = text.split_once('=').ok_or("write it like `length=2m` or 'length=[1 m, 2 m]'")?;
    Ok(Override { name: name.trim().trim_start_matches('$').into(), value: value.trim().into() })
}

fn parse_shard(text: &str) -> Result<Shard, String> {
    let advice = || format!("write it like `2/8`; shards count from 1, up to {MOST_SHARDS}");
    let (number, count) = text.split_once('/').ok_or_else(advice)?;
    let number: usize = number.trim().parse().map_err(|_| advice())?;
    let count: usize = count.trim().parse().map_err(|_| advice())?;
    if number < 1 || number > count || count > MOST_SHARDS {
        return Err(advice());
    }
    Ok(Shard { index: number - 1, count })
}

/// The tolerance in dB. A percentage p is taken of a magnitude, not of a power, so it is 20·log10(1 + p/100) dB.
fn parse_tolerance(text: &str) -> Result<f64, String> {
    let Amount { value, dimension } = Amount::parse(text).map_err(|fault| fault.cause)?;
    match dimension {
        Dimension::Decibel | Dimension::Number if value >= 0.0 => Ok(value),
        Dimension::Percent if value >= 0.0 => Ok(20.0 * libm::log10(1.0 + value / 100.0)),
        _ => Err("write it like `0.1 dB` or `1 %`".into()),
    }
}
