//! Turns what a page asks for into new texts of the project's files, and keeps their history.

mod changes;
mod describe;
mod files;
mod places;
mod sheet;
mod splice;
mod start;
mod writing;

use bimpub_bimml::memo::Key;
use bimpub_bimml::{Diagnostic, Place, Result, guarded};
use bimpub_set::project::ProjectFile;
use serde_json::{Value, json};

use self::changes::Changer;
use self::files::Sources;
use self::places::Places;
use self::sheet::OpenSheet;
pub use self::writing::Refusal;
use self::writing::Writing;
use super::live::Live;
use super::protocol::{Action, Change, Request};
use crate::commands::job::{Drawn, Job};
use crate::{Error, Message, Report};

/// So many steps can be undone.
const LONGEST_HISTORY: usize = 200;
const MOST_MESSAGES: usize = 200;

/// What can be edited of the files that a build reads.
pub enum Ground {
    Project {
        sources: Sources,
        file: Box<ProjectFile>,
    },
    /// With what would make a project of them.
    Loose(Result<Writing>),
}

/// The last build, and the steps that can be undone and redone.
#[derive(Default)]
pub struct Editor {
    /// Absent after a build that has failed.
    built: Option<(Ground, Drawn)>,
    messages: Vec<Message>,
    done: Vec<Writing>,
    undone: Vec<Writing>,
}

impl Ground {
    /// Reads the files as they are before the job's build.
    pub fn of(job: &Job) -> Self {
        let settled = &job.settled;
        match &settled.path {
            Some(path) => Self::Project {
                sources: Sources::read(&settled.project.home, path),
                file: Box::new(settled.file.clone()),
            },
            None => Self::Loose(start::start(job)),
        }
    }
}

impl Editor {
    /// Frees the last build beside the next one.
    pub fn forget_build(&mut self) {
        let built = self.built.take();
        rayon::spawn(move || drop(built));
    }

    /// Takes in how a build has ended.
    pub fn follow(&mut self, outcome: &Result<Report, Error>, built: Option<(Ground, Drawn)>) {
        self.built = built.filter(|_| outcome.is_ok());
        self.messages = match outcome {
            Ok(report) => [&report.warnings[..], &report.notes].concat(),
            Err(error) => error.messages().to_vec(),
        };
    }

    /// What the last build has said.
    pub fn messages(&self) -> &[Message] {
        &self.messages
    }

    /// What has to be written for a request.
    pub fn plan(&self, request: &Request, live: &Live) -> Result<Writing, Refusal> {
        let refuse = |cause: &str, hint: &str| Refusal::from(Diagnostic::error(&Place::Nowhere, cause).hint(hint));
        let Some((ground, drawn)) = &self.built else {
            return Err(refuse("nothing can be edited while the build fails", "mend its errors first"));
        };

        match (&request.action, ground) {
            (Action::Start, Ground::Loose(start)) => Ok(start.clone()?),
            (_, Ground::Loose(_)) => Err(refuse("these files are no project", "start one first")),
            (Action::Change(_), _) if request.basis != self.basis(live) => Err(Refusal::Conflict),
            (Action::Change(change), Ground::Project { sources, file }) => Ok(guarded(&Place::Nowhere, || {
                let mut lists = sources.lists()?;
                let sheet = OpenSheet::find(drawn, &request.sheet)?;
                Changer { lists: &mut lists, project: file, sheet: sheet.as_ref() }.make(change)?;
                sources.writing(&lists)
            })?),
            (Action::Undo, _) => {
                self.done.last().map(Writing::reversed).ok_or_else(|| refuse("there is nothing to undo", "edit first"))
            }
            (Action::Redo, _) => {
                self.undone.last().cloned().ok_or_else(|| refuse("there is nothing to redo", "undo first"))
            }
            _ => Err(refuse("these files are a project already", "load the page again")),
        }
    }

    /// Notes in the history that what was planned for an action has been written.
    pub fn record(&mut self, action: &Action, step: Writing) {
        match (action, self.done.last_mut()) {
            (Action::Undo, _) => self.undone.extend(self.done.pop()),
            (Action::Redo, _) => self.done.extend(self.undone.pop()),
            (Action::Change(_), _) if step.replacements.is_empty() => {}
            (Action::Change(Change::Move { amends: true, .. }), Some(last)) => last.absorb(step),
            (Action::Change(_), _) => {
                self.undone.clear();
                self.done.push(step);
                self.done.drain(..self.done.len().saturating_sub(LONGEST_HISTORY));
            }
            _ => {}
        }
    }

    /// Stands for the sheets and the files that a change is made on.
    fn basis(&self, live: &Live) -> String {
        let sources = match &self.built {
            Some((Ground::Project { sources, .. }, _)) => Some(sources.digest()),
            _ => None,
        };
        Key::of(&(live.edition, sources)).to_string()
    }

    /// How things stand, as JSON.
    pub fn answer(&self, request: &Request, refusal: Option<&Refusal>, live: &Live) -> Vec<u8> {
        let mut answer = json!({
            "live": live,
            "basis": self.basis(live),
            "canUndo": !self.done.is_empty(),
            "canRedo": !self.undone.is_empty(),
            "messages": [],
            "entries": [],
        });

        let described = guarded(&Place::Nowhere, || self.describe(request, &mut answer));
        answer["refusal"] = match (refusal, &described) {
            (Some(Refusal::Conflict), _) => json!({ "isConflict": true }),
            (Some(Refusal::Fault(fault)), _) | (None, Err(fault)) => explained(fault),
            (None, Ok(())) => Value::Null,
        };
        serde_json::to_vec(&answer).unwrap_or_default()
    }

    fn describe(&self, request: &Request, answer: &mut Value) -> Result<()> {
        let messages = &self.messages[..self.messages.len().min(MOST_MESSAGES)];
        let places = self.built.as_ref().map(|(_, drawn)| Places::new(drawn, messages)).unwrap_or_default();
        answer["messages"] = messages.iter().map(|message| places.message(message)).collect();
        answer["home"] = places.place(&request.view).into();
        answer["unlisted"] = (self.messages.len() - messages.len()).into();

        let Some((ground, drawn)) = &self.built else { return Ok(()) };
        let mut lists = None;
        match ground {
            Ground::Project { sources, .. } => answer["entries"] = places.entries(lists.insert(sources.lists()?)),
            Ground::Loose(Ok(start)) => {
                answer["offer"] = json!({ "file": start.paths().next().map(|path| path.to_string_lossy()) });
            }
            Ground::Loose(Err(fault)) => answer["offer"] = json!({ "refusal": explained(fault) }),
        }

        if let Some(sheet) = OpenSheet::find(drawn, &request.sheet)? {
            answer["layout"] = describe::layout(&sheet, lists.as_ref());
            if matches!(request.action, Action::Aim) {
                answer["targets"] = describe::targets(&sheet);
            }
        }
        Ok(())
    }
}

fn explained(fault: &Diagnostic) -> Value {
    json!({ "file": fault.place.file_name(), "cause": fault.cause, "hint": fault.hint })
}
