//! What is stale, what is running and who is waiting; and from that, what to do next.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::mpsc::Sender;

use lsp_server::{ErrorCode, Message, Notification, Request, RequestId, Response};
use lsp_types::notification::{Notification as _, PublishDiagnostics, ShowMessage};
use lsp_types::request::{CodeLensRefresh, Request as _};
use lsp_types::{
    CodeActionKind, Diagnostic, Hover, HoverContents, MarkupContent, MarkupKind, MessageType,
    Position, PublishDiagnosticsParams, Range, ShowMessageParams,
};
use serde::Serialize;

use super::answers::Analysed;
use super::positions::{offset_of, uri_of};
use super::tasks::{self, Uris};
use super::workspace::Workspace;
use crate::cli::job::Job;
use crate::source::Language;
use crate::workers::{Cancellation, with_deep_stack};

pub(super) enum Event {
    Message(Message),
    /// A task by its number. It has no result if it was cancelled, or failed.
    Finished(u64, Option<Finished>),
    Closed,
}

pub(super) enum Finished {
    Document(Box<Analysed>),
    Project(BTreeMap<PathBuf, Vec<Diagnostic>>),
    Hover(Option<String>),
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Phase {
    Starting,
    Running,
    ShutDown,
}

/// A request about a document.
pub(super) struct Question {
    pub id: RequestId,
    pub location: PathBuf,
    pub subject: Subject,
}

pub(super) enum Subject {
    Hover(Position),
    Lenses,
    /// With the kinds that are wanted, if not all.
    Actions(Range, Option<Vec<CodeActionKind>>),
}

enum Task {
    /// With whether the settings want its findings.
    Document(PathBuf, bool),
    Project(PathBuf),
    Hover(Question),
}

pub(super) struct Server {
    pub workspace: Workspace,
    pub phase: Phase,
    pub can_refresh_lenses: bool,
    pub can_watch_files: bool,
    /// The documents to analyse, most urgent first.
    stale: VecDeque<PathBuf>,
    /// The workspace's folders whose closed files are still to be analysed.
    stale_projects: BTreeSet<PathBuf>,
    fresh: BTreeMap<PathBuf, Analysed>,
    /// The diagnostics of closed files, as of the last pass over their project.
    closed: BTreeMap<PathBuf, Vec<Diagnostic>>,
    waiting: Vec<Question>,
    running: BTreeMap<u64, (Task, Cancellation)>,
    /// For tasks, and for requests to the editor.
    last_number: u64,
    events: Sender<Event>,
    outbox: Vec<Message>,
}

impl Server {
    pub fn new(workspace: Workspace, events: Sender<Event>) -> Self {
        Self {
            workspace,
            phase: Phase::Starting,
            can_refresh_lenses: false,
            can_watch_files: false,
            stale: VecDeque::new(),
            stale_projects: BTreeSet::new(),
            fresh: BTreeMap::new(),
            closed: BTreeMap::new(),
            waiting: Vec::new(),
            running: BTreeMap::new(),
            last_number: 0,
            events,
            outbox: Vec::new(),
        }
    }

    /// A document was opened, edited or closed, and any other may use it.
    pub fn outdate(&mut self, changed: Option<&Path>) {
        for (task, cancellation) in std::mem::take(&mut self.running).into_values() {
            cancellation.cancel();
            if let Task::Hover(question) = task {
                self.waiting.push(question);
            }
        }
        self.fresh.clear();
        let documents = self.workspace.documents.iter();
        let programs = documents.filter(|(_, document)| {
            matches!(document.source.language, Language::Ocaml | Language::Psz)
        });
        self.stale = programs.map(|(location, _)| location.clone()).collect();
        self.stale.make_contiguous().sort_by_key(|location| Some(location.as_path()) != changed);
        // A position in the old text means nothing in the new one.
        let is_outdated = |question: &mut Question| {
            Some(question.location.as_path()) == changed
                && !matches!(question.subject, Subject::Lenses)
        };
        for question in self.waiting.extract_if(.., is_outdated).collect::<Vec<_>>() {
            self.refuse(question.id, ErrorCode::ContentModified, "the document has changed");
        }
    }

    /// Files or settings may have changed on the disk.
    pub fn outdate_disk(&mut self, changed: Option<&Path>) {
        self.workspace.forget_disk();
        self.stale_projects = self.workspace.folders.iter().cloned().collect();
        self.outdate(changed);
    }

    /// A closed file has what the last pass over its project found.
    fn publish_closed(&mut self, location: &Path) {
        self.publish(location, self.closed.get(location).cloned().unwrap_or_default());
    }

    pub fn ask(&mut self, question: Question) {
        self.waiting.push(question);
    }

    /// Refuses the questions that are not to be kept.
    pub fn cancel(&mut self, is_cancelled: impl Fn(&RequestId) -> bool) {
        let is_its_task = |_: &u64, (task, _): &mut (Task, _)| matches!(task, Task::Hover(question) if is_cancelled(&question.id));
        for (_, (task, cancellation)) in self.running.extract_if(.., is_its_task) {
            cancellation.cancel();
            if let Task::Hover(question) = task {
                self.waiting.push(question);
            }
        }
        for question in
            self.waiting.extract_if(.., |question| is_cancelled(&question.id)).collect::<Vec<_>>()
        {
            self.refuse(question.id, ErrorCode::RequestCanceled, "the request was cancelled");
        }
    }

    /// Answers what can be answered, and starts the most urgent work unless some is under way.
    pub fn advance(&mut self) {
        if self.phase != Phase::Running {
            return;
        }
        for question in std::mem::take(&mut self.waiting) {
            if self.stale.contains(&question.location) {
                self.waiting.push(question);
            } else {
                self.answer(question);
            }
        }
        if self.running.values().any(|(task, _)| !matches!(task, Task::Hover(_))) {
            return;
        }
        let uris: Uris = self
            .workspace
            .documents
            .iter()
            .map(|(location, document)| (location.clone(), document.uri.clone()))
            .collect();
        let asked = self.waiting.first().map(|question| &question.location);
        if let Some(location) = asked.or(self.stale.front()).cloned()
            && let Some((job, is_wanted)) = self.workspace.job_for(&location)
        {
            self.workspace.store.age();
            self.start(Task::Document(location, is_wanted), job, move |job| {
                Finished::Document(Box::new(tasks::analyse_document(job, &uris)))
            });
        } else if let Some(folder) = self.stale_projects.pop_first() {
            // If an edit cancels this pass, the next change on the disk asks for another.
            let job = self.workspace.job_for_all(&folder);
            self.start(Task::Project(folder), job, move |job| {
                Finished::Project(tasks::analyse_project(job, &uris))
            });
        }
        for message in std::mem::take(&mut self.workspace.complaints) {
            self.notify(
                ShowMessage::METHOD,
                ShowMessageParams { typ: MessageType::ERROR, message },
            );
        }
    }

    fn start(
        &mut self,
        task: Task,
        job: Job,
        work: impl FnOnce(&Job) -> Finished + Send + 'static,
    ) {
        self.last_number += 1;
        let number = self.last_number;
        let job = Job { cancellation: Cancellation::default(), ..job };
        self.running.insert(number, (task, job.cancellation.clone()));
        let events = self.events.clone();
        std::thread::spawn(move || {
            let result = with_deep_stack(|| catch_unwind(AssertUnwindSafe(|| work(&job))));
            _ = events.send(Event::Finished(number, result.ok()));
        });
    }

    pub fn finish(&mut self, number: u64, result: Option<Finished>) {
        let Some((task, _)) = self.running.remove(&number) else { return };
        match (task, result) {
            (Task::Document(location, is_wanted), result) => {
                self.stale.retain(|other| *other != location);
                let mut diagnostics = Vec::new();
                if let Some(Finished::Document(analysed)) = result {
                    diagnostics.extend(analysed.diagnostics.iter().filter(|_| is_wanted).cloned());
                    self.fresh.insert(location.clone(), *analysed);
                }
                self.publish(&location, diagnostics);
                if self.stale.is_empty() && self.can_refresh_lenses {
                    self.request(CodeLensRefresh::METHOD, ());
                }
            }
            (Task::Project(folder), Some(Finished::Project(found))) => {
                self.workspace.store.pin_used();
                let earlier =
                    self.closed.extract_if(.., |location, _| location.starts_with(&folder));
                let touched: BTreeSet<_> =
                    earlier.map(|(location, _)| location).chain(found.keys().cloned()).collect();
                self.closed.extend(found);
                for location in touched {
                    if !self.workspace.documents.contains_key(&location) {
                        self.publish_closed(&location);
                    }
                }
            }
            (Task::Hover(question), Some(Finished::Hover(text))) => {
                self.respond(question.id, text.map(hover))
            }
            (Task::Hover(question), _) => self.respond(question.id, ()),
            (Task::Project(_), _) => {}
        }
    }

    fn answer(&mut self, question: Question) {
        let document = self.workspace.documents.get(&question.location);
        let Some((analysed, document)) = self.fresh.get(&question.location).zip(document) else {
            return self.respond(question.id, ());
        };
        match &question.subject {
            Subject::Lenses => self.respond(question.id, analysed.lenses()),
            Subject::Actions(range, only) => {
                let mut actions = analysed.actions(&document.uri, *range);
                actions.retain(|action| {
                    let kind = action.kind.as_ref().map_or("", CodeActionKind::as_str);
                    only.as_ref().is_none_or(|kinds| {
                        kinds.iter().any(|wanted| kind.starts_with(wanted.as_str()))
                    })
                });
                self.respond(question.id, actions);
            }
            Subject::Hover(position) => {
                let offset = offset_of(&analysed.source, *position);
                if let Some(text) = analysed.hover_at(offset) {
                    self.respond(question.id, hover(text));
                } else if let Some((job, _)) = self.workspace.job_for(&question.location) {
                    self.start(Task::Hover(question), job, move |job| {
                        Finished::Hover(tasks::hover_over_use(job, offset))
                    });
                }
            }
        }
    }

    fn publish(&mut self, location: &Path, diagnostics: Vec<Diagnostic>) {
        let document = self.workspace.documents.get(location);
        let version = document.map(|document| document.version);
        if let Some(uri) =
            document.map(|document| document.uri.clone()).or_else(|| uri_of(location))
        {
            self.notify(
                PublishDiagnostics::METHOD,
                PublishDiagnosticsParams { uri, diagnostics, version },
            );
        }
    }

    pub fn notify(&mut self, method: &str, parameters: impl Serialize) {
        self.outbox.push(Notification::new(method.into(), parameters).into());
    }

    /// The editor's answer is of no interest.
    pub fn request(&mut self, method: &str, parameters: impl Serialize) {
        self.last_number += 1;
        self.outbox.push(
            Request::new(self.last_number.to_string().into(), method.into(), parameters).into(),
        );
    }

    pub fn respond(&mut self, id: RequestId, result: impl Serialize) {
        self.outbox.push(Response::new_ok(id, result).into());
    }

    pub fn refuse(&mut self, id: RequestId, code: ErrorCode, message: &str) {
        self.outbox.push(Response::new_err(id, code as i32, message.into()).into());
    }

    pub fn flush(&mut self) -> io::Result<()> {
        self.outbox.drain(..).try_for_each(|message| message.write(&mut io::stdout().lock()))
    }
}

fn hover(value: String) -> Hover {
    Hover {
        contents: HoverContents::Markup(MarkupContent { kind: MarkupKind::Markdown, value }),
        range: None,
    }
}
