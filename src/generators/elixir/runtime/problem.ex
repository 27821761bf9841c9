defmodule Lexicons.Problem do
  @moduledoc "Something wrong with a value. Its path has the keys that JSON has."

  @enforce_keys [:path, :rule, :message]
  defstruct @enforce_keys

  @type t :: %__MODULE__{
          path: [String.t() | non_neg_integer()],
          rule: atom(),
          message: String.t()
        }

  # Marks those that leave the data readable, which only `validate` reports.
  @doc false
  def mild(problems), do: Enum.map(problems, &%{&1 | rule: {:mild, plain(&1).rule}})

  @doc false
  def plain(%{rule: {:mild, rule}} = problem), do: %{problem | rule: rule}
  def plain(problem), do: problem

  @doc false
  def at(reversed_path, rule, message) do
    [%__MODULE__{path: Enum.reverse(reversed_path), rule: rule, message: message}]
  end
end
