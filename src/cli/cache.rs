//! Keeps a [`Store`] in a folder between runs.
//!
//! A run reads every pack in the folder, and at its end writes one pack in the place of those. A
//! pack appears by renaming, so no reader sees half of one; two runs at once leave two packs, which
//! the next run joins. A pack is named by a hash of its content and of this very build of polysize,
//! so one that is damaged or is another build's fails that check, and is dropped unread.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use super::files;
use crate::store::Store;

const EXTENSION: &str = "polysize-pack";
/// A temporary file that is this old was left by a run that was killed.
const ABANDONED: Duration = Duration::from_secs(3600);

pub(super) struct Cache {
    pub store: Arc<Store>,
    pub folder: PathBuf,
    /// A hash of the running program.
    build: [u8; 32],
    /// The packs that were there at the start, sound or not.
    packs: Vec<PathBuf>,
}

impl Cache {
    pub fn open(folder: &Path) -> io::Result<Self> {
        let mut program = blake3::Hasher::new();
        program.update_reader(File::open(std::env::current_exe()?)?)?;
        let build = program.finalize().into();
        let mut cache =
            Self { store: Arc::default(), folder: folder.to_owned(), build, packs: Vec::new() };
        fs::create_dir_all(folder)?;
        for entry in fs::read_dir(folder)?.flatten() {
            let path = entry.path();
            if path.extension().is_some_and(|extension| extension == EXTENSION) && path.is_file() {
                // Another run may just have replaced it.
                if let Some(pack) = fs::read(&path).ok().filter(|pack| cache.path_of(pack) == path)
                {
                    unpack(&pack, &cache.store);
                }
                cache.packs.push(path);
            } else if entry.file_name().to_string_lossy().starts_with(files::TEMPORARY_PREFIX)
                && let Ok(Ok(age)) =
                    entry.metadata().and_then(|data| data.modified()).map(|time| time.elapsed())
                && age > ABANDONED
            {
                cache.packs.push(path);
            }
        }
        cache.store.age();
        Ok(cache)
    }

    pub fn save(&self) -> io::Result<()> {
        let pack = pack(&self.store);
        let path = self.path_of(&pack);
        if !fs::read(&path).is_ok_and(|stored| stored == pack) {
            files::write_whole(&path, &pack)?;
        }
        for old in self.packs.iter().filter(|old| **old != path) {
            // If it cannot be removed, another run has done so or the next one will.
            _ = fs::remove_file(old);
        }
        Ok(())
    }

    fn path_of(&self, pack: &[u8]) -> PathBuf {
        self.folder
            .join(format!("{}.{EXTENSION}", &blake3::keyed_hash(&self.build, pack).to_hex()[..32]))
    }
}

/// Each entry is its key, its age, its length and its bytes.
fn pack(store: &Store) -> Vec<u8> {
    let mut pack = Vec::new();
    for (key, entry) in store.entries() {
        pack.extend(key);
        pack.push(entry.idle_runs);
        pack.extend((entry.bytes.len() as u64).to_le_bytes());
        pack.extend_from_slice(&entry.bytes);
    }
    pack
}

fn unpack(mut pack: &[u8], store: &Store) {
    while let Some((key, [idle_runs, rest @ ..])) = pack.split_first_chunk()
        && let Some((length, rest)) = rest.split_first_chunk()
        && let Some((bytes, rest)) = rest.split_at_checked(u64::from_le_bytes(*length) as usize)
    {
        store.restore(*key, bytes, *idle_runs);
        pack = rest;
    }
}

#[cfg(test)]
mod tests {
    use std::fs;
    use std::path::Path;

    use super::Cache;
    use crate::limits;

    /// Puts an entry, and says which of the first three it found.
    fn run(folder: &Path, put: u8) -> [bool; 3] {
        let cache = Cache::open(folder).expect("a cache");
        let found = [0, 1, 2].map(|number| {
            cache.store.get(&[number; 32]).is_some_and(|bytes| *bytes == [number; 5])
        });
        cache.store.put([put; 32], &[put; 5]);
        cache.save().expect("a folder to write to");
        found
    }

    fn files(folder: &Path) -> Vec<std::path::PathBuf> {
        fs::read_dir(folder)
            .expect("a folder")
            .map(|entry| entry.expect("an entry").path())
            .collect()
    }

    #[test]
    fn two_runs_at_once_lose_nothing() {
        let folder = tempfile::tempdir().expect("a folder");
        run(folder.path(), 0);
        let slower = Cache::open(folder.path()).expect("a cache");
        run(folder.path(), 1);
        slower.store.put([2; 32], &[2; 5]);
        slower.save().expect("a folder to write to");
        assert_eq!(run(folder.path(), 0), [true; 3]);
        assert_eq!(files(folder.path()).len(), 1);
    }

    #[test]
    fn a_damaged_or_foreign_pack_is_not_trusted() {
        let folder = tempfile::tempdir().expect("a folder");
        let damages: [fn(&mut Vec<u8>); 3] =
            [|pack| pack[43] ^= 1, |pack| pack.truncate(44), |pack| pack.push(0)];
        run(folder.path(), 0);
        for damage in damages {
            let path = &files(folder.path())[0];
            let mut pack = fs::read(path).expect("a pack");
            damage(&mut pack);
            fs::write(path, pack).expect("a pack");
            assert_eq!([run(folder.path(), 0)[0], run(folder.path(), 0)[0]], [false, true]);
        }
        let other_build = Cache { build: [7; 32], ..Cache::open(folder.path()).expect("a cache") };
        other_build.save().expect("a folder to write to");
        assert_eq!(run(folder.path(), 0), [false; 3]);
    }

    #[test]
    fn unused_entries_go_and_other_files_stay() {
        let folder = tempfile::tempdir().expect("a folder");
        fs::write(folder.path().join("notes.txt"), "mine").expect("a file");
        for number in 3..9 + limits::IDLE_RUNS {
            run(folder.path(), number);
        }
        let cache = Cache::open(folder.path()).expect("a cache");
        assert_eq!(cache.store.entries().len(), usize::from(limits::IDLE_RUNS));
        assert_eq!(files(folder.path()).len(), 2);
    }
}
