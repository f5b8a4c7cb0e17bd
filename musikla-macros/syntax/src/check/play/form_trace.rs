//! What `lyrics`, the jumps and the lints need to know of music that has been played.

use std::ops::Range;

use crate::check::settings::Settings;
use crate::check::{Obstacle, Site};
use crate::document::{Document, Form};
use crate::rules::Fraction;

#[derive(Clone, Default)]
pub(in crate::check) struct FormTrace {
    /// Its notes and chords, each line in order. They are kept only inside `lyrics`.
    pub tune: Vec<TuneNote>,
    /// Why the notes of its first line are not all known.
    pub tune_doubt: Option<Obstacle>,
    /// The same for any other line.
    pub lower_doubt: Option<Obstacle>,
    /// Whether it has a repeat or a jump.
    pub has_signs: bool,
    /// Every pass of a repeat but its last.
    pub early_passes: Vec<Range<Fraction>>,
    /// Why those are not all known.
    pub repeat_doubt: Option<Obstacle>,
    /// Where parts wait for each other's fermatas.
    pub shared_fermatas: Vec<Range<Fraction>>,
}

/// One playing of a note or chord.
#[derive(Clone)]
pub(in crate::check) struct TuneNote {
    pub span: Range<Fraction>,
    /// Zero for the first line. Lines compare in the order of the source.
    pub line: u64,
    /// Whether the page has it from an earlier pass.
    pub is_again: bool,
    pub is_slurred: bool,
    pub settings: Settings,
    pub site: Site,
}

fn keep_first(place: &mut Option<Obstacle>, other: Option<Obstacle>) {
    *place = place.take().or(other);
}

impl FormTrace {
    pub fn append(&mut self, mut later: Self) {
        self.tune.append(&mut later.tune);
        self.early_passes.append(&mut later.early_passes);
        self.shared_fermatas.append(&mut later.shared_fermatas);
        self.has_signs |= later.has_signs;
        keep_first(&mut self.tune_doubt, later.tune_doubt);
        keep_first(&mut self.lower_doubt, later.lower_doubt);
        keep_first(&mut self.repeat_doubt, later.repeat_doubt);
    }

    pub fn warp(&mut self, warp: impl Fn(Fraction) -> Fraction) {
        let notes = self.tune.iter_mut().map(|note| &mut note.span);
        for span in (notes.chain(&mut self.early_passes)).chain(&mut self.shared_fermatas) {
            *span = warp(span.start)..warp(span.end);
        }
    }

    /// Makes it one of several that sound at once.
    pub fn move_to_branch(&mut self, index: usize) {
        for note in &mut self.tune {
            // However deep it lies, a lower line never becomes the first.
            note.line = (index.min(255) as u64) << 56 | note.line.div_ceil(256);
        }
        if index > 0 {
            keep_first(&mut self.lower_doubt, self.tune_doubt.take());
        }
    }

    /// After something that may have added, dropped or moved its notes and passes.
    pub fn blur(&mut self, obstacle: &Obstacle) {
        self.tune_doubt.get_or_insert_with(|| obstacle.clone());
        if self.has_signs {
            self.repeat_doubt.get_or_insert_with(|| obstacle.clone());
        }
    }

    /// After music that may have repeats which are not followed.
    pub fn hide_repeats(&mut self, obstacle: &Obstacle) {
        self.has_signs = true;
        self.blur(obstacle);
    }

    /// After an ABC tune, of which only the sound is followed.
    pub fn add_tune_of_file(&mut self, document: &Document, site: Site) {
        let obstacle = Obstacle::new("the signs of an ABC tune are not followed").at(site);
        let mut bars = document.parts.iter().flat_map(|part| &part.bars);
        match bars.all(|bar| bar.form == Form::default()) {
            true => keep_first(&mut self.tune_doubt, Some(obstacle)),
            false => self.hide_repeats(&obstacle),
        }
    }

    pub fn silence(&mut self) {
        (self.tune, self.tune_doubt, self.lower_doubt) = (Vec::new(), None, None);
    }
}
