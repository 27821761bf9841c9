//! Uses the crate that is generated from `everything/` as a person would.

use lexicons::org::trial::{search, types, upload};
use lexicons::{xrpc, Validate};
use serde_json::json;

fn record() -> types::Types {
    types::Types::new("sufficient", 1, None, vec![vec![1]])
}

#[test]
fn absent_and_null_differ() {
    let absent = serde_json::to_value(record()).unwrap();
    let null = serde_json::to_value(record().with_either(None)).unwrap();
    assert_eq!(absent.get("either"), None);
    assert_eq!(null.get("either"), Some(&json!(null)));
    assert_eq!(absent.get("maybe"), Some(&json!(null)));
    assert_eq!(absent["$type"], types::NSID);
}

#[test]
fn members_and_known_values_convert() {
    let value = record()
        .with_open(types::Point::new(1))
        .with_mood(types::CALM);
    assert_eq!(value.mood, Some(types::TypesMood::Calm));
    let json = serde_json::to_value(value).unwrap();
    assert_eq!(json["open"], json!({ "$type": types::Point::TYPE, "x": 1 }));
}

#[test]
fn every_problem_has_its_path() {
    let mut value = record().with_level(9);
    value.grid = vec![vec![], vec![1, 10]];
    value.extra.insert("odd".into(), json!({ "half": 0.5 }));
    let problems = value.validate().unwrap_err().0;
    let paths: Vec<_> = problems.iter().map(|each| each.path.as_str()).collect();
    assert_eq!(paths, ["level", "grid[1][1]", "odd.half"]);
}

#[test]
fn padded_bytes_are_read() {
    let bytes: lexicons::lex::Bytes = serde_json::from_value(json!({ "$bytes": "YQ==" })).unwrap();
    assert_eq!(bytes.0, b"a");
}

#[test]
fn parameters_are_encoded_and_repeated() {
    let params = search::Params::new("a&b é").with_tags(vec!["x".into(), "y".into()]);
    let request = search::request("https://example.com/", &params).unwrap();
    assert_eq!(
        request.uri(),
        "https://example.com/xrpc/org.trial.search?q=a%26b%20%C3%A9&tags=x&tags=y"
    );
    let refused = search::request("https://example.com", &params.with_limit(0));
    assert!(matches!(refused, Err(xrpc::Error::Invalid(_))));
}

#[test]
fn errors_are_named() {
    let error_in = |status: u16, body: &str| {
        let response = http::Response::builder().status(status);
        match search::response(response.body(body.into()).unwrap()) {
            Err(xrpc::Error::Service { error, .. }) => error,
            other => panic!("{other:?}"),
        }
    };
    let named = error_in(400, r#"{"error":"TooVague"}"#);
    assert_eq!(named, search::Error::TooVague);
    assert_eq!(error_in(502, "<html>"), search::Error::Other("502".into()));
}

#[test]
fn other_encodings_are_bytes() {
    let (content_type, bytes) = ("image/png".into(), vec![0, 255]);
    let payload = xrpc::Payload {
        content_type,
        bytes,
    };
    let request = upload::request("https://example.com", payload).unwrap();
    assert_eq!(request.headers()["content-type"], "image/png");
    assert_eq!(request.body(), &[0, 255]);
}
