//! The remote of the program, which has neither a window nor a sound device here.

use serde_json::json;

use super::program::{Home, Running};
use crate::hosts::chapel;
use crate::remote::rig::Client;

#[test]
fn what_the_remote_moves_is_there_the_next_time_under_the_same_key() {
    let home = Home::without_screen();
    let organ = chapel::write(&home.path("chapel"));
    let start = || {
        let mut command = home.command(&["--backend", "dummy"]);
        let program =
            Running::spawn(command.env("PLENUM_REMOTE", "127.0.0.1:0").env("PLENUM_ORGAN", &organ));
        home.await_log("There is no window");
        home.await_log("http://");
        let log = home.read("log");
        (program, Client::of(log.lines().find(|it| it.starts_with("http://")).unwrap()))
    };
    let (mut program, first) = start();
    assert_eq!(first.get("console")["state"]["engaged"], json!([1, 3, 4]));
    first.draw(2, true);
    first.put("transpose", json!({ "semitones": -1 }));
    assert!(program.end());

    let (_program, second) = start();
    let state = &second.get("console")["state"];
    assert_eq!(json!([state["engaged"], state["transpose"]]), json!([[1, 2, 3, 4], -1]));
    assert_eq!(second.key, first.key);
}
