pub fn expand(
    _: proc_macro2::TokenStream,
    i: proc_macro2::TokenStream,
) -> proc_macro2::TokenStream {
    i
}
