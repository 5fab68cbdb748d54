//! Entities that are drawn through others: block references, attributes, dimensions, tables, multilines and meshes.

use acadrust::entities::{AttributeEntity, Dimension, Insert, MLine, Table};
use acadrust::objects::ObjectType;
use acadrust::{BlockRecord, EntityType, MText};
use bimpub_bimml::limit::DEPTH;
use bimpub_bimml::{Diagnostic, Outline, Result};
use bimpub_geom::{polygon, polyline};
use glam::{DAffine3, DVec3};

use super::look::Look;
use super::space::{axes, axes_along, seen, spatial};
use super::tally::Loss;
use super::trace::{Context, Tracer};
use super::{clip, text};

/// An entity's type, as DXF names it.
pub fn kind_of(entity: &EntityType) -> &str {
    match entity {
        EntityType::Unknown(unknown) if !unknown.dxf_name.is_empty() => &unknown.dxf_name,
        EntityType::Dimension(_) => "DIMENSION",
        _ => entity.as_entity().entity_type(),
    }
}

impl<'a> Tracer<'a> {
    /// Draws an entity that is made of others, or counts it as skipped.
    pub fn compound(&mut self, entity: &EntityType, context: &Context<'a>, look: Look<'a>) -> Result<()> {
        let drawing = self.drawing;
        let inside = Context { block: Some(look), ..*context };
        if let Some(parts) = drawing.parts.get(&entity.common().handle).filter(|parts| !parts.is_empty()) {
            if matches!(entity, EntityType::Dimension(_)) {
                self.tally.add(Loss::Simplified, "DIMENSION measured anew, since the file has no picture of it");
            }
            return self.parts(parts, &inside);
        }

        match entity {
            EntityType::Insert(insert) => self.insert(insert, &inside),
            EntityType::Dimension(dimension) => self.dimension(dimension, &inside),
            EntityType::Table(table) => self.table(table, &inside),
            EntityType::AttributeEntity(attribute) => self.attribute(attribute, context),

            // In a block, only a constant attribute has no entity of its own. Outside one, the tag shows.
            EntityType::AttributeDefinition(definition) => {
                let value = match context.block {
                    None => &definition.tag,
                    Some(_) if definition.flags.constant && !definition.flags.invisible => &definition.default_value,
                    Some(_) => return Ok(()),
                };
                self.entity(&EntityType::Text(text::of_definition(definition, value)), context)
            }
            EntityType::MLine(line) => self.multiline(line, &context.placement, &look),
            EntityType::Leader(leader) => self.leader(leader, &inside, &look),
            EntityType::MultiLeader(leader) => self.multileader(leader, entity.flatten(), &inside),
            EntityType::Tolerance(frame) => self.tolerance(frame, &context.placement, &look),
            EntityType::Mesh(_) | EntityType::PolygonMesh(_) => self.parts(&entity.flatten(), &inside),
            _ => {
                self.tally.add(Loss::Skipped, kind_of(entity));
                Ok(())
            }
        }
    }

    /// Draws entities one after another.
    pub fn parts(&mut self, parts: &[EntityType], context: &Context<'a>) -> Result<()> {
        parts.iter().try_for_each(|part| self.entity(part, context))
    }

    /// Draws a block. `own` leads from its coordinates, less its base point, to those of the context.
    pub fn block(&mut self, block: &'a BlockRecord, own: DAffine3, context: &Context<'a>) -> Result<()> {
        let name = block.name.as_str();
        if self.open_blocks.contains(&name) {
            let error = Diagnostic::error(self.place, format!("the block `{name}` is placed inside itself"));
            return Err(error.hint("run AUDIT on the drawing in a CAD program"));
        }
        if self.open_blocks.len() >= DEPTH.get() {
            let error = Diagnostic::error(self.place, format!("the block `{name}` lies inside {DEPTH} others"));
            return Err(error.hint(DEPTH.hint("explode some of them")));
        }

        let inside = Context { placement: context.placement * own * from_base(block), ..*context };
        let drawing = self.drawing;
        self.open_blocks.push(name);
        drawing.entities_of(block).into_iter().try_for_each(|entity| self.entity(entity, &inside))?;
        self.open_blocks.pop();
        Ok(())
    }

    fn insert(&mut self, insert: &Insert, context: &Context<'a>) -> Result<()> {
        let document = &self.drawing.document;
        let Some(block) = document.block_records.get(&insert.block_name) else {
            self.tally.add(Loss::Skipped, "INSERT of a missing block");
            return Ok(());
        };
        if (block.flags.is_xref || block.flags.is_xref_overlay) && block.entity_handles.is_empty() {
            self.tally.add(Loss::Skipped, &format!("external reference to `{}`", block.xref_path));
            return Ok(());
        }

        let turned = axes(insert.normal)
            * DAffine3::from_translation(spatial(insert.insert_point))
            * DAffine3::from_rotation_z(insert.rotation);
        let own = turned * DAffine3::from_scale(DVec3::new(insert.x_scale(), insert.y_scale(), insert.z_scale()));

        let count = |stated: u16, spacing: f64| if spacing == 0.0 { 1 } else { stated.max(1) };
        let columns = count(insert.column_count, insert.column_spacing);
        let rows = count(insert.row_count, insert.row_spacing);
        self.tally.spend_instances(usize::from(columns) * usize::from(rows), self.place)?;

        let earlier = self.primitives.len();
        for (row, column) in (0..rows).flat_map(|row| (0..columns).map(move |column| (row, column))) {
            let step = DVec3::new(f64::from(column) * insert.column_spacing, f64::from(row) * insert.row_spacing, 0.0);
            let placement = context.placement * DAffine3::from_translation(turned.transform_vector3(step));
            let cell = Context { placement, ..*context };
            self.block(block, own, &cell)?;
            insert.attributes.iter().try_for_each(|attribute| self.attribute(attribute, &cell))?;
        }

        if let Some(window) = clip::window(document, insert, &(context.placement * own * from_base(block))) {
            let mut drawn = self.primitives.split_off(earlier);
            drawn.retain_mut(|primitive| clip::clip(primitive, &window));
            self.primitives.extend(drawn);
        }
        Ok(())
    }

    fn attribute(&mut self, attribute: &AttributeEntity, context: &Context<'a>) -> Result<()> {
        let text = match &attribute.embedded_mtext {
            _ if attribute.flags.invisible => return Ok(()),
            Some(text) if !text.value.is_empty() => {
                EntityType::MText(Box::new(MText { common: attribute.common.clone(), ..(**text).clone() }))
            }
            _ => EntityType::Text(text::of_attribute(attribute)),
        };
        self.entity(&text, context)
    }

    /// The file holds its picture as a block, so the figure is the one that its author saw.
    fn dimension(&mut self, dimension: &Dimension, context: &Context<'a>) -> Result<()> {
        let base = dimension.base();
        let own = axes(base.normal) * DAffine3::from_translation(spatial(base.insertion_point));
        self.picture(self.drawing.document.block_records.get(&base.block_name), own, "DIMENSION", context)
    }

    /// Each vertex tells how far along its mitre each of the lines passes.
    fn multiline(&mut self, multiline: &MLine, placement: &DAffine3, look: &Look<'a>) -> Result<()> {
        let document = &self.drawing.document;
        let style = multiline.style_handle.and_then(|handle| document.objects.get(&handle));
        let style = if let Some(ObjectType::MLineStyle(style)) = style { Some(style) } else { None };

        let count = multiline.vertices.iter().map(|vertex| vertex.segments.len()).min().unwrap_or_default();
        let line = |number: usize| {
            Vec::from_iter(multiline.vertices.iter().map(|vertex| {
                let offset = vertex.segments[number].parameters.first().copied().unwrap_or_default();
                seen(placement, spatial(vertex.position) + spatial(vertex.miter) * offset)
            }))
        };
        let lines = Vec::from_iter((0..count).map(line));

        for (number, points) in lines.iter().cloned().enumerate() {
            let mut look = *look;
            if let Some(element) = style.and_then(|style| style.elements.get(number)) {
                look = look.in_colour(element.color);
                let line_type = document.line_types.get(&element.linetype);
                look.line_type = line_type.filter(|own| !own.elements.is_empty()).or(look.line_type);
            }
            self.stroke(Outline::Path(if multiline.is_closed() { polygon(points) } else { polyline(points) }), &look)?;
        }

        let Some(flags) = style.map(|style| &style.flags) else { return Ok(()) };
        if flags.fill_on || flags.start_round_cap || flags.end_round_cap {
            self.tally.add(Loss::Simplified, "without the fill and the round ends of a multiline");
        }
        let ends = [(flags.start_square_cap, 0), (flags.end_square_cap, multiline.vertices.len().saturating_sub(1))];
        for (_, end) in ends.into_iter().filter(|&(is_capped, _)| is_capped && !multiline.is_closed()) {
            self.stroke(Outline::Path(polyline(lines.iter().map(|points| points[end]))), look)?;
        }
        Ok(())
    }

    fn table(&mut self, table: &Table, context: &Context<'a>) -> Result<()> {
        let drawing = self.drawing;
        let named = drawing.document.block_records.get(&table.block_name);
        let block = named.or_else(|| drawing.block(table.block_record_handle?));
        let own = axes_along(table.insertion_point, spatial(table.horizontal_direction), table.normal);
        self.picture(block, own, "ACAD_TABLE", context)
    }

    fn picture(
        &mut self,
        block: Option<&'a BlockRecord>,
        own: DAffine3,
        kind: &str,
        context: &Context<'a>,
    ) -> Result<()> {
        let Some(block) = block.filter(|block| !block.entity_handles.is_empty()) else {
            self.tally.add(Loss::Skipped, kind);
            return Ok(());
        };
        self.block(block, own, context)
    }
}

/// The move that brings a block's base point to the origin.
pub fn from_base(block: &BlockRecord) -> DAffine3 {
    DAffine3::from_translation(-spatial(block.base_point))
}
