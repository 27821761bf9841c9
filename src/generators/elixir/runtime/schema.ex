defmodule Lexicons.Schema do
  @moduledoc """
  Gives each def's module its functions.

  JSON is plain data with string keys and `nil` for null, as `Jason` and `JSON` decode it.
  In a struct, `nil` is an absent field. Where a field may be either absent or null, null is
  `:null`. Fields that the lexicon does not have are kept in `:extra`, and a member that a union
  does not list stays a map. Unknown data may hold structs, which are written with their `$type`.
  No atom is ever made from data.
  """

  alias Lexicons.{Decoder, Encoder, Problem}

  @typedoc "Decoded JSON."
  @type json :: nil | boolean() | number() | String.t() | [json()] | object()

  @typedoc "A decoded JSON object."
  @type object :: %{optional(String.t()) => json()}

  @doc "What the lexicon says of the def."
  @callback schema() :: keyword()

  defmacro __using__(_options) do
    quote do
      @behaviour unquote(__MODULE__)

      @doc "Reads decoded JSON. This checks its shape, and not its limits."
      @spec from_json(term()) :: {:ok, t()} | {:error, [Problem.t()]}
      def from_json(json), do: unquote(__MODULE__).from_json(__MODULE__, json)

      @doc "Gives plain data for a JSON encoder."
      @spec to_json(t()) :: unquote(__MODULE__).json()
      def to_json(value), do: Encoder.plain(Encoder.encode(value, type: :ref, module: __MODULE__))

      @doc "Checks every limit and format of a value, or of its JSON, and gives all the problems."
      @spec validate(term()) :: {:ok, t()} | {:error, [Problem.t()]}
      def validate(value), do: unquote(__MODULE__).validate(__MODULE__, value)

      @doc "Whether `validate/1` finds no problem."
      @spec valid?(term()) :: boolean()
      def valid?(value), do: match?({:ok, _}, validate(value))
    end
  end

  @doc false
  def from_json(module, json) do
    {value, problems} = Decoder.decode(json, [type: :ref, module: module], [])
    result(value, Enum.filter(problems, &(&1.rule in [:type, :required, :tag])))
  end

  @doc false
  def validate(module, value) do
    schema = [type: :ref, module: module]
    {value, problems} = value |> Encoder.encode(schema) |> Decoder.decode(schema, [])
    result(value, Enum.map(problems, &Problem.plain/1))
  end

  defp result(value, []), do: {:ok, value}
  defp result(_value, problems), do: {:error, problems}
end
