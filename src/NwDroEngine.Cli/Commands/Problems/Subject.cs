using NwDroEngine.Cli.Input;

namespace NwDroEngine.Cli.Commands.Problems;

/// <summary>A problem together with the columns of a history that are its outcomes, and the names of its decisions.</summary>
internal sealed record Subject(RobustProblem Problem, DataSet Data, Series[] Outcomes, IReadOnlyList<string> DecisionNames)
{
    public string Name => Outcomes.Length == 1 ? Outcomes[0].Name : Names.List(Array.ConvertAll(Outcomes, series => series.Name));

    /// <summary>Whether each decision is the order of one item.</summary>
    public bool IsOrders => Problem is Newsvendor or MultiItemNewsvendor;

    /// <summary>
    /// Calls the library with the history. A fault that it finds in one row is reported at that row's place in the file.
    /// </summary>
    public T WithHistory<T>(Func<History, T> use)
    {
        try
        {
            return use(Data.History(Outcomes));
        }
        catch (SampleException fault)
        {
            throw Data.Locate(fault, Outcomes);
        }
    }
}
