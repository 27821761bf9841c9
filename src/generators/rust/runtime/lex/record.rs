//! Records, and their conversion to and from the unknown data that methods and events hold.

use serde::de::Error as _;
use serde::Serialize;

use super::{AnyRecord, FromJson, Object, Problem, Problems, Validate, Value};

/// A value, or else what breaks its lexicon.
pub type Checked<T> = Result<T, Problems>;

/// A type of record.
pub trait Record: Serialize + FromJson + Validate {
    /// Its `$type`, and the name of its collection.
    const NSID: &'static str;

    /// The same as [`Self::NSID`].
    fn nsid(&self) -> &'static str {
        Self::NSID
    }

    /// Validates it, and gives it in the form of an `unknown` field.
    fn to_unknown(&self) -> Checked<Object> {
        validated(self)
    }

    /// Reads it from an `unknown` field. Its limits are not checked.
    fn from_unknown(data: Object) -> serde_json::Result<Self> {
        Self::from_json(data.into()).map_err(serde_json::Error::custom)
    }
}

impl AnyRecord {
    /// Validates it, and gives it in the form of an `unknown` field.
    pub fn to_unknown(&self) -> Checked<Object> {
        validated(self)
    }

    /// Reads it from an `unknown` field. Its limits are not checked.
    pub fn from_unknown(data: Object) -> serde_json::Result<Self> {
        Self::from_json(data.into()).map_err(serde_json::Error::custom)
    }
}

fn validated(record: &(impl Serialize + Validate)) -> Checked<Object> {
    record.validate()?;
    match serde_json::to_value(record) {
        Ok(Value::Object(fields)) => Ok(fields),
        _ => Err(Problem::only("", "must be an object")),
    }
}
