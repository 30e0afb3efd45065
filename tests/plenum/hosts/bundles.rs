//! The bundles under test, and processes of their own for tests that need one.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::OnceLock;

/// Set in a test's own process.
const ALONE: &str = "PLENUM_TEST_ALONE";
/// Names a folder whose bundles are fresh already. `cargo xtask test` sets it.
const BUNDLES: &str = "PLENUM_TEST_BUNDLES";

/// Builds and installs the bundles once in a run, so that they are never stale.
fn folder() -> &'static Path {
    static FOLDER: OnceLock<PathBuf> = OnceLock::new();
    FOLDER.get_or_init(|| {
        if let Some(folder) = std::env::var_os(BUNDLES) {
            return folder.into();
        }
        let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("plugins");
        run(Command::new(env!("CARGO")).args(["xtask", "install"]).arg(&folder));
        folder
    })
}

pub fn clap() -> PathBuf {
    folder().join("Plenum.clap")
}

pub fn vst3() -> PathBuf {
    folder().join("Plenum.vst3")
}

/// Runs a program that must succeed with no fault caught on the way, and returns what it printed.
pub fn run(command: &mut Command) -> String {
    let output = command.output().unwrap_or_else(|error| panic!("{command:?}: {error}"));
    let [printed, errors] = [&output.stdout, &output.stderr].map(|it| String::from_utf8_lossy(it));
    assert!(output.status.success(), "{command:?}: {}\n{printed}\n{errors}", output.status);
    let is_faulty = ["panicked at", "fault in Plenum"].iter().any(|words| errors.contains(words));
    assert!(!is_faulty, "{command:?}: {errors}");
    printed.into_owned()
}

/// Runs the calling test's body in a process of its own, with these variables set: for tests that
/// count threads, measure memory or need an environment.
pub fn alone(variables: &[(&str, &Path)], body: impl FnOnce()) {
    alone_without_bundles(&[variables, &[(BUNDLES, folder())]].concat(), body);
}

/// The same for a test that loads no bundle, and so need not wait for them to be built.
pub fn alone_without_bundles(variables: &[(&str, &Path)], body: impl FnOnce()) {
    if std::env::var_os(ALONE).is_some() {
        return body();
    }
    let mut again = Command::new(std::env::current_exe().unwrap());
    again.args(["--exact", "--nocapture", std::thread::current().name().unwrap()]);
    let printed = run(again.env(ALONE, "1").envs(variables.iter().copied()));
    assert!(printed.contains("1 passed"), "{printed}");
    printed.lines().filter(|line| line.starts_with("  ")).for_each(|line| println!("{line}"));
}

/// A figure that Linux keeps on this process, such as `Threads` or `RssAnon` (in kB).
pub fn process_status(name: &str) -> usize {
    let status = std::fs::read_to_string("/proc/self/status").unwrap();
    let line = status.lines().find_map(|line| line.strip_prefix(name)?.strip_prefix(':')).unwrap();
    line.split_whitespace().next().unwrap().parse().unwrap()
}
