//! Calls to XRPC services, with whichever HTTP client you have.

// Not every set of lexicons has every kind of method.
#![allow(dead_code)]

use std::fmt::{self, Write as _};
use std::future::Future;
use std::pin::Pin;

use http::header::CONTENT_TYPE;
use serde::de::DeserializeOwned;
use serde::Serialize;

use crate::lex::{Problems, Validate, Value};

/// A request that is ready to send.
pub type Request = http::Request<Vec<u8>>;

/// A response that has been read to its end.
pub type Response = http::Response<Vec<u8>>;

/// The outcome of a call whose own errors are `E`.
pub type Result<T, E> = std::result::Result<T, Error<E>>;

/// Why a client could not send a request.
pub type BoxError = Box<dyn std::error::Error + Send + Sync>;

type Sent = std::result::Result<Response, BoxError>;

/// A request on its way.
#[cfg(not(target_arch = "wasm32"))]
pub type Sending<'a> = Pin<Box<dyn Future<Output = Sent> + Send + 'a>>;

/// A request on its way. In a browser, it stays on its thread.
#[cfg(target_arch = "wasm32")]
pub type Sending<'a> = Pin<Box<dyn Future<Output = Sent> + 'a>>;

/// Joins an HTTP client to the methods' `call` functions.
pub trait Client {
    /// The address of the service, such as `https://api.example.com`.
    fn service(&self) -> &str;

    /// Sends a request, and returns the response whatever its status. Add authorization here.
    fn send(&self, request: Request) -> Sending<'_>;
}

/// A body that the lexicon gives no JSON schema.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Payload {
    /// Such as `image/png`.
    pub content_type: String,
    /// The body itself.
    pub bytes: Vec<u8>,
}

/// Why a call failed.
#[derive(Debug)]
pub enum Error<E> {
    /// The parameters or the input break the lexicon, so nothing was sent.
    Invalid(Problems),
    /// The service's address, or a content type, cannot be used in HTTP.
    Request(http::Error),
    /// The client could not send it.
    Transport(BoxError),
    /// The service answered with an error.
    Service {
        /// The HTTP status.
        status: http::StatusCode,
        /// Its name. That is the status if the service gave none.
        error: E,
        /// For people to read.
        message: Option<String>,
    },
    /// The service's answer has not the shape that the lexicon gives it.
    Json(serde_json::Error),
}

impl<E: fmt::Display> fmt::Display for Error<E> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Invalid(problems) => write!(formatter, "not sent: {problems}"),
            Self::Request(error) => write!(formatter, "not sent: {error}"),
            Self::Transport(error) => write!(formatter, "could not send: {error}"),
            Self::Service { error, message, .. } => match message {
                Some(message) => write!(formatter, "{error}: {message}"),
                None => error.fmt(formatter),
            },
            Self::Json(error) => write!(formatter, "unexpected answer: {error}"),
        }
    }
}

impl<E: fmt::Debug + fmt::Display> std::error::Error for Error<E> {}

pub(crate) struct Builder {
    uri: String,
}

impl Builder {
    pub fn new(service: &str, nsid: &str) -> Self {
        let uri = format!("{}/xrpc/{nsid}", service.trim_end_matches('/'));
        Self { uri }
    }

    pub fn params<E>(mut self, params: &(impl Serialize + Validate)) -> Result<Self, E> {
        params.validate().map_err(Error::Invalid)?;
        let fields = serde_json::to_value(params).map_err(Error::Json)?;
        let mut separator = '?';
        for (key, value) in fields.as_object().into_iter().flatten() {
            let items = match value {
                Value::Array(items) => items.as_slice(),
                single => std::slice::from_ref(single),
            };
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

    pub fn post_json<E>(self, input: &(impl Serialize + Validate)) -> Result<Request, E> {
        input.validate().map_err(Error::Invalid)?;
        self.post_payload(Payload {
            content_type: "application/json".into(),
            bytes: serde_json::to_vec(input).map_err(Error::Json)?,
        })
    }

    pub fn post_payload<E>(self, input: Payload) -> Result<Request, E> {
        let request = http::Request::post(self.uri).header(CONTENT_TYPE, input.content_type);
        request.body(input.bytes).map_err(Error::Request)
    }

    pub fn websocket(self) -> String {
        match self.uri.strip_prefix("http") {
            Some(rest) => format!("ws{rest}"),
            None => self.uri,
        }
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

pub(crate) async fn send<E>(client: &impl Client, request: Request) -> Result<Response, E> {
    client.send(request).await.map_err(Error::Transport)
}

pub(crate) fn read_nothing<E: for<'a> From<&'a str>>(response: Response) -> Result<(), E> {
    read_payload(response).map(drop)
}

pub(crate) fn read_json<T, E>(response: Response) -> Result<T, E>
where
    T: DeserializeOwned,
    E: for<'a> From<&'a str>,
{
    serde_json::from_slice(&read_payload(response)?.bytes).map_err(Error::Json)
}

pub(crate) fn read_payload<E: for<'a> From<&'a str>>(response: Response) -> Result<Payload, E> {
    let (head, bytes) = response.into_parts();
    if !head.status.is_success() {
        let body: Value = serde_json::from_slice(&bytes).unwrap_or_default();
        let name = body["error"].as_str();
        return Err(Error::Service {
            status: head.status,
            error: name.unwrap_or_else(|| head.status.as_str()).into(),
            message: body["message"].as_str().map(String::from),
        });
    }
    let header = head.headers.get(CONTENT_TYPE);
    let content_type = header.and_then(|value| value.to_str().ok());
    Ok(Payload {
        content_type: content_type.unwrap_or("application/octet-stream").into(),
        bytes,
    })
}
