//! A tune of `abc!`, which keeps its own tempo and meter wherever it is played.

use super::trace::{BarLine, MarkKind, Note, Trace};
use super::{Player, Recording};
use crate::check::settings::{Instrument, Settings};
use crate::check::{Site, Voice};
use crate::rules::Fraction;
use crate::rules::pitch::{KeySignature, SpelledPitch};
use crate::sheet::{self, Item, Sheet, Wholes};
use crate::tree::Modifier;

fn fraction(wholes: Wholes) -> Fraction {
    Fraction::ratio(wholes.numerator(), wholes.denominator())
}

impl Player<'_> {
    pub(super) fn sheet(&mut self, sheet: &Sheet, site: Site) {
        // As in the library, any part sets the tempo, and the first that has them the rest.
        let first_with = |wanted: fn(&Item) -> bool| {
            sheet
                .parts
                .iter()
                .position(|part| part.items.iter().any(|(_, item)| wanted(item)))
        };
        let meters = first_with(|item| matches!(item, Item::Meter(..)));
        let bar_lines = first_with(|item| *item == Item::BarLine);
        let parts = sheet.parts.iter().enumerate();
        let mut items: Vec<_> = parts
            .flat_map(|(index, part)| part.items.iter().map(move |each| (index, each)))
            .collect();
        items.sort_by_key(|(_, (place, _))| *place);
        self.checker.spend(items.len());

        let mut instruments = vec![Instrument::Melodic; sheet.parts.len()];
        let mut rate = fraction(sheet::DEFAULT_TEMPO);
        let set = |settings: &Settings, modifier, rate: Fraction| {
            let settings = settings.with(&Voice::of_modifier(modifier, site));
            settings.with(&Voice::of_modifier(
                Modifier::Tempo(rate.over(settings.meter.value.beat())),
                site,
            ))
        };
        let mut settings = set(
            &Settings::defaults(false),
            Modifier::Length(Fraction::ONE),
            rate,
        );
        let mut origin = self.origin(site.source, &settings);
        let mut trace = Trace {
            has_gaps: true,
            ..Trace::default()
        };
        let (mut now, mut position) = (self.at.now, Wholes::ZERO);
        let mut reach = |place: Wholes, trace: &mut Trace, settings: &Settings| {
            let start = now;
            now = now
                + fraction(place - std::mem::replace(&mut position, place)) * settings.whole_time;
            trace.sound(start, now, settings);
            now
        };
        for (index, &(place, item)) in items {
            let time = reach(place, &mut trace, &settings);
            let modifier = match item {
                Item::Tempo(wholes) if wholes > Wholes::ZERO => {
                    rate = fraction(wholes);
                    Modifier::Length(Fraction::ONE)
                }
                Item::Meter(upper, lower) if meters == Some(index) => Modifier::Meter(upper, lower),
                Item::Key(sharps, is_minor) => Modifier::Key(KeySignature {
                    sharps,
                    mode: crate::rules::pitch::Mode::minor_if(is_minor),
                }),
                Item::Sound(sound) => {
                    instruments[index] = if sound.drums {
                        Instrument::Drums
                    } else {
                        Instrument::Melodic
                    };
                    continue;
                }
                Item::BarLine if bar_lines == Some(index) => {
                    let (meter, site, doubt) = (settings.meter.value, None, None);
                    trace.mark(time, MarkKind::BarLine(BarLine { meter, site, doubt }));
                    continue;
                }
                Item::Note(note) => {
                    let (step, alteration) = (note.pitch.step.into(), note.pitch.alteration.into());
                    let pitch = SpelledPitch { step, alteration };
                    trace.notes.push(Note {
                        start: time,
                        end: time + fraction(note.length) * settings.whole_time,
                        pitch: Some((pitch, pitch)),
                        chord_size: 1,
                        instrument: Some(instruments[index]),
                        span: site.span,
                        counted_at: time,
                        origin: origin.clone(),
                    });
                    continue;
                }
                _ => continue,
            };
            settings = set(&settings, modifier, rate);
            origin = self.origin(site.source, &settings);
        }
        let last = sheet
            .parts
            .iter()
            .map(|part| part.end)
            .max()
            .unwrap_or_default();
        let end = reach(last, &mut trace, &settings);
        self.follow(Recording {
            trace,
            end,
            is_endless: false,
        });
    }
}
