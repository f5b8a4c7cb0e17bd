//! "Did you mean".

/// The candidate that `word` is most likely a misspelling of.
pub fn closest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let word: Vec<char> = word.to_lowercase().chars().take(64).collect();
    let allowed = word.len().div_ceil(3);
    let rated = candidates.into_iter().filter_map(|candidate| {
        let letters: Vec<char> = candidate.to_lowercase().chars().take(64).collect();
        let edits = distance(&word, &letters);
        let is_part = word.len() >= 4 && letters.windows(word.len()).any(|part| part == word);
        (edits <= allowed && edits < word.len() || is_part).then_some((edits, candidate))
    });
    rated.min_by_key(|(edits, _)| *edits).map(|(_, name)| name)
}

/// How many insertions, removals, changes and swaps of neighbours turn one word into the other.
fn distance(from: &[char], to: &[char]) -> usize {
    let mut rows = vec![(0..=to.len()).collect::<Vec<_>>()];
    for (i, old) in from.iter().enumerate() {
        let mut row = vec![i + 1];
        for (j, new) in to.iter().enumerate() {
            let mut edits = (rows[i][j] + usize::from(old != new))
                .min(rows[i][j + 1] + 1)
                .min(row[j] + 1);
            if i > 0 && j > 0 && *old == to[j - 1] && from[i - 1] == *new {
                edits = edits.min(rows[i - 1][j - 1] + 1);
            }
            row.push(edits);
        }
        rows.push(row);
    }
    rows[from.len()][to.len()]
}
