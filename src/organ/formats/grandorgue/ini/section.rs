//! Typed values from a section. One that makes no sense counts as absent, with a warning.

use std::fmt::Display;
use std::ops::RangeInclusive;

use super::{Ini, Line, SectionKeys, canonical};
use crate::organ::files::text;

#[derive(Clone, Copy)]
pub(in crate::organ) struct Section<'a> {
    pub ini: &'a Ini,
    keys: &'a SectionKeys,
}

/// A key that is there and has a value.
#[derive(Clone, Copy)]
pub(in crate::organ) struct Field<'a> {
    ini: &'a Ini,
    pub line: Line,
    pub value: &'a str,
}

impl<'a> Section<'a> {
    pub(super) fn new(ini: &'a Ini, keys: &'a SectionKeys) -> Self {
        Self { ini, keys }
    }

    /// The last key of exactly this spelling, or else the last of any.
    pub fn get(self, key: &str) -> Option<Field<'a>> {
        let entry = |index: u32| &self.ini.entries[index as usize];
        let last = entry(*self.keys.entries.get(&canonical(key))?);
        let mut all = std::iter::successors(Some(last), |later| later.earlier.map(entry));
        let found = all.find(|entry| self.ini.slice(&entry.key) == key).unwrap_or(last);
        let field = Field { ini: self.ini, line: found.line, value: self.ini.slice(&found.value) };
        Some(field).filter(|field| !field.value.is_empty())
    }

    /// Whether the key is there, if only without a value.
    pub fn has(self, key: &str) -> bool {
        self.keys.entries.contains_key(&canonical(key))
    }

    /// The line of its first header, which tells it from any other.
    pub fn line(self) -> Line {
        self.ini.headers[self.keys.header].line
    }

    /// [`Self::get`], with a warning if it is absent.
    pub fn require(self, key: &str) -> Option<Field<'a>> {
        let field = self.get(key);
        if field.is_none() {
            let message = || format!("{}: missing", self.ini.cite(self.line(), key));
            self.ini.warnings.borrow_mut().add("missing key", message);
        }
        field
    }

    /// Its `Name`, or else what its header says.
    pub fn name(self) -> String {
        text::tidy(&text::excerpt(self.get("Name").map_or(self.title(), |field| field.value)))
    }

    /// What its header says.
    pub fn title(self) -> &'a str {
        self.ini.slice(&self.ini.headers[self.keys.header].name)
    }

    pub fn integer(self, key: &str, range: RangeInclusive<i32>) -> Option<i32> {
        self.get(key)?.integer(range)
    }

    pub fn real(self, key: &str, range: RangeInclusive<f32>) -> Option<f32> {
        self.get(key)?.real(range)
    }

    pub fn flag(self, key: &str) -> Option<bool> {
        let field = self.get(key)?;
        match field.value.chars().next().map(|letter| letter.to_ascii_lowercase()) {
            Some('y' | 't' | '1') => Some(true),
            Some('n' | 'f' | '0') => Some(false),
            _ => field.reject("not a flag", "is neither Y nor N"),
        }
    }

    /// A missing count is 0.
    pub fn count(self, key: &str, most: usize) -> usize {
        self.get(key).map_or(0, |field| field.count(most))
    }

    /// The keys `item001` and on, as many as `count_key` says, each with its number.
    pub fn list(
        self,
        count_key: &str,
        item: &str,
        most: usize,
    ) -> impl Iterator<Item = (usize, Option<Field<'a>>)> {
        (1..=self.count(count_key, most))
            .map(move |number| (number, self.require(&format!("{item}{number:03}"))))
    }
}

impl<'a> Field<'a> {
    /// Warns about the value, with a cause that reads on from it.
    pub fn reject<T>(self, kind: &'static str, cause: impl Display) -> Option<T> {
        let value = text::excerpt(self.value);
        self.ini.warn(Some(self.line), kind, format_args!("{value} {cause}"));
        None
    }

    /// The number that the value starts with. A decimal comma is a point.
    fn number(self) -> Option<f64> {
        let value = self.value;
        let plain = value.replace(',', ".").replace(['−', '–'], "-");
        if let Some(number) = plain.parse().ok().filter(|number: &f64| number.is_finite()) {
            return Some(number);
        }
        let end = plain.find(|c: char| !c.is_ascii_digit() && !"+-.".contains(c));
        let Ok(number) = plain[..end.unwrap_or(plain.len())].parse::<f64>() else {
            return self.reject("not a number", "is not a number");
        };
        self.reject::<()>("junk after a number", format_args!("is read as {number}"));
        Some(number)
    }

    fn within<T: Into<f64> + Copy + Display>(self, range: RangeInclusive<T>) -> Option<f64> {
        let (number, (least, most)) = (self.number()?, range.into_inner());
        match (least.into()..=most.into()).contains(&number) {
            true => Some(number),
            false => self.reject("out of range", format_args!("is not from {least} to {most}")),
        }
    }

    pub fn integer(self, range: RangeInclusive<i32>) -> Option<i32> {
        let number = self.within(range)?;
        if number.fract() != 0.0 {
            self.reject::<()>("junk after a number", format_args!("is read as {}", number as i32));
        }
        Some(number as i32)
    }

    pub fn real(self, range: RangeInclusive<f32>) -> Option<f32> {
        self.within(range).map(|number| number as f32)
    }

    /// A count that is too high is taken as the highest.
    pub fn count(self, most: usize) -> usize {
        match self.number() {
            Some(count) if !(0.0..=most as f64).contains(&count) => {
                self.reject::<()>("bad count", format_args!("is not from 0 to {most}"));
                (count as usize).min(most)
            }
            count => count.map_or(0, |count| count as usize),
        }
    }

    /// The entry of a list that the value names, counting from 1.
    pub fn pick<T: Copy>(self, list: &[Option<T>]) -> Option<T> {
        self.pick_signed(list).map(|(entry, _)| entry)
    }

    /// The same, and whether the number had no minus.
    pub fn pick_signed<T: Copy>(self, list: &[Option<T>]) -> Option<(T, bool)> {
        let number = self.number()?;
        match list.get((number.abs() as usize).wrapping_sub(1)) {
            Some(entry) => Some(((*entry)?, number > 0.0)),
            None => self.reject("bad reference", format_args!("is not from 1 to {}", list.len())),
        }
    }

    /// The section that the value gives the number of.
    pub fn section(self, kind: &str) -> Option<(i32, Section<'a>)> {
        let number = self.integer(0..=99_999)?;
        Some((number, self.numbered(kind, number as usize)?))
    }

    /// A section that this key promises.
    pub fn numbered(self, kind: &str, number: usize) -> Option<Section<'a>> {
        let section = self.ini.section(&format!("{kind}{number}"));
        if section.is_none() {
            let cause = format_args!("there is no [{kind}{number:03}]");
            self.ini.warn(Some(self.line), "missing section", cause);
        }
        section
    }

    /// The choice whose word the value is, in any case.
    pub fn choice<T: Copy>(self, choices: &[(&str, T)]) -> Option<T> {
        let found = choices.iter().find(|(word, _)| word.eq_ignore_ascii_case(self.value));
        found.map(|&(_, choice)| choice).or_else(|| {
            let words: Vec<_> = choices.iter().map(|&(word, _)| word).collect();
            self.reject("unknown word", format_args!("is none of {}", words.join(", ")))
        })
    }
}
