//! The values of the continuous controls, and the organist's sliders behind them.

use std::collections::{HashMap, HashSet};

use super::logic::{Logic, Signal};
use super::schema::{XmlColumn, double_link, link, slider};
use super::tables::{Groups, RowsById, XmlRow, XmlTables};
use super::wiring::Wiring;

pub(super) const FULL: f64 = 127.0;
/// A control that knobs give more values than this keeps the one that it has at load.
const MOST_CASES: usize = 8;
/// A control that lies further from its source than this keeps its default.
const LONGEST_CHAIN: usize = 64;
/// The most controls that are looked at on the way to the sliders behind one.
const MOST_SOURCES: usize = 256;

/// The values of a control, each with the signal under which it has it.
pub(super) type Cases = Vec<(Signal, f64)>;

pub(super) struct Sliders<'a> {
    pub rows: RowsById<'a>,
    /// The linkages into each control that can be live, with their sources.
    links: HashMap<u32, Vec<(u32, Signal, XmlRow<'a>)>>,
    double_links: Groups<'a>,
    /// Whether the organist's sliders that start at zero are taken to be at their top.
    is_raised: bool,
    known: HashMap<(u32, bool), Cases>,
}

fn scaled(row: XmlRow, value: f64, increment: XmlColumn, coefficient: XmlColumn) -> f64 {
    let number = |field| row.within(field, -1e6, 1e6);
    (value + number(increment).unwrap_or(0.0)) * number(coefficient).unwrap_or(1.0)
}

impl<'a> Sliders<'a> {
    pub(super) fn read(tables: &'a XmlTables, wiring: &Wiring) -> Self {
        let rows = tables.index(slider::ID);
        let read = |row: XmlRow<'a>| {
            let when = wiring.condition(row, link::CONDITION, link::IF_ENGAGED);
            let ends = (row.id(link::SOURCE)?, row.id(link::DESTINATION)?);
            (when != Signal::NEVER).then_some((ends, when, row))
        };
        let all: Vec<_> = tables.rows(link::SOURCE).filter_map(read).collect();
        let fixed: HashSet<_> =
            all.iter().filter(|it| it.1 == Signal::ALWAYS).map(|it| it.0).collect();
        let mut sliders = Self {
            rows,
            links: HashMap::new(),
            double_links: tables.groups(double_link::DESTINATION),
            is_raised: false,
            known: HashMap::new(),
        };
        for ((from, to), when, row) in all {
            // Of two that feed each other, the organist's leads.
            let rank = |id: u32| (!sliders.is_accessible(id), id);
            if !fixed.contains(&(to, from)) || rank(from) < rank(to) {
                sliders.links.entry(to).or_default().push((from, when, row));
            }
        }
        sliders
    }

    fn is_accessible(&self, id: u32) -> bool {
        self.rows.get(&id).is_some_and(|row| row.flag(slider::IS_ACCESSIBLE, false))
    }

    /// The values of the control that a field names. With none, the value is full.
    pub(super) fn cases(&mut self, row: XmlRow, field: XmlColumn, logic: &mut Logic) -> Cases {
        match row.follow(field, |id| self.rows.contains_key(id).then_some(*id)) {
            Some(id) => self.evaluate(id, 0, logic),
            None => vec![(Signal::ALWAYS, FULL)],
        }
    }

    pub(super) fn starts_at_zero(&self, id: u32) -> bool {
        self.is_accessible(id) && self.default(id) <= 0.0
    }

    /// Those values once the organist has raised the sliders that start at zero.
    pub(super) fn raised_cases(
        &mut self,
        row: XmlRow,
        field: XmlColumn,
        logic: &mut Logic,
    ) -> Cases {
        self.is_raised = true;
        let cases = self.cases(row, field, logic);
        self.is_raised = false;
        cases
    }

    fn default(&self, id: u32) -> f64 {
        self.rows.get(&id).and_then(|row| row.number(slider::VALUE)).unwrap_or(0.0)
    }

    fn evaluate(&mut self, id: u32, depth: usize, logic: &mut Logic) -> Cases {
        if let Some(known) = self.known.get(&(id, self.is_raised)) {
            return known.clone();
        }
        let default =
            if self.is_raised && self.starts_at_zero(id) { FULL } else { self.default(id) };
        let mut cases = vec![(Signal::ALWAYS, default.clamp(0.0, FULL))];
        if depth == LONGEST_CHAIN {
            return cases;
        }
        // A circle that comes back here finds the default.
        self.known.insert((id, self.is_raised), cases.clone());
        for (from, live, row) in self.links.get(&id).cloned().unwrap_or_default() {
            for case in &mut cases {
                case.0 = logic.and(case.0, !live);
            }
            for (when, value) in self.evaluate(from, depth + 1, logic) {
                let value = if row.flag(link::INVERTS, false) { FULL - value } else { value };
                let value = scaled(row, value, link::INCREMENT, link::COEFFICIENT);
                cases.push((logic.and(when, live), value));
            }
            cases = merged(cases, logic);
        }
        if let Some(&row) = self.double_links.of(Some(id)).last() {
            cases = merged(self.combine(row, depth, logic), logic);
        }
        self.known.insert((id, self.is_raised), cases.clone());
        cases
    }

    fn combine(&mut self, row: XmlRow, depth: usize, logic: &mut Logic) -> Cases {
        use double_link::*;
        let [first, second] =
            [FIRST, SECOND].map(|end| self.evaluate(row.id(end).unwrap_or(0), depth + 1, logic));
        let pairs = first.iter().flat_map(|a| second.iter().map(move |b| (a, b)));
        let combine = |(a, b): (&(Signal, f64), &(Signal, f64))| {
            let left = scaled(row, a.1, FIRST_INCREMENT, FIRST_COEFFICIENT);
            let right = scaled(row, b.1, SECOND_INCREMENT, SECOND_COEFFICIENT);
            let value = match row.whole(OPERATION, 1) {
                2 => left - right,
                3 => left * right,
                _ => left + right,
            };
            (logic.and(a.0, b.0), scaled(row, value, INCREMENT, COEFFICIENT))
        };
        pairs.map(combine).collect()
    }

    /// The organist's sliders that are nearest behind a control.
    pub(super) fn behind(&self, id: u32) -> Vec<u32> {
        let (mut found, mut seen, mut waiting) = (Vec::new(), HashSet::new(), vec![id]);
        while let Some(id) = waiting.pop().filter(|_| seen.len() < MOST_SOURCES) {
            if !seen.insert(id) {
                continue;
            } else if self.is_accessible(id) {
                found.push(id);
                continue;
            }
            let links = self.links.get(&id).into_iter().flatten().take(MOST_SOURCES);
            waiting.extend(links.map(|link| link.0));
            if let Some(row) = self.double_links.of(Some(id)).last() {
                waiting.extend(
                    [double_link::FIRST, double_link::SECOND]
                        .map(|it| row.id(it))
                        .into_iter()
                        .flatten(),
                );
            }
        }
        found.sort_unstable();
        found
    }
}

/// The same cases with each value once, and within the range of a control.
pub(super) fn merged(cases: Cases, logic: &mut Logic) -> Cases {
    let mut distinct = Cases::new();
    for (when, value) in cases.into_iter().filter(|case| case.0 != Signal::NEVER) {
        let value = value.clamp(0.0, FULL);
        match distinct.iter_mut().find(|case| case.1 == value) {
            Some(case) => case.0 = logic.or(case.0, when),
            None => distinct.push((when, value)),
        }
    }
    if distinct.len() > MOST_CASES {
        distinct.retain(|case| logic.at_load(case.0));
    }
    if let [only] = &mut distinct[..] {
        only.0 = Signal::ALWAYS;
    }
    distinct
}
