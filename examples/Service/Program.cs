// Serves one saved rule: dotnet run -- --rule bread.rule. It has no authentication, so keep it behind your own.
using System.Text.Json;
using NwDroEngine;
using Service;

WebApplicationBuilder builder = WebApplication.CreateSlimBuilder(args);
builder.Logging.AddFilter("Microsoft.AspNetCore", LogLevel.Warning);
builder.Services.ConfigureHttpJsonOptions(json => json.SerializerOptions.NumberHandling |=
    System.Text.Json.Serialization.JsonNumberHandling.AllowNamedFloatingPointLiterals);

RuleStore store;
try
{
    store = new RuleStore(builder.Configuration["rule"] ?? throw new FileNotFoundException("Name a saved rule with --rule FILE."));
}
catch (Exception error) when (error is IOException or InvalidDataException or UnauthorizedAccessException)
{
    Console.Error.WriteLine(error.Message);
    return 2;
}

WebApplication app = builder.Build();

// The library reports bad input with these two exceptions, in sentences that a caller can act on.
app.Use(async (context, next) =>
{
    try
    {
        await next(context);
    }
    catch (Exception error) when (error is ArgumentException or InvalidDataException)
    {
        await Results.Problem(error.Message, statusCode: StatusCodes.Status400BadRequest).ExecuteAsync(context);
    }
});

// {"weekday": "Sat", "temperature": 4}
app.MapPost("/decide", (Dictionary<string, JsonElement> covariates, CancellationToken cancellation) =>
{
    DecisionRule rule = store.Current;
    Advice advice = rule.Decide(Rows.ToQuery(covariates), cancellation);
    return new
    {
        Status = advice.Solution.Status.ToString(),
        advice.Solution.Decision,
        advice.Solution.WorstCaseCost,
        advice.WarningCodes,
        Rows = rule.History.Count,
    };
});

// [{"covariates": {"weekday": "Sat", "temperature": 4}, "outcomes": [171]}]
app.MapPost(
    "/rows", (Row[] rows) => new { Rows = store.Change(rule => rule.Append(Rows.ToHistory(rows, rule.History))).History.Count });

// The bytes of a rule that has been fitted elsewhere.
app.MapPut("/rule", async (Stream body, CancellationToken cancellation) =>
{
    using var file = new MemoryStream();
    await body.CopyToAsync(file, cancellation);
    file.Position = 0;
    DecisionRule uploaded = RuleStore.Read(file);
    return new { Rows = store.Change(_ => uploaded).History.Count };
});

app.Run();
return 0;
