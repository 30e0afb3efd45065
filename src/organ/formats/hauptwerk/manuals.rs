//! Pairs each keyboard with its division, and turns all other routes into couplers.

use std::collections::BTreeMap;

use super::couplers;
use super::logic::{Logic, Signal};
use super::routes::{KeyRoute, NoteMask, Routes, each};
use super::schema::{division, keyboard};
use super::tables::{XmlRow, XmlTables};
use super::wires::KeyedPlace;
use crate::organ::files::error::Cause;
use crate::organ::files::limits::{COUPLERS, MANUALS};
use crate::organ::{Coupler, Manual, ManualId, Table};

/// The assignment code of the pedal. Those of the manuals follow it.
const PEDAL: u32 = 1;

/// A keyboard of the console, or a division that has none.
struct Seat {
    name: String,
    assignment: Option<u32>,
    keyboard: Option<KeyedPlace>,
    division: Option<KeyedPlace>,
    ways: Vec<KeyRoute>,
}

#[derive(Default)]
pub(super) struct Manuals {
    pub manuals: Table<ManualId, Manual>,
    /// The manual of each keyboard and division that keys reach.
    pub homes: BTreeMap<KeyedPlace, ManualId>,
    pub by_assignment: BTreeMap<u32, ManualId>,
    /// Each with the signal that is to become its switch.
    pub couplers: Vec<(Signal, Coupler)>,
}

/// The organist's keyboards by their assignment code. In a set that has no codes, all that take input.
fn played(tables: &XmlTables) -> BTreeMap<u32, (KeyedPlace, XmlRow<'_>)> {
    let mut rows: Vec<_> = tables.index(keyboard::ID).into_iter().collect();
    let is_accessible = |row: &XmlRow| row.flag(keyboard::IS_ACCESSIBLE, true);
    rows.sort_by_key(|(_, row)| !is_accessible(row));
    let all = || rows.iter().map(|&(id, row)| (KeyedPlace::Keyboard(id), row));
    let coded: BTreeMap<_, _> =
        all().rev().filter_map(|it| Some((it.1.id(keyboard::ASSIGNMENT)?, it))).collect();
    match coded.is_empty() {
        true => (PEDAL + 1..).zip(all().filter(|(_, row)| is_accessible(row))).collect(),
        false => coded,
    }
}

/// The organist's keyboards, each with its own division.
fn seats(tables: &XmlTables, routes: &Routes, logic: &mut Logic) -> Result<Vec<Seat>, Cause> {
    let mut played = played(tables);
    played.retain(|_, (place, _)| routes.compass(*place) != 0);
    MANUALS.check(played.len())?;
    if played.is_empty() {
        return Err(Cause::unusable("the definition has no keyboard"));
    }
    let is_played = |place: KeyedPlace| played.values().any(|it| it.0 == place);
    let mut seats = Vec::new();
    for (&code, &(place, row)) in &played {
        let (name, ways) = (row.name(keyboard::NAME), routes.ways(place, is_played, logic)?);
        let (assignment, keyboard) = (Some(code), Some(place));
        seats.push(Seat { name, assignment, keyboard, division: None, ways });
    }
    // A keyboard takes the division that it names, or else one that it plays at load.
    for by_hint in [true, false] {
        for (seat, (_, row)) in played.values().enumerate() {
            let hint = row.id(keyboard::DIVISION).map(KeyedPlace::Division);
            let own = seats[seat].ways.iter().find(|way| {
                let is_its = match by_hint {
                    true => Some(way.to) == hint,
                    false => matches!(way.to, KeyedPlace::Division(_)) && logic.at_load(way.when),
                };
                is_its && way.is_unison() && seats.iter().all(|it| it.division != Some(way.to))
            });
            seats[seat].division = seats[seat].division.or(own.map(|way| way.to));
        }
    }
    Ok(seats)
}

fn is_played(seats: &[Seat], place: KeyedPlace) -> bool {
    seats.iter().any(|seat| seat.keyboard == Some(place))
}

/// Gives a seat to each other place with pipes that keys reach. Returns those that share the seat
/// of a keyboard instead, each with that keyboard.
fn seat_the_rest(
    seats: &mut Vec<Seat>,
    piped: &BTreeMap<KeyedPlace, NoteMask>,
) -> Result<Vec<(KeyedPlace, KeyedPlace)>, Cause> {
    let mut lodgers = Vec::new();
    for &place in piped.keys() {
        if is_played(seats, place) {
            continue;
        }
        let reaching = |seat: &Seat, is_fixed: bool| {
            let fits = |way: &KeyRoute| !is_fixed || way.is_unison() && way.when == Signal::ALWAYS;
            seat.ways.iter().any(|way| way.to == place && fits(way))
        };
        // An inner keyboard whose keys always move with the organist's is part of that one.
        let host =
            seats.iter().find(|it| matches!(place, KeyedPlace::Keyboard(_)) && reaching(it, true));
        if let Some(host) = host.and_then(|seat| seat.keyboard) {
            lodgers.push((place, host));
        } else if seats.iter().all(|seat| seat.division != Some(place))
            && seats.iter().any(|seat| reaching(seat, false))
        {
            let (name, division) = ("Floating".to_owned(), Some(place));
            seats.push(Seat { name, assignment: None, keyboard: None, division, ways: vec![] });
            MANUALS.check(seats.len())?;
        }
    }
    Ok(lodgers)
}

impl Manuals {
    /// `piped` are the notes on which each place has pipes.
    pub(super) fn read(
        tables: &XmlTables,
        routes: &Routes,
        piped: &BTreeMap<KeyedPlace, NoteMask>,
        logic: &mut Logic,
    ) -> Result<Self, Cause> {
        let (mut seats, divisions) = (seats(tables, routes, logic)?, tables.index(division::ID));
        let lodgers = seat_the_rest(&mut seats, piped)?;
        seats.sort_by_key(|seat| seat.assignment == Some(PEDAL));

        let mut all = Self::default();
        for (seat, id) in seats.iter().zip((0..).map(ManualId)) {
            all.homes.extend(seat.keyboard.into_iter().chain(seat.division).map(|it| (it, id)));
            all.by_assignment.extend(seat.assignment.map(|code| (code, id)));
        }
        for (place, host) in lodgers {
            all.homes.insert(place, all.homes[&host]);
        }
        for (seat, id) in seats.iter().zip((0..).map(ManualId)) {
            let name = match seat.division {
                Some(KeyedPlace::Division(id)) => {
                    divisions.get(&id).filter(|it| it.text(division::NAME).is_some())
                }
                _ => None,
            };
            let name = name.map_or(seat.name.clone(), |row| row.name(division::NAME));
            let pressed = seat.keyboard.map_or(0, |place| routes.compass(place));
            let own = piped.iter().filter(|(place, _)| all.homes.get(place) == Some(&id));
            let notes = own.fold(pressed, |notes, (_, more)| notes | more);
            let ends =
                |notes| each(notes).next().unwrap_or(1)..=each(notes).next_back().unwrap_or(0);
            all.manuals.push(Manual {
                keys: ends(notes).len(),
                first_note: i32::from(*ends(notes).start()),
                ..Manual::new(&name, seat.assignment == Some(PEDAL), ends(pressed))
            });
        }
        // A coupler to where nothing sounds is left out.
        let has_pipes = |place: &KeyedPlace| piped.contains_key(place);
        let sounds = |place: KeyedPlace| match seats.iter().find(|it| it.keyboard == Some(place)) {
            Some(seat) => seat.ways.iter().any(|way| has_pipes(&way.to)) || has_pipes(&place),
            None => has_pipes(&place),
        };
        for (seat, source) in seats.iter().zip((0..).map(ManualId)) {
            let needed = seat.division.and_then(|it| piped.get(&it)).copied().unwrap_or(0);
            let needed = needed & seat.keyboard.map_or(0, |place| routes.compass(place));
            let ways = seat.ways.iter().filter(|way| sounds(way.to));
            let ways = ways
                .filter_map(|way| Some((*all.homes.get(&way.to)?, is_played(&seats, way.to), way)));
            let couplers = couplers::of(source, seat.division, needed, ways, logic);
            all.couplers.extend(couplers);
            COUPLERS.check(all.couplers.len())?;
        }
        Ok(all)
    }
}
