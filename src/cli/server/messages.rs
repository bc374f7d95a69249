//! What each of the editor's messages asks of the server.

use std::path::{Path, PathBuf};

use lsp_server::{ErrorCode, Message, Notification, Request, RequestId};
use lsp_types::{
    CodeActionParams, CodeLensParams, DidChangeTextDocumentParams, DidChangeWorkspaceFoldersParams,
    DidCloseTextDocumentParams, DidOpenTextDocumentParams, HoverParams, PublishDiagnosticsParams,
    Uri,
};
use serde_json::{Value, from_value, json};

use super::positions::{changed, location_of};
use super::state::{Phase, Question, Server, Subject};
use super::workspace::{self, Document};
use crate::cli::files;
use crate::source::Language;
use crate::syntax::dune;

/// The files whose changes on the disk can change a result.
const WATCHED: &str =
    "**/{*.ml,*.mli,*.mll,*.mly,*.psz,*.inc,*.sexp,dune,dune-project,dune-workspace,polysize.toml}";

/// A document that is no file goes by its URI.
fn key_of(uri: &Uri) -> PathBuf {
    location_of(uri).unwrap_or_else(|| uri.as_str().into())
}

fn language_of(location: &Path, identifier: &str) -> Option<Language> {
    match location.extension().and_then(|extension| extension.to_str()) {
        Some("ml") => Some(Language::Ocaml),
        Some("mli") => Some(Language::OcamlInterface),
        Some("psz") => Some(Language::Psz),
        _ if dune::FILE_NAMES.iter().any(|name| location.ends_with(name)) => Some(Language::Dune),
        None if identifier == "ocaml" => Some(Language::Ocaml),
        _ => None,
    }
}

impl Server {
    pub fn receive(&mut self, message: Message) {
        match message {
            Message::Request(request) => {
                let id = request.id.clone();
                if let Err(error) = self.receive_request(request) {
                    self.refuse(id, ErrorCode::InvalidParams, &error.to_string());
                }
            }
            // There is no way to answer a notification that is wrong.
            Message::Notification(notice) if self.phase == Phase::Running => {
                _ = self.receive_notification(notice)
            }
            Message::Notification(_) | Message::Response(_) => {}
        }
    }

    fn receive_request(
        &mut self,
        Request { id, method, params }: Request,
    ) -> serde_json::Result<()> {
        match (self.phase, method.as_str()) {
            (Phase::Starting, "initialize") => self.initialise(id, &params),
            (Phase::Starting, _) => {
                self.refuse(id, ErrorCode::ServerNotInitialized, "`initialize` comes first")
            }
            (Phase::ShutDown, _) => {
                self.refuse(id, ErrorCode::InvalidRequest, "the server is shut down")
            }
            (_, "shutdown") => {
                self.outdate(None);
                self.cancel(|_| true);
                self.phase = Phase::ShutDown;
                self.respond(id, ());
            }
            (_, "textDocument/hover") => {
                let place = from_value::<HoverParams>(params)?.text_document_position_params;
                let location = key_of(&place.text_document.uri);
                self.ask(Question { id, location, subject: Subject::Hover(place.position) });
            }
            (_, "textDocument/codeLens") => {
                let location = key_of(&from_value::<CodeLensParams>(params)?.text_document.uri);
                self.ask(Question { id, location, subject: Subject::Lenses });
            }
            (_, "textDocument/codeAction") => {
                let CodeActionParams { text_document, range, context, .. } = from_value(params)?;
                let subject = Subject::Actions(range, context.only);
                self.ask(Question { id, location: key_of(&text_document.uri), subject });
            }
            _ => self.refuse(id, ErrorCode::MethodNotFound, &format!("no method `{method}`")),
        }
        Ok(())
    }

    /// Only a few of the parameters matter, so an editor may get the others wrong.
    fn initialise(&mut self, id: RequestId, parameters: &Value) {
        let listed =
            parameters["workspaceFolders"].as_array().filter(|folders| !folders.is_empty());
        let uris = listed.map_or(vec![&parameters["rootUri"]], |folders| {
            folders.iter().map(|folder| &folder["uri"]).collect()
        });
        self.workspace.folders =
            uris.into_iter().filter_map(|uri| location_of(&uri.as_str()?.parse().ok()?)).collect();
        if let Some(path) =
            parameters["rootPath"].as_str().filter(|_| self.workspace.folders.is_empty())
        {
            self.workspace.folders.push(files::location(Path::new(path)));
        }
        let abilities = &parameters["capabilities"]["workspace"];
        self.can_refresh_lenses = abilities["codeLens"]["refreshSupport"] == true;
        self.can_watch_files = abilities["didChangeWatchedFiles"]["dynamicRegistration"] == true;
        self.phase = Phase::Running;
        let capabilities = json!({
            "positionEncoding": "utf-16",
            "textDocumentSync": { "openClose": true, "change": 2, "save": true },
            "hoverProvider": true,
            "codeLensProvider": { "resolveProvider": false },
            "codeActionProvider": { "codeActionKinds": ["quickfix", "refactor.rewrite"] },
            "workspace": { "workspaceFolders": { "supported": true, "changeNotifications": true } },
        });
        let about = json!({ "name": "polysize", "version": env!("CARGO_PKG_VERSION") });
        self.respond(id, json!({ "capabilities": capabilities, "serverInfo": about }));
    }

    fn receive_notification(
        &mut self,
        Notification { method, params }: Notification,
    ) -> serde_json::Result<()> {
        match method.as_str() {
            "initialized" if self.can_watch_files => {
                let options = json!({ "watchers": [{ "globPattern": WATCHED }] });
                let watch = json!({ "id": "files", "method": "workspace/didChangeWatchedFiles", "registerOptions": options });
                self.request("client/registerCapability", json!({ "registrations": [watch] }));
            }
            "textDocument/didOpen" => {
                let opened = from_value::<DidOpenTextDocumentParams>(params)?.text_document;
                let location = key_of(&opened.uri);
                if let Some(language) = language_of(&location, &opened.language_id) {
                    let source = workspace::source(&location, &opened.text, language);
                    let document = Document { uri: opened.uri, version: opened.version, source };
                    self.workspace.documents.insert(location.clone(), document);
                    self.outdate_disk(Some(&location));
                }
            }
            "textDocument/didChange" => {
                let DidChangeTextDocumentParams { text_document, content_changes } =
                    from_value(params)?;
                let location = key_of(&text_document.uri);
                if let Some(Document { version, source, .. }) =
                    self.workspace.documents.get_mut(&location)
                {
                    *version = text_document.version;
                    for change in &content_changes {
                        *source =
                            workspace::source(&location, &changed(source, change), source.language);
                    }
                    self.outdate(Some(&location));
                }
            }
            "textDocument/didClose" => {
                let uri = from_value::<DidCloseTextDocumentParams>(params)?.text_document.uri;
                let location = key_of(&uri);
                if self.workspace.documents.remove(&location).is_some() {
                    // They were about a text that may never have been saved.
                    let cleared =
                        PublishDiagnosticsParams { uri, diagnostics: Vec::new(), version: None };
                    self.notify("textDocument/publishDiagnostics", cleared);
                    self.outdate_disk(Some(&location));
                }
            }
            "textDocument/didSave" => self.outdate_disk(None),
            "workspace/didChangeWatchedFiles" => {
                // A build copies every source.
                let is_built = |change: &Value| {
                    change["uri"].as_str().is_some_and(|uri| uri.contains("/_build/"))
                };
                if !params["changes"].as_array().is_some_and(|changes| changes.iter().all(is_built))
                {
                    self.outdate_disk(None);
                }
            }
            "workspace/didChangeWorkspaceFolders" => {
                let event = from_value::<DidChangeWorkspaceFoldersParams>(params)?.event;
                let folders = &mut self.workspace.folders;
                folders
                    .retain(|folder| event.removed.iter().all(|gone| key_of(&gone.uri) != *folder));
                folders.extend(event.added.iter().filter_map(|folder| location_of(&folder.uri)));
                self.outdate_disk(None);
            }
            "$/cancelRequest" => {
                let cancelled: RequestId = from_value(params["id"].clone())?;
                self.cancel(|id| *id == cancelled);
            }
            _ => {}
        }
        Ok(())
    }
}
