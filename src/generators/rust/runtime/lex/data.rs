//! The types that JSON lacks, in the forms that the AT Protocol gives them.

use serde::de::Error as _;
use serde::ser::SerializeMap;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::object::Reader;
use super::{Format, Object, Place, Validate, Value};

const MAX_INTEGER: i64 = (1 << 53) - 1;
const BASE64: &[u8] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

/// A link to other data by its hash, written as `{ "$link": … }`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct CidLink(pub String);

/// Bytes, written as `{ "$bytes": … }` in base64.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Bytes(pub Vec<u8>);

/// A file that is stored apart from the record.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Blob {
    /// The hash of its content.
    pub link: CidLink,
    /// Such as `image/png`.
    pub mime_type: String,
    /// In bytes. An old blob has none, and then this is a mark: see [`Blob::known_size`].
    pub size: u64,
}

/// The `size` of a blob that is written as `{ "cid": …, "mimeType": … }`.
const OLD_FORM: u64 = u64::MAX;
/// The `size` of a blob that an SDK converted from that form, and wrote with a size of -1.
const CONVERTED: u64 = u64::MAX - 1;

impl Blob {
    /// `None` for a blob of 2023 or before, which can be read and written back, but is invalid.
    pub fn known_size(&self) -> Option<u64> {
        Some(self.size).filter(|&size| size < CONVERTED)
    }
}

impl AsRef<[u8]> for Bytes {
    fn as_ref(&self) -> &[u8] {
        &self.0
    }
}

impl Serialize for CidLink {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map([("$link", &self.0)])
    }
}

impl<'de> Deserialize<'de> for CidLink {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        only_field(deserializer, "$link").map(Self)
    }
}

impl Serialize for Bytes {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map([("$bytes", encode(&self.0))])
    }
}

impl<'de> Deserialize<'de> for Bytes {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let bytes = decode(&only_field(deserializer, "$bytes")?);
        bytes
            .map(Self)
            .ok_or_else(|| D::Error::custom("$bytes: is not base64"))
    }
}

impl Serialize for Blob {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if self.size == OLD_FORM {
            return serializer.collect_map([("cid", &self.link.0), ("mimeType", &self.mime_type)]);
        }
        let mut map = serializer.serialize_map(Some(4))?;
        map.serialize_entry("$type", "blob")?;
        map.serialize_entry("ref", &self.link)?;
        map.serialize_entry("mimeType", &self.mime_type)?;
        match self.known_size() {
            Some(size) => map.serialize_entry("size", &size)?,
            None => map.serialize_entry("size", &-1)?,
        }
        map.end()
    }
}

impl<'de> Deserialize<'de> for Blob {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let read = |mut fields: Reader| -> Result<Self, String> {
            let (link, size) = if fields.0.contains_key("cid") {
                (CidLink(fields.required("cid")?), OLD_FORM)
            } else {
                fields.tag("blob")?;
                let size = match fields.required::<i64>("size")? {
                    -1 => CONVERTED,
                    size => size.try_into().map_err(|_| "size: is negative")?,
                };
                (fields.required("ref")?, size)
            };
            let blob = Self {
                link,
                mime_type: fields.required("mimeType")?,
                size,
            };
            fields.finish().map(|()| blob)
        };
        read(Reader(Object::deserialize(deserializer)?)).map_err(D::Error::custom)
    }
}

fn only_field<'de, D: Deserializer<'de>>(deserializer: D, key: &str) -> Result<String, D::Error> {
    let mut fields = Reader(Object::deserialize(deserializer)?);
    let text = fields.required(key).map_err(D::Error::custom)?;
    fields.finish().map(|()| text).map_err(D::Error::custom)
}

fn encode(bytes: &[u8]) -> String {
    let mut text = String::new();
    for chunk in bytes.chunks(3) {
        let byte = |at: usize| usize::from(chunk.get(at).copied().unwrap_or(0));
        let bits = (byte(0) << 16) | (byte(1) << 8) | byte(2);
        text.extend((0..=chunk.len()).map(|at| char::from(BASE64[(bits >> (18 - 6 * at)) & 63])));
    }
    text
}

/// Padding is optional.
fn decode(text: &str) -> Option<Vec<u8>> {
    let digits = text.trim_end_matches('=');
    let spare = (4 - digits.len() % 4) % 4;
    if spare == 3 || text.len() - digits.len() > spare {
        return None;
    }
    unpack(digits, BASE64, 6)
}

/// The bytes that some digits spell, at `width` bits each.
pub(super) fn unpack(digits: &str, alphabet: &[u8], width: usize) -> Option<Vec<u8>> {
    let (mut bytes, mut bits, mut held) = (Vec::new(), 0, 0);
    for digit in digits.bytes() {
        bits = ((bits << width) | alphabet.iter().position(|&each| each == digit)?) & 0xffff;
        held += width;
        if held >= 8 {
            held -= 8;
            bytes.push((bits >> held) as u8);
        }
    }
    Some(bytes)
}

impl Validate for i64 {
    fn check(&self, at: &Place<'_>) {
        at.minimum(self, -MAX_INTEGER);
        at.maximum(self, MAX_INTEGER);
    }
}

impl Validate for CidLink {
    fn check(&self, at: &Place<'_>) {
        if !self.0.starts_with("Qm") {
            at.field("$link").format(&self.0, Format::Cid);
        }
    }
}

impl Validate for Blob {
    fn check(&self, at: &Place<'_>) {
        if self.known_size().is_none() {
            return at.report("is a blob of the old form, which has no size");
        }
        at.field("ref").check(&self.link);
        if !self.mime_type.contains('/') {
            at.field("mimeType").report("is not a MIME type");
        }
    }
}

/// What holds of all data, whether or not a lexicon describes it.
impl Validate for Value {
    fn check(&self, at: &Place<'_>) {
        match self {
            Value::Number(number) => match number.as_i64() {
                Some(whole) => at.check(&whole),
                None => at.report("must be a whole number"),
            },
            Value::Array(items) => at.items(items).for_each(|(at, item)| at.check(item)),
            Value::Object(fields) if fields.contains_key("$link") => check_as::<CidLink>(self, at),
            Value::Object(fields) if fields.contains_key("$bytes") => check_as::<Bytes>(self, at),
            Value::Object(_) if self["$type"] == "blob" => check_as::<Blob>(self, at),
            Value::Object(fields) => at.check(fields),
            _ => {}
        }
    }
}

impl Validate for Bytes {
    fn check(&self, _: &Place<'_>) {}
}

fn check_as<'a, T: Deserialize<'a> + Validate>(value: &'a Value, at: &Place<'_>) {
    match T::deserialize(value) {
        Ok(parsed) => at.check(&parsed),
        Err(error) => at.report(error.to_string()),
    }
}

impl Validate for Object {
    fn check(&self, at: &Place<'_>) {
        for (key, value) in self {
            let field = at.field(key);
            match (key.as_str(), value.as_str()) {
                ("$link" | "$bytes", _) | ("$type", Some("blob")) => {
                    at.report("must be an object, and no link, bytes or blob");
                }
                ("$type", None | Some("")) => field.report("must be a string, and not empty"),
                _ => field.check(value),
            }
        }
    }
}
