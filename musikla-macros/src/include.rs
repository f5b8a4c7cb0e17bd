//! `include_music!`.

use std::{
    fs,
    path::{Path, PathBuf},
};

use musikla_syntax::check::script::{self, Environment, Module};
use musikla_syntax::{
    Options,
    tree::{ExprKind, Import},
};
use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, quote, quote_spanned};
use syn::{Expr, LitStr};

use crate::code::{Library, hidden, hidden_at, local_file, private};
use crate::source::{Source, compile_error};

/// A script or one of its modules.
struct File {
    /// Its path from the folder of the Rust file.
    name: String,
    /// Its one absolute path, however it was reached.
    place: PathBuf,
    text: String,
    /// Each path that it imports, with the index of that file.
    imports: Vec<(String, usize)>,
}

/// The input is the path, then the engine if there is one.
pub fn expand(library: &Library, input: TokenStream) -> TokenStream {
    let mut tokens = input.into_iter();
    let literal: TokenStream = tokens.next().into_iter().collect();
    let mut engine: TokenStream = tokens.collect();
    let path = Source::new(literal.clone());
    let span = path.span(musikla_syntax::Span::default());
    if !path.is_string() {
        return compile_error(
            "`include_music!` takes a path as a string literal",
            span,
            span,
        );
    }
    let rows = match local_file(span).as_deref().and_then(Path::parent) {
        Some(folder) => match load(folder, path.text(), engine.is_empty())
            .and_then(|files| check(files, &engine))
        {
            Ok(files) => files.iter().map(|file| file.row(library)).collect(),
            Err(message) => return compile_error(&message, span, span),
        },
        // An editor or rustdoc may not tell where the Rust file is. Mistakes then show when played.
        None => vec![row(library, hidden_at(span), &literal, &literal, &[])],
    };
    if engine.is_empty() {
        let root = library.at(hidden());
        engine = quote_spanned!(hidden()=> #root::script::Engine::new());
    }
    private!(library, hidden() => included(&#engine, const { &[#(#rows),*] }))
}

fn row(
    library: &Library,
    span: Span,
    name: &TokenStream,
    path: &TokenStream,
    imports: &[(String, usize)],
) -> TokenStream {
    let imports = imports
        .iter()
        .map(|(written, index)| quote!((#written, #index)));
    private!(library, span => Included {
        name: #name,
        bytes: ::core::include_bytes!(#path),
        imports: &[#(#imports),*],
    })
}

/// Reads and parses the script and the modules that it imports.
fn load(folder: &Path, script: &str, standalone: bool) -> Result<Vec<File>, String> {
    let mut files = vec![File::read(folder, script.as_ref())?];
    let mut done = 0;
    while let Some(file) = files.get(done) {
        let options = Options {
            standalone: standalone && done == 0,
            ..Options::script()
        };
        let statements = musikla_syntax::parse(&file.text, options).map_err(|mistakes| {
            joined(
                mistakes
                    .iter()
                    .map(|mistake| mistake.render(&file.name, &file.text)),
            )
        })?;
        let beside = Path::new(&file.name)
            .parent()
            .map(Path::to_owned)
            .unwrap_or_default();
        for statement in statements.iter() {
            let ExprKind::Import(Import::Path(written)) = &statement.kind else {
                continue;
            };
            let mut name = beside.join(&**written);
            if !folder.join(&name).is_file() && name.extension().is_none_or(|end| end != "mkl") {
                name.add_extension("mkl");
            }
            let module = File::read(folder, &name)?;
            let known = files.iter().position(|file| file.place == module.place);
            let index = known.unwrap_or(files.len());
            files.extend(known.is_none().then_some(module));
            files[done].imports.push((written.to_string(), index));
        }
        done += 1;
    }
    Ok(files)
}

/// Follows the script through its variables, functions and modules.
fn check(files: Vec<File>, engine: &TokenStream) -> Result<Vec<File>, String> {
    let host = if engine.is_empty() {
        Some(Host::default())
    } else {
        syn::parse2(engine.clone())
            .ok()
            .and_then(|engine| Host::of(&engine))
    };
    let mut importer = |importer: &str, import: &Import| {
        let imports = files
            .iter()
            .filter(|file| file.name == importer)
            .flat_map(|file| &file.imports);
        match import {
            Import::Path(path)
                if let Some((_, index)) = { imports }.find(|(written, _)| **written == **path) =>
            {
                Module::File {
                    name: files[*index].name.clone(),
                    text: files[*index].text.clone(),
                }
            }
            _ => Module::Unknown,
        }
    };
    let mut errors = |environment| match script::check(
        &files[0].name,
        &files[0].text,
        environment,
        &mut importer,
    ) {
        Ok(report) => report.rendered(&report.errors).collect(),
        Err(mistakes) => mistakes
            .iter()
            .map(|mistake| mistake.render(&files[0].name, &files[0].text))
            .collect::<Vec<_>>(),
    };
    let found = match host {
        Some(Host { names }) => errors(Environment {
            host_names: &names,
            ..Environment::default()
        }),
        // Such an engine may define any name and have either set of habits.
        None => {
            let preludes = &[Import::Library("".into())];
            let [found, others] = [false, true].map(|is_legacy| {
                errors(Environment {
                    is_legacy,
                    preludes,
                    host_names: &[],
                })
            });
            found
                .into_iter()
                .filter(|error| others.contains(error))
                .collect()
        }
    };
    if found.is_empty() {
        Ok(files)
    } else {
        Err(joined(found.into_iter()))
    }
}

/// An engine that is made where the macro stands, and does no more than define some names.
#[derive(Default)]
struct Host {
    names: Vec<String>,
}

impl Host {
    fn of(engine: &Expr) -> Option<Self> {
        match engine {
            Expr::Group(inner) => Self::of(&inner.expr),
            Expr::Call(call) if let Expr::Path(function) = &*call.func => {
                let mut names = function
                    .path
                    .segments
                    .iter()
                    .rev()
                    .map(|segment| &segment.ident);
                (names.next()? == "new" && names.next()? == "Engine").then(Self::default)
            }
            Expr::MethodCall(call)
                if matches!(&*call.method.to_string(), "set" | "function" | "event") =>
            {
                let name: LitStr = syn::parse2(call.args.first()?.to_token_stream()).ok()?;
                let mut host = Self::of(&call.receiver)?;
                host.names.push(name.value());
                Some(host)
            }
            _ => None,
        }
    }
}

fn joined(messages: impl Iterator<Item = String>) -> String {
    messages.collect::<Vec<_>>().join("\n\n")
}

impl File {
    fn read(folder: &Path, name: &Path) -> Result<Self, String> {
        let path = folder.join(name);
        let failed = |cause| format!("cannot read `{}`: {cause}", path.display());
        let place = fs::canonicalize(&path).map_err(failed)?;
        if !place.is_file() {
            return Err(format!("`{}` is not a regular file", path.display()));
        }
        let bytes = fs::read(&place).map_err(failed)?;
        Ok(Self {
            name: name.to_string_lossy().into_owned(),
            text: musikla_syntax::decode(&bytes),
            place,
            imports: Vec::new(),
        })
    }

    fn row(&self, library: &Library) -> TokenStream {
        let (name, path) = (&self.name, self.place.to_string_lossy());
        row(
            library,
            hidden(),
            &quote!(#name),
            &quote!(#path),
            &self.imports,
        )
    }
}
