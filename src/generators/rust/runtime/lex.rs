//! What all the lexicons share: the types of the data model, and validation.

mod data;
mod formats;
mod json;
#[macro_use]
mod macros;
pub(crate) mod object;
mod patterns;
mod record;
mod records;
mod validation;

pub use self::data::{Blob, Bytes, CidLink};
pub use self::json::{from_slice, FromJson};
pub use self::patterns::Format;
pub use self::record::{Checked, Record};
pub use self::records::AnyRecord;
pub use self::validation::{Place, Problem, Problems, Validate};
pub use serde_json::Value;

/// Fields that no lexicon describes.
pub type Object = serde_json::Map<String, Value>;
