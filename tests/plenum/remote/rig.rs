//! A session with a remote, and the least that an HTTP client needs.

use std::io::{Read, Write};
use std::net::{Ipv4Addr, TcpListener, TcpStream};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use plenum::control::{Player, Session};
use plenum::remote::Remote;
use serde_json::{Value, json};
use tempfile::TempDir;

use crate::editor::rig::eventually;
use crate::hosts::{bundles, chapel, obliging};

pub const KEY: &str = "00112233445566778899aabbccddeeff";

#[derive(Debug)]
pub struct Answer {
    /// 0 if the connection was closed without one.
    pub status: u16,
    pub head: String,
    pub body: Vec<u8>,
}

impl Answer {
    /// Reads until the connection closes.
    pub fn read(stream: &mut TcpStream) -> Self {
        let mut bytes = Vec::new();
        if let Err(error) = stream.read_to_end(&mut bytes) {
            use std::io::ErrorKind::{ConnectionAborted, ConnectionReset};
            assert!(matches!(error.kind(), ConnectionReset | ConnectionAborted), "{error}");
        }
        let end = bytes.windows(4).position(|it| it == b"\r\n\r\n").map_or(0, |it| it + 4);
        let head = String::from_utf8_lossy(&bytes[..end]).to_lowercase();
        let status = head.split(' ').nth(1).map_or(0, |it| it.parse().unwrap());
        Self { status, head, body: bytes.split_off(end) }
    }

    pub fn json(&self) -> Value {
        serde_json::from_slice(&self.body).unwrap_or_else(|_| panic!("{self:?}"))
    }
}

#[derive(Debug, Clone, PartialEq)]
pub struct Client {
    pub port: u16,
    pub key: String,
}

impl Client {
    pub fn of(link: &str) -> Self {
        let (port, key) = link.strip_prefix("http://127.0.0.1:").unwrap().split_once("/#").unwrap();
        Self { port: port.parse().unwrap(), key: key.to_owned() }
    }

    pub fn is_listening(&self) -> bool {
        TcpStream::connect((Ipv4Addr::LOCALHOST, self.port)).is_ok()
    }

    pub fn connect(&self) -> TcpStream {
        let stream = TcpStream::connect((Ipv4Addr::LOCALHOST, self.port)).unwrap();
        stream.set_read_timeout(Some(Duration::from_secs(30))).unwrap();
        stream
    }

    /// Those of a good request.
    pub fn headers(&self) -> String {
        format!("Host: 127.0.0.1:{}\r\nAuthorization: Bearer {}\r\n", self.port, self.key)
    }

    pub fn exchange(&self, request: &str, headers: &str, body: &str) -> Answer {
        let (mut stream, length) = (self.connect(), body.len());
        let text = format!(
            "{request} HTTP/1.1\r\n{headers}Connection: close\r\nContent-Length: {length}\r\n\r\n{body}"
        );
        // A refusal may come before all is written.
        _ = stream.write_all(text.as_bytes());
        Answer::read(&mut stream)
    }

    /// `request` is a method and a path.
    pub fn ask(&self, request: &str, body: &str) -> Answer {
        self.exchange(request, &self.headers(), body)
    }

    pub fn get(&self, route: &str) -> Value {
        let answer = self.ask(&format!("GET /api/{route}"), "");
        assert_eq!(answer.status, 200, "{route}: {}", answer.json());
        answer.json()
    }

    pub fn put(&self, route: &str, body: Value) {
        let answer = self.ask(&format!("PUT /api/{route}"), &body.to_string());
        assert_eq!(answer.status, 204, "{route}: {}", answer.json());
    }

    pub fn post(&self, route: &str) {
        let answer = self.ask(&format!("POST /api/{route}"), "");
        assert_eq!(answer.status, 204, "{route}: {}", answer.json());
    }

    pub fn draw(&self, number: usize, engaged: bool) {
        self.put(&format!("controls/{number}"), json!({ "engaged": engaged }));
    }
}

pub fn write_settings(folder: &Path, settings: &Value) {
    let draft = folder.join("draft.json");
    std::fs::write(&draft, settings.to_string()).unwrap();
    std::fs::rename(draft, folder.join("remote.json")).unwrap();
}

/// Holds the first of two free ports, below those that the system hands out by itself.
pub fn hold_port() -> (TcpListener, u16) {
    let bind = |port| TcpListener::bind((Ipv4Addr::LOCALHOST, port)).ok();
    let first = 20_000 + 4 * fastrand::u16(..2500);
    let mut ports = (first..32_000).step_by(4);
    ports.find_map(|port| bind(port + 1).and(bind(port)).map(|it| (it, port))).unwrap()
}

pub fn start(session: &Arc<Session>, folder: &Path) -> Remote {
    let remote = Remote::new(Arc::clone(session), obliging::host(), Some(folder.into()));
    remote.start();
    remote
}

pub fn client_of(remote: &Remote) -> Client {
    let mut link = None;
    eventually("the link", || {
        link = remote.link();
        link.is_some()
    });
    Client::of(&link.unwrap())
}

/// A session whose remote is on.
pub struct Served {
    pub client: Client,
    pub remote: Remote,
    pub session: Arc<Session>,
    pub player: Player,
    pub folder: TempDir,
}

impl Served {
    pub fn on(organ: impl FnOnce(&Path) -> PathBuf) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let (session, player) = Session::new(Some(organ(folder.path())));
        session.wait(None);
        write_settings(folder.path(), &json!({ "on": true, "port": 0 }));
        let remote = start(&session, folder.path());
        Self { client: client_of(&remote), remote, session, player, folder }
    }

    pub fn chapel() -> Self {
        Self::on(chapel::write)
    }
}

/// Runs a test in a process whose plugins open the chapel, and whose settings turn the remote on.
/// It is given their folder, and a client for the first instance.
pub fn with_plugins(body: impl FnOnce(&Path, Client)) {
    let folder = tempfile::tempdir().unwrap();
    let organ = chapel::write(folder.path());
    bundles::alone(&[("PLENUM_SETTINGS", folder.path()), ("PLENUM_ORGAN", &organ)], || {
        let (folder, port) = (std::env::var_os("PLENUM_SETTINGS").unwrap(), hold_port().1);
        write_settings(folder.as_ref(), &json!({ "on": true, "port": port, "key": KEY }));
        body(folder.as_ref(), Client { port, key: KEY.to_owned() });
    });
}
