//! The attribute that declares a built-in predicate.

use proc_macro::TokenStream;
use quote::{format_ident, quote};
use syn::{Expr, ExprLit, FnArg, ItemFn, Lit, LitStr, Meta, Pat, parse_macro_input};

#[derive(Default)]
struct Options {
    name: Option<String>,
    iso: bool,
    pure: bool,
    control: bool,
    internal: bool,
}

/// Declares a function as a built-in predicate, registers it, and makes a static `Builtin` with the
/// function's name in upper case.
///
/// The first parameter is the machine and the others are the predicate's arguments, whose types raise
/// the ISO errors. The doc comment is the text of `help/1`.
///
/// | Option | Meaning |
/// |---|---|
/// | `name = "..."` | the predicate's name, if it is not the function's |
/// | `iso` | programs cannot redefine it |
/// | `pure` | it has no side effects |
/// | `control` | it returns a `Step`, and is reached by a full call |
/// | `internal` | it is not registered, and serves as a retry |
#[proc_macro_attribute]
pub fn builtin(arguments: TokenStream, item: TokenStream) -> TokenStream {
    let mut options = Options::default();
    let parser = syn::meta::parser(|meta| {
        match meta.path.require_ident()?.to_string().as_str() {
            "name" => options.name = Some(meta.value()?.parse::<LitStr>()?.value()),
            "iso" => options.iso = true,
            "pure" => options.pure = true,
            "control" => options.control = true,
            "internal" => options.internal = true,
            _ => return Err(meta.error("expected name, iso, pure, control or internal")),
        }
        Ok(())
    });
    parse_macro_input!(arguments with parser);
    expand(&options, &parse_macro_input!(item as ItemFn)).into()
}

fn documentation(function: &ItemFn) -> String {
    let lines = function.attrs.iter().filter_map(|attribute| match &attribute.meta {
        Meta::NameValue(pair) if pair.path.is_ident("doc") => match &pair.value {
            Expr::Lit(ExprLit { lit: Lit::Str(line), .. }) => Some(line.value().trim().to_owned()),
            _ => None,
        },
        _ => None,
    });
    lines.collect::<Vec<_>>().join("\n")
}

/// A parameter's name as a Prolog variable: `sub_atom` becomes `SubAtom`.
fn variable_name(pattern: &Pat) -> String {
    let Pat::Ident(pattern) = pattern else { return "Argument".into() };
    let name = pattern.ident.to_string();
    let words = name.trim_start_matches("r#").split('_').filter(|word| !word.is_empty());
    words.map(|word| word[..1].to_uppercase() + &word[1..]).collect()
}

fn expand(options: &Options, function: &ItemFn) -> proc_macro2::TokenStream {
    let identifier = &function.sig.ident;
    let plain_name = identifier.to_string().trim_start_matches("r#").to_owned();
    let constant = format_ident!("{}", plain_name.to_uppercase());
    let name = options.name.clone().unwrap_or(plain_name);
    let parameters = function.sig.inputs.iter().skip(1).filter_map(|input| match input {
        FnArg::Typed(typed) => Some((variable_name(&typed.pat), &typed.ty)),
        FnArg::Receiver(_) => None,
    });
    let (names, types): (Vec<_>, Vec<_>) = parameters.unzip();
    let positions = 0..names.len();
    let values: Vec<_> = positions.clone().map(|position| format_ident!("argument_{position}")).collect();
    let (visibility, documentation) = (&function.vis, documentation(function));
    let Options { iso, pure, .. } = *options;
    let kind = if options.control { quote!(Control) } else { quote!(Plain) };
    let registration = (!options.internal).then(|| {
        quote! {
            const _: () = {
                #[::ronri_machine::linkme::distributed_slice(::ronri_machine::BUILTINS)]
                #[linkme(crate = ::ronri_machine::linkme)]
                static REGISTERED: &'static ::ronri_machine::Builtin = &#constant;
            };
        }
    });
    quote! {
        #[allow(clippy::too_many_arguments)]
        #function

        #visibility static #constant: ::ronri_machine::Builtin = ::ronri_machine::Builtin {
            name: #name,
            parameters: &[#((#names, <#types as ::ronri_machine::FromTerm>::MODE)),*],
            documentation: #documentation,
            iso: #iso,
            pure: #pure,
            body: ::ronri_machine::Body::#kind(::ronri_machine::Function::new(|machine| {
                #(let #values = machine.argument::<#types>(#positions)?;)*
                #identifier(machine, #(#values),*).map(::ronri_machine::Packed::from)
            })),
        };

        #registration
    }
}
