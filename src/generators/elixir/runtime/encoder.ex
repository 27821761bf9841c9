defmodule Lexicons.Encoder do
  @moduledoc false

  alias Lexicons.Blob

  # What does not fit its schema is passed on as it is, for validation to name. So is a struct
  # in unknown data, which validation holds to its own lexicon.
  def encode(value, schema), do: encode(schema[:type], value, schema)

  # Encodes the structs that `encode/2` has left.
  def plain(%module{} = value) do
    case schema_of(value) do
      nil -> value
      [type: :blob] = schema -> encode(value, schema)
      _ -> value |> encode_struct(module.schema(), module.schema()[:tag] != nil) |> plain()
    end
  end

  def plain(%{} = map), do: Map.new(map, fn {key, value} -> {key, plain(value)} end)
  def plain(items) when is_list(items), do: Enum.map(items, &plain/1)
  def plain(value), do: value

  # The schema of a struct of ours that stands in unknown data, or nil.
  def schema_of(%Blob{}), do: [type: :blob]

  def schema_of(%module{}) do
    behaviours = module.module_info(:attributes) |> Keyword.get(:behaviour, [])
    if Lexicons.Schema in behaviours, do: [type: :ref, module: module]
  end

  defp encode(:ref, value, schema) do
    module = schema[:module]
    target = module.schema()

    cond do
      target[:type] != :object -> encode(value, target)
      is_struct(value, module) -> encode_struct(value, target, target[:tagged])
      true -> value
    end
  end

  defp encode(:union, %module{} = value, schema) do
    if module in schema[:members], do: encode_struct(value, module.schema(), true), else: value
  end

  defp encode(:array, items, schema) when is_list(items) do
    Enum.map(items, &encode(&1, schema[:items]))
  end

  defp encode(:blob, %Blob{cid: cid, mime_type: type, size: nil}, _schema) do
    %{"cid" => cid, "mimeType" => type}
  end

  defp encode(:blob, %Blob{cid: cid, mime_type: type, size: size}, _schema) do
    %{"$type" => "blob", "ref" => %{"$link" => cid}, "mimeType" => type, "size" => size}
  end

  defp encode(:bytes, bytes, _schema) when is_binary(bytes) do
    %{"$bytes" => Base.encode64(bytes, padding: false)}
  end

  defp encode(:cid_link, cid, _schema) when is_binary(cid), do: %{"$link" => cid}
  defp encode(_type, value, _schema), do: value

  defp encode_struct(struct, schema, tagged?) do
    start = if tagged?, do: Map.put(struct.extra, "$type", schema[:tag]), else: struct.extra

    Enum.reduce(schema[:fields], start, fn {name, field}, json ->
      case {Map.fetch!(struct, name), field[:required], field[:nullable]} do
        {nil, true, true} -> Map.put(json, field[:key], nil)
        {nil, _, _} -> Map.delete(json, field[:key])
        {:null, _, true} -> Map.put(json, field[:key], nil)
        {value, _, _} -> Map.put(json, field[:key], encode(value, field))
      end
    end)
  end
end
