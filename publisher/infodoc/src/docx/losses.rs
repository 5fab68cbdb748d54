//! What a Word file has and a document cannot. Each kind is named once, with the words that it first stands after.

use std::collections::BTreeMap;

use bimpub_bimml::{Diagnostic, Diagnostics, Place};

/// A message quotes this many characters of the text before a loss.
const QUOTED: usize = 40;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Loss {
    Changes,
    Comments,
    Hidden,
    Margins,
    Chart,
    Shape,
    TextBox,
    Object,
    AbsentPicture,
    Cropping,
    InnerTable,
    Chunk,
    Equation,
    OldEquation,
    OtherList,
    NumberFormat,
    Symbol,
    AbsentNote,
    FileLink,
}

impl Loss {
    /// The cause and the hint.
    fn words(self) -> (&'static str, &'static str) {
        const AS_PICTURE: &str = "in Word, cut it and paste it back as a PNG picture";
        match self {
            Self::Changes => ("tracked changes are read as accepted", "accept or reject them in Word"),
            Self::Comments => ("comments are left out", "resolve and delete them in Word"),
            Self::Hidden => ("hidden text is left out", "show or delete it in Word"),
            Self::Margins => (
                "headers and footers are left out, with any frame in them",
                "the pages get the set's frame; the document's fields in the project fill its title block",
            ),
            Self::Chart => ("a chart or a diagram is left out", AS_PICTURE),
            Self::Shape => ("a drawn shape is left out", AS_PICTURE),
            Self::TextBox => ("the text of a text box follows its paragraph", "move it into the text in Word"),
            Self::Object => (
                "an embedded object, such as an old equation, is shown only as its picture",
                "in Word, convert an old equation to Office Math",
            ),
            Self::AbsentPicture => ("a picture that is not stored in the file is left out", "embed it in Word"),
            Self::Cropping => ("a cropped or turned picture is shown whole and upright", AS_PICTURE),
            Self::InnerTable => ("a table in a cell becomes lines of that cell", "merge cells in its place"),
            Self::Chunk => ("an inserted file is left out", "open the document in Word, and save it again"),
            Self::Equation => {
                ("an equation cannot be set, and is shown as its TeX", "write it with more usual signs in Word")
            }
            Self::OldEquation => ("an `EQ` field is shown as its code", "write it as an equation in Word"),
            Self::OtherList => ("an index is left out", "its page numbers would be Word's"),
            Self::NumberFormat => {
                ("a list's kind of numbers is shown as 1, 2, 3", "use digits, letters or Roman numerals")
            }
            Self::Symbol => ("a character of a picture font is shown as �", "type it in an ordinary font"),
            Self::AbsentNote => ("the mark of a note that has no text is left out", "delete the mark in Word"),
            Self::FileLink => ("a link to a file keeps only its words", "link to the web or to a bookmark"),
        }
    }
}

#[derive(Default)]
pub struct Losses {
    /// How often each has been met, and after which words first.
    met: BTreeMap<Loss, (usize, String)>,
    /// The end of the text that has been read.
    recent: String,
}

impl Losses {
    /// Remembers words as the latest.
    pub fn pass(&mut self, words: &str) {
        self.recent.push_str(words);
        let start = self.recent.char_indices().rev().nth(QUOTED).map_or(0, |(at, _)| at);
        self.recent.drain(..start);
    }

    pub fn add(&mut self, loss: Loss) {
        self.met.entry(loss).or_insert_with(|| (0, self.recent.clone())).0 += 1;
    }

    pub fn report(self, place: &Place, diagnostics: &mut Diagnostics) {
        for (loss, (count, before)) in self.met {
            let (cause, hint) = loss.words();
            let before = Vec::from_iter(before.split_whitespace()).join(" ");
            let spot = match count {
                _ if before.is_empty() => String::new(),
                1 => format!(" (after `{before}`)"),
                _ => format!(" ({count} places, the first after `{before}`)"),
            };
            diagnostics.push(Diagnostic::warning(place, format!("{cause}{spot}")).hint(hint));
        }
    }
}
