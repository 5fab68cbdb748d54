//! The views and annotations of the sheet that a page shows.

use std::collections::BTreeMap;

use bimpub_bimml::json5::Node;
use bimpub_bimml::{Diagnostic, Place, Prime, Result};
use bimpub_geom::union;
use bimpub_page::{Group, GroupKind, Item, Meaning, Page, Remark, Sighting};
use bimpub_sheet::{Drafting, ShownView, ViewHandle, note_key, nth_key, views_on};
use kurbo::Rect;

use super::files::text_at;
use crate::commands::job::Drawn;

/// A page of the last build.
pub struct OpenSheet<'a> {
    drawn: &'a Drawn,
    pub page: &'a Page,
    pub views: Vec<OpenView<'a>>,
    pub annotations: Vec<(Sighting<'a>, &'a Remark)>,
}

/// A view on it.
pub struct OpenView<'a> {
    pub handle: ViewHandle<'a>,
    /// Has its images.
    group: &'a Group,
    pub caption: Option<Sighting<'a>>,
    /// The paper that it takes with its annotations and its title.
    pub area: Rect,
}

impl<'a> OpenSheet<'a> {
    /// Absent if the build has no sheet with this id.
    pub fn find(drawn: &'a Drawn, id: &str) -> Result<Option<Self>> {
        let is_it = |page: &&Page| page.identity.id.as_str() == id && page.identity.leaf.is_none();
        let Some(page) = drawn.pages.iter().find(is_it) else { return Ok(None) };

        let document = &drawn.edition.document;
        let part = drawn.edition.page_ids.iter().find(|(_, own)| **own == page.identity.id);
        let handles = match part.and_then(|(part, _)| document.get(part)) {
            Some(Prime::Sheet(sheet)) => views_on(sheet, document)?,
            _ => Vec::new(),
        };

        let sightings = page.sightings();
        let annotations = Vec::from_iter(sightings.iter().filter_map(|seen| match seen.meaning {
            Meaning::Remark(remark) => Some((*seen, &**remark)),
            _ => None,
        }));

        // A sheet may show one view twice.
        let mut groups = Vec::new();
        page.visit(|item| groups.extend(as_view(item)));
        let open = |handle: ViewHandle<'a>| {
            let (_, group) = groups.remove(groups.iter().position(|(name, _)| *name == handle.key)?);
            let caption_id = format!("__{}__vp", handle.viewport.id);
            let caption = sightings.iter().find(|seen| seen.id == caption_id).copied();

            let own = annotations.iter().filter(|(_, remark)| path_in(&handle.scope, &remark.key).is_some());
            let parts = own.map(|(seen, _)| seen).chain(&caption).map(|seen| seen.group);
            let area = union(parts.chain([group]).filter_map(Group::reach))?;
            Some(OpenView { handle, group, caption, area })
        };
        let views = handles.into_iter().filter_map(open).collect();
        Ok(Some(Self { drawn, page, views, annotations }))
    }

    /// The view that `edits.json5` calls so.
    pub fn view(&self, scope: &str) -> Option<&OpenView<'a>> {
        self.views.iter().find(|view| view.handle.scope == scope)
    }

    pub fn annotation(&self, key: &str) -> Option<&'a Remark> {
        self.annotations.iter().map(|(_, remark)| *remark).find(|remark| remark.key == key)
    }

    /// Does some work with what is known of a view's model. It fails for a view that has no parallel projection of one.
    pub fn with_model<T>(&self, view: &OpenView, work: impl FnOnce(&ShownView) -> Result<T>) -> Result<T> {
        let drafting: Drafting = self.drawn.drafting.with_fonts(&self.drawn.fonts);
        let images = Vec::from_iter(view.images().filter_map(|(_, meaning)| match meaning {
            Meaning::Image(id, _) => Some(id),
            _ => None,
        }));

        let document = &self.drawn.edition.document;
        let shown =
            view.world().map(|world| ShownView::new(&drafting, document, &view.handle, world, &images, view.area));
        let shown = shown.transpose()?.flatten().ok_or_else(|| {
            Diagnostic::error(&Place::Nowhere, "this view is no parallel projection of a 3D model")
                .hint("choose a plan, an elevation or a section")
        })?;
        work(&shown)
    }

    /// The position among `notes` of the entry that each of the user's own annotations comes from, by its key.
    pub fn own_annotations(&self, notes: &[Node]) -> BTreeMap<String, usize> {
        let mut own = BTreeMap::new();
        for ViewHandle { scope, name, set, .. } in self.views.iter().map(|view| &view.handle) {
            let is_here = |entry: &Node| {
                let is_for_set = text_at(entry, "model").is_none_or(|wanted| Some(wanted) == *set);
                is_for_set && name.is_some() && text_at(entry, "view") == *name
            };

            let mut counts = BTreeMap::<String, usize>::new();
            for (at, entry) in notes.iter().enumerate().filter(|(_, entry)| is_here(entry)) {
                let Some(path) = note_key(entry) else { continue };
                let count = counts.entry(path.clone()).and_modify(|count| *count += 1).or_insert(1);
                own.insert(nth_key(format!("{scope}/{path}"), *count), at);
            }
        }
        own
    }
}

impl<'a> OpenView<'a> {
    /// The sheet's origin and unit vectors in the model.
    pub fn world(&self) -> Option<bimpub_bimml::Frame> {
        if let GroupKind::View(view) = &self.group.kind { view.world } else { None }
    }

    /// The group of each element that it draws.
    pub fn images(&self) -> impl Iterator<Item = (&'a Group, &'a Meaning)> + use<'a> {
        self.group.items.iter().filter_map(|item| match item {
            Item::Group(group @ Group { kind: GroupKind::Element { meaning, .. }, .. }) => Some((group, meaning)),
            _ => None,
        })
    }
}

/// The rest of the key of an annotation of the view with this scope.
pub fn path_in<'k>(scope: &str, key: &'k str) -> Option<&'k str> {
    key.strip_prefix(scope)?.strip_prefix('/')
}

fn as_view(item: &Item) -> Option<(&str, &Group)> {
    match item {
        Item::Group(group @ Group { kind: GroupKind::View(view), .. }) => Some((view.name.as_deref()?, group)),
        _ => None,
    }
}
