//! The remote of the built CLAP bundle, whose window is closed.

use std::io::{BufRead, BufReader};
use std::net::{Ipv4Addr, TcpListener};
use std::process::{Command, Stdio};

use serde_json::json;

use super::rig::{Client, hold_port, with_plugins};
use crate::editor::rig::eventually;
use crate::hosts::bundles;
use crate::hosts::chapel::{self, RATE, down, listen, set, tones};
use crate::hosts::clap::{Edit, Host, number_of};
use crate::hosts::project::Project;

/// An active instance, once its remote listens.
pub fn instance(client: &Client) -> Host {
    let mut host = Host::new(&bundles::clap());
    host.set_offline(true);
    host.activate(RATE, 512);
    eventually("the remote", || client.is_listening());
    host
}

#[track_caller]
fn assert_recorded(host: &mut Host, id: &str, values: &[f64]) {
    let edits = [Edit::Begin].into_iter().chain(values.iter().map(|&it| Edit::Value(it)));
    let expected = Vec::from_iter(edits.chain([Edit::End]).map(|it| (Some(number_of(id)), it)));
    assert_eq!(std::mem::take(&mut host.edits), expected, "{id}");
}

#[test]
fn a_move_is_heard_and_recorded_and_the_hosts_own_is_shown() {
    with_plugins(|_, client| {
        let mut host = instance(&client);
        host.save();
        host.take_calls();
        client.draw(2, true);
        assert_eq!(tones(&listen(&mut host, [down(0, 60)])), [400, 800]);
        assert_recorded(&mut host, "switch_2", &[2.0]);
        assert_eq!(host.take_calls().dirty, 1);

        for (position, held) in [(0.75, true), (0.5, true), (0.25, false)] {
            client.put("swells/1", json!({ "position": position, "held": held }));
        }
        host.play(512, &[]);
        assert_recorded(&mut host, "swell_1", &[0.75, 0.5, 0.25]);

        client.put("transpose", json!({ "semitones": 3 }));
        host.flush_if_asked();
        assert_recorded(&mut host, "transpose", &[27.0]);
        assert_eq!(host.shown("transpose"), "3 semitones");

        listen(&mut host, [set("switch_1", 0.0)]);
        assert_eq!(client.get("state")["engaged"], json!([2, 3, 4]));
    });
}

#[test]
fn a_move_to_what_its_lane_reads_already_is_recorded_by_a_detour() {
    with_plugins(|_, client| {
        let mut host = instance(&client);
        listen(&mut host, [set("switch_2", 2.0)]);
        // General cancel.
        listen(&mut host, [set("combination", 13.0)]);
        client.draw(2, true);
        let mut last_of_blocks = Vec::new();
        eventually("the detour", || {
            host.play(512, &[]);
            let values = host.edits.drain(..).filter(|it| matches!(it.1, Edit::Value(_)));
            last_of_blocks.extend(values.map(|it| it.1).next_back());
            last_of_blocks.len() == 3
        });
        assert_eq!(last_of_blocks, [2.0, 1.0, 2.0].map(Edit::Value));
    });
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "reads /proc")]
fn instances_have_a_port_each_and_leave_no_port_and_no_thread_behind() {
    with_plugins(|_, first| {
        let threads = || bundles::process_status("Threads");
        let (before, second) = (threads(), Client { port: first.port + 1, ..first.clone() });
        let hosts = [&first, &second].map(instance);
        second.draw(2, true);
        let engaged = [&first, &second].map(|it| it.get("state")["engaged"].clone());
        assert_eq!(engaged, [json!([1, 3, 4]), json!([1, 2, 3, 4])]);
        let _open = (first.get("console"), first.connect(), second.connect());
        drop(hosts);
        for client in [first, second] {
            TcpListener::bind((Ipv4Addr::LOCALHOST, client.port)).unwrap();
        }
        // The kernel still counts a thread for a moment after it has been joined.
        std::thread::sleep(std::time::Duration::from_millis(20));
        assert_eq!(threads(), before);
    });
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "reads /proc")]
fn it_is_off_by_default_and_a_project_that_was_saved_with_it_on_does_not_start_it() {
    with_plugins(|folder, client| {
        let sockets = || {
            let links = std::fs::read_dir("/proc/self/fd").unwrap().flatten();
            let open = links.filter_map(|it| std::fs::read_link(it.path()).ok());
            open.filter(|it| it.to_string_lossy().starts_with("socket:")).count()
        };
        let (before, mut first) = (sockets(), instance(&client));
        let project = Project::of(&mut first);
        assert!(sockets() > before);
        drop(first);
        assert!(!format!("{project:?}").contains("remote"));
        std::fs::remove_file(folder.join("remote.json")).unwrap();
        let mut host = Host::new(&bundles::clap());
        project.load_into(&mut host);
        host.activate(RATE, 512);
        std::thread::sleep(std::time::Duration::from_millis(300));
        assert_eq!(sockets(), before);
        assert!(!folder.join("remote.json").exists());
    });
}

#[test]
fn the_variable_turns_it_on_and_prints_the_link_or_what_is_wrong() {
    if std::env::var_os("PLENUM_REMOTE").is_some() {
        let _host = Host::new(&bundles::clap());
        std::io::stdin().read_line(&mut String::new()).unwrap();
        return;
    }
    let folder = tempfile::tempdir().unwrap();
    let run = |address: &str, look: &dyn Fn(&mut dyn Iterator<Item = String>)| {
        let mut again = Command::new(std::env::current_exe().unwrap());
        again.args(["--exact", "--nocapture", std::thread::current().name().unwrap()]);
        again.env("PLENUM_REMOTE", address).env("PLENUM_SETTINGS", folder.path());
        again.env("PLENUM_TEST_BUNDLES", bundles::clap().parent().unwrap());
        again.env("PLENUM_ORGAN", chapel::write(folder.path()));
        let mut child = again
            .stdin(Stdio::piped())
            .stdout(Stdio::null())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        look(&mut BufReader::new(child.stderr.as_mut().unwrap()).lines().map(Result::unwrap));
        assert!(child.wait().unwrap().success());
    };
    let (taken, port) = hold_port();
    let address = format!("127.0.0.1:{port}");
    run(&address, &|lines| {
        let message = format!("Port {port} is taken, so this remote has {}.", port + 1);
        assert_eq!(lines.next(), Some(message));
        assert_eq!(Client::of(&lines.next().unwrap()).port, port + 1);
    });
    drop(taken);
    run(&address, &|lines| {
        let client = Client::of(&lines.next().unwrap());
        assert_eq!((client.port, &client.get("console")["name"]), (port, &json!("Chapel")));
    });
    run("7440", &|lines| assert!(lines.next().unwrap().contains("not an address with a port")));
    let saved = std::fs::read_to_string(folder.path().join("remote.json")).unwrap();
    assert!(saved.contains("\"on\": false"), "{saved}");
}
