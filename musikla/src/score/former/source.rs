//! One part on its way from events to staves.

use super::{
    Part, Tablature, Tone, bars::Layout, clefs, directions, drums, frets, keys, measures, names,
    pulse::is_writable, quantize, staves, strands,
};
use crate::{
    Annotation, Event, EventKind, Mark, Result, Warning, music,
    theory::{Fraction, Tuning},
};

/// A part whose notes have their final places.
pub(super) struct Source<'a> {
    pub part: &'a music::Part,
    pub events: Vec<&'a Event>,
    pub tones: Vec<Tone>,
    pub is_played: bool,
    pub tuning: Option<Tuning>,
}

impl Source<'_> {
    /// Finds its notes and moves them to places that can be written.
    pub fn place(&mut self, layout: &Layout, warnings: &mut Vec<Warning>) {
        let start = |event: &Event| layout.position(event.written_start());
        let (mut graces, mut out_of_step) = (Vec::new(), Vec::new());
        for (event, strand) in self.events.iter().zip(strands::trace(&self.events)) {
            let Some(&note) = event.note().filter(|_| event.is_printed()) else {
                continue;
            };
            let start = start(event);
            if note.has(Mark::Grace) {
                graces.push((start, note));
                continue;
            }
            let pace = layout.pace(event.written_start());
            let differs = !pace.is_conducted && pace.whole_time != event.context.whole_time();
            if differs || layout.bar(start).meter != event.context.meter() {
                out_of_step.push(start);
            }
            let end = layout.position(event.written_end());
            self.tones.push(Tone {
                start,
                end,
                note,
                graces: Vec::new(),
                strand,
            });
        }
        let mut lost = Vec::new();
        for (start, grace) in graces {
            let from = self.tones.partition_point(|tone| tone.start < start);
            let next = self.tones.get(from).map(|tone| tone.start);
            let chord = self.tones[from..]
                .iter_mut()
                .take_while(|tone| Some(tone.start) == next);
            match chord.min_by_key(|tone| tone.note.pitch.midi().abs_diff(grace.pitch.midi())) {
                Some(tone) => tone.graces.push(grace),
                None => lost.push(start),
            }
        }
        let rests = self
            .events
            .iter()
            .filter(|event| event.kind == EventKind::Rest);
        let rests: Vec<_> = rests.map(|event| start(event)).collect();
        // A part in a tempo of its own misses the grid without having been played.
        let has_value = |event: &&Event| {
            is_writable(
                event
                    .context
                    .length_of(event.written_duration())
                    .whole_notes(),
            )
        };
        let is_written = !out_of_step.is_empty() && self.events.iter().all(has_value);
        self.is_played = !is_written && quantize::is_played(&self.tones, &rests, layout);
        if self.is_played {
            // Loose timing hides which notes belong together.
            self.tones.iter_mut().for_each(|tone| tone.strand = None);
        }
        let (rounded, message) = match self.is_played {
            true => (
                quantize::round_played(&mut self.tones, layout),
                "played timing is rounded to a readable rhythm",
            ),
            false => (
                quantize::round_written(&mut self.tones, layout),
                "no note values give this timing, so it is rounded",
            ),
        };
        let clash = "this part has its own tempo or meter, and is written in those of the score";
        let findings = [
            (out_of_step, clash),
            (rounded, message),
            (lost, "a grace note with no note after it is left out"),
        ];
        for (places, message) in findings {
            warnings.extend(warning(message, self.part, &places, layout));
        }
    }

    pub fn tune(&mut self, chosen: Option<&Tuning>) {
        let carried = self.events.iter().find_map(|event| match &event.kind {
            EventKind::Annotation(Annotation::Tuning(tuning)) => Some(tuning),
            _ => None,
        });
        let is_pitched = !self.part.instrument.is_percussion();
        self.tuning = chosen.or(carried).filter(|_| is_pitched).cloned();
    }

    /// Chooses its strings, and tells whether it has tablature.
    pub fn finger(
        &mut self,
        tablature: Tablature,
        layout: &Layout,
        warnings: &mut Vec<Warning>,
    ) -> Result<bool> {
        let Some(tuning) = self
            .tuning
            .as_ref()
            .filter(|_| tablature != Tablature::Omitted)
        else {
            return Ok(false);
        };
        match frets::choose_strings(&mut self.tones, tuning, layout) {
            Err(error) if tablature == Tablature::WherePlayable => {
                warnings.push(Warning::new(format!(
                    "`{}` gets no tablature: {error}",
                    self.part
                )));
                Ok(false)
            }
            chosen => chosen.map(|()| true),
        }
    }

    pub fn engrave(mut self, has_tab: bool, layout: &Layout, warnings: &mut Vec<Warning>) -> Part {
        let instrument = self.part.instrument.clone();
        let drafts = if instrument.is_percussion() {
            vec![drums::draft(self.tones, layout)]
        } else {
            let has_key = self
                .events
                .iter()
                .any(|event| event.context.key().is_some());
            keys::respell(&mut self.tones, has_key, layout);
            if self.is_played {
                keys::spell_by_motion(&mut self.tones, layout);
            }
            let clefs = clefs::of_part(&self.tones, &instrument, self.tuning.is_some());
            staves::draft(
                self.tones,
                clefs,
                if self.is_played { 2 } else { 4 },
                layout,
            )
        };
        let (mut staves, clashes): (Vec<_>, Vec<_>) = drafts
            .into_iter()
            .map(|draft| measures::staff(draft, &layout.bars))
            .unzip();
        if !instrument.is_percussion() {
            let message = "too many notes of one pitch overlap, so the earlier ones are cut short";
            warnings.extend(warning(message, self.part, &clashes.concat(), layout));
        }
        let tuning = self.tuning.filter(|_| has_tab);
        if let Some(tuning) = &tuning {
            staves.push(frets::staff(&staves[0], tuning));
        }
        let (name, abbreviation) = names::of(self.part);
        Part {
            name,
            abbreviation,
            instrument,
            tuning,
            staves,
            directions: directions::of_part(&self.events, layout),
        }
    }
}

/// One warning that names the bars of all the places, as in `Violin, bars 2-4, 9`.
fn warning(
    message: &str,
    part: &music::Part,
    places: &[Fraction],
    layout: &Layout,
) -> Option<Warning> {
    const MOST_RANGES: usize = 8;
    let mut bars: Vec<_> = places.iter().map(|at| layout.bar(*at).number).collect();
    bars.sort_unstable();
    bars.dedup();
    let range = |run: &[usize]| match run {
        [first, .., last] => format!("{first}-{last}"),
        _ => run[0].to_string(),
    };
    let ranges: Vec<_> = bars.chunk_by(|a, b| a + 1 == *b).map(range).collect();
    let noun = if bars.len() == 1 { "bar" } else { "bars" };
    let more = if ranges.len() > MOST_RANGES {
        " and later"
    } else {
        ""
    };
    let list = ranges[..ranges.len().min(MOST_RANGES)].join(", ");
    (!bars.is_empty()).then(|| Warning::new(message).at(format!("{part}, {noun} {list}{more}")))
}
