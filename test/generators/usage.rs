//! Uses the crate that is generated from `everything/` as a person would.

use lexicons::lex::{AnyRecord, Record};
use lexicons::org::trial::{get_thread, put, search, types, upload};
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

#[test]
fn a_request_has_its_encoding_and_no_empty_list() {
    let input = put::Input::for_record(&record()).unwrap();
    let request = put::request("https://example.com", &input).unwrap();
    assert_eq!(request.headers()["content-type"], "application/ld+json");

    let params = get_thread::Params::new(vec![]);
    let error = get_thread::request("https://example.com", &params).unwrap_err();
    assert!(error.to_string().starts_with("not sent: uris is required"));
}

#[test]
fn records_go_into_unknown_data_and_come_out() {
    let input = put::Input::for_record(&record()).unwrap();
    assert_eq!(input.collection, types::Types::NSID);
    let read = AnyRecord::from_unknown(input.record.clone()).unwrap();
    assert_eq!(read, record().into());
    assert_eq!(types::Types::from_unknown(input.record).unwrap(), record());

    let refused = put::Input::for_record(&record().with_level(9)).unwrap_err();
    assert_eq!(refused.0[0].path, "level");
    let other = serde_json::from_value(json!({ "$type": "org.other.thing" }));
    assert!(matches!(other, Ok(AnyRecord::Unknown(_))));
}

#[test]
fn old_blobs_and_odd_data_are_kept_and_invalid() {
    let cid = "bafkreihxi6olq3p6or6sgzz7e56rczoejeyau3mxzrftjkelyiy3q5gf7y";
    for json in [
        json!({ "photo": { "cid": cid, "mimeType": "image/png" } }),
        json!({ "photo": { "$type": "blob", "ref": { "$link": cid }, "mimeType": "a/b", "size": -1 } }),
        json!({ "odd": { "a": [0.1, u64::MAX, { "$link": 1 }] } }),
    ] {
        let post: get_thread::Post = serde_json::from_str(&json.to_string()).unwrap();
        assert!(post.validate().is_err());
        assert_eq!(serde_json::to_value(post).unwrap(), json);
    }
}

fn thread_of(
    open: &str,
    close: &str,
    levels: usize,
) -> xrpc::Result<get_thread::Output, get_thread::Error> {
    let (open, close) = (open.repeat(levels), close.repeat(levels));
    let body = format!(r#"{{"post":{open}{{"$type":"org.trial.getThread#post"}}{close}}}"#);
    get_thread::response(http::Response::new(body.into_bytes()))
}

#[test]
fn a_thread_of_a_thousand_is_read_and_used() {
    let start = r#"{"$type":"org.trial.getThread#post","#;
    for (key, close) in [(r#""parent":"#, "}"), (r#""replies":["#, "]}")] {
        let thread = thread_of(&format!("{start}{key}"), close, 1000).unwrap();
        thread.validate().unwrap();
        assert!(thread.clone() == thread);
        let text = serde_json::to_string(&thread).unwrap();
        assert_eq!(text.matches("#post").count(), 1001);
    }
}

#[test]
fn what_is_deeper_is_an_error_and_no_crash() {
    let parent = r#"{"$type":"org.trial.getThread#post","parent":"#;
    assert!(thread_of(parent, "}", 100_000).is_err());
    assert!(thread_of(r#"{"odd":"#, "}", 2000).is_err());
}
