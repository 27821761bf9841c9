# Uses the modules that are generated from everything/ as a person would.
ExUnit.start()

defmodule UsageTest do
  use ExUnit.Case

  alias MyApp.Lex.Org.Trial.Types

  @record %Types{text: "sufficient", count: 1, maybe: nil, grid: [[1]]}

  test "absent and null differ" do
    assert %{"$type" => "org.trial.types", "maybe" => nil} = json = Types.to_json(@record)
    refute Map.has_key?(json, "either")
    assert %{"either" => nil} = Types.to_json(%{@record | either: :null})
  end

  test "members are structs, and tokens are functions" do
    value = %{@record | open: %Types.Point{x: 1}, token: Types.calm_token(), data: "four"}
    assert Types.validate(value) == {:ok, value}
    assert %{"open" => %{"$type" => "org.trial.types#point"}} = Types.to_json(value)
  end

  test "every problem has its path, whatever is in the struct" do
    value = %{@record | text: nil, level: 9, grid: [[], [1, 10]], place: {:a, :tuple}}
    assert {:error, problems} = Types.validate(value)
    assert Enum.map(problems, & &1.path) == [["text"], ["level"], ["grid", 1, 1], ["place"]]
    refute Types.valid?(self())
  end

  test "from_json checks the shape and leaves the limits" do
    json = Types.to_json(%{@record | count: 99})
    assert {:ok, %Types{count: 99}} = Types.from_json(json)
    assert {:error, [%{rule: :type}]} = Types.from_json(%{json | "count" => "1"})
  end

  test "no atom is made from data" do
    more = %{"never_an_atom" => 1, "open" => %{"$type" => "nor_this"}, "mood" => "nor_that"}
    assert {:ok, _} = Types.validate(Map.merge(Types.to_json(@record), more))

    for text <- ~w(never_an_atom nor_this nor_that) do
      assert_raise ArgumentError, fn -> String.to_existing_atom(text) end
    end
  end
end
