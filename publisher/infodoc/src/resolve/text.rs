//! From infotext to inlines.

use std::rc::Rc;

use bimpub_bimml::{Diagnostic, Place, Result};

use super::Resolver;
use super::insert::Mode;
use super::source::Source;
use crate::content::cite::Asked;
use crate::content::{BlockId, Inline, InlineKind, Link, MarkingId, Shown, Tag, Tally, Text};
use crate::infotext::{Argument, Token, tokens};

const MOST_NESTED_TAGS: usize = 32;

/// An element's text is cut where it inserts others with their classes.
pub enum Piece<'a> {
    Text(Text),
    Element(Rc<Source<'a>>, usize),
}

/// What the open tags do to a stretch of text.
#[derive(Clone, Default)]
struct Scope {
    marking: MarkingId,
    link: Option<Link>,
    /// Tags are passed over.
    is_plain: bool,
}

#[derive(Default)]
struct Collector<'a> {
    /// The pieces that are finished. This is absent where the text has to stay in one piece, as in a cell.
    pieces: Option<Vec<Piece<'a>>>,
    text: Text,
    /// A space waits, in its own scope, until something follows it.
    space: Option<Scope>,
}

impl<'a> Resolver<'a> {
    pub(super) fn pieces(&mut self, source: &Rc<Source<'a>>, text: &str, place: &Place) -> Vec<Piece<'a>> {
        let mut out = Collector { pieces: Some(Vec::new()), ..Collector::default() };
        self.collect(source, text, place, &Scope::default(), &mut out);
        out.cut();
        out.pieces.unwrap_or_default()
    }

    pub(super) fn text(&mut self, source: &Rc<Source<'a>>, text: &str, place: &Place) -> Text {
        let mut out = Collector::default();
        self.collect(source, text, place, &Scope::default(), &mut out);
        out.text.shrink_to_fit();
        out.text
    }

    fn collect(&mut self, source: &Rc<Source<'a>>, text: &str, place: &Place, outer: &Scope, out: &mut Collector<'a>) {
        if !text.contains('\\') {
            return out.words(text, outer);
        }
        let mut open: Vec<Scope> = Vec::new();
        for (token, _) in tokens(text) {
            let scope = open.last().unwrap_or(outer);
            let mut done = Ok(());
            match token {
                Token::Words(words) => out.words(words, scope),
                Token::Open(name, argument) => open.push(self.open(source, name, argument, scope.clone(), place)),
                Token::Close => drop(open.pop()),
                Token::Value(path) => done = self.value(source, path).map(|value| out.words(&value, scope)),
                Token::Command("insert", arguments) => done = self.insert(&arguments, scope, out),
                Token::Command("xmath", arguments) => {
                    done = self
                        .inline_formula(&arguments, place)
                        .map(|kind| kind.into_iter().for_each(|kind| out.push(kind, scope)));
                }
                Token::Command(name, arguments) => {
                    done = self.object(source, name, &arguments, place).map(|kind| out.push(kind, scope));
                }
                Token::Fault(cause) => {
                    self.say(
                        Diagnostic::warning(place, cause).hint("write `\\name text\\^`, and `\\\\` for a backslash"),
                    );
                }
            }
            self.keep(done, place);
        }
    }

    fn open(&mut self, source: &Source, name: &str, argument: Option<String>, scope: Scope, place: &Place) -> Scope {
        if scope.is_plain {
            return scope;
        }
        if let ("xlink", Some(address)) = (name, &argument) {
            return Scope { link: Some(self.links.link(address, place)), ..scope };
        }
        let word = argument.as_ref().map_or(name.into(), |language| format!("{name} {language}").into());
        let key = (scope.marking, source.doc.head.id.clone(), word);
        if let Some(&marking) = self.markings.get(&key) {
            return Scope { marking, ..scope };
        }
        let mut marking = self.content.marking(scope.marking).clone();
        match (argument, source.meaning(name).or_else(|| self.host.meaning(name)).cloned()) {
            (Some(language), _) if language == "-" => marking.translate = false,
            (Some(language), _) => marking.language = Some(language.into()),
            (None, Some(meaning)) if marking.tags.len() < MOST_NESTED_TAGS => {
                marking.tags.push(Tag { component: self.component(source), ..meaning.tag });
                marking.language = meaning.language.or(marking.language);
                marking.translate &= meaning.translate;
            }
            (None, known) => {
                let cause = match known {
                    Some(_) => {
                        format!("tags are nested more than {MOST_NESTED_TAGS} deep, and the inner ones do nothing")
                    }
                    None => format!("the tag `\\{name}` is unknown, and its text is shown without it"),
                };
                self.say_once(Diagnostic::warning(place, cause).hint("the schema's `TagList` declares tags"));
                return scope;
            }
        }
        let id = MarkingId(self.content.markings.len() as u32);
        self.content.markings.push(marking);
        self.markings.insert(key, id);
        Scope { marking: id, ..scope }
    }

    fn insert(&mut self, arguments: &[Argument], scope: &Scope, out: &mut Collector<'a>) -> Result<()> {
        let (mode, elements) = self.inserted(arguments)?;
        for (count, (source, at)) in elements.into_iter().enumerate() {
            if mode == Mode::Class && out.pieces.is_some() {
                out.cut();
                out.pieces.iter_mut().for_each(|pieces| pieces.push(Piece::Element(source.clone(), at)));
                continue;
            }
            out.words(if count > 0 { " " } else { "" }, scope);
            let scope = Scope { is_plain: scope.is_plain || mode == Mode::Plain, ..scope.clone() };
            let pieces = out.pieces.take();
            self.within(&source, at, |resolver| {
                resolver.collect(&source, source.text(at), &source.doc.elements[at].place, &scope, out);
            });
            out.pieces = pieces;
        }
        Ok(())
    }

    fn object(
        &mut self,
        source: &Rc<Source<'a>>,
        name: &str,
        arguments: &[Argument],
        place: &Place,
    ) -> Result<InlineKind> {
        Ok(match (name, arguments) {
            ("xbr", []) => InlineKind::Break,
            ("xnote", [Argument::Word(label)]) => InlineKind::Footnote(self.footnote(source, label, place)?),
            ("xref", [Argument::Word(label)]) => self.links.reference(label, Asked::Usual, place),
            ("xref", [Argument::Word(label), Argument::Key(key)]) if let Some(asked) = Asked::named(key) => {
                self.links.reference(label, asked, place)
            }
            ("xref", [Argument::Word(name), Argument::Key(key)])
                if let Some(tally) = Tally::named(name).filter(|_| key == "count") =>
            {
                InlineKind::Reference(BlockId(0), Shown::Count(tally))
            }
            ("image", [Argument::Word(name), keys @ ..]) => {
                InlineKind::Picture(Box::new(self.picture(name, keys, place)?))
            }
            _ => {
                let hint = "write `\\image NAME -w 80\\^`, `\\xref LABEL\\^`, `\\xnote LABEL\\^` or `\\xbr\\^`";
                return Err(Diagnostic::error(place, format!("`\\{name}` has the wrong arguments")).hint(hint));
            }
        })
    }
}

impl Collector<'_> {
    fn words(&mut self, words: &str, scope: &Scope) {
        let is_space = |letter: char| letter <= ' ' || letter == '\u{7F}';
        // Runs of words with single spaces between them are taken whole.
        let mut rest = words;
        while !rest.is_empty() {
            let run = rest.trim_start_matches(is_space);
            if run.len() < rest.len() && self.text.last().is_some_and(|last| !matches!(last.kind, InlineKind::Break)) {
                self.space.get_or_insert_with(|| scope.clone());
            }
            let bytes = run.as_bytes();
            let is_blank = |at: usize| bytes.get(at).is_none_or(|&byte| is_space(byte.into()));
            let end = (0..bytes.len()).find(|&at| is_blank(at) && (bytes[at] != b' ' || is_blank(at + 1)));
            let (run, after) = run.split_at(end.unwrap_or(run.len()));
            if !run.is_empty() {
                self.flush_space();
                self.append(run, scope);
            }
            rest = after;
        }
    }

    fn flush_space(&mut self) {
        if let Some(scope) = self.space.take() {
            self.append(" ", &scope);
        }
    }

    fn append(&mut self, words: &str, scope: &Scope) {
        match self.text.last_mut() {
            Some(Inline { kind: InlineKind::Words(last), marking, link })
                if (*marking, &*link) == (scope.marking, &scope.link) =>
            {
                last.push_str(words);
            }
            _ => self.add(InlineKind::Words(words.into()), scope),
        }
    }

    fn push(&mut self, kind: InlineKind, scope: &Scope) {
        match kind {
            InlineKind::Break => self.space = None,
            _ => self.flush_space(),
        }
        self.add(kind, scope);
    }

    fn add(&mut self, kind: InlineKind, scope: &Scope) {
        self.text.reserve_exact(usize::from(self.text.is_empty()));
        self.text.push(Inline { kind, marking: scope.marking, link: scope.link.clone() });
    }

    fn cut(&mut self) {
        self.space = None;
        if let Some(pieces) = self.pieces.as_mut().filter(|_| !self.text.is_empty()) {
            pieces.push(Piece::Text(std::mem::take(&mut self.text)));
        }
    }
}
