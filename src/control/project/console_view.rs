//! What the Console page of a project shows.

/// A project saves only the name of a panel, so one without it opens on Plenum's own view.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) enum ConsoleView {
    /// The organ is new to the project, and its pictures will decide.
    #[default]
    Unchosen,
    Plenum,
    Panel(String),
}

impl ConsoleView {
    pub(in crate::control) fn saved(&self) -> Option<String> {
        if let Self::Panel(name) = self { Some(name.clone()) } else { None }
    }

    pub(in crate::control) fn restored(panel: Option<String>) -> Self {
        panel.map_or(Self::Plenum, Self::Panel)
    }
}
