//! Installs what the tests need and the machine lacks, and says so first.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};

use crate::shell::{self, output, run};

const DEBIAN: &[&str] = &[
    // A real organ, and the reference decoders.
    "grandorgue-demo",
    "wavpack",
    "flac",
    // A screen for the editor, and what it loads to draw there.
    "xvfb",
    "xauth",
    "xdotool",
    "libgl1",
    "libgl1-mesa-dri",
    "libglx-mesa0",
    "libx11-6",
    "libx11-xcb1",
    "libxcb1",
    "libxcursor1",
    "libxkbcommon-x11-0",
    // A sound server for the standalone program.
    "jackd2",
    // A browser for the remote's page.
    "chromium",
    // DawDreamer.
    "python3-venv",
    "openbox",
    "libatomic1",
];

/// What the standalone program is built with.
pub const STANDALONE: &[&str] = &["pkg-config", "libasound2-dev", "libjack-jackd2-dev"];

const PYTHON: &[&str] = &["dawdreamer==0.9.0", "numpy", "ruff"];

/// Returns the folder of the Python environment's programs.
pub fn install() -> Result<PathBuf> {
    debian_packages(&[DEBIAN, STANDALONE].concat())?;
    for (task, component) in [("fmt", "rustfmt"), ("clippy", "clippy")] {
        if output(&mut shell::cargo(&format!("{task} --version"))).is_err() {
            eprintln!("Installing {component} with rustup.");
            run(Command::new("rustup").args(["component", "add", component]))?;
        }
    }
    node_packages()?;
    python_packages(&shell::target()?.join("venv"))
}

/// Installs GrandOrgue's demo organ, and returns its package.
pub fn demo_organ() -> Result<PathBuf> {
    debian_packages(&["grandorgue-demo"])?;
    let listed = output(Command::new("dpkg-query").args(["--listfiles", "grandorgue-demo"]))?;
    let organ = listed.lines().find(|line| line.ends_with(".orgue"));
    organ.map(PathBuf::from).context("grandorgue-demo holds no organ")
}

/// Installs those that are missing.
pub fn debian_packages(packages: &[&str]) -> Result<()> {
    let format = "--showformat=${db:Status-Status} ${Package} ${Provides}\n";
    let Ok(list) = output(Command::new("dpkg-query").args(["--show", format])) else {
        eprintln!(
            "This is not Debian, so see to the likes of these yourself: {}",
            packages.join(" ")
        );
        return Ok(());
    };
    let missing = missing_from(&list, packages);
    if missing.is_empty() {
        return Ok(());
    }
    let is_root = output(Command::new("id").arg("-u")).is_ok_and(|id| id.trim() == "0");
    let how = if is_root { "apt-get" } else { "sudo apt-get" };
    eprintln!("This needs these Debian packages. Installing with {how}: {}", missing.join(" "));
    let apt = || {
        let mut command = Command::new(if is_root { "env" } else { "sudo" });
        command.args(["DEBIAN_FRONTEND=noninteractive", "apt-get"]);
        command
    };
    run(apt().arg("update"))
        .and_then(|()| {
            run(apt().args(["install", "--yes", "--no-install-recommends"]).args(&missing))
        })
        .with_context(|| format!("as root, run: apt-get install {}", missing.join(" ")))
}

fn missing_from<'a>(list: &str, packages: &[&'a str]) -> Vec<&'a str> {
    let installed = list.lines().filter_map(|line| line.strip_prefix("installed "));
    let mut present: Vec<_> = installed.flat_map(|names| names.split([' ', ','])).collect();
    // Either JACK serves, and installing one removes the other.
    present.extend(present.contains(&"libjack-dev").then_some("libjack-jackd2-dev"));
    present.extend(present.contains(&"jackd1").then_some("jackd2"));
    packages.iter().copied().filter(|package| !present.contains(package)).collect()
}

/// What drives the browser and checks the remote's page, as `package-lock.json` pins it.
fn node_packages() -> Result<()> {
    // Debian's would displace a Node.js from elsewhere.
    if output(Command::new("npm").arg("--version")).is_err() {
        debian_packages(&["nodejs", "npm"])?;
    }
    let (wanted, receipt) = (std::fs::read("package-lock.json")?, "node_modules/.installed.json");
    if !std::fs::read(receipt).is_ok_and(|installed| installed == wanted) {
        eprintln!("Installing from npm into node_modules.");
        run(Command::new("npm").args(["ci", "--ignore-scripts", "--no-audit", "--no-fund"]))?;
        std::fs::write(receipt, wanted)?;
    }
    Ok(())
}

fn python_packages(environment: &Path) -> Result<PathBuf> {
    let (programs, receipt) = (environment.join("bin"), environment.join("installed.txt"));
    let wanted = PYTHON.join(" ");
    let is_current = std::fs::read_to_string(&receipt).is_ok_and(|installed| installed == wanted);
    if !(is_current && programs.join("python").exists()) {
        eprintln!("Installing from PyPI into {}: {wanted}", environment.display());
        run(Command::new("python3").args(["-m", "venv", "--clear"]).arg(environment))?;
        run(Command::new(programs.join("python"))
            .args(["-m", "pip", "install", "--quiet"])
            .args(PYTHON))?;
        std::fs::write(receipt, wanted)?;
    }
    Ok(programs)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_package_is_missing_unless_it_or_one_that_provides_it_is_installed() {
        let missing = missing_from(
            "installed flac \nconfig-files xvfb \ninstalled pkgconf pkg-config (= 1), x\n",
            &["flac", "xvfb", "pkg-config", "wavpack"],
        );
        assert_eq!(missing, ["xvfb", "wavpack"]);
    }
}
