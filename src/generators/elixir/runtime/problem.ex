defmodule Lexicons.Problem do
  @moduledoc "Something wrong with a value. Its path has the keys that JSON has."

  @enforce_keys [:path, :rule, :message]
  defstruct @enforce_keys

  @type t :: %__MODULE__{
          path: [String.t() | non_neg_integer()],
          rule: atom(),
          message: String.t()
        }

  @doc false
  def at(reversed_path, rule, message) do
    [%__MODULE__{path: Enum.reverse(reversed_path), rule: rule, message: message}]
  end
end
