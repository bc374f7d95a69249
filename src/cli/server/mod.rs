//! `polysize lsp`: a language server on standard input and output.
//!
//! One loop takes events from one channel: the editor's messages, and the results of tasks. It never
//! analyses. An edit makes every open document stale and cancels the tasks under way; then the
//! documents are analysed one at a time, the edited one first, and each one's diagnostics are
//! published. A request about a stale document waits for it. When nothing is stale, and the disk has
//! changed since the last time, the files that are not open get their turn.

mod answers;
mod messages;
mod positions;
mod state;
mod tasks;
mod workspace;

use std::io;
use std::sync::mpsc;

use lsp_server::Message;

use super::Outcome;
use super::arguments::{Program, REVIEWED_COSTS, Search};
use state::{Event, Phase, Server};
use workspace::Workspace;

impl Outcome {
    pub(super) fn serve(&mut self, program: &Program, search: &Search) {
        let mut options = search.options(Some(program), None);
        if options.costs.is_empty() {
            options.costs = REVIEWED_COSTS.to_vec();
        }
        let flags = match program.settings() {
            Ok(flags) => flags,
            Err(error) => return self.refuse(error),
        };
        let (sender, events) = mpsc::channel();
        let mut server = Server::new(Workspace::new(flags, options), sender.clone());
        std::thread::spawn(move || read_messages(&sender));
        while let Ok(first) = events.recv() {
            // A burst of edits starts one analysis.
            for event in std::iter::once(first).chain(events.try_iter()) {
                match event {
                    Event::Message(Message::Notification(notice)) if notice.method == "exit" => {
                        self.falls_short = server.phase != Phase::ShutDown;
                        return;
                    }
                    Event::Message(message) => server.receive(message),
                    Event::Finished(task, result) => server.finish(task, result),
                    Event::Closed => return,
                }
                // The editor has gone if it no longer reads.
                if server.flush().is_err() {
                    return;
                }
            }
            server.advance();
            if server.flush().is_err() {
                return;
            }
        }
    }
}

fn read_messages(events: &mpsc::Sender<Event>) {
    let mut input = io::stdin().lock();
    loop {
        match Message::read(&mut input) {
            Ok(Some(message)) => _ = events.send(Event::Message(message)),
            // One message that cannot be read spoils no other.
            Err(error) if error.kind() == io::ErrorKind::InvalidData => {}
            Ok(None) | Err(_) => break,
        }
    }
    _ = events.send(Event::Closed);
}
