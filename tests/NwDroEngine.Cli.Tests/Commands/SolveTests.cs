using System.Text;
using System.Text.Json;

namespace NwDroEngine.Cli.Tests.Commands;

public class SolveTests : ToolTest
{
    private const string Basic = "solve data.csv --model model.json --radius 0.5";
    private const string Names = "'decisions': {'z': {'lower': 0}}, 'outcomes': {'y': {'lower': 0}}";
    private const string Cost = "'maxOf': [{'y': 3, 'z': -3}, {'z': 2, 'y': -2}]";

    public SolveTests() => Save("y\n10\n20\n30\n40\n");

    [Theory]
    [InlineData($"{{{Names}, {Cost}}}")]
    [InlineData($"\uFEFF// a newsvendor\r{{{Names},\r\n{Cost},}}")]
    [InlineData("{'Decisions': {'z': {'Lower': '0', 'upper': null}}, 'outcomes': {'Y': {'lower': -Infinity, 'upper': 'inf'}}, 'MAXOF': [{'y': 3, 'Z': -3}, {'z': 2e0, 'y': -2}]}")]
    public void A_newsvendor_written_as_a_model_gives_the_same_answer(string model)
    {
        SaveModel(model);

        JsonElement line = Answer($"{Basic} --json").Line;

        Close.To(30, line.GetProperty("decision").Number("z"), 1e-6);
        Close.To(24, line.Number("worstCaseCost"), 1e-7);
    }

    [Fact]
    public void A_model_may_be_saved_as_utf16()
    {
        Save([.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes($"{{{Names}, {Cost}}}".Replace('\'', '"'))], "model.json");

        Close.To(24, Answer($"{Basic} --json").Line.Number("worstCaseCost"), 1e-7);
    }

    [SharedFact]
    public void Reference_models_match_through_their_files()
    {
        foreach (JsonElement instance in File.ReadLines(SharedData.PathOf("reference/general.jsonl")).Select(line => JsonElement.Parse(line)))
        {
            JsonElement model = instance.GetProperty("model");
            IEnumerable<string> rows = instance.GetProperty("samples").EnumerateArray()
                .Zip(
                    instance.GetProperty("weights").EnumerateArray(),
                    (point, weight) => $"{string.Join(',', point.EnumerateArray())},{weight}");
            Save(string.Join('\n', [string.Join(',', [.. model.GetProperty("outcomes").Keys(), "w"]), .. rows]));
            Save(model.GetRawText(), "model.json");

            Outcome outcome = Answer($"solve data.csv --model model.json --weight w --radius {instance.GetProperty("radius")} --norm {instance.Text("norm")} --json");

            Close.To(instance.Number("worstCaseCost"), outcome.Line.Number("worstCaseCost"), 1e-7);
        }
    }

    [Theory]
    [InlineData($"{{{Names}, 'maxOf': [{{'z': 1}}, {{'z*z': 1}}]}}", "at maxOf[1].z*z", "decision")]
    [InlineData($"{{{Names}, 'maxOf': [{{'y*y': 1}}]}}", "at maxOf[0].y*y", "outcome")]
    [InlineData($"{{{Names}, 'maxOf': [{{'z*wind': 1}}]}}", "at maxOf[0].z*wind", "'wind' is neither")]
    [InlineData($"{{{Names}, 'maxOf': [{{'z': 'much'}}]}}", "at maxOf[0].z", "expected a number")]
    [InlineData($"{{{Names}, 'maxOf': [{{'z': 1e999}}]}}", "at maxOf[0].z", "finite")]
    [InlineData($"{{{Names}, 'maxOf': [{{'z': 1, 'z': 2}}]}}", "at maxOf[0]", "twice")]
    [InlineData($"{{{Names}, 'maxOf': [{{'minOf': [{{'z': 1}}]}}]}}", "at maxOf[0].minOf", "z")]
    [InlineData($"{{{Names}, 'maxOf': {{}}}}", "at maxOf", "expected a list")]
    [InlineData($"{{{Names}, 'maxOf': []}}", "at maxOf", "piece")]
    [InlineData($"{{{Names}, {Cost}, 'constraint': []}}", "'constraint' is not known", "Did you mean 'constraints'?")]
    [InlineData($"{{{Names}, {Cost}, 'constraints': [{{'terms': {{'y': 1}}, 'upper': 1}}]}}", "at constraints[0]", "y")]
    [InlineData($"{{{Names}, {Cost}, 'support': [{{'terms': {{'y': 1}}, 'upper': -1}}]}}", "model.json", "support is empty")]
    [InlineData($"{{{Names}, {Cost}, 'support': [{{'terms': {{'y': 1}}, 'upper': 35}}]}}", "data.csv, line 5", "outside the support")]
    [InlineData($"{{{Names}}}", "model.json", "'maxOf' is missing")]
    [InlineData($"{{{Names},\n{Cost}", "line 2", "not valid JSON")]
    [InlineData(@"{'\ud800': 1}", "model.json", "escape")]
    [InlineData("[]", "model.json", "expected an object")]
    [InlineData("", "model.json", "empty")]
    public void A_bad_model_is_refused_at_its_place(string model, string first, string second)
    {
        SaveModel(model);

        AssertRefused(Basic, first, second);
    }

    [Fact]
    public void An_unbounded_model_names_the_decision()
    {
        SaveModel("{'decisions': {'loan': {}}, 'outcomes': {'y': {}}, 'maxOf': [{'loan': -1, 'y': 1}]}");

        Outcome outcome = Nwdro($"{Basic} --json");

        Assert.Equal((1, "unbounded"), (outcome.Code, outcome.Line.Text("status")));
        Assert.Contains("loan", outcome.Line.Text("reason"));
    }

    private void SaveModel(string model) => Save(model.Replace('\'', '"'), "model.json");
}
