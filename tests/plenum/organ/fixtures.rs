//! The real organ that tests play: the one in Debian's `grandorgue-demo`.

use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

use plenum::organ::{self, LoadOptions, Organ, Progress};

/// Where Debian puts it. On another system, `PLENUM_TEST_ORGANS` names the folder.
const PACKAGES: &str = "/usr/share/GrandOrgue/packages";

/// The `.orgue` package of the demo organ.
pub fn demo_path() -> PathBuf {
    let is_demo = |path: &PathBuf| {
        let name = path.file_name().unwrap().to_string_lossy();
        name.starts_with("demo") && name.ends_with(".orgue")
    };
    let folder = std::env::var_os("PLENUM_TEST_ORGANS").unwrap_or_else(|| PACKAGES.into());
    let entries = std::fs::read_dir(folder).into_iter().flatten().flatten();
    let found = entries.map(|entry| entry.path()).find(is_demo);
    found.expect("the Debian package grandorgue-demo is missing; `cargo xtask test` installs it")
}

/// The demo organ, loaded once for all tests.
pub fn demo() -> Arc<Organ> {
    static DEMO: OnceLock<Arc<Organ>> = OnceLock::new();
    let load = || organ::load(&demo_path(), &LoadOptions::default(), &Progress::default());
    DEMO.get_or_init(|| Arc::new(load().unwrap())).clone()
}
