defmodule Lexicons.Blob do
  @moduledoc """
  A file that is stored apart from the record. One of 2023 or before has no size: `nil`, or -1
  if an SDK converted it. It can be read and written back, but is invalid.
  """

  @enforce_keys [:cid, :mime_type, :size]
  defstruct @enforce_keys

  @type t :: %__MODULE__{cid: String.t(), mime_type: String.t(), size: integer() | nil}
end
