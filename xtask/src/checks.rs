//! `cargo xtask test` and `cargo xtask soak`.
//!
//! Everything is built in the release profile and one package at a time. Any other way would give
//! the dependencies other features or flags, and build them again.

use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::requirements;
use crate::shell::{self, cargo, run};

pub fn all() -> Result<()> {
    let ruff = requirements::install()?.join("ruff");
    run(&mut cargo("fmt --all --check"))?;
    run(Command::new(&ruff).args(["check", "--no-cache"]))?;
    run(Command::new(&ruff).args(["format", "--check", "--no-cache"]))?;
    run(&mut cargo("clippy --release -p plenum --all-targets --all-features -- -D warnings"))?;
    run(&mut cargo("clippy --release -p xtask --all-targets -- -D warnings"))?;
    let mut doc = cargo("doc --release -p plenum --all-features --no-deps --lib");
    run(doc.env("RUSTDOCFLAGS", "-D warnings"))?;
    shell::bundles()?;
    run(&mut cargo("test --release -p xtask"))?;
    run(&mut cargo("test --release -p plenum"))?;
    println!("All checks and tests passed.");
    Ok(())
}

/// The test suite's short soak, for longer.
pub fn soak(minutes: &str, seed: &str) -> Result<()> {
    let seconds = 60.0 * minutes.parse::<f64>().context("the minutes are not a number")?;
    ensure!((1.0..1e9).contains(&seconds), "it cannot play for {minutes} minutes");
    seed.parse::<u64>().context("the seed is not a whole number")?;
    let mut test = cargo("test --release -p plenum --test plenum hosts::soak -- --nocapture");
    run(test.env("PLENUM_SOAK_SECONDS", seconds.to_string()).env("PLENUM_SOAK_SEED", seed))
}
