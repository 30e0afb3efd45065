//! Collects the faults of a set, grouping those that are alike.

/// A line of a definition, from 1. It is all that must be kept to name a key in a warning later.
pub(in crate::organ) type Line = u32;

/// The warnings of a set as its reader hands them on, to which the load adds.
pub(in crate::organ) trait WarningLog {
    /// Notes a fault of the key on a line, if the format has lines. Faults of one `kind` are grouped.
    fn note(&mut self, line: Option<Line>, kind: &'static str, cause: String);
    fn take_messages(&mut self) -> Vec<String>;
}

impl WarningLog for Warnings {
    fn note(&mut self, _: Option<Line>, kind: &'static str, cause: String) {
        self.add(kind, || cause);
    }

    fn take_messages(&mut self) -> Vec<String> {
        std::mem::take(self).into_messages()
    }
}

/// This many faults of one kind are spelled out.
const SPELLED_OUT: usize = 3;

struct WarningGroup {
    kind: &'static str,
    examples: Vec<String>,
    count: usize,
}

#[derive(Default)]
pub(in crate::organ) struct Warnings(Vec<WarningGroup>);

impl Warnings {
    /// `kind` only tells which faults are alike; it is not shown.
    pub(in crate::organ) fn add(&mut self, kind: &'static str, message: impl FnOnce() -> String) {
        let index = self.0.iter().position(|group| group.kind == kind).unwrap_or_else(|| {
            self.0.push(WarningGroup { kind, examples: Vec::new(), count: 0 });
            self.0.len() - 1
        });
        let group = &mut self.0[index];
        group.count += 1;
        if group.examples.len() < SPELLED_OUT {
            group.examples.push(message());
        }
    }

    /// One message for each kind, in the order in which they first came.
    fn into_messages(self) -> Vec<String> {
        let message = |group: WarningGroup| match group.count - group.examples.len() {
            0 => group.examples.join("; "),
            more => format!("{}; and {more} more like these", group.examples.join("; ")),
        };
        self.0.into_iter().map(message).collect()
    }
}
