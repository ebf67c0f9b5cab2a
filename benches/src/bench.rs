//! Benchmarks. Each checks its answers, and prints a Markdown table.

#[path = "../../tests/common/mod.rs"]
mod common;

mod bitset;
mod families;
mod file;
mod greedy;
mod kernels;
mod measure;
mod planning;
mod polls;
mod saturation;
mod scaling;
mod stages;
mod steps;
mod theory;

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Result, ensure};
use clap::{Parser, Subcommand};
use maxcover::{Goal, Status};
use maxcover_io::scaled::{CHANCE_EPSILON, CHANCE_TOLERANCE, Scaled};
use maxcover_io::values::{self, Target};

use common::Instance;
use families::Family;
use measure::{Bench, question};

#[derive(Parser)]
#[command(about = "Benchmarks of maxcover. Build with --release.")]
struct Arguments {
    #[command(subcommand)]
    benchmark: Benchmark,
    /// Runs of each solve; the median time is reported
    #[arg(long, global = true, default_value_t = 5, value_parser = clap::value_parser!(u32).range(1..))]
    runs: u32,
    /// Seconds after which a solve is stopped, and not repeated
    #[arg(long, global = true, default_value = "10", value_parser = seconds)]
    time_limit: Duration,
    /// Seeds the generated problems
    #[arg(long, global = true, default_value_t = 1)]
    seed: u64,
    /// The workspace of each solve, as in 256K [default: ample]
    #[arg(long, global = true, value_name = "BYTES", value_parser = values::size)]
    memory: Option<u64>,
}

fn seconds(text: &str) -> Result<Duration> {
    Ok(Duration::try_from_secs_f64(text.parse()?)?)
}

#[derive(Subcommand)]
enum Benchmark {
    /// Write the generated problems to a folder, as problem JSON
    Generate { folder: PathBuf },
    /// Time one problem file and run greedy on it; print JSON, for compare.py
    Time {
        file: PathBuf,
        /// Seek the least cost of this weight or share, with no budget
        #[arg(long, value_parser = values::target)]
        target: Option<Target>,
    },
    /// The work and the time of a proof with each stage switched off, on files or the generated problems
    Stages {
        files: Vec<PathBuf>,
        /// Seek the least cost of this weight or share, with no budget
        #[arg(long, value_parser = values::target)]
        target: Option<Target>,
    },
    /// Time and memory as a problem grows tenfold, from 1,000 sets
    Scaling {
        #[arg(long, value_enum, default_value_t = Family::Mesh)]
        family: Family,
        #[arg(long, default_value_t = 1_000_000)]
        max_sets: usize,
    },
    /// States of the exact and the approximate DP as numbers grow from 10^3 to 10^15, and as a chain grows
    Fptas,
    /// States of the DP along separators, on weakly chordal conflicts of growing width
    Separators,
    /// Knapsacks with conflicts against a short bitset search
    Bitset {
        #[arg(required = true)]
        files: Vec<PathBuf>,
    },
    /// Elements in 1,000 sets, and conflicts in cliques of 200
    Cliques,
    /// Each side rule and each goal in turn, on a file or a generated grid
    Rules { file: Option<PathBuf> },
    /// The whole budget curve of a file or a generated grid
    Curve { file: Option<PathBuf> },
    /// Warm against cold solves after one chosen set fails, on a file or a generated grid
    Warm { file: Option<PathBuf> },
    /// The longest wait for a poll, and for the return after a stop, on files or the generated problems
    Polls { files: Vec<PathBuf> },
    /// The work of a solve in steps of three sizes against one call, on files or generated problems of 200 sets
    Steps { files: Vec<PathBuf> },
    /// Rewards that saturate against lazy greedy, at deadlines, on files or a generated map of landmarks
    Saturation {
        files: Vec<PathBuf>,
        /// The landmarks of that map, which has a keyframe for each hundred
        #[arg(long, default_value_t = 200_000)]
        landmarks: usize,
        /// The landmarks for which a keyframe earns credit
        #[arg(long, default_value_t = 100)]
        quota: u32,
        /// Write the map to this file, and time nothing
        #[arg(long, conflicts_with = "files")]
        write: Option<PathBuf>,
    },
    /// Time for each pricing sweep, state and node, and for validation, scoring and geometry
    Kernels,
}

fn time(bench: &Bench, path: &Path, target: Option<&Target>) -> Result<()> {
    let model = file::read_model(path)?;
    let scaled = Scaled::new(&model)?;
    let has_probabilities = scaled.has_probabilities();
    let is_whole = scaled.costs.places == 0 && (scaled.weights.places == 0 || has_probabilities);
    ensure!(is_whole, "{}: the peers need whole numbers", path.display());
    ensure!(target.is_none() || !has_probabilities, "{}: a target needs exact values", path.display());
    let mut instance = file::instance_of(&scaled.problem()?);
    let mut options = question(&mut instance, target)?;
    if has_probabilities {
        options.epsilon = CHANCE_EPSILON;
    }
    let figure = |units: Option<i64>| units.map(|units| scaled.weights.signed(units));
    let greedy = if model.saturates() { saturation::greedy_value } else { greedy::value };
    let run = bench.solve(&instance, &options)?;
    let report = serde_json::json!({
        "version": env!("CARGO_PKG_VERSION"),
        "sets": instance.sets.len(),
        "links": instance.offers().count() + instance.conflicts.len(),
        "seconds": run.seconds,
        "proved": run.status != Status::Stopped,
        "target": if let Goal::Target(weight) = options.goal { Some(weight) } else { None },
        "value": figure(run.objective),
        "bound": figure(run.objective_bound),
    "tolerance": if has_probabilities { 10f64.powi(CHANCE_TOLERANCE as i32) } else { 0.0 },
        "work": run.statistics.work,
        "memory": run.statistics.workspace_bytes,
        "greedy": if target.is_none() { figure(greedy(&instance)) } else { None },
    });
    println!("{report}");
    Ok(())
}

/// The problems in some files or, if there are none, the generated ones; each with its name.
fn problems(files: &[PathBuf], seed: u64) -> impl Iterator<Item = Result<(String, Instance)>> {
    let name = |path: &Path| path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
    let generated = files.is_empty().then(|| families::suite(seed)).into_iter().flatten();
    files.iter().map(move |path| Ok((name(path), file::read(path)?))).chain(generated.map(Ok))
}

fn main() -> Result<()> {
    let Arguments { benchmark, runs, time_limit, seed, memory } = Arguments::parse();
    let bench = &Bench { runs, time_limit, seed, memory };
    let file_or_grid = |path: Option<PathBuf>, sets| -> Result<Instance> {
        path.map_or_else(|| Ok(Family::Grid.generate(sets, seed)), |path| file::read(&path))
    };
    match benchmark {
        Benchmark::Generate { folder } => {
            std::fs::create_dir_all(&folder)?;
            families::suite(seed).try_for_each(|(name, x)| file::write(&x, &folder.join(format!("{name}.json"))))
        }
        Benchmark::Time { file, target } => time(bench, &file, target.as_ref()),
        Benchmark::Stages { files, target } => stages::run(bench, problems(&files, seed), target.as_ref()),
        Benchmark::Scaling { family, max_sets } => scaling::run(bench, family, max_sets),
        Benchmark::Fptas => theory::fptas(bench),
        Benchmark::Separators => theory::separators(bench),
        Benchmark::Bitset { files } => bitset::run(bench, problems(&files, seed)),
        Benchmark::Cliques => theory::cliques(bench),
        Benchmark::Rules { file } => planning::rules(bench, &file_or_grid(file, 1500)?),
        Benchmark::Curve { file } => planning::whole_curve(bench, &file_or_grid(file, 120)?),
        Benchmark::Warm { file } => planning::warm(bench, &file_or_grid(file, 2500)?),
        Benchmark::Polls { files } => polls::run(bench, problems(&files, seed)),
        Benchmark::Steps { files } if files.is_empty() => steps::run(bench, steps::generated(seed)),
        Benchmark::Steps { files } => steps::run(bench, problems(&files, seed)),
        Benchmark::Saturation { files, .. } if !files.is_empty() => saturation::run(bench, problems(&files, seed)),
        Benchmark::Saturation { landmarks, quota, write, .. } => {
            let map = saturation::map(landmarks, quota, seed);
            match write {
                Some(path) => file::write(&map, &path),
                None => saturation::run(bench, [Ok((format!("landmarks-{landmarks}"), map))].into_iter()),
            }
        }
        Benchmark::Kernels => kernels::run(bench),
    }
}
