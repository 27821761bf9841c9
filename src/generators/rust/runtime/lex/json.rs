//! Reads JSON by moving its parts into place, so that no part is read twice.

use serde::de::{DeserializeOwned, Error as _};
use serde::Deserialize;

use super::object::Reader;
use super::{Blob, Bytes, CidLink, Object, Value};

/// As deep as `serde_json` reads, which any stack has room for.
const SHALLOW: usize = 127;
/// A thread may have 1,000 levels of replies, and each is an object in a list.
const DEEPEST: usize = 2200;
const STACK_PER_LEVEL: usize = 64 * 1024;

/// A type that can be taken out of JSON.
pub trait FromJson: Sized {
    /// Checks the shape, and not the limits. An error starts with the name of the field.
    fn from_json(json: Value) -> Result<Self, String>;
}

/// As `serde_json::from_slice`, but it also reads what is nested deeply, such as a long thread.
pub fn from_slice<T: FromJson + Send>(text: &[u8]) -> serde_json::Result<T> {
    let error = match serde_json::from_slice(text) {
        Ok(json) => return T::from_json(json).map_err(serde_json::Error::custom),
        Err(error) => error,
    };
    let depth = depth_of(text);
    if depth <= SHALLOW || depth > DEEPEST {
        return Err(error);
    }
    // The caller's stack may be too small, so it is read on one that is not.
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(depth * STACK_PER_LEVEL);
        match thread.spawn_scoped(scope, || read_deep(text)) {
            Ok(reading) => reading.join().unwrap_or(Err(error)),
            Err(_) => Err(error),
        }
    })
}

fn read_deep<T: FromJson>(text: &[u8]) -> serde_json::Result<T> {
    let mut reader = serde_json::Deserializer::from_slice(text);
    reader.disable_recursion_limit();
    let json = Value::deserialize(&mut reader)?;
    reader.end()?;
    T::from_json(json).map_err(serde_json::Error::custom)
}

fn depth_of(text: &[u8]) -> usize {
    let (mut depth, mut deepest, mut is_in_string) = (0_usize, 0, false);
    let mut bytes = text.iter();
    while let Some(byte) = bytes.next() {
        match (byte, is_in_string) {
            (b'"', _) => is_in_string = !is_in_string,
            (b'\\', true) => {
                bytes.next();
            }
            (b'[' | b'{', false) => depth += 1,
            (b']' | b'}', false) => depth = depth.saturating_sub(1),
            _ => {}
        }
        deepest = deepest.max(depth);
    }
    deepest
}

/// Data that no lexicon describes stays shallow, so that a stranger's cannot exhaust a stack.
pub(crate) fn shallow(fields: Object) -> Result<Object, String> {
    if fields.values().all(|value| fits(value, SHALLOW)) {
        Ok(fields)
    } else {
        Err(too_deep())
    }
}

fn fits(json: &Value, levels: usize) -> bool {
    match json {
        Value::Array(items) => levels > 0 && items.iter().all(|item| fits(item, levels - 1)),
        Value::Object(map) => levels > 0 && map.values().all(|value| fits(value, levels - 1)),
        _ => true,
    }
}

fn too_deep() -> String {
    format!("has unknown data that is nested over {SHALLOW} deep")
}

fn by_serde<T: DeserializeOwned>(json: Value) -> Result<T, String> {
    serde_json::from_value(json).map_err(|error| error.to_string())
}

macro_rules! leaves {
    ($($leaf:ty),*) => {$(
        impl FromJson for $leaf {
            fn from_json(json: Value) -> Result<Self, String> {
                by_serde(json)
            }
        }
    )*};
}

leaves!(bool, i64, String, Blob, Bytes, CidLink);

impl FromJson for Value {
    fn from_json(json: Value) -> Result<Self, String> {
        fits(&json, SHALLOW).then_some(json).ok_or_else(too_deep)
    }
}

impl FromJson for Reader {
    fn from_json(json: Value) -> Result<Self, String> {
        match json {
            Value::Object(fields) => Ok(Self(fields)),
            other => by_serde(other).map(Self),
        }
    }
}

impl FromJson for Object {
    fn from_json(json: Value) -> Result<Self, String> {
        shallow(Reader::from_json(json)?.0)
    }
}

impl<T: FromJson> FromJson for Box<T> {
    fn from_json(json: Value) -> Result<Self, String> {
        T::from_json(json).map(Box::new)
    }
}

impl<T: FromJson> FromJson for Option<T> {
    fn from_json(json: Value) -> Result<Self, String> {
        match json {
            Value::Null => Ok(None),
            other => T::from_json(other).map(Some),
        }
    }
}

impl<T: FromJson> FromJson for Vec<T> {
    fn from_json(json: Value) -> Result<Self, String> {
        let items = match json {
            Value::Array(items) => items,
            other => by_serde(other)?,
        };
        items.into_iter().map(T::from_json).collect()
    }
}
