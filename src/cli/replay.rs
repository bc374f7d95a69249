//! With a cache, a command whose inputs are all as they were last time says again what it said then.
//! That spares it even the parsing and typing that come before any stored summary can be looked up.

use std::hash::Hash;

use serde::{Deserialize, Serialize};

use super::Outcome;
use super::job::Job;
use crate::budget;
use crate::store::Key;

#[derive(Serialize, Deserialize)]
struct Answer {
    inputs: Key,
    output: String,
    diagnostics: Vec<String>,
    falls_short: bool,
    has_bad_input: bool,
}

impl Outcome {
    /// `work` must depend only on the command line and the job, and must print nothing by itself.
    pub(super) fn replaying(&mut self, job: &Job, work: impl FnOnce(&mut Self)) {
        let Some(store) = &job.store else { return work(self) };
        // Each command line has one entry, so that old outputs do not pile up.
        let command =
            digest((std::env::args_os().collect::<Vec<_>>(), std::env::current_dir().ok()));
        let sources: Vec<_> = job
            .sources
            .iter()
            .map(|own| (&own.name, &own.location, own.role as u8, own.is_verbatim, &own.text))
            .collect();
        let settings = format!("{:?}", (job.options.ocaml, job.settings.fail_on));
        let inputs = digest((sources, settings, &job.unread, &self.diagnostics));
        let stored =
            store.get(&command).and_then(|bytes| serde_json::from_slice::<Answer>(&bytes).ok());
        if let Some(answer) = stored.filter(|answer| answer.inputs == inputs) {
            let Answer { output, diagnostics, falls_short, has_bad_input, .. } = answer;
            // The cache is left as it is, since the entries behind this answer are still of use.
            *self = Self { output, diagnostics, falls_short, has_bad_input, cache: None };
            return;
        }
        work(self);
        let answer = Answer {
            inputs,
            output: self.output.clone(),
            diagnostics: self.diagnostics.clone(),
            falls_short: self.falls_short,
            has_bad_input: self.has_bad_input,
        };
        // On a less busy machine the next run may get further.
        if let Ok(bytes) = serde_json::to_vec(&answer)
            && !budget::has_run_out_of_time()
        {
            store.put(command, &bytes);
        }
    }
}

fn digest(value: impl Hash) -> Key {
    struct Digest(blake3::Hasher);

    impl std::hash::Hasher for Digest {
        fn write(&mut self, bytes: &[u8]) {
            self.0.update(bytes);
        }

        fn finish(&self) -> u64 {
            self.0.finalize().as_bytes().first_chunk().map_or(0, |start| u64::from_le_bytes(*start))
        }
    }

    let mut digest = Digest(blake3::Hasher::new());
    value.hash(&mut digest);
    digest.0.finalize().into()
}
