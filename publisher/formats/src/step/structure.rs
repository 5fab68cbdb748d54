//! The products of a file, the items that give each its shape, and where each is used in others.

use std::collections::{BTreeMap, BTreeSet};

use bimpub_bimml::{Diagnostic, Diagnostics, Result, list_some};
use bimpub_step21::Id;

use super::items::{BOUNDED_ITEMS, TESSELLATED_ITEMS, is_unread_solid};
use super::record::{Record, Records};

/// The products that are at the top of the file, or used in one that is.
pub struct Structure {
    pub products: Vec<Product>,
    pub roots: Vec<usize>,
}

/// A part, an assembly, or a shape that is mapped into one and has no name.
#[derive(Default)]
pub struct Product {
    /// Its `PRODUCT_DEFINITION`, or else its representation.
    pub id: Id,
    pub name: String,
    /// Empty where the file only repeats the name.
    pub number: String,
    pub description: String,
    /// Each solid or surface, with the representation that gives its units.
    pub items: Vec<(Id, Id)>,
    pub uses: Vec<Use>,
    representations: BTreeSet<Id>,
}

/// One instance of a product in another.
pub struct Use {
    pub product: usize,
    /// What the file calls this instance.
    pub name: String,
    /// The axes in the product, and those in the whole that they are brought to, each with its representation.
    pub axes: Option<[(Id, Id); 2]>,
}

impl Structure {
    pub fn read(records: &Records, diagnostics: &mut Diagnostics) -> Result<Self> {
        let definitions = records.all(&["PRODUCT_DEFINITION", "PRODUCT_DEFINITION_WITH_ASSOCIATED_DOCUMENTS"]);
        let mut structure = Self { products: definitions.iter().map(product).collect(), roots: Vec::new() };
        let positions = BTreeMap::from_iter(definitions.iter().map(|definition| definition.id).zip(0..));

        let mut owners = structure.give_representations(records, &positions);
        let mapped = structure.give_items(records, &mut owners);
        structure.give_uses(records, &positions, &mapped)?;
        structure.take_in_strays(records, diagnostics);

        let used = BTreeSet::from_iter(structure.products.iter().flat_map(|whole| &whole.uses).map(|one| one.product));
        let has_anything =
            |at: &usize| !structure.products[*at].items.is_empty() || !structure.products[*at].uses.is_empty();
        structure.roots = (0..structure.products.len()).filter(|at| !used.contains(at)).filter(has_anything).collect();
        if structure.roots.is_empty() && !used.is_empty() {
            return Err(Diagnostic::error(&records.file.source.place, "the assembly is a part of itself")
                .hint("export it again"));
        }

        let empty = used.iter().filter(|at| !has_anything(at)).map(|&at| format!("`{}`", structure.products[at].name));
        let empty = Vec::from_iter(empty);
        if !empty.is_empty() {
            let cause = format!("the file has no shape for {}", list_some(empty));
            let hint = "export the assembly as one file, with the solids of all its parts";
            diagnostics.push(Diagnostic::warning(&records.file.source.place, cause).hint(hint));
        }
        Ok(structure)
    }

    /// The product at the top, if there is just one.
    pub fn only_root(&self) -> Option<&Product> {
        if let [only] = self.roots[..] { Some(&self.products[only]) } else { None }
    }

    /// The representation whose units the model takes.
    pub fn first_representation(&self) -> Option<Id> {
        let of_top = self
            .only_root()
            .and_then(|top| top.items.first().map(|item| item.1).or(top.representations.first().copied()));
        of_top.or_else(|| self.products.iter().find_map(|product| Some(product.items.first()?.1)))
    }

    /// Gives each product the representations of its shape, and those related to them. Returns the owner of each.
    fn give_representations(&mut self, records: &Records, positions: &BTreeMap<Id, usize>) -> BTreeMap<Id, usize> {
        let mut related = BTreeMap::<Id, Vec<Id>>::new();
        for relation in records.all(&["SHAPE_REPRESENTATION_RELATIONSHIP"]) {
            let [first, second] = [2, 3].map(|position| relation.of("REPRESENTATION_RELATIONSHIP", 0, position).id());
            if let Some((first, second)) = first.zip(second).filter(|_| !relation.is(WITH_TRANSFORMATION)) {
                related.entry(first).or_default().push(second);
                related.entry(second).or_default().push(first);
            }
        }

        let mut owners = BTreeMap::new();
        let mut pending = Vec::new();
        for link in records.all(&["SHAPE_DEFINITION_REPRESENTATION"]) {
            let definition = link.child(0).ok().and_then(|shape| shape.at(2).id());
            if let Some((&product, shape)) = definition.and_then(|id| positions.get(&id)).zip(link.at(1).id()) {
                owners.entry(shape).or_insert(product);
                self.products[product].representations.insert(shape);
                pending.push((shape, product));
            }
        }
        while let Some((shape, product)) = pending.pop() {
            for &other in related.get(&shape).into_iter().flatten().filter(|other| **other != shape) {
                if *owners.entry(other).or_insert(product) == product
                    && self.products[product].representations.insert(other)
                {
                    pending.push((other, product));
                }
            }
        }
        owners
    }

    /// Gives each product its solids, and a use for each shape that is mapped into it. Returns those pairs.
    fn give_items(&mut self, records: &Records, owners: &mut BTreeMap<Id, usize>) -> BTreeSet<[usize; 2]> {
        let mut mapped = BTreeSet::new();
        let mut at = 0;
        while at < self.products.len() {
            let mut seen = BTreeSet::new();
            for shape in self.products[at].representations.clone().into_iter().filter_map(|id| records.get(id)) {
                for item in items_of(&shape).into_iter().filter(|item| seen.insert(item.id)) {
                    if is_shape(&item) {
                        self.products[at].items.push((item.id, shape.id));
                    }

                    let map = item.child(1).ok().filter(|_| item.is("MAPPED_ITEM"));
                    let ends =
                        map.and_then(|map| Some([(map.at(0).id()?, map.at(1).id()?), (item.at(2).id()?, shape.id)]));
                    let Some(ends @ [(_, source), _]) = ends else { continue };

                    let product = *owners.entry(source).or_insert_with(|| {
                        let name = self.products[at].name.clone();
                        self.products.push(Product {
                            id: source,
                            name,
                            representations: [source].into(),
                            ..Product::default()
                        });
                        self.products.len() - 1
                    });
                    mapped.insert([at, product]);
                    self.products[at].uses.push(Use { product, name: item.text(0), axes: Some(ends) });
                }
            }
            at += 1;
        }
        mapped
    }

    fn give_uses(
        &mut self,
        records: &Records,
        positions: &BTreeMap<Id, usize>,
        mapped: &BTreeSet<[usize; 2]>,
    ) -> Result<()> {
        let placings = records.all(&["CONTEXT_DEPENDENT_SHAPE_REPRESENTATION"]);
        let placing = |link: &Record<'_>| Some((link.child(1).ok()?.at(2).id()?, link.at(0).id()?));
        let relations = BTreeMap::from_iter(placings.iter().filter_map(placing));

        for usage in records.all(&["NEXT_ASSEMBLY_USAGE_OCCURRENCE"]) {
            let damaged = || {
                Diagnostic::error(
                    &records.file.place_of(usage.id),
                    "this instance has lost its part, its assembly or its place",
                )
                .hint("export the file again")
            };
            let own = |position| usage.of("PRODUCT_DEFINITION_RELATIONSHIP", 0, position);
            let [whole, part] = [3, 4].map(|position| positions.get(&own(position).id()?).copied());
            let (whole, product) = whole.zip(part).ok_or_else(damaged)?;

            let axes = match relations.get(&usage.id) {
                Some(&relation) => Some(axes(records, relation, &self.products[product]).ok_or_else(damaged)?),
                None if mapped.contains(&[whole, product]) => continue,
                None => None,
            };
            let name = own(1).text().unwrap_or_default().into_owned();
            self.products[whole].uses.push(Use { product, name, axes });
        }
        Ok(())
    }

    /// Shapes that belong to no product are one of their own, in a file that has no others.
    fn take_in_strays(&mut self, records: &Records, diagnostics: &mut Diagnostics) {
        let mut known = BTreeSet::from_iter(self.products.iter().flat_map(|product| &product.items).map(|item| item.0));
        let has_others = !known.is_empty();

        let mut items = Vec::new();
        for shape in records.matching(|keyword| keyword.ends_with("SHAPE_REPRESENTATION")) {
            let strays = items_of(&shape).into_iter().filter(|item| is_shape(item) && known.insert(item.id));
            items.extend(
                strays.filter(|item| !has_others || item.keyword().contains("BREP")).map(|item| (item.id, shape.id)),
            );
        }

        match items.first() {
            None => {}
            Some(&(first, _)) if has_others => {
                let names = list_some(items.iter().map(|(id, _)| format!("#{id}")));
                let cause = format!("these solids belong to no part, and are not drawn: {names}");
                diagnostics
                    .push(Diagnostic::warning(&records.file.place_of(first), cause).hint("export the file again"));
            }
            Some(&(_, id)) => self.products.push(Product { id, items, ..Product::default() }),
        }
    }
}

const WITH_TRANSFORMATION: &str = "REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION";

fn product(definition: &Record) -> Product {
    let named = definition.child(2).and_then(|version| version.child(2)).ok();
    let [number, name, description] =
        [0, 1, 2].map(|position| named.as_ref().map(|named| named.text(position)).unwrap_or_default());
    let name = if name.is_empty() { number.clone() } else { name };

    let unless_name = |text: String| if text == name { String::new() } else { text };
    Product {
        id: definition.id,
        number: unless_name(number),
        description: unless_name(description),
        name,
        ..Product::default()
    }
}

fn items_of<'a>(representation: &Record<'a>) -> Vec<Record<'a>> {
    representation.each(representation.of("REPRESENTATION", 0, 1))
}

fn is_shape(item: &Record) -> bool {
    BOUNDED_ITEMS.iter().chain(&TESSELLATED_ITEMS).any(|kind| item.is(kind)) || is_unread_solid(item)
}

/// Programs disagree on whether the part's representation comes first.
fn axes(records: &Records, relation: Id, part: &Product) -> Option<[(Id, Id); 2]> {
    let relation = records.get(relation)?;
    let [first, second] = [2, 3].map(|position| relation.of("REPRESENTATION_RELATIONSHIP", 0, position).id());
    let transformation = relation.follow(relation.of(WITH_TRANSFORMATION, 4, 0)).ok()?;

    // An operator is the whole motion, which leads from no axes at all.
    let mut ends = match transformation.keyword() {
        "ITEM_DEFINED_TRANSFORMATION" => [(transformation.at(2).id()?, first?), (transformation.at(3).id()?, second?)],
        _ => [(NO_AXES, first?), (transformation.id, second?)],
    };

    let is_of_part = |&(_, shape): &(Id, Id)| part.representations.contains(&shape);
    if is_of_part(&ends[1]) && !is_of_part(&ends[0]) {
        // Some swap the representations, and leave the axes in their usual order.
        let lists = |shape: Id, axes: Id| {
            records.get(shape).is_some_and(|shape| shape.of("REPRESENTATION", 0, 1).ids().any(|id| id == axes))
        };
        let [(first_axes, whole), (second_axes, own)] = ends;
        let keeps_order = lists(whole, second_axes) && lists(own, first_axes) && !lists(own, second_axes);
        ends = if keeps_order {
            [(first_axes, own), (second_axes, whole)]
        } else {
            [(second_axes, own), (first_axes, whole)]
        };
    }
    Some(ends)
}

/// Stands for the axes of a representation itself.
pub const NO_AXES: Id = Id::MAX;
