//! `watch`: builds a project whenever its files change, serves its site, and makes the edits that its pages ask for.
//!
//! One thread builds and edits, so an edit always meets the files and the pages of one build.

mod admission;
mod editing;
mod http;
mod live;
mod protocol;
mod server;
mod stamps;

use std::path::PathBuf;
use std::sync::OnceLock;
use std::time::Duration;

use bimpub_bimml::Result;
use bimpub_bimml::memo::MemoryCache;

use self::editing::{Editor, Ground, Refusal};
use self::live::Live;
use self::protocol::{Action, Request};
use self::server::{Call, Server};
use self::stamps::{PERIOD, Stamps};
use super::build::build;
use super::job::Job;
use crate::disk::reads::Answers;
use crate::report::conclude;
use crate::{Error, Format, Options, Project, Report};

/// A file that is only half written fails to build. An error is told once the files have rested this long.
const GRACE: Duration = Duration::from_millis(700);

type Outcome = Result<Report, Error>;

/// A project that is being watched and served.
pub struct Watch {
    inputs: Vec<PathBuf>,
    options: Options,
    server: Server,
    live: Live,
    editor: Editor,
    /// What a page has asked, and has yet to be answered.
    call: Option<Call>,
    /// The files and folders that builds have looked at.
    stamps: Option<Stamps>,
    shelf: MemoryCache,
}

impl Watch {
    /// Without a port it takes the usual one, or any that is free.
    pub fn start(inputs: Vec<PathBuf>, options: Options, port: Option<u16>) -> Result<Self, Error> {
        let live = Live::new(Job::new(&Project::open(&inputs)?, &options).output_folder().to_owned());
        let (server, _) = conclude(|_| Server::start(live.clone(), port))?;
        let editor = Editor::default();
        Ok(Self { inputs, options, server, live, editor, call: None, stamps: None, shelf: MemoryCache::default() })
    }

    /// Where a browser finds the site.
    pub fn address(&self) -> String {
        self.server.address()
    }

    /// Builds at once the first time, and after that when something has changed or a page has made an edit.
    pub fn next_build(&mut self) -> Outcome {
        // A call waits for the build of whatever has changed before it came.
        while self.stamps.as_ref().is_some_and(|stamps| stamps.rest_for(Duration::ZERO)) {
            let Some(call) = self.call.take() else {
                self.call = self.server.calls.recv_timeout(PERIOD).ok();
                continue;
            };
            if let Some(outcome) = self.serve(&call) {
                return outcome;
            }
        }

        loop {
            let before = self.stamps.as_ref().map(Stamps::after_writing).unwrap_or_default();
            let outcome = self.build(&before);
            if outcome.is_ok() || self.stamps.as_ref().is_some_and(|stamps| stamps.rest_for(GRACE)) {
                self.live.follow(&outcome);
                self.server.tell(&self.live);
                return outcome;
            }
        }
    }

    /// Answers a page. Gives the outcome of the last build that this has taken, if any.
    fn serve(&mut self, Call { request, answer }: &Call) -> Option<Outcome> {
        let mut outcome = None;
        let refusal = match request.action {
            Action::Look | Action::Aim => None,
            _ => self.edit(request, &mut outcome).err(),
        };
        self.server.tell(&self.live);

        // A page that has been closed needs no answer.
        drop(answer.send(self.editor.answer(request, refusal.as_ref(), &self.live)));
        outcome
    }

    /// Writes an edit and builds. One that the build cannot follow is taken back.
    fn edit(&mut self, request: &Request, outcome: &mut Option<Outcome>) -> Result<(), Refusal> {
        let step = self.editor.plan(request, &self.live)?;
        let earlier = self.editor.messages().to_vec();
        step.write()?;

        let inputs = self.inputs.clone();
        if matches!(request.action, Action::Start)
            && let Some(project) = step.paths().next()
        {
            self.inputs = vec![project.to_owned()];
        }

        // An entry that comes back is as it was, with any warning that it had.
        let is_new = matches!(request.action, Action::Change(_));
        let built = outcome.insert(self.build_at_once());
        let Some(fault) = step.fault_in(built, is_new.then_some(&earlier)) else {
            self.editor.record(&request.action, step);
            return Ok(());
        };

        step.reversed().write()?;
        self.inputs = inputs;
        *outcome = Some(self.build_at_once());
        Err(fault.into())
    }

    /// Our own files are whole, so there is no writer to wait for.
    fn build_at_once(&mut self) -> Outcome {
        let before = self.stamps.as_ref().map(Stamps::renewed).unwrap_or_default();
        let outcome = self.build(&before);
        self.live.follow(&outcome);
        outcome
    }

    /// `before` is how the watched files are as it starts. The project is opened anew, since its folder may have
    /// gained or lost files.
    fn build(&mut self, before: &Stamps) -> Outcome {
        self.editor.forget_build();

        let drawn = OnceLock::new();
        let mut ground = None;
        let mut answers = Answers::new();
        let mut paths = if self.inputs.is_empty() { vec![".".into()] } else { self.inputs.clone() };
        let outcome = Project::open(&self.inputs).and_then(|project| {
            let mut job = Job { shelf: Some(&self.shelf), drawn: Some(&drawn), ..Job::new(&project, &self.options) };
            if !job.options.formats.contains(&Format::Html) {
                job.options.formats.push(Format::Html);
            }
            ground = Some(Ground::of(&job));

            let outcome = build(&job).inspect(|_| self.shelf.sweep());
            paths.extend(job.settled.sources().into_iter().chain(job.settled.reads.places()));
            answers = job.settled.reads.answers();
            outcome
        });

        // A build that fails has not got to all its files.
        paths.extend(before.paths().filter(|_| outcome.is_err()).cloned());
        self.stamps = Some(before.of(paths, answers));
        self.editor.follow(&outcome, ground.zip(drawn.into_inner()));
        outcome
    }
}
