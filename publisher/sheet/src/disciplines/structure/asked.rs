//! The marks that a project file asks drawings of.

use bimpub_bimml::Result;
use bimpub_bimml::json5::Node;
use bimpub_bimml::settings::text;

use super::rules::Rules;
use crate::drafting::Drafting;

/// Takes the project's `structure`, whose keys win over those of the style.
pub fn ask_for_details(drafting: &mut Drafting, asked: &Node) -> Result<()> {
    for key in ["formwork", "assemblies", "parts"] {
        let Some(node) = asked.get(key) else { continue };

        // A lone value stands for a list of one.
        let items = node.items().unwrap_or_else(|_| vec![node.clone()]);
        let patterns = items.iter().map(text).collect::<Result<Vec<_>>>()?;

        let rules = drafting.amend(&(key, &patterns)).settings_mut::<Rules>();
        rules.asked.extend(patterns.iter().cloned().zip(items.iter().map(Node::place)));
        match key {
            "formwork" => rules.formwork = patterns,
            "assemblies" => rules.assemblies = patterns,
            _ => rules.parts = patterns,
        }
    }
    Ok(())
}
