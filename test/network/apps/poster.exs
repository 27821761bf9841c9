# Posts with an image and pages through the posts, or else reads an event from standard input.
defmodule Jiffy do
  def encode!(json), do: :jiffy.encode(json, [:use_nil])
  def decode(text), do: {:ok, :jiffy.decode(text, [:return_maps, :use_nil])}
end

defmodule Poster do
  alias Lexicons.App.Bsky.{Embed.Images, Feed.Post}
  alias Lexicons.Com.Atproto.Repo.{CreateRecord, ListRecords, UploadBlob}

  def main([service, token, did]) do
    picture = %{content_type: "image/png", bytes: File.read!("picture.png")}
    {:ok, %{blob: blob}} = call(UploadBlob, UploadBlob.request(service, picture), token)

    for text <- ~w(one two three) do
      embed = %Images{images: [%Images.Image{image: blob, alt: "A dot"}]}
      post = %Post{text: text, created_at: "2025-01-01T00:00:00Z", embed: embed}
      input = %CreateRecord.Input{repo: did, collection: Post.nsid(), record: post}
      {:ok, _} = call(CreateRecord, CreateRecord.request(service, input, json: Jiffy), token)
    end

    params = %ListRecords.Params{repo: did, collection: Post.nsid(), limit: 2}
    list(service, params, token)

    request = ListRecords.request(service, %{params | repo: "nobody.test"})
    {:error, error} = call(ListRecords, request, token)
    IO.puts("refused in #{Map.new(error.headers)["content-type"]}")
  end

  def main([]) do
    {:ok, event} = Jiffy.decode(IO.read(:eof))
    {:ok, %Post{text: text}} = Lexicons.Records.from_json(event["record"])
    IO.puts("heard #{text}")
  end

  defp list(service, params, token) do
    {:ok, page} = call(ListRecords, ListRecords.request(service, params), token)

    for record <- page.records do
      {:ok, post} = Post.from_json(record.value)
      IO.puts("listed #{post.text}")
    end

    if page.cursor, do: list(service, %{params | cursor: page.cursor}, token)
  end

  # All that it takes to join an HTTP client.
  defp call(module, {:ok, request}, token) do
    start = {request.url, [{~c"authorization", ~c"Bearer #{token}"}]}

    parts =
      case request.headers do
        [] -> start
        [{_, type}] -> start |> Tuple.append(to_charlist(type)) |> Tuple.append(request.body)
      end

    {:ok, {{_, status, _}, headers, body}} =
      :httpc.request(request.method, parts, [], body_format: :binary)

    module.response(%{status: status, headers: headers, body: body}, json: Jiffy)
  end
end

:inets.start()
Poster.main(System.argv())
