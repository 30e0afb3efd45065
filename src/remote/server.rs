//! The thread that serves every connection, and the checks that each request passes.

use std::cell::RefCell;
use std::convert::Infallible;
use std::io;
use std::net::SocketAddr;
use std::rc::Rc;
use std::sync::Arc;
use std::thread::{self, JoinHandle};
use std::time::Duration;

use http_body_util::{BodyExt, Full, LengthLimitError, Limited};
use hyper::body::{Body, Bytes, Incoming};
use hyper::header::{CONNECTION, CONTENT_TYPE, HeaderValue, WWW_AUTHENTICATE};
use hyper::server::conn::http1;
use hyper::service::service_fn;
use hyper::{Method, Request, Response, StatusCode};
use hyper_util::rt::TokioIo;
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::oneshot;
use tokio::task::{LocalSet, spawn_local, yield_now};
use tokio::time::{sleep, timeout};

use super::access::{self, AccessKey};
use super::api::{Api, Content, Refusal, RemoteHost};
use super::connections::{Connections, Peer};
use super::{network, page};
use crate::control::Session;

/// For the request's line and its headers together.
const MOST_HEAD_BYTES: usize = 16 << 10;
const MOST_BODY_BYTES: usize = 1 << 10;
const BODY_TIME: Duration = Duration::from_secs(5);
const TICK: Duration = Duration::from_millis(20);

const HEADERS: [(&str, &str); 4] = [
    (
        "content-security-policy",
        "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; \
        img-src 'self' blob:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
    ),
    ("x-content-type-options", "nosniff"),
    ("referrer-policy", "no-referrer"),
    ("cache-control", "no-store"),
];

/// Dropping it closes the port and every connection, and joins the threads.
pub(super) struct RemoteServer {
    pub address: SocketAddr,
    running: Option<(oneshot::Sender<()>, JoinHandle<()>)>,
}

struct Site {
    key: AccessKey,
    api: Api,
    connections: RefCell<Connections>,
}

impl RemoteServer {
    pub(super) fn start(
        listener: std::net::TcpListener,
        key: AccessKey,
        session: Arc<Session>,
        host: RemoteHost,
    ) -> io::Result<Self> {
        let address = listener.local_addr()?;
        listener.set_nonblocking(true)?;
        let mut builder = tokio::runtime::Builder::new_current_thread();
        let runtime =
            builder.enable_all().max_blocking_threads(1).thread_name("plenum-panels").build()?;
        let listener = {
            let _inside = runtime.enter();
            TcpListener::from_std(listener)?
        };
        let (stop, stopped) = oneshot::channel();
        let serve = move || {
            let api = Api::new(session, host);
            let site = Rc::new(Site { key, api, connections: RefCell::default() });
            let tasks = LocalSet::new();
            tasks.spawn_local(Rc::clone(&site).accept(listener));
            tasks.spawn_local(site.keep_time());
            _ = tasks.block_on(&runtime, stopped);
        };
        let thread = thread::Builder::new().name("plenum-server".to_owned()).spawn(serve)?;
        Ok(Self { address, running: Some((stop, thread)) })
    }
}

impl Drop for RemoteServer {
    fn drop(&mut self) {
        if let Some((stop, thread)) = self.running.take() {
            drop(stop);
            drop(thread.join());
        }
    }
}

impl Site {
    async fn accept(self: Rc<Self>, listener: TcpListener) {
        loop {
            match listener.accept().await {
                Ok((stream, from)) if network::is_local(from.ip()) => {
                    let peer = Peer::new(from.ip());
                    let task = spawn_local(Rc::clone(&self).serve(stream, Rc::clone(&peer)));
                    self.connections.borrow_mut().add(peer, task);
                }
                Ok(_) => {}
                // The process may be out of file descriptors for a while.
                Err(_) => sleep(TICK).await,
            }
            // Those that are in get their turn between any two that arrive.
            yield_now().await;
        }
    }

    async fn keep_time(self: Rc<Self>) {
        loop {
            sleep(TICK).await;
            self.connections.borrow_mut().close_overdue();
            self.api.finish_gestures();
        }
    }

    async fn serve(self: Rc<Self>, stream: TcpStream, peer: Rc<Peer>) {
        let Ok(reached) = stream.local_addr() else { return };
        _ = stream.set_nodelay(true);
        let service = service_fn(|request| {
            let (site, peer) = (Rc::clone(&self), Rc::clone(&peer));
            async move {
                let answer = site.answer(request, reached, &peer).await;
                Ok::<_, Infallible>(response(answer))
            }
        });
        let mut http = http1::Builder::new();
        http.max_buf_size(MOST_HEAD_BYTES).header_read_timeout(None);
        // What a client gets wrong ends its own connection, and is nothing to the organist.
        _ = http.serve_connection(TokioIo::new(stream), service).await;
    }

    async fn answer(
        &self,
        request: Request<Incoming>,
        reached: SocketAddr,
        peer: &Peer,
    ) -> Result<Option<Content>, Refusal> {
        let (head, body) = request.into_parts();
        if !access::is_own_site(&head.headers, reached) || head.uri.authority().is_some() {
            return Err(Refusal::new(StatusCode::FORBIDDEN, "The Host or the Origin is foreign."));
        }
        if matches!(head.method, Method::GET | Method::HEAD)
            && let Some((kind, text)) = page::file(head.uri.path())
        {
            return Ok(Some(Content { kind, bytes: text.into() }));
        }
        if !self.key.is_in(&head.headers) {
            return Err(Refusal::new(StatusCode::UNAUTHORIZED, "The key is missing or wrong."));
        }
        peer.has_shown_key();
        self.api.answer(&head.method, &head.uri, &read(body).await?).await
    }
}

async fn read(body: Incoming) -> Result<Bytes, Refusal> {
    let too_large = || {
        let text = format!("A body may have {MOST_BODY_BYTES} bytes.");
        Refusal::new(StatusCode::PAYLOAD_TOO_LARGE, text)
    };
    if body.size_hint().lower() > MOST_BODY_BYTES as u64 {
        return Err(too_large());
    }
    match timeout(BODY_TIME, Limited::new(body, MOST_BODY_BYTES).collect()).await {
        Ok(Ok(body)) => Ok(body.to_bytes()),
        Ok(Err(error)) if error.is::<LengthLimitError>() => Err(too_large()),
        Ok(Err(_)) => Err(Refusal::new(StatusCode::BAD_REQUEST, "The body is cut short.")),
        Err(_) => Err(Refusal::new(StatusCode::REQUEST_TIMEOUT, "The body came too slowly.")),
    }
}

fn response(answer: Result<Option<Content>, Refusal>) -> Response<Full<Bytes>> {
    let (status, content) = match answer {
        Ok(None) => (StatusCode::NO_CONTENT, None),
        Ok(content) => (StatusCode::OK, content),
        Err(Refusal { status, text }) => {
            (status, Some(Content::json(&serde_json::json!({ "error": text }))))
        }
    };
    let (kind, bytes) = content.map(|it| (it.kind, it.bytes)).unzip();
    let mut response = Response::new(Full::new(bytes.unwrap_or_default()));
    *response.status_mut() = status;
    let headers = response.headers_mut();
    for (name, value) in HEADERS {
        headers.insert(name, HeaderValue::from_static(value));
    }
    headers.extend(kind.map(|it| (CONTENT_TYPE, HeaderValue::from_static(it))));
    if status == StatusCode::UNAUTHORIZED {
        headers.insert(WWW_AUTHENTICATE, HeaderValue::from_static("Bearer"));
    }
    if matches!(status, StatusCode::UNAUTHORIZED | StatusCode::FORBIDDEN) {
        headers.insert(CONNECTION, HeaderValue::from_static("close"));
    }
    response
}
