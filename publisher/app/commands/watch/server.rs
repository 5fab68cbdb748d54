//! Serves an output folder to this machine alone, with the scripts that reload and edit its pages.

use std::net::{Ipv4Addr, TcpListener};
use std::path::Path;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use bimpub_bimml::container::is_hidden_path;
use bimpub_bimml::{Diagnostic, Place, Result};

use super::admission::{Token, is_local};
use super::http::{self, Request, Response, Status};
use super::live::Live;
use super::protocol;
use crate::commands::site::INDEX;
use crate::disk::assets::{built_in, built_in_paths};
use crate::disk::reads::Folder;

const USUAL_PORT: u16 = 3140;
const LIVE_SCRIPT: &str = "templates/watch/live.js";
const GONE_PAGE: &str = "templates/watch/gone.html";
const EDITOR_SCRIPTS: &str = "templates/watch/editor";
const EDITOR_STYLE: &str = "templates/watch/editor.css";
const JSON: &str = "application/json";
const HTML: &str = "text/html; charset=utf-8";
const MEDIA_TYPES: [(&str, &str); 8] = [
    ("html", HTML),
    ("js", "text/javascript; charset=utf-8"),
    ("css", "text/css; charset=utf-8"),
    ("svg", "image/svg+xml"),
    ("png", "image/png"),
    ("jpg", "image/jpeg"),
    ("pdf", "application/pdf"),
    ("csv", "text/csv; charset=utf-8"),
];

/// A server that runs until the process ends.
pub struct Server {
    port: u16,
    state: Arc<Mutex<State>>,
    /// What pages ask of the editor.
    pub calls: Receiver<Call>,
}

/// A page's request, which waits for its answer.
pub struct Call {
    pub request: protocol::Request,
    /// Takes JSON.
    pub answer: Sender<Vec<u8>>,
}

#[derive(Clone)]
struct State {
    live: Live,
    token: Token,
    calls: Sender<Call>,
}

impl Server {
    /// Serves the site on this port, else on the usual one, else on any.
    pub fn start(live: Live, port: Option<u16>) -> Result<Self> {
        let bind = |port| TcpListener::bind((Ipv4Addr::LOCALHOST, port));
        let refusal = |error: &dyn std::fmt::Display| {
            let cause = format!("cannot serve on port {}: {error}", port.unwrap_or(USUAL_PORT)).to_lowercase();
            Diagnostic::error(&Place::Nowhere, cause).hint("choose another with --port; 0 takes any that is free")
        };
        let listener = port.map_or_else(|| bind(USUAL_PORT).or_else(|_| bind(0)), bind);
        let listener = listener.map_err(|error| refusal(&error))?;
        let port = listener.local_addr().map_err(|error| refusal(&error))?.port();

        let (sender, calls) = channel();
        let state = Arc::new(Mutex::new(State { live, token: Token::new()?, calls: sender }));
        let server = Self { port, state: state.clone(), calls };
        http::serve(listener, move |request| {
            let state = lock(&state).clone();
            state.answer(request)
        });
        Ok(server)
    }

    /// Where a browser finds the site.
    pub fn address(&self) -> String {
        format!("http://{}:{}/", Ipv4Addr::LOCALHOST, self.port)
    }

    /// Lets open pages know how a build has ended.
    pub fn tell(&self, live: &Live) {
        lock(&self.state).live.clone_from(live);
    }
}

impl State {
    fn answer(&self, request: &Request) -> Response {
        if !is_local(request) {
            return Response::empty(Status::FORBIDDEN);
        }

        let address = request.target.split(['?', '#']).next().unwrap_or_default();
        let path = bimpub_bimml::container::percent_decoded(address.trim_start_matches('/')).to_string();
        let embedded = |path: &str| Response::content(media_type(path), built_in(path).unwrap_or_default().into());
        match path.as_str() {
            "" | "html" | "html/" => {
                Response { headers: vec![("Location", format!("/{INDEX}"))], ..Response::empty(Status::FOUND) }
            }
            ".live" => Response::content(JSON, serde_json::to_vec(&self.live).unwrap_or_default()),
            ".live.js" => embedded(LIVE_SCRIPT),
            ".editor.js" => Response::content(media_type(LIVE_SCRIPT), editor_script()),
            ".editor.css" => embedded(EDITOR_STYLE),
            ".edit" => self.edit(request).unwrap_or_else(Response::empty),
            path => self.file(path),
        }
    }

    /// Hands a request to the thread that builds, and waits for its answer. It fails with a status.
    fn edit(&self, request: &Request) -> Result<Response, Status> {
        if request.method != "POST" || !self.token.admits(request) {
            return Err(Status::FORBIDDEN);
        }

        let request = serde_json::from_slice(&request.body).map_err(|_| Status::BAD_REQUEST)?;
        let (answer, answered) = channel();
        self.calls.send(Call { request, answer }).map_err(|_| Status::UNAVAILABLE)?;
        answered.recv().map(|json| Response::content(JSON, json)).map_err(|_| Status::UNAVAILABLE)
    }

    fn file(&self, path: &str) -> Response {
        let found = Folder::container(&self.live.folder, &Default::default())
            .find(path)
            .ok()
            .flatten()
            .filter(|_| !is_hidden_path(path));

        let with_scripts = |page: &[u8]| Response::content(HTML, [page, self.scripts().as_bytes()].concat());
        match (found, media_type(path)) {
            (Some(page), HTML) => with_scripts(&page),
            (Some(bytes), kind) => Response::content(kind, bytes.to_vec()),
            // It shows the errors until there is a site.
            (None, _) if path == INDEX => with_scripts(b"<!DOCTYPE html><body>"),
            (None, HTML) => {
                Response { status: Status::NOT_FOUND, ..with_scripts(built_in(GONE_PAGE).unwrap_or_default()) }
            }
            (None, _) => Response::empty(Status::NOT_FOUND),
        }
    }

    /// The token is in the page and in no script, since a page from elsewhere could load those.
    fn scripts(&self) -> String {
        let Live { edition, shell, .. } = self.live;
        format!(
            r#"
<link rel="stylesheet" href="/.editor.css">
<script src="/.editor.js" data-edition="{edition}" data-shell="{shell}" data-token="{}"></script>
<script src="/.live.js" data-edition="{edition}"></script>
"#,
            self.token
        )
    }
}

/// The editor's files in the order of their names, in one scope.
fn editor_script() -> Vec<u8> {
    let files = Vec::from_iter(built_in_paths(EDITOR_SCRIPTS).iter().filter_map(|path| built_in(path)));
    [b"\"use strict\";\n(() => {\n".as_slice(), &files.concat(), b"})();\n"].concat()
}

fn media_type(path: &str) -> &'static str {
    let known =
        MEDIA_TYPES.iter().find(|(extension, _)| Path::new(path).extension().is_some_and(|own| own == *extension));
    known.map_or("application/octet-stream", |(_, kind)| kind)
}

fn lock(state: &Mutex<State>) -> MutexGuard<'_, State> {
    state.lock().unwrap_or_else(PoisonError::into_inner)
}
