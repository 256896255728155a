// Arguments: the paper's returns, the bakery's sales, where to save the fitted rule, a saved rule to load, and linear programs.
string returns = File.ReadAllText(args[0]);
Jobs.Backtest(returns);
Jobs.Mandate(returns);
Jobs.Distance(returns);
File.WriteAllBytes(args[2], Jobs.Fit(File.ReadAllText(args[1])));
Jobs.Load(File.ReadAllBytes(args[3]));
foreach (string path in args.Skip(4))
{
    Jobs.Program(path);
}
