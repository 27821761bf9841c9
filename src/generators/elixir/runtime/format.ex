defmodule Lexicons.Format do
  @moduledoc "Checks the formats of strings."

  @doc "Whether some text has a format, such as `:did` or `:at_uri`."
  @spec matches?(String.t(), atom()) :: boolean()
  def matches?(text, format) do
    {pattern, least, most} = Lexicons.Patterns.syntax(format)
    length = length(String.codepoints(text))

    length >= least and (most == :infinity or length <= most) and
      Regex.match?(compiled(format, pattern), text) and holds?(format, text)
  end

  defp compiled(format, pattern) do
    with nil <- :persistent_term.get({__MODULE__, format}, nil) do
      regex = Regex.compile!("\\A(?:#{pattern})\\z", "u")
      :persistent_term.put({__MODULE__, format}, regex)
      regex
    end
  end

  # What a pattern cannot say.
  defp holds?(:at_identifier, text), do: match?("did:" <> _, text) or byte_size(text) <= 253

  defp holds?(:at_uri, "at://" <> rest) do
    [path | _fragment] = String.split(rest, "#")

    path
    |> String.split("/")
    |> Enum.zip([:at_identifier, :nsid, :record_key])
    |> Enum.all?(fn {part, format} -> matches?(part, format) end)
  end

  # Version 1, a codec, a hash function, and a digest as long as it says.
  defp holds?(:cid, "b" <> digits) do
    with true <- rem(byte_size(digits), 8) in [0, 2, 4, 5, 7],
         {:ok, <<1, rest::binary>>} <- Base.decode32(digits, case: :lower, padding: false),
         <<size, digest::binary>> <- rest |> after_varint() |> after_varint() do
      byte_size(digest) == size
    else
      _ -> false
    end
  end

  # An offset must not carry the time out of the years 0 to 9999.
  defp holds?(:datetime, <<date::binary-10, "T", time::binary>>) do
    case {date, String.slice(time, -6, 6)} do
      {"0000-01-01", "+" <> offset} -> minutes(time) >= minutes(offset)
      {"9999-12-31", "-" <> offset} -> minutes(time) + minutes(offset) < 24 * 60
      _ -> true
    end
  end

  # A variant, or an extension's letter, may stand only once.
  defp holds?(:language, tag) do
    subtags =
      tag
      |> String.downcase()
      |> String.split("-")
      |> Enum.take_while(&(&1 != "x"))
      |> Enum.drop(1)

    {plain, extensions} = Enum.split_while(subtags, &(byte_size(&1) > 1))
    variants = Enum.filter(plain, &(&1 =~ ~r/^(.{5,}|\d...)$/))
    once = variants ++ Enum.filter(extensions, &(byte_size(&1) == 1))
    Enum.uniq(once) == once
  end

  defp holds?(_format, _text), do: true

  defp after_varint(<<1::1, _::7, rest::binary>>), do: after_varint(rest)
  defp after_varint(<<_, rest::binary>>), do: rest
  defp after_varint(<<>>), do: <<>>

  defp minutes(<<hours::binary-2, ":", minutes::binary-2, _::binary>>) do
    String.to_integer(hours) * 60 + String.to_integer(minutes)
  end
end
