//! The spectral crossfade, and who gets it. It runs on the audio thread.
//!
//! Every key-up starts as an aligned fade. The future of both recordings is in memory, so the
//! [`Mender`] can work out what keeps each partial from cancelling, and add it to a copy of the
//! release's first frames, which the voice then plays in their place.
//!
//! Each span has a fixed allowance of work, which goes to the loudest key-ups first. One that has
//! to wait is corrected from a little later in its fade, where little has cancelled yet. One that
//! would have to wait too long stays an aligned fade.

mod heads;
mod layout;
mod mender;
mod picture;
mod sampler;
mod turn;

pub(super) use self::heads::{Head, Heads};
use self::layout::Layout;
use self::mender::Mender;
pub use self::picture::SplicePicture;
use super::monitor::KeyUp;
use super::voices::{POLYPHONY, Voice, Voices};
use super::{ReleaseMode, SPAN};
use crate::organ::{Organ, Sound};

/// The work allowed in a span, in the units of [`Layout::work`], with no voices and with a full
/// pool. The more time the voices take, the less is left.
const ALLOWANCE: [usize; 2] = [160_000, 30_000];
/// A correction sets in within this share of the fade, or not at all.
const PATIENCE: f64 = 0.3;
const MOST_WAITING: usize = POLYPHONY;
const MOST_REPORTS: usize = 256;

/// A key-up that wants a spectral crossfade.
#[derive(Clone, Copy)]
struct Request {
    /// Its time is the instrument's frame.
    key_up: KeyUp,
    /// That of the release's voice.
    serial: u64,
    layout: Layout,
    level: f32,
    /// The last frame at which its correction may be ready.
    deadline: u64,
    steps_taken: usize,
}

pub(super) struct Crossfades {
    mender: Mender,
    heads: Heads,
    /// The loudest last, unless `has_news`.
    waiting: Vec<Request>,
    has_news: bool,
    /// The request that the mender is in the middle of.
    current: Option<Request>,
    /// The span that `credit` is for.
    span: u64,
    credit: isize,
    watched: bool,
    /// Key-ups for the display, with their levels.
    reports: Vec<(f32, KeyUp)>,
}

impl Crossfades {
    pub(super) fn new() -> Self {
        Self {
            mender: Mender::new(),
            heads: Heads::new(),
            waiting: Vec::with_capacity(MOST_WAITING),
            has_news: false,
            current: None,
            span: u64::MAX,
            credit: 0,
            watched: false,
            reports: Vec::with_capacity(MOST_REPORTS),
        }
    }

    pub(super) fn clear(&mut self) {
        self.heads.clear();
        self.waiting.clear();
        self.reports.clear();
        (self.current, self.span, self.credit) = (None, u64::MAX, 0);
    }

    pub(super) fn heads(&self) -> &Heads {
        &self.heads
    }

    /// Takes note of a key-up at this level, whose release has just started as `voice`.
    pub(super) fn add(&mut self, key_up: KeyUp, sound: &Sound, level: f32, voice: &Voice) {
        let wanted =
            key_up.splice.mode == ReleaseMode::Spectral && self.waiting.len() < MOST_WAITING;
        match wanted.then(|| Layout::of(sound, &key_up.splice)).flatten() {
            Some(layout) => {
                let deadline = key_up.at + (PATIENCE * layout.fade / voice.step) as u64;
                self.waiting.push(Request {
                    key_up,
                    serial: voice.serial,
                    layout,
                    level,
                    deadline,
                    steps_taken: 0,
                });
                self.has_news = true;
            }
            None => self.report(key_up, level, false),
        }
    }

    /// Spends what is left of this span's allowance. It finds nothing new to do except at a key-up
    /// or the start of a span, so it makes no difference how often it is called.
    pub(super) fn work(&mut self, organ: &Organ, voices: &mut Voices, now: u64) {
        let [most, least] = ALLOWANCE;
        let allowance = most - (most - least) * voices.all().len().min(POLYPHONY) / POLYPHONY;
        let span = now / SPAN as u64;
        if std::mem::replace(&mut self.span, span) != span {
            self.credit = self.credit.min(0) + allowance as isize;
        }
        if std::mem::take(&mut self.has_news) {
            self.waiting.sort_unstable_by(|a, b| a.level.total_cmp(&b.level));
        }
        while self.credit > 0 {
            let Some(mut request) = self.current.take().or_else(|| self.next(now, allowance))
            else {
                return;
            };
            let Some(sound) = &organ.sounds[request.key_up.pipe] else { continue };
            self.mender.step(sound, &request.key_up.splice, &request.layout, request.steps_taken);
            self.credit -= request.layout.work_of(request.steps_taken) as isize;
            request.steps_taken += 1;
            if request.steps_taken < request.layout.steps() {
                self.current = Some(request);
            } else {
                let mended = self.deliver(&request, sound, voices, now).is_some();
                self.report(request.key_up, request.level, mended);
            }
        }
    }

    /// The loudest request that can still be met in time.
    fn next(&mut self, now: u64, allowance: usize) -> Option<Request> {
        loop {
            let request = self.waiting.pop()?;
            let spans =
                request.layout.work().saturating_sub(self.credit as usize).div_ceil(allowance);
            if now.max((self.span + spans as u64) * SPAN as u64) <= request.deadline {
                return Some(request);
            }
            self.report(request.key_up, request.level, false);
        }
    }

    /// Gives the release's voice its corrected head.
    fn deliver(
        &mut self,
        request: &Request,
        sound: &Sound,
        voices: &mut Voices,
        now: u64,
    ) -> Option<()> {
        let Request { key_up, layout, .. } = request;
        let voice = voices.numbered_mut(request.serial)?;
        let (position, reach) = (i64::from(voice.reader.frame()), voice.reader.reach() as i64);
        // Tremulants bend the speed by a few hundredths at most.
        let span_frames = (1.1 * voice.step * SPAN as f64) as i64;
        let end = (layout.entry + layout.fade) as i64 + 2 * reach + span_frames + 2;
        let frames = position - reach..end.max(position);
        let playing = (1.1 * (end - position) as f64 / voice.step) as u64 + SPAN as u64;
        let heard = (now > key_up.at).then_some((position + reach) as f64);
        if heard.is_some_and(|frame| frame > layout.entry + 0.45 * layout.fade) {
            return None;
        }
        let head = self.heads.lend(frames, now..now + playing)?;
        let (_, release) = sound.pair(key_up.splice.attack, key_up.splice.release);
        for (channel, audio) in self.heads.audio_mut(head).into_iter().enumerate() {
            release.course().read(&release.recording.pcm, channel, head.first_frame, audio);
        }
        self.mender.apply(layout, heard, head.first_frame, self.heads.audio_mut(head));
        voice.head = Some(head);
        Some(())
    }

    /// Starts or stops keeping key-ups for the display.
    pub(super) fn watch(&mut self, watched: bool) {
        self.watched = watched;
    }

    fn report(&mut self, mut key_up: KeyUp, level: f32, mended: bool) {
        if self.watched && self.reports.len() < MOST_REPORTS {
            if key_up.splice.mode == ReleaseMode::Spectral && !mended {
                key_up.splice.mode = ReleaseMode::Aligned;
            }
            self.reports.push((level, key_up));
        }
    }

    /// The key-ups that were kept, the loudest last, once none is still in doubt.
    pub(super) fn take_reports(&mut self) -> impl Iterator<Item = KeyUp> {
        let settled = self.current.is_none() && self.waiting.is_empty();
        let count =
            if settled || self.reports.len() == MOST_REPORTS { self.reports.len() } else { 0 };
        self.reports[..count].sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        self.reports.drain(..count).map(|(_, key_up)| key_up)
    }
}
