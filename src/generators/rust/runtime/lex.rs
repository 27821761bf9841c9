//! What all the lexicons share: the types of the data model, and validation.

mod data;
mod formats;
#[macro_use]
mod macros;
pub(crate) mod object;
mod patterns;
mod validation;

pub use self::data::{Blob, Bytes, CidLink};
pub use self::patterns::Format;
pub use self::validation::{Place, Problem, Problems, Validate};
pub use serde_json::Value;

/// Fields that no lexicon describes.
pub type Object = serde_json::Map<String, Value>;
