using NwDroEngine.Cli.Commands;
using NwDroEngine.Cli.Commands.Backtesting;
using NwDroEngine.Cli.Commands.Deciding;
using NwDroEngine.Cli.Commands.Studies;
using NwDroEngine.Cli.Input;
using static NwDroEngine.Cli.Usage.Options;

namespace NwDroEngine.Cli.Usage;

/// <summary>The commands, and which options each takes.</summary>
internal static class Catalog
{
    private static readonly OptionGroup Orders = new(
        "Items", Demand, Count, Underage, Overage, Items, Cover, Pack, SoldOut, OrderLimits, Capacity, Budget, Options.Prices);

    private static readonly OptionGroup Shares = new(
        "Portfolio", Options.Assets, FromPrices, Returns, Pivot, Tail, MeanWeight, Bounds, Net, Gross, Group, MinReturn, Holdings,
        MaxTurnover, TradingCost);

    private static readonly OptionGroup SeriesAndPeriods = new("Series and periods", Where, By, Every, Ahead, Shard);

    private static readonly OptionGroup Weights =
        new("Weights", Covariates, Categories, Options.Kernel, Bandwidth, Scale, Options.Shift, HalfLife, Weight);

    private static readonly OptionGroup Ball = new("Ball", Radius, Confidence, Order, Norm, Support);

    private static readonly OptionGroup Rows =
        new("Input", Options.Join, Lag, From, To, Options.Table, JoinTable, Percent, DropMissing);

    private static readonly OptionGroup Form = new("Form of the files", Date, DateOrder, Options.Decimal, Delimiter, Encoding);

    private static readonly OptionGroup Running = new("Run", Threads, Seed, TimeLimit, Verbose);

    private static readonly OptionGroup Today = new("Today", At, Queries, Evaluate, Curve);

    private static readonly OptionGroup[] Deciding =
    [
        SeriesAndPeriods, Today, Weights, Ball, Rows, Form, new("Output", Json, Out, Report, WorstCase, Export, SaveRule), Running,
    ];

    private static readonly OptionGroup[] Testing =
    [
        new("Backtest", Window, Train, Retune), SeriesAndPeriods, Weights, Ball, Rows, Form,
        new("Output", Json, Out, Report, Options.Periods), Running,
    ];

    private static readonly OptionGroup[] Simulating =
    [
        new("Simulation", Sizes, Histories, Radius, Confidence, Schedule, Tuned, Noise), new("Output", Json, Out, Report),
        new("Run", Threads, Seed),
    ];

    public static readonly Command[] All =
    [
        new(
            "newsvendor",
            ["HISTORY"],
            "Decide how much to order before demand is known.",
            "nwdro newsvendor examples/bakery.csv --demand bread --underage 3 --overage 1 " +
                "--covariates weekday,temperature --at weekday=Sat,temperature=4",
            DecisionCommand.Newsvendor,
            [Orders, new("Stock", OnHand), .. Deciding]),
        new(
            "portfolio",
            ["HISTORY..."],
            "Divide wealth among assets, weighing expected return against the worst losses.",
            "nwdro portfolio examples/returns.csv --covariates stress --at stress=-0.5 --bounds 0:0.6",
            DecisionCommand.Portfolio,
            [Shares, new("Rows in use", Window), .. Deciding]),
        new(
            "solve",
            ["HISTORY"],
            "Decide under your own piecewise-linear cost.",
            "nwdro solve examples/wind.csv --model examples/wind-bid.json --covariates forecast --at forecast=9.5",
            DecisionCommand.Solve,
            [new("Model", Model), .. Deciding]),
        new(
            "decide",
            ["RULE"],
            "Decide from what --save-rule saved, with no history file.",
            "nwdro decide bread.rule --at weekday=Sat,temperature=4",
            DecideCommand.Execute,
            [
                Today, new("Stock and holdings", OnHand, Pack, Items, Holdings), new("Series", Where, Shard),
                new("Form of the files", DropMissing, DateOrder, Options.Decimal, Delimiter, Encoding),
                new("Output", Json, Out, Report, WorstCase, Export), new("Run", Threads),
            ]),
        new(
            "backtest newsvendor",
            ["HISTORY"],
            "Compare the policies' orders out of sample.",
            "nwdro backtest newsvendor examples/bakery.csv --demand bread --underage 3 --overage 1 " +
                "--covariates weekday,temperature --train 270",
            CostsBacktest.Newsvendor,
            [Orders, .. Testing]),
        new(
            "backtest portfolio",
            ["HISTORY..."],
            "Compare the policies' portfolios out of sample.",
            "nwdro backtest portfolio examples/returns.csv --covariates stress --bandwidth 1.5 --radius 0.002,0.01 --window 120",
            ReturnsBacktest.Portfolio,
            [Shares, new("Trading", Rebalance), .. Testing]),
        new(
            "backtest solve",
            ["HISTORY"],
            "Compare the policies out of sample under your own cost.",
            "nwdro backtest solve examples/wind.csv --model examples/wind-bid.json " +
                "--covariates forecast --bandwidth 0.3 --radius 1 --train 240",
            CostsBacktest.Solve,
            [new("Model", Model), .. Testing]),
        new(
            "distance",
            ["A", "B"],
            "Measure the Wasserstein distance between the samples in two files.",
            "nwdro distance examples/bakery.csv examples/kiosk.csv --column bread --order 2",
            DistanceCommand.Execute,
            [
                new("Samples", Options.Column, Weight, Order, Norm), new("Input", From, To, Options.Table, DropMissing), Form,
                new("Output", Json, Out, Plan), new("Run", Threads),
            ]),
        new(
            "lp",
            ["FILE..."],
            "Solve linear and second-order cone programs in MPS, LP or CBF format, gzipped or not.",
            "nwdro lp examples/workshop.lp",
            LpCommand.Execute,
            [
                new("Solver", Relax, TimeLimit, IterationLimit, Tolerance, Backend, NoPresolve),
                new("Output", Json, Out, Export),
                new("Run", Threads, Verbose),
            ]),
        new(
            "study disappointment",
            [],
            "Simulate how often each policy's bound fails: the paper's Figure 1.",
            "nwdro study disappointment --histories 200 --report figure1.html",
            SimulationStudies.Disappointment,
            Simulating),
        new(
            "study convergence",
            [],
            "Simulate how fast the weights and the optimal value approach the truth.",
            "nwdro study convergence --sizes 50,200,800 --histories 100",
            SimulationStudies.Convergence,
            Simulating),
        new(
            "study portfolio",
            ["FOLDER"],
            "Recompute the paper's Table 1 from CSV files of monthly returns in percent and last month's Mkt-RF, SMB and HML.",
            "nwdro study portfolio paper-data --report table1.html",
            PortfolioStudy.Execute,
            [new("Output", Json, Out, Report), new("Run", Threads)]),
        new(
            "completion",
            ["SHELL"],
            "Print the script that makes bash, zsh or powershell complete commands and options.",
            "nwdro completion bash",
            Parser.WriteScript,
            []),
    ];

    /// <summary>The commands that begin with the word.</summary>
    public static Command[] Family(string word) => Array.FindAll(All, command => command.Name.Split(' ')[0] == word);

    public static Command Find(string[] args)
    {
        foreach (Command command in All)
        {
            if (command.Name == args[0] || (args.Length > 1 && command.Name == $"{args[0]} {args[1]}"))
            {
                return command;
            }
        }

        throw Unknown(args);
    }

    private static InputException Unknown(string[] args)
    {
        string[] seconds = [.. Family(args[0]).Select(command => command.Name.Split(' ')[1])];
        return new InputException(seconds.Length > 0
            ? $"'{args[0]}' needs a second word. {Names.Suggest(args.ElementAtOrDefault(1) ?? "", seconds)}"
            : $"There is no command '{args[0]}'. {Names.Suggest(args[0], [.. All.Select(command => command.Name.Split(' ')[0])])}");
    }
}
