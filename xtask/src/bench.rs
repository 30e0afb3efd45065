//! `cargo xtask bench`: Plenum's figures beside GrandOrgue's, from one run on this machine.

use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result};
use serde_json::Value;

use crate::requirements;
use crate::shell::{self, cargo, output, run};

const PACKAGES: &[&str] = &["grandorgue", "grandorgue-demo", "xvfb", "xauth", "wavpack"];
/// GrandOrgue's default resampler on uncompressed samples.
const PEER_ROW: &str = "16 bits, 48000, N, Polyphase";
const CASES: [(&str, &str); 4] = [
    ("300 voices", "--voices=300"),
    ("3,000 voices", "--voices=3000"),
    ("300 voices of 24 bits", "--bits=24"),
    ("300 voices, portable path", "--portable"),
];

pub fn all() -> Result<()> {
    requirements::debian_packages(PACKAGES)?;
    run(&mut cargo("build --release --bin plenum"))?;
    let (plenum, demo) = (shell::target()?.join("release/plenum"), requirements::demo_organ()?);
    let peer = peer_voices()?;
    let mut reports = Vec::new();
    for (_, flag) in CASES {
        let printed = output(Command::new(&plenum).arg("bench").arg(&demo).args([flag, "--json"]))?;
        reports.push(serde_json::from_str::<Value>(&printed)?);
    }
    let voices = |report: &Value| report["voices_per_core"].as_f64().unwrap_or(f64::NAN);
    println!("\n{:<28}Voices per core  Of GrandOrgue's  Of 300 voices", "");
    println!("{:<28}{peer:>15.0}", "GrandOrgue, 300 voices");
    let (wet, first) = (reports[0]["wet_voices_per_core"].as_f64(), voices(&reports[0]));
    let held = CASES.iter().zip(&reports).map(|((name, _), report)| (*name, voices(report)));
    for (name, ours) in
        [("Full organ on a wet set", wet.unwrap_or(f64::NAN))].into_iter().chain(held)
    {
        println!("{name:<28}{ours:>15.0}{:>17.2}{:>15.2}", ours / peer, ours / first);
    }
    println!();
    run(Command::new(&plenum).arg("bench").arg(&demo).args(["--seconds=60", "--scaling"]))?;

    let (cache, started) = (shell::target()?.join("tmp/bench-cache"), Instant::now());
    output(Command::new(&plenum).arg("info").arg(&demo).env("PLENUM_CACHE", &cache))?;
    println!("\nThe demo organ opens in {:.2} s.\n", started.elapsed().as_secs_f64());
    std::fs::remove_dir_all(cache)?;
    run(&mut cargo("bench --bench plenum room/blocks"))?;
    run(&mut cargo("bench --bench plenum streaming/heads"))?;
    run(cargo("bench --bench plenum streaming/sets").env("PLENUM_TOCCATA", "1"))
}

/// Runs GrandOrgue's own benchmark as far as the row that compares.
fn peer_voices() -> Result<f64> {
    eprintln!(
        "Running GrandOrguePerfTest until its row \"{PEER_ROW}\", which takes about 5 minutes."
    );
    // The shell says who it is and becomes the test, so that the test alone can be ended and
    // xvfb-run then clears up. Its settings go under target, and not to the user's own.
    let home = shell::target()?.join("grandorgue-home");
    std::fs::create_dir_all(&home)?;
    let mut test = Command::new("xvfb-run")
        .args(["--auto-servernum", "sh", "-c", "echo $$; exec stdbuf -oL GrandOrguePerfTest 2>&1"])
        .env("HOME", home)
        .stdout(Stdio::piped())
        .spawn()
        .context("could not start xvfb-run")?;
    let mut lines =
        BufReader::new(test.stdout.take().context("no output")?).lines().map_while(Result::ok);
    let process = lines.next().context("xvfb-run could not start a display")?;
    let row = lines.inspect(|line| eprintln!("  {line}")).find(|line| line.contains(PEER_ROW));
    if row.is_some() {
        Command::new("sh").args(["-c", "kill \"$0\"", &process]).status()?;
    }
    test.wait()?;
    row.as_deref()
        .and_then(limit)
        .with_context(|| format!("GrandOrguePerfTest gave no row \"{PEER_ROW}\""))
}

/// The voices per core that a row ends with.
fn limit(row: &str) -> Option<f64> {
    row.rsplit_once("limit:")?.1.trim().replace(',', ".").parse().ok()
}
