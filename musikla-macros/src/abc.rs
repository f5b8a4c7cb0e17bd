//! `abc!`.

use musikla_syntax::{Diagnostic, Span, abc};
use quote::quote_spanned;

use crate::code::{Library, hidden, private};
use crate::expand::Expansion;
use crate::source::Source;

pub fn expand(library: &Library, source: &Source) -> Expansion {
    let text = source.text();
    if !source.is_string() {
        let error = Diagnostic::new(Span::new(0, text.len()), "`abc!` takes one string literal");
        return Err(vec![error.help(r#"write `abc!("K:G\nGABc d4|")`"#)]);
    }
    let error = |place: abc::LineColumn, message: String| {
        let offset = place.offset_in(text);
        Diagnostic::new(
            Span::new(offset, text.ceil_char_boundary(offset + 1)),
            message,
        )
    };
    let reading =
        abc::read(text, None).map_err(|failure| vec![error(failure.place, failure.message)])?;
    let faults = reading.notices.into_iter().filter(|notice| notice.is_fault);
    let mut errors: Vec<_> = faults
        .map(|fault| error(fault.place, fault.message))
        .collect();
    if let Some(second) = abc::contents(text).get(1) {
        errors.push(
            error(second.place, "a second tune starts here".into())
                .help("give each tune its own `abc!`"),
        );
    }
    if !errors.is_empty() {
        return Err(errors);
    }
    let tune = private!(library, hidden() => Tune);
    Ok(quote_spanned!(hidden()=> {
        static TUNE: #tune = #tune::new(#text);
        TUNE.music()
    }))
}
