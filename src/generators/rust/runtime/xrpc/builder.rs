//! Builds requests, and refuses one that breaks its lexicon.

use std::fmt::Write as _;

use http::header::CONTENT_TYPE;
use serde::Serialize;

use super::{Error, Payload, Request, Result};
use crate::lex::object::Fields;
use crate::lex::{Problem, Validate, Value};

pub(crate) struct Builder {
    uri: String,
}

impl Builder {
    pub fn new(service: &str, nsid: &str) -> Self {
        let uri = format!("{}/xrpc/{nsid}", service.trim_end_matches('/'));
        Self { uri }
    }

    pub fn params<P: Serialize + Validate + Fields, E>(mut self, params: &P) -> Result<Self, E> {
        params.validate().map_err(Error::Invalid)?;
        let fields = serde_json::to_value(params).map_err(Error::Json)?;
        let mut separator = '?';
        for (key, value) in fields.as_object().into_iter().flatten() {
            let items = match value {
                Value::Array(items) => items.as_slice(),
                single => std::slice::from_ref(single),
            };
            if items.is_empty() && P::PRESENCE.contains(&(key, "required")) {
                let message = "is required, and a query string cannot hold an empty list";
                return Err(Error::Invalid(Problem::only(key, message)));
            }
            for item in items {
                let text = item.as_str().map_or_else(|| item.to_string(), String::from);
                self.append(separator, key);
                self.append('=', &text);
                separator = '&';
            }
        }
        Ok(self)
    }

    pub fn get<E>(self) -> Result<Request, E> {
        let request = http::Request::get(self.uri);
        request.body(Vec::new()).map_err(Error::Request)
    }

    pub fn post<E>(self) -> Result<Request, E> {
        let request = http::Request::post(self.uri);
        request.body(Vec::new()).map_err(Error::Request)
    }

    pub fn post_json<T, E>(self, input: &T, encoding: &str) -> Result<Request, E>
    where
        T: Serialize + Validate,
    {
        input.validate().map_err(Error::Invalid)?;
        let bytes = serde_json::to_vec(input).map_err(Error::Json)?;
        let content_type = Some(encoding).filter(|each| is_one_type(each));
        self.post_body(content_type.unwrap_or("application/json"), bytes)
    }

    pub fn post_payload<E>(self, input: Payload, encoding: &str) -> Result<Request, E> {
        match input.content_type.as_str() {
            "" if is_one_type(encoding) => self.post_body(encoding, input.bytes),
            given if takes(encoding, given) => self.post_body(given, input.bytes),
            given => {
                let message = format!("must be {encoding}, and is {given:?}");
                Err(Error::Invalid(Problem::only("Content-Type", message)))
            }
        }
    }

    pub fn websocket(self) -> String {
        match self.uri.strip_prefix("http") {
            Some(rest) => format!("ws{rest}"),
            None => self.uri,
        }
    }

    fn post_body<E>(self, content_type: &str, bytes: Vec<u8>) -> Result<Request, E> {
        let request = http::Request::post(self.uri).header(CONTENT_TYPE, content_type);
        request.body(bytes).map_err(Error::Request)
    }

    fn append(&mut self, separator: char, text: &str) {
        self.uri.push(separator);
        for byte in text.bytes() {
            if byte.is_ascii_alphanumeric() || b"-._~".contains(&byte) {
                self.uri.push(char::from(byte));
            } else {
                // Writing to a string cannot fail.
                let _ = write!(self.uri, "%{byte:02X}");
            }
        }
    }
}

/// An encoding may be a list, and have wildcards.
fn is_one_type(encoding: &str) -> bool {
    !encoding.contains(['*', ','])
}

fn takes(encoding: &str, content_type: &str) -> bool {
    let bare = |text: &str| text.split(';').next().unwrap_or("").trim().to_lowercase();
    let given = bare(content_type);
    encoding.split(',').map(bare).any(|each| {
        let start = each.strip_suffix('*');
        each == "*/*" || start.map_or(each == given, |start| given.starts_with(start))
    })
}
