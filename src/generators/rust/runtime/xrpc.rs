//! Calls to XRPC services, with whichever HTTP client you have.

// Not every set of lexicons has every kind of method.
#![allow(dead_code)]

mod builder;

use std::fmt;
use std::future::Future;
use std::pin::Pin;

use http::header::CONTENT_TYPE;

#[allow(unused_imports)]
pub(crate) use self::builder::Builder;
use crate::lex::{self, FromJson, Problems, Value};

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

/// The outcome of a method's `send`.
pub type Outcome<T, E> = std::result::Result<T, Failure<E>>;

/// An error, with the headers of the response that it came in.
#[derive(Debug)]
pub struct Failure<E> {
    /// Why the call failed.
    pub error: Error<E>,
    /// Such as `Retry-After` and `RateLimit-Reset`. It is empty if no response came.
    pub headers: Box<http::HeaderMap>,
}

impl<E> From<Error<E>> for Failure<E> {
    fn from(error: Error<E>) -> Self {
        let headers = Box::default();
        Self { error, headers }
    }
}

impl<E: fmt::Display> fmt::Display for Failure<E> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.error.fmt(formatter)
    }
}

impl<E: fmt::Debug + fmt::Display> std::error::Error for Failure<E> {}

pub(crate) async fn exchange<T, E>(
    client: &impl Client,
    request: Request,
    read: fn(Response) -> Result<T, E>,
) -> Outcome<T, E> {
    let response = send(client, request).await?;
    let headers = Box::new(response.headers().clone());
    read(response).map_err(|error| Failure { error, headers })
}

pub(crate) async fn send<E>(client: &impl Client, request: Request) -> Result<Response, E> {
    client.send(request).await.map_err(Error::Transport)
}

pub(crate) fn read_nothing<E: for<'a> From<&'a str>>(response: Response) -> Result<(), E> {
    read_payload(response).map(drop)
}

pub(crate) fn read_json<T, E>(response: Response) -> Result<T, E>
where
    T: FromJson + Send,
    E: for<'a> From<&'a str>,
{
    lex::from_slice(&read_payload(response)?.bytes).map_err(Error::Json)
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
