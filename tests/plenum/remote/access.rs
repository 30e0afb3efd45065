//! It lets nobody in who was not asked.

use plenum::control::Source;

use super::rig::Served;
use crate::hosts::chapel::OCTAVE;

const DRAW: (&str, &str) = ("PUT /api/controls/2", r#"{"engaged":true}"#);

#[test]
fn only_the_bare_page_needs_no_key() {
    let served = Served::chapel();
    let (client, host) = (&served.client, format!("Host: 127.0.0.1:{}\r\n", served.client.port));
    let page = client.exchange("GET /", &host, "");
    assert!(page.status == 200 && page.head.contains("default-src 'none'"), "{page:?}");
    assert!(!String::from_utf8(page.body).unwrap().contains("Chapel"));

    let (key, zeros) = (&client.key, "0".repeat(32));
    for given in ["", "Bearer", "Bearer ", &format!("Bearer {zeros}"), &format!("Basic {key}")]
        .into_iter()
        .chain([&*format!("Bearer {}", &key[..31]), &format!("Bearer {key}0")])
    {
        let headers = format!("{host}Authorization: {given}\r\n");
        assert_eq!(client.exchange(DRAW.0, &headers, DRAW.1).status, 401, "{given}");
    }
    for path in ["console", "state", "font", "panels/1", "pictures/1", "nothing"] {
        let request = format!("GET /api/{path}?key={key}");
        assert_eq!(client.exchange(&request, &host, "").status, 401, "{path}");
    }
    assert!(!served.session.console().unwrap().is_drawn(OCTAVE));
}

#[test]
fn a_foreign_host_or_origin_is_refused_even_with_the_key() {
    let served = Served::chapel();
    let (client, port) = (&served.client, served.client.port);
    let status = |request, headers: &str| {
        let headers = format!("{headers}Authorization: Bearer {}\r\n", client.key);
        let answer = client.exchange(request, &headers, DRAW.1);
        assert!(!answer.head.contains("access-control"));
        answer.status
    };
    let own = format!("Host: 127.0.0.1:{port}\r\n");
    for headers in [
        String::new(),
        format!("Host: organ.example:{port}\r\n"),
        format!("Host: 127.0.0.1.organ.example:{port}\r\n"),
        "Host: 127.0.0.1\r\n".to_owned(),
        format!("{own}Host: organ.example\r\n"),
        format!("{own}Origin: http://organ.example\r\n"),
        format!("{own}Origin: null\r\n"),
        format!("{own}Origin: http://127.0.0.1:{}\r\n", port - 1),
        format!("{own}Origin: https://127.0.0.1:{port}\r\n"),
    ] {
        for request in [DRAW.0, "GET /", "OPTIONS /api/console"] {
            assert_eq!(status(request, &headers), 403, "{request} {headers}");
        }
    }
    assert!(!served.session.console().unwrap().is_drawn(OCTAVE));
    for name in ["127.0.0.1", "localhost"] {
        let headers = format!("Host: {name}:{port}\r\nOrigin: http://{name}:{port}\r\n");
        assert_eq!(status(DRAW.0, &headers), 204);
    }
}

#[test]
fn it_offers_no_path_and_opens_no_file_that_a_request_names() {
    let served = Served::chapel();
    let folder = served.folder.path();
    let missing = Source { path: Some(folder.join("missing.organ")), ..Source::default() };
    served.session.open(missing);
    served.session.wait(None);
    assert!(served.session.error().unwrap().contains("missing.organ"));
    let name = folder.file_name().unwrap().to_str().unwrap();
    for route in ["console", "state"] {
        let text = served.client.get(route).to_string();
        assert!(![name, ".organ", ".wav"].iter().any(|it| text.contains(it)), "{text}");
    }
    for path in ["/remote.json", "/../remote.json", "/api/pictures/..%2Fchapel.organ", "/mod.rs"] {
        assert_eq!(served.client.ask(&format!("GET {path}"), "").status, 404, "{path}");
    }
}
