//! Word's styles: what each paragraph is for, and how each run is marked (ECMA-376 part 1, §17.7).

use std::collections::BTreeMap;

use super::flow::{Marks, Role};
use super::xml::{Element, Node};

/// Styles may be based on each other in a loop.
const LONGEST_CHAIN: usize = 32;
const DEEPEST_HEADING: i32 = 6;
/// The outline level of text that is no heading.
const BODY_LEVEL: i32 = 9;
/// Letters that stand this many half-points off their line are an index.
const LEAST_RISE: i32 = 4;

/// What stands before the depth in a heading style's name. Word stores the English one, but other programs may not.
#[rustfmt::skip]
const HEADING_NAMES: [&str; 16] = [
    "heading", "заголовок", "überschrift", "titre", "título", "titolo", "kop", "nagłówek", "nadpis", "rubrik",
    "overskrift", "otsikko", "başlık", "标题", "見出し", "제목",
];
/// The names of paragraph styles, in lower case and without spaces.
const ROLES: [(Role, &[&str]); 9] = [
    (Role::Field("title"), &["title", "заголовокдокумента", "titel"]),
    (Role::Field("subtitle"), &["subtitle", "подзаголовок", "untertitel"]),
    (Role::Field("author"), &["author"]),
    (Role::Field("date"), &["date"]),
    (Role::Cover, &["titlepage"]),
    (Role::Caption, &["caption", "tablecaption", "imagecaption", "названиеобъекта", "beschriftung", "légende"]),
    (Role::Code, &["sourcecode", "code", "htmlpreformatted", "preformattedtext", "листинг", "код"]),
    (Role::Quote, &["quote", "intensequote", "blocktext", "quotations", "цитата"]),
    (Role::ContentsHeading, &["tocheading", "contentsheading", "заголовокоглавления"]),
];
const CODE_NAMES: [&str; 5] = ["verbatimchar", "sourcetext", "htmlcode", "htmltypewriter", "htmlkeyboard"];

/// A document's styles by their ids.
#[derive(Default)]
pub struct Styles<'a> {
    by_id: BTreeMap<&'a str, Node<'a, 'a>>,
    /// That of a paragraph which names none.
    usual: Option<&'a str>,
}

/// How a run looks.
#[derive(Clone, Copy, Default)]
pub struct Look<'a> {
    pub marks: Marks,
    pub is_hidden: bool,
    pub font: Option<&'a str>,
}

impl<'a> Styles<'a> {
    /// Takes the root of `styles.xml`.
    pub fn new(root: Node<'a, 'a>) -> Self {
        let is_usual = |style: &Node<'a, 'a>| {
            style.get("type") == Some("paragraph") && matches!(style.get("default"), Some("1" | "true" | "on"))
        };
        let by_id = root.named("style").filter_map(|style| Some((style.get("styleId")?, style))).collect();
        Self { by_id, usual: root.named("style").find(is_usual).and_then(|style| style.get("styleId")) }
    }

    /// The id of the style that a paragraph with these properties has.
    pub fn id_of(&self, properties: Option<Node<'a, 'a>>) -> Option<&'a str> {
        properties.and_then(|properties| properties.value("pStyle")).or(self.usual)
    }

    /// A style, and then those that it is based on.
    pub fn chain(&self, id: Option<&str>) -> Vec<Node<'a, 'a>> {
        let find = |id: Option<&str>| self.by_id.get(id?).copied();
        std::iter::successors(find(id), |style| find(style.value("basedOn"))).take(LONGEST_CHAIN).collect()
    }

    pub fn role(&self, properties: Option<Node<'a, 'a>>) -> Role {
        let id = self.id_of(properties);
        let chain = self.chain(id);
        let own_level = properties.and_then(|properties| properties.number("outlineLvl"));
        if let Some(role) = own_level.and_then(heading) {
            return role;
        }

        let mut may_be_heading = own_level.is_none();
        for style in &chain {
            let level = style.child("pPr").and_then(|properties| properties.number("outlineLvl"));
            match style.value("name").and_then(role_named).or_else(|| level.and_then(heading)) {
                Some(Role::Heading(_)) if !may_be_heading => {}
                Some(role) => return role,
                None => may_be_heading &= level.is_none(),
            }
        }

        // A file may use a built-in style without defining it.
        id.filter(|_| chain.is_empty()).and_then(role_named).unwrap_or_default()
    }

    /// What a style gives to letters, over what they have.
    pub fn styled(&self, id: Option<&str>, mut look: Look<'a>) -> Look<'a> {
        for style in self.chain(id).into_iter().rev() {
            style.child("rPr").into_iter().for_each(|properties| look.apply(properties));
            if style.value("name").is_some_and(|name| CODE_NAMES.contains(&&*folded(name))) {
                look.marks.set("code", true);
            }
        }
        look
    }

    /// The look of a run with these properties, in a paragraph whose letters have `look`.
    pub fn of_run(&self, properties: Option<Node<'a, 'a>>, look: Look<'a>) -> Look<'a> {
        let Some(properties) = properties else { return look };
        let mut look = self.styled(properties.value("rStyle"), look);
        look.apply(properties);
        look
    }
}

impl<'a> Look<'a> {
    fn apply(&mut self, properties: Node<'a, 'a>) {
        const SWITCHES: [(&str, &str); 6] =
            [("b", "strong"), ("i", "em"), ("u", "u"), ("strike", "del"), ("dstrike", "del"), ("highlight", "mark")];

        // A run that is struck once may also say that it is not struck twice.
        let is_struck = properties.is_on("strike");
        for (name, tag) in SWITCHES {
            properties.flag(name).into_iter().for_each(|is_on| self.marks.set(tag, is_on || tag == "del" && is_struck));
        }

        let rise = match (properties.value("vertAlign"), properties.number("position")) {
            (Some("superscript"), _) => Some(LEAST_RISE),
            (Some("subscript"), _) => Some(-LEAST_RISE),
            (Some(_), position) => position.or(Some(0)),
            (None, position) => position,
        };
        if let Some(rise) = rise {
            self.marks.set("sup", rise >= LEAST_RISE);
            self.marks.set("sub", rise <= -LEAST_RISE);
        }

        self.is_hidden = properties.flag("vanish").unwrap_or(self.is_hidden);
        self.font = properties.child("rFonts").and_then(|fonts| fonts.get("ascii")).or(self.font);
    }
}

fn folded(name: &str) -> String {
    name.to_lowercase().replace(' ', "")
}

/// The heading of an outline level, which counts from 0.
fn heading(level: i32) -> Option<Role> {
    (0..BODY_LEVEL).contains(&level).then(|| Role::Heading((level + 1).min(DEEPEST_HEADING) as u8))
}

fn role_named(name: &str) -> Option<Role> {
    let name = folded(name);
    let depth = HEADING_NAMES.iter().find_map(|start| name.strip_prefix(start)?.parse::<u8>().ok());
    match depth {
        Some(depth) => heading(i32::from(depth) - 1),
        None => ROLES.iter().find(|(_, names)| names.contains(&&*name)).map(|&(role, _)| role),
    }
}
