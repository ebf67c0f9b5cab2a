//! Compiles the C example and the C tests, links them with the libraries, and runs them. It needs only a C compiler.

#![cfg(unix)]

use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

const CRATE: &str = env!("CARGO_MANIFEST_DIR");
const SCRATCH: &str = env!("CARGO_TARGET_TMPDIR");

/// The directory of the libraries. `cargo test` does not build them, because no Rust code links them.
static LIBRARIES: LazyLock<PathBuf> = LazyLock::new(|| {
    let target = Path::new(SCRATCH).parent().unwrap();
    output(Command::new(env!("CARGO")).current_dir(CRATE).args(["build", "--lib", "--target-dir"]).arg(target));
    target.join("debug")
});

#[derive(Clone, Copy, Debug)]
enum Link {
    Static,
    Shared,
}

/// Runs a command that must succeed.
fn output(command: &mut Command) -> String {
    let output = command.output().unwrap_or_else(|error| panic!("{command:?}: {error}"));
    assert!(output.status.success(), "{command:?}: {}\n{}", output.status, String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

fn run(source: &str, link: Link) -> String {
    let program = Path::new(SCRATCH).join(format!("{}-{link:?}", Path::new(source).file_stem().unwrap().display()));
    let mut cc = Command::new(std::env::var_os("CC").unwrap_or("cc".into()));
    cc.current_dir(CRATE).args(["-std=c99", "-Wall", "-Wextra", "-pedantic", "-Werror", "-I../include", source]);
    match link {
        Link::Static => cc.arg(LIBRARIES.join("libmaxcover.a")).args(["-lpthread", "-ldl", "-lm"]),
        Link::Shared => {
            cc.arg("-L").arg(&*LIBRARIES).arg("-lmaxcover").arg(format!("-Wl,-rpath,{}", LIBRARIES.display()))
        }
    };
    output(cc.arg("-o").arg(&program));
    output(&mut Command::new(program))
}

#[test]
fn the_example_finds_the_best_cameras_with_either_library() {
    for link in [Link::Static, Link::Shared] {
        let printed = run("../examples/cameras.c", link);
        let plan =
            "optimal: risk covered 41, price 1050\nbuy pole, to gate\nbuy dock door\nbuy corridor\nbuy cage door\n";
        assert!(printed.starts_with(plan) && printed.contains("aisle 1    dock door\n"), "{link:?}: {printed}");
    }
}

#[test]
fn wrong_arguments_are_errors() {
    run("tests/c/errors.c", Link::Shared);
}

#[test]
fn every_field_reaches_the_solver() {
    run("tests/c/solve.c", Link::Shared);
}

#[test]
fn limits_amounts_and_charges_reach_the_solver() {
    run("tests/c/linear.c", Link::Shared);
}

#[test]
fn returns_and_probabilities_reach_the_solver() {
    run("tests/c/saturation.c", Link::Shared);
}

#[test]
fn a_solver_runs_in_steps_and_notices_misuse() {
    run("tests/c/steps.c", Link::Shared);
}

#[test]
fn every_module_works_from_c() {
    run("tests/c/modules.c", Link::Shared);
}

#[test]
fn a_description_warns_of_what_was_forgotten() {
    run("tests/c/describe.c", Link::Shared);
}

#[test]
fn released_layouts_hold() {
    run("tests/c/layout.c", Link::Shared);
}
