//! `cargo xtask cross`: Plenum for other systems, built on Linux and run there by an emulator.

mod render;
mod system;
mod toolchain;
mod wine;

use std::path::{Path, PathBuf};

use anyhow::{Result, bail};

use self::system::{APPLE_TARGETS, System};
use self::toolchain::Toolchain;
use crate::dist::Archive;
use crate::shell::{self, run};
use crate::{bundle, requirements};

pub fn task(arguments: &[&str]) -> Result<()> {
    match arguments {
        [] => windows_archive(),
        ["check", "macos"] => APPLE_TARGETS.into_iter().try_for_each(check),
        ["check", system] => {
            // Even to be checked, Windows' standard library needs a tool that comes with its linker.
            let system: System = system.parse()?;
            requirements::debian_packages(system.packages())?;
            check(system.target())
        }
        ["render", system] => render::compare(system.parse()?),
        ["test", system, options @ ..] => test(system.parse()?, options),
        _ => bail!("there is no task `cross {}`; see `cargo xtask help`", arguments.join(" ")),
    }
}

fn windows_archive() -> Result<()> {
    let (system, archive) = (System::Windows, Archive::begin(System::Windows.target())?);
    let program = build(system)?;
    bundles(system, archive.folder())?;
    archive.add(&program)?;
    let path = archive.finish(&[])?;
    run(system.command(&program)?.arg("--version"))?;
    println!("Archive: {}", path.display());
    Ok(())
}

/// Builds the plugin and the command line, and returns the latter.
fn build(system: System) -> Result<PathBuf> {
    requirements::debian_packages(system.packages())?;
    run(&mut Toolchain::get(system.target())?.cargo("build")?)?;
    built(system, system.program())
}

fn built(system: System, name: &str) -> Result<PathBuf> {
    Ok(toolchain::build_folder()?.join(system.target()).join("release").join(name))
}

fn bundles(system: System, folder: &Path) -> Result<()> {
    let (library, options) =
        (built(system, system.library())?, ["--release", "--target", system.target()]);
    bundle::pack(&toolchain::build_folder()?, &[library], &options, false, folder)
}

/// Needs no linker and none of the system's libraries. Code that one system leaves unused warns.
fn check(target: &'static str) -> Result<()> {
    let mut check = Toolchain::get(target)?.cargo("check")?;
    if APPLE_TARGETS.contains(&target) {
        // The benchmarks' crate compiles a little C, which nothing will link.
        let tools = ["CC", "AR"].map(|tool| format!("{tool}_{}", target.replace('-', "_")));
        check.envs(tools.map(|tool| (tool, "true"))).arg("--all-features");
    }
    run(check.args(["--lib", "--bins", "--tests"]))
}

/// `options` are those of `cargo test`.
fn test(system: System, options: &[&str]) -> Result<()> {
    let organs = requirements::demo_organ()?.with_file_name("");
    build(system)?;
    let scratch = shell::target()?.join("tmp").join(system.target());
    bundles(system, &scratch.join("bundles"))?;
    let mut test = Toolchain::get(system.target())?.cargo("test")?;
    system.prepare(&mut test)?;
    test.env(toolchain::setting(system.target(), "RUNNER"), system.emulator());
    test.env("PLENUM_TEST_BUNDLES", system.spell(&scratch.join("bundles"))?);
    test.env("PLENUM_TEST_ORGANS", system.spell(&organs)?);
    test.env("PLENUM_CACHE", system.spell(&scratch.join("cache"))?);
    run(test.args(["--tests", "--no-fail-fast"]).args(options))
}
