//! Saved state, taken apart so that tests can read and change it.

use std::path::Path;

use serde_json::Value;

use super::clap::Host;

#[derive(Debug, Clone, PartialEq)]
pub struct Project {
    /// As nice-plug saves it.
    pub whole: Value,
    /// Plenum's own part, which is a string inside the whole.
    pub own: Value,
}

impl Project {
    pub fn parse(json: &[u8]) -> Self {
        let mut whole: Value = serde_json::from_slice(json).unwrap();
        let own = serde_json::from_str(whole["fields"]["plenum"].take().as_str().unwrap());
        Self { whole, own: own.unwrap() }
    }

    /// CLAP state has its length in front.
    pub fn of(host: &mut Host) -> Self {
        Self::parse(&host.save()[8..])
    }

    pub fn with_organ(mut self, path: &Path) -> Self {
        self.own["organ"]["path"] = path.to_str().into();
        self
    }

    pub fn bytes(&self) -> Vec<u8> {
        let mut whole = self.whole.clone();
        whole["fields"]["plenum"] = self.own.to_string().into();
        let json = whole.to_string().into_bytes();
        [(json.len() as u64).to_le_bytes().to_vec(), json].concat()
    }

    pub fn load_into(&self, host: &mut Host) {
        assert!(host.load(&self.bytes()));
    }
}
