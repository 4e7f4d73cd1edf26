//! The benchmarks: `cargo bench -- [NAME…] [OPTIONS]`. `docs/speed.md` has the figures.
//!
//! Each figure is measured beside its baseline, alternating, and is a median.

#[cfg(target_os = "linux")]
mod classes;
#[cfg(target_os = "linux")]
mod grading;
#[cfg(target_os = "linux")]
mod growth;
#[cfg(target_os = "linux")]
mod languages;
#[cfg(target_os = "linux")]
mod measure;
#[cfg(target_os = "linux")]
mod peers;
#[cfg(target_os = "linux")]
mod wire;

use std::path::PathBuf;

use clap::Parser;

#[derive(Debug, Parser)]
struct Options {
    /// The benchmarks to run [default: all]
    names: Vec<String>,
    /// Halite III's engine, built elsewhere
    #[arg(long, requires = "halite_bot")]
    halite: Option<PathBuf>,
    /// A native Halite III bot that does nothing
    #[arg(long)]
    halite_bot: Option<PathBuf>,
    /// A Python that has the hunt_arena package and python-chess, and perhaps PufferLib and MAgent2
    #[arg(long)]
    python: Option<PathBuf>,
    /// An earlier release of `arena`, built elsewhere
    #[arg(long)]
    earlier: Option<PathBuf>,
    /// Act as a client or as the bare server
    #[arg(long, hide = true)]
    role: Option<String>,
    /// Cargo passes this
    #[arg(long, hide = true)]
    bench: bool,
}

#[cfg(target_os = "linux")]
fn main() {
    type Benchmark = (&'static str, fn(&Options));
    const ALL: &[Benchmark] = &[
        ("demo", growth::demo),
        ("serve", wire::serve),
        ("nagle", wire::nagle),
        ("replay", wire::replay),
        ("load", wire::load),
        ("launch", peers::launch),
        ("python", peers::python),
        ("chess", languages::chess),
        ("snake", languages::snake),
        ("growth", growth::growth),
        ("jobs", classes::jobs),
        ("confinement", classes::confinement),
        ("class", classes::mixed),
        ("releases", classes::releases),
        ("report", classes::report),
        ("soak", classes::soak),
        ("steadiness", grading::steadiness),
        ("grading", grading::cost),
        ("review", grading::review),
    ];
    let options = Options::parse();
    if let Some(role) = &options.role {
        return wire::act(role);
    }
    let names: Vec<&str> = ALL.iter().map(|(name, _)| *name).collect();
    assert!(
        options.names.iter().all(|name| names.contains(&name.as_str())),
        "choose from {names:?}"
    );
    measure::adopt_orphans();
    for (name, run) in ALL
        .iter()
        .filter(|(name, _)| options.names.is_empty() || options.names.iter().any(|n| n == name))
    {
        println!("\n{name}");
        run(&options);
    }
}

#[cfg(not(target_os = "linux"))]
fn main() {
    println!("skipped {:?}: the benchmarks need Linux", Options::parse());
}
