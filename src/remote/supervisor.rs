//! The thread that keeps the server in line with the settings, whichever instance changes them.

use std::io::Write;
use std::net::SocketAddr;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::time::Duration;

use super::access::AccessKey;
use super::api::RemoteHost;
use super::server::RemoteServer;
use super::settings::RemoteSettings;
use super::{VARIABLE, network};
use crate::control::{RemoteRequest, RemoteStatus, Session};

/// The time between looks at the file, and between tries for a port.
const INTERVAL: Duration = Duration::from_secs(1);

pub(super) struct RemoteSupervisor {
    session: Arc<Session>,
    host: RemoteHost,
    folder: Option<PathBuf>,
    /// What the environment asks for.
    fixed: Option<String>,
    settings: RemoteSettings,
    /// Why the file does not have these settings. They then hold for this instance alone.
    unsaved: Option<String>,
    /// With the address that was wanted, and its key.
    server: Option<(RemoteServer, (SocketAddr, AccessKey))>,
    last_port: Option<u16>,
}

impl RemoteSupervisor {
    pub(super) fn new(
        session: Arc<Session>,
        host: RemoteHost,
        folder: Option<PathBuf>,
        fixed: Option<String>,
    ) -> Self {
        let (settings, unsaved, server, last_port) = Default::default();
        Self { session, host, folder, fixed, settings, unsaved, server, last_port }
    }

    /// Returns when the session hangs up.
    pub(super) fn run(mut self, requests: &Receiver<RemoteRequest>) {
        let mut request = None;
        loop {
            let outcome = self.follow(request);
            if outcome.is_err() {
                self.server = None;
            }
            self.report(outcome.err());
            request = match requests.recv_timeout(INTERVAL) {
                Err(RecvTimeoutError::Disconnected) => break,
                other => other.ok(),
            };
        }
        self.server = None;
        self.session.report_remote(None);
    }

    fn follow(&mut self, request: Option<RemoteRequest>) -> Result<(), String> {
        match request {
            Some(RemoteRequest::Turn { is_on }) => self.change(|it| it.on = is_on),
            Some(RemoteRequest::Reach { local_network }) => {
                self.change(|it| it.local_network = local_network);
            }
            Some(RemoteRequest::RenewKey) => {
                let key = AccessKey::random()?;
                self.change(|it| it.key = Some(key.clone()));
            }
            None => {
                if let (Some(folder), None) = (&self.folder, &self.unsaved) {
                    self.settings = RemoteSettings::default();
                    self.settings = RemoteSettings::read(folder)?;
                }
            }
        }
        if self.settings.key.is_none() && self.wanted_address()?.is_some() {
            let key = AccessKey::random()?;
            self.change(|it| _ = it.key.get_or_insert_with(|| key.clone()));
        }
        let wanted = self.wanted_address()?.zip(self.settings.key.clone());
        if self.server.as_ref().map(|it| &it.1) != wanted.as_ref() {
            // Whoever had the old key is cut off, even in the middle of a request.
            self.server = None;
            let Some((address, key)) = wanted else { return Ok(()) };
            let listener = network::listen(address, self.last_port)?;
            let (session, host) = (Arc::clone(&self.session), self.host.clone());
            let server = RemoteServer::start(listener, key.clone(), session, host)
                .map_err(|error| format!("The remote cannot start: {error}."))?;
            self.last_port = Some(server.address.port());
            self.server = Some((server, (address, key)));
        }
        Ok(())
    }

    fn change(&mut self, change: impl Fn(&mut RemoteSettings)) {
        change(&mut self.settings);
        let Some(folder) = &self.folder else { return };
        let saved = RemoteSettings::change(folder, |saved| match self.unsaved {
            Some(_) => saved.clone_from(&self.settings),
            None => change(saved),
        });
        match saved {
            Ok(settings) => (self.settings, self.unsaved) = (settings, None),
            Err(error) => {
                self.unsaved = Some(format!("{error}. The choice holds only for this instance."));
            }
        }
    }

    /// `None` while it is off.
    fn wanted_address(&self) -> Result<Option<SocketAddr>, String> {
        let RemoteSettings { on, local_network, port, .. } = self.settings;
        let Some(text) = &self.fixed else {
            return Ok(on.then(|| (network::listening_address(local_network), port).into()));
        };
        let address = text.trim().replacen("localhost:", "127.0.0.1:", 1).parse();
        address.map(Some).map_err(|_| {
            format!(
                "{VARIABLE} is \"{text}\", and not an address with a port, like 127.0.0.1:7440."
            )
        })
    }

    fn report(&self, failure: Option<String>) {
        let wanted = self.wanted_address().ok().flatten();
        let mut status = RemoteStatus {
            is_on: wanted.is_some(),
            local_network: wanted.map_or(self.settings.local_network, |it| !it.ip().is_loopback()),
            is_fixed: self.fixed.is_some(),
            ..RemoteStatus::default()
        };
        let mut troubles = Vec::from_iter(failure.iter().chain(&self.unsaved).cloned());
        if let Some((server, (wanted, key))) = &self.server {
            let (addresses, port) = (network::reachable_at(wanted.ip()), server.address.port());
            if ![0, port].contains(&wanted.port()) {
                troubles
                    .push(format!("Port {} is taken, so this remote has {port}.", wanted.port()));
            }
            if status.local_network && addresses.iter().all(|it| it.is_loopback()) {
                troubles.push("This computer is on no local network.".to_owned());
            }
            let link = |address| format!("http://{}/#{key}", SocketAddr::new(address, port));
            status.links = addresses.into_iter().map(link).collect();
        }
        status.trouble = (!troubles.is_empty()).then(|| troubles.join(" "));

        let before = self.session.remote_status().unwrap_or_default();
        if failure.is_some() && status.trouble != before.trouble {
            self.session.set_error(failure);
        }
        if status.is_fixed && status != before {
            let lines = status.trouble.iter().chain(&status.links).map(|it| format!("{it}\n"));
            _ = std::io::stderr().write_all(lines.collect::<String>().as_bytes());
        }
        self.session.report_remote(Some(status));
    }
}
