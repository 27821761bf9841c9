//! Checks values against the limits of their lexicons.

use std::cell::RefCell;
use std::fmt;

use unicode_segmentation::UnicodeSegmentation;

use super::{Blob, Format, Object};

/// A value that has limits beyond those of its Rust type.
pub trait Validate {
    /// Reports each problem at a place.
    fn check(&self, at: &Place<'_>);

    /// Checks every limit and format, and returns all the problems.
    fn validate(&self) -> Result<(), Problems> {
        let problems = RefCell::default();
        self.check(&Place {
            step: Step::Root,
            problems: &problems,
        });
        match problems.into_inner() {
            found if found.is_empty() => Ok(()),
            found => Err(Problems(found)),
        }
    }
}

impl<T: Validate> Validate for Box<T> {
    fn check(&self, at: &Place<'_>) {
        T::check(self, at);
    }
}

/// Something wrong with a value.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Problem {
    /// Such as `authors[0]`, with the names that JSON has. It is empty for the value itself.
    pub path: String,
    /// Such as `must have at most 200 graphemes`.
    pub message: String,
}

/// All that is wrong with a value.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Problems(pub Vec<Problem>);

impl Problem {
    pub(crate) fn only(path: &str, message: impl Into<String>) -> Problems {
        let (path, message) = (path.into(), message.into());
        Problems(vec![Self { path, message }])
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.path.as_str() {
            "" => write!(formatter, "the value {}", self.message),
            path => write!(formatter, "{path} {}", self.message),
        }
    }
}

impl fmt::Display for Problems {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let each: Vec<_> = self.0.iter().map(Problem::to_string).collect();
        formatter.write_str(&each.join("; "))
    }
}

impl std::error::Error for Problems {}

/// A part of the value that is being checked.
#[derive(Debug)]
pub struct Place<'a> {
    step: Step<'a>,
    problems: &'a RefCell<Vec<Problem>>,
}

#[derive(Debug)]
enum Step<'a> {
    Root,
    Field(&'a Place<'a>, &'a str),
    Item(&'a Place<'a>, usize),
}

impl<'a> Place<'a> {
    /// The place of a field of this one.
    pub fn field(&'a self, key: &'a str) -> Self {
        self.below(Step::Field(self, key))
    }

    /// The items of this one, with their places.
    pub fn items<T>(&'a self, items: &'a [T]) -> impl Iterator<Item = (Place<'a>, &'a T)> {
        let places = (0..).map(|index| self.below(Step::Item(self, index)));
        places.zip(items)
    }

    /// Checks the value that is here.
    pub fn check(&self, value: &impl Validate) {
        value.check(self);
    }

    /// Notes a problem here.
    pub fn report(&self, message: impl Into<String>) {
        let (path, message) = (self.path(), message.into());
        self.problems.borrow_mut().push(Problem { path, message });
    }

    fn below(&self, step: Step<'a>) -> Self {
        let problems = self.problems;
        Self { step, problems }
    }

    fn path(&self) -> String {
        match self.step {
            Step::Root => String::new(),
            Step::Field(parent, key) if matches!(parent.step, Step::Root) => key.into(),
            Step::Field(parent, key) => format!("{}.{key}", parent.path()),
            Step::Item(parent, index) => format!("{}[{index}]", parent.path()),
        }
    }
}

// The limits of Lexicon. Not every set of lexicons has every one.
#[allow(dead_code)]
impl Place<'_> {
    pub(crate) fn minimum(&self, value: &i64, least: i64) {
        if *value < least {
            self.report(format!("must be at least {least}"));
        }
    }

    pub(crate) fn maximum(&self, value: &i64, most: i64) {
        if *value > most {
            self.report(format!("must be at most {most}"));
        }
    }

    pub(crate) fn min_length(&self, bytes: impl AsRef<[u8]>, least: u64) {
        self.at_least(bytes.as_ref().len(), least, "byte");
    }

    pub(crate) fn max_length(&self, bytes: impl AsRef<[u8]>, most: u64) {
        self.at_most(bytes.as_ref().len(), most, "byte");
    }

    pub(crate) fn min_graphemes(&self, text: &str, least: u64) {
        self.at_least(text.graphemes(true).count(), least, "grapheme");
    }

    pub(crate) fn max_graphemes(&self, text: &str, most: u64) {
        if text.len() as u64 > most {
            self.at_most(text.graphemes(true).count(), most, "grapheme");
        }
    }

    pub(crate) fn min_items<T>(&self, items: &[T], least: u64) {
        self.at_least(items.len(), least, "item");
    }

    pub(crate) fn max_items<T>(&self, items: &[T], most: u64) {
        self.at_most(items.len(), most, "item");
    }

    pub(crate) fn format(&self, text: &str, format: Format) {
        if !format.matches(text) {
            self.report(format!("must be a valid {}", format.name()));
        }
    }

    pub(crate) fn one_of<T: PartialEq<U> + ?Sized, U: fmt::Debug>(&self, value: &T, listed: &[U]) {
        if !listed.iter().any(|each| value == each) {
            self.report(format!("must be one of {listed:?}"));
        }
    }

    pub(crate) fn accept(&self, blob: &Blob, types: &[&str]) {
        let takes = |pattern: &&str| match pattern.strip_suffix('*') {
            Some(start) if start.ends_with('/') => blob.mime_type.starts_with(start),
            _ => blob.mime_type == *pattern,
        };
        if !types.iter().any(takes) {
            let field = self.field("mimeType");
            field.report(format!("must be one of {types:?}"));
        }
    }

    pub(crate) fn max_size(&self, blob: &Blob, most: u64) {
        if blob.known_size() > Some(most) {
            self.field("size").report(format!("must be at most {most}"));
        }
    }

    /// An object need not have a `$type`, but may have no other than its own.
    pub(crate) fn own_type(&self, extra: &Object, own: &str) {
        if extra.get("$type").iter().any(|&tag| tag != own) {
            self.field("$type").report(format!("must be {own}"));
        }
    }

    pub(crate) fn unlisted(&self, fields: &Object, listed: &[&str]) {
        let field = self.field("$type");
        match fields.get("$type") {
            None => field.report("is required"),
            Some(tag) if listed.iter().any(|each| tag == each) => {
                field.report("is listed, so it needs its own variant");
            }
            Some(_) => self.check(fields),
        }
    }

    fn at_least(&self, count: usize, least: u64, unit: &str) {
        if (count as u64) < least {
            self.report(format!("must have at least {}", amount(least, unit)));
        }
    }

    fn at_most(&self, count: usize, most: u64, unit: &str) {
        if count as u64 > most {
            self.report(format!("must have at most {}", amount(most, unit)));
        }
    }
}

fn amount(count: u64, unit: &str) -> String {
    format!("{count} {unit}{}", if count == 1 { "" } else { "s" })
}
