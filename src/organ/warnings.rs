//! Collects the faults of a set, grouping those that are alike.

/// This many faults of one kind are spelled out.
const SPELLED_OUT: usize = 3;

struct WarningGroup {
    kind: &'static str,
    examples: Vec<String>,
    count: usize,
}

#[derive(Default)]
pub(super) struct Warnings(Vec<WarningGroup>);

impl Warnings {
    /// `kind` only tells which faults are alike; it is not shown.
    pub(super) fn add(&mut self, kind: &'static str, message: impl FnOnce() -> String) {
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
    pub(super) fn into_messages(self) -> Vec<String> {
        let message = |group: WarningGroup| match group.count - group.examples.len() {
            0 => group.examples.join("; "),
            more => format!("{}; and {more} more like these", group.examples.join("; ")),
        };
        self.0.into_iter().map(message).collect()
    }
}
