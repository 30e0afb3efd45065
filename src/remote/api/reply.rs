//! What a request is answered with.

use hyper::StatusCode;
use hyper::body::Bytes;
use serde_json::Value;

pub(in crate::remote) struct Content {
    /// Its media type.
    pub kind: &'static str,
    pub bytes: Bytes,
}

impl Content {
    pub(in crate::remote) fn json(value: &Value) -> Self {
        Self { kind: "application/json", bytes: value.to_string().into() }
    }
}

/// Its text never names a file.
pub(in crate::remote) struct Refusal {
    pub status: StatusCode,
    pub text: String,
}

impl Refusal {
    pub(in crate::remote) fn new(status: StatusCode, text: impl Into<String>) -> Self {
        Self { status, text: text.into() }
    }

    pub(super) fn no_such(thing: &str) -> Self {
        Self::new(StatusCode::NOT_FOUND, format!("There is no such {thing}."))
    }
}

/// The place of a thing whose number counts from 1.
pub(super) fn place(number: &str, count: usize, thing: &str) -> Result<usize, Refusal> {
    let number = number.parse().ok().filter(|it| (1..=count).contains(it));
    number.map(|it| it - 1).ok_or_else(|| Refusal::no_such(thing))
}
