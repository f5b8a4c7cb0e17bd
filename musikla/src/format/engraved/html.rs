//! A web page that draws its score with abcjs.

use std::io::{self, Write};

use musikla_syntax::document::Document;

use crate::Warning;
use crate::format::{
    Paper,
    abc::write::{self as abc, AbcDialect},
    xml,
};

const PAGE: &str = include_str!("page.html");

pub(in crate::format) fn write(
    document: &Document,
    paper: Paper,
    follows: bool,
    file: &mut impl Write,
    warnings: &mut Vec<Warning>,
) -> io::Result<()> {
    let tune = abc::tune(document, AbcDialect::Abcjs, warnings);
    let page = xml::filled(PAGE, |blank| match blank {
        "title" => document
            .credits
            .title
            .as_deref()
            .unwrap_or("Score")
            .to_owned(),
        "paper" => paper.to_string(),
        "follows" => follows.to_string(),
        _ => tune.clone(),
    });
    file.write_all(page.as_bytes())
}
