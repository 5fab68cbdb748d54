//! Leaders, and the frames that they lead to.

use acadrust::EntityType;
use acadrust::entities::{AttachmentPoint, Leader, LeaderCreationType, LeaderPathType, MultiLeader, Tolerance};
use bimpub_bimml::{Outline, Result};
use bimpub_geom::{polygon, polyline};
use glam::{DAffine3, DVec3};

use super::blocks::from_base;
use super::look::Look;
use super::space::{axes, axes_along, from_above, seen, spatial};
use super::trace::{Context, Tracer};
use super::variables::{ARROW_SIZE, TEXT_ABOVE, TEXT_HEIGHT, Variables};
use super::{splines, text, tolerance};

/// The usual arrowhead, of length 1, with its tip at the origin.
const ARROWHEAD: [(f64, f64); 3] = [(0.0, 0.0), (-1.0, 1.0 / 6.0), (-1.0, -1.0 / 6.0)];

impl<'a> Tracer<'a> {
    /// Draws the line and the arrowhead of a `LEADER`. Its text is an entity of its own.
    pub fn leader(&mut self, leader: &Leader, context: &Context<'a>, look: &Look) -> Result<()> {
        let drawing = self.drawing;
        let style = drawing.document.dim_styles.get(&leader.dimension_style);
        let variables = Variables { style, entity: &leader.common };
        let mut points = Vec::from_iter(leader.vertices.iter().copied().map(spatial));
        let [tip, next, ..] = points[..] else { return Ok(()) };
        let [.., before, last] = points[..] else { return Ok(()) };

        // The line runs on under a text that stands above it.
        let has_text = matches!(leader.creation_type, LeaderCreationType::WithText) && leader.text_width > 0.0;
        if has_text && variables.number(TEXT_ABOVE, |style| style.dimtad.into()) != 0.0 {
            let along = spatial(leader.horizontal_direction).normalize_or(DVec3::X);
            points.push(last + along * leader.text_width.copysign(along.dot(last - before)));
        }

        let placement = &context.placement;
        let is_curved = matches!(leader.path_type, LeaderPathType::Spline);
        let curve = is_curved.then(|| splines::through(points.clone(), [next - tip, last - before], false, placement));
        let straight = || polyline(points.iter().map(|&point| seen(placement, point)));
        self.stroke(Outline::Path(curve.flatten().unwrap_or_else(straight)), look)?;
        if !leader.arrow_enabled {
            return Ok(());
        }

        let size = DAffine3::from_scale(DVec3::splat(variables.size(ARROW_SIZE, |style| style.dimasz)));
        let own = axes_along(leader.vertices[0], tip - next, leader.normal) * size;
        match variables.arrow_block().and_then(|handle| drawing.block(handle)) {
            Some(block) => self.block(block, own, context),
            None => self.fill(from_above(&(*placement * own)) * polygon(ARROWHEAD), look.pen(self.style).colour),
        }
    }

    /// Draws a `MULTILEADER`. `parts` are its lines, arrowheads and text.
    pub fn multileader(
        &mut self,
        leader: &MultiLeader,
        mut parts: Vec<EntityType>,
        context: &Context<'a>,
    ) -> Result<()> {
        let drawing = self.drawing;
        let content = &leader.context;
        for part in &mut parts {
            let EntityType::MText(text) = part else { continue };
            let points = [AttachmentPoint::TopLeft, AttachmentPoint::TopCenter, AttachmentPoint::TopRight];
            text.attachment_point = points[(content.text_attachment_point as usize - 1) % points.len()];
            text.dwg_x_direction = Some(content.text_direction);
        }
        self.parts(&parts, context)?;

        let block = content.block_content_handle.filter(|_| content.has_block_contents);
        let Some(block) = block.and_then(|handle| drawing.block(handle)) else { return Ok(()) };
        let own = DAffine3::from_translation(spatial(content.block_content_location))
            * axes(content.block_content_normal)
            * DAffine3::from_rotation_z(content.block_rotation)
            * DAffine3::from_scale(spatial(content.block_content_scale));
        self.block(block, own, context)?;

        let inside = Context { placement: context.placement * own * from_base(block), ..*context };
        for attribute in &leader.block_attributes {
            let entity = attribute.attribute_definition_handle.and_then(|handle| drawing.document.get_entity(handle));
            if let Some(EntityType::AttributeDefinition(definition)) = entity {
                self.entity(&EntityType::Text(text::of_definition(definition, &attribute.text)), &inside)?;
            }
        }
        Ok(())
    }

    /// Draws the frame of a geometric tolerance.
    pub fn tolerance(&mut self, frame: &Tolerance, placement: &DAffine3, look: &Look) -> Result<()> {
        let styles = &self.drawing.document.dim_styles;
        let by_handle = styles.iter().find(|style| Some(style.handle) == frame.dimension_style_handle);
        let style = by_handle.or_else(|| styles.get(&frame.dimension_style_name));
        let height = Variables { style, entity: &frame.common }.size(TEXT_HEIGHT, |style| style.dimtxt);
        self.letter(&tolerance::lay_out(frame, height, placement, self.measure), look)
    }
}
