using System.Text.Json;
using NwDroEngine;

namespace Service;

/// <summary>One period: what was known, and what then happened.</summary>
internal sealed record Row(Dictionary<string, JsonElement>? Covariates, double[]? Outcomes);

/// <summary>Turns the requests' JSON into queries and histories. The library names whatever is missing.</summary>
internal static class Rows
{
    public static Query ToQuery(Dictionary<string, JsonElement> covariates) =>
        Query.Named(covariates.Select(pair => KeyValuePair.Create(pair.Key, Value(pair.Key, pair.Value))));

    /// <summary>The rows as a history with the columns of another.</summary>
    public static History ToHistory(Row[] rows, History like)
    {
        var map = new RecordMap<Row>();
        foreach (Covariate covariate in like.Covariates)
        {
            string name = covariate.Name;
            CovariateValue? Find(Row row) =>
                row.Covariates?.TryGetValue(name, out JsonElement json) == true ? Value(name, json) : default(CovariateValue?);
            map = covariate.IsText ? map.Text(name, row => Find(row)?.Text) : map.Numeric(name, row => Find(row)?.Number);
        }

        foreach (int index in Enumerable.Range(0, like.Dimension))
        {
            map = map.Outcome($"outcome {index}", row => row.Outcomes?.Length == like.Dimension
                ? row.Outcomes[index]
                : throw new ArgumentException($"Each row needs a list of {like.Dimension} outcomes."));
        }

        return map.ToHistory(rows, like.IsTimeOrdered);
    }

    private static CovariateValue Value(string name, JsonElement json) => json.ValueKind switch
    {
        JsonValueKind.Number => json.GetDouble(),
        JsonValueKind.String => json.GetString()!,
        _ => throw new ArgumentException($"{name} must be a number or a string."),
    };
}
