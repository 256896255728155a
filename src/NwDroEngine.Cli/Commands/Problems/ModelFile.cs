using System.Text.Json;
using System.Text.RegularExpressions;
using NwDroEngine.Cli.Input;
using NwDroEngine.Cli.Usage;

namespace NwDroEngine.Cli.Commands.Problems;

/// <summary>Reads a model file into the library's typed model.</summary>
internal sealed class ModelFile
{
    private const string MinOf = "minOf";

    private readonly ModelBuilder builder = new();
    private readonly List<string> names = [];

    public static Setup Read(Run run)
    {
        run.Arguments.Require(Options.Model);
        using JsonDocument document = Parse(run.Arguments.Text(Options.Model)!, run.ReadOptions());
        RobustModel model = new ModelFile()
            .Build(new ModelNode(document.RootElement, run.Arguments.Text(Options.Model)!, ""), run.Arguments);
        DataRequest request = DataSetup.Request(run, run.Arguments.Operands[0], OutcomeKind.Amounts, [.. model.OutcomeNames]);
        return new Setup(
            new DataLoader(request, run.ReadOptions()),
            (data, job) =>
                [new Training(new Subject(model, data.OutcomeNames, model.DecisionNames) { Key = job.Key }, data, data.Outcomes)]);
    }

    private static JsonDocument Parse(string path, ReadOptions options)
    {
        string text = TextDecoder.Decode(FileBytes.Read(path, Limits.ModelBytes, options.Cancellation), path, options);
        try
        {
            // Python writes an infinite bound bare, and a lone carriage return would neither end a comment nor count as a line.
            text = text.Contains("Infinity") ? Regex.Replace(text, @"(?<=""\s*:\s*)-?Infinity", "\"$0\"") : text;
            return JsonDocument.Parse(
                text.Replace("\r\n", "\n").Replace('\r', '\n'),
                new JsonDocumentOptions { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip });
        }
        catch (JsonException fault)
        {
            throw new InputException(string.IsNullOrWhiteSpace(text)
                ? $"{path} is empty."
                : $"{path}, line {fault.LineNumber + 1}: not valid JSON. {fault.Message.Split(" LineNumber:")[0]}");
        }
    }

    private static (double Lower, double Upper) Bounds(Dictionary<string, ModelNode> fields) =>
        (fields.GetValueOrDefault("lower")?.Number() ?? double.NegativeInfinity,
            fields.GetValueOrDefault("upper")?.Number() ?? double.PositiveInfinity);

    private static ModelNode Required(ModelNode owner, Dictionary<string, ModelNode> fields, string key) =>
        fields.GetValueOrDefault(key) ?? throw owner.Error($"the key '{key}' is missing.");

    private RobustModel Build(ModelNode root, Arguments arguments)
    {
        Dictionary<string, ModelNode> parts = root.Fields("decisions", "outcomes", "maxOf", "constraints", "support");
        Declare(parts.GetValueOrDefault("decisions")?.Members() ?? [], null, builder.AddDecision);
        OrderedDictionary<string, ModelNode> outcomes = Required(root, parts, "outcomes").Members();
        Declare(outcomes, arguments.IntervalEach(Options.Support, [.. outcomes.Keys], Interval.All), builder.AddOutcome);

        ModelNode cost = Required(root, parts, "maxOf");
        cost.Checked(() => builder.AddMaxOf(cost.Items().Select(piece => Sum(piece, allowsMinimum: true))));
        AddRows(parts.GetValueOrDefault("constraints"), builder.AddConstraint);
        AddRows(parts.GetValueOrDefault("support"), builder.AddSupport);
        return root.Checked(builder.Build);
    }

    /// <summary>Declares decisions or outcomes. The intervals from --support narrow the outcomes' own.</summary>
    private void Declare(
        OrderedDictionary<string, ModelNode> members, Interval[]? within, Func<string, double, double, Formula> add)
    {
        foreach ((int index, (string name, ModelNode node)) in members.Index())
        {
            (double lower, double upper) = Bounds(node.Fields("lower", "upper"));
            Interval outer = within?[index] ?? Interval.All;
            node.Checked(() => add(name, Math.Max(lower, outer.Lower), Math.Min(upper, outer.Upper)));
            names.Add(name);
        }
    }

    private void AddRows(ModelNode? rows, Action<Formula, double, double, string?> add)
    {
        foreach (ModelNode row in rows?.Items() ?? [])
        {
            Dictionary<string, ModelNode> fields = row.Fields("terms", "lower", "upper", "name");
            (double lower, double upper) = Bounds(fields);
            Formula terms = Sum(Required(row, fields, "terms"), allowsMinimum: false);
            row.Checked(() => add(terms, lower, upper, fields.GetValueOrDefault("name")?.Text()));
        }
    }

    private Formula Sum(ModelNode termMap, bool allowsMinimum)
    {
        List<Formula> addends = [];
        foreach ((string term, ModelNode value) in termMap.Members())
        {
            addends.Add(value.Checked(() => allowsMinimum && term.Equals(MinOf, StringComparison.OrdinalIgnoreCase)
                ? Formula.MinOf(value.Items().Select(item => Sum(item, allowsMinimum: false)))
                : value.Number() * builder.Term(
                    string.Join('*', term.Split('*').Select(factor => Declared(factor.Trim(), value))))));
        }

        return termMap.Checked(() => Formula.Sum(addends));
    }

    /// <summary>The factor as it was declared, which may be in another letter case.</summary>
    private string Declared(string factor, ModelNode place) => factor == "1" || names.Contains(factor) ? factor
        : names.FindAll(name => Names.Fold(name) == Names.Fold(factor)) is [string only] ? only
        : throw place.Error($"{Names.Quote(factor)} is neither a decision nor an outcome. {Names.Suggest(factor, names)}");
}
