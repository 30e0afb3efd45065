//! Keeps part of a file as text, to be parsed again when it is needed.

use super::Ini;

impl Ini {
    /// The sections and keys whose names pass the tests. Each stays on its line, for the sake of warnings.
    pub(in crate::organ) fn extract(
        &self,
        keeps_section: impl Fn(&str) -> bool,
        keeps_key: impl Fn(&str) -> bool,
    ) -> String {
        let (mut text, mut reached) = (String::new(), 1);
        let mut write = |line, parts: [&str; 3]| {
            text.extend((reached..line).map(|_| '\n'));
            text.extend(parts);
            reached = line;
        };
        let mut rest = &self.entries[..];
        for (place, header) in self.headers.iter().enumerate() {
            let next = self.headers.get(place + 1);
            let count = rest.partition_point(|it| next.is_none_or(|next| it.line < next.line));
            let entries = rest.split_off(..count).unwrap_or_default();
            let name = self.slice(&header.name);
            if keeps_section(name) {
                write(header.line, ["[", name, "]"]);
                for entry in entries.iter().filter(|it| keeps_key(self.slice(&it.key))) {
                    write(entry.line, [self.slice(&entry.key), "=", self.slice(&entry.value)]);
                }
            }
        }
        text.shrink_to_fit();
        text
    }

    /// For a second look at keys whose faults have been noted.
    pub(in crate::organ) fn without_warnings<T>(&self, read: impl FnOnce() -> T) -> T {
        let noted = self.warnings.take();
        let value = read();
        self.warnings.replace(noted);
        value
    }
}
