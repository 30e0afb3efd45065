//! What `plenum align` prints of one pipe, and of many.

use std::fmt::Write;

use serde::Serialize;

use super::click::AUDIBLE_DB;
use super::survey::{ByMode, MODES, PipeSurvey, ReleaseQuality};
use crate::cli::Result;

/// Many pipes, with the means over those that have a fit.
#[derive(Serialize)]
pub(super) struct AlignReport<'a> {
    aligned_pipes: usize,
    damaged_partials_pct: ByMode,
    spill_db: ByMode,
    /// The worst of any pipe.
    click_db: ByMode,
    pipes: &'a [&'a PipeSurvey],
}

pub(super) fn describe(survey: &PipeSurvey) -> Result<String> {
    let PipeSurvey { file, rate, channels, frames, .. } = survey;
    let seconds = |frame: f64| frame / f64::from(*rate);
    let mut text = format!(
        "{file}\nAudio   {rate} Hz, {}, {:.2} s\n",
        ["mono", "stereo"][channels - 1],
        seconds(*frames as f64)
    );
    let measured = survey
        .pitch_hz
        .zip(survey.note)
        .map(|(hertz, note)| format!("{hertz:.2} Hz, MIDI note {note:.2}"));
    let stated = survey.stated_note.map_or("none".to_owned(), |note| format!("{note:.2}"));
    writeln!(
        text,
        "Pitch   {} (the file states {stated})",
        measured.as_deref().unwrap_or("none found")
    )?;
    for [start, end] in &survey.loops {
        writeln!(
            text,
            "Loop    frames {start} to {end}, {:.2} s",
            seconds((end - start + 1).into())
        )?;
    }
    writeln!(
        text,
        "Cue     {}",
        survey.cue.map_or("none".to_owned(), |cue| format!("frame {cue}"))
    )?;
    let Some(ReleaseQuality {
        correlation,
        segments,
        fade_ms,
        damaged_partials_pct,
        spill_db,
        click_db,
        ..
    }) = survey.fit
    else {
        return Ok(text + "Fit     none: it takes a sounding loop and a release");
    };
    writeln!(
        text,
        "Fit     correlation {correlation:.4}, in {segments} segments; fade {fade_ms:.0} ms"
    )?;
    Ok(text + &mode_table(damaged_partials_pct, click_db, spill_db))
}

fn mode_table(damaged_pct: ByMode, click_db: ByMode, spill_db: ByMode) -> String {
    let mut text = "\nRelease   Damaged partials  Worst click    Spill\n".to_owned();
    for (mode, (_, name)) in MODES.iter().enumerate() {
        let [damaged, click, spill] = [damaged_pct, click_db, spill_db].map(|it| it.values()[mode]);
        text += &format!("{name:<8}  {damaged:>15.2}%  {click:>8.1} dB  {spill:>4.0} dB\n");
    }
    text + &format!("A click of over {AUDIBLE_DB} dB is likely to be heard.\n")
}

impl<'a> AlignReport<'a> {
    pub(super) fn of(pipes: &'a [&'a PipeSurvey]) -> Self {
        let fits: Vec<_> = pipes.iter().filter_map(|pipe| pipe.fit.as_ref()).collect();
        let mean = |figure: fn(&ReleaseQuality) -> ByMode| {
            ByMode::from_fn(|mode| {
                fits.iter().map(|fit| figure(fit).values()[mode]).sum::<f32>() / fits.len() as f32
            })
        };
        Self {
            aligned_pipes: fits.len(),
            damaged_partials_pct: mean(|fit| fit.damaged_partials_pct),
            spill_db: mean(|fit| fit.spill_db),
            click_db: ByMode::from_fn(|mode| {
                fits.iter().map(|fit| fit.click_db.values()[mode]).fold(0.0, f32::max)
            }),
            pipes,
        }
    }

    pub(super) fn text(&self) -> Result<String> {
        let mut text = format!("{:26}Damaged partials, %{:7}Worst click, dB\n", "", "");
        text +=
            "Correlation  Pitch, Hz  spectral  aligned  plain  spectral  aligned  plain  Sample\n";
        for pipe in self.pipes {
            let pitch = pipe.pitch_hz.map_or("-".to_owned(), |hertz| format!("{hertz:.1}"));
            match &pipe.fit {
                Some(fit) => {
                    write!(text, "{:>11.4}  {pitch:>9}", fit.correlation)?;
                    for ByMode { spectral, aligned, plain } in
                        [fit.damaged_partials_pct, fit.click_db]
                    {
                        write!(text, "  {spectral:>8.1}  {aligned:>7.1}  {plain:>5.1}")?;
                    }
                }
                None => write!(text, "{:>11}  {pitch:>9}  {:>50}", "-", "nothing to align")?,
            }
            writeln!(text, "  {}", pipe.file)?;
        }
        if self.aligned_pipes > 0 {
            write!(
                text,
                "\nOver {} pipes{}",
                self.aligned_pipes,
                mode_table(self.damaged_partials_pct, self.click_db, self.spill_db)
            )?;
        }
        Ok(text)
    }
}
