//! The limits on connections. When there are too many, a stranger's goes, so that none can keep the
//! organist out.

use std::cell::Cell;
use std::net::IpAddr;
use std::rc::Rc;
use std::time::{Duration, Instant};

use tokio::task::JoinHandle;

const MOST_CONNECTIONS: usize = 64;
/// The whole life of a connection that does not show the key.
const STRANGERS_TIME: Duration = Duration::from_secs(5);
/// From one request with the key to the next, with the answer between them.
const IDLE_TIME: Duration = Duration::from_secs(60);

/// What is known of the other end of a connection.
pub(super) struct Peer {
    address: IpAddr,
    has_key: Cell<bool>,
    deadline: Cell<Instant>,
}

impl Peer {
    pub(super) fn new(address: IpAddr) -> Rc<Self> {
        let deadline = Cell::new(Instant::now() + STRANGERS_TIME);
        Rc::new(Self { address, has_key: Cell::new(false), deadline })
    }

    pub(super) fn has_shown_key(&self) {
        self.has_key.set(true);
        self.deadline.set(Instant::now() + IDLE_TIME);
    }
}

#[derive(Default)]
pub(super) struct Connections(Vec<(Rc<Peer>, JoinHandle<()>)>);

impl Connections {
    /// `task` serves it, and is aborted to close it.
    pub(super) fn add(&mut self, peer: Rc<Peer>, task: JoinHandle<()>) {
        self.close_overdue();
        if self.0.len() >= MOST_CONNECTIONS
            && let Some(place) = self.least_missed()
        {
            self.0.remove(place).1.abort();
        }
        self.0.push((peer, task));
    }

    /// The oldest stranger from the address that has the most, or else whoever is idle for longest.
    fn least_missed(&self) -> Option<usize> {
        let strangers_from = |address| {
            self.0.iter().filter(|(it, _)| !it.has_key.get() && it.address == address).count()
        };
        (0..self.0.len()).min_by_key(|&place| {
            let peer = &self.0[place].0;
            let crowd = if peer.has_key.get() { 0 } else { strangers_from(peer.address) };
            (std::cmp::Reverse(crowd), peer.deadline.get())
        })
    }

    pub(super) fn close_overdue(&mut self) {
        let now = Instant::now();
        let is_over = |(peer, task): &mut (Rc<Peer>, JoinHandle<()>)| {
            task.is_finished() || peer.deadline.get() <= now
        };
        for (_, task) in self.0.extract_if(.., is_over) {
            task.abort();
        }
    }
}
