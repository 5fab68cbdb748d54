//! The tables that are documents of their own, such as the specification `…-ОВ.СО`. Each follows its set of drawings.

use bimpub_bimml::{KitMember, Result};
use bimpub_sheet::{Asked, Group, Issue, Subject};

use super::Lowering;
use super::fields::{Labelling, designation};

/// One such document, before it has its sheets.
pub(super) struct Attached {
    /// Has only the table.
    group: Group,
    /// What ends its designation.
    code: String,
    designation: String,
}

impl Lowering<'_> {
    /// Takes those tables out of the subjects of a set, and names them in the lists that open it.
    pub(super) fn detach(&self, subjects: &mut [Subject], set: &Labelling) -> Vec<Attached> {
        let of_set = Some(set.designation()).filter(|stated| !stated.is_empty());
        let of_set = of_set.unwrap_or_else(|| designation(self.context.options));
        let mut groups = Vec::from_iter(subjects.iter_mut().filter_map(|subject| match subject {
            Subject::Views(group) => Some(group),
            Subject::Page(_) => None,
        }));

        let mut attached = Vec::<Attached>::new();
        let mut listed = Vec::new();
        for group in &mut groups {
            for table in Vec::from_iter(group.tables.extract_if(.., |table| table.document.is_some())) {
                let mut code = table.document.clone().unwrap_or_default();
                if attached.iter().any(|other| other.code == code) {
                    code += &(attached.len() + 1).to_string();
                }

                let designation = format!("{of_set}.{code}");
                listed.push([designation.clone(), table.title.clone()]);
                let asked = Asked { paper: self.paper(), ..Asked::default() };
                attached.push(Attached {
                    group: Group { tables: vec![table], asked, ..group.emptied() },
                    code,
                    designation,
                });
            }
        }

        if let Some(first) = groups.first_mut() {
            first.asked.attached.append(&mut listed);
        }
        attached
    }

    /// The sheets of a document, which count from 1. `suffix` is that of its set.
    pub(super) fn attached_members(
        &mut self,
        document: Attached,
        set: &Labelling,
        suffix: Option<&str>,
    ) -> Result<Vec<KitMember>> {
        let Attached { group, code, designation } = document;
        let part = format!("{}.{code}", set.id());
        let suffix = suffix.map_or(code.clone(), |suffix| format!("{suffix}.{code}"));
        let labelling = set.attached(&part, &suffix, &designation);

        let fields = &|number: &str| labelling.fields(Some(number));
        let issued = &self.context.register().map(|register| register.sheets_of(&part)).unwrap_or_default();
        let issue = Issue { fields, has_list: Some(false), issued, ..self.context.options.issue() };
        let sheets =
            self.drafting.lay_out(&[Subject::Views(group)], &issue, &mut self.lowered.document, self.diagnostics)?;
        Ok(self.members(sheets, &labelling))
    }
}
