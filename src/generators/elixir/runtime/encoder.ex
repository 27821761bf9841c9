defmodule Lexicons.Encoder do
  @moduledoc false

  alias Lexicons.Blob

  # What does not fit its schema is passed on as it is, for validation to name.
  def encode(value, schema), do: encode(schema[:type], value, schema)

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
