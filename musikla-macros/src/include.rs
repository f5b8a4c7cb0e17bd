//! `include_music!`.

use std::{
    fs,
    path::{Path, PathBuf},
};

use musikla_syntax::{
    Options,
    tree::{ExprKind, Import, Nodes},
};
use proc_macro::{Delimiter, Literal, Span, TokenStream};

use crate::code::{Library, commas, enclose, respan, token};
use crate::source::Source;

const FILE: &str = "#p::Included { name: #0, bytes: ::core::include_bytes!(#1), imports: &[#2] }";

/// A script or one of its modules.
struct File {
    /// Its path from the folder of the Rust file.
    name: PathBuf,
    /// Its one absolute path, however it was reached.
    place: PathBuf,
}

/// The input is the path, then the engine if there is one.
pub fn expand(library: &Library, input: TokenStream) -> TokenStream {
    let mut tokens = input.into_iter();
    let literal: TokenStream = tokens.next().into_iter().collect();
    let engine: TokenStream = tokens.collect();
    let path = Source::new(literal.clone());
    let span = path.span(musikla_syntax::Span::default());
    if !path.is_string() {
        return compile_error("`include_music!` takes a path as a string literal", span);
    }
    let options = Options {
        standalone: engine.is_empty(),
        ..Options::script()
    };
    let files = match span.local_file().as_deref().and_then(Path::parent) {
        Some(folder) => embed(library, folder, path.text().into(), options),
        // An editor or rustdoc may not tell where the Rust file is. Mistakes then show when played.
        None => Ok(vec![library.code_at(
            span,
            FILE,
            &[literal.clone(), literal, TokenStream::new()],
        )]),
    };
    let call = match engine.is_empty() {
        true => "#p::included(&#crate::script::Engine::new(), #0)",
        false => "#p::included(&#1, #0)",
    };
    match files {
        Ok(files) => {
            let table = library.code("const { &[#0] }", &[commas(files)]);
            library.code(call, &[table, engine])
        }
        Err(message) => compile_error(&message, span),
    }
}

/// Checks the script and the modules that it imports, and gives a table row for each.
fn embed(
    library: &Library,
    folder: &Path,
    script: PathBuf,
    mut options: Options,
) -> Result<Vec<TokenStream>, String> {
    let (mut files, mut rows) = (vec![File::find(folder, script)?], Vec::new());
    while let Some(File { name, place }) = files.get(rows.len()) {
        let beside = name.parent().map(Path::to_owned).unwrap_or_default();
        let [shown, embedded] = [name, place].map(|path| string(&path.to_string_lossy()));
        let mut imports = Vec::new();
        for statement in parse(name, place, options)?.iter() {
            let ExprKind::Import(Import::Path(written)) = &statement.kind else {
                continue;
            };
            let mut name = beside.join(&**written);
            if !folder.join(&name).is_file() && name.extension().is_none_or(|end| end != "mkl") {
                name.add_extension("mkl");
            }
            let module = File::find(folder, name)?;
            let known = files.iter().position(|file| file.place == module.place);
            let index = token(Literal::usize_unsuffixed(known.unwrap_or(files.len())));
            files.extend(known.is_none().then_some(module));
            imports.push(library.code("(#0, #1)", &[string(written), index]));
        }
        rows.push(library.code(FILE, &[shown, embedded, commas(imports)]));
        options.standalone = false;
    }
    Ok(rows)
}

impl File {
    fn find(folder: &Path, name: PathBuf) -> Result<Self, String> {
        let path = folder.join(&name);
        match fs::canonicalize(&path) {
            Ok(place) if place.is_file() => Ok(Self { name, place }),
            Ok(_) => Err(format!("`{}` is not a regular file", path.display())),
            Err(cause) => Err(format!("cannot read `{}`: {cause}", path.display())),
        }
    }
}

fn parse(name: &Path, place: &Path, options: Options) -> Result<Nodes, String> {
    let name = name.to_string_lossy();
    let bytes = fs::read(place).map_err(|cause| format!("cannot read `{name}`: {cause}"))?;
    let text = musikla_syntax::decode(&bytes);
    musikla_syntax::parse(&text, options).map_err(|mistakes| {
        let shown = mistakes.iter().map(|mistake| mistake.render(&name, &text));
        shown.collect::<Vec<_>>().join("\n\n")
    })
}

fn string(text: &str) -> TokenStream {
    token(Literal::string(text))
}

fn compile_error(message: &str, span: Span) -> TokenStream {
    let mut tokens: TokenStream = "::core::compile_error!".parse().expect("a path is Rust");
    tokens.extend([enclose(Delimiter::Brace, string(message), span)]);
    respan(tokens, span)
}
