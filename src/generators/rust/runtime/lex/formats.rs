//! Checks the formats of strings.

use std::cell::RefCell;
use std::collections::{HashMap, HashSet};

use regex::Regex;

use super::data::unpack;
use super::Format;

thread_local! {
    static COMPILED: RefCell<HashMap<Format, Regex>> = RefCell::default();
}

impl Format {
    /// Whether some text has this format.
    pub fn matches(self, text: &str) -> bool {
        let (pattern, lengths) = self.syntax();
        let compile = || Regex::new(&["^(?:", pattern, ")$"].concat()).expect("a valid pattern");
        let fits_pattern = |compiled: &RefCell<HashMap<Format, Regex>>| {
            let mut compiled = compiled.borrow_mut();
            compiled.entry(self).or_insert_with(compile).is_match(text)
        };
        lengths.contains(&text.chars().count()) && COMPILED.with(fits_pattern) && self.holds(text)
    }

    /// What a pattern cannot say.
    fn holds(self, text: &str) -> bool {
        match self {
            Self::AtIdentifier => text.starts_with("did:") || text.len() <= 253,
            Self::AtUri => has_parts_that_fit(text),
            Self::Cid => !text.starts_with('b') || is_whole_cid(&text[1..]),
            Self::Datetime => is_within_years(text),
            Self::Language => repeats_no_subtag(text),
            _ => true,
        }
    }
}

fn has_parts_that_fit(uri: &str) -> bool {
    let path = uri["at://".len()..].split('#').next().unwrap_or_default();
    let formats = [Format::AtIdentifier, Format::Nsid, Format::RecordKey];
    let mut parts = path.split('/').zip(formats);
    parts.all(|(part, format)| format.matches(part))
}

/// Version 1, a codec, a hash function, and a digest as long as it says.
fn is_whole_cid(digits: &str) -> bool {
    let bytes = unpack(digits, b"abcdefghijklmnopqrstuvwxyz234567", 5).unwrap_or_default();
    let mut rest = bytes.iter();
    rest.next() == Some(&1)
        && (0..2).all(|_| rest.any(|&byte| byte < 0x80))
        && rest.next().map(|&size| usize::from(size)) == Some(rest.len())
}

/// An offset must not carry the time out of the years 0 to 9999.
fn is_within_years(text: &str) -> bool {
    let minutes = |clock: &str| {
        let number = |digits: &str| digits.parse::<i32>().unwrap_or(0);
        number(&clock[..2]) * 60 + number(&clock[3..5])
    };
    let (local, zone) = (minutes(&text[11..]), &text[text.len() - 6..]);
    match (&text[..10], &zone[..1]) {
        ("0000-01-01", "+") => local >= minutes(&zone[1..]),
        ("9999-12-31", "-") => local + minutes(&zone[1..]) < 24 * 60,
        _ => true,
    }
}

/// A variant, or an extension's letter, may stand only once.
fn repeats_no_subtag(tag: &str) -> bool {
    let tag = tag.to_ascii_lowercase();
    let subtags = tag.split('-').take_while(|&each| each != "x").skip(1);
    let is_variant =
        |each: &&str| each.len() > 4 || each.len() == 4 && each.starts_with(char::is_numeric);
    let letters = subtags.clone().filter(|each| each.len() == 1);
    let variants = subtags.take_while(|each| each.len() > 1).filter(is_variant);
    let mut seen = HashSet::new();
    letters.chain(variants).all(|each| seen.insert(each))
}
