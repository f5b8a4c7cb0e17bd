//! Builds Rust from templates, which spares users the build of `quote` and its dependencies.

use proc_macro::{Delimiter, Group, Punct, Spacing, Span, TokenStream, TokenTree};

/// The path of the `musikla` crate.
pub struct Library(TokenStream);

impl Library {
    /// Takes the path off the front of a macro's input.
    pub fn split_from(input: TokenStream) -> (Self, TokenStream) {
        let mut tokens = input.into_iter();
        let path = tokens.next().into_iter().collect();
        (Self(path), tokens.collect())
    }

    /// Fills a template, in which `#0` to `#9` are the parts and `#p` is `musikla::__private`.
    pub fn code(&self, template: &str, parts: &[TokenStream]) -> TokenStream {
        self.code_at(Span::call_site(), template, parts)
    }

    /// Like [`code`](Self::code), with errors about the template's own tokens shown at `place`.
    pub fn code_at(&self, place: Span, template: &str, parts: &[TokenStream]) -> TokenStream {
        let tokens = template
            .replace("#p", "#crate::__private")
            .parse()
            .expect("a template is Rust");
        // Our variables stay hidden from the user's code, and our tokens from their lints.
        self.fill(tokens, Span::mixed_site().located_at(place), parts)
    }

    fn fill(&self, template: TokenStream, span: Span, parts: &[TokenStream]) -> TokenStream {
        let mut filled = Vec::new();
        let mut tokens = template.into_iter();
        while let Some(mut token) = tokens.next() {
            match &token {
                TokenTree::Punct(hash) if *hash == '#' => match tokens.next() {
                    Some(TokenTree::Literal(index)) => {
                        let index: usize = index.to_string().parse().expect("a part has a number");
                        filled.extend(parts[index].clone());
                        continue;
                    }
                    Some(TokenTree::Ident(_)) => {
                        filled.extend(self.0.clone().into_iter().map(|mut root| {
                            root.set_span(root.span().located_at(span));
                            root
                        }));
                        continue;
                    }
                    attribute => {
                        filled.extend(respan([token].into_iter().chain(attribute).collect(), span));
                        continue;
                    }
                },
                TokenTree::Group(group) => {
                    token = Group::new(group.delimiter(), self.fill(group.stream(), span, parts))
                        .into();
                }
                _ => {}
            }
            token.set_span(span);
            filled.push(token);
        }
        filled.into_iter().collect()
    }
}

/// One token as a stream.
pub fn token(token: impl Into<TokenTree>) -> TokenStream {
    token.into().into()
}

/// The items with a comma after each.
pub fn commas(items: impl IntoIterator<Item = TokenStream>) -> TokenStream {
    let comma = token(Punct::new(',', Spacing::Alone));
    items
        .into_iter()
        .flat_map(|item| [item, comma.clone()])
        .collect()
}

/// The tokens between brackets.
pub fn enclose(delimiter: Delimiter, inside: TokenStream, span: Span) -> TokenTree {
    let mut group = Group::new(delimiter, inside);
    group.set_span(span);
    group.into()
}

/// The tokens, all with one span.
pub fn respan(tokens: TokenStream, span: Span) -> TokenStream {
    let place = |token| match token {
        TokenTree::Group(group) => enclose(group.delimiter(), respan(group.stream(), span), span),
        mut other => {
            other.set_span(span);
            other
        }
    };
    tokens.into_iter().map(place).collect()
}
