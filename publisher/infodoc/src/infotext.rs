//! The tags of infotext (BimML §14.6–14.9).

use std::ops::Range;

use bimpub_bimml::{FormKind, Infodoc, Place, TextElement, infotext_argument, is_tag_letter};

/// Tags whose arguments run to their closing tag.
const COMMANDS: [&str; 6] = ["insert", "image", "xmath", "xref", "xnote", "xbr"];
/// Tags that have one argument before their text.
const WITH_ARGUMENT: [&str; 2] = ["xlink", "xlang"];

/// A piece of infotext: plain words, the start or the end of a tag, a whole command, or a value to look up.
#[derive(Clone, Debug, PartialEq)]
pub enum Token<'a> {
    Words(&'a str),
    Open(&'a str, Option<String>),
    Close,
    Command(&'a str, Vec<Argument>),
    /// The path of a `\@`.
    Value(&'a str),
    /// What is wrong here. The tokens around it make the best of it.
    Fault(String),
}

/// One argument of a command such as `\image`.
#[derive(Clone, Debug, PartialEq)]
pub enum Argument {
    Word(String),
    /// A key such as `-page`, without its `-`.
    Key(String),
}

/// The tokens of a text, with the bytes that each stands for.
pub fn tokens(text: &str) -> Vec<(Token<'_>, Range<usize>)> {
    let mut scanner = Scanner { text, at: 0, open: Vec::new(), faults: Vec::new() };
    let mut tokens = Vec::new();
    while scanner.at < text.len() {
        let start = scanner.at;
        let token = scanner.token();
        tokens.extend(token.map(|token| (token, start..scanner.at)));
        tokens.extend(scanner.faults.drain(..).map(|fault| (Token::Fault(fault), start..start)));
    }
    let unclosed = |name| (Token::Fault(format!("the tag `\\{name}` is not closed")), text.len()..text.len());
    tokens.extend(scanner.open.into_iter().map(unclosed));
    tokens
}

/// Replaces the tokens that `replacement` has other infotext for, in an element's text and cells.
pub fn rewrite(element: &mut TextElement, mut replacement: impl FnMut(&Token) -> Option<String>) {
    let cells = match element.form.as_mut().map(|form| &mut form.kind) {
        Some(FormKind::Table(table)) => &mut table.rows[..],
        _ => &mut [],
    };
    let texts = cells.iter_mut().flatten().map(|cell| &mut cell.text).chain([&mut element.text]);
    for text in texts.filter(|text| text.contains('\\')) {
        let changes = tokens(text).into_iter().filter_map(|(token, range)| Some((range, replacement(&token)?)));
        for (range, new) in changes.collect::<Vec<_>>().into_iter().rev() {
            text.replace_range(range, &new);
        }
    }
}

/// Shows `new_name` what each `\image` calls its picture, and where. It gives another name, or none.
pub fn rename_pictures(doc: &mut Infodoc, mut new_name: impl FnMut(&str, &Place) -> Option<String>) {
    let may_have_one = |element: &&mut TextElement| {
        element.text.contains("\\image")
            || matches!(element.form.as_ref().map(|form| &form.kind), Some(FormKind::Table(_)))
    };
    for element in doc.elements.iter_mut().filter(may_have_one) {
        let place = element.place.clone();
        rewrite(element, |token| {
            let Token::Command("image", arguments) = token else { return None };
            let (Argument::Word(name), keys) = arguments.split_first()? else { return None };
            Some(command("image", &[&[Argument::Word(new_name(name, &place)?)], keys].concat()))
        });
    }
}

/// The infotext of a command, which any text may follow.
pub fn command(name: &str, arguments: &[Argument]) -> String {
    let written = arguments.iter().map(|argument| match argument {
        Argument::Word(word) => format!(" {}", infotext_argument(word)),
        Argument::Key(key) => format!(" -{key}"),
    });
    format!("\\{name}{}\\^{name}", written.collect::<String>())
}

/// A text without its tags, commands and values, and with single spaces.
pub fn bare_words(text: &str) -> String {
    let words = tokens(text).into_iter().map(|(token, _)| if let Token::Words(words) = token { words } else { "" });
    words.collect::<String>().split_whitespace().collect::<Vec<_>>().join(" ")
}

struct Scanner<'a> {
    text: &'a str,
    at: usize,
    open: Vec<&'a str>,
    faults: Vec<String>,
}

impl<'a> Scanner<'a> {
    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    fn take_while(&mut self, belongs: impl Fn(char) -> bool) -> &'a str {
        let rest = self.rest();
        let length = rest.find(|letter| !belongs(letter)).unwrap_or(rest.len());
        self.at += length;
        &rest[..length]
    }

    fn eat(&mut self, start: &str) -> bool {
        let is_there = self.rest().starts_with(start);
        self.at += if is_there { start.len() } else { 0 };
        is_there
    }

    fn skip_spaces(&mut self) {
        self.take_while(|letter| letter.is_ascii_whitespace());
    }

    fn token(&mut self) -> Option<Token<'a>> {
        if !self.eat("\\") {
            return Some(Token::Words(self.take_while(|letter| letter != '\\')));
        }
        if self.eat("\\") {
            return Some(Token::Words("\\"));
        }
        if self.eat("@") {
            return Some(self.value());
        }
        if self.eat("^") {
            let name = self.open.pop();
            self.closing_name(name);
            return name.map(|_| Token::Close);
        }
        let name = self.take_while(is_tag_letter);
        if name.is_empty() {
            self.faults.push("a `\\` starts no tag, and is shown as it is".into());
            return Some(Token::Words("\\"));
        }
        self.skip_spaces();
        if COMMANDS.contains(&name) {
            return Some(self.command(name));
        }
        let argument = WITH_ARGUMENT.contains(&name).then(|| self.word());
        self.skip_spaces();
        self.open.push(name);
        Some(Token::Open(name, argument))
    }

    fn value(&mut self) -> Token<'a> {
        self.skip_spaces();
        let path = self.take_while(|letter| is_tag_letter(letter) || matches!(letter, '.' | '№'));
        let kept = path.trim_end_matches('.');
        self.at -= path.len() - kept.len();
        Token::Value(kept)
    }

    /// Text may follow a whole name at once.
    fn closing_name(&mut self, open: Option<&str>) {
        let Some(open) = open else {
            let given = self.take_while(is_tag_letter);
            return self.faults.push(format!("`\\^{given}` closes no tag"));
        };
        let given = if self.eat(open) { open } else { self.take_while(is_tag_letter) };
        if !open.starts_with(given) {
            self.faults.push(format!("`\\^{given}` closes the tag `\\{open}`, whose name starts otherwise"));
        }
    }

    fn command(&mut self, name: &'a str) -> Token<'a> {
        let mut arguments = Vec::new();
        while !self.rest().is_empty() && !self.rest().starts_with("\\^") {
            let is_key = self.eat("-");
            let word = self.word();
            arguments.push(if is_key { Argument::Key(word) } else { Argument::Word(word) });
            self.skip_spaces();
        }
        match self.eat("\\^") {
            true => self.closing_name(Some(name)),
            false => self.faults.push(format!("the tag `\\{name}` is not closed")),
        }
        Token::Command(name, arguments)
    }

    fn word(&mut self) -> String {
        let is_quoted = self.eat("\"");
        let mut word = String::new();
        while let Some(letter) = self.rest().chars().next() {
            if !is_quoted && (letter.is_ascii_whitespace() || self.rest().starts_with("\\^")) {
                break;
            }
            self.at += letter.len_utf8();
            match letter {
                '"' if is_quoted => break,
                '\\' if self.eat("\\") => word.push('\\'),
                '\\' if self.eat("\"") => word.push('"'),
                _ => word.push(letter),
            }
        }
        word
    }
}
