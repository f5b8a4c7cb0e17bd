//! The functions that play several streams at once.

use std::mem::replace;
use std::rc::Rc;

use super::calls::Call;
use super::parallel::overlay;
use super::trace::MarkKind;
use super::{Player, Recording};
use crate::check::settings::Instrument;
use crate::check::site::Doubt;
use crate::check::{Leak, Phrase, Times, Value, Voice};
use crate::rules::functions::{CuedAt, END_OF};
use crate::templates;

impl Player<'_> {
    /// Plays something with a voice that reaches even into stored music.
    fn imposing<T>(
        &mut self,
        voice: &Voice,
        phrase: &Phrase,
        play: impl FnOnce(&mut Self, &Phrase) -> T,
    ) -> T {
        let imposed = self
            .at
            .imposed
            .as_deref()
            .cloned()
            .unwrap_or_default()
            .with(voice);
        let outer = self.at.imposed.replace(Rc::new(imposed));
        let played = play(
            self,
            &Phrase::sequence(vec![Phrase::set(voice.clone()), phrase.clone()]).grouped(),
        );
        self.at.imposed = outer;
        played
    }

    /// `band` and `ensemble`.
    pub(super) fn doubled(&mut self, call: &Call) {
        let (music, players) = (call.phrase(0), call.value(1));
        let named = |name: &str| Voice::predefined(name, call.site).unwrap_or_default();
        let voice = |value: &Value| {
            value
                .text()
                .map_or_else(|| value.clone().into_voice(&call.obstacle), named)
        };
        let voices: Option<Vec<_>> = match players.text() {
            Some(names) => templates::instruments(names)
                .ok()
                .map(|names| names.into_iter().map(named).collect()),
            None => players
                .items()
                .map(|voices| voices.iter().map(voice).collect()),
        };
        let Some(voices) = voices else {
            return self.play(&Phrase::unfollowed(
                [music].into_iter(),
                &call.obstacle,
                Leak::Never,
            ));
        };
        self.together(voices.len(), None, &mut |player, index| {
            let voice = &voices[index];
            let mut recording = player.imposing(voice, &music, Self::in_place);
            if voice.instrument.is_some() || voice.others.is_some() {
                let instrument = voice
                    .instrument
                    .as_ref()
                    .and_then(|own| own.known().copied());
                let melodic = recording
                    .trace
                    .notes
                    .iter_mut()
                    .filter(|note| note.instrument != Some(Instrument::Drums));
                melodic.for_each(|note| note.instrument = note.instrument.and(instrument));
            }
            recording.trace.has_gaps |= index > 0;
            player.follow(recording);
        });
    }

    pub(super) fn loop_under(&mut self, call: &Call) {
        let piece = self.in_place(&call.phrase(0));
        let (now, end, is_endless) = (self.at.now, piece.end, piece.is_endless);
        let horizon = if is_endless { self.horizon } else { Some(end) };
        let outer = replace(&mut self.horizon, horizon);
        let mut part = self.in_place(&call.phrase(1).repeated(Times::Forever));
        self.horizon = outer;
        // The part is cut off, so its own length does not matter.
        let doubt = part.trace.vague.take().or(piece.trace.vague.clone());
        if let Some(Doubt { obstacle, .. }) = doubt.as_ref().filter(|_| !is_endless) {
            part.trace.excuse(self.checker, obstacle, |_| true);
        }
        if !is_endless {
            part.end = part.end.max(end);
            self.cut(&mut part, now, Some(end));
        }
        let (vague, is_counted) = (
            piece.trace.vague.clone(),
            part.trace.first_unknown().is_none(),
        );
        let layers = vec![piece, part];
        if self.checker.is_thorough {
            self.checker.lint_tempos(&layers, now, &self.at.settings);
        }
        let mut trace = overlay(layers, end);
        if let Some(doubt) = trace.first_unknown().cloned().filter(|_| !is_counted) {
            trace.mark(end, MarkKind::Unknown(doubt));
        }
        trace.vague = vague;
        self.follow(Recording {
            trace,
            end,
            is_endless,
        });
    }

    /// `at_cue`, `after_first` and `after_every`.
    pub(super) fn cued(&mut self, call: &Call, at: CuedAt) {
        let (mut piece, part, now) = (self.in_place(&call.phrase(0)), call.phrase(2), self.at.now);
        let prefix = if at == CuedAt::EachCue { "" } else { END_OF };
        let wanted = call.value(1).text().map(|name| format!("{prefix}{name}"));
        let mut cues: Vec<_> = (piece.trace.marks.iter())
            .filter_map(|mark| match &mark.kind {
                MarkKind::Cue(name, settings) => {
                    Some((mark.time, Rc::clone(name), settings.voice()))
                }
                _ => None,
            })
            .collect();
        let trace = &piece.trace;
        let are_cues_known =
            trace.vague.is_none() && trace.abridged_until.is_none() && !piece.is_endless;
        let Some(wanted) =
            wanted.filter(|_| are_cues_known && cues.iter().all(|(_, name, _)| !name.is_empty()))
        else {
            self.aside(&part, &call.obstacle);
            piece.trace.unknown(piece.end, &call.obstacle.doubt());
            piece.trace.has_gaps = true;
            (piece.trace.form.lower_doubt).get_or_insert_with(|| call.obstacle.clone());
            return self.follow(piece);
        };
        cues.retain(|(_, name, _)| **name == wanted);
        cues.sort_by_key(|(time, ..)| *time);
        cues.truncate(if at == CuedAt::FirstEnd {
            1
        } else {
            usize::MAX
        });
        let mut layers = vec![piece];
        for (
            time,
            _,
            Voice {
                tempo, meter, key, ..
            },
        ) in cues
        {
            let voice = Voice {
                tempo,
                meter,
                key,
                ..Voice::default()
            };
            let mut entry = self.imposing(&voice, &part, Self::apart);
            entry.trace.warp(|own| own + time - now);
            entry.end = entry.end + time - now;
            if time > now {
                entry.trace.drop_bar_lines();
            }
            layers.push(entry);
        }
        let end = layers.iter().map(|layer| layer.end).fold(now, Ord::max);
        let is_endless = layers.iter().any(|layer| layer.is_endless);
        let trace = overlay(layers, end);
        self.follow(Recording {
            trace,
            end,
            is_endless,
        });
    }
}
