//! What a file of another program holds and Plenum does not take over, in words.

use std::fmt;

/// So many examples of one kind are spelled out.
const EXAMPLES: usize = 4;

/// Each kind once, in the order in which they first came.
#[derive(Debug, Clone, Default)]
pub(crate) struct Omissions(Vec<Omission>);

#[derive(Debug, Clone)]
struct Omission {
    kind: String,
    examples: Vec<String>,
    others: std::collections::HashSet<String>,
}

impl Omissions {
    fn of_kind(&mut self, kind: &str) -> &mut Omission {
        let place = self.0.iter().position(|it| it.kind == kind).unwrap_or_else(|| {
            let (examples, others) = Default::default();
            self.0.push(Omission { kind: kind.to_owned(), examples, others });
            self.0.len() - 1
        });
        &mut self.0[place]
    }

    pub(crate) fn note(&mut self, kind: &str) {
        self.of_kind(kind);
    }

    /// Notes one of a kind.
    pub(crate) fn name(&mut self, kind: &str, example: impl fmt::Display) {
        let (Omission { examples, others, .. }, example) =
            (self.of_kind(kind), example.to_string());
        if examples.contains(&example) {
            return;
        }
        if examples.len() < EXAMPLES {
            examples.push(example);
        } else {
            others.insert(example);
        }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

impl fmt::Display for Omissions {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let each = self.0.iter().map(|Omission { kind, examples, others }| {
            match (examples.join(", "), others.len()) {
                (examples, _) if examples.is_empty() => kind.clone(),
                (examples, 0) => format!("{kind} ({examples})"),
                (examples, more) => format!("{kind} ({examples} and {more} more)"),
            }
        });
        formatter.write_str(&Vec::from_iter(each).join("; "))
    }
}
