//! The picture of one pipe: its waveform, its correlation, and one key-up in each mode.

use std::fs::File;
use std::io::BufWriter;
use std::ops::Range;

use plotters::coord::Shift;
use plotters::coord::types::RangedCoordf32;
use plotters::prelude::*;

use super::click::{AUDIBLE_DB, Ear};
use super::partials::PartialMeter;
use super::survey::{MODES, PipeSurvey, ReleaseQuality};
use crate::cli::Result;
use crate::engine::SplicePicture;
use crate::organ::Sound;
use crate::sample::alignment::correlation_curve;
use crate::sample::{Attack, Place};

const SIZE: (u32, u32) = (1320, 1200);
const FONT: &str = "sans-serif";
const INK: RGBColor = RGBColor(38, 70, 110);
const FAINT: RGBColor = RGBColor(175, 185, 198);
const LOOP: RGBColor = RGBColor(40, 150, 90);
const ALERT: RGBColor = RGBColor(205, 60, 45);

type Area<'a> = DrawingArea<BitMapBackend<'a>, Shift>;
type Chart<'a, 'b> =
    ChartContext<'a, BitMapBackend<'b>, Cartesian2d<RangedCoordf32, RangedCoordf32>>;

pub(super) fn write(file: File, survey: &PipeSurvey, sound: &Sound) -> Result<()> {
    plotters::style::register_font(FONT, FontStyle::Normal, epaint_default_fonts::UBUNTU_LIGHT)
        .map_err(|_| "the built-in font is unreadable")?;
    let size = if survey.fit.is_some() { SIZE } else { (SIZE.0, SIZE.1 / 5) };
    let mut pixels = vec![255; 3 * (size.0 * size.1) as usize];
    draw(&BitMapBackend::with_buffer(&mut pixels, size).into_drawing_area(), survey, sound)?;
    let mut encoder = png::Encoder::new(BufWriter::new(file), size.0, size.1);
    encoder.set_color(png::ColorType::Rgb);
    let mut writer = encoder.write_header()?;
    writer.write_image_data(&pixels)?;
    Ok(writer.finish()?)
}

fn draw(page: &Area, survey: &PipeSurvey, sound: &Sound) -> Result<()> {
    let Some(fit) = &survey.fit else {
        return waveform(page, survey, &sound.attacks()[0].attack, None);
    };
    let (attack, release) = sound.pair(fit.worst.attack, fit.worst.release);
    let rows = page.split_evenly((5, 1));
    let cue =
        std::sync::Arc::ptr_eq(&attack.recording, &release.recording).then_some(release.start);
    waveform(&rows[0], survey, attack, cue)?;
    correlation(&rows[1], sound, fit)?;
    let period_hz = f64::from(survey.rate) / attack.period().unwrap_or(f64::from(survey.rate));
    let hertz = survey.pitch_hz.unwrap_or(period_hz);
    let mut meter = PartialMeter::new(hertz, release.recording.rate);
    let ear = Ear::new(hertz, release.recording.rate);
    let [upper, middle, lower] = [2, 3, 4].map(|row| rows[row].split_evenly((1, 3)));
    for (column, (mode, name)) in MODES.into_iter().enumerate() {
        let picture =
            SplicePicture::with_margin(sound, &fit.worst.in_mode(sound, mode), meter.margin());
        key_up([&upper[column], &middle[column]], name, &picture, &mut meter)?;
        clicks(&lower[column], &picture, meter.followed(&picture), &ear)?;
    }
    Ok(())
}

fn chart<'a, 'b>(
    area: &'a Area<'b>,
    title: &str,
    [x, y]: [Range<f32>; 2],
    [x_unit, y_unit]: [&str; 2],
) -> Result<Chart<'a, 'b>> {
    let mut chart = ChartBuilder::on(area)
        .caption(title, (FONT, 20))
        .margin(8)
        .margin_right(18)
        .x_label_area_size(38)
        .y_label_area_size(56)
        .build_cartesian_2d(x, y)?;
    let mut mesh = chart.configure_mesh();
    mesh.x_labels(8).y_labels(5).max_light_lines(0).bold_line_style(BLACK.mix(0.08));
    mesh.label_style((FONT, 16)).x_desc(x_unit).y_desc(y_unit).draw()?;
    Ok(chart)
}

fn line(
    chart: &mut Chart,
    points: impl IntoIterator<Item = (f32, f32)>,
    colour: RGBColor,
) -> Result<()> {
    chart.draw_series(LineSeries::new(points, colour))?;
    Ok(())
}

fn upright(chart: &mut Chart, x: f32, colour: RGBColor) -> Result<()> {
    let heights = chart.y_range();
    line(chart, [(x, heights.start), (x, heights.end)], colour)
}

/// From silence to a little above the highest sample, both ways.
fn heights<'a>(audio: impl IntoIterator<Item = &'a f32>) -> Range<f32> {
    let top = 1.1 * audio.into_iter().fold(1e-4f32, |top, sample| top.max(sample.abs()));
    -top..top
}

fn waveform(area: &Area, survey: &PipeSurvey, attack: &Attack, cue: Option<u32>) -> Result<()> {
    let seconds = |frame: usize| frame as f32 / survey.rate as f32;
    let mut audio = vec![0.0; survey.frames];
    attack.recording.pcm.read(0, 0, &mut audio);
    let title = format!("{}: loops in green, cue in red", survey.file);
    let mut chart = chart(
        area,
        &title,
        [0.0..seconds(audio.len().max(1)), heights(&audio)],
        ["seconds", "left channel"],
    )?;
    let each = audio.len().div_ceil(2 * SIZE.0 as usize).max(1);
    let extremes = audio.chunks(each).enumerate().flat_map(|(index, piece)| {
        [f32::min, f32::max]
            .map(|pick| (seconds(index * each), piece.iter().copied().fold(piece[0], pick)))
    });
    line(&mut chart, extremes, INK)?;
    let heights = chart.y_range();
    for round in attack.loops() {
        let [start, end] = [round.start, round.end].map(|frame| seconds(frame as usize));
        let corners = [(start, heights.start), (end, heights.end)];
        chart.draw_series(
            [LOOP.mix(0.12).filled(), LOOP.into()].map(|style| Rectangle::new(corners, style)),
        )?;
    }
    cue.map_or(Ok(()), |cue| upright(&mut chart, seconds(cue as usize), ALERT))
}

fn correlation(
    area: &Area,
    sound: &Sound,
    ReleaseQuality { worst, correlation, .. }: &ReleaseQuality,
) -> Result<()> {
    let (attack, release) = sound.pair(worst.attack, worst.release);
    let (key_up, reach) =
        (worst.from.position as i64, (4.0 * attack.period().unwrap_or(1.0)).max(64.0) as i64);
    let curve =
        correlation_curve(attack, release, worst.from.loop_index, key_up - reach..key_up + reach);
    let ms = |frames: f64| (1000.0 * frames / f64::from(attack.recording.rate)) as f32;
    let title = format!(
        "Correlation of the release with the sustain, and the peaks that the table holds (mean {correlation:.3})"
    );
    let span = ms(reach as f64);
    let mut chart =
        chart(area, &title, [-span..span, -1.05..1.1], ["ms from key-up", "correlation"])?;
    line(&mut chart, (-reach..).zip(curve).map(|(at, value)| (ms(at as f64), value)), INK)?;
    let (table, rates) = (
        sound.alignment(worst.attack, worst.release),
        f64::from(attack.recording.rate) / f64::from(release.recording.rate),
    );
    let peaks = (-reach..reach).map(|at| {
        let fit = table.fit(attack, Place { position: (key_up + at) as f64, ..worst.from });
        (ms(at as f64 - fit.offset * rates), fit.correlation)
    });
    let mut peaks: Vec<_> = peaks.filter(|(at, _)| *at > -span).collect();
    peaks.dedup_by(|a, b| (a.0 - b.0).abs() < ms(1.0));
    chart.draw_series(peaks.into_iter().map(|point| Circle::new(point, 5, ALERT.filled())))?;
    Ok(())
}

fn key_up(
    [upper, lower]: [&Area; 2],
    name: &str,
    picture: &SplicePicture,
    meter: &mut PartialMeter,
) -> Result<()> {
    let (shown, tracks) = (meter.followed(picture), meter.tracks(picture));
    let ms = |frame: f32| ms_from_key_up(picture, frame);
    let times = ms(shown.start as f32)..ms(shown.end as f32);
    let title = format!("{name}: result over sustain");
    let mut waves = chart(
        upper,
        &title,
        [times.clone(), heights(&picture.sustain[0][shown.clone()])],
        ["ms from key-up", "left channel"],
    )?;
    for (audio, colour) in [(&picture.sustain[0], FAINT), (&picture.result[0], INK)] {
        let top = waves.y_range().end;
        line(
            &mut waves,
            shown.clone().map(|frame| (ms(frame as f32), audio[frame].clamp(-top, top))),
            colour,
        )?;
    }
    let damaged = tracks.iter().filter(|track| track.is_damaged()).count();
    let title = format!("{damaged} of {} partials damaged", tracks.len());
    let mut partials =
        chart(lower, &title, [times.clone(), -25.0..6.0], ["ms from key-up", "dB outside both"])?;
    for track in &tracks {
        let each = (times.end - times.start) / track.result.len() as f32;
        let points = track
            .error_db()
            .enumerate()
            .map(|(index, db)| (times.start + index as f32 * each, db.clamp(-25.0, 6.0)));
        line(&mut partials, points, if track.is_damaged() { ALERT } else { FAINT })?;
    }
    mark_fade(&mut waves, picture)?;
    mark_fade(&mut partials, picture)
}

fn clicks(area: &Area, picture: &SplicePicture, shown: Range<usize>, ear: &Ear) -> Result<()> {
    const TOP_DB: f32 = 12.0;
    let ms = |frame: usize| ms_from_key_up(picture, frame as f32);
    let clicks = ear.clicks_db(picture);
    let worst = clicks.iter().copied().fold(0.0, f32::max);
    let (title, times) = (format!("worst click {worst:.1} dB"), ms(shown.start)..ms(shown.end));
    let units = ["ms from key-up", "dB above both"];
    let mut chart = chart(area, &title, [times.clone(), -0.5..TOP_DB], units)?;
    line(&mut chart, [(times.start, AUDIBLE_DB), (times.end, AUDIBLE_DB)], FAINT)?;
    let points = (0..).step_by(ear.step()).zip(clicks).filter(|(frame, _)| shown.contains(frame));
    let colour = if worst > AUDIBLE_DB { ALERT } else { INK };
    line(&mut chart, points.map(|(frame, db)| (ms(frame), db.min(TOP_DB))), colour)?;
    mark_fade(&mut chart, picture)
}

fn ms_from_key_up(picture: &SplicePicture, frame: f32) -> f32 {
    1000.0 * (frame - picture.key_up as f32) / picture.rate as f32
}

fn mark_fade(chart: &mut Chart, picture: &SplicePicture) -> Result<()> {
    for frame in [picture.key_up, picture.key_up + picture.fade] {
        upright(chart, ms_from_key_up(picture, frame as f32), LOOP)?;
    }
    Ok(())
}
