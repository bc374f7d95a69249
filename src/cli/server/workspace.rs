//! The projects that the open documents belong to, with the editor's text in the place of the disk's.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use lsp_types::Uri;

use crate::Options;
use crate::cli::commands::PROGRAMS;
use crate::cli::files::Disk;
use crate::cli::job::Job;
use crate::cli::settings::{self, Settings};
use crate::cli::sources::{Root, Wanted};
use crate::cli::survey::Survey;
use crate::source::{Language, Role, Source};
use crate::store::Store;
use crate::syntax::ocaml::Memory;

/// A text that is open in the editor.
pub(super) struct Document {
    pub uri: Uri,
    pub version: i32,
    pub source: Source,
}

pub(super) struct Workspace {
    /// By location.
    pub documents: BTreeMap<PathBuf, Document>,
    pub folders: Vec<PathBuf>,
    pub store: Arc<Store>,
    memory: Arc<Memory>,
    /// What was wrong with settings, since the editor was last told.
    pub complaints: Vec<String>,
    flags: Settings,
    options: Options,
    /// What the disk had for each project, by its folder.
    projects: BTreeMap<PathBuf, Job>,
}

/// A document's source is named by its location.
pub(super) fn source(location: &Path, text: &str, language: Language) -> Source {
    Source { is_kept: true, ..Source::new(location.to_string_lossy(), text, language) }
}

impl Workspace {
    pub fn new(flags: Settings, options: Options) -> Self {
        Self {
            documents: BTreeMap::new(),
            folders: Vec::new(),
            store: Arc::default(),
            memory: Arc::default(),
            complaints: Vec::new(),
            flags,
            options,
            projects: BTreeMap::new(),
        }
    }

    /// The disk is read again when it is next needed.
    pub fn forget_disk(&mut self) {
        self.projects.clear();
    }

    /// The job that reports on one document alone, and whether the settings want its findings.
    pub fn job_for(&mut self, location: &Path) -> Option<(Job, bool)> {
        let own = self.documents.get(location)?.source.clone();
        let folder = self.project_of(location);
        let mut job = match &folder {
            Some(folder) => self.job_for_all(folder),
            None => self.blank_job(),
        };
        let known = job.sources.iter().position(|source| source.location == location);
        let is_wanted = known.is_none_or(|place| job.sources[place].role == Role::Reported);
        if let Some(place) = known {
            job.sources.remove(place);
        }
        job.sources
            .retain(|source| own.language == Language::Ocaml && source.language != Language::Psz);
        job.sources.insert(0, own);
        Some((job, is_wanted))
    }

    /// The job that reports on a whole project.
    pub fn job_for_all(&mut self, folder: &Path) -> Job {
        if !self.projects.contains_key(folder) {
            let job = self.gather(folder);
            self.projects.insert(folder.to_owned(), job);
        }
        let mut job = self.projects[folder].clone();
        for source in &mut job.sources {
            if let Some(document) = self.documents.get(&source.location) {
                let role = if source.role == Role::Absent { Role::Unreported } else { source.role };
                *source = Source { role, ..document.source.clone() };
            }
        }
        job
    }

    fn blank_job(&self) -> Job {
        let options = Options { ocaml: self.flags.ocaml, ..self.options.clone() };
        Job { options, store: Some(self.store.clone()), ..Job::default() }
    }

    fn gather(&mut self, path: &Path) -> Job {
        let root = Root::new(path, &self.flags).unwrap_or_else(|complaint| {
            self.complaints.push(complaint);
            Root { name: path.to_owned(), location: path.to_owned(), settings: self.flags.clone() }
        });
        // A file that cannot be read is the concern of the editor and of the compiler.
        let (mut job, _) = Job::gather(
            &Disk,
            &[root],
            Wanted { languages: PROGRAMS, given: None },
            self.options.clone(),
        );
        job.sources.iter_mut().for_each(|source| source.is_kept = true);
        Job { store: Some(self.store.clone()), memory: Some(self.memory.clone()), ..job }
    }

    /// The folder of the nearest settings inside the editor's workspace, or else that workspace.
    /// Outside any, it is the dune project, or else the file by itself.
    fn project_of(&self, location: &Path) -> Option<PathBuf> {
        let own = location.parent().filter(|_| location.is_absolute())?;
        let Some(workspace) =
            self.folders.iter().filter(|folder| location.starts_with(folder)).max()
        else {
            return Some(Survey::new(&Disk).approach(own).unwrap_or(location.to_owned()));
        };
        let mut inside = own.ancestors().take_while(|folder| folder.starts_with(workspace));
        Some(
            inside
                .find(|folder| folder.join(settings::FILE_NAME).is_file())
                .unwrap_or(workspace)
                .to_owned(),
        )
    }
}
