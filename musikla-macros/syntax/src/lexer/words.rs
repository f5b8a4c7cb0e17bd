//! Which words are notation.

/// The words that the language reserves.
pub const KEYWORDS: &[&str] = &[
    "and", "else", "false", "for", "fun", "if", "import", "in", "is", "isnot", "none", "not",
    "notin", "or", "return", "then", "true", "while",
];

pub fn is_note_letter(character: char) -> bool {
    matches!(character, 'A'..='G' | 'a'..='g')
}

/// Whether a note or a chord may open with a character.
pub fn starts_pitches(character: char) -> bool {
    is_note_letter(character) || "[^_=".contains(character)
}

pub fn is_modifier_letter(character: char) -> bool {
    matches!(
        character.to_ascii_uppercase(),
        'T' | 'L' | 'V' | 'O' | 'S' | 'I' | 'K'
    )
}

/// Where a word stops being a run of notes, rests and modifiers. `after` is the text behind it.
pub fn first_stranger(word: &str, after: &str) -> Option<usize> {
    let mut letters = word.char_indices().peekable();
    while let Some((index, letter)) = letters.next() {
        let next = letters.peek().map(|(_, next)| *next);
        let fits = match letter {
            '0'..='9' | '_' | 'r' | 'R' => true,
            _ if is_note_letter(letter) => true,
            _ if !is_modifier_letter(letter) => false,
            // A capital alone is taken for a modifier, to be told that it lacks its value.
            _ if word.len() == 1 && letter.is_uppercase() => true,
            'K' | 'k' => next.is_none() && after.starts_with('['),
            'V' | 'v' if next.is_none() && after.starts_with('[') => true,
            _ => next
                .or_else(|| after.trim_start_matches(' ').chars().next())
                .is_some_and(|next| next.is_ascii_digit() || next == '/' && "Ll".contains(letter)),
        };
        if !fits {
            return Some(index);
        }
    }
    None
}

/// Whether a word on its own is a run of notes, rests and modifiers.
pub fn is_notation(word: &str) -> bool {
    word.starts_with(super::starts_name) && first_stranger(word, "").is_none()
}
