defmodule Lexicons.Query do
  @moduledoc "Gives a method's parameters their form as a query string."

  alias Lexicons.Problem

  defmacro __using__(_options) do
    quote do
      @doc "Validates the parameters, and gives them as a query string, with no `?`."
      @spec to_query(t() | map()) :: {:ok, String.t()} | {:error, [Problem.t()]}
      def to_query(params), do: unquote(__MODULE__).to_query(__MODULE__, params)

      @doc "Reads and validates a query string, such as a Plug's `conn.query_string`."
      @spec from_query(String.t()) :: {:ok, t()} | {:error, [Problem.t()]}
      def from_query(query), do: unquote(__MODULE__).from_query(__MODULE__, query)
    end
  end

  @doc false
  def to_query(module, params) do
    with {:ok, valid} <- module.validate(params),
         json = module.to_json(valid),
         [] <- empty_lists(module, json) do
      pairs = for {key, value} <- Enum.sort(json), item <- List.wrap(value), do: {key, text(item)}
      {:ok, URI.encode_query(pairs, :rfc3986)}
    else
      {:error, problems} -> {:error, problems}
      problems -> {:error, problems}
    end
  end

  @doc false
  def from_query(module, query) do
    fields = Map.new(module.schema()[:fields], fn {_name, field} -> {field[:key], field} end)

    query
    |> String.trim_leading("?")
    |> URI.query_decoder()
    |> Enum.group_by(&elem(&1, 0), &(elem(&1, 1) || ""))
    |> Map.new(fn {key, texts} -> {key, read(texts, fields[key] || [])} end)
    |> module.validate()
  end

  defp empty_lists(module, json) do
    message = "is required, and a query string cannot hold an empty list"

    for {_name, field} <- module.schema()[:fields],
        field[:required] && json[field[:key]] == [],
        problem <- Problem.at([field[:key]], :required, message),
        do: problem
  end

  defp text(item) when is_map(item) or is_list(item), do: inspect(item)
  defp text(item), do: to_string(item)

  # What cannot be read as its type stays text, for validation to name.
  defp read(texts, schema) do
    case {schema[:type], texts} do
      {:ref, _} -> read(texts, schema[:module].schema())
      {:array, _} -> Enum.map(texts, &read([&1], schema[:items]))
      {:boolean, ["true"]} -> true
      {:boolean, ["false"]} -> false
      {:integer, [text]} -> if text =~ ~r/\A-?\d{1,18}\z/, do: String.to_integer(text), else: text
      {_, [text]} -> text
      _ -> texts
    end
  end
end
