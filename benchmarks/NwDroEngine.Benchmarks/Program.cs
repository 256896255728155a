using System.Reflection;
using NwDroEngine.Benchmarks;

// Each suite prints a Markdown table. With no argument, all of them run.
(SuiteAttribute Suite, Action Run)[] marked =
[
    .. from type in typeof(SuiteAttribute).Assembly.GetTypes()
       from method in type.GetMethods(BindingFlags.Public | BindingFlags.Static)
       let suite = method.GetCustomAttribute<SuiteAttribute>()
       where suite is not null
       orderby suite.Name
       select (suite, method.CreateDelegate<Action>()),
];

if (marked.FirstOrDefault(each => each.Suite.IsProbe && args.FirstOrDefault() == each.Suite.Name).Run is { } probe)
{
    probe();
    return 0;
}

(string Name, Action Run)[] suites = [.. marked.Where(each => !each.Suite.IsProbe).Select(each => (each.Suite.Name, each.Run))];
string[] unknown = [.. args.Except(suites.Select(suite => suite.Name))];
if (unknown.Length > 0)
{
    Console.Error.WriteLine($"Unknown suite {unknown[0]}. The suites are: {string.Join(", ", suites.Select(suite => suite.Name))}.");
    return 2;
}

Console.WriteLine(Machine.Describe());
foreach ((string name, Action run) in suites.Where(suite => args.Length == 0 || args.Contains(suite.Name)))
{
    Console.WriteLine($"\n## {name}\n");
    run();
}

return 0;
