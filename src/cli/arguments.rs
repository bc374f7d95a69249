//! The command line's grammar.

use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::{Args, Parser, Subcommand, ValueEnum};

use super::files;
use super::settings::{self, Settings};
use crate::{Cost, Language, Level, Method, OcamlVersion, Options};

/// The costs that findings are read from, unless others are named.
pub(super) const REVIEWED_COSTS: [Cost; 2] = [Cost::Steps, Cost::Stack];

const EXAMPLES: &str = "\
Examples:
  polysize infer examples/paper.psz             a proved sized type for each function
  polysize infer src/ --cost stack              an OCaml project, with stack depths
  polysize hotspots src/                        the functions that may be slow, and why
  polysize diff --since main --fail-on warning  stop a change that adds one, for CI
  polysize check src/                           only the declared signatures, for CI
  polysize solve -e 'f(0) = 1; f(n) = 2*f(n - 1) + n'
  polysize explain examples/paper.psz cprod     the rules, samples and proof

Exit status: 0 done; 1 something asked for was not proved; 2 bad usage or input.";

/// Proved result sizes and costs for functional programs, without running them.
#[derive(Parser)]
#[command(name = "polysize", version, after_help = EXAMPLES)]
pub(super) struct CommandLine {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub(super) enum Command {
    /// Infer and prove a sized type for every function in .psz and .ml files
    Infer(Inference),
    /// Check the declared signatures alone
    Check(Inference),
    /// Rank the functions whose cost grows fastest, each with the lines that cause it
    Hotspots {
        /// Files, folders, or - for standard input
        #[arg(value_name = "PATH", required = true)]
        paths: Vec<PathBuf>,
        /// Show the notes as well as the warnings
        #[arg(long)]
        all: bool,
        /// Run each warning on inputs of growing size, and count its steps
        #[arg(long)]
        confirm: bool,
        #[command(flatten)]
        review: Review,
    },
    /// Say whose cost grows faster than it did
    Diff {
        /// A file or folder, or a .json file that infer wrote; with --since, the sources [default: .]
        #[arg(required_unless_present = "since")]
        old: Option<PathBuf>,
        /// The same, after the change
        #[arg(required_unless_present = "since", conflicts_with = "since")]
        new: Option<PathBuf>,
        /// Take the old side from git, at the merge base of this revision and HEAD
        #[arg(long, value_name = "REV")]
        since: Option<String>,
        #[command(flatten)]
        review: Review,
    },
    /// Solve recurrences (.rec), and bound the runs of transition systems and term rewriting systems (.ari)
    Solve {
        /// Files, folders, or - for standard input
        #[arg(value_name = "PATH", required_unless_present = "rules")]
        paths: Vec<PathBuf>,
        /// Rules to solve, with ; between them
        #[arg(short = 'e', value_name = "RULES")]
        rules: Option<String>,
        #[command(flatten)]
        search: Search,
        #[command(flatten)]
        listing: Listing,
        /// How to print the solutions
        #[arg(long, value_enum, default_value = "text")]
        format: SolveFormat,
    },
    /// Print a program's size rewriting system, as text that solve reads
    Rules {
        /// A .psz, .ml or .ari file, or - for standard input
        file: PathBuf,
        #[command(flatten)]
        program: Program,
        #[command(flatten)]
        search: Search,
        /// Rules, or the call graph for Graphviz
        #[arg(long, value_enum, default_value = "text")]
        format: RulesFormat,
    },
    /// Rewrite a call of a recurrence to its values, or run a call of a program
    Eval {
        /// A .rec, .psz, .ml or .ari file, or - for standard input
        file: PathBuf,
        /// Such as 'p(10, 20)' or 'cprod([1, 2], [3])'; by default a program's final expression
        #[arg(allow_hyphen_values = true)]
        call: Option<String>,
        #[command(flatten)]
        program: Program,
        /// Give up after this long
        #[arg(long, value_name = "SECONDS", default_value = "5", value_parser = seconds)]
        timeout: Duration,
        /// How to print the value
        #[arg(long, value_enum, default_value = "text")]
        format: Format,
    },
    /// Set static beside dynamic inference: result, agreement, time and work
    Compare {
        /// Files, folders, or - for standard input
        #[arg(value_name = "PATH", required = true)]
        paths: Vec<PathBuf>,
        #[command(flatten)]
        program: Program,
        #[command(flatten)]
        search: Search,
        /// How to print the comparison
        #[arg(long, value_enum, default_value = "text")]
        format: CompareFormat,
    },
    /// Show the rules, samples, candidates and proof for one function
    Explain {
        /// A .psz, .ml, .rec or .ari file, or - for standard input
        file: PathBuf,
        /// The function
        name: String,
        #[command(flatten)]
        program: Program,
        #[command(flatten)]
        sampling: Sampling,
        #[command(flatten)]
        search: Search,
        /// For a reader, or the proof obligations for an SMT solver
        #[arg(long, value_enum, default_value = "text")]
        format: ExplainFormat,
    },
    /// Write one self-contained HTML page with plots
    Report {
        /// Files, folders, or - for standard input
        #[arg(value_name = "PATH", required = true)]
        paths: Vec<PathBuf>,
        /// The page to write
        #[arg(short, long, value_name = "FILE.html")]
        output: PathBuf,
        /// Add the cost of static against dynamic inference
        #[arg(long)]
        compare: bool,
        /// Run each warning on inputs of growing size, and plot its steps
        #[arg(long)]
        confirm: bool,
        /// Exit 1 if a function is unknown or unsupported
        #[arg(long)]
        strict: bool,
        #[command(flatten)]
        program: Program,
        #[command(flatten)]
        sampling: Sampling,
        #[command(flatten)]
        search: Search,
    },
    /// Serve findings and costs to an editor, on standard input and output
    Lsp {
        /// Some editors pass this; it changes nothing
        #[arg(long, hide = true)]
        stdio: bool,
        #[command(flatten)]
        program: Program,
        #[command(flatten)]
        search: Search,
    },
    /// Print a completion script for a shell
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

#[derive(Args)]
pub(super) struct Inference {
    /// Files, folders, or - for standard input
    #[arg(value_name = "PATH", required = true)]
    pub paths: Vec<PathBuf>,
    #[command(flatten)]
    pub program: Program,
    #[command(flatten)]
    pub sampling: Sampling,
    #[command(flatten)]
    pub search: Search,
    #[command(flatten)]
    pub listing: Listing,
    /// How to print the results
    #[arg(long, value_enum, default_value = "text")]
    pub format: Format,
}

#[derive(Args)]
pub(super) struct Review {
    #[command(flatten)]
    pub program: Program,
    #[command(flatten)]
    pub search: Search,
    /// Exit 1 on any finding; for diff, on a new one or a lost bound too
    #[arg(long)]
    pub strict: bool,
    /// Exit 1 on a finding of this level or above; for diff, just on one that is new or grew
    #[arg(long, value_name = "LEVEL", value_enum)]
    fail_on: Option<LevelName>,
    /// How to print the findings
    #[arg(long, value_enum, default_value = "text")]
    pub format: ReviewFormat,
}

#[derive(ValueEnum, Clone, Copy)]
pub(super) enum ReviewFormat {
    Text,
    Json,
    Sarif,
}

#[derive(Args)]
pub(super) struct Program {
    /// The language of standard input, and of files with another extension
    #[arg(long, value_enum)]
    lang: Option<LanguageName>,
    /// A cost to report as well; may be repeated
    #[arg(long = "cost", value_name = "COST", value_enum, value_delimiter = ',')]
    costs: Vec<CostName>,
    /// The version of OCaml's standard library, such as 5.3
    #[arg(long, value_name = "VERSION")]
    ocaml: Option<OcamlVersion>,
    /// Do not report the files that match this pattern, as in .gitignore; may be repeated
    #[arg(long, value_name = "PATTERN")]
    exclude: Vec<String>,
    /// Sources of a dependency, analysed as far as they are used; may be repeated
    #[arg(long, value_name = "PATH")]
    library: Vec<PathBuf>,
    /// A folder that keeps results between runs
    #[arg(long, value_name = "FOLDER")]
    cache: Option<PathBuf>,
}

#[derive(Args)]
pub(super) struct Sampling {
    /// Sample by rewriting size rules, or by running the program
    #[arg(long, value_enum, default_value = "static")]
    method: MethodName,
}

#[derive(Args)]
pub(super) struct Search {
    /// Only the function of this name
    #[arg(long, value_name = "NAME")]
    function: Option<String>,
    /// The highest degree to interpolate
    #[arg(long, value_name = "D", default_value_t = 16, value_parser = clap::value_parser!(u8).range(..=200))]
    max_degree: u8,
    /// The time for each group of mutually recursive functions
    #[arg(long, value_name = "SECONDS", default_value = "5", value_parser = seconds)]
    timeout: Duration,
    /// Threads to use [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    jobs: Option<u16>,
}

#[derive(Args, Clone, Copy)]
pub(super) struct Listing {
    /// Exit 1 if a function is unknown or unsupported
    #[arg(long)]
    pub strict: bool,
    /// Add each function's time, samples, steps and cells
    #[arg(long)]
    pub stats: bool,
}

#[derive(ValueEnum, Clone, Copy)]
enum LanguageName {
    Psz,
    Ocaml,
    Rec,
}

#[derive(ValueEnum, Clone, Copy)]
enum CostName {
    Ticks,
    Heap,
    Calls,
    Stack,
    Steps,
}

#[derive(ValueEnum, Clone, Copy)]
enum LevelName {
    Warning,
    Note,
}

#[derive(ValueEnum, Clone, Copy)]
enum MethodName {
    Static,
    Dynamic,
}

#[derive(ValueEnum, Clone, Copy, PartialEq)]
pub(super) enum Format {
    Text,
    Json,
}

#[derive(ValueEnum, Clone, Copy, PartialEq)]
pub(super) enum SolveFormat {
    Text,
    Json,
    Latex,
    Sympy,
    Termcomp,
}

#[derive(ValueEnum, Clone, Copy)]
pub(super) enum RulesFormat {
    Text,
    Dot,
}

#[derive(ValueEnum, Clone, Copy)]
pub(super) enum CompareFormat {
    Text,
    Json,
    Csv,
}

#[derive(ValueEnum, Clone, Copy)]
pub(super) enum ExplainFormat {
    Text,
    Smtlib,
}

fn seconds(text: &str) -> Result<Duration, String> {
    let value = text.parse::<f64>().ok().filter(|value| *value > 0.0);
    value
        .and_then(|value| Duration::try_from_secs_f64(value).ok())
        .ok_or_else(|| "a positive number of seconds is needed".into())
}

impl Review {
    pub fn fail_on(&self) -> Option<Level> {
        self.fail_on.map(|name| match name {
            LevelName::Warning => Level::Warning,
            LevelName::Note => Level::Note,
        })
    }

    pub fn options(&self) -> Options {
        let mut options = self.search.options(Some(&self.program), None);
        if options.costs.is_empty() {
            options.costs = REVIEWED_COSTS.to_vec();
        }
        options
    }
}

impl Program {
    /// What the flags set.
    pub fn settings(&self) -> Result<Settings, String> {
        let lines = self.exclude.iter().map(String::as_str);
        let exclude = settings::patterns(lines, &files::location(Path::new(".")));
        if let Some(missing) = self.library.iter().find(|path| !path.exists()) {
            return Err(format!(
                "--library {}: there is no such file or folder",
                missing.display()
            ));
        }
        Ok(Settings {
            ocaml: self.ocaml,
            exclude: vec![exclude.map_err(|(_, cause)| format!("--exclude: {cause}"))?],
            library: self.library.iter().map(|path| files::location(path)).collect(),
            cache: self.cache.clone(),
            fail_on: None,
        })
    }

    pub fn language(&self) -> Option<Language> {
        self.lang.map(|name| match name {
            LanguageName::Psz => Language::Psz,
            LanguageName::Ocaml => Language::Ocaml,
            LanguageName::Rec => Language::Recurrences,
        })
    }

    pub fn costs(&self) -> Vec<Cost> {
        Cost::ALL
            .into_iter()
            .filter(|&cost| self.costs.iter().any(|&name| name as usize == cost as usize))
            .collect()
    }
}

impl Search {
    pub fn options(&self, program: Option<&Program>, sampling: Option<&Sampling>) -> Options {
        Options {
            confirm: false,
            method: if matches!(sampling, Some(Sampling { method: MethodName::Dynamic })) {
                Method::Dynamic
            } else {
                Method::Static
            },
            costs: program.map(Program::costs).unwrap_or_default(),
            function: self.function.clone(),
            declared_only: false,
            // The settings give it.
            ocaml: None,
            max_degree: self.max_degree.into(),
            timeout: self.timeout,
            jobs: self.jobs.unwrap_or(0).into(),
        }
    }
}
