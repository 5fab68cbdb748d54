//! The infotext of one element or cell, as it is being written.

use bimpub_bimml::{infotext_argument, is_tag_letter};

use super::shield::{hidden, unshield};

/// A writer of infotext, which keeps track of the tags that are open.
#[derive(Default)]
pub struct Line {
    /// The infotext so far, in which values are still shielded.
    text: String,
    /// The words alone.
    pub plain: String,
    open: Vec<Open>,
    /// Where the opening tags that the text ends with start.
    opening: Option<usize>,
    /// The tag whose `\^` the text ends with.
    closed: Option<&'static str>,
    has_object: bool,
}

struct Open {
    /// What closes it: the name of an HTML element, or of a piece of Markdown.
    key: String,
    /// Its tag of infotext, which is absent where it does nothing to the text.
    tag: Option<&'static str>,
    start: usize,
    end: usize,
}

impl Line {
    /// Whether nothing in it would show: it has no words, pictures, references or marks of footnotes.
    pub fn is_blank(&self) -> bool {
        !self.has_object && self.plain.trim_ascii().is_empty()
    }

    /// Whether not even a tag has been written.
    pub fn is_untouched(&self) -> bool {
        self.text.trim_ascii().is_empty()
    }

    /// Adds plain words, with backslashes escaped and line feeds made spaces.
    pub fn words(&mut self, words: &str) {
        let Some(first) = words.chars().next() else { return };
        let first = hidden(first).unwrap_or(first);
        // A space after an opening tag would belong to the tag.
        if let Some(start) = self.opening.filter(|_| first.is_ascii_whitespace()) {
            self.text.insert(start, ' ');
            self.open.iter_mut().filter(|open| open.start >= start).for_each(|open| open.start += 1);
        }
        // A letter right after `\^` would be read as the name of the closed tag, so that name is written out.
        self.text.push_str(self.closed.take().filter(|_| is_tag_letter(first)).unwrap_or_default());
        self.opening = None;
        self.plain.push_str(words);
        match words.contains(['\\', '\n']) {
            true => self.text.push_str(&words.replace('\\', "\\\\").replace('\n', " ")),
            false => self.text.push_str(words),
        }
    }

    /// Opens a tag that `close(key)` will end. With no `tag`, it writes nothing and only remembers the key.
    pub fn open(&mut self, key: &str, tag: Option<&'static str>, argument: Option<&str>) {
        let start = self.text.len();
        if let Some(tag) = tag {
            self.closed = None;
            self.opening.get_or_insert(start);
            self.text.extend(["\\", tag, " "]);
            self.text.extend(argument.map(|argument| infotext_argument(&unshield(argument)) + " "));
        }
        self.open.push(Open { key: key.into(), tag, start, end: self.text.len() });
    }

    /// Closes what `key` opened, and all that has been opened since. A tag with nothing in it is taken back, and then
    /// the answer is false.
    pub fn close(&mut self, key: &str) -> bool {
        let at = self.open.iter().rposition(|open| open.key == key);
        at.is_none_or(|at| self.close_from(at))
    }

    fn close_from(&mut self, at: usize) -> bool {
        let mut has_text = true;
        for open in self.open.split_off(at).into_iter().rev().filter(|open| open.tag.is_some()) {
            has_text = open.end < self.text.len();
            if has_text {
                self.text.push_str("\\^");
                (self.closed, self.opening) = (open.tag, None);
            } else {
                self.text.truncate(open.start);
                self.opening.take_if(|start| *start >= open.start);
            }
        }
        has_text
    }

    /// Writes a whole command, such as `\image`. `arguments` are written as they are, each after a space.
    pub fn command(&mut self, name: &'static str, arguments: &[String]) {
        self.text.extend(["\\", name]);
        self.text.extend(arguments.iter().flat_map(|argument| [" ", argument.as_str()]));
        self.text.push_str("\\^");
        (self.closed, self.opening) = (Some(name), None);
        self.has_object |= name != "xbr";
    }

    /// Adds a line break, unless nothing stands before it.
    pub fn line_break(&mut self) {
        if !self.is_blank() {
            self.command("xbr", &[]);
            self.plain.push(' ');
        }
    }

    /// Whether any of these keys is open.
    pub fn is_in(&self, keys: &[&str]) -> bool {
        self.open.iter().any(|open| keys.contains(&&*open.key))
    }

    /// Whether nothing has been written since its start or since a line break.
    pub fn is_fresh(&self) -> bool {
        self.is_untouched() || self.closed == Some("xbr")
    }

    /// Closes the open tags, and gives the infotext without outer spaces or line breaks at its end.
    pub fn finish(mut self) -> String {
        self.close_from(0);
        self.text.trim_ascii().trim_end_matches("\\xbr\\^").into()
    }
}
