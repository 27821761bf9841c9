defmodule Lexicons.Xrpc do
  @moduledoc """
  Gives each method's module its requests and responses, as plain data for any HTTP client.

  JSON is written and read by `JSON` or else `Jason`. Name another module that has `encode!/1`
  and `decode/1` with the option `:json`.
  """

  alias Lexicons.{Problem, XrpcError}

  @typedoc "Its keys are the options of `Req.request/1`, and the arguments of `Finch.build/4`."
  @type request :: %{
          method: :get | :post,
          url: String.t(),
          headers: [{String.t(), String.t()}],
          body: binary() | nil
        }

  @typedoc "A body that the lexicon gives no JSON schema."
  @type payload :: %{content_type: String.t(), bytes: binary()}

  @typedoc "What was built, unless something in it breaks the lexicon."
  @type built(value) :: {:ok, value} | {:error, [Problem.t()]}

  defmacro __using__(:subscription) do
    quote do
      @doc "The address to open a WebSocket to."
      @spec url(String.t(), map()) :: unquote(__MODULE__).built(String.t())
      def url(service, params \\ %{}),
        do: unquote(__MODULE__).websocket(method(), service, params)
    end
  end

  defmacro __using__(kind) do
    quote do
      unquote(request_function(kind))

      @doc "Reads a response that has a `status`, `headers` and a `body`, decoded or not."
      @spec response(map(), keyword()) :: {:ok, term()} | {:error, XrpcError.t() | [Problem.t()]}
      def response(response, options \\ []) do
        unquote(__MODULE__).response(method(), response, options)
      end
    end
  end

  defp request_function(:query) do
    quote do
      @doc "Validates the parameters, and builds the request."
      @spec request(String.t(), map()) :: unquote(built())
      def request(service, params \\ %{}) do
        unquote(__MODULE__).request(method(), :get, service, nil, params: params)
      end
    end
  end

  defp request_function(:procedure) do
    quote do
      @doc "Validates the input and the option `:params`, and builds the request."
      @spec request(String.t(), term(), keyword()) :: unquote(built())
      def request(service, input \\ nil, options \\ []) do
        unquote(__MODULE__).request(method(), :post, service, input, options)
      end
    end
  end

  defp built, do: quote(do: unquote(__MODULE__).built(unquote(__MODULE__).request()))

  @doc false
  def websocket(method, service, params) do
    with {:ok, url} <- url(method, service, params) do
      {:ok, String.replace_prefix(url, "http", "ws")}
    end
  end

  @doc false
  def request(method, verb, service, input, options) do
    with {:ok, url} <- url(method, service, options[:params] || %{}),
         {:ok, type, body} <- body(method[:input], method[:encoding], input, options) do
      headers = if type, do: [{"content-type", type}], else: []
      {:ok, %{method: verb, url: url, headers: headers, body: body}}
    end
  end

  @doc false
  def response(method, response, options) do
    status = Map.get(response, :status) || Map.fetch!(response, :status_code)
    headers = headers(Map.get(response, :headers, []))

    case {status in 200..299, method[:output]} do
      {false, _} -> {:error, XrpcError.new(status, headers, decoded(response.body, options))}
      {true, nil} -> {:ok, nil}
      {true, :bytes} -> {:ok, %{content_type: content_type(headers), bytes: response.body}}
      {true, module} -> module.from_json(decoded(response.body, options))
    end
  end

  defp url(method, service, params) do
    with {:ok, query} <- method[:params].to_query(params) do
      path = "#{String.trim_trailing(service, "/")}/xrpc/#{method[:nsid]}"
      {:ok, if(query == "", do: path, else: "#{path}?#{query}")}
    end
  end

  defp body(nil, _encoding, nil, _options), do: {:ok, nil, nil}
  defp body(nil, _encoding, _input, _options), do: refusal(:type, "must be nil")

  defp body(:bytes, encoding, %{content_type: type, bytes: bytes}, _options) do
    if takes?(encoding, type),
      do: {:ok, type, bytes},
      else: refusal(:encoding, "must be #{encoding}, and is #{type}")
  end

  defp body(:bytes, encoding, bytes, _options) do
    if is_binary(bytes) and one_type?(encoding),
      do: {:ok, encoding, bytes},
      else: refusal(:type, "must be a map with a :content_type and :bytes")
  end

  defp body(module, encoding, input, options) do
    with {:ok, valid} <- module.validate(input) do
      text = IO.iodata_to_binary(json(options).encode!(module.to_json(valid)))
      {:ok, if(one_type?(encoding), do: encoding, else: "application/json"), text}
    end
  end

  defp refusal(rule, message), do: {:error, Problem.at([], rule, message)}

  # An encoding may be a list, and have wildcards.
  defp one_type?(encoding), do: not String.contains?(encoding, ["*", ","])

  defp takes?(encoding, type) do
    Enum.any?(String.split(encoding, ","), fn each ->
      [start | wildcards] = each |> bare() |> String.split("*")
      if wildcards == [], do: bare(type) == start, else: String.starts_with?(bare(type), start)
    end)
  end

  defp bare(type), do: type |> String.split(";") |> hd() |> String.trim() |> String.downcase()

  # Clients give a list or a map, of strings, charlists or lists of strings.
  defp headers(headers) do
    for {name, values} <- headers,
        value <- if(match?([text | _] when is_binary(text), values), do: values, else: [values]),
        do: {String.downcase(to_string(name)), to_string(value)}
  end

  defp content_type(headers) do
    headers |> List.keyfind("content-type", 0, {nil, "application/octet-stream"}) |> elem(1)
  end

  defp decoded(body, options) when is_binary(body) do
    case json(options).decode(body) do
      {:ok, json} -> json
      {:error, _} -> body
    end
  end

  defp decoded(body, _options), do: body

  defp json(options) do
    options[:json] || Enum.find([JSON, Jason], &Code.ensure_loaded?/1) ||
      raise ArgumentError, "no JSON library was found: add Jason, or pass the option :json"
  end
end
