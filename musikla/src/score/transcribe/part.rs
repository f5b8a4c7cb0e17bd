//! One part on its way from events to staves.

use musikla_syntax::document::{Bar, Part, Placement, Sign, Strings, Wholes};

use super::{
    bar_map::BarMap,
    clefs,
    directions::{self, PlacedSign, StaffFinder},
    dynamics,
    fold::Folding,
    frets::{self, Tablature},
    groups::{PartEvents, is_drawn},
    keys::SharedKeys,
    measures, names,
    options::TranscribeOptions,
    pending_warnings::PendingWarnings,
    placed::{PlacedNote, PlacedRest},
    quantize::{self, BeatInBar},
    slurs, spans, spelling,
    staves::{self, StaffPlan},
};
use crate::{
    Annotation, Event, EventKind, Mark, Result, Warning,
    music::PageSign,
    score::{convert::program_of, pulse::is_writable},
    theory::Tuning,
};

pub(super) struct PartDraft<'a> {
    pub group: PartEvents<'a>,
    pub is_played: bool,
    /// What messages call it.
    name: String,
    notes: Vec<PlacedNote>,
    signs: Vec<PlacedSign>,
    /// The tuning of its staff of tablature, if it gets one.
    tablature: Option<Tuning>,
}

impl<'a> PartDraft<'a> {
    /// Finds its notes and moves them to positions that can be written.
    pub fn new(
        group: PartEvents<'a>,
        map: &BarMap,
        pending_warnings: &mut PendingWarnings,
    ) -> Self {
        let mut draft = Self {
            name: group.main_voice().to_string(),
            group,
            is_played: false,
            notes: Vec::new(),
            signs: Vec::new(),
            tablature: None,
        };
        let (mut graces, mut out_of_step) = (Vec::new(), Vec::new());
        for event in draft.group.events.iter().filter(|event| event.is_printed()) {
            let Some(placed) = event.note().map(|note| PlacedNote::new(event, *note, map)) else {
                continue;
            };
            if placed.note.has(Mark::Grace) && !placed.is_grace() {
                graces.push(placed);
                continue;
            }
            out_of_step.extend(is_out_of_step(event, &placed, map).then_some(placed.start));
            draft.notes.push(placed);
        }
        let lost = attach_graces(graces, &mut draft.notes);
        let has_own_time = !out_of_step.is_empty();
        let message = "this part has its own tempo or meter, and is written in those of the score";
        draft.doubt(message, out_of_step, map, pending_warnings);
        draft.round(has_own_time, map, pending_warnings);
        draft.doubt(
            "a grace note with no note after it is left out",
            lost,
            map,
            pending_warnings,
        );
        draft
    }

    /// Warns of some positions, and says where the first note there is written.
    fn doubt(
        &self,
        message: &str,
        positions: Vec<Wholes>,
        map: &BarMap,
        pending_warnings: &mut PendingWarnings,
    ) {
        let origin = positions.iter().min().and_then(|first| {
            let mut notes = self.group.events.iter().filter(|event| is_drawn(event));
            notes
                .find(|event| map.position(event.written_start()) >= *first)?
                .origin_text()
        });
        let from = origin
            .map(|origin| format!(" (from {origin})"))
            .unwrap_or_default();
        pending_warnings.add_at(format!("{message}{from}"), &self.name, positions);
    }

    fn rests(&self) -> impl Iterator<Item = &'a Event> {
        (self.group.events.iter().copied()).filter(|event| event.kind == EventKind::Rest)
    }

    fn round(&mut self, has_own_time: bool, map: &BarMap, pending_warnings: &mut PendingWarnings) {
        let is_exact = |note: &PlacedNote| note.is_intact() || note.is_grace();
        let (exact, mut loose): (Vec<_>, Vec<_>) = self.notes.drain(..).partition(is_exact);
        let rests: Vec<_> = self
            .rests()
            .map(|rest| map.position(rest.written_start()))
            .collect();
        // A part in a tempo of its own misses the grid without having been played.
        let has_value = |event: &&Event| {
            is_writable(
                event
                    .context
                    .length_of(event.written_duration())
                    .whole_notes()
                    .0,
            )
        };
        let is_written =
            !exact.is_empty() || has_own_time && self.group.events.iter().all(has_value);
        self.is_played = !is_written && quantize::is_played(&loose, &rests, map);
        if self.is_played {
            // Loose timing hides which notes belong together.
            loose.iter_mut().for_each(|note| note.line = None);
            let rounded = quantize::round_played(&mut loose, map);
            pending_warnings.add_at(
                "played timing is rounded to a readable rhythm",
                &self.name,
                rounded,
            );
        } else {
            let rounded = quantize::round_written(&mut loose, map);
            self.doubt(
                "no note values give this timing, so it is rounded",
                rounded,
                map,
                pending_warnings,
            );
        }
        self.notes = loose;
        self.notes.extend(exact);
        self.notes.sort_by_key(|note| note.start);
    }

    /// Where its last note ends.
    pub fn end(&self) -> Wholes {
        self.notes
            .iter()
            .map(|note| note.end)
            .max()
            .unwrap_or_default()
    }

    /// The part with all its bars as they are heard, and the signs that its events state.
    pub fn write_out(
        &mut self,
        shared_keys: &SharedKeys,
        options: &TranscribeOptions,
        map: &BarMap,
        pending_warnings: &mut PendingWarnings,
    ) -> Result<Part> {
        let voice = self.group.main_voice().clone();
        let is_drums = voice.instrument.is_percussion();
        let keys = shared_keys.of_part(&self.group.events, map);
        if !is_drums {
            let has_key = (self.group.events.iter())
                .any(|event| event.note().is_some() && event.context.key().is_some());
            spelling::respell(&mut self.notes, has_key, self.is_played, &keys, map);
        }
        let tuning = (options.tuning.as_ref())
            .or(self.carried_tuning())
            .filter(|_| !is_drums);
        if let Some(tuning) = tuning.filter(|_| options.tablature != Tablature::Omitted) {
            match frets::choose_strings(&mut self.notes, tuning, map) {
                Ok(()) => self.tablature = Some(tuning.clone()),
                Err(error) if options.tablature == Tablature::Required => return Err(error),
                Err(error) => pending_warnings.add(Warning::new(format!(
                    "`{voice}` gets no tablature: {error}"
                ))),
            }
        }
        slurs::draw(&mut self.notes);
        let plan = StaffPlan::new(
            &self.group,
            &self.notes,
            tuning.is_some(),
            self.tablature.is_some(),
            self.is_played,
        );
        let rests = self
            .rests()
            .flat_map(|rest| PlacedRest::of(rest, map))
            .collect();
        let drafts = staves::draft(std::mem::take(&mut self.notes), rests, &plan, map);
        let finder = StaffFinder::new(&drafts, plan.chosen);
        self.signs = directions::stated(&self.group.events, &finder, map);
        let (holds, mut clashes) = (self.held_rests(map), Vec::new());
        let mut staves: Vec<_> = (drafts.into_iter().enumerate())
            .map(|(index, draft)| {
                let is_here =
                    |hold: &&(&Event, Wholes, Wholes)| finder.staff(hold.0, hold.1, false) == index;
                let holds: Vec<_> = holds
                    .iter()
                    .filter(is_here)
                    .map(|hold| (hold.1, hold.2))
                    .collect();
                measures::staff(draft, &holds, map, &mut clashes)
            })
            .collect();
        measures::clear_for_crossings(&mut staves, map);
        if !is_drums {
            let message = "too many notes of one pitch overlap, so the earlier ones are cut short";
            pending_warnings.add_at(message, &self.name, clashes);
        }
        let bar = |(span, key): (&super::bar_map::BarSpan, &crate::theory::Key)| Bar {
            lead_in: span.start - span.downbeat,
            length: span.length(),
            key: (!is_drums).then(|| key.signature()),
            has_meter_symbol: span.has_meter_symbol,
            ..Bar::new(span.meter)
        };
        let mut bars: Vec<_> = map.bars.iter().zip(&keys).map(bar).collect();
        for placed in &self.signs {
            bars[placed.bar].directions.push(placed.direction.clone());
        }
        let (name, abbreviation) = names::of(&self.group.voices);
        let layout = self
            .group
            .layout()
            .and_then(|layout| layout.abbreviation.clone());
        let first_note = self.group.events.iter().find(|event| is_drawn(event));
        Ok(Part {
            name: Some(name.into()),
            abbreviation: Some(layout.unwrap_or(abbreviation.into())),
            program: program_of(
                first_note.map_or(&voice.instrument, |event| event.context.instrument()),
            ),
            stated_transposition: self.group.events.iter().find_map(|event| {
                match event.page_sign()? {
                    PageSign::Transposition(stated) => Some(*stated),
                    _ => None,
                }
            }),
            strings: tuning.map(|tuning| Strings {
                keys: tuning
                    .strings()
                    .iter()
                    .rev()
                    .map(|pitch| pitch.midi())
                    .collect(),
                capo: tuning.capo(),
            }),
            bars,
            staves,
            ..Part::default()
        })
    }

    fn carried_tuning(&self) -> Option<&'a Tuning> {
        self.group
            .events
            .iter()
            .find_map(|event| match &event.kind {
                EventKind::Annotation(Annotation::Tuning(tuning)) => Some(tuning),
                _ => None,
            })
    }

    /// The rests under a fermata, with their starts and ends.
    fn held_rests(&self, map: &BarMap) -> Vec<(&'a Event, Wholes, Wholes)> {
        let held = self
            .rests()
            .filter(|rest| rest.notation().is_some_and(|notation| notation.has_fermata));
        let at = |time| BeatInBar::writable(map.position(time), map);
        held.map(|rest| (rest, at(rest.written_start()), at(rest.written_end())))
            .collect()
    }

    /// Folds the part, and adds what depends on the order of the page. `for_all` are shared signs.
    pub fn finish(
        &self,
        part: &mut Part,
        mut for_all: Vec<PlacedSign>,
        folding: &Folding,
        map: &BarMap,
        pending_warnings: &mut PendingWarnings,
    ) {
        let events = &self.group.events;
        let mut signs = self.signs.clone();
        signs.extend(directions::sound_changes(events, map));
        signs.append(&mut for_all);
        directions::sort(&mut signs);
        clefs::set_stated(&mut part.staves, &mut signs);
        signs.retain(|placed| folding.is_printed(placed.bar));
        dynamics::settle(&mut signs, events, |bar| folding.is_printed(bar), map);
        // A singer has words under the staff.
        let is_sung = part.entries().any(|entry| !entry.lyrics.is_empty());
        part.bars.iter_mut().for_each(|bar| bar.directions.clear());
        for PlacedSign {
            bar,
            mut direction,
            is_from_file,
        } in signs
        {
            let is_dynamic = matches!(
                direction.sign,
                Sign::Dynamic(_) | Sign::HairpinStart(..) | Sign::HairpinEnd(_)
            );
            if is_sung && is_dynamic && !is_from_file {
                direction.placement = Placement::Above;
            }
            let known = &mut part.bars[bar].directions;
            let mut here = known
                .iter()
                .rev()
                .take_while(|other| other.offset == direction.offset);
            if is_from_file && !direction.is_shared || !here.any(|other| *other == direction) {
                known.push(direction);
            }
        }
        folding.apply(part);
        spans::close(&mut part.bars);
        let lone = slurs::pair(part).into_iter();
        let lone = lone
            .map(|index| map.bars[folding.heard(index)].start)
            .collect();
        pending_warnings.add_at("a slur with only one end is left out", &self.name, lone);
        for staff in part
            .staves
            .iter_mut()
            .filter(|staff| !staff.has_stated_clefs)
        {
            clefs::change(&mut staff.measures);
        }
        if let Some(tuning) = &self.tablature {
            part.staves.push(frets::staff(&part.staves[0], tuning));
        }
    }
}

fn is_out_of_step(event: &Event, placed: &PlacedNote, map: &BarMap) -> bool {
    let (setting, context) = (map.setting(event.written_start()), &event.context);
    // Fermatas of unequal lengths end together, though their tempos differ.
    let is_held = placed.note.has(Mark::Fermata) && context.is_in_passing();
    let differs = !setting.is_conducted && !is_held && setting.whole_time != context.whole_time();
    differs || map.bar(placed.start).meter != context.meter().figures()
}

/// Gives each grace note to the nearest pitch of the next chord, and tells where there is none.
fn attach_graces(graces: Vec<PlacedNote>, notes: &mut [PlacedNote]) -> Vec<Wholes> {
    let mut lost = Vec::new();
    for grace in graces {
        let from = notes.partition_point(|note| note.start < grace.start);
        let next = notes.get(from).map(|note| note.start);
        let chord = notes[from..]
            .iter_mut()
            .take_while(|note| Some(note.start) == next);
        match chord.min_by_key(|note| {
            (
                note.line != grace.line,
                note.graces.is_empty(),
                note.key().abs_diff(grace.key()),
            )
        }) {
            Some(note) => note.graces.push(grace.note),
            None => lost.push(grace.start),
        }
    }
    lost
}
