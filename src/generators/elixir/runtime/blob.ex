defmodule Lexicons.Blob do
  @moduledoc "A file that is stored apart from the record."

  @enforce_keys [:cid, :mime_type, :size]
  defstruct @enforce_keys

  @type t :: %__MODULE__{cid: String.t(), mime_type: String.t(), size: non_neg_integer()}
end
