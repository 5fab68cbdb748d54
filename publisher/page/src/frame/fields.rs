//! The names that the texts of a frame can use.

/// The fields that a whole set shares. They come from a model's or a document's own properties.
#[rustfmt::skip]
pub const MODEL_FIELDS: [&str; 62] = [
    "Project", "ProjectDescription", "Site", "Building", "Address", "Phase", "Author", "Organisation",
    "Designation", "Stage", "Material", "Mass", "Letter", "Revision", "Status", "Inventory", "Replaces", "VolumePage",
    "Client", "StatusCode",
    "ChangeDescription1", "ChangeDescription2", "ChangeDescription3", "ChangeDescription4",
    "Role1", "Role2", "Role3", "Role4", "Role5", "Role6",
    "Signer1", "Signer2", "Signer3", "Signer4", "Signer5", "Signer6",
    "Signed1", "Signed2", "Signed3", "Signed4", "Signed5", "Signed6",
    "Change1", "ChangeAreas1", "ChangeSheet1", "ChangeDocument1", "ChangeDate1",
    "Change2", "ChangeAreas2", "ChangeSheet2", "ChangeDocument2", "ChangeDate2",
    "Change3", "ChangeAreas3", "ChangeSheet3", "ChangeDocument3", "ChangeDate3",
    "Change4", "ChangeAreas4", "ChangeSheet4", "ChangeDocument4", "ChangeDate4",
];

/// The fields of one sheet or page. Sheets and text share forms, so each leaves the other's fields empty.
#[rustfmt::skip]
pub const PAGE_FIELDS: [&str; 16] = [
    "Name", "Title", "Sheet", "Sheets", "OfSheets", "Format", "Scale", "Date", "Zone",
    "Subtitle", "Code", "Section", "Checker", "Inspector", "Approver", "Form",
];
