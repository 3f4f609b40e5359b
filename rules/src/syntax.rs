//! The rule language as written.
//!
//! ```text
//! item    = "input" NAME columns ("from" NAME ("," NAME)*)? ";"
//!         | "open"? "relation" NAME columns ";"
//!         | "closure" NAME columns "of" NAME ";"
//!         | atom (":-" literal ("," literal)*)? "."
//! columns = "(" NAME ":" TYPE, ... ")"
//! literal = atom | "!" atom | term COMPARISON term
//! atom    = NAME "(" term, ... ")"
//! term    = NAME | "_" | STRING | INTEGER | NAME "(" NAME ")"
//! ```

use std::sync::Arc;

use proc_macro2::{Ident, Span, TokenStream, TokenTree};
use syn::ext::IdentExt;
use syn::parse::{ParseStream, Parser};
use syn::{LitFloat, LitInt, LitStr, Token, parenthesized, token};
use unitlint_facts::{Location, Source};

use crate::RuleError;
use crate::plan::Comparison;

/// syn recurses on brackets. The grammar needs two levels.
const MAX_NESTING: usize = 8;

#[derive(Default)]
pub(crate) struct File {
    pub declarations: Vec<Declaration>,
    pub clauses: Vec<Clause>,
}

pub(crate) struct Name {
    pub text: String,
    pub location: Location,
}

pub(crate) struct Declaration {
    pub name: Name,
    /// Each column's name and type.
    pub columns: Vec<(Name, Name)>,
    pub form: Form,
}

pub(crate) enum Form {
    Input { from: Vec<Name> },
    Derived { open: bool },
    Closure { of: Name },
}

pub(crate) struct Clause {
    pub head: Atom,
    pub body: Vec<Literal>,
}

pub(crate) enum Literal {
    Atom { atom: Atom, negated: bool },
    Test(Term, Comparison, Term),
}

pub(crate) struct Atom {
    pub relation: Name,
    pub terms: Vec<Term>,
}

pub(crate) struct Term {
    pub kind: TermKind,
    pub location: Location,
}

pub(crate) enum TermKind {
    Variable(String),
    Wildcard,
    Text(String),
    Number(u64),
    Call { function: String, variable: Name },
}

pub(crate) fn parse(source: &Arc<Source>) -> Result<File, RuleError> {
    let reader = Reader { source };
    let tokens: TokenStream = source.text.parse().map_err(|error: proc_macro2::LexError| {
        let message = "unbalanced bracket, unclosed string or comment, or stray character";
        RuleError::new(&reader.locate(error.span()), message)
    })?;
    if let Some(span) = too_deep(tokens.clone(), MAX_NESTING) {
        return Err(RuleError::new(&reader.locate(span), "brackets are nested too deeply"));
    }
    let file = |input: ParseStream| reader.file(input);
    file.parse2(tokens).map_err(|error| {
        let mut location = reader.locate(error.span());
        // The end of the input has no span of its own.
        if location.range == (0..0) {
            let end = source.text.trim_end().len() as u32;
            location.range = end..end;
        }
        RuleError::new(&location, error.to_string())
    })
}

fn too_deep(tokens: TokenStream, allowed: usize) -> Option<Span> {
    tokens.into_iter().find_map(|tree| match tree {
        TokenTree::Group(group) if allowed == 0 => Some(group.span_open()),
        TokenTree::Group(group) => too_deep(group.stream(), allowed - 1),
        _ => None,
    })
}

struct Reader<'a> {
    source: &'a Arc<Source>,
}

impl Reader<'_> {
    fn locate(&self, span: Span) -> Location {
        let range = span.byte_range();
        Location { source: self.source.clone(), range: range.start as u32..range.end as u32 }
    }

    fn file(&self, input: ParseStream) -> syn::Result<File> {
        let mut file = File::default();
        skip_docs(input)?;
        while !input.is_empty() {
            if input.peek2(Ident::peek_any) {
                file.declarations.push(self.declaration(input)?);
            } else {
                file.clauses.push(self.clause(input)?);
            }
            skip_docs(input)?;
        }
        Ok(file)
    }

    fn declaration(&self, input: ParseStream) -> syn::Result<Declaration> {
        let open = eat_word(input, "open");
        let keywords = if open { &["relation"][..] } else { &["relation", "closure", "input"] };
        let Some(&keyword) = keywords.iter().find(|word| eat_word(input, word)) else {
            return Err(input.error("expected `relation`, `closure` or a rule"));
        };
        let name = self.name(input)?;
        let columns = list(input, |input| {
            let name = self.name(input)?;
            input.parse::<Token![:]>()?;
            Ok((name, self.name(input)?))
        })?;
        let form = match keyword {
            "relation" => Form::Derived { open },
            "input" => Form::Input { from: self.sources(input)? },
            _ if eat_word(input, "of") => Form::Closure { of: self.name(input)? },
            _ => return Err(input.error("expected `of` and the relation to close")),
        };
        input.parse::<Token![;]>()?;
        Ok(Declaration { name, columns, form })
    }

    fn sources(&self, input: ParseStream) -> syn::Result<Vec<Name>> {
        let mut names = Vec::new();
        let mut more = eat_word(input, "from");
        while more {
            names.push(self.name(input)?);
            more = input.parse::<Option<Token![,]>>()?.is_some();
        }
        Ok(names)
    }

    fn clause(&self, input: ParseStream) -> syn::Result<Clause> {
        let mut clause = Clause { head: self.atom(input)?, body: Vec::new() };
        let mut expected = "expected `:-` or `.`";
        let mut more = input.peek(Token![:]) && input.peek2(Token![-]);
        if more {
            input.parse::<Token![:]>()?;
            input.parse::<Token![-]>()?;
            expected = "expected `,` or `.`";
        }
        while more {
            let (literal, ends) = self.literal(input)?;
            clause.body.push(literal);
            if ends {
                return Ok(clause);
            }
            more = input.parse::<Option<Token![,]>>()?.is_some();
        }
        input.parse::<Option<Token![.]>>()?.map(|_| clause).ok_or_else(|| input.error(expected))
    }

    /// Also says whether the literal took the clause's full stop with it.
    fn literal(&self, input: ParseStream) -> syn::Result<(Literal, bool)> {
        skip_docs(input)?;
        let negated = input.parse::<Option<Token![!]>>()?.is_some();
        if negated || (input.peek(Ident::peek_any) && input.peek2(token::Paren)) {
            return Ok((Literal::Atom { atom: self.atom(input)?, negated }, false));
        }
        let (left, comparison) = (self.term(input)?, comparison(input)?);
        let last = self.number_with_full_stop(input);
        let ends = last.is_some();
        let right = last.map_or_else(|| self.term(input), Ok)?;
        Ok((Literal::Test(left, comparison, right), ends))
    }

    /// Rust's lexer reads the end of `x < 3.` as one floating-point number.
    fn number_with_full_stop(&self, input: ParseStream) -> Option<Term> {
        let float: LitFloat = input.fork().parse().ok()?;
        let number = float.base10_digits().strip_suffix('.')?.parse().ok()?;
        input.parse::<LitFloat>().ok()?;
        Some(Term { kind: TermKind::Number(number), location: self.locate(float.span()) })
    }

    fn atom(&self, input: ParseStream) -> syn::Result<Atom> {
        Ok(Atom { relation: self.name(input)?, terms: list(input, |input| self.term(input))? })
    }

    fn term(&self, input: ParseStream) -> syn::Result<Term> {
        let location = self.locate(input.span());
        let kind = if input.peek(LitStr) {
            TermKind::Text(input.parse::<LitStr>()?.value())
        } else if input.peek(LitInt) && !input.peek(Token![-]) {
            TermKind::Number(input.parse::<LitInt>()?.base10_parse()?)
        } else if input.parse::<Option<Token![_]>>()?.is_some() {
            TermKind::Wildcard
        } else if !input.peek(Ident::peek_any) {
            return Err(input.error("expected a variable, `_`, a string or a whole number"));
        } else if input.peek2(token::Paren) {
            let function = self.name(input)?.text;
            let argument;
            parenthesized!(argument in input);
            TermKind::Call { function, variable: self.name(&argument)? }
        } else {
            TermKind::Variable(self.name(input)?.text)
        };
        Ok(Term { kind, location })
    }

    fn name(&self, input: ParseStream) -> syn::Result<Name> {
        if !input.peek(Ident::peek_any) {
            return Err(input.error("expected a name"));
        }
        let ident = input.call(Ident::parse_any)?;
        Ok(Name { text: ident.to_string(), location: self.locate(ident.span()) })
    }
}

fn list<T>(
    input: ParseStream,
    element: impl Fn(ParseStream) -> syn::Result<T>,
) -> syn::Result<Vec<T>> {
    let content;
    parenthesized!(content in input);
    let mut elements = Vec::new();
    while !content.is_empty() {
        skip_docs(&content)?;
        elements.push(element(&content)?);
        if !content.is_empty() {
            content.parse::<Token![,]>()?;
        }
    }
    Ok(elements)
}

fn comparison(input: ParseStream) -> syn::Result<Comparison> {
    Ok(if input.parse::<Option<Token![==]>>()?.is_some() {
        Comparison::Equal
    } else if input.parse::<Option<Token![!=]>>()?.is_some() {
        Comparison::NotEqual
    } else if input.parse::<Option<Token![<=]>>()?.is_some() {
        Comparison::AtMost
    } else if input.parse::<Option<Token![>=]>>()?.is_some() {
        Comparison::AtLeast
    } else if input.parse::<Option<Token![<]>>()?.is_some() {
        Comparison::Less
    } else if input.parse::<Option<Token![>]>>()?.is_some() {
        Comparison::Greater
    } else {
        return Err(input.error("expected `==`, `!=`, `<`, `<=`, `>` or `>=`"));
    })
}

fn eat_word(input: ParseStream, word: &str) -> bool {
    input.cursor().ident().is_some_and(|(ident, _)| ident == word) && input.parse::<Ident>().is_ok()
}

/// The lexer turns `///` and `//!` comments into attributes.
fn skip_docs(input: ParseStream) -> syn::Result<()> {
    while input.peek(Token![#]) {
        input.parse::<Token![#]>()?;
        input.parse::<Option<Token![!]>>()?;
        let attribute;
        syn::bracketed!(attribute in input);
        if !eat_word(&attribute, "doc") {
            return Err(attribute.error("rules take no attributes"));
        }
        attribute.parse::<TokenStream>()?;
    }
    Ok(())
}
