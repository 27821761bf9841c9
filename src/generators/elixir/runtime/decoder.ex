defmodule Lexicons.Decoder do
  @moduledoc false

  alias Lexicons.{Blob, Encoder, Limits, Problem}

  @max_integer 9_007_199_254_740_991

  # Gives the value and its problems. The path is in reverse.
  def decode(json, schema, path) do
    case read(schema[:type], kind(json), json, schema, path) do
      {value, problems} -> {value, Limits.check(value, schema, path) ++ problems}
      {:error, rule, message} -> {json, Problem.at(path, rule, message)}
    end
  end

  defp kind(nil), do: :null
  defp kind(json) when is_boolean(json), do: :boolean
  defp kind(json) when is_integer(json) and abs(json) <= @max_integer, do: :integer
  defp kind(json) when is_binary(json), do: if(String.valid?(json), do: :string, else: :other)
  defp kind(json) when is_list(json), do: :array
  defp kind(%_{}), do: :other
  defp kind(%{"$link" => _}), do: :cid_link
  defp kind(%{"$bytes" => _}), do: :bytes
  defp kind(%{"$type" => "blob"}), do: :blob
  defp kind(%{}), do: :object
  defp kind(_json), do: :other

  defp read(:ref, kind, json, schema, path) do
    target = schema[:module].schema()

    case {target[:type], kind} do
      {:object, :object} -> read_struct(json, schema[:module], target[:tagged], path)
      {:object, _} -> {:error, :type, "must be an object"}
      _ -> decode(json, target, path)
    end
  end

  defp read(:union, :object, json, schema, path) do
    tag = json["$type"]

    cond do
      module = Enum.find(schema[:members], &(&1.schema()[:tag] == tag)) ->
        read_struct(json, module, true, path)

      tag == nil ->
        {json, Problem.at(["$type" | path], :tag, "is required")}

      schema[:closed] ->
        {json, Problem.at(["$type" | path], :tag, "is not in this closed union")}

      true ->
        {json, check_fields(json, path)}
    end
  end

  defp read(:array, :array, items, schema, path) do
    {values, problems} =
      items
      |> Enum.with_index(&decode(&1, schema[:items], [&2 | path]))
      |> Enum.unzip()

    {values, Enum.concat(problems)}
  end

  defp read(:bytes, :bytes, %{"$bytes" => text} = json, _schema, _path) do
    case map_size(json) == 1 and is_binary(text) and Base.decode64(text, padding: false) do
      {:ok, bytes} -> {bytes, []}
      _ -> {:error, :type, "must have $bytes in base64, and no other key"}
    end
  end

  defp read(:cid_link, :cid_link, %{"$link" => cid} = json, _schema, _path) do
    if map_size(json) == 1 and link?(cid),
      do: {cid, []},
      else: {:error, :type, "must have a CID in $link, and no other key"}
  end

  defp read(:blob, :blob, json, _schema, path) do
    with %{"ref" => ref, "mimeType" => type, "size" => size} when map_size(json) == 4 <- json,
         {cid, []} <- decode(ref, [type: :cid_link], []),
         true <- kind(type) == :string and type =~ "/" and kind(size) == :integer and size >= -1 do
      {%Blob{cid: cid, mime_type: type, size: size}, if(size < 0, do: old_blob(path), else: [])}
    else
      _ -> {:error, :type, "must have a ref, a mimeType and a size, and no other key"}
    end
  end

  defp read(:blob, :object, %{"cid" => cid, "mimeType" => type} = json, _schema, path)
       when is_binary(cid) and is_binary(type) and map_size(json) == 2 do
    {%Blob{cid: cid, mime_type: type, size: nil}, old_blob(path)}
  end

  defp read(:unknown, :object, json, _schema, path), do: {json, check_fields(json, path)}

  defp read(:unknown, _kind, %{} = json, _schema, path) do
    if is_struct(json) and not is_struct(json, Blob),
      do: read(:any, :other, json, [], path),
      else: {json, Problem.mild(Problem.at(path, :type, "must be an object"))}
  end

  defp read(:any, :object, json, _schema, path), do: {json, check_fields(json, path)}

  defp read(:any, :other, value, _schema, path) do
    case is_struct(value) && Encoder.schema_of(value) do
      [_ | _] = own -> {value, value |> Encoder.encode(own) |> decode(own, path) |> elem(1)}
      _ -> {value, Problem.mild(Problem.at(path, :type, "is not atproto data"))}
    end
  end

  defp read(:any, kind, json, _schema, path) do
    {_value, problems} = decode(json, [type: kind, items: [type: :any]], path)
    {json, Problem.mild(problems)}
  end

  defp read(kind, kind, json, _schema, _path), do: {json, []}
  defp read(type, _kind, _json, _schema, _path), do: {:error, :type, "must be #{noun(type)}"}

  defp noun(type) when type in [:union, :unknown], do: "an object"
  defp noun(type) when type in [:integer, :array], do: "an #{type}"
  defp noun(:bytes), do: "bytes"
  defp noun(:cid_link), do: "a link"
  defp noun(type), do: "a #{type}"

  defp old_blob(path) do
    Problem.mild(Problem.at(path, :type, "is a blob of the old form, which has no size"))
  end

  defp link?("Qm" <> _ = cid), do: byte_size(cid) == 46
  defp link?(cid), do: kind(cid) == :string and Lexicons.Format.matches?(cid, :cid)

  defp read_struct(json, module, tagged?, path) do
    schema = module.schema()
    keys = for {_name, field} <- schema[:fields], do: field[:key]
    extra = Map.drop(json, if(tagged?, do: ["$type" | keys], else: keys))

    {fields, problems} =
      Enum.map_reduce(schema[:fields], [], fn {name, field}, found ->
        {value, more} = read_field(Map.fetch(json, field[:key]), field, [field[:key] | path])
        {{name, value}, found ++ more}
      end)

    {struct(module, [{:extra, extra} | fields]),
     check_tag(json, schema[:tag], tagged?, path) ++ problems ++ check_fields(extra, path)}
  end

  defp read_field(found, field, path) do
    case {found, field[:required], field[:nullable]} do
      {:error, true, _} -> {nil, Problem.at(path, :required, "is required")}
      {:error, _, _} -> {nil, []}
      {{:ok, nil}, true, true} -> {nil, []}
      {{:ok, nil}, _, true} -> {:null, []}
      {{:ok, json}, _, _} -> decode(json, field, path)
    end
  end

  defp check_tag(json, tag, tagged?, path) do
    if tag && (tagged? || Map.has_key?(json, "$type")) && json["$type"] != tag,
      do: Problem.at(["$type" | path], :tag, "must be #{tag}"),
      else: []
  end

  # What holds of all data, whether or not a lexicon describes it.
  defp check_fields(json, path) do
    json
    |> Enum.flat_map(fn
      {"$type", tag} when tag == "" or not is_binary(tag) ->
        Problem.at(["$type" | path], :tag, "must be a string, and not empty")

      {key, value} when is_binary(key) ->
        value |> decode([type: :any], [key | path]) |> elem(1)

      {key, _value} ->
        Problem.at(path, :type, "must have string keys, and has #{inspect(key)}")
    end)
    |> Problem.mild()
  end
end
