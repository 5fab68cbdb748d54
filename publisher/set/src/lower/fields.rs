//! What a project file says in title blocks.

use bimpub_bimml::{Diagnostic, Infodoc, Property, PropertyValue, Result};
use bimpub_page::frame::MODEL_FIELDS;
use bimpub_page::frame::captions::Fields;

use crate::options::SetOptions;
use crate::project::{DocumentEntry, DrawingsEntry, ProjectFile, SignerEntry, TitleBlock, Written};
use crate::register::rows::Rows;

const SIGNER_ROWS: usize = 6;

/// The title-block data of one document or one set of drawings.
pub struct Labelling<'a> {
    file: &'a ProjectFile,
    name: &'a str,
    id: &'a str,
    suffix: Option<&'a str>,
    /// In the place of the one that the block and the suffix give.
    designation: Option<&'a str>,
    block: &'a TitleBlock,
    signers: &'a [Written<SignerEntry>],
    /// That of someone else's kit.
    status: Option<&'a str>,
    revisions: Option<&'a Rows<'a>>,
}

/// The part's designation. It is empty where the project file states neither that nor a suffix.
pub fn designation(options: SetOptions) -> String {
    options.file.title_block.designation.clone().unwrap_or_else(|| options.name.to_owned())
}

impl<'a> Labelling<'a> {
    /// The data that the whole set shares.
    pub fn of_set(options: SetOptions<'a>) -> Self {
        let SetOptions { file, name, .. } = options;
        Self {
            file,
            name,
            id: "",
            suffix: None,
            designation: None,
            block: &file.title_block,
            signers: &file.signers,
            status: None,
            revisions: None,
        }
    }

    /// The data of the document that revisions call `id`.
    pub fn of_document(options: SetOptions<'a>, id: &'a str, entry: &'a DocumentEntry) -> Self {
        let signers = entry.signers.as_ref().unwrap_or(&options.file.signers);
        Self { id, suffix: entry.suffix.as_deref(), block: &entry.title_block, signers, ..Self::of_set(options) }
    }

    /// The data of the drawings that revisions call `id`.
    pub fn of_drawings(options: SetOptions<'a>, id: &'a str, entry: &'a DrawingsEntry) -> Self {
        let signers = entry.signers.as_ref().unwrap_or(&options.file.signers);
        Self { id, suffix: entry.suffix.as_deref(), block: &entry.title_block, signers, ..Self::of_set(options) }
    }

    /// Takes the status of someone else's kit, where the project file states none.
    pub fn with_status(self, status: Option<&'a str>) -> Self {
        Self { status, ..self }
    }

    /// The index of the last revision that touches the sheet with this number, or else a page of text.
    pub fn revision(&self, sheet: Option<&str>) -> String {
        self.fields(sheet).remove("Revision").unwrap_or_default()
    }

    /// Takes in the revisions of its pages.
    pub fn revised(self, rows: &'a Rows<'a>) -> Self {
        Self { revisions: Some(rows), ..self }
    }

    /// The same for drawings that have no entry in the project file.
    pub fn called(self, id: &'a str) -> Self {
        Self { id, ..self }
    }

    /// The same for a document that is attached to these drawings.
    pub(super) fn attached(&self, id: &'a str, suffix: &'a str, designation: &'a str) -> Self {
        Self { id, suffix: Some(suffix), designation: Some(designation), ..*self }
    }

    /// What revisions call the part.
    pub fn id(&self) -> &str {
        self.id
    }

    /// Empty where the project file states neither it nor a suffix.
    pub fn designation(&self) -> String {
        let shared = self.file.title_block.designation.as_deref();
        match (self.designation.or(self.block.designation.as_deref()), self.suffix) {
            (Some(own), _) => own.to_owned(),
            (None, Some(suffix)) => format!("{}-{suffix}", shared.unwrap_or(self.name)),
            (None, None) => shared.unwrap_or_default().into(),
        }
    }

    /// What the labels of the part's pages start with.
    pub fn prefix(&self) -> String {
        self.suffix.map(|suffix| format!("{suffix}-")).unwrap_or_default()
    }

    /// What the label of the sheet with this number starts with.
    pub fn prefix_of(&self, number: &str) -> String {
        if bimpub_sheet::stands_alone(number) { String::new() } else { self.prefix() }
    }

    /// The fields of the sheet with this number, or else of a page of text.
    pub fn fields(&self, sheet: Option<&str>) -> Fields {
        let mut fields: Fields = stated(&self.file.title_block).chain(stated(self.block)).collect();
        fields.extend(Some(self.designation()).filter(|own| !own.is_empty()).map(|own| ("Designation", own)));
        let status =
            self.file.status.first().map(|status| if status.name.is_empty() { &status.code } else { &status.name });
        fields.extend(status.map(String::as_str).or(self.status).map(|status| ("Status", status.into())));
        fields.extend(self.file.status.first().map(|status| ("StatusCode", status.code.clone())));

        for (signer, row) in self.signers.iter().zip(rows(self.signers)) {
            fields.extend(numbered(row, [("Role", &signer.role), ("Signer", &signer.name), ("Signed", &signer.date)]));
        }

        if let Some(rows) = self.revisions {
            fields.extend(sheet.map_or_else(|| rows.of_document(self.id), |number| rows.of_sheet(self.id, number)));
        }
        fields
    }

    /// Refuses signers who have no row of their own.
    pub fn check(&self) -> Result<()> {
        let rows: Vec<_> = rows(self.signers).collect();
        let is_wrong = |&at: &usize| !(1..=SIGNER_ROWS).contains(&rows[at]) || rows[..at].contains(&rows[at]);
        let Some(at) = (0..rows.len()).find(is_wrong) else { return Ok(()) };
        let place = self.signers[at].place_of("row");
        Err(Diagnostic::error(&place, format!("signer {} has no free row in the title block", at + 1))
            .hint(format!("there are {SIGNER_ROWS} rows: give each signer another `row`, counted from 1")))
    }
}

/// Forms keep their last row for the one who approves.
fn rows(signers: &[Written<SignerEntry>]) -> impl Iterator<Item = usize> {
    let usual = |place| if place > 1 && place == signers.len() { SIGNER_ROWS.max(place) } else { place };
    signers.iter().zip(1..).map(move |(signer, place)| signer.row.unwrap_or(usual(place)))
}

fn numbered<const N: usize>(row: usize, cells: [(&str, &Option<String>); N]) -> Vec<(&'static str, String)> {
    let field = |(name, value): (&str, &Option<String>)| {
        let name = format!("{name}{row}");
        Some((MODEL_FIELDS.into_iter().find(|known| *known == name)?, value.clone()?))
    };
    cells.into_iter().filter_map(field).collect()
}

fn stated(block: &TitleBlock) -> impl Iterator<Item = (&'static str, String)> {
    block.stated().map(|(_, field, value)| (field, value.clone()))
}

/// Gives a document its fields, and tells its designation. Its entry wins over its own fields, and those over the
/// project's.
pub fn fill_in(doc: &mut Infodoc, labelling: &Labelling, entry: &DocumentEntry) -> Result<String> {
    labelling.check()?;
    let set = doc.properties.set_mut(1);
    let mut properties = set.properties.to_vec();
    let own = |properties: &[Property], name: &str| {
        properties.iter().find(|known| known.name.eq_ignore_ascii_case(name)).map(|known| known.value.to_string())
    };
    let names_it = entry.suffix.is_some() || entry.title_block.designation.is_some();
    let wins = |name: &str| match name {
        "title" => true,
        "Designation" => names_it,
        _ if ["Role", "Signe"].iter().any(|start| name.starts_with(start)) => entry.signers.is_some(),
        _ => stated(&entry.title_block).any(|(known, _)| known == name),
    };

    for (name, value) in labelling.fields(None).into_iter().chain(entry.title.clone().map(|title| ("title", title))) {
        let has_it = own(&properties, name).is_some() || name == "Designation" && own(&properties, "code").is_some();
        if !value.is_empty() && name != bimpub_sheet::NOTE_FIELD && (wins(name) || !has_it) {
            properties.retain(|known| !known.name.eq_ignore_ascii_case(name));
            properties.push(Property::new(name, PropertyValue::Text(value.into())));
        }
    }

    let designation = own(&properties, "Designation").or_else(|| own(&properties, "code"));
    set.properties = properties.into();
    Ok(designation.unwrap_or_default())
}
