//! How the files of a response are to be read, as the user sets it and a project saves it.

use std::path::PathBuf;

use serde::{Deserialize, Serialize, Serializer};

use super::{ChannelLayout, Trimming};

/// The default leaves everything to be guessed.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct ImpulseOptions {
    /// The files whose channels make it up, in order; none if it is one file. `None` looks for them
    /// by name.
    #[serde(serialize_with = "as_text")]
    pub files: Option<Vec<PathBuf>>,
    pub layout: LayoutChoice,
    /// `None` cuts what was plainly never trimmed.
    pub trim: Option<Trimming>,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum LayoutChoice {
    #[default]
    Guess,
    /// Four channels are FuMa or true stereo, by the rule that state version 2 relies on.
    Basic,
    #[serde(untagged)]
    Given(ChannelLayout),
}

impl ImpulseOptions {
    /// What state version 2, which has only a path, means by it.
    pub(crate) const BASIC: Self =
        Self { files: Some(Vec::new()), layout: LayoutChoice::Basic, trim: Some(Trimming::Off) };
}

/// Serde refuses a path that is not Unicode, and the whole project would go unsaved.
fn as_text<S: Serializer>(files: &Option<Vec<PathBuf>>, json: S) -> Result<S::Ok, S::Error> {
    let texts = files.as_ref().map(|it| Vec::from_iter(it.iter().map(|it| it.to_string_lossy())));
    texts.serialize(json)
}
