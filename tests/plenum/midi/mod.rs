//! Real consoles' messages, through the built CLAP bundle and `plenum render`.

mod floods;
mod lamps;
mod render;
mod roles;
mod schemes;

use std::path::PathBuf;

use serde_json::{Value, json};

use crate::hosts::bundles;
use crate::hosts::chapel::{self, RATE, listen, tones};
use crate::hosts::clap::{Host, Message};
use crate::hosts::project::Project;

/// Messages as a maker's manual gives them, with commas between.
pub fn bytes(text: &str) -> Vec<Vec<u8>> {
    let message =
        |it: &str| it.split_whitespace().map(|it| u8::from_str_radix(it, 16).unwrap()).collect();
    text.split(',').filter(|it| !it.trim().is_empty()).map(message).collect()
}

pub fn messages(text: &str) -> Vec<Message> {
    bytes(text).iter().map(|it| Message::of(it)).collect()
}

/// The chapel's tones after some messages.
pub fn hear(host: &mut Host, text: &str) -> Vec<u32> {
    tones(&listen(host, messages(text)))
}

fn address(kind: &str, channel: u8, number: Option<u16>) -> Value {
    json!({"kind": kind, "channel": channel, "number": number})
}

/// A rule that is on from 64 up.
fn state(address: &Value) -> Value {
    json!({"state": {"on": {"values": [address, [64, 127]]}, "off": {"values": [address, [0, 63]]}}})
}

fn keys(channel: u8, keys: [u8; 2], transpose: i8) -> Value {
    json!({"keys": {"channel": channel, "keys": keys, "transpose": transpose, "velocities": [1, 127], "is_short_octave": false}})
}

/// Opens the host's project again, with some more in its console.
fn reopen(host: &mut Host, more: Value) {
    let mut project = Project::of(host);
    for (field, value) in more.as_object().unwrap() {
        project.own["console"][field] = value.clone();
    }
    project.load_into(host);
    host.activate(RATE, 512);
}

fn settings_folder() -> PathBuf {
    std::env::var_os("PLENUM_SETTINGS").unwrap().into()
}

/// Runs a test on the chapel, on a computer whose console has lamps and these roles.
fn with_console(roles: &[(Value, Value)], test: impl FnOnce(Host)) {
    let folder = tempfile::tempdir().unwrap();
    let bindings = Vec::from_iter(roles.iter().map(|(role, rule)| json!([role, {"rule": rule}])));
    let console = json!({"plenum_console": 1, "lamps": true, "bindings": bindings});
    std::fs::write(folder.path().join("console.json"), console.to_string()).unwrap();
    bundles::alone(&[("PLENUM_SETTINGS", folder.path())], || test(chapel::host()));
}
