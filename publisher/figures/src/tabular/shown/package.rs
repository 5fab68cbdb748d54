//! The parts of an XLSX file. They are read here since `calamine` gives neither raised text nor hidden rows.

use std::collections::BTreeMap;

use bimpub_bimml::container::{Archive, path_beside};
use bimpub_bimml::{Diagnostic, Place, Result, decode_text, list_some, suggestion};
use roxmltree::{Document, Node};

use super::super::area::Area;
use super::super::workbook::{other_format, unreadable};

const LARGEST_PART: u64 = 128 << 20;

/// The XML of a workbook, with its list of sheets.
pub struct Package {
    pub file: Place,
    /// By their paths in lower case.
    parts: BTreeMap<String, String>,
    sheets: Vec<Listed>,
    /// The paths of the shared strings and of the styles, by the ends of their kinds of relationship.
    related: BTreeMap<String, String>,
    /// The formula of each defined name.
    names: Vec<(String, String)>,
    pub counts_from_1904: bool,
}

struct Listed {
    name: String,
    path: String,
    is_visible: bool,
}

/// The children of an element that have this name, in any namespace.
pub fn children<'a, 'x>(node: Node<'a, 'x>, name: &'static str) -> impl Iterator<Item = Node<'a, 'x>> {
    node.children().filter(move |child| child.tag_name().name() == name)
}

/// The `item`s in each `list` of an element.
pub fn listed<'a, 'x>(
    node: Node<'a, 'x>,
    list: &'static str,
    item: &'static str,
) -> impl Iterator<Item = Node<'a, 'x>> {
    children(node, list).flat_map(move |list| children(list, item))
}

/// Whether an attribute is there, and true.
pub fn is_set(node: Node, name: &str) -> bool {
    matches!(node.attribute(name), Some("1" | "true"))
}

impl Package {
    pub fn open(bytes: &[u8], file: &Place) -> Result<Self> {
        let (mut archive, mut entries) = Archive::open(bytes, file)?;
        entries.retain(|entry| [".xml", ".rels"].iter().any(|end| entry.name.to_lowercase().ends_with(end)));
        if entries.iter().any(|entry| entry.size > LARGEST_PART) {
            let cause = format!("a sheet of the workbook is larger than the limit of {} MiB", LARGEST_PART >> 20);
            return Err(Diagnostic::error(file, cause).hint("copy the table into a workbook of its own"));
        }

        let paths = entries.iter().map(|entry| entry.name.to_lowercase().replace('\\', "/"));
        let parts = paths.zip(archive.unpack(&entries)?.into_iter().map(decode_text)).collect();
        let bare = Self {
            file: file.clone(),
            parts,
            sheets: Vec::new(),
            related: BTreeMap::new(),
            names: Vec::new(),
            counts_from_1904: false,
        };
        bare.with_contents()
    }

    fn with_contents(self) -> Result<Self> {
        let main = self.parts.keys().find(|path| path.ends_with("workbook.xml"));
        let main = main.ok_or_else(|| other_format(&self.file))?;

        let mut targets = BTreeMap::new();
        let mut related = BTreeMap::new();
        let relationships = self.xml(&main.replace("workbook.xml", "_rels/workbook.xml.rels"))?;
        for relationship in children(relationships.root_element(), "Relationship") {
            let value = |name| relationship.attribute(name).unwrap_or_default();
            let target = value("Target").to_lowercase();
            let path = target.strip_prefix('/').map_or_else(|| path_beside(main, &target), |path| Ok(path.into()));
            let Ok(path) = path else { continue };
            let kind = value("Type").rsplit('/').next().unwrap_or_default();
            if kind == "worksheet" {
                targets.insert(value("Id"), path);
            } else {
                related.insert(kind.to_owned(), path);
            }
        }

        let workbook = self.xml(main)?;
        let root = workbook.root_element();
        let sheet = |node: Node| {
            let id = node.attributes().find(|attribute| attribute.name() == "id")?.value();
            let is_visible = node.attribute("state").is_none_or(|state| state == "visible");
            Some(Listed { name: node.attribute("name")?.into(), path: targets.get(id)?.clone(), is_visible })
        };
        let name = |node: Node| Some((node.attribute("name")?.into(), node.text()?.into()));

        let sheets = listed(root, "sheets", "sheet").filter_map(sheet).collect();
        let names = listed(root, "definedNames", "definedName").filter_map(name).collect();
        let counts_from_1904 = children(root, "workbookPr").any(|settings| is_set(settings, "date1904"));
        Ok(Self { sheets, related, names, counts_from_1904, ..self })
    }

    fn xml(&self, path: &str) -> Result<Document<'_>> {
        let text = self.parts.get(path).ok_or_else(|| unreadable(&self.file, format!("it has no `{path}`")))?;
        bimpub_svg_in::check_xml(self.file.file_name().unwrap_or_default(), text)?;
        Document::parse(text).map_err(|error| unreadable(&self.file, error))
    }

    /// The part of this kind, such as `styles`, if the workbook has one.
    pub fn related(&self, kind: &str) -> Result<Option<Document<'_>>> {
        self.related.get(kind).filter(|path| self.parts.contains_key(*path)).map(|path| self.xml(path)).transpose()
    }

    /// The number and the name of each visible sheet that holds anything.
    pub fn filled_sheets(&self) -> Result<Vec<(usize, String)>> {
        let mut names = Vec::new();
        for (sheet, number) in self.sheets.iter().filter(|sheet| sheet.is_visible).zip(1..) {
            let xml = self.xml(&sheet.path)?;
            if xml.descendants().any(|node| node.tag_name().name() == "c" && node.has_children()) {
                names.push((number, sheet.name.clone()));
            }
        }
        Ok(names)
    }

    /// The sheet with this name or number, or else the only one that holds anything. `#2` is surely a number.
    pub fn sheet(&self, wanted: Option<&str>) -> Result<Document<'_>> {
        let visible = || self.sheets.iter().filter(|sheet| sheet.is_visible);
        let only;
        let wanted = match wanted {
            Some(wanted) => wanted,
            None => {
                only = self.only_sheet()?;
                &only
            }
        };

        let named = self.sheets.iter().find(|sheet| sheet.name.trim().to_lowercase() == wanted.trim().to_lowercase());
        let numbered = || visible().nth(wanted.trim_start_matches('#').parse::<usize>().ok()?.checked_sub(1)?);
        let sheet = named.or_else(numbered).ok_or_else(|| {
            let hint = suggestion(wanted, visible().map(|sheet| sheet.name.as_str()));
            Diagnostic::error(&self.file, format!("the workbook has no sheet `{wanted}`")).hint(hint)
        })?;
        self.xml(&sheet.path)
    }

    fn only_sheet(&self) -> Result<String> {
        match self.filled_sheets()?.as_slice() {
            [] => Err(Diagnostic::error(&self.file, "the workbook is empty").hint("fill a sheet, or leave it out")),
            [(_, only)] => Ok(only.clone()),
            several => {
                let names = list_some(several.iter().map(|(_, name)| format!("`{name}`")));
                Err(Diagnostic::error(&self.file, format!("the workbook has tables on the sheets {names}"))
                    .hint(format!("choose one with `?sheet={}` after the file's name", several[0].1)))
            }
        }
    }

    /// The sheet and the cells that a defined name stands for.
    pub fn named_area(&self, wanted: &str) -> Option<(String, Area)> {
        let (_, formula) = self.names.iter().find(|(name, _)| name.to_lowercase() == wanted.to_lowercase())?;
        let (sheet, cells) = formula.rsplit_once('!')?;
        let unquoted = sheet.strip_prefix('\'').and_then(|rest| rest.strip_suffix('\''));
        Some((unquoted.map_or_else(|| sheet.into(), |name| name.replace("''", "'")), Area::parse(cells)?))
    }
}
