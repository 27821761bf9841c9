//! Posts with an image and pages through the posts, or else reads an event from standard input.

use lexicons::app::bsky::{embed::images, feed::post::Post};
use lexicons::com::atproto::repo::{create_record, list_records, upload_blob};
use lexicons::lex::{AnyRecord, Record};
use lexicons::xrpc;

struct Session {
    service: String,
    token: String,
}

impl xrpc::Client for Session {
    fn service(&self) -> &str {
        &self.service
    }

    fn send(&self, request: xrpc::Request) -> xrpc::Sending<'_> {
        Box::pin(async move {
            let mut call = ureq::request(request.method().as_str(), &request.uri().to_string())
                .set("authorization", &format!("Bearer {}", self.token));
            for (name, value) in request.headers() {
                call = call.set(name.as_str(), value.to_str()?);
            }
            let answer = ureq::OrAnyStatus::or_any_status(match request.body().as_slice() {
                [] => call.call(),
                body => call.send_bytes(body),
            })?;
            let mut response = http::Response::builder().status(answer.status());
            for name in answer.headers_names() {
                response = response.header(&name, answer.header(&name).unwrap_or(""));
            }
            Ok(response.body(answer.into_string()?.into_bytes())?)
        })
    }
}

async fn run(session: &Session, did: &str) -> Result<(), xrpc::BoxError> {
    let picture = xrpc::Payload {
        content_type: "image/png".into(),
        bytes: std::fs::read("picture.png")?,
    };
    let blob = upload_blob::send(session, picture).await?.blob;
    for text in ["one", "two", "three"] {
        let embed = images::Images::new(vec![images::Image::new(blob.clone(), "A dot")]);
        let post = Post::new(text, "2025-01-01T00:00:00Z").with_embed(embed);
        create_record::send(session, &create_record::Input::for_record(did, &post)?).await?;
    }

    let mut params = list_records::Params::new(did, Post::NSID).with_limit(2);
    loop {
        let page = list_records::send(session, &params).await?;
        for record in page.records {
            println!("listed {}", Post::from_unknown(record.value)?.text);
        }
        params.cursor = page.cursor;
        if params.cursor.is_none() {
            break;
        }
    }

    params.repo = "nobody.test".into();
    if let Err(failure) = list_records::send(session, &params).await {
        println!("refused in {}", failure.headers["content-type"].to_str()?);
    }
    Ok(())
}

fn main() -> Result<(), xrpc::BoxError> {
    if let [service, token, did] = &std::env::args().skip(1).collect::<Vec<_>>()[..] {
        let (service, token) = (service.clone(), token.clone());
        return futures_executor::block_on(run(&Session { service, token }, did));
    }
    let mut event: serde_json::Value = serde_json::from_reader(std::io::stdin())?;
    if let AnyRecord::Post(post) = serde_json::from_value(event["record"].take())? {
        println!("heard {}", post.text);
    }
    Ok(())
}
