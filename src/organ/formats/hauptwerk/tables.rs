//! The rows of a definition, and the notes that reading them leaves for the user.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::fmt::Display;
use std::ops::Range;

use super::schema::XmlColumn;
use crate::organ::files::text;
use crate::organ::files::warnings::Warnings;

/// One field of one row.
pub(super) struct XmlValue {
    pub code: u16,
    /// Its place in [`XmlTables::values`].
    pub value: Range<u32>,
}

pub(super) struct Record {
    pub line: u32,
    /// Their place in [`XmlTables::cells`].
    pub cells: Range<u32>,
}

/// The fields that the schema lists, of every row. A table that is not read is here with no rows,
/// unless it is empty in the file.
#[derive(Default)]
pub(super) struct XmlTables {
    /// The name that warnings give.
    pub file: String,
    pub values: String,
    pub cells: Vec<XmlValue>,
    pub records: HashMap<String, Vec<Record>>,
    pub warnings: RefCell<Warnings>,
    /// What the set has and Plenum does not play.
    pub left_out: RefCell<BTreeSet<String>>,
}

#[derive(Clone, Copy)]
pub(super) struct XmlRow<'a> {
    tables: &'a XmlTables,
    record: &'a Record,
}

/// Rows by their own ID.
pub(super) type RowsById<'a> = BTreeMap<u32, XmlRow<'a>>;

/// Rows by the ID of what they belong to, in the order of the file.
pub(super) struct Groups<'a> {
    /// In rising order, one for each row.
    ids: Vec<u32>,
    rows: Vec<XmlRow<'a>>,
}

impl<'a> Groups<'a> {
    pub(super) fn of(&self, id: Option<u32>) -> &[XmlRow<'a>] {
        let Some(id) = id else { return &[] };
        let first = self.ids.partition_point(|&other| other < id);
        &self.rows[first..self.ids.partition_point(|&other| other <= id)]
    }
}

impl XmlTables {
    /// The rows of the table that has this field.
    pub(super) fn rows(&self, field: XmlColumn) -> impl Iterator<Item = XmlRow<'_>> {
        let records = self.records.get(field.table).into_iter().flatten();
        records.map(|record| XmlRow { tables: self, record })
    }

    /// Of rows with the same ID, the last counts.
    pub(super) fn index(&self, id: XmlColumn) -> RowsById<'_> {
        self.rows(id).filter_map(|row| Some((row.id(id)?, row))).collect()
    }

    pub(super) fn groups(&self, owner: XmlColumn) -> Groups<'_> {
        let mut all: Vec<_> =
            self.rows(owner).filter_map(|row| Some((row.id(owner)?, row))).collect();
        all.sort_by_key(|entry| entry.0);
        let (ids, rows) = all.into_iter().unzip();
        Groups { ids, rows }
    }

    /// Notes something about the whole set.
    pub(super) fn warn(&self, kind: &'static str, cause: impl Display) {
        self.warnings.borrow_mut().add(kind, || format!("{}: {cause}", self.file));
    }

    pub(super) fn leave_out(&self, what: &str) {
        if !self.left_out.borrow().contains(what) {
            self.left_out.borrow_mut().insert(what.to_owned());
        }
    }
}

impl<'a> XmlRow<'a> {
    pub(super) fn text(self, field: XmlColumn) -> Option<&'a str> {
        let Range { start, end } = self.record.cells;
        let cells = &self.tables.cells[start as usize..end as usize];
        let value = &cells.iter().rfind(|cell| cell.code == field.code)?.value;
        Some(&self.tables.values[value.start as usize..value.end as usize])
    }

    /// A name as it is shown, without a prefix such as "001 Stop: ".
    pub(super) fn name(self, field: XmlColumn) -> String {
        let name = text::tidy(&text::excerpt(&self.text(field).unwrap_or("").replace('\t', " ")));
        let uncounted = name.trim_start_matches(|c: char| c.is_ascii_digit() || c == ' ');
        let kinds = ["Stop: ", "Coupler: ", "Tremulant: "];
        match kinds.iter().find_map(|kind| uncounted.strip_prefix(kind)).unwrap_or(&name) {
            "" => format!("{} at line {}", field.table, self.record.line),
            name => name.to_owned(),
        }
    }

    pub(super) fn number(self, field: XmlColumn) -> Option<f64> {
        let value = self.text(field)?;
        if let Ok(whole) = value.parse::<i32>() {
            return Some(whole.into());
        }
        let number = value.parse::<f64>().or_else(|_| value.replace(',', ".").parse());
        (number.ok().filter(|number| number.is_finite()))
            .or_else(|| self.reject(field, "bad number", "is not a number"))
    }

    /// A number that must lie between two others.
    pub(super) fn within(self, field: XmlColumn, least: f64, most: f64) -> Option<f64> {
        Some(self.number(field)?).filter(|number| (least..=most).contains(number)).or_else(|| {
            self.reject(field, "bad range", format_args!("is not from {least} to {most}"))
        })
    }

    /// A code, a count or a note.
    pub(super) fn whole(self, field: XmlColumn, default: i32) -> i32 {
        self.within(field, -1e9, 1e9).map_or(default, |number| number.round() as i32)
    }

    pub(super) fn id(self, field: XmlColumn) -> Option<u32> {
        self.number(field).map(|id| (id + 0.5) as u32).filter(|&id| id > 0)
    }

    pub(super) fn flag(self, field: XmlColumn, default: bool) -> bool {
        match self.text(field) {
            None => default,
            Some("Y" | "y") => true,
            Some("N" | "n") => false,
            Some(_) => self.reject(field, "bad flag", "is neither Y nor N").unwrap_or(default),
        }
    }

    /// What the ID in a field names, as `find` gives it. An ID that names nothing gets a warning.
    pub(super) fn follow<T>(
        self,
        field: XmlColumn,
        find: impl FnOnce(&u32) -> Option<T>,
    ) -> Option<T> {
        find(&self.id(field)?).or_else(|| self.reject(field, "bad reference", "is not defined"))
    }

    fn reject<T>(self, field: XmlColumn, kind: &'static str, cause: impl Display) -> Option<T> {
        self.tables.warnings.borrow_mut().add(kind, || {
            let (file, value) = (&self.tables.file, text::excerpt(self.text(field).unwrap_or("")));
            format!(
                "{file}:{}: [{}] {}: {value} {cause}",
                self.record.line, field.table, field.name
            )
        });
        None
    }
}
