using System.Globalization;
using System.Text.Json;
using NwDroEngine.Cli.Input;

namespace NwDroEngine.Cli.Commands.Problems;

/// <summary>A value in a model file that knows its place there, so that every error can name it.</summary>
internal sealed class ModelNode(JsonElement element, string file, string path)
{
    public InputException Error(string complaint) => new($"{file}{(path.Length > 0 ? $", at {path}" : "")}: {complaint}");

    /// <summary>Runs a call to the library, and gives its complaint this place.</summary>
    public T Checked<T>(Func<T> call)
    {
        try
        {
            return call();
        }
        catch (ArgumentException fault)
        {
            throw Error(Tool.Explain(fault));
        }
    }

    /// <inheritdoc cref="Checked{T}"/>
    public void Checked(Action call) => Checked(() =>
    {
        call();
        return true;
    });

    /// <summary>The members of an object, in their order.</summary>
    public OrderedDictionary<string, ModelNode> Members()
    {
        if (element.ValueKind != JsonValueKind.Object)
        {
            throw Expected("an object, {...}");
        }

        OrderedDictionary<string, ModelNode> members = [];
        foreach (JsonProperty member in element.EnumerateObject())
        {
            string name = Unescaped(() => member.Name).Trim();
            if (!members.TryAdd(name, new ModelNode(member.Value, file, path.Length > 0 ? $"{path}.{name}" : name)))
            {
                throw Error($"the key {Names.Quote(name)} is given twice.");
            }
        }

        return members;
    }

    /// <summary>
    /// The members of an object whose keys must be among the given ones, in any letter case. Null counts as absent.
    /// </summary>
    public Dictionary<string, ModelNode> Fields(params string[] keys)
    {
        Dictionary<string, ModelNode> fields = [];
        foreach ((string name, ModelNode value) in Members())
        {
            string key = Array.Find(keys, key => key.Equals(name, StringComparison.OrdinalIgnoreCase))
                ?? throw Error($"the key {Names.Quote(name)} is not known. {Names.Suggest(name, keys)}");
            if (!value.IsNull && !fields.TryAdd(key, value))
            {
                throw Error($"the key '{key}' is given twice.");
            }
        }

        return fields;
    }

    public ModelNode[] Items() => element.ValueKind == JsonValueKind.Array
        ? [.. element.EnumerateArray().Select((item, index) => new ModelNode(item, file, $"{path}[{index}]"))]
        : throw Expected("a list, [...]");

    /// <summary>A number, quoted or not. JSON has no infinity, so "inf" stands for it.</summary>
    public double Number()
    {
        string text = element.ValueKind is JsonValueKind.Number or JsonValueKind.String ? Text() : throw Expected("a number");
        text = text.EndsWith("inf", StringComparison.OrdinalIgnoreCase) ? text + "inity" : text;
        return double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) && !double.IsNaN(value)
            ? value
            : throw Expected("a number");
    }

    public string Text() => Unescaped(element.ToString);

    private bool IsNull => element.ValueKind == JsonValueKind.Null;

    private InputException Expected(string what) => Error($"expected {what}, but found {Names.Quote(element.GetRawText())}.");

    // The parser lets half of a surrogate pair through, and complains only when the text is asked for.
    private string Unescaped(Func<string> read)
    {
        try
        {
            return read();
        }
        catch (InvalidOperationException)
        {
            throw Error(@"a \u escape is not a whole character.");
        }
    }
}
