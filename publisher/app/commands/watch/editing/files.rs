//! The three files that the editor may write, as a build found them.

use std::fs;
use std::path::{Path, PathBuf};

use bimpub_bimml::json5::Node;
use bimpub_bimml::memo::Key;
use bimpub_bimml::{Diagnostic, Result};
use bimpub_sheet::{EDITS_FILE, NOTES_FILE};

use super::splice::{Step, Text};
use super::writing::{Replacement, Writing};
use crate::commands::watch::protocol::List;
use crate::disk::paths::{respelt, tidy};
use crate::disk::place_of;

const EMPTY_LIST: &str = "[\n]\n";

/// A file, which need not be there.
#[derive(Clone)]
struct Found {
    path: PathBuf,
    bytes: Option<Vec<u8>>,
}

/// The file of each [`List`].
pub struct Sources {
    home: PathBuf,
    files: [Found; 3],
}

/// The texts of those files, to be read and changed.
pub struct Lists([Text; 3]);

impl Sources {
    /// Reads the project file, and the two beside it.
    pub fn read(home: &Path, project_file: &Path) -> Self {
        let beside = |name: &str| tidy(respelt(home, name.as_ref()));
        let paths = [beside(EDITS_FILE), beside(NOTES_FILE), project_file.to_owned()];
        Self { home: home.to_owned(), files: paths.map(|path| Found { bytes: fs::read(&path).ok(), path }) }
    }

    pub fn digest(&self) -> Key {
        Key::of(&self.files.each_ref().map(|file| &file.bytes))
    }

    pub fn lists(&self) -> Result<Lists> {
        let [edits, notes, views] = self.files.each_ref().map(Found::text);
        Ok(Lists([edits?, notes?, views?]))
    }

    /// What turns the files into these lists.
    pub fn writing(&self, lists: &Lists) -> Result<Writing> {
        let mut replacements = Vec::new();
        for (Found { path, bytes }, new) in self.files.iter().zip(&lists.0) {
            let old = bytes.as_deref().unwrap_or(EMPTY_LIST.as_bytes());
            if bimpub_bimml::decode_text(old.to_vec()) == new.as_str() {
                continue;
            }
            let Ok(old) = str::from_utf8(old) else {
                let error = Diagnostic::error(&place_of(path), "the file is not in UTF-8, and so is not written to");
                return Err(error.hint("save it as UTF-8"));
            };

            let mark =
                if old.starts_with('\u{FEFF}') && !new.as_str().starts_with('\u{FEFF}') { "\u{FEFF}" } else { "" };
            let after = Some([mark, new.as_str()].concat().into_bytes());
            replacements.push(Replacement { path: path.clone(), before: bytes.clone(), after });
        }
        Ok(Writing { home: self.home.clone(), replacements })
    }
}

impl Found {
    fn text(&self) -> Result<Text> {
        let text = self.bytes.clone().map_or_else(|| EMPTY_LIST.to_owned(), bimpub_bimml::decode_text);
        Text::new(&self.path.to_string_lossy(), text)
    }
}

impl Lists {
    /// The file that has a list.
    pub fn file(&self, list: List) -> &Text {
        &self.0[list as usize]
    }

    pub fn file_mut(&mut self, list: List) -> &mut Text {
        &mut self.0[list as usize]
    }

    pub fn entries(&self, list: List) -> Vec<Node> {
        self.file(list).items(path_of(list))
    }

    /// The positions of the entries in which a key has this text.
    pub fn having(&self, list: List, key: &str, text: &str) -> Vec<usize> {
        let entries = self.entries(list).into_iter().enumerate();
        entries.filter(|(_, entry)| text_at(entry, key).as_deref() == Some(text)).map(|(at, _)| at).collect()
    }

    pub fn push(&mut self, list: List, entry: &str) -> Result<()> {
        self.file_mut(list).push(path_of(list), entry)
    }

    pub fn remove(&mut self, list: List, index: usize) -> Result<()> {
        self.file_mut(list).remove(path_of(list), index)
    }

    /// Gives a key of an entry a value, or with none takes it out.
    pub fn set(&mut self, list: List, index: usize, key: &str, value: Option<&Node>) -> Result<()> {
        let path = [path_of(list), &[Step::Item(index)]].concat();
        match value {
            Some(value) => self.file_mut(list).set(&path, key, value),
            None => self.file_mut(list).unset(&path, key),
        }
    }
}

fn path_of(list: List) -> &'static [Step] {
    if list == List::Views { &[Step::Key("views")] } else { &[] }
}

/// The text under a key of an entry.
pub fn text_at(entry: &Node, key: &str) -> Option<String> {
    bimpub_bimml::settings::text(&entry.get(key)?).ok()
}
