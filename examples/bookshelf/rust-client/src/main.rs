//! Talks to the bookshelf's server: `cargo run -- http://127.0.0.1:2584`.

use bookshelf_lexicons::com::example::bookshelf::book::Details;
use bookshelf_lexicons::com::example::bookshelf::{create_book, get_book, list_books};
use bookshelf_lexicons::xrpc;

/// All that it takes to join an HTTP client. This one blocks, which suits a small program.
struct Ureq(String);

impl xrpc::Client for Ureq {
    fn service(&self) -> &str {
        &self.0
    }

    fn send(&self, request: xrpc::Request) -> xrpc::Sending<'_> {
        Box::pin(async move {
            let mut call = ureq::request(request.method().as_str(), &request.uri().to_string());
            for (name, value) in request.headers() {
                call = call.set(name.as_str(), value.to_str()?);
            }
            let answer = ureq::OrAnyStatus::or_any_status(match request.body().as_slice() {
                [] => call.call(),
                body => call.send_bytes(body),
            })?;
            let mut response = xrpc::Response::default();
            *response.status_mut() = answer.status().try_into()?;
            *response.body_mut() = answer.into_string()?.into_bytes();
            Ok(response)
        })
    }
}

fn book(title: &str) -> create_book::Input {
    let authors = vec!["Natsume Soseki".into()];
    create_book::Input::new(Details::new(title, "2025-01-01T00:00:00Z").with_authors(authors))
}

async fn run(client: &Ureq) -> Result<(), xrpc::BoxError> {
    match create_book::call(client, &book("Botchan")).await {
        Ok(created) => println!("Created: {}", created.book.title),
        Err(xrpc::Error::Service {
            error: create_book::Error::DuplicateTitle,
            ..
        }) => println!("It is on the shelf already."),
        Err(other) => return Err(other.into()),
    }

    let page = list_books::call(client, &list_books::Params::new().with_limit(10)).await?;
    for view in page.books {
        let found = get_book::call(client, &get_book::Params::new(view.uri)).await?;
        println!("Got: {}", found.book.title);
    }

    // records.tsp allows a title 200 graphemes.
    if let Err(error) = create_book::call(client, &book(&"A".repeat(201))).await {
        println!("Rejected: {error}");
    }
    Ok(())
}

fn main() -> Result<(), xrpc::BoxError> {
    let service = std::env::args().nth(1);
    let client = Ureq(service.unwrap_or_else(|| "http://127.0.0.1:2584".into()));
    futures_executor::block_on(run(&client))
}
