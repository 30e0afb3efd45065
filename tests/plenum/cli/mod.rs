//! The `plenum` command, run as a user runs it.

mod align;
pub mod cache;
mod check;
pub mod console;
pub mod grandorgue;
mod info;
mod memory;
mod midi;
mod render;
pub mod responses;
mod room;
mod silence;
pub mod streaming;

use std::path::Path;
use std::process::{Command, Output};

fn plenum(folder: &Path, arguments: &[&str]) -> Output {
    Command::new(env!("CARGO_BIN_EXE_plenum")).current_dir(folder).args(arguments).output().unwrap()
}

/// What a command that succeeds prints.
#[track_caller]
fn printed(folder: &Path, arguments: &[&str]) -> String {
    let output = plenum(folder, arguments);
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

#[track_caller]
fn json(folder: &Path, arguments: &[&str]) -> serde_json::Value {
    serde_json::from_str(&printed(folder, &[arguments, &["--json"]].concat())).unwrap()
}

#[track_caller]
fn assert_refused(folder: &Path, arguments: &[&str], words: &[&str]) {
    let output = plenum(folder, arguments);
    let message = String::from_utf8_lossy(&output.stderr);
    assert!(matches!(output.status.code(), Some(1 | 2)) && output.stdout.is_empty(), "{output:?}");
    assert!(words.iter().all(|word| message.contains(word)), "{message}");
}
