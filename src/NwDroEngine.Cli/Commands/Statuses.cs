using NwDroEngine.Lp;

namespace NwDroEngine.Cli.Commands;

/// <summary>How a status appears to scripts.</summary>
internal static class Statuses
{
    public static string Word(SolveStatus status) => status switch
    {
        SolveStatus.Optimal => "optimal",
        SolveStatus.Infeasible => "infeasible",
        SolveStatus.Unbounded => "unbounded",
        SolveStatus.Inaccurate => "inaccurate",
        SolveStatus.IterationLimit => "iteration-limit",
        SolveStatus.TimeLimit => "time-limit",
        _ => "numerical-failure",
    };

    public static int Code(SolveStatus status) => status == SolveStatus.Optimal ? ExitCode.Answered : ExitCode.NoOptimum;
}
