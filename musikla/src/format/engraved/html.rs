//! A web page that draws its score with abcjs.

use std::io::{self, Write};

use crate::format::{
    abc::write::{self as abc, Reader},
    xml::Escaped,
};
use crate::{format::Paper, score::Score};

const PAGE: &str = include_str!("page.html");

pub(in crate::format) fn write(
    score: &Score,
    paper: Paper,
    follows: bool,
    file: &mut impl Write,
) -> io::Result<()> {
    // Only the template is searched for blanks, so users' text can never be taken for one.
    for (index, piece) in PAGE.split("@@").enumerate() {
        match piece {
            _ if index % 2 == 0 => write!(file, "{piece}"),
            "title" => write!(
                file,
                "{}",
                Escaped(score.title.as_deref().unwrap_or("Score"))
            ),
            "paper" => write!(file, "{paper}"),
            "follows" => write!(file, "{follows}"),
            _ => write!(file, "{}", Escaped(&abc::tune(score, Reader::Abcjs))),
        }?;
    }
    Ok(())
}
