//! Changes JSON5 text in place. Its comments, its order and the layout of all that stays are kept.

use std::ops::Range;

use bimpub_bimml::json5::{self, Kind, Node};
use bimpub_bimml::{Place, Result, Source};

const INDENT: &str = "  ";
const LINE_ENDS: [char; 4] = ['\n', '\r', '\u{2028}', '\u{2029}'];

/// A step from a value to one inside it.
#[derive(Clone, Copy)]
pub enum Step {
    Key(&'static str),
    /// A lone value stands for a list of it.
    Item(usize),
}

/// A valid JSON5 text.
#[derive(Clone)]
pub struct Text {
    name: String,
    text: String,
    root: Node,
}

/// An object on one line.
pub fn entry(members: &[(&str, Node)]) -> String {
    let members = Vec::from_iter(members.iter().map(|(key, value)| format!("{key}: {}", spelt(value))));
    format!("{{ {} }}", members.join(", "))
}

fn spelt(value: &Node) -> String {
    match value.items() {
        Ok(items) => format!("[{}]", Vec::from_iter(items.iter().map(spelt)).join(", ")),
        Err(_) => value.raw().to_owned(),
    }
}

impl Text {
    /// `name` is what messages call its file, and is not empty.
    pub fn new(name: &str, text: String) -> Result<Self> {
        let root = json5::parse(&Source::new(name, text.clone()))?;
        Ok(Self { name: name.to_owned(), text, root })
    }

    pub fn as_str(&self) -> &str {
        &self.text
    }

    /// The value at the end of a path, unless it is `null`.
    pub fn get(&self, path: &[Step]) -> Option<Node> {
        let inner = |node: Node, step: &Step| match *step {
            Step::Key(key) => node.get(key),
            Step::Item(at) => listed(node).into_iter().nth(at),
        };
        path.iter().try_fold(self.root.clone(), inner).filter(|node| node.kind() != Kind::Null)
    }

    /// The items of the list at a path.
    pub fn items(&self, path: &[Step]) -> Vec<Node> {
        self.get(path).map(listed).unwrap_or_default()
    }

    /// Adds an item to the end of the list at a path, which is made if it is not there.
    pub fn push(&mut self, path: &[Step], item: &str) -> Result<()> {
        self.make_list(path)?;
        let list = self.container(path)?;
        self.append(&list, item)
    }

    /// Takes an item out of the list at a path.
    pub fn remove(&mut self, path: &[Step], index: usize) -> Result<()> {
        self.make_list(path)?;
        let list = self.container(path)?;
        self.cut(&list, index)
    }

    /// Gives a key of the object at a path a value.
    pub fn set(&mut self, path: &[Step], key: &str, value: &Node) -> Result<()> {
        let object = self.container(path)?;
        match object.get(key) {
            Some(old) => self.replace(&[(span(&old), spelt(value))]),
            None => self.append(&object, &format!("{key}: {}", spelt(value))),
        }
    }

    /// Takes a key out of the object at a path, if that has it.
    pub fn unset(&mut self, path: &[Step], key: &str) -> Result<()> {
        loop {
            let object = self.container(path)?;
            let Some(index) = object.entries()?.position(|(name, _)| name == key) else { return Ok(()) };
            self.cut(&object, index)?;
        }
    }

    fn container(&self, path: &[Step]) -> Result<Node> {
        let found = self.get(path).filter(|node| matches!(node.kind(), Kind::List | Kind::Object));
        found.ok_or_else(|| self.root.error("this file has no such entry").hint("change the file in a text editor"))
    }

    fn make_list(&mut self, path: &[Step]) -> Result<()> {
        match (self.get(path), path.split_last()) {
            (Some(list), _) if list.kind() == Kind::List => Ok(()),
            (Some(lone), _) => self.replace(&[(span(&lone), format!("[{}]", lone.raw()))]),
            (None, Some((Step::Key(key), object))) => self.set(object, key, &Node::list([0; 0])),
            (None, _) => self.replace(&[(span(&self.root), "[]".into())]),
        }
    }

    /// Where the items or the members of a container stand, without their commas.
    fn children(&self, container: &Node) -> Vec<Range<usize>> {
        let of_object = |_| container.entries().into_iter().flatten().map(|(_, value)| value).collect();
        let values: Vec<Node> = container.items().unwrap_or_else(of_object);

        let mut next = span(container).start + 1;
        let child = |value: &Node| {
            let own = blank_end(&self.text, next)..span(value).end;
            next = self.comma_after(own.end).map_or(own.end, |comma| comma + 1);
            own
        };
        values.iter().map(child).collect()
    }

    /// The new child gets a line of its own where the closing bracket has one, or where it is the first of a list.
    fn append(&mut self, container: &Node, child: &str) -> Result<()> {
        let Range { start: open, end } = span(container);
        let close = end - 1;
        let last = self.children(container).pop();
        let comma = last.as_ref().and_then(|last| self.comma_after(last.end));
        let newline = if self.text.contains("\r\n") { "\r\n" } else { "\n" };
        let outer = self.indent_at(open).to_owned();

        let closing_line = self.line_start(close);
        let has_own_line = closing_line > open && self.text[closing_line..close].trim().is_empty();
        let insertions = match last {
            _ if has_own_line => {
                let model = last.as_ref().filter(|last| self.line_start(last.start) > open);
                let indent = model.map_or(outer + INDENT, |last| self.indent_at(last.start).to_owned());
                let lacking = last.filter(|_| comma.is_none()).map(|last| (last.end, ",".to_owned()));
                lacking.into_iter().chain([(closing_line, format!("{indent}{child},{newline}"))]).collect()
            }
            Some(last) => vec![(last.end, format!(", {child}"))],
            None => vec![(close, format!("{newline}{outer}{INDENT}{child},{newline}{outer}"))],
        };
        self.replace(&Vec::from_iter(insertions.into_iter().map(|(at, text)| (at..at, text))))
    }

    /// Removes a child with its comma, and its line if nothing else is on that.
    fn cut(&mut self, container: &Node, index: usize) -> Result<()> {
        let children = self.children(container);
        let Some(child) = children.get(index).cloned() else { return Ok(()) };
        let own_comma = self.comma_after(child.end);

        // A comment may stand between the child and its comma.
        let adjoining = own_comma.filter(|&comma| self.text[child.end..comma].trim().is_empty());
        let end = adjoining.map_or(child.end, |comma| comma + 1);
        let spaces_end = self.text.len() - self.text[end..].trim_start_matches([' ', '\t']).len();
        let line_start = self.line_start(child.start);
        let opens_line = self.text[line_start..child.start].trim().is_empty();
        let line_end = ["\r\n", "\n"].into_iter().find(|ending| self.text[spaces_end..].starts_with(ending));
        let previous = index.checked_sub(1).map(|before| children[before].end);

        let removed = match (line_end, previous) {
            (Some(ending), _) if opens_line => line_start..spaces_end + ending.len(),
            (_, Some(previous)) if own_comma.is_none() && self.text[previous..child.start].trim() == "," => {
                previous..child.end
            }
            _ => child.start..spaces_end,
        };
        let stray = own_comma.filter(|_| adjoining.is_none()).map(|comma| comma..comma + 1);
        self.replace(&Vec::from_iter([removed].into_iter().chain(stray).map(|range| (range, String::new()))))
    }

    /// The ranges ascend, and do not overlap.
    fn replace(&mut self, changes: &[(Range<usize>, String)]) -> Result<()> {
        let mut text = self.text.clone();
        changes.iter().rev().for_each(|(range, new)| text.replace_range(range.clone(), new));
        *self = Self::new(&self.name, text)?;
        Ok(())
    }

    fn comma_after(&self, end: usize) -> Option<usize> {
        Some(blank_end(&self.text, end)).filter(|&at| self.text[at..].starts_with(','))
    }

    fn line_start(&self, at: usize) -> usize {
        self.text[..at].rfind('\n').map_or(0, |end| end + 1)
    }

    fn indent_at(&self, at: usize) -> &str {
        let line = &self.text[self.line_start(at)..at];
        &line[..line.len() - line.trim_start_matches([' ', '\t']).len()]
    }
}

fn listed(node: Node) -> Vec<Node> {
    node.items().unwrap_or_else(|_| Vec::from_iter(Some(node).filter(|node| node.kind() != Kind::Null)))
}

fn span(node: &Node) -> Range<usize> {
    let start = if let Place::Offset(_, offset) = node.place() { offset } else { 0 };
    start..start + node.raw().len()
}

/// Skips spaces and comments.
fn blank_end(text: &str, at: usize) -> usize {
    let mut rest = &text[at..];
    loop {
        rest = rest.trim_start_matches(|letter: char| letter.is_whitespace() || letter == '\u{FEFF}');
        rest = match (rest.strip_prefix("//"), rest.strip_prefix("/*")) {
            (Some(comment), _) => &comment[comment.find(LINE_ENDS).unwrap_or(comment.len())..],
            (_, Some(comment)) => comment.split_once("*/").map_or("", |(_, after)| after),
            _ => return text.len() - rest.len(),
        };
    }
}
