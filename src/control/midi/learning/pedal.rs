//! A pedal, from where it comes to rest when it is open and when it is shut.

use super::LessonState;
use crate::control::binding::{Address, MessageKind, MidiMessage, Rule};
use crate::control::midi::devices::MidiPort;
use crate::control::midi::hub::HeardMessage;

/// It is at rest once it has moved by no more than `TREMBLING` for this long.
const REST_SECONDS: f64 = 0.8;
const TREMBLING: u8 = 2;
/// The least way from end to end.
const LEAST_TRAVEL: u8 = 7;

/// The sender of a message with a value.
fn sender(heard: &HeardMessage) -> Option<(MidiPort, Address)> {
    let MidiMessage::Channel(message) = heard.message else { return None };
    let number = (message.kind != MessageKind::Program).then_some(message.number);
    (message.kind != MessageKind::Note)
        .then_some((heard.port, Address { number, ..Address::of(message) }))
}

pub(super) fn pedal(heard: &[HeardMessage], now: f64) -> LessonState {
    let first = "Move it, and leave it fully open.";
    let values = |(port, address): (MidiPort, Address)| {
        let own = heard.iter().filter(move |it| sender(it) == Some((port, address)));
        own.filter_map(move |it| Some((it.seconds, address.value(&it.message)?)))
    };
    let ends = |sender| {
        values(sender).fold([127, 0], |[low, high]: [u8; 2], (_, it)| [low.min(it), high.max(it)])
    };
    let mut senders = Vec::new();
    for it in heard.iter().filter_map(sender) {
        if !senders.contains(&it) {
            senders.push(it);
        }
    }
    // The fine half of a controller travels as far as the coarse one, which comes first.
    let is_fine = |(port, it): &(MidiPort, Address)| {
        let coarse = it.number.filter(|number| (32..64).contains(number)).map(|it| it - 32);
        let is_parameter =
            |(_, it): &(MidiPort, Address)| matches!(it.kind, MessageKind::Nrpn | MessageKind::Rpn);
        it.kind == MessageKind::Controller
            && (coarse.is_some() && senders.contains(&(*port, Address { number: coarse, ..*it }))
                || coarse == Some(6) && senders.iter().any(is_parameter))
    };
    let travel = |&sender: &_| ends(sender)[1] - ends(sender)[0];
    let Some(chosen) = senders.iter().copied().filter(|it| !is_fine(it)).rev().max_by_key(travel)
    else {
        return LessonState::Asks(first);
    };
    let (mut rests, mut anchor) = (Vec::new(), None);
    for (seconds, value) in values(chosen).map(|(at, it)| (at, Some(it))).chain([(now, None)]) {
        if anchor
            .is_none_or(|(_, at): (f64, u8)| value.is_none_or(|it| it.abs_diff(at) > TREMBLING))
        {
            rests.extend(
                anchor.filter(|(since, _)| seconds - since >= REST_SECONDS).map(|(_, it)| it),
            );
            anchor = value.map(|it| (seconds, it));
        }
    }
    let [low, high] = ends(chosen);
    let is_at = |value: u8, end: u8| value.abs_diff(end) <= TREMBLING.max((high - low) / 8);
    let ends = rests.iter().filter_map(|&it| [low, high].into_iter().find(|&end| is_at(it, end)));
    match (ends.clone().next(), rests.last()) {
        (Some(open), Some(&last))
            if high - low >= LEAST_TRAVEL && is_at(last, low + (high - open)) =>
        {
            LessonState::Learned(
                chosen.0,
                Rule::Range { address: chosen.1, shut: low + (high - open), open },
            )
        }
        (_, Some(_)) => LessonState::Asks("Now shut it fully."),
        _ => LessonState::Asks(first),
    }
}

pub(super) fn dial(heard: &[HeardMessage]) -> LessonState {
    let is_whole =
        |it: &&HeardMessage| !matches!(it.message, MidiMessage::Channel(it) if it.is_preamble());
    match heard.iter().filter(is_whole).find_map(sender) {
        Some((port, address)) => {
            LessonState::Learned(port, Rule::Range { address, shut: 0, open: 127 })
        }
        None => LessonState::Asks("Move the controller."),
    }
}
