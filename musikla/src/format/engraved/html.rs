//! A web page that draws its score with abcjs.

use std::io::{self, Write};

use crate::format::{
    abc::write::{self as abc, Reader},
    xml,
};
use crate::{format::Paper, score::Score};

const PAGE: &str = include_str!("page.html");

pub(in crate::format) fn write(
    score: &Score,
    paper: Paper,
    follows: bool,
    file: &mut impl Write,
) -> io::Result<()> {
    let page = xml::filled(PAGE, |blank| match blank {
        "title" => score.title.as_deref().unwrap_or("Score").to_owned(),
        "paper" => paper.to_string(),
        "follows" => follows.to_string(),
        _ => abc::tune(score, Reader::Abcjs),
    });
    file.write_all(page.as_bytes())
}
