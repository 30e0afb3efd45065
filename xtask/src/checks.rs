//! `cargo xtask test` and `cargo xtask soak`.
//!
//! Everything is built in the release profile and one package at a time. Any other way would give
//! the dependencies other features or flags, and build them again.
//!
//! Tests run with overflow checks, which are turned on for Plenum alone. The tests and the bundles
//! that they load share that one build, and those bundles stay out of `target/bundled`. On Linux it has
//! the feature `standalone`, so that the same build gives that program too.

use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::shell::{self, cargo, run};
use crate::{bundle, requirements};

const OVERFLOW_CHECKS: &str = "--config=profile.release.package.plenum.overflow-checks=true";
const FEATURES: &[&str] = if cfg!(target_os = "linux") { &["--features=standalone"] } else { &[] };

/// Builds the bundles for the tests, and returns `cargo test`, which knows where they are.
fn cargo_test() -> Result<Command> {
    let folder = shell::target()?.join("tmp/checked-bundles");
    bundle::build(
        "bundle",
        &[&["--release", "--lib", OVERFLOW_CHECKS], FEATURES].concat(),
        &folder,
    )?;
    let mut test = cargo("test --release -p plenum");
    test.arg(OVERFLOW_CHECKS).args(FEATURES).env("PLENUM_TEST_BUNDLES", folder);
    test.env("PLENUM_CACHE", shell::target()?.join("tmp/cache"));
    test.env("PLENUM_SETTINGS", shell::target()?.join("tmp/settings"));
    Ok(test)
}

pub fn all() -> Result<()> {
    let ruff = requirements::install()?.join("ruff");
    run(&mut cargo("fmt --all --check"))?;
    run(Command::new(&ruff).args(["check", "--no-cache"]))?;
    run(Command::new(&ruff).args(["format", "--check", "--no-cache"]))?;
    run(Command::new("npm").args(["run", "--silent", "check"]))?;
    run(&mut cargo("clippy --release -p plenum --all-targets --all-features -- -D warnings"))?;
    run(&mut cargo("clippy --release -p xtask --all-targets -- -D warnings"))?;
    let mut doc = cargo("doc --release -p plenum --all-features --no-deps --lib");
    run(doc.env("RUSTDOCFLAGS", "-D warnings"))?;
    run(&mut cargo("test --release -p xtask"))?;
    run(&mut cargo_test()?)?;
    println!("All checks and tests passed.");
    Ok(())
}

/// The integration tests with one of these in their names.
pub fn some(names: &[&str]) -> Result<()> {
    requirements::install()?;
    run(cargo_test()?.args(["--test", "plenum", "--"]).args(names))
}

/// The test suite's short soak, for longer.
pub fn soak(minutes: &str, seed: &str) -> Result<()> {
    let seconds = 60.0 * minutes.parse::<f64>().context("the minutes are not a number")?;
    ensure!((1.0..1e9).contains(&seconds), "it cannot play for {minutes} minutes");
    seed.parse::<u64>().context("the seed is not a whole number")?;
    requirements::debian_packages(requirements::STANDALONE)?;
    let mut test = cargo_test()?;
    test.args(["--test", "plenum", "hosts::soak", "--", "--nocapture"]);
    run(test.env("PLENUM_SOAK_SECONDS", seconds.to_string()).env("PLENUM_SOAK_SEED", seed))
}
