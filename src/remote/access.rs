//! Who is let in: the key, and the rules for `Host` and `Origin`.

use std::fmt;
use std::net::SocketAddr;

use hyper::HeaderMap;
use hyper::header::{AUTHORIZATION, HOST, ORIGIN};
use serde::{Deserialize, Serialize};
use subtle::ConstantTimeEq;

/// 128 random bits, as 32 hexadecimal digits.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "String")]
pub(super) struct AccessKey(String);

impl AccessKey {
    pub(super) fn random() -> Result<Self, String> {
        let mut bytes = [0; 16];
        getrandom::fill(&mut bytes)
            .map_err(|error| format!("The system has no random numbers for a key: {error}."))?;
        Ok(Self(format!("{:032x}", u128::from_be_bytes(bytes))))
    }

    /// The time that it takes says nothing of the key.
    pub(super) fn is_in(&self, headers: &HeaderMap) -> bool {
        let given = headers.get(AUTHORIZATION).and_then(|it| it.to_str().ok()?.split_once(' '));
        given.is_some_and(|(scheme, key)| {
            scheme.eq_ignore_ascii_case("Bearer")
                && key.trim().as_bytes().ct_eq(self.0.as_bytes()).into()
        })
    }
}

impl TryFrom<String> for AccessKey {
    type Error = &'static str;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        let is_key = text.len() == 32 && text.bytes().all(|it| it.is_ascii_hexdigit());
        is_key.then_some(Self(text)).ok_or("a key is 32 hexadecimal digits")
    }
}

impl fmt::Display for AccessKey {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.0)
    }
}

/// Whether a request names the very address that it has reached, and comes from no other site.
/// A name could be anyone's, and be made to point here, so only `localhost` is taken.
pub(super) fn is_own_site(headers: &HeaderMap, reached: SocketAddr) -> bool {
    let mut hosts = headers.get_all(HOST).iter();
    let (Some(Ok(host)), None) = (hosts.next().map(|it| it.to_str()), hosts.next()) else {
        return false;
    };
    let names = |own: String| {
        let usual = own.strip_suffix(":80").unwrap_or(&own);
        host.eq_ignore_ascii_case(&own) || host.eq_ignore_ascii_case(usual)
    };
    let is_own_host = names(reached.to_string())
        || reached.ip().is_loopback() && names(format!("localhost:{}", reached.port()));
    let own_origin = format!("http://{host}");
    let mut origins = headers.get_all(ORIGIN).iter();
    is_own_host && origins.all(|it| it.as_bytes().eq_ignore_ascii_case(own_origin.as_bytes()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn on_the_network_only_the_address_that_was_reached_is_a_host() {
        let admits = |host: &str, reached: &str| {
            let headers = HeaderMap::from_iter([(HOST, host.parse().unwrap())]);
            is_own_site(&headers, reached.parse().unwrap())
        };
        assert!(admits("192.168.1.20:7440", "192.168.1.20:7440"));
        assert!(admits("192.168.1.20", "192.168.1.20:80") && admits("[::1]:7440", "[::1]:7440"));
        for host in ["192.168.1.20", "192.168.1.2:7440", "localhost:7440", "organ.local:7440"] {
            assert!(!admits(host, "192.168.1.20:7440"), "{host}");
        }
    }
}
