//! An engraved score as a PDF file.

use std::{
    collections::{BTreeSet, HashMap},
    fmt::Display,
    io::Write,
    sync::Arc,
};

use musikla_syntax::document::Document;
use pdf_writer::{Content, Name, Pdf, Rect, Ref, TextStr};
use svg2pdf::usvg::{self, fontdb};

use super::engraver::{self, PageCut};
use crate::{Error, ErrorKind, Result, Warning, format::Paper};

const POINTS_PER_PIXEL: f32 = 0.75;
const DRAWING: Name<'_> = Name(b"Score");

/// abcm2ps spaces its text for Times, so fonts of the same widths come first.
const SERIFS: [&str; 7] = [
    "Times New Roman",
    "Liberation Serif",
    "Tinos",
    "Nimbus Roman",
    "Times",
    "Noto Serif",
    "DejaVu Serif",
];

pub(in crate::format) fn write(
    document: &Document,
    paper: Paper,
    file: &mut impl Write,
    warnings: &mut Vec<Warning>,
) -> Result<()> {
    let options = options()?;
    let mut pdf = Pdf::new();
    let mut next = Ref::new(1);
    let (catalog, tree, info) = (next.bump(), next.bump(), next.bump());
    let (mut pages, mut letters) = (Vec::new(), BTreeSet::new());
    for page in engraver::draw(document, paper, PageCut::Pages, warnings)? {
        letters.extend(page.svg.chars().filter(|letter| !letter.is_ascii()));
        let drawing = usvg::Tree::from_str(&page.svg, &options).map_err(cannot_convert)?;
        let (chunk, root) =
            svg2pdf::to_chunk(&drawing, Default::default()).map_err(cannot_convert)?;
        let mut renamed = HashMap::new();
        let mut rename = |old| *renamed.entry(old).or_insert_with(|| next.bump());
        pdf.extend(&chunk.renumber(&mut rename));
        let root = rename(root);
        let (id, contents) = (next.bump(), next.bump());
        let [width, height] =
            [page.width, page.height].map(|pixels| pixels as f32 * POINTS_PER_PIXEL);
        let mut content = Content::new();
        content
            .transform([width, 0.0, 0.0, height, 0.0, 0.0])
            .x_object(DRAWING);
        pdf.stream(contents, &content.finish());
        let mut sheet = pdf.page(id);
        sheet
            .parent(tree)
            .media_box(Rect::new(0.0, 0.0, width, height))
            .contents(contents);
        sheet.resources().x_objects().pair(DRAWING, root);
        pages.push(id);
    }
    pdf.catalog(catalog).pages(tree);
    pdf.pages(tree).count(pages.len() as i32).kids(pages);
    describe(document, pdf.document_info(info));
    warnings.extend(missing_letters(letters, &options.fontdb));
    Ok(file.write_all(&pdf.finish())?)
}

fn describe(document: &Document, mut info: pdf_writer::writers::DocumentInfo<'_>) {
    info.creator(TextStr("Musikla"));
    if let Some(title) = &document.credits.title {
        info.title(TextStr(title));
    }
    if let Some(composer) = &document.credits.composer {
        info.author(TextStr(composer));
    }
}

/// The system's fonts. Without one for its family, text would vanish with no error.
fn options() -> Result<usvg::Options<'static>> {
    let mut fonts = fontdb::Database::new();
    fonts.load_system_fonts();
    let families = || {
        fonts
            .faces()
            .flat_map(|face| &face.families)
            .map(|(name, _)| name)
    };
    let liked = SERIFS
        .iter()
        .find_map(|serif| families().find(|name| name == serif));
    let family = liked.or(families().next()).cloned().ok_or_else(|| {
        Error::new(
            ErrorKind::Unsupported,
            "a PDF score needs a font for its text, and none is installed",
        )
        .with_help("install one, as with `sudo apt install fonts-liberation`")
    })?;
    fonts.set_serif_family(&family);
    fonts.set_sans_serif_family(&family);
    Ok(usvg::Options {
        font_family: family,
        fontdb: Arc::new(fonts),
        ..Default::default()
    })
}

/// A warning if no font can draw some of the letters.
fn missing_letters(letters: BTreeSet<char>, fonts: &Arc<fontdb::Database>) -> Option<Warning> {
    const MOST_NAMED: usize = 8;
    let fallback = usvg::FontResolver::default_fallback_selector();
    let first = fonts.query(&fontdb::Query {
        families: &[fontdb::Family::Serif],
        ..Default::default()
    })?;
    // The search leaves out the fonts that it is given, so it is given another's place as well.
    let other = fonts
        .faces()
        .map(|face| face.id)
        .find(|id| *id != first)
        .unwrap_or(first);
    let is_drawn = |letter: &char| {
        [first, other]
            .iter()
            .any(|used| fallback(*letter, &[*used], &mut fonts.clone()).is_some())
    };
    let missing = letters
        .into_iter()
        .filter(|letter| !letter.is_control() && !is_drawn(letter));
    let missing: String = missing.take(MOST_NAMED).collect();
    (!missing.is_empty()).then(|| Warning::new(format!("no installed font can draw `{missing}`")))
}

fn cannot_convert(cause: impl Display) -> Error {
    Error::new(
        ErrorKind::Format,
        format!("cannot turn the engraved page into PDF: {cause}"),
    )
}
