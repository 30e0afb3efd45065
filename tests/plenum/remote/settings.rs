//! The remote follows this computer's settings, and shares them and the ports with other instances.

use std::fs;
use std::net::{Ipv4Addr, TcpListener};

use plenum::control::Session;
use serde_json::json;

use super::rig::{Answer, KEY, Served, client_of, hold_port, start, write_settings};
use crate::editor::rig::eventually;

#[test]
fn each_computer_gets_a_key_of_its_own_that_only_its_user_can_read() {
    let [one, other] = [Served::chapel(), Served::chapel()];
    let bits = [&one, &other].map(|it| u128::from_str_radix(&it.client.key, 16).unwrap());
    // Of 128 fair bits, 64 differ, give or take 5.7.
    assert!((30..=98).contains(&(bits[0] ^ bits[1]).count_ones()), "{bits:x?}");
    let file = one.folder.path().join("remote.json");
    assert!(fs::read_to_string(&file).unwrap().contains(&one.client.key));
    #[cfg(unix)]
    assert_eq!(std::os::unix::fs::MetadataExt::mode(&fs::metadata(file).unwrap()) & 0o777, 0o600);
    assert!(!serde_json::to_string(&one.session.save()).unwrap().contains(&one.client.key));
}

#[test]
fn instances_that_start_together_have_one_key_and_a_port_each() {
    let (folder, port) = (tempfile::tempdir().unwrap(), hold_port().1);
    write_settings(folder.path(), &json!({ "on": true, "port": port }));
    let remotes = [(); 2].map(|()| start(&Session::new(None).0, folder.path()));
    let [one, other] = remotes.each_ref().map(client_of);
    assert_eq!(
        (one.key, one.port.min(other.port), one.port.abs_diff(other.port)),
        (other.key, port, 1)
    );
}

#[test]
fn a_new_key_cuts_the_old_one_off_and_turning_off_frees_the_port() {
    let served = Served::chapel();
    let (old, mut open) = (&served.client, served.client.connect());
    write_settings(served.folder.path(), &json!({ "on": true, "port": 0, "key": KEY }));
    eventually("the new key", || client_of(&served.remote).key == KEY);
    assert_eq!(Answer::read(&mut open).status, 0);
    assert_eq!(old.ask("GET /api/console", "").status, 401, "on the same port");
    assert_eq!(client_of(&served.remote).get("console")["name"], "Chapel");

    write_settings(served.folder.path(), &json!({ "key": KEY }));
    eventually("its end", || served.remote.link().is_none());
    TcpListener::bind((Ipv4Addr::LOCALHOST, old.port)).unwrap();
}

#[test]
fn with_no_port_to_be_had_it_says_so_and_takes_one_when_it_can() {
    let (folder, (session, _)) = (tempfile::tempdir().unwrap(), Session::new(None));
    let last = TcpListener::bind((Ipv4Addr::LOCALHOST, u16::MAX)).unwrap();
    write_settings(folder.path(), &json!({ "on": true, "port": u16::MAX }));
    let remote = start(&session, folder.path());
    eventually("the message", || session.error().is_some());
    assert!(session.error().unwrap().contains("port 65535 is taken"), "{:?}", session.error());
    drop(last);
    assert_eq!(client_of(&remote).port, u16::MAX);
}

#[test]
fn a_damaged_file_or_a_weak_key_leaves_it_off_with_a_message() {
    for (text, cause) in [("{\"on\": tru", "EOF"), (r#"{"on":true,"key":"1"}"#, "32 hexadecimal")] {
        let (folder, (session, _)) = (tempfile::tempdir().unwrap(), Session::new(None));
        let file = folder.path().join("remote.json");
        fs::write(&file, text).unwrap();
        let remote = start(&session, folder.path());
        eventually("the message", || session.error().is_some());
        let error = session.error().unwrap();
        assert!(error.contains("remote.json") && error.contains(cause), "{error}");
        assert_eq!((remote.link(), fs::read_to_string(file).unwrap()), (None, text.to_owned()));
    }
}
