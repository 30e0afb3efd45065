//! What a source makes of a set: a definition, and for each pipe the recipe of its sound.

use std::path::PathBuf;
use std::sync::Arc;

use crate::organ::files::Store;
use crate::organ::files::warnings::{Line, WarningLog};
use crate::organ::model::cmb_index::CmbSupport;
use crate::organ::model::panel::Panels;
use crate::organ::{ConsoleLayout, Definition, PipeId, StatedWind, Table};
use crate::sample::{Loop, Recording};

/// An organ whose samples have not been touched yet.
pub(in crate::organ) struct Plan {
    pub definition: Definition,
    pub layout: ConsoleLayout,
    pub cmb: CmbSupport,
    pub panels: Panels,
    pub wind: Table<PipeId, StatedWind>,
    /// The files on disk that have been read, the definition last.
    pub files: Vec<PathBuf>,
    pub recipes: Table<PipeId, Recipe>,
    /// Where the names in the recipes lead.
    pub store: Store,
    pub warnings: Box<dyn WarningLog>,
    /// The organs that could have been chosen instead, and this one.
    pub members: Vec<String>,
    /// Recordings that had to be decoded to make the plan, kept so that they are not decoded again.
    pub held: Vec<Arc<Recording>>,
}

impl Plan {
    /// For an organ that is the only one of its set.
    pub(in crate::organ) fn new(
        definition: Definition,
        layout: ConsoleLayout,
        recipes: Table<PipeId, Recipe>,
        store: Store,
        warnings: Box<dyn WarningLog>,
    ) -> Self {
        let (members, cmb) = (vec![definition.name.clone()], CmbSupport::default());
        let (files, held, panels, wind) = Default::default();
        Self {
            definition,
            layout,
            cmb,
            panels,
            wind,
            files,
            recipes,
            store,
            warnings,
            members,
            held,
        }
    }
}

/// A value, and the line of the definition to blame if it turns out wrong.
#[derive(Debug, Clone, Copy)]
pub(in crate::organ) struct Cited<T> {
    pub value: T,
    pub line: Option<Line>,
}

/// How one pipe's files make its sound.
#[derive(Debug, Clone, Default)]
pub(in crate::organ) struct Recipe {
    /// The main one first.
    pub attacks: Vec<AttackRecipe>,
    /// Those in files of their own.
    pub releases: Vec<Take>,
    pub action: Action,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(in crate::organ) enum Action {
    /// It loops until key-up.
    #[default]
    Sustained,
    /// It plays once.
    Percussive,
    /// It plays once, and key-up starts a release beside it.
    PercussiveWithRelease,
}

/// A file, and how the release in it is used.
#[derive(Debug, Clone)]
pub(in crate::organ) struct Take {
    pub file: Cited<String>,
    pub tremulant: Option<bool>,
    pub max_hold_ms: Option<u32>,
    pub cue: Option<Cited<u32>>,
    pub end: Option<Cited<u32>>,
    pub crossfade_ms: Option<u32>,
}

#[derive(Debug, Clone)]
pub(in crate::organ) struct AttackRecipe {
    pub take: Take,
    pub has_release: bool,
    pub min_velocity: u8,
    pub max_rest_ms: Option<u32>,
    pub start: Option<Cited<u32>>,
    /// They replace the file's.
    pub loops: Vec<Cited<Loop>>,
    pub loop_crossfade_ms: u32,
}

impl Recipe {
    pub(in crate::organ) fn files(&self) -> impl Iterator<Item = &str> {
        self.takes().map(|take| take.file.value.as_str())
    }

    pub(in crate::organ) fn takes(&self) -> impl Iterator<Item = &Take> {
        self.attacks.iter().map(|attack| &attack.take).chain(&self.releases)
    }
}
