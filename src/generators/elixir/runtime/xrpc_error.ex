defmodule Lexicons.XrpcError do
  @moduledoc """
  An error that a service answered with. `:error` is its name, or the status if it has none.
  The names of the `:headers`, such as `"retry-after"`, are in lower case.
  """

  defexception [:status, :error, :message, headers: []]

  @type t :: %__MODULE__{
          status: pos_integer(),
          error: String.t(),
          message: String.t() | nil,
          headers: [{String.t(), String.t()}]
        }

  @impl true
  def message(%{error: error, message: nil}), do: error
  def message(%{error: error, message: message}), do: "#{error}: #{message}"

  @doc false
  def new(status, headers, body) do
    error = text_at(body, "error") || to_string(status)
    %__MODULE__{status: status, error: error, message: text_at(body, "message"), headers: headers}
  end

  defp text_at(body, key), do: if(is_map(body) and is_binary(body[key]), do: body[key])
end
