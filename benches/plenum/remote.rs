//! From a touch in Chromium to the console, on the loopback address, while the built-in organ plays:
//! `cargo bench --bench plenum remote/touch`. It needs what `cargo xtask test` installs.

use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, mpsc};
use std::thread::{self, sleep};
use std::time::{Duration, SystemTime};

use plenum::control::{Input, Session};
use plenum::remote::Remote;

use crate::obliging;

const GOAL_MS: f64 = 20.0;

fn now_ms() -> f64 {
    1e3 * SystemTime::UNIX_EPOCH.elapsed().unwrap().as_secs_f64()
}

pub fn benchmarks() {
    if !std::env::args().any(|argument| argument == "remote/touch") {
        return;
    }
    let (folder, (session, mut player)) = (tempfile::tempdir().unwrap(), Session::new(None));
    session.wait(None);
    std::fs::write(folder.path().join("remote.json"), r#"{"on": true, "port": 0}"#).unwrap();
    let remote = Remote::new(Arc::clone(&session), obliging::host(), Some(folder.path().into()));
    remote.start();
    while remote.link().is_none() {
        assert_eq!(session.error(), None);
        sleep(Duration::from_millis(5));
    }
    let mut node = Command::new("node");
    node.arg(concat!(env!("CARGO_MANIFEST_DIR"), "/benches/plenum/remote.js")).args(remote.link());
    let mut node =
        node.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().expect("Node.js starts");

    let (console, is_over) = (session.console().unwrap(), &AtomicBool::new(false));
    let (moves, moved) = mpsc::channel();
    let mut delays = Vec::new();
    thread::scope(|scope| {
        scope.spawn(|| {
            let mut chord = vec![48, 60, 64, 67];
            while !is_over.load(Relaxed) {
                let keys = chord.drain(..).map(|note| (0, Input::Midi([0x90, note, 100])));
                player.process(&mut [[&mut [0.0; 128], &mut [0.0; 128]]], keys);
                sleep(Duration::from_micros(2600));
            }
        });
        scope.spawn(|| {
            let mut before = console.registration();
            while !is_over.load(Relaxed) {
                if std::mem::replace(&mut before, console.registration()) != before {
                    _ = moves.send(now_ms());
                }
                sleep(Duration::from_micros(200));
            }
        });
        for line in BufReader::new(node.stdout.take().unwrap()).lines().map_while(Result::ok) {
            let touched = serde_json::from_str::<[f64; 1]>(&line).map_or(f64::NAN, |it| it[0]);
            delays.push(moved.recv_timeout(Duration::from_secs(5)).unwrap_or(f64::NAN) - touched);
            _ = writeln!(node.stdin.as_mut().unwrap(), "null");
        }
        is_over.store(true, Relaxed);
    });
    assert!(node.wait().unwrap().success(), "the browser's script failed");
    assert!(delays.iter().all(|&it| it > 0.0), "a touch was lost: {delays:?}");
    delays.sort_by(f64::total_cmp);
    let at = |share: f64| delays[(share * (delays.len() - 1) as f64) as usize];
    println!(
        "\nFrom touch to console, {} touches: median {:.1} ms, 99th {:.1} ms, most {:.1} ms. {} over {GOAL_MS} ms",
        delays.len(),
        at(0.5),
        at(0.99),
        at(1.0),
        delays.iter().filter(|&&it| it > GOAL_MS).count()
    );
}
