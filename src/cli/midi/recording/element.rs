//! The names that GrandOrgue's recordings give the parts of a console, and what they are in an organ.

use std::fmt;

use crate::control::Console;
use crate::organ::{
    ControlId, CouplerSpec, Definition, EnclosureId, Function, Id, ManualId, SwitchId,
};

/// How the names of the five couplers end that GrandOrgue adds between two manuals, and their words.
const EXTRA_COUPLERS: [(&str, &str); 5] =
    [("16", "16'"), ("8", "8'"), ("4", "4'"), ("B", "bass"), ("M", "melody")];

/// Manuals count from 1, with 0 for the pedal. All else counts from 0.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::cli::midi) enum Element {
    Manual(usize),
    Stop { manual: usize, place: usize },
    Coupler { manual: usize, place: usize },
    ExtraCoupler { source: usize, destination: usize, kind: usize },
    Switch(usize),
    Tremulant(usize),
    Enclosure(usize),
}

/// What an element is in one organ.
pub(super) enum RecordedPart {
    Manual(ManualId),
    Control(ControlId),
    /// Switches drive it, and they are recorded too.
    Driven,
    Enclosure(EnclosureId),
}

impl Element {
    /// `None` for one of GrandOrgue's own, such as its master volume.
    pub(super) fn parse(name: &str) -> Option<Self> {
        let (kind, rest) = name.split_at_checked(1)?;
        let within = |letter| {
            let (manual, place) = rest.split_once(letter)?;
            manual.parse().ok().zip(place.parse().ok())
        };
        match (kind, rest.parse().ok()) {
            ("M", Some(number)) => Some(Self::Manual(number)),
            ("M", None) => (within('S').map(|(manual, place)| Self::Stop { manual, place }))
                .or_else(|| within('C').map(|(manual, place)| Self::Coupler { manual, place })),
            ("S", Some(place)) => Some(Self::Switch(place)),
            ("S", None) => {
                let (source, rest) = rest.split_once('M')?;
                let (destination, end) = rest.split_once('C')?;
                let kind = EXTRA_COUPLERS.iter().position(|it| it.0 == end)?;
                let (source, destination) = (source.parse().ok()?, destination.parse().ok()?);
                Some(Self::ExtraCoupler { source, destination, kind })
            }
            ("T", place) => place.map(Self::Tremulant),
            ("E", place) => place.map(Self::Enclosure),
            _ => None,
        }
    }

    /// `None` if the organ lacks it.
    pub(super) fn find(self, console: &Console) -> Option<RecordedPart> {
        let organ = &console.organ().definition;
        let switch = match self {
            Self::ExtraCoupler { source, destination, kind } => {
                let (source, destination) =
                    (find_manual(organ, source)?, find_manual(organ, destination)?);
                let coupler = CouplerSpec::between(source, destination).nth(kind)?;
                return console.additions().control(coupler).map(RecordedPart::Control);
            }
            Self::Manual(number) => return find_manual(organ, number).map(RecordedPart::Manual),
            Self::Enclosure(place) => {
                return organ.enclosures.ids().nth(place).map(RecordedPart::Enclosure);
            }
            Self::Stop { manual, place } => {
                let manual = find_manual(organ, manual)?;
                organ.stops.iter().filter(|stop| stop.manual == manual).nth(place)?.switch
            }
            Self::Coupler { manual, place } => {
                let manual = find_manual(organ, manual)?;
                organ.couplers.iter().filter(|coupler| coupler.source == manual).nth(place)?.switch
            }
            Self::Tremulant(place) => <[_]>::get(&organ.tremulants, place)?.switch,
            Self::Switch(place) => numbered_switches(organ).nth(place)?,
        };
        Some(match organ.switches[switch].function {
            Function::Input(control) => RecordedPart::Control(control),
            _ => RecordedPart::Driven,
        })
    }
}

fn find_manual(organ: &Definition, number: usize) -> Option<ManualId> {
    let mut keyboards = organ.manuals.entries().filter(|(_, it)| it.is_pedal == (number == 0));
    keyboards.nth(number.saturating_sub(1)).map(|(id, _)| id)
}

/// A definition's own switches come before those that stand for its stops, couplers and tremulants.
fn numbered_switches(organ: &Definition) -> impl Iterator<Item = SwitchId> {
    let first_other = (organ.stops.iter().map(|stop| stop.switch))
        .chain(organ.couplers.iter().map(|coupler| coupler.switch))
        .chain(organ.tremulants.iter().map(|tremulant| tremulant.switch))
        .min();
    organ.switches.ids().take(first_other.map_or(usize::MAX, Id::index))
}

impl fmt::Display for Element {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let (kind, place, manual) = match *self {
            Self::Manual(0) => return write!(formatter, "pedal"),
            Self::Manual(number) => return write!(formatter, "manual {number}"),
            Self::ExtraCoupler { source, destination, kind } => {
                let [source, destination] = [source, destination].map(Self::Manual);
                return write!(
                    formatter,
                    "{} coupler from {source} to {destination}",
                    EXTRA_COUPLERS[kind].1
                );
            }
            Self::Stop { manual, place } => ("stop", place, Some(manual)),
            Self::Coupler { manual, place } => ("coupler", place, Some(manual)),
            Self::Switch(place) => ("switch", place, None),
            Self::Tremulant(place) => ("tremulant", place, None),
            Self::Enclosure(place) => ("swell box", place, None),
        };
        write!(formatter, "{kind} {}", place.saturating_add(1))?;
        manual.map_or(Ok(()), |manual| write!(formatter, " on {}", Self::Manual(manual)))
    }
}
