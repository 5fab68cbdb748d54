//! Drawing sheets: viewports, frames and the default set.
//!
//! [`Drafting::choose`] and [`Drafting::lay_out`] lower a bare model to `Tp2D` and `Td2D` primes, and
//! [`Drafting::compose`] turns any `Td2D` with its projections into a `Pd2D`.
//!
//! The modules are layers, each of which uses only those before it: `standard`, `view`, `facts`, `drafting`, `draw`,
//! `group`, `disciplines`, `compose`, `exhibit`, `set`, `own_views`, and then the rest.
//!
//! Internal to `bimpub`: this API may change in any release.

mod amounts;
mod compose;
mod disciplines;
mod drafting;
mod draw;
mod exhibit;
mod facts;
mod figure;
mod front;
mod group;
mod handles;
mod load;
mod own_views;
mod pinned;
mod revision;
mod room_list;
mod set;
mod standard;
mod view;

pub use amounts::{ElementAmount, element_amount};
pub use bimpub_page::frame::extent::{self, extent};
use bimpub_page::frame::{captions, lettering};
pub use compose::{SheetDependencies, chains};
pub use disciplines::architecture::views::titles::{elevation_title, plan_title};
pub use disciplines::choose_discipline;
pub use disciplines::machine::asked::ask_of_machines;
pub use disciplines::machine::set_third_angle;
pub use disciplines::services::subject::is_services_view;
pub use disciplines::structure::asked::ask_for_details;
pub use drafting::{Drafting, KeptDrafting};
pub use draw::annotation::edits::{EDITS_FILE, Edit, MetEdits, add_edits, has_edits, idle_edits};
pub use draw::annotation::keys::nth_key;
pub use draw::background::is_background;
pub use draw::labels::note::assign::assign_later_notes;
pub use draw::labels::note::dimension::across;
pub use draw::labels::note::{NOTES_FILE, add_notes, note_key};
pub use draw::tables::content::Cell;
pub use draw::tables::{Table, add_schedules};
pub use draw::text_blocks::{Flow, TextBlock, add_text, flows, id_on_sheet, is_text};
pub use draw::underlay::Underlay;
pub use exhibit::{Exhibit, NamedElement, exhibits, locate, named_elements};
pub use facts::chain::model_behind;
pub use facts::choice::Choice;
pub use facts::share::Share;
pub use facts::survey::storeys::Plan;
pub use facts::survey::{Side, Survey, Vantage};
pub use front::{ContentsLine, Front};
pub use group::{Asked, FixedView, Group};
pub use handles::faces::Face;
pub use handles::names::{ViewHandle, views_on};
pub use handles::{Members, Pickable, ShownView};
pub use own_views::request::{Chosen, Request, Waypoint};
pub use own_views::{Changes, change_views, widen_to_level};
pub use pinned::Pins;
pub use revision::alteration::{Alteration, Elements, Finding, Verb};
pub use revision::cloud::Marks;
pub use revision::difference::{Difference, Scope};
pub use revision::form::{Form, FormLine};
pub use revision::former::{changed_rows, pinned_sheet, with_former_models};
pub use revision::imprint::{Imprint, look_of_page};
pub use revision::overlay::draw_overlay;
pub use revision::passages::changed_passages;
pub use revision::style::RevisionStyle;
pub use revision::table::{add_revision_table, shortened};
pub use room_list::{ListedRoom, list_rooms};
pub use set::by_discipline::DisciplineSet;
pub use set::choose::{Subject, is_source};
pub use set::marks::marks_file;
pub use set::numbering::{Numbering, in_marks, is_name, stands_alone};
pub use set::pins::IssuedSheet;
pub use set::sheets::{Entry, Set};
pub use set::titles::{Issue, NOTE_FIELD};
pub use standard::set_style::SetName;
pub use standard::setting_out::{SettingOut, lost_levels};
pub use view::draft::{Addition, Draft, Referral, Speciality, ViewKind};
pub use view::names::{ViewNames, find_views, folded_name};
pub use view::{View, is_to_scale, views_to_show};
