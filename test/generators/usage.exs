# Uses the modules that are generated from everything/ as a person would.
ExUnit.start()

defmodule UsageTest do
  use ExUnit.Case

  alias MyApp.Lex.Org.Trial.{GetThread, Put, Search, Types, Upload}

  defmodule Jiffy do
    def encode!(json), do: :jiffy.encode(json, [:use_nil])

    def decode(text) do
      {:ok, :jiffy.decode(text, [:return_maps, :use_nil])}
    rescue
      error -> {:error, error}
    end
  end

  @record %Types{text: "sufficient", count: 1, maybe: nil, grid: [[1]]}

  test "absent and null differ" do
    assert %{"$type" => "org.trial.types", "maybe" => nil} = json = Types.to_json(@record)
    refute Map.has_key?(json, "either")
    assert %{"either" => nil} = Types.to_json(%{@record | either: :null})
  end

  test "members are structs, and tokens are functions" do
    value = %{@record | open: %Types.Point{x: 1}, token: Types.calm_token(), data: "four"}
    assert Types.validate(value) == {:ok, value}
    assert %{"open" => %{"$type" => "org.trial.types#point"}} = Types.to_json(value)
  end

  test "every problem has its path, whatever is in the struct" do
    value = %{@record | text: nil, level: 9, grid: [[], [1, 10]], place: {:a, :tuple}}
    assert {:error, problems} = Types.validate(value)
    assert Enum.map(problems, & &1.path) == [["text"], ["level"], ["grid", 1, 1], ["place"]]
    refute Types.valid?(self())
  end

  test "from_json checks the shape and leaves the limits" do
    json = Types.to_json(%{@record | count: 99})
    assert {:ok, %Types{count: 99}} = Types.from_json(json)
    assert {:error, [%{rule: :type}]} = Types.from_json(%{json | "count" => "1"})
  end

  test "old blobs and odd data are kept, and invalid" do
    cid = "bafkreihxi6olq3p6or6sgzz7e56rczoejeyau3mxzrftjkelyiy3q5gf7y"

    converted = %{
      "$type" => "blob",
      "ref" => %{"$link" => cid},
      "mimeType" => "a/b",
      "size" => -1
    }

    for json <- [
          %{"photo" => %{"cid" => cid, "mimeType" => "image/png"}},
          %{"photo" => converted},
          %{"odd" => %{"a" => [0.1, 10 ** 20, %{"$link" => 1}], "$type" => 1}},
          %{"odd" => %{"$bytes" => 1}},
          %{"unlisted" => 0.5}
        ] do
      assert {:ok, post} = GetThread.Post.from_json(json)
      assert GetThread.Post.to_json(post) == json
      assert {:error, [%{rule: rule} | _]} = GetThread.Post.validate(post)
      assert is_atom(rule)
    end
  end

  test "parameters go to a query string and back" do
    params = %Search.Params{q: "a&b é", tags: ["x"], limit: 2, exact: false}
    assert {:ok, query} = Search.Params.to_query(params)
    assert query == "exact=false&limit=2&q=a%26b%20%C3%A9&tags=x"
    assert Search.Params.from_query(query) == {:ok, params}
    assert {:error, [%{path: ["limit"]}]} = Search.Params.from_query("q=1&limit=many")
    assert {:error, [%{path: ["uris"]}]} = GetThread.request("https://a.example", %{"uris" => []})
  end

  test "a record may stand in unknown data" do
    input = %Put.Input{collection: Types.nsid(), record: @record}
    assert {:ok, request} = Put.request("https://a.example/", input, json: Jiffy)
    assert request.url == "https://a.example/xrpc/org.trial.put"
    assert request.headers == [{"content-type", "application/ld+json"}]
    assert {:ok, %{"record" => json}} = Jiffy.decode(request.body)
    assert MyApp.Lex.Records.from_json(json) == {:ok, @record}

    refused = Put.request("https://a.example", %{input | record: %{@record | level: 9}})
    assert {:error, [%{path: ["record", "level"]}]} = refused
  end

  test "errors have their names and headers, and other encodings are bytes" do
    response = %{status: 429, headers: %{"Retry-After" => ["3"]}, body: ~s({"error":"Slow"})}
    assert {:error, error} = Search.response(response, json: Jiffy)
    assert {error.error, error.headers} == {"Slow", [{"retry-after", "3"}]}
    assert {:error, %{error: "502"}} = Search.response(%{status: 502, body: "<"}, json: Jiffy)

    payload = %{content_type: "image/png", bytes: <<0, 255>>}
    assert {:ok, %{body: <<0, 255>>}} = Upload.request("https://a.example", payload)
    assert {:ok, %{bytes: <<1>>}} = Upload.response(%{status: 200, body: <<1>>})
  end

  test "no atom is made from data" do
    more = %{"never_an_atom" => 1, "open" => %{"$type" => "nor_this"}, "mood" => "nor_that"}
    assert {:ok, _} = Types.validate(Map.merge(Types.to_json(@record), more))

    for text <- ~w(never_an_atom nor_this nor_that) do
      assert_raise ArgumentError, fn -> String.to_existing_atom(text) end
    end
  end
end
