//! The real page in headless Chromium, against the built CLAP bundle.
//!
//! Each script here plays the organist. It asks for the host's part by a line of JSON on its standard
//! output, and reads the answer. Screenshots are left in `target/tmp/remote`.

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use serde_json::{Value, json};

use super::plugin::instance;
use super::rig::{Client, with_plugins};
use crate::editor::organs;
use crate::editor::panels::{element, pictured};
use crate::hosts::chapel::{RATE, listen, set, tones};
use crate::hosts::clap::{Edit, Host, Message, number_of};
use crate::hosts::project::Project;
use crate::organ::fixtures::demo_path;

const MARKUP: &str = "<img src=x onerror=alert(1)>";

fn organ(name: &str, folder: &Path) -> PathBuf {
    match name {
        "demo" => demo_path(),
        "cathedral" => organs::cathedral(folder),
        "pictured" => {
            let more = ["Enclosure Enclosure=1", "TransposeUp", "TransposeLabel", "GC"];
            let more = (1..).zip(more).map(|(place, keys)| element(80 * place, 100, keys));
            pictured(folder, &Vec::from_iter(more))
        }
        _ => {
            let path = organs::write(folder, "Markup", &[MARKUP], &[MARKUP]);
            let text = fs::read_to_string(&path).unwrap().replace("=Markup", &format!("={MARKUP}"));
            let stop = element(10, 10, "Stop Manual=1 Stop=1");
            let panel = format!(
                "[Panel000]\nName={MARKUP}\nNumberOfGUIElements=1\n[Panel000Element001]\n{stop}"
            );
            fs::write(&path, text.replace("=Box", &format!("={MARKUP}")) + &panel).unwrap();
            path
        }
    }
}

fn serve(request: &Value, slot: &mut Option<Host>, folder: &Path, client: &Client) -> Value {
    let (verb, word) = (request[0].as_str().unwrap(), request[1].as_str().unwrap_or_default());
    match (verb, slot.as_mut()) {
        ("close", _) => *slot = None,
        ("reopen", _) => *slot = Some(instance(client)),
        ("set", Some(host)) => _ = host.play(512, &[(0, set(word, request[2].as_f64().unwrap()))]),
        ("hear", Some(host)) => {
            let heard = tones(&listen(host, [Message::Midi([0x90, 60, 100])]));
            return json!(heard);
        }
        ("listen", Some(host)) => return json!(tones(&listen(host, []))),
        ("recorded", Some(host)) => {
            host.play(512, &[]);
            let own = host.edits.iter().filter(|it| it.0 == Some(number_of(word)));
            return Value::from_iter(own.map(|(_, edit)| match edit {
                Edit::Value(value) => json!(value),
                other => json!(format!("{other:?}")),
            }));
        }
        ("open", Some(host)) => {
            Project::of(host).with_organ(&organ(word, folder)).load_into(host);
            host.activate(RATE, 512);
        }
        ("name steps", Some(host)) => {
            let mut project = Project::of(host);
            let steps = project.own["console"]["setter"]["sequence"].as_array_mut().unwrap();
            for (step, name) in steps.iter_mut().zip(request[1].as_array().unwrap()) {
                step[0] = name.clone();
            }
            project.load_into(host);
            host.activate(RATE, 512);
        }
        _ => panic!("the host cannot {request}"),
    }
    Value::Null
}

fn run(script: &str) {
    with_plugins(|folder, client| {
        let shots = Path::new(env!("CARGO_TARGET_TMPDIR")).join("remote");
        let mut node = Command::new("node");
        node.arg(
            Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/plenum/remote/browser").join(script),
        );
        node.arg(format!("http://127.0.0.1:{}/#{}", client.port, client.key)).arg(shots);
        let mut host = Some(instance(&client));
        let node = node.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn();
        let mut node = node.expect("Node.js is missing; `cargo xtask test` installs it");
        let ((lines, requests), output) =
            (mpsc::channel(), BufReader::new(node.stdout.take().unwrap()));
        std::thread::spawn(move || {
            output.lines().map(Result::unwrap).try_for_each(|it| lines.send(it))
        });
        loop {
            match requests.recv_timeout(Duration::from_millis(10)) {
                Ok(line) => {
                    let answer =
                        serve(&serde_json::from_str(&line).unwrap(), &mut host, folder, &client);
                    writeln!(node.stdin.as_mut().unwrap(), "{answer}").unwrap();
                }
                Err(RecvTimeoutError::Timeout) => _ = host.as_mut().map(|it| it.play(128, &[])),
                Err(RecvTimeoutError::Disconnected) => break,
            }
        }
        assert!(node.wait().unwrap().success(), "{script} failed");
    });
}

#[test]
fn fingers_work_the_console_and_all_stay_in_step() {
    run("fingers.js");
}

#[test]
fn it_is_played_by_keyboard_and_speaks_its_changes() {
    run("keyboard.js");
}

#[test]
fn it_says_when_plenum_is_lost_comes_back_and_follows_the_organ() {
    run("changes.js");
}

#[test]
fn a_panel_is_shown_played_and_remembered() {
    run("panels.js");
}

#[test]
fn it_fits_a_phone_and_a_tablet_either_way_up_and_axe_finds_nothing() {
    run("sizes.js");
}
