//! Fingerprints, by which a function and a finding are known again in another version.
//!
//! They are hashes of words of the source, without places, layout, comments or the names of
//! variables: `let snoc l x = l @ [ x ]` and `let add all item = all @ [item]` have the same one.

use rustc_hash::FxHashMap;

use crate::finding::Finding;
use crate::source::{Source, Span};
use crate::syntax::words::{Word, words};

const KEYWORDS: &str = "and as assert begin do done downto else end false for fun function if in lazy \
    let match mod rec then to true try when while with";

/// The words that end the code around a cause, and how much of it counts on each side.
const BOUNDARIES: &str = "let and in ; end done module type exception open include @@ @@@";
const WORDS_BEFORE: usize = 2;
const WORDS_AFTER: usize = 8;

/// A hash of the definition at a place, without its attributes.
pub(super) fn of_function(source: &Source, span: Span) -> String {
    let all = words(source.text.get(span.start..span.end).unwrap_or(""));
    let end = all.windows(2).position(|pair| pair[0].text == "[" && pair[1].text == "@@");
    let mut hasher = blake3::Hasher::new();
    add_words(&mut hasher, &all[..end.unwrap_or(all.len())]);
    finish(&hasher)
}

/// A hash of the operation at each cause, and of the code around the innermost.
pub(super) fn of_finding<'s>(
    finding: &Finding,
    words_of: &mut dyn FnMut(&str) -> &'s [Word<'s>],
) -> String {
    let mut hasher = blake3::Hasher::new();
    hasher.update(finding.measure.name().as_bytes());
    for (place, cause) in finding.causes.iter().enumerate() {
        let all = words_of(&cause.file);
        let (before, after) =
            all.split_at(all.partition_point(|word| word.span.start < cause.span.start));
        let is_inside = |word: &&Word| !BOUNDARIES.split(' ').any(|boundary| boundary == word.text);
        let path = after.iter().take_while(|word| word.is_upper() || word.text == ".").count();
        let mut range = before.len()..all.len().min(before.len() + path + 1);
        if place + 1 == finding.causes.len() {
            range.start -= before.iter().rev().take_while(is_inside).take(WORDS_BEFORE).count();
            range.end += all[range.end..].iter().take_while(is_inside).take(WORDS_AFTER).count();
        }
        add_words(&mut hasher, &all[range]);
    }
    finish(&hasher)
}

/// A variable is hashed as its number in the order of first uses.
fn add_words(hasher: &mut blake3::Hasher, words: &[Word]) {
    let mut numbers: FxHashMap<&str, usize> = FxHashMap::default();
    let mut previous = "";
    for word in words {
        if word.is_lower()
            && previous != "."
            && !KEYWORDS.split_whitespace().any(|keyword| keyword == word.text)
        {
            let next = numbers.len();
            hasher.update(format!("${}", numbers.entry(word.text).or_insert(next)).as_bytes());
        } else {
            hasher.update(word.text.as_bytes());
        }
        hasher.update(&[0]);
        previous = word.text;
    }
}

fn finish(hasher: &blake3::Hasher) -> String {
    hasher.finalize().to_hex()[..16].to_owned()
}
