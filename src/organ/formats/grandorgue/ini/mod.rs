//! The syntax of organ definitions and package indexes: sections of keys and values.
//!
//! Names match in any case and with any zeros before their numbers. Reading takes linear time.

mod extract;
mod section;

use std::cell::RefCell;
use std::collections::HashMap;
use std::fmt::Display;
use std::ops::Range;

pub(in crate::organ) use self::section::{Field, Section};
use crate::organ::files::error::Cause;
use crate::organ::files::limits::LINES;
use crate::organ::files::text;
use crate::organ::files::warnings::{Line, WarningLog, Warnings};

struct IniEntry {
    line: Line,
    key: Range<u32>,
    value: Range<u32>,
    /// The entry of the same key that this one repeats.
    earlier: Option<u32>,
}

struct SectionHeader {
    line: Line,
    name: Range<u32>,
}

/// The keys of all the sections of one name.
struct SectionKeys {
    header: usize,
    entries: HashMap<Box<[u8]>, u32>,
}

/// A parsed file, with the warnings of those who have read it.
#[derive(Default)]
pub(in crate::organ) struct Ini {
    file: String,
    text: String,
    headers: Vec<SectionHeader>,
    entries: Vec<IniEntry>,
    sections: HashMap<Box<[u8]>, SectionKeys>,
    pub warnings: RefCell<Warnings>,
}

/// Lower case, without spaces, and without the zeros that pad a number.
fn canonical(name: &str) -> Box<[u8]> {
    let mut out = Vec::with_capacity(name.len());
    for byte in name.bytes().filter(|byte| !byte.is_ascii_whitespace()) {
        let padded = matches!(out[..], [b'0'] | [.., ..b'0' | b':'.., b'0']);
        if padded && byte.is_ascii_digit() {
            out.pop();
        }
        out.push(byte.to_ascii_lowercase());
    }
    out.into()
}

fn unquoted(value: &str) -> &str {
    let inside = value.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
    inside.filter(|inside| !inside.contains('"')).map_or(value, text::trim)
}

impl Ini {
    /// `file` is the name that warnings give.
    pub(in crate::organ) fn parse(file: &str, text: String) -> Result<Self, Cause> {
        let mut ini = Self { file: file.to_owned(), ..Self::default() };
        let span = |part: &str| {
            let start = (part.as_ptr().addr() - text.as_ptr().addr()) as u32;
            start..start + part.len() as u32
        };
        let mut section = None;
        for (line, whole) in text::lines(&text) {
            let content = text::trim(whole.split(';').next().unwrap_or(whole));
            let header = content.strip_prefix('[').and_then(|rest| rest.split_once(']'));
            if let Some((name, _)) = header {
                let keys = SectionKeys { header: ini.headers.len(), entries: HashMap::new() };
                ini.headers.push(SectionHeader { line, name: span(text::trim(name)) });
                section = Some(ini.sections.entry(canonical(name)).or_insert(keys));
            } else if content.is_empty() || content.starts_with('#') || content.starts_with("//") {
                continue;
            } else if let (Some((key, value)), Some(keys)) = (content.split_once('='), &mut section)
            {
                let (key, value) = (text::trim(key), unquoted(text::trim(value)));
                let earlier = keys.entries.insert(canonical(key), ini.entries.len() as u32);
                ini.entries.push(IniEntry { line, key: span(key), value: span(value), earlier });
            } else {
                ini.warnings.get_mut().add("stray line", || {
                    format!("{file}:{line}: \"{}\" is no key of a section", text::excerpt(content))
                });
            }
            LINES.check(ini.entries.len() + ini.headers.len())?;
        }
        Ok(Self { text, ..ini })
    }

    pub(in crate::organ) fn section(&self, name: &str) -> Option<Section<'_>> {
        self.sections.get(&canonical(name)).map(|keys| Section::new(self, keys))
    }

    /// All of them, in the order of the file.
    pub(in crate::organ) fn sections(&self) -> impl Iterator<Item = Section<'_>> {
        let mut all = Vec::from_iter(self.sections.values());
        all.sort_unstable_by_key(|keys| keys.header);
        all.into_iter().map(|keys| Section::new(self, keys))
    }

    pub(in crate::organ) fn text(&self) -> &str {
        &self.text
    }

    fn slice(&self, span: &Range<u32>) -> &str {
        &self.text[span.start as usize..span.end as usize]
    }

    /// The file, line, section and key, as a warning starts.
    fn cite(&self, line: Line, missing_key: &str) -> String {
        let headers = &self.headers[..self.headers.partition_point(|header| header.line <= line)];
        let section = headers.last().map_or("", |header| self.slice(&header.name));
        let entry = self.entries.binary_search_by_key(&line, |entry| entry.line);
        let key = entry.map_or(missing_key, |index| self.slice(&self.entries[index].key));
        format!("{}:{line}: [{}] {}", self.file, text::excerpt(section), text::excerpt(key))
    }

    /// Notes a fault of the key on a line. Faults of one `kind` are grouped.
    pub(in crate::organ) fn warn(
        &self,
        line: Option<Line>,
        kind: &'static str,
        cause: impl Display,
    ) {
        self.warnings.borrow_mut().add(kind, || match line {
            Some(line) => format!("{}: {cause}", self.cite(line, "")),
            None => cause.to_string(),
        });
    }
}

impl WarningLog for Ini {
    fn note(&mut self, line: Option<Line>, kind: &'static str, cause: String) {
        self.warn(line, kind, cause);
    }

    fn take_messages(&mut self) -> Vec<String> {
        self.warnings.get_mut().take_messages()
    }
}
