//! `%%score` and `%%staves`, which put voices on staves.

use super::cursor::LineCursor;
use super::place::LineColumn;

/// The ids of the voices on each staff under one brace, or on a staff with none.
pub(super) type StaffGroup = Vec<Vec<String>>;

#[derive(Debug)]
pub(super) struct ScoreDirective {
    /// From the top down.
    pub groups: Vec<StaffGroup>,
    pub place: LineColumn,
}

impl ScoreDirective {
    /// Reads a directive such as `score [1 2] {(3 4) | 5}`. Brackets and bar lines only draw.
    pub fn parse(directive: &str, place: LineColumn) -> Self {
        let is_in_id = |c: char| !c.is_whitespace() && !"(){}[]|*".contains(c);
        let mut cursor = LineCursor::new(directive, 0);
        let is_staves = cursor.take_while(is_in_id) == "staves";
        let mut groups = vec![StaffGroup::new()];
        let (mut in_braces, mut in_parentheses, mut joins_last) = (false, false, false);
        while let Some(next) = cursor.peek() {
            let id = cursor.take_while(is_in_id);
            if id.is_empty() {
                cursor.advance();
                match next {
                    '{' | '}' => {
                        in_braces = next == '{';
                        groups.push(StaffGroup::new());
                    }
                    '(' | ')' => (in_parentheses, joins_last) = (next == '(', false),
                    // A floating voice stays on the upper of its staves.
                    '*' => joins_last = true,
                    _ => {}
                }
                continue;
            }
            if !in_braces && !joins_last {
                groups.push(StaffGroup::new());
            }
            if let Some(group) = groups.last_mut() {
                match group.last_mut().filter(|_| joins_last) {
                    Some(staff) => staff.push(id.to_owned()),
                    None => group.push(vec![id.to_owned()]),
                }
            }
            joins_last = in_parentheses;
        }
        groups.retain(|group| !group.is_empty());
        if is_staves && !directive.contains('(') {
            groups.iter_mut().for_each(put_on_two_staves);
        }
        Self { groups, place }
    }

    pub fn lists(&self, id: &str) -> bool {
        self.groups
            .iter()
            .flatten()
            .flatten()
            .any(|listed| listed == id)
    }
}

/// In `%%staves`, a brace around three or four voices has only two staves.
fn put_on_two_staves(group: &mut StaffGroup) {
    if matches!(group.len(), 3 | 4) {
        *group = group.chunks(2).map(<[_]>::concat).collect();
    }
}
