//! Reads and writes objects a field at a time, so that the fields left over can be kept.

// Not every set of lexicons has every kind of field.
#![allow(dead_code)]

use serde::ser::SerializeMap;
use serde::Serialize;

use super::json::shallow;
use super::{FromJson, Object};

/// An object without its `$type`, which a record or a union adds.
pub(crate) trait Fields: Sized {
    /// For each key, `required` or `optional`.
    const PRESENCE: &'static [(&'static str, &'static str)] = &[];

    fn read(fields: Reader) -> Result<Self, String>;
    fn write<M: SerializeMap>(&self, writer: &mut Writer<M>) -> Result<(), M::Error>;
}

impl<T: Fields> Fields for Box<T> {
    fn read(fields: Reader) -> Result<Self, String> {
        T::read(fields).map(Box::new)
    }

    fn write<M: SerializeMap>(&self, writer: &mut Writer<M>) -> Result<(), M::Error> {
        T::write(self, writer)
    }
}

/// The fields that have not been taken yet. An error starts with the name of the field.
pub(crate) struct Reader(pub Object);

impl Reader {
    pub fn optional<T: FromJson>(&mut self, key: &str) -> Result<Option<T>, String> {
        let parsed = self.0.remove(key).map(T::from_json).transpose();
        parsed.map_err(|error| format!("{key}: {error}"))
    }

    pub fn required<T: FromJson>(&mut self, key: &str) -> Result<T, String> {
        self.optional(key)?
            .ok_or_else(|| format!("{key}: is required"))
    }

    pub fn tag(&mut self, wanted: &str) -> Result<(), String> {
        if self.required::<String>("$type")? == wanted {
            Ok(())
        } else {
            Err(format!("$type: must be {wanted}"))
        }
    }

    pub fn rest(self) -> Result<Object, String> {
        shallow(self.0)
    }

    pub fn finish(self) -> Result<(), String> {
        match self.0.keys().next() {
            Some(key) => Err(format!("{key}: is not allowed here")),
            None => Ok(()),
        }
    }
}

pub(crate) struct Writer<M> {
    map: M,
    is_tagged: bool,
}

impl<M: SerializeMap> Writer<M> {
    pub fn whole(mut map: M, tag: Option<&str>, fields: &impl Fields) -> Result<M::Ok, M::Error> {
        if let Some(tag) = tag {
            map.serialize_entry("$type", tag)?;
        }
        let is_tagged = tag.is_some();
        let mut writer = Self { map, is_tagged };
        fields.write(&mut writer)?;
        writer.map.end()
    }

    pub fn required<T: Serialize>(&mut self, key: &str, value: &T) -> Result<(), M::Error> {
        self.map.serialize_entry(key, value)
    }

    pub fn optional<T: Serialize>(&mut self, key: &str, value: &Option<T>) -> Result<(), M::Error> {
        value.iter().try_for_each(|value| self.required(key, value))
    }

    /// Leaves out what would repeat a known key.
    pub fn extra(&mut self, extra: &Object, known: &[&str]) -> Result<(), M::Error> {
        for (key, value) in extra {
            if !(known.contains(&key.as_str()) || self.is_tagged && key == "$type") {
                self.required(key, value)?;
            }
        }
        Ok(())
    }
}
