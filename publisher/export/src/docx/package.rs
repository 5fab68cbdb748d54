//! The parts of a Word file, their types, and the relationships between them (ECMA-376 part 2).

use std::collections::BTreeMap;
use std::sync::Arc;

use bimpub_bimml::Result;
use bimpub_bimml::container::Packed;
use bimpub_infodoc::content::Content;
use bimpub_infodoc::docx::is_carried_field;

use super::markup::{Tag, tag};

const OFFICE: &str = "http://schemas.openxmlformats.org/officeDocument/2006";
const PACKAGE: &str = "http://schemas.openxmlformats.org/package/2006";
const MEDIA_TYPES: [(&str, &str); 5] = [
    ("rels", "application/vnd.openxmlformats-package.relationships+xml"),
    ("xml", "application/xml"),
    ("png", "image/png"),
    ("jpeg", "image/jpeg"),
    ("svg", "image/svg+xml"),
];

/// The file under way.
#[derive(Default)]
pub struct Package {
    files: Packed,
    /// The type of each XML part.
    types: Vec<Tag>,
    /// The name of each picture.
    media: BTreeMap<Arc<[u8]>, String>,
    /// Those of the part under way.
    pub relationships: Relationships,
    /// Drawings and bookmarks have ids that are unique in the file.
    last_id: usize,
}

/// The id of each relationship of one part, by its type and its target.
#[derive(Default)]
pub struct Relationships(BTreeMap<(String, String), String>);

impl Relationships {
    /// Gives the id of a relationship whose type ends in `kind`.
    pub fn add(&mut self, kind: &str, target: &str) -> String {
        self.add_typed(format!("{OFFICE}/relationships/{kind}"), target)
    }

    fn add_typed(&mut self, kind: String, target: &str) -> String {
        let next = format!("rId{}", self.0.len() + 1);
        self.0.entry((kind, target.into())).or_insert(next).clone()
    }

    fn into_file(self) -> Vec<u8> {
        let all = self.0.into_iter().map(|((kind, target), id)| {
            let relationship = tag("Relationship").set("Id", id).set("Type", &kind).set("Target", target);
            if kind.ends_with("/hyperlink") { relationship.set("TargetMode", "External") } else { relationship }
        });
        tag("Relationships").set("xmlns", format!("{PACKAGE}/relationships")).with_all(all).into_file()
    }
}

impl Package {
    pub fn next_id(&mut self) -> usize {
        self.last_id += 1;
        self.last_id
    }

    /// Stores a picture once, and gives the id that the part under way calls it by.
    pub fn picture(&mut self, bytes: Arc<[u8]>, extension: &str) -> String {
        let next = format!("media/image{}.{extension}", self.media.len() + 1);
        let name = self.media.entry(bytes.clone()).or_insert(next);
        self.files.insert(&format!("word/{name}"), bytes);
        self.relationships.add("image", name)
    }

    /// Stores `word/NAME.xml` with its own relationships, and gives the id that the part under way calls it by.
    pub fn add_part(&mut self, name: &str, kind: &str, root: Tag, own: Relationships) -> String {
        self.store_in_word(name, kind, root, own);
        self.relationships.add(kind, &format!("{name}.xml"))
    }

    fn store_in_word(&mut self, name: &str, kind: &str, root: Tag, own: Relationships) {
        self.store(&format!("word/{name}.xml"), &format!("officedocument.wordprocessingml.{kind}"), root);
        if !own.0.is_empty() {
            self.files.insert(&format!("word/_rels/{name}.xml.rels"), own.into_file().into());
        }
    }

    fn store(&mut self, path: &str, kind: &str, root: Tag) {
        let kind = format!("application/vnd.openxmlformats-{kind}+xml");
        self.types.push(tag("Override").set("PartName", format!("/{path}")).set("ContentType", kind));
        self.files.insert(path, root.into_file().into());
    }

    /// Adds the main part and the properties, and packs all. No part has a date, so the bytes are always the same.
    pub fn finish(mut self, document: Tag, content: &Content) -> Result<Vec<u8>> {
        let own = std::mem::take(&mut self.relationships);
        self.store_in_word("document", "document.main", document, own);
        self.store("docProps/core.xml", "package.core-properties", core_properties(content));
        self.store("docProps/custom.xml", "officedocument.custom-properties", custom_properties(content));

        let mut top = Relationships::default();
        top.add("officeDocument", "word/document.xml");
        top.add_typed(format!("{PACKAGE}/relationships/metadata/core-properties"), "docProps/core.xml");
        top.add("custom-properties", "docProps/custom.xml");
        self.files.insert("_rels/.rels", top.into_file().into());

        let usual = MEDIA_TYPES.map(|(end, kind)| tag("Default").set("Extension", end).set("ContentType", kind));
        let types = tag("Types").set("xmlns", format!("{PACKAGE}/content-types")).with_all(usual).with_all(self.types);
        self.files.insert("[Content_Types].xml", types.into_file().into());
        self.files.to_zip()
    }
}

fn core_properties(content: &Content) -> Tag {
    let stated = [("dc:title", "title"), ("dc:creator", "author")];
    tag("cp:coreProperties")
        .set("xmlns:cp", format!("{PACKAGE}/metadata/core-properties"))
        .set("xmlns:dc", "http://purl.org/dc/elements/1.1/")
        .with_all(stated.into_iter().filter_map(|(name, field)| Some(tag(name).text(content.field(field)?))))
}

/// The fields that frames print, so that a copy which comes back from the client has them.
fn custom_properties(content: &Content) -> Tag {
    const USER_DEFINED: &str = "{D5CDD505-2E9C-101B-9397-08002B2CF9AE}";

    let carried = content.fields.iter().filter(|(name, _)| is_carried_field(name)).rev();
    let by_name = BTreeMap::from_iter(carried.map(|(name, value)| (name.to_lowercase(), value)));
    let properties = by_name.into_iter().zip(2..).map(|((name, value), id): (_, usize)| {
        tag("property").set("fmtid", USER_DEFINED).set("pid", id).set("name", name).with(tag("vt:lpwstr").text(value))
    });
    tag("Properties")
        .set("xmlns", format!("{OFFICE}/custom-properties"))
        .set("xmlns:vt", format!("{OFFICE}/docPropsVTypes"))
        .with_all(properties)
}
