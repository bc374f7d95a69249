//! The compiler's flags for a target, and what they do to names.
//!
//! Flags depend on the profile and on whether bytecode or native code is built. A module that every
//! such build opens is opened; one that only some do is doubtful.

use std::path::Path;

use super::sets::Set;
use super::targets::{Preprocessor, Target};
use super::{Build, Lookup};
use crate::syntax::sexp::{Sexp, atoms, field};

/// Flags that take an argument and change neither names nor what a program does.
const HARMLESS_WITH_ARGUMENT: &str = "-w -warn-error -alert -color -error-style -cc -ccopt -cclib \
    -dllib -dllpath -runtime-variant -match-context-rows -rounds -unbox-closures-factor";
/// The same, without an argument.
const HARMLESS: &str = "-g -O2 -O3 -Oclassic -S -absname -annot -bin-annot -bin-annot-occurrences \
    -compact -custom -keep-docs -keep-locs -no-keep-locs -linkall -no-alias-deps -noautolink \
    -nodynlink -opaque -principal -no-principal -rectypes -safe-string \
    -short-paths -strict-formats -no-strict-formats -strict-sequence -no-strict-sequence -thread \
    -unbox-closures -unboxed-types -verbose -output-complete-exe -output-complete-obj -no-app-funct";

/// The fields `flags`, `ocamlc_flags` and `ocamlopt_flags`, each where it is written.
#[derive(Default)]
pub(super) struct Flags([Option<Set>; 3]);

impl Flags {
    pub fn read(fields: &[Sexp], folder: &Path, lookup: &mut Lookup) -> Self {
        let names = ["flags", "ocamlc_flags", "ocamlopt_flags"];
        Self(names.map(|name| Some(Set::read(field(fields, name)?, folder, lookup))))
    }
}

/// An `env` stanza.
#[derive(Default)]
pub(super) struct Environment {
    /// The first whose name fits applies; `_` fits every one.
    profiles: Vec<(String, Flags)>,
    /// Modules that may be opened by other means than these flags.
    pub possible_opens: Vec<String>,
}

impl Environment {
    pub fn add(&mut self, profiles: &[Sexp], folder: &Path, lookup: &mut Lookup) {
        for (name, fields) in profiles.iter().filter_map(Sexp::application) {
            self.profiles.push((name.into(), Flags::read(fields, folder, lookup)));
            // The compiler reads further flags from `OCAMLPARAM`.
            let variables = field(fields, "env-vars").or(field(fields, "env_vars"));
            let settings =
                atoms(variables.unwrap_or(&[])).into_iter().flat_map(|text| text.split(','));
            let opened = settings.filter_map(|setting| setting.strip_prefix("open="));
            self.possible_opens.extend(opened.map(str::to_owned));
        }
    }

    fn flags(&self, profile: &str) -> Option<&Flags> {
        let fitting = self.profiles.iter().find(|(name, _)| name == profile || name == "_");
        fitting.map(|(_, flags)| flags)
    }
}

#[derive(Clone, PartialEq)]
pub(crate) struct Open {
    pub module: String,
    /// Some builds may not open it.
    pub is_doubtful: bool,
}

/// What a target's flags come to.
#[derive(Default)]
pub(crate) struct Options {
    pub opens: Vec<Open>,
    pub preprocessor: Option<Preprocessor>,
    pub assumes: Vec<String>,
}

/// The modules that follow an `-open` anywhere in some text.
pub(crate) fn opens_mentioned(text: &str) -> Vec<String> {
    let text = text.replace("\\n", " ");
    let is_gap = |letter: char| !(letter.is_alphanumeric() || "-_.,'".contains(letter));
    let words: Vec<_> = text.split(is_gap).filter(|word| !word.is_empty()).collect();
    let lists = words.windows(2).filter(|pair| pair[0] == "-open").map(|pair| pair[1]);
    lists.flat_map(|list| list.split(',')).map(str::to_owned).collect()
}

impl Build {
    /// The options of a target that stands in `folder`.
    pub fn options(&self, folder: &Path, target: &Target) -> Options {
        self.options_under(folder, &target.flags)
    }

    /// What may be opened in a module that no target in sight takes.
    pub fn possible_opens(&self, folder: &Path) -> Vec<Open> {
        let opens = self.options_under(folder, &Flags::default()).opens.into_iter();
        opens.map(|open| Open { is_doubtful: true, ..open }).collect()
    }

    fn options_under(&self, folder: &Path, flags: &Flags) -> Options {
        let workspaces = folder.ancestors().map(|path| &self.folder(path).workspace_environment);
        let own = self.lineage(folder).into_iter().map(|path| &self.folder(path).environment);
        let mut environments: Vec<_> = own.chain(workspaces).collect();
        environments.reverse();
        let named = environments.iter().flat_map(|environment| &environment.profiles);
        let mut profiles: Vec<_> = named.map(|(name, _)| name.as_str()).chain(["_"]).collect();
        profiles.sort_unstable();
        profiles.dedup();

        let mut options = Options::default();
        let mut possible: Vec<String> = Vec::new();
        let mut builds: Vec<Vec<String>> = Vec::new();
        for profile in profiles {
            let inherited = environments.iter().filter_map(|outer| outer.flags(profile));
            let layers: Vec<_> = inherited.chain([flags]).collect();
            let [common, bytecode, native] = [0, 1, 2].map(|kind| {
                let sets = layers.iter().filter_map(|flags| flags.0[kind].as_ref());
                sets.fold(Vec::new(), |standard, set| set.elements(&standard))
            });
            for further in [bytecode, native] {
                let flags = [&common[..], &further].concat();
                builds.push(self.scan(&flags, &mut options, &mut possible));
            }
        }
        let is_agreed =
            |place: &usize| builds.iter().all(|opens| opens.get(*place) == builds[0].get(*place));
        let agreed = (0..builds[0].len()).take_while(is_agreed).count();
        for module in &builds[0][..agreed] {
            options.opens.push(Open { module: module.clone(), is_doubtful: false });
        }
        let disputed = builds.iter().flat_map(|opens| &opens[agreed..]);
        let inherited = environments.iter().flat_map(|outer| &outer.possible_opens);
        for module in disputed.chain(&possible).chain(inherited) {
            let open = Open { module: module.clone(), is_doubtful: true };
            if !options.opens.contains(&open) {
                options.opens.push(open);
            }
        }
        options.assumes.sort_unstable();
        options.assumes.dedup();
        options
    }

    /// The modules that one build's flags open. Those that they may open go to `possible`.
    fn scan(
        &self,
        flags: &[&Set],
        options: &mut Options,
        possible: &mut Vec<String>,
    ) -> Vec<String> {
        let mut opens = Vec::new();
        let mut words = Vec::new();
        for flag in flags {
            match flag {
                Set::Unread(path) => {
                    possible.extend(self.maker(path).iter().flat_map(|made| made.opens.clone()));
                    options.assumes.push("the flags in files out of sight change no name".into());
                }
                flag => words.extend(flag.text()),
            }
        }
        let is_among = |list: &str, flag: &str| list.split_whitespace().any(|known| known == flag);
        let mut words = words.into_iter();
        while let Some(word) = words.next() {
            let (flag, attached) = match word.split_once('=') {
                Some((flag, argument)) if word.starts_with('-') => (flag, Some(argument)),
                _ => (word, None),
            };
            let mut argument = || attached.or_else(|| words.next()).unwrap_or("");
            let assumption = match flag {
                "-open" => {
                    opens.extend(argument().split(',').map(str::to_owned));
                    continue;
                }
                "-pp" => {
                    options.preprocessor = Some(Preprocessor::of_command(argument()));
                    continue;
                }
                "-ppx" | "-I" | "-H" | "-args" | "-args0" => {
                    format!("the flag `{flag} {}` changes no name or code here", argument())
                }
                "-noassert" => {
                    "assertions are checked, although some builds have `-noassert`".into()
                }
                "-unsafe" => "indices are checked, although some builds have `-unsafe`".into(),
                _ if is_among(HARMLESS_WITH_ARGUMENT, flag) || flag.starts_with("-inline") => {
                    argument();
                    continue;
                }
                _ if is_among(HARMLESS, flag) => continue,
                _ => {
                    possible.extend(opens_mentioned(word));
                    format!("the flag `{word}` changes no name or code here")
                }
            };
            options.assumes.push(assumption);
        }
        opens
    }
}
