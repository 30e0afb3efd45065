//! Idle, slow and oversized requests do not lock the organist out.

use std::io::{BufRead, BufReader, Write};

use super::rig::{Answer, Served};
use crate::hosts::chapel::{OCTAVE, listen_to, tones};

#[test]
fn a_crowd_of_idle_connections_displaces_only_its_own() {
    let mut served = Served::chapel();
    let client = &served.client;
    let mut organist = BufReader::new(client.connect());
    let mut panic = || {
        write!(organist.get_mut(), "POST /api/panic HTTP/1.1\r\n{}\r\n", client.headers()).unwrap();
        let head = (&mut organist).lines().map(Result::unwrap).take_while(|it| !it.is_empty());
        assert!(Vec::from_iter(head)[0].contains("204"));
    };
    panic();
    let mut crowd = Vec::from_iter((0..120).map(|_| client.connect()));
    client.draw(2, true);
    panic();
    // With the organist's two, 62 have room, and the oldest have gone.
    for stream in &mut crowd[..58] {
        stream.set_read_timeout(Some(std::time::Duration::from_secs(2))).unwrap();
        assert_eq!(Answer::read(stream).status, 0);
    }
    assert_eq!(tones(&listen_to(&mut served.player, &[[0x90, 60, 100]])), [400, 800]);
}

#[test]
fn slow_requests_are_cut_off_and_hold_nobody_up() {
    let served = Served::chapel();
    let client = &served.client;
    let [mut idle, mut head, mut body] = [(); 3].map(|()| client.connect());
    write!(head, "PUT /api/controls/2 HTTP/1.1\r\n{}", client.headers()).unwrap();
    write!(body, "PUT /api/controls/2 HTTP/1.1\r\n{}", client.headers()).unwrap();
    write!(body, "Content-Length: 20\r\n\r\n{{\"engaged\":true}}").unwrap();
    client.draw(1, false);
    assert_eq!([&mut idle, &mut head, &mut body].map(|it| Answer::read(it).status), [0, 0, 408]);
    assert!(!served.session.console().unwrap().is_drawn(OCTAVE));
}

#[test]
fn oversized_requests_are_refused() {
    let served = Served::chapel();
    let (client, request) = (&served.client, "PUT /api/controls/2");
    let padded = |length: usize| format!("{:length$}", r#"{"engaged":true}"#);
    assert_eq!(client.ask(request, &padded(1025)).status, 413);

    let mut chunked = client.connect();
    let head = format!("{request} HTTP/1.1\r\n{}Connection: close\r\n", client.headers());
    let text =
        format!("{head}Transfer-Encoding: chunked\r\n\r\n800\r\n{}\r\n0\r\n\r\n", padded(2048));
    chunked.write_all(text.as_bytes()).unwrap();
    assert_eq!(Answer::read(&mut chunked).status, 413);

    let headers = format!("{}X-Padding: {}\r\n", client.headers(), "x".repeat(17_000));
    // Some systems throw the answer away when a connection is closed with bytes unread.
    assert!([431, 0].contains(&client.exchange(request, &headers, &padded(20)).status));
    assert!(!served.session.console().unwrap().is_drawn(OCTAVE));
    assert_eq!(client.ask(request, &padded(1024)).status, 204);
}
