//! From XML to tables, in one pass over its events and with no tree.

use std::borrow::Cow;
use std::fmt::Display;

use encoding_rs::Encoding;
use quick_xml::escape::resolve_xml_entity;
use quick_xml::events::{BytesRef, BytesStart, Event};

use super::schema::{self, XmlColumn};
use super::tables::{Record, XmlTables, XmlValue};
use crate::organ::Progress;
use crate::organ::files::error::Cause;
use crate::organ::files::limits::{NESTING, ROWS};
use crate::organ::files::text;

/// How many elements are open within each part of the format.
const ROOT: usize = 1;
const TABLE: usize = 2;
const ROW: usize = 3;
const FIELD: usize = 4;

struct Parser<'a> {
    text: &'a str,
    tables: XmlTables,
    depth: usize,
    has_root: bool,
    rows: usize,
    /// The open table, and what is read of it.
    table: String,
    fields: &'static [XmlColumn],
    records: Vec<Record>,
    /// The open field, if it is read, and where its value starts.
    field: Option<(u16, usize)>,
    /// A place in the text, and its line.
    counted: (usize, u32),
    line_end: u8,
}

/// The declared encoding counts only for a text that is not Unicode.
fn decode(bytes: &[u8]) -> Cow<'_, str> {
    let declared = || {
        let opening = String::from_utf8_lossy(&bytes[..bytes.len().min(200)]);
        let label = opening.split_once("encoding")?.1.split(['"', '\'']).nth(1)?;
        Encoding::for_label(label.as_bytes())
            .filter(|it| it.output_encoding() != encoding_rs::UTF_8)
    };
    match declared().filter(|_| str::from_utf8(bytes).is_err()) {
        Some(encoding) => encoding.decode(bytes).0,
        None => text::decode(bytes),
    }
}

/// `file` is the name that warnings give.
pub(super) fn parse(file: &str, bytes: &[u8], progress: &Progress) -> Result<XmlTables, Cause> {
    let text = decode(bytes);
    let mut parser = Parser {
        text: &text,
        tables: XmlTables { file: file.to_owned(), ..XmlTables::default() },
        depth: 0,
        has_root: false,
        rows: 0,
        table: String::new(),
        fields: &[],
        records: Vec::new(),
        field: None,
        counted: (0, 1),
        line_end: if text.contains('\n') { b'\n' } else { b'\r' },
    };
    let mut events = quick_xml::Reader::from_str(&text);
    loop {
        let at = events.buffer_position() as usize;
        let event = events.read_event();
        match event.map_err(|error| parser.damaged(events.error_position() as usize, error))? {
            Event::Start(element) => parser.open(&element, at)?,
            Event::Empty(element) => parser.open(&element, at).map(|()| parser.close())?,
            Event::End(_) => progress.check().map(|()| parser.close())?,
            Event::Text(part) => parser.append(&part),
            Event::CData(part) => parser.append(&part),
            Event::GeneralRef(entity) => parser.resolve(&entity, at)?,
            Event::DocType(declarations) if declarations.contains("<!ENTITY") => {
                let line = parser.line(at);
                return Err(Cause::unusable(format!(
                    "line {line}: it declares XML entities of its own, which are not allowed"
                )));
            }
            Event::Eof if parser.has_root && parser.depth == 0 => return Ok(parser.tables),
            Event::Eof => return Err(parser.damaged(at, "it ends before </Hauptwerk>")),
            _ => {}
        }
    }
}

impl Parser<'_> {
    /// Places are asked for in rising order, so each line end is counted once.
    fn line(&mut self, at: usize) -> u32 {
        let (bytes, (from, line)) = (self.text.as_bytes(), self.counted);
        let at = at.min(bytes.len()).max(from);
        let ends = bytes[from..at].iter().map(|&byte| u32::from(byte == self.line_end));
        self.counted = (at, line + ends.sum::<u32>());
        self.counted.1
    }

    fn damaged(&mut self, at: usize, cause: impl Display) -> Cause {
        let (line, cause) = (self.line(at), text::excerpt(&cause.to_string()));
        Cause::unusable(format!("line {line}: the XML is damaged: {cause}"))
    }

    fn attribute(&mut self, element: &BytesStart, name: &str, at: usize) -> Result<String, Cause> {
        let found = element.try_get_attribute(name).map_err(|error| self.damaged(at, error))?;
        Ok(found.map_or(String::new(), |found| text::trim(&found.value).to_owned()))
    }

    fn open(&mut self, element: &BytesStart, at: usize) -> Result<(), Cause> {
        self.depth += 1;
        let name = element.local_name().into_inner();
        match self.depth {
            ROOT if std::mem::replace(&mut self.has_root, true) => {
                return Err(self.damaged(at, "it goes on after </Hauptwerk>"));
            }
            ROOT => check_format(name, &self.attribute(element, "FileFormat", at)?)?,
            TABLE => {
                self.table = self.attribute(element, "ObjectType", at)?;
                self.fields = schema::fields(&self.table);
            }
            ROW => {
                self.rows += 1;
                ROWS.check(self.rows)?;
                let (line, first) = (self.line(at), self.tables.cells.len() as u32);
                self.records.push(Record { line, cells: first..first });
            }
            FIELD => {
                let field = match schema::code(name) {
                    Some(code) => self.fields.iter().find(|field| field.code == code),
                    None => self.fields.iter().find(|field| field.name == name),
                };
                self.field = field.map(|field| (field.code, self.tables.values.len()));
            }
            depth => NESTING.check(depth)?,
        }
        Ok(())
    }

    fn close(&mut self) {
        let XmlTables { values, cells, records, .. } = &mut self.tables;
        match self.depth {
            TABLE if !self.records.is_empty() => {
                let rows = self.records.drain(..).filter(|_| !self.fields.is_empty());
                records.entry(std::mem::take(&mut self.table)).or_default().extend(rows);
            }
            FIELD => {
                if let (Some((code, from)), Some(row)) =
                    (self.field.take(), self.records.last_mut())
                    && let value = text::trim(&values[from..])
                    && !value.is_empty()
                {
                    let start = (value.as_ptr().addr() - values.as_ptr().addr()) as u32;
                    cells.push(XmlValue { code, value: start..start + value.len() as u32 });
                    row.cells.end += 1;
                }
            }
            _ => {}
        }
        self.depth = self.depth.saturating_sub(1);
    }

    fn append(&mut self, part: &str) {
        if self.field.is_some() && self.depth == FIELD {
            self.tables.values.push_str(part);
        }
    }

    fn resolve(&mut self, entity: &BytesRef, at: usize) -> Result<(), Cause> {
        let letter = entity.resolve_char_ref().map_err(|error| self.damaged(at, error))?;
        match (letter, resolve_xml_entity(entity)) {
            (Some(letter), _) => self.append(letter.encode_utf8(&mut [0; 4])),
            (None, Some(meaning)) => self.append(meaning),
            (None, None) => return Err(self.damaged(at, format!("&{}; is unknown", &**entity))),
        }
        Ok(())
    }
}

fn check_format(root: &str, format: &str) -> Result<(), Cause> {
    Err(Cause::unusable(match (root, format) {
        ("Hauptwerk", "Organ") => return Ok(()),
        ("Hauptwerk", "CustomOrgan") => "it is a Hauptwerk custom organ, which Plenum does not \
             read. Open the .Organ_Hauptwerk_xml file that Hauptwerk compiles from it"
            .to_owned(),
        ("Hauptwerk", other) => format!(
            "it is a Hauptwerk file of the format \"{}\", and no organ definition",
            text::excerpt(other)
        ),
        _ => "it is an XML file, and no organ definition".to_owned(),
    }))
}
