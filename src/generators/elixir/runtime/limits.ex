defmodule Lexicons.Limits do
  @moduledoc false

  alias Lexicons.{Format, Problem}

  def check(value, schema, path) do
    Enum.flat_map(schema, fn {rule, limit} ->
      if message = breach(rule, limit, value), do: Problem.at(path, rule, message), else: []
    end)
  end

  defp breach(:minimum, least, value), do: value < least && "must be at least #{least}"
  defp breach(:maximum, most, value), do: value > most && "must be at most #{most}"
  defp breach(:min_length, least, bytes), do: at_least(byte_size(bytes), least, "byte")
  defp breach(:max_length, most, bytes), do: at_most(byte_size(bytes), most, "byte")
  defp breach(:min_graphemes, least, text), do: at_least(String.length(text), least, "grapheme")
  defp breach(:max_graphemes, most, text), do: at_most(String.length(text), most, "grapheme")
  defp breach(:min_items, least, items), do: at_least(length(items), least, "item")
  defp breach(:max_items, most, items), do: at_most(length(items), most, "item")
  defp breach(:max_size, most, blob), do: at_most(blob.size || 0, most, "byte")
  defp breach(:one_of, all, value), do: value not in all && "must be one of #{list(all)}"

  defp breach(:format, format, text) do
    not Format.matches?(text, format) && "must be a valid #{format}"
  end

  defp breach(:accept, types, blob) do
    not Enum.any?(types, &takes?(&1, blob.mime_type)) && "must be one of #{list(types)}"
  end

  defp breach(_key, _limit, _value), do: false

  defp takes?(pattern, type) do
    if String.ends_with?(pattern, "/*"),
      do: String.starts_with?(type, String.trim_trailing(pattern, "*")),
      else: type == pattern
  end

  defp at_least(count, least, unit), do: count < least && "needs at least #{amount(least, unit)}"
  defp at_most(count, most, unit), do: count > most && "may have at most #{amount(most, unit)}"

  defp amount(1, unit), do: "1 #{unit}"
  defp amount(count, unit), do: "#{count} #{unit}s"

  defp list(values), do: inspect(values, charlists: :as_lists)
end
