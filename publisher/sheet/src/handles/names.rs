//! What the project's files call the views of a sheet.

use bimpub_bimml::{Document, Result, Sheet, Viewport};

use crate::compose::view_scopes;
use crate::disciplines::read_draft;
use crate::facts::chain::{model_behind, sheets};
use crate::facts::share::Share;
use crate::view::draft::{Addition, Draft, ViewKind};
use crate::view::{stated_name, view_name};

/// A view on a sheet, with its names.
pub struct ViewHandle<'a> {
    pub viewport: &'a Viewport,
    pub(super) draft: Draft,
    /// Its `data-view`.
    pub key: String,
    /// What `edits.json5` calls it, and what the keys of its annotations start with.
    pub scope: String,
    /// What `views` and notes call it. A view on a sheet of the user's own has none.
    pub name: Option<String>,
    /// The id of its set, if that has its own models.
    pub set: Option<String>,
}

impl ViewHandle<'_> {
    /// Whether it draws the user's notes.
    pub fn takes_notes(&self) -> bool {
        self.name.is_some() && self.draft.adds(Addition::Notes)
    }

    /// Whether it is a picture, on which nothing can be measured.
    pub fn is_picture(&self) -> bool {
        self.draft.kind == ViewKind::Axonometry
    }

    /// Whether sections are marked on it.
    pub fn is_plan(&self) -> bool {
        self.draft.kind.is_level()
    }
}

/// The views of a sheet of the document, in their order.
pub fn views_on<'a>(sheet: &'a Sheet, document: &Document) -> Result<Vec<ViewHandle<'a>>> {
    let all = sheets(document).flat_map(|sheet| &sheet.viewports);
    let model_of = |viewport: &Viewport| model_behind(document, &viewport.chain).map(|model| &model.head);
    let keys = all.map(|viewport| Ok((view_name(viewport)?, model_of(viewport).map(|head| &head.id))));
    let keys = keys.collect::<Result<Vec<_>>>()?;

    let handle = |(viewport, scope): (&'a Viewport, String)| {
        // The key of a view of the first building also names that view of the others.
        let stated = stated_name(viewport, "Key")?;
        let ending = format!("/{}", stated.as_deref().unwrap_or_default());
        let model = model_of(viewport);
        let of_model = keys.iter().filter(|(_, own)| *own == model.map(|head| &head.id));
        let is_shared = of_model.flat_map(|(key, _)| key).any(|key| key.ends_with(&ending));

        Ok(ViewHandle {
            viewport,
            draft: read_draft(&viewport.extra)?,
            key: view_name(viewport)?.unwrap_or_default(),
            scope,
            name: if is_shared { stated_name(viewport, "Title")? } else { stated },
            set: model.and_then(|head| Share::of(head)?.set),
        })
    };
    sheet.viewports.iter().zip(view_scopes(sheet, document)?).map(handle).collect()
}
